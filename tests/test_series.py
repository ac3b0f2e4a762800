"""Algebraic series, against Sage's power series ring and the OEIS."""

import pytest
from sage.all import (
    QQ,
    SR,
    ZZ,
    PolynomialRing,
    PowerSeriesRing,
    binomial,
    catalan_number,
    exp,
    factorial,
    fibonacci,
    log,
    number_of_partitions,
    pi,
    primes_first_n,
    sqrt,
)

import sage_stanley as s
from sage_stanley import AlgebraicSeries, Recurrence

z, y = SR.var("z y")
HALF, THIRD = QQ((1, 2)), QQ((1, 3))
CATALAN = AlgebraicSeries((1 - sqrt(1 - 4 * z)) / (2 * z))

#: Each makes a series from the variable and a function that takes roots.
RECIPES = {
    "catalan": lambda x, root: (1 - root(1 - 4 * x, 2)) / (2 * x),
    "false pole": lambda x, root: (root(1 - 4 * x, 2) - 1 + 2 * x) / (x**2 * (2 - x)),
    "cube root": lambda x, root: root(1 - 9 * x, 3),
    "nested": lambda x, root: root((1 + root(1 - 8 * x, 2)) / 2, 2),
    "two circles": lambda x, root: 1 / root(1 - 4 * x**2, 2) + x / (1 - x**2),
    "pole and root": lambda x, root: 1 / (1 + 2 * x) ** 2 + root(1 - 2 * x, 2),
    "period 3": lambda x, root: (1 + x + 5 * x**2) / root(1 - 8 * x**3, 2) + x / (1 - 2 * x),
    "root far behind a pole": lambda x, root: 1 / (1 - 4 * x) + root(1 - 4 * x, 2) ** 11,
    "late start": lambda x, root: root(1 - 4 * x, 2) ** 9 + x**20,
    "rational": lambda x, root: (1 + x**9) / (1 - x - x**2) ** 2,
    "no period": lambda x, root: 1 / root(1 - 2 * x + 5 * x**2, 2),
}


def both(name, size):
    series = AlgebraicSeries(RECIPES[name](z, lambda value, order: value ** QQ((1, order))))
    x = PowerSeriesRing(QQ, "x", default_prec=size + 5).gen()
    expanded = RECIPES[name](x, lambda value, order: value.add_bigoh(size + 5).nth_root(order))
    return series, [expanded[n] for n in range(size)]


@pytest.mark.parametrize("name", RECIPES)
def test_terms_sections_and_equations(name):
    series, terms = both(name, 400)
    assert series[:400] == terms == series.recurrence().terms(400)
    assert series[395:400] == [series[n] for n in range(395, 400)] == terms[395:]
    assert series.satisfies(series.recurrence())
    assert series.section(2, 3)[:50] == terms[3:103:2]
    if series.degree() <= 2:
        assert series.section(3, 1)[:50] == terms[1:151:3]
    expanded = series.series(60)
    equation = series.differential_equation().coefficients()
    assert any(equation)
    assert not sum(c * expanded.derivative(k) for k, c in enumerate(equation))
    assert AlgebraicSeries(series.minimal_polynomial(), terms[:30]) == series
    if name != "cube root":
        assert AlgebraicSeries(series.closed_form()) == series


@pytest.mark.parametrize("name", RECIPES)
def test_far_terms_agree_with_the_recurrence(name):
    series, _ = both(name, 1)
    assert series[7001:7005] == series.recurrence().terms(7005)[7001:]


@pytest.mark.parametrize(
    "name", [name for name in RECIPES if name not in ("rational", "two circles", "root far behind a pole")]
)
@pytest.mark.parametrize("terms", [1, 3])
def test_the_error_falls_at_the_stated_rate(name, terms):
    series, _ = both(name, 1)
    estimate = series.asymptotics(terms)
    for residue in range(estimate.period()):
        growth, power = estimate._class_of(residue).error
        near, far = (
            max(
                abs(estimate(n, prec=400) - series[n]) / (growth.n(400) ** n * ZZ(n) ** power)
                for n in range(start + residue, start + 30, estimate.period())
            )
            for start in (600, 4800)
        )
        assert HALF < far / near < 2


def test_special_asymptotics():
    behind = both("root far behind a pole", 1)[0]
    assert abs((behind.asymptotics(2)(9000, prec=300) - 4**9000) / (behind[9000] - 4**9000) - 1) < 0.01
    assert str(AlgebraicSeries(1 / (1 - z) / (1 - z**5)).asymptotics()) == "1/5*n + O(1)"
    cancelling = both("two circles", 1)[0].asymptotics()
    assert (cancelling.growth_rate(), cancelling(1001), str(cancelling.expansion(1))) == (2, 1, "1")
    assert abs(cancelling(1000) / binomial(1000, 500) - 1) < 1e-3
    fibonacci_numbers = AlgebraicSeries(z / (1 - z - z**2)).asymptotics(2)
    assert abs(fibonacci_numbers(60) / fibonacci(60) - 1) < 1e-15
    assert AlgebraicSeries(1 / (1 - z) ** 3).asymptotics(3)(10) == 66
    polynomial = AlgebraicSeries(1 + z**5).asymptotics()
    assert (polynomial.growth_rate(), polynomial(9), polynomial.expansion()) == (0, 0, 0)
    with pytest.raises(ValueError, match="oscillate"):
        both("no period", 1)[0].asymptotics().expansion()


def test_arithmetic_and_equality():
    x = PolynomialRing(ZZ, "z").gen()
    assert CATALAN == 1 + x * CATALAN**2 == 1 / (1 - z * CATALAN)
    assert (CATALAN - 1) / x == CATALAN**2
    assert (CATALAN**2) ** HALF == CATALAN
    assert (1 - 2 * x * CATALAN) ** 2 == 1 - 4 * x
    assert CATALAN / CATALAN == 1
    assert hash(CATALAN - CATALAN + 3) == hash(3)
    with pytest.warns(UserWarning, match="not algebraic"):
        assert exp(z) != CATALAN
    assert SR(CATALAN).diff(z) == CATALAN.closed_form().diff(z)
    assert z * CATALAN == x * CATALAN
    assert AlgebraicSeries(y) == z
    assert AlgebraicSeries(z) == y
    assert AlgebraicSeries(z) != z * y
    other = AlgebraicSeries(sqrt(1 - z))
    assert (CATALAN + other).degree() == 4
    assert (CATALAN * other) / other == CATALAN
    assert CATALAN[10**4] == catalan_number(10**4)
    assert AlgebraicSeries(sqrt(2) * sqrt(2 - 8 * z) * sqrt(z) * sqrt(z) / z) == 2 * AlgebraicSeries(sqrt(1 - 4 * z))


def test_branches_that_share_their_first_terms():
    equation = (y - 1 - z) ** 2 - z**10 * (1 - 4 * z)
    upper, lower = (AlgebraicSeries(equation, [1, 1, 0, 0, 0, sign]) for sign in (1, -1))
    assert upper.minimal_polynomial() == lower.minimal_polynomial()
    assert upper != lower
    assert upper + lower == 2 + 2 * z
    with pytest.raises(ValueError, match=r"more than one branch.*6 terms would settle it"):
        AlgebraicSeries(equation, [1, 1, 0])
    with pytest.raises(ValueError, match=r"fit no branch.*term 1 cannot be 2"):
        AlgebraicSeries(equation, [1, 2])


def test_satisfies_decides_for_all_n():
    catalan = Recurrence(["n + 1", "2 - 4*n"])
    assert CATALAN.satisfies(catalan)
    late = CATALAN + z**500
    assert not late.satisfies(catalan)
    assert not late.satisfies(Recurrence(catalan.coefficients(), 501))
    assert late.satisfies(Recurrence(catalan.coefficients(), 502))
    assert not (CATALAN + z**500 / (1 - z)).satisfies(Recurrence(catalan.coefficients(), 10**6))


def test_a_vanishing_leading_coefficient():
    series = AlgebraicSeries((1 - z**12) / (1 - z) + z**30 * sqrt(1 - 4 * z))
    assert series.recurrence().terms(90) == [1] * 12 + [0] * 18 + [1] + [-2 * catalan_number(n) for n in range(59)]
    with pytest.raises(ValueError, match="needs 6 initial values"):
        Recurrence(["n - 5", "-1"], initial_values=[0])


def test_guessing():
    catalan = [catalan_number(n) for n in range(25)]
    padded = [0] * 7 + [term for c in catalan for term in (c, 0)]
    for terms in (catalan, padded, [1, 2, 3] + [0] * 20, [5, *catalan]):
        series, recurrence = s.guess_algebraic(terms), s.guess_recurrence(terms)
        assert series[: len(terms)] == recurrence.terms(len(terms)) == terms
        assert series.satisfies(recurrence)
        assert all("guess" in str(result) for result in (series, series + 1, recurrence, series.recurrence()))
    assert s.guess_algebraic(catalan) == CATALAN
    for family in (s.MotzkinPaths().avoiding("UD", "DU"), s.MotzkinPaths().avoiding("UU")):
        assert all(s.guess_algebraic(family.counts(n)) == family.generating_function() for n in range(18, 30))
    assert s.guess_algebraic([factorial(n) for n in range(40)]) is None
    assert s.guess_recurrence([*catalan[:-1], 7]) is s.guess_algebraic([*catalan[:-1], 7]) is None


@pytest.mark.parametrize("guess", [s.guess_algebraic, s.guess_recurrence])
def test_no_guess_without_support(guess):
    for size in [*range(50), 80, 150]:
        assert guess(primes_first_n(size)) is None
        assert guess([number_of_partitions(n) for n in range(size)]) is None
    assert guess([1, 1, 2, 5, 14]) is None
    assert guess([ZZ(n).isqrt() for n in range(99)]) is None
    assert guess([int(ZZ(n).is_square()) for n in range(150)]) is None


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: AlgebraicSeries(log(1 + z)), "not algebraic"),
        (lambda: AlgebraicSeries(pi * z), "not algebraic"),
        (lambda: AlgebraicSeries(2**z), "not algebraic"),
        (lambda: AlgebraicSeries(0.5 * z), "not algebraic"),
        (lambda: AlgebraicSeries(sqrt(z)), "no power series at 0"),
        (lambda: AlgebraicSeries(sqrt(1 - z) / z), "no power series at 0"),
        (lambda: AlgebraicSeries(1 + z**40 * sqrt(z)), "no power series at 0"),
        (lambda: AlgebraicSeries(sqrt(2 + z)), "rational coefficients"),
        (lambda: AlgebraicSeries(z * y), "variables"),
        (lambda: AlgebraicSeries(y**2 - z, [0]), "no branch"),
        (lambda: CATALAN(0), "only marks"),
        (lambda: CATALAN.section(1000), "above the limit"),
        (lambda: CATALAN.asymptotics()(10**19), "above the limit"),
        (lambda: AlgebraicSeries(1 / (1 - 10**1000 * z))[10**7], "above the limit"),
        (lambda: CATALAN / z, "no power series"),
        (lambda: CATALAN[10**15], "above the limit of 100,000,000"),
        (lambda: CATALAN[: 10**9], "above the limit"),
        (lambda: CATALAN.series(-1), "must not be negative"),
        (lambda: AlgebraicSeries((1 - z) ** THIRD).closed_form(), "minimal_polynomial"),
        (lambda: Recurrence(["__import__('os').getcwd()", 1]), "not a polynomial in n"),
        (lambda: Recurrence(["1/n", 1]), "not a polynomial in n"),
        (lambda: Recurrence(["9^9^9^9", 1]), "above the limit"),
        (lambda: Recurrence([0, 0]), "not 0"),
        (lambda: s.guess_algebraic([1, 2.5]), "exact rational"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises((ValueError, TypeError), match=message):
        action()


def test_singularities_that_only_high_precision_tells_apart():
    family = s.LatticePaths({"A": 0, "B": 0, "C": (260, 0)})
    estimate = family.containing("C").generating_function().asymptotics()
    assert 0 < (estimate.growth_rate() - 2).n(400) < ZZ(2) ** -250
    assert abs(estimate(10, prec=400) / 2**10 - 1) < 1e-70
    assert family.marking("C").limit_law().kind() == "normal"
    for power in (78, 400):
        rate = 1 + QQ(10) ** -power
        for series in (1 / (1 - z) + 1 / (1 + z * rate), 1 / sqrt(1 - z) + 1 / (1 + z * rate)):
            estimate = AlgebraicSeries(series).asymptotics()
            assert estimate.growth_rate() == rate
            assert (round(estimate(100)), round(estimate(101))) == (1, -1)
    assert AlgebraicSeries(1 / (1 - z) + 1 / (1 - z * (1 + QQ(10) ** -90))).asymptotics().growth_rate() > 1


def test_values_for_marks():
    t, u = SR.var("t u")
    for series in (AlgebraicSeries((t + z) * y - z**10, [0]), AlgebraicSeries(sqrt(1 + z**10 / t) * t)):
        with pytest.raises(ValueError, match=r"the term of z\^[12]0 has a pole at t = 0"):
            series.subs(t=0)
    with pytest.raises(ValueError, match="pole at t = 0"):
        AlgebraicSeries(z**500 / (t + z) + sqrt(1 - 4 * z)).subs(t=0)
    assert AlgebraicSeries((t + z) * sqrt(1 - 4 * z)).subs(t=0) == z * sqrt(1 - 4 * z)
    returns = s.LatticePaths({"U": 1, "D": -2}).marking(s.Return()).generating_function()
    assert (1 / returns**2).section(3).subs(t=0) == 1
    both = AlgebraicSeries(1 / (1 - z * t - z**2 * u))
    assert both.subs(t=u, u=t) == 1 / (1 - z * u - z**2 * t)
    assert both.subs(t=z + u**2) == 1 / (1 - z**2 - z * u**2 - z**2 * u)
    assert both.subs(t="t*z", u=1)[:5] == [1, 0, (t + 1).polynomial(ZZ), 0, ((t + 1) ** 2).polynomial(ZZ)]
    with pytest.raises(ValueError, match="y is not expected"):
        both.subs(t=y)
