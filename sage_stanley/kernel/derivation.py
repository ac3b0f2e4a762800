"""The kernel method for one family, step by step, as a paper would give it."""

from __future__ import annotations

import textwrap
from functools import cached_property, partial
from typing import Any, NamedTuple

from sage.all import ZZ, PolynomialRing, SageObject, prod

from sage_stanley import _formula, _limits
from sage_stanley._arguments import natural, quoted
from sage_stanley._formula import Formula, Typeset
from sage_stanley._progress import stage
from sage_stanley._storage import Derived
from sage_stanley.algebra import dense
from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.tower import Element
from sage_stanley.automata.automaton import Automaton
from sage_stanley.automata.sets import listing
from sage_stanley.kernel.counter import counting_series
from sage_stanley.kernel.equations import Equations, U, Z, fresh
from sage_stanley.kernel.layer_functions import LayerFunctions
from sage_stanley.kernel.level_formula import LevelFormula, PartialFractions, extraction
from sage_stanley.kernel.notation import Notation, Written, variable
from sage_stanley.kernel.small_factors import deflated, shown_factor, small_root_count
from sage_stanley.kernel.solver import Solution
from sage_stanley.series.algebraic_series import AlgebraicSeries, series_of
from sage_stanley.series.branch import Branch, branches
from sage_stanley.series.puiseux_root import puiseux_roots
from sage_stanley.series.radicals import surd_formula

_PRINTED_LAYERS = 16  # with more layers or unknowns than this, their formulas are left to the methods
_PRINTED_DEGREE = 12  # the same for the degree of the field
_PRINTED_LENGTH = 1_500  # the same for the characters of one formula


class Passage(NamedTuple):
    """A step of a derivation: a heading, some words without mathematics, and displayed formulas."""

    heading: str
    words: str
    formulas: list[Formula]


class Statement(Derived, Typeset):
    """An equation of a derivation, which prints as text and as LaTeX."""

    def __init__(self, formula: Formula) -> None:
        self._shown = formula

    def _formula(self) -> Formula:
        return self._shown

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Statement) and self._shown == other._shown

    def __hash__(self) -> int:
        return hash(self._shown)


class Statements(Derived, Typeset, list[Statement]):
    """A list of equations that prints one on each line."""

    def _formula(self) -> Formula:
        return _formula.stacked([statement._formula() for statement in self])


def shortened(formula: Formula, instead: str, longest: int = _PRINTED_LENGTH) -> Formula:
    """Return the formula or, if it is too long to read, words that say where to get it."""
    words = f"(too long to print: see {instead})"
    return formula if len(formula.text) <= longest else Formula(words, _formula.math_text(words))


def series_formulas(name: Formula, series: AlgebraicSeries) -> list[Formula]:
    """Return a series' closed form or equation, and its first terms."""
    branch = series._branch
    beginning = _formula.equation(name, shortened(series._beginning(), "series()"))
    if branch.is_polynomial() and "..." not in beginning.text:
        return [beginning]
    if branch.degree <= 2:
        return [_formula.equation(name, shortened(surd_formula(branch), "closed_form()")), beginning]
    terms = [
        _formula.quotient(c, branch.base.ring.one(), more=[_formula.power(name, n)])
        for n, c in enumerate(branch.base.split(branch.equation))
    ]
    return [_formula.equation(shortened(_formula.total(terms), "minimal_polynomial()"), _formula.ZERO), beginning]


class Derivation(Derived, SageObject):
    """
    The kernel method for a family, from the recursions to the generating function.

    Level ``i`` of a layer always goes with ``u^i``. The series of a layer count all prefixes that lead to it; where
    the family's paths may end matters only for the total.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: D = StanleyPaths().prefixes().kernel_method()
        sage: D.kernel(), D.verify()
        (z*u^2 + z - u, True)
        sage: print(D)
        The kernel method for prefixes of Stanley paths
        ...
            G(u) = (1 - z^2*r2^3*u)/(1 - r2*u)
        ...
    """

    def __init__(self, owner: Any, title: str, automaton: Automaton, names: dict[int, str]) -> None:
        self._owner, self._title = owner, title
        self._made_by(owner, "kernel_method")
        self._solution = Solution(automaton, in_u=True)
        self._equations = Equations(automaton, names)
        self._functions = LayerFunctions(self._solution)
        self._notation = Notation(self._solution.field)
        self._base = self._solution.base

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derivation) and bool(self._owner == other._owner)

    def __hash__(self) -> int:
        return hash(self._owner)

    def _state(self, layer: Any) -> int:
        for state in self._equations.states:
            if self._equations.names[state] == layer:
                return state
        raise ValueError(
            f"unknown layer {quoted(layer)}: the layers are {listing(map(repr, self.layers()), 'and') or 'none'}"
        )

    def layers(self) -> list[str]:
        """
        Return the names of the layers that paths can reach.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths().kernel_method().layers()
            ['e', 'f', 'g', 'h', 'k']
        """
        return [self._equations.names[state] for state in self._equations.states]

    def _statements(self, method: str, formulas: list[Formula]) -> Statements:
        lines = (Statement(formula)._made_by(self, method, index=index) for index, formula in enumerate(formulas))
        return Statements(lines)._made_by(self, method)

    def recursions(self) -> Statements:
        """
        Return the equations for the states. A state that does not exist, or has a negative level, counts as 0.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().kernel_method().recursions()
            f_i = z*f_(i+1) + [i odd]*z*g_(i+1)  for i >= 1
            g_0 = 1
            g_i = z*f_(i-1) + z*g_(i-1) + z*h_(i-1)  for i >= 1
            h_i = [i even]*z*g_(i+1) + z*h_(i+1)  for i >= 0
        """
        return self._statements("recursions", self._equations.recursions())

    def functional_equations(self) -> Statements:
        """
        Return the recursions summed over all levels.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().kernel_method().functional_equations()
            F(u) = z/u*(F(u) - u*f_1) + z/u*((G(u) + G(-u))/2 - 1)
            G(u) = 1 + z*u*F(u) + z*u*G(u) + z*u*H(u)
            H(u) = z/u*((G(u) - G(-u))/2) + z/u*(H(u) - h_0)
        """
        return self._statements("functional_equations", self._equations.functional_equations())

    @cached_property
    def _factors(self) -> tuple[list[Polynomial], list[Polynomial]]:
        """The kernel's factors in ``u``, one of each set of rotated copies, and those that have only small roots."""
        base, period = self._base, self._solution.automaton.period
        shown = list(dict.fromkeys(shown_factor(base, factor, period) for factor in self._solution.splits))
        minor = [factor for factor in shown if small_root_count(factor) == factor.degree(base.y)]
        return ([factor for factor in shown if factor not in minor], minor) if minor != shown else (shown, [])

    def kernel(self) -> Polynomial:
        """
        Return the kernel, a polynomial in ``z``, ``u`` and any marks. It is 1 if the height is bounded.

        Repeated factors and rotated copies such as ``K(-u)`` are left out. So are factors that have only small
        roots, such as ``u - z``, unless there are no others.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths().kernel_method().kernel()
            -z^3 - z^2*u + z*u^2 + 2*z - u
        """
        ring = PolynomialRing(ZZ, ("z", "u", *self._base.marks))
        return ring(prod(self._factors[0], self._base.equations.one()).dict())

    def small_roots(self) -> list[Any]:
        """
        Return the roots of the kernel that vanish at ``z = 0``.

        A root that is a power series with rational coefficients is an ``AlgebraicSeries``. The others have
        ``minimal_polynomial()`` and ``series(n)``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths().kernel_method().small_roots()
            [2*z + z^3 + 3*z^5 + 10*z^7 + 36*z^9 + 137*z^11 + ... (algebraic of degree 2)]
        """
        roots: list[Any] = []
        for factor in self._factors[0]:
            series = [series_of(branch) for branch in branches(self._base, factor) if not branch.prefix[0]]
            roots += series
            for root in puiseux_roots(self._base, factor, small_root_count(factor) - len(series)):
                roots.append(root._made_by(self, "small_roots", index=len(roots)))
        return roots

    def generators(self) -> dict[str, AlgebraicSeries]:
        """
        Return the series in which the formulas are written, by their names.

        For each factor of the kernel this is the small root, or the product of the small roots, or the reciprocal
        of the one large root; a factor whose series is rational in the earlier ones needs none.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().kernel_method().generators()
            {'r2': z + z^3 + 2*z^5 + 5*z^7 + 14*z^9 + 42*z^11 + ... (algebraic of degree 2)}
        """
        return {name: series_of(branch) for name, branch in self._notation.branches.items()}

    def _level(self, state: int, level: int) -> Element:
        return self._functions.levels(self._functions.of_state(state), level + 1)[level]

    def level_series(self, layer: str, j: Any) -> AlgebraicSeries:
        """
        Return the series of the prefixes that lead to level ``j`` of a layer.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths().kernel_method().level_series('e', 1)[:12]
            [0, 0, 0, 0, 0, 0, 0, 2, 0, 8, 0, 34]
        """
        j = natural(j, "the level")
        _limits.require(j, _limits.STEP_SIZE, "the level", "level_formula() covers all levels")
        with stage("expanding a layer's solution"):
            branch = Branch.of_element(self._level(self._state(layer), j))
        branch.counting = True
        return series_of(branch)

    def _closed_form(self, state: int) -> Written:
        fraction, notation, u = self._functions.of_state(state), self._notation, variable("u")
        numerator, below = fraction.numerator, []
        for split, times in fraction.poles.items():
            large = self._functions.large(split)
            # Of 1 - r^2 u^2, the factor 1 + r u may cancel.
            if times == 1 and self._solution.automaton.period > 1 and self._solution.field.degree() <= 4:
                common = dense.euclid(large, dense.divide(numerator, large)[1])[0]
                common = dense.scale(common, ~common[0])
                numerator, large = dense.exact_quotient(numerator, common), dense.exact_quotient(large, common)
            below.append(notation.polynomial(large, u).to_the(times))
        return notation.fraction(numerator, u, below=below)

    def solution(self, layer: str) -> Any:
        """
        Return the sum of a layer's series times ``u^j``, as a symbolic expression in ``z`` and ``u``.

        A root that has no closed form stands in it by its name from :meth:`generators`.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: z, u = var('z u')
            sage: StanleyPaths().kernel_method().solution('g').taylor(z, 0, 3)
            u^2*z^2 + (u^3 + u)*z^3 + u*z + 1
        """
        return self._notation.with_radicals(self._closed_form(self._state(layer)).symbolic)

    @cached_property
    def _reciprocal_roots(self) -> list[Element]:
        """The reciprocals of the large roots in ``u`` that lie in the field."""
        field, period, found = self._solution.field, self._solution.automaton.period, []
        for factor, split in self._solution.splits.items():
            if len(split.large) - 1 == deflated(self._base, factor)[1] == 1:
                large = self._functions.large(split)
                common = dense.euclid(
                    large, dense.divide(field.lift(shown_factor(self._base, factor, period)), large)[1]
                )[0]
                found += [-~common[0]] * (len(common) == 2)
        return found

    def level_formula(self, layer: str) -> LevelFormula:
        """
        Return the series of level ``j`` of a layer as a formula in ``j``, by cases where residues matter.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().kernel_method().level_formula('f')
            f_0 = 0
            f_j = z*r2^(j + 1)  for j odd
            f_j = z^2*r2^(j + 2)  for j even, j >= 2
        """
        state, j = self._state(layer), fresh("j", [*self._base.marks, *self._notation.names])
        fraction = self._functions.of_state(state)
        if any(any(split.large[1:-1]) for split in fraction.poles):
            cases = extraction(self._closed_form(state), self._equations.function(state), j)
        else:
            cases = list(PartialFractions(self._functions, fraction, self._reciprocal_roots, self._notation, j).cases())
        formula = LevelFormula(
            partial(self._equations.state, state), j, cases, self._notation, partial(self.level_series, layer)
        )
        return formula._made_by(self, "level_formula", layer)

    @cached_property
    def _total(self) -> AlgebraicSeries:
        return counting_series(self._solution.automaton, self._solution.total())

    def generating_function(self) -> AlgebraicSeries:
        """
        Return the total over the states in which the family's paths end.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: F = SkewStanleyPaths().prefixes()
            sage: F.kernel_method().generating_function() == F.generating_function()
            True
        """
        return self._total

    def verify(self) -> bool:
        """
        Substitute the solution into the functional equations, exactly. Return ``True``, or raise an error.

        It also checks that the closed forms are power series in ``z``, of which the equations have just one set.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().avoiding('UHD', Peak(at='even')).kernel_method().verify()
            True
        """
        with stage("verifying the derivation"):
            self._equations.check(self._functions, self._solution.total())
        return True

    def _kernel_passages(self) -> list[Passage]:
        main, minor = self._factors
        if not main:
            return [Passage("The kernel", "The height is bounded, so the system is finite and needs no kernel.", [])]
        variables = [Z, U, *map(_formula.name, self._base.marks)]
        words = "Solving for the layers' functions leaves the kernel in the denominator."
        if self._solution.automaton.period > 1:
            words += (
                " Its rotated copies, with the argument multiplied by a root of unity, say the same and are left out."
            )
        kernel = _formula.product(_formula.polynomial(factor, variables) for factor in main)
        formulas = [_formula.equation(Formula("kernel", r"\text{kernel}"), shortened(kernel, "kernel()"))]
        if minor:
            words += " The determinant has further factors; all their roots are small, and they cancel."
            others = _formula.product(_formula.polynomial(factor, variables) for factor in minor)
            formulas.append(_formula.equation(Formula("further factors", r"\text{further factors}"), others))
        count = sum(map(small_root_count, main))
        roots = "A root in u is small if it vanishes with z. The layers' functions are power series in z, so they "
        roots += f"have no pole there. The kernel has {count or 'no'} such {'root' if count == 1 else 'roots'}."
        if self._notation.names:
            roots += " Everything else is rational in z and what follows"
            roots += "." if count == 1 else ", from which the factor with the small roots is built."
        named = [
            line for name, series in self.generators().items() for line in series_formulas(_formula.name(name), series)
        ]
        return [Passage("The kernel", words, formulas), Passage("The small roots", roots, named)]

    def _solution_passages(self) -> list[Passage]:
        equations = self._equations
        unknowns = equations.unknowns()
        if len(equations.states) > _PRINTED_LAYERS or self._solution.field.degree() > _PRINTED_DEGREE:
            words = (
                "The formulas are too many or too long to print: level_series, solution and level_formula give them."
            )
            return [Passage("The solution", words, [])]
        boundary = [
            _formula.equation(
                equations.state(*c), shortened(self._notation.element(self._level(*c)).formula, "level_series()")
            )
            for c in unknowns[:_PRINTED_LAYERS]
        ]
        forms = [
            _formula.equation(
                _formula.applied(equations.function(s), U), shortened(self._closed_form(s).formula, "solution()")
            )
            for s in equations.states
        ]
        levels = [self.level_formula(layer)._lines() for layer in self.layers()]
        levels = [
            lines if len(lines) <= _PRINTED_LAYERS else [*lines[:3], Formula("...", r"\vdots"), lines[-1]]
            for lines in levels
        ]
        words = "The layers' functions have no pole at u = 0 or at any small root, which determines the unknowns."
        words += " The first of them follow." * (len(unknowns) > _PRINTED_LAYERS)
        return [Passage("The unknowns at the boundary", words, boundary)] * bool(unknowns) + [
            Passage("The solution", "All factors with small roots cancel, and these closed forms remain.", forms),
            Passage(
                "The levels",
                "Expanding in u gives each level.",
                [shortened(x, "level_formula()") for lines in levels for x in lines],
            ),
        ]

    @cached_property
    def _passages(self) -> list[Passage]:
        equations = self._equations
        total = _formula.name(fresh("y", self._base.marks))
        summed = "Multiply level i by u^i and sum over the levels; a function of u names the sum for a layer."
        summed += " A residue class after it picks the levels in that class." * equations.has_sections()
        with stage("writing the derivation"):
            return [
                Passage(
                    "The recursions",
                    "Each state has the series in z of the prefixes that lead to it; its index is the level. The last "
                    "step gives these recursions, where a state that does not exist counts as 0, and a condition in "
                    "square brackets as 1 if it holds and else as 0.",
                    equations.recursions(),
                ),
                Passage("The functional equations", summed, equations.functional_equations()),
                *self._kernel_passages(),
                *self._solution_passages(),
                Passage(
                    "The total",
                    "The states in which the family's paths end add up to its generating function.",
                    [
                        _formula.equation(total, shortened(equations.total(), "state_graph()")),
                        *series_formulas(total, self._total),
                    ],
                ),
            ]

    def _repr_(self) -> str:
        parts = [f"The kernel method for {self._title}"]
        for heading, words, formulas in self._passages:
            lines = "".join(f"\n    {formula.signed().text}" for formula in formulas)
            parts.append(textwrap.fill(f"{heading}. {words}", 100) + ("\n" + lines if lines else ""))
        return "\n\n".join(parts)

    def _latex_(self) -> str:
        rows = [_formula.math_text(f"The kernel method for {self._title}")]
        for heading, words, formulas in self._passages:
            rows.append(rf"\\ \textbf{{{heading}}}")
            rows += [
                rf"\text{{{line.replace('u^i', '$u^i$')}}}" for line in textwrap.wrap(words.replace("_", " "), 100)
            ]
            rows += [rf"\qquad\displaystyle {formula.signed().latex}" for formula in formulas]
        return "\\begin{array}{l}\n" + " \\\\[0.5ex]\n".join(rows) + "\n\\end{array}"

    def _repr_markdown_(self) -> str:
        parts = [f"#### The kernel method for {_formula.markdown_text(self._title)}"]
        for heading, words, formulas in self._passages:
            parts.append(f"**{heading}.** {_formula.markdown_text(words).replace('u&#94;i', '$u^i$')}")
            parts += [f"$${_formula.stacked(formulas).signed().latex}$$"] * bool(formulas)
        return "\n\n".join(parts)
