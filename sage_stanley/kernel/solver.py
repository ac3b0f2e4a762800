"""
Solve the summed recursions by the kernel method.

Each hub's function ``F(v)`` is a power series in ``z`` whose coefficients are polynomials in ``v`` or, after an
unbounded rise, power series. So it can be expanded at ``v = 0`` and at every small root, that is, in powers of the
small part ``S`` of each factor of the kernel. The *digits* of these expansions, and the series of the low levels,
satisfy a linear system: the recursions of the low levels, and each block's equation modulo a power of ``S``. The true
series satisfy every row, so once the rows determine the unknowns, the solution is proved. The total is the first digit
at ``v = 1``.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from sage_stanley.algebra import dense
from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.dense import Dense
from sage_stanley.algebra.linear import CONSTANT, Row, solve
from sage_stanley.algebra.norms import Compositum
from sage_stanley.algebra.tower import Element
from sage_stanley.automata.automaton import Automaton, signed
from sage_stanley.kernel.small_factors import Factor, Split, split
from sage_stanley.kernel.system import Block, Symbol, System
from sage_stanley.support import limits
from sage_stanley.support.graphs import components
from sage_stanley.support.progress import stage

_ORIGIN = None  # the place v = 0, whose digits are the coefficients


class Solution:
    """The unknown series of an automaton, as elements of the field of its kernels' small roots."""

    def __init__(self, automaton: Automaton, degree_limit: int = limits.FIELD_DEGREE, in_u: bool = False) -> None:
        """With ``in_u``, the generators are roots in ``u`` and not in its power ``v`` wherever that can be."""
        self.automaton = automaton
        with stage("summing the recursions"):
            self.system = system = System(automaton, degree_limit)
        self.base = base = system.base
        roots = Compositum(base, degree_limit)
        self.field = field = roots.field
        with stage("finding the small roots of the kernel"):
            factors = dict.fromkeys(factor for block in system.blocks for factor in block.factors)
            self.splits: dict[Factor, Split] = {}
            for factor in factors:
                # Far below the axis, the kernel is often the mirror image of that far above it.
                image = self.splits.get(factor.mirrored(base)) if automaton.two_sided else None
                self.splits[factor] = image.mirrored() if image else split(roots, factor, automaton.period, in_u)
        self._places: dict[Factor | None, Dense] = {f: parts.small for f, parts in self.splits.items() if f.small}
        self._places[_ORIGIN] = [field.zero, field.one]
        self._total = self._total_form()
        self._block_of = {hub: block for block in system.blocks for hub in block.numerators}
        self._digits = {place: self._digits_needed(place) for place in self._places}
        self.values: Row = {CONSTANT: field.one}
        with stage("solving for the unknown series"):
            for part in components(self._dependencies()):
                self._solve(part)

    def weight(self, marks: Sequence[int]) -> Element:
        """Return a product of powers of the marks, which may be negative."""
        top, bottom = ([max(sign * mark, 0) for mark in marks] for sign in (1, -1))
        return self.field(self.base.monomial(0, top), self.base.monomial(0, bottom))

    def _total_form(self) -> list[tuple[Element, Any]]:
        """Return the total as a linear form in the unknowns, and add the places at which it takes the functions."""
        automaton, terms = self.automaton, []
        for level, finals in enumerate(automaton.finals):
            for state in finals:
                weight = self.weight(automaton.ending(state, level) or ())
                if level < automaton.threshold:
                    terms.append((weight, Symbol("low", (state, level))))
                    continue
                point = self.weight([signed(state, automaton.period) * times for times in automaton.level_marks])
                place = Factor(self.base.primitive(self.base.join([-point.terms[0], point.denominator])), 1)
                self._places[place] = [-point, self.field.one]
                for (symbol, power), value in self.system.forms[self.system.locate(state, level)[0]].items():
                    if symbol is not CONSTANT and symbol.kind == "function":
                        symbol = Symbol("digit", symbol.owner, (place, 0, 0))
                    terms.append((weight * point**power * value, symbol))
        return terms

    @staticmethod
    def _multiplicity(block: Block, place: Factor | None) -> int:
        """Return how often the polynomial of a place divides a block's determinant, if the block may use it."""
        if place is None:
            return block.order
        return sum(n for f, n in block.factors.items() if f.polynomial == place.polynomial and f.small >= place.small)

    def _digits_needed(self, place: Factor | None) -> dict[Block, int]:
        """Return how many digits of each block's functions take part at a place."""
        system = self.system
        needed = dict.fromkeys(system.blocks, 0)
        used = [symbol for _, symbol in self._total]
        if place is _ORIGIN:
            used += [symbol for form in system.forms.values() for symbol, _ in form]
            used += [symbol for row in system.low_rows.values() for symbol in row]
            used += [symbol for block in system.blocks for form in block.numerators.values() for symbol in form]
        for symbol in used:
            if symbol is not CONSTANT and symbol.kind == "digit" and symbol.detail[0] == place:
                block = self._block_of[symbol.owner]
                needed[block] = max(needed[block], symbol.detail[1] + 1)
        for block in reversed(system.blocks):
            reach = needed[block] + self._multiplicity(block, place)
            if place is not _ORIGIN:
                what = "the multiplicity of a factor of the kernel"
                limits.require(reach, limits.KERNEL_MULTIPLICITY, what, limits.ONLY_ALGEBRA)
            for hub in block.earlier_hubs():
                needed[self._block_of[hub]] = max(needed[self._block_of[hub]], reach)
        return needed

    def _dependencies(self) -> dict[Any, set[Any]]:
        """Return, for each block and each low configuration, those that its equations mention."""

        def owners(symbols: Any) -> set[Any]:
            return {s if s.kind == "low" else self._block_of[s.owner] for s in symbols if s is not CONSTANT}

        needs: dict[Any, set[Any]] = {symbol: owners(row) for symbol, row in self.system.low_rows.items()}
        for block in self.system.blocks:
            needs[block] = owners(symbol for form in block.numerators.values() for symbol in form)
        return needs

    def _solve(self, part: list[Any]) -> None:
        """Find the unknowns of blocks and low configurations that depend on each other."""
        blocks = [member for member in self.system.blocks if member in part]
        low_rows = [self.system.low_rows[member] for member in part if isinstance(member, Symbol)]
        rows = [{key: self.field(value) for key, value in row.items()} for row in low_rows]
        binding = [p for p in self._places if p is _ORIGIN or any(self._multiplicity(b, p) for b in blocks)]
        rows += [row for place in binding for block in blocks for row in self._rows(block, place)]
        solve(rows, self.values)
        for place in self._places:
            for block in blocks if place not in binding else ():
                solve(self._rows(block, place), self.values)

    def _rows(self, block: Block, place: Any) -> Iterator[Row]:
        """Yield the digits of each of a block's equations, as far as the digits that take part determine them."""
        own = self._digits[place][block]
        reach = own + self._multiplicity(block, place)
        degree = len(self._places[place]) - 1
        determinant = self._expansions([-c for c in block.determinant], place, reach, degree) if own else []
        for hub, numerator in block.numerators.items() if reach else ():
            rows: dict[tuple[int, int], dict[Any, list[Element]]] = defaultdict(lambda: defaultdict(list))
            functions = [(hub, own, determinant)]
            for symbol, polynomial in numerator.items():
                if symbol is not CONSTANT and symbol.kind == "function":
                    functions.append((symbol.owner, reach, self._expansions(polynomial, place, reach, degree)))
                else:
                    for position, value in self._expansions(polynomial, place, reach, 1)[0].items():
                        rows[position][symbol].append(value)
            for owner, digits, expansions in functions:
                for power, expansion in enumerate(expansions):
                    for (digit, within), value in expansion.items():
                        for index in range(min(digits, reach - digit)):
                            rows[digit + index, within][Symbol("digit", owner, (place, index, power))].append(value)
            for position in sorted(rows):
                yield {symbol: sum(values[1:], values[0]) for symbol, values in rows[position].items()}

    def _expansions(
        self, coefficients: list[Polynomial], place: Any, digits: int, count: int
    ) -> list[dict[tuple[int, int], Element]]:
        """Expand a polynomial times ``1, v, ..., v^(count-1)`` at a place: by digit, and power of ``v`` within it."""
        expansions = []
        for power in range(count):
            rest = dense.shift([self.field(coefficient) for coefficient in coefficients], power)
            expansion = {}
            for digit in range(digits):
                rest, remainder = (rest[1:], rest[:1]) if place is _ORIGIN else dense.divide(rest, self._places[place])
                expansion.update({(digit, within): value for within, value in enumerate(remainder) if value})
            expansions.append(expansion)
        return expansions

    def low(self, state: int, level: int) -> Element:
        """Return the series of the paths that lead to a configuration below the threshold."""
        return self.values.get(Symbol("low", (state, level)), self.field.zero)

    def total(self) -> Element:
        """Return the generating function of the accepted paths."""
        return self.field.dot((weight, self.values[symbol]) for weight, symbol in self._total)
