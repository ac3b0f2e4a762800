"""The kernel method for one family, step by step, as a paper would give it."""

from __future__ import annotations

from functools import cached_property, partial
from typing import Any

from sage.all import ZZ, PolynomialRing, SageObject, prod

from sage_stanley._storage import Derived
from sage_stanley.algebra import dense
from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.branch import Branch, branches
from sage_stanley.algebra.tower import Element
from sage_stanley.automata.automaton import Automaton
from sage_stanley.derivation import narration
from sage_stanley.derivation.equations import Equations
from sage_stanley.derivation.level_formula import LevelFormula, PartialFractions, extraction
from sage_stanley.derivation.notation import Notation, Written, variable
from sage_stanley.derivation.puiseux_root import puiseux_roots
from sage_stanley.kernel.counter import counting_series
from sage_stanley.kernel.layer_functions import LayerFunctions
from sage_stanley.kernel.small_factors import deflated, shown_factor, small_root_count
from sage_stanley.kernel.solver import Solution
from sage_stanley.series.algebraic_series import AlgebraicSeries, series_of
from sage_stanley.support import limits, typeset
from sage_stanley.support.arguments import natural, quoted
from sage_stanley.support.progress import stage
from sage_stanley.support.typeset import Formula, Typeset
from sage_stanley.support.wording import fresh, listing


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
        return typeset.stacked([statement._formula() for statement in self])


class Derivation(Derived, SageObject):
    """
    The kernel method for a family, from the recursions to the generating function.

    Level ``i`` of a layer goes with ``u^i``; where a mark is named ``u``, another letter takes its place.
    The series of a layer count all prefixes that lead to it; where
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
        self._notation = Notation(self._solution.field, self._equations.u.text)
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
        ring = PolynomialRing(ZZ, ("z", self._notation.u, *self._base.marks))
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
        limits.require(j, limits.STEP_SIZE, "the level", "level_formula() covers all levels")
        with stage("expanding a layer's solution"):
            branch = Branch.of_element(self._level(self._state(layer), j))
        branch.counting = True
        return series_of(branch)

    def _closed_form(self, state: int) -> Written:
        fraction, notation, u = self._functions.of_state(state), self._notation, variable(self._notation.u)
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
            cases = extraction(self._closed_form(state), self._equations.function(state), self._notation.u, j)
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

        It also checks that the closed forms are power series in ``z``, of which the equations have just one set, and
        that their total is the series which ``generating_function()`` returns, here and on the family.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().avoiding('UHD', Peak(at='even')).kernel_method().verify()
            True
        """
        with stage("verifying the derivation"):
            total = self._solution.total()
            self._equations.check(self._functions, total)
            for series in (self._total, self._owner.generating_function()):
                series._branch.require_equal(total)
        return True

    @cached_property
    def _passages(self) -> list[narration.Passage]:
        return narration.passages(self)

    def _repr_(self) -> str:
        return narration.as_text(self._title, self._passages)

    def _latex_(self) -> str:
        return narration.as_latex(self._title, self._passages)

    def _repr_markdown_(self) -> str:
        return narration.as_markdown(self._title, self._passages)
