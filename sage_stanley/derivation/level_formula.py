"""
The series of level ``j`` of a layer as a formula in ``j``.

Where each large part of the kernel is ``1 - c u^p``, partial fractions give, on each residue class of ``j``, a sum of
polynomials in ``j`` times powers. Otherwise the large roots lie outside the field, and the formula is the extraction
of a coefficient from the layer's closed form.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from math import lcm
from typing import Any

from sage.all import SR, SageObject
from sage.symbolic.function_factory import function

from sage_stanley._storage import Derived
from sage_stanley.algebra.linear import CONSTANT, Row, solve
from sage_stanley.algebra.tower import Element
from sage_stanley.automata.sets import ALL, NONE, IntegerSet, integer_set, progression
from sage_stanley.derivation.equations import condition
from sage_stanley.derivation.notation import Notation, Written, added, variable
from sage_stanley.kernel.layer_functions import Fraction, LayerFunctions
from sage_stanley.support import typeset
from sage_stanley.support.typeset import Formula, Typeset

Case = tuple[IntegerSet, Written]


class LevelFormula(Derived, Typeset, SageObject):
    """
    The series of level ``j`` of a layer, by cases. Calling it at a level gives that ``AlgebraicSeries``.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: formula = StanleyPaths().kernel_method().level_formula('h'); formula
        h_j = z*r2^(j + 1)  for j even
        h_j = z^2*r2^(j + 2)  for j odd
        sage: formula(0)
        z^2 + z^4 + 2*z^6 + 5*z^8 + 14*z^10 + 42*z^12 + ... (algebraic of degree 2)
    """

    def __init__(
        self, name: Callable[[Any], Formula], j: str, cases: list[Case], notation: Notation, series: Any
    ) -> None:
        self._name, self._j, self._cases, self._notation, self._series = name, typeset.name(j), cases, notation, series

    def cases(self) -> list[tuple[IntegerSet, Any]]:
        """
        Return pairs of a set of levels and the symbolic expression in ``z`` and ``j`` that holds on it.

        Roots without a closed form keep their names from ``generators()``. Where several large roots belong
        together, ``coefficient(F, u, j)`` stands for the coefficient of ``u^j`` in ``F``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths().kernel_method().level_formula('f').cases()
            [(progression(0, 1), (-1/2*(sqrt(-4*z^2 + 1) - 1)/z)^(j + 1)/z)]
        """
        return [(levels, self._notation.with_radicals(value.symbolic)) for levels, value in self._cases]

    def __call__(self, j: Any) -> Any:
        return self._series(j)

    def _lines(self) -> list[Formula]:
        lines = []
        for levels, value in self._cases:
            if levels.is_finite() and len(levels.parts()[0]) == 1:
                lines.append(typeset.equation(self._name(levels.first()), value.formula))
            else:
                lines.append(
                    typeset.qualified(typeset.equation(self._name(self._j), value.formula), condition(levels, self._j))
                )
        return lines

    def _formula(self) -> Formula:
        return typeset.stacked(self._lines())


def extraction(solution: Written, name: Formula, u: str, j: str) -> list[Case]:
    """Return the one case that takes the coefficient from a layer's function."""
    index = variable(j)
    value = typeset.applied(name, typeset.name(u))
    formula = Formula(f"[{u}^{j}] {value.text}", f"[{typeset.name(u).latex}^{{{index.formula.latex}}}] {value.latex}")
    return [(ALL, Written(formula, function("coefficient")(solution.symbolic, SR.symbol(u), index.symbolic)))]


class PartialFractions:
    """The cases for one layer whose large parts are all binomials."""

    def __init__(
        self, functions: LayerFunctions, fraction: Fraction, roots: list[Element], notation: Notation, j: str
    ) -> None:
        """``roots`` are reciprocals of large roots in ``u``, with which powers are written where they fit."""
        self._notation, self._field, self._j = notation, functions.field, variable(j)
        larges = [functions.large(split) for split in fraction.poles.elements()]
        self._period = lcm(*(len(large) - 1 for large in larges))
        self._ratios = Counter((-large[-1]) ** (self._period // (len(large) - 1)) for large in larges)
        self._roots = {root**self._period: root for root in roots}
        # From this level on, the polynomial part of the fraction has no share.
        self._first = max(0, len(fraction.numerator) - sum(len(large) - 1 for large in larges))
        self._levels = functions.levels(fraction, self._first + self._period * (len(larges) + 1))

    def _basis(self, level: int) -> Row:
        return {
            (ratio, k): ratio ** (level // self._period) * level**k
            for ratio, times in self._ratios.items()
            for k in range(times)
        }

    def _term(self, ratio: Element, polynomial: list[Element], residue: int) -> Written:
        """Write ``polynomial(j) * ratio^((j - residue)/period)``."""
        notation, j = self._notation, self._j

        def number(value: int) -> Written:
            return Written(typeset.number(value), SR(value))

        if ratio not in self._roots:
            exponent = added([j, number(-residue)]).over(number(self._period))
            return notation.fraction(polynomial, j, [notation.element(ratio).to_the(exponent)])
        root = self._roots[ratio]
        scaled = {
            k: [c / root ** (residue + k) for c in polynomial]
            for k in ((0, 1, 2, 3, -1) if notation.is_small(polynomial) else (-residue,))
        }
        shift = min(scaled, key=lambda k: notation.cost(scaled[k]))
        return notation.fraction(scaled[shift], j, [notation.element(root).to_the(added([j, number(shift)]))])

    def _class(self, residue: int) -> tuple[IntegerSet, Written]:
        """Return the formula of a residue class, and the levels on which it holds."""
        field = self._field
        levels = range(residue, len(self._levels), self._period)
        values: Row = {CONSTANT: field.one}
        solve(({**self._basis(n), CONSTANT: -self._levels[n]} for n in levels if n >= self._first), values)
        failing = [
            n for n in levels if self._levels[n] != field.dot((c, values[key]) for key, c in self._basis(n).items())
        ]
        polynomials = {ratio: [values[ratio, k] for k in range(times)] for ratio, times in self._ratios.items()}
        terms = [self._term(ratio, polynomial, residue) for ratio, polynomial in polynomials.items() if any(polynomial)]
        return progression(max(failing) + self._period if failing else residue, self._period), added(terms)

    def cases(self) -> Iterator[Case]:
        """Yield the single levels that no formula covers, and then the formulas."""
        merged: dict[Formula, IntegerSet] = defaultdict(lambda: NONE)
        values = {}
        for levels, value in map(self._class, range(self._period)):
            merged[value.formula] |= levels
            values[value.formula] = value
        for level, series in enumerate(self._levels):
            if not any(level in levels for levels in merged.values()):
                yield integer_set(level), self._notation.element(series)
        yield from sorted(((levels, values[key]) for key, levels in merged.items()), key=lambda case: case[0].first())
