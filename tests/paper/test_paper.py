"""The paper's families and results, against the plain listing, direct counts of its graphs, and the OEIS."""

import descriptions as d
import listing
import pytest
from sage.all import AA, QQ, RR, SR, ZZ, PolynomialRing, PowerSeriesRing, catalan_number, latex, pi, sqrt

import sage_stanley as s
from sage_stanley import paper
from sage_stanley.__main__ import main
from sage_stanley.paper import checking, displays
from sage_stanley.paper.evaluation import Truth

z, u, j = SR.var("z u j")
A002212 = [1, 1, 3, 10, 36, 137, 543, 2219, 9285, 39587, 171369, 751236]


def test_direct_counts():
    assert s.StanleyPaths().counts(11) == [1, 0, 1, 0, 1, 0, 2, 0, 5, 0, 14]
    assert s.StanleyPaths().prefixes().counts(16)[8:] == [55, 105, 196, 378, 714, 1386, 2640, 5148]
    assert s.SkewStanleyPaths().counts(25)[12::2] == [217, 869, 3569, 15001, 64173, 278565, 1223907]
    assert s.SkewStanleyPaths().prefixes().counts(16)[7:] == [38, 75, 150, 304, 616, 1261, 2595, 5366, 11155]
    completable = s.SkewStanleyPaths().prefixes(completable=True)
    assert completable.counts(16)[7:] == [36, 75, 142, 304, 582, 1261, 2455, 5366, 10565]
    assert s.StanleyPaths(2002).cardinality() == catalan_number(1000)


@pytest.mark.parametrize("name", d.NAMED)
def test_lists_and_every_layer(name):
    steps, conditions = listing.PAPER[name]
    family, size = d.NAMED[name](), 11
    prefixes = [listing.paths(steps, n, conditions, None) for n in range(size)]
    for n in range(size):
        assert d.words(family.prefixes().subset(n)) == prefixes[n]
        assert d.words(d.NAMED[name](n)) == listing.paths(steps, n, conditions)
    derivation = family.prefixes().kernel_method()
    assert derivation.verify()
    assert derivation.layers() == sorted({listing.paper_layer(word, name) for word in prefixes[-1]})
    for layer in derivation.layers():
        ends = [
            [listing.levels(w, steps)[-1] for w in row if listing.paper_layer(w, name) == layer] for row in prefixes
        ]
        assert (
            derivation.solution(layer).taylor(z, 0, size - 1)
            - sum(u**k * z**n for n, row in enumerate(ends) for k in row)
        ).expand() == 0
        for level in range(5):
            expected = [row.count(level) for row in ends]
            assert derivation.level_series(layer, level)[:size] == expected
            (formula,) = (value for levels, value in derivation.level_formula(layer).cases() if level in levels)
            assert s.AlgebraicSeries(formula.subs({j: level}))[:size] == expected


@pytest.mark.parametrize(("named", "plain", "falls"), [("Stanley", "Dyck", "D"), ("skew Stanley", "skew Dyck", "DL")])
def test_the_graphs_accept_exactly_what_the_runs_define(named, plain, falls):
    by_graph = s.LatticePaths(listing.PAPER[named][0]).accepted_by(d.NAMED[named]().state_graph())
    by_runs = d.NAMED[plain]().avoiding(s.Run(falls, lengths="even", ending_at=0))
    assert by_graph.has_same_paths(by_runs)
    assert by_graph.prefixes().has_same_paths(by_runs.prefixes())
    assert by_graph.has_same_paths(d.NAMED[plain](), certificate=True) == (False, s.DyckPaths()("UUDD"))


def test_kernels_and_roots():
    x, v = PolynomialRing(ZZ, "z, u").gens()
    assert s.StanleyPaths().kernel_method().kernel() == x - v + x * v**2
    skew = s.SkewStanleyPaths().prefixes().kernel_method()
    assert skew.kernel() == v**2 * x - v - x**2 * v + 2 * x - x**3
    assert skew.small_roots() == [s.AlgebraicSeries((1 + z**2 - sqrt(1 - 6 * z**2 + 5 * z**4)) / (2 * z))]
    assert skew.level_series("e", 1)[7:12:2] == [2, 8, 34]


def test_the_derivation_reads_like_the_paper():
    derivation = s.SkewStanleyPaths().prefixes().kernel_method()
    text = str(derivation)
    assert all(piece in text for piece in ("G(-u)", "e_1 =", "f_1 =", "h_0 =", "k_0 =", "for j odd"))
    assert max(map(len, text.splitlines())) < 125
    assert "G(-u)" in latex(derivation)


@pytest.mark.parametrize(
    ("family", "growth", "power", "constants"),
    [
        (s.StanleyPaths().prefixes(), 2, -1, [3 * sqrt(2) / 4] * 2),
        (s.SkewStanleyPaths(), sqrt(5), -3, [sqrt(10) / 3, 0]),
        (s.SkewStanleyPaths().prefixes(), sqrt(5), -3, [49 * sqrt(10) / 12, 55 * sqrt(2) / 6]),
    ],
)
def test_asymptotics_and_guessing(family, growth, power, constants):
    series = family.generating_function()
    estimate = series.asymptotics()
    assert estimate.growth_rate() == AA(growth)
    for n, constant in enumerate(constants, 100):
        expected = RR(constant * growth**n * sqrt(ZZ(n) ** power / pi))
        assert abs(estimate(n) - expected) <= expected / 10**12
        assert abs(RR(estimate.expansion(n % 2).exact_part().subs(n=SR(n))) - expected) <= expected / 10**12
    assert s.guess_algebraic(family.counts(80)) == series
    assert series.satisfies(s.guess_recurrence(family.counts(120)))


def test_a002212():
    series = s.SkewDyckPaths().generating_function().section(2)
    assert series[:12] == [s.a2212(n) for n in range(12)] == A002212
    assert series.recurrence() == s.Recurrence(["n + 1", "-3*(2*n - 1)", "5*(n - 2)"])
    n = ZZ(50)
    expected = 5**n / sqrt(5 * pi * n**3) * (QQ((5, 2)) - 105 / (32 * n) + 3125 / (1024 * n**2))
    assert abs(series.asymptotics(3)(n) / RR(expected) - 1) < 1e-12
    assert s.SkewDyckPaths().count(2 * 10**4) == s.a2212(10**4)


def test_coefficient_formulas():
    x = PowerSeriesRing(QQ, "x", default_prec=12).gen()
    dyck, skew = (1 - (1 - 4 * x).sqrt()) / (2 * x), (1 + x - (1 - 6 * x + 5 * x**2).sqrt()) / (2 * x)
    for power in range(7):
        assert [s.dyck_root_coefficient(power, n) for n in range(10)] == [(dyck**power)[n] for n in range(10)]
        assert [s.skew_root_coefficient(power, n) for n in range(10)] == [(skew**power)[n] for n in range(10)]
    for weights in [(1, 3, 1), (2, 0, -1), (0, 2, 3), (0, 0, 5), (0, 0, 0), (QQ((1, 2)), 1, 0)]:
        for n in range(-2 if weights[0] else 0, 5):
            expected = (weights[0] + weights[1] * x + weights[2] * x**2) ** n
            assert [s.weighted_trinomial(n, k, weights) for k in range(-2, 11)] == [0, 0] + [
                expected[k] for k in range(11)
            ]
    with pytest.raises(ValueError, match="must not be negative"):
        s.a2212(-1)


@pytest.mark.parametrize(
    ("family", "printed", "sums"),
    [(s.StanleyPaths(), s.dyck_root_coefficient, 0), (s.SkewStanleyPaths(), s.skew_root_coefficient, 1)],
)
def test_the_derived_powers_of_the_roots_are_the_papers(family, printed, sums):
    root = family.kernel_method().small_roots()[0]
    whole, squeezed = (series.coefficient_formula("l") for series in (root, root.section(2, 1)))
    assert (whole.sums(), squeezed.sums(), whole.start()) == (sums, sums, 0)
    for power in range(1, 6):
        expected = [printed(power, n) for n in range(9)]
        assert [squeezed(n, power) for n in range(1, 9)] == expected[1:]
        assert [whole(n, power) for n in range(power + 18)] == [0] * power + [c for a in expected for c in (a, 0)]


def test_the_substitution_and_a002212_are_derived():
    v = PolynomialRing(QQ, "v").gen()
    root = s.SkewStanleyPaths().kernel_method().small_roots()[0].section(2, 1)
    assert root.parametrization() == (v / (1 + 3 * v + v**2), 2 + v)
    formula = s.SkewDyckPaths().generating_function().section(2).coefficient_formula()
    assert formula.sums() == 0
    assert [formula(n) for n in (*range(1, 12), 1000)] == [*A002212[1:], s.a2212(1000)]


def test_exactly_the_known_misprints_fail():
    wrong = [claim for claim in paper.claims() if not claim.holds]
    assert [claim.label for claim in wrong] == [
        "standard: F(u), last form",
        "standard: F(u) expanded",
        "standard: f_j",
        "skew: G(u) after dividing out u - r2",
        "skew: F(u)",
        *(f"skew: {name}(u), form for expansion" for name in "EFHK"),
        "skew: coefficients of r2 in the introduction",
        "skew: last display, line 1",
        "skew: last display, line 3",
        "skew: definition of a prefix",
    ]
    assert all(claim.correction.holds for claim in wrong)


@pytest.mark.parametrize(("name", "table"), [("Stanley", displays.STANDARD), ("skew Stanley", displays.SKEW)])
def test_an_altered_formula_fails(name, table):
    truth = Truth(d.NAMED[name]().prefixes().kernel_method())
    assert not any(truth.holds((entry.corrected or entry.printed).replace(" = ", " = z^7 + ", 1)) for entry in table)


def test_main_job(capsys, monkeypatch):
    assert main([]) == 0
    output = capsys.readouterr().out
    assert "FAILED" not in output
    assert str(A002212[1:]) in output
    assert "z = v/(v^2 + 3*v + 1),  f = v + 2" in output
    monkeypatch.setattr(checking, "_checked", lambda: (paper.Claim("a claim", "1 = 2", False),))
    assert main([]) == 1
    with pytest.raises(SystemExit, match="0"):
        main(["--help"])
