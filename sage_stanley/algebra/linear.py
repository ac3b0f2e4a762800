"""Sparse linear algebra over a tower. A row maps unknowns to their coefficients."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from heapq import heapify, heappop, heappush
from typing import Any, Protocol, TypeVar

from sage_stanley.algebra.tower import Element
from sage_stanley.algebra.truncated import Truncated

Row = dict[Any, Element]

#: The key of a row's constant term. The row says that its terms add up to 0.
CONSTANT = None

Number = TypeVar("Number", Element, Truncated)


class Field(Protocol[Number]):
    """What towers and truncated series share. Calling it turns polynomials into elements."""

    zero: Number
    one: Number

    def __call__(self, numerator: Any, denominator: Any = None) -> Number: ...

    def dot(self, pairs: Iterable[tuple[Number, Number]]) -> Number: ...


class Echelon:
    """Gaussian elimination, one row at a time. Only keys that pass ``is_unknown`` become pivots."""

    def __init__(self, is_unknown: Callable[[Hashable], bool]) -> None:
        self._is_unknown = is_unknown
        self._positions: dict[Hashable, int] = {}
        #: Each pivot, with its value in terms of later pivots and other keys.
        self.pivots: list[tuple[Hashable, Row]] = []

    def add(self, row: Row) -> Row | None:
        """Take a pivot from the row; if it has none left after elimination, return what remains of it."""
        field = next(iter(row.values())).field
        # The products that make up an entry are collected, and added up only when the entry is needed.
        pending = {key: [(value, field.one)] for key, value in row.items()}
        waiting = [self._positions[key] for key in row if key in self._positions]
        heapify(waiting)
        while waiting:
            pivot, expression = self.pivots[heappop(waiting)]
            if factor := field.dot(pending.pop(pivot)):
                for key, value in expression.items():
                    if key not in pending and key in self._positions:
                        heappush(waiting, self._positions[key])
                    pending.setdefault(key, []).append((factor, value))
        reduced = {key: value for key, pairs in pending.items() if (value := field.dot(pairs))}
        unknowns = [key for key in reduced if self._is_unknown(key)]
        if not unknowns:
            return reduced
        pivot = min(unknowns, key=lambda key: (reduced[key].top(), reduced[key].size()))
        factor = -~reduced.pop(pivot)
        self._positions[pivot] = len(self.pivots)
        self.pivots.append((pivot, {key: value * factor for key, value in reduced.items()}))
        return None


def solve(rows: Iterable[Row], values: Row) -> None:
    """
    Add to ``values`` the solution of a system that is known to have one. Keys of ``values`` count as known.

    Rows with rational coefficients go first, and rows that are not needed for full rank are not used.
    """
    field = values[CONSTANT].field
    system = []
    for row in rows:
        if unknown := {key: value for key, value in row.items() if key not in values and value}:
            system.append((unknown, [(value, values[key]) for key, value in row.items() if key in values]))
    wanted = len(set().union(*(unknown for unknown, _ in system)))
    system.sort(key=lambda entry: (any(value.top() >= 0 for value in entry[0].values()), len(entry[0]) > 1))
    echelon = Echelon(lambda key: key is not CONSTANT)
    for unknown, known in system:
        if len(echelon.pivots) == wanted:
            break
        if echelon.add({**unknown, CONSTANT: field.dot(known)}):
            raise ArithmeticError("a linear system that must have a solution has none")
    if len(echelon.pivots) < wanted:
        raise ArithmeticError("a linear system that must determine its unknowns does not")
    for pivot, expression in reversed(echelon.pivots):
        values[pivot] = field.dot((value, values[key]) for key, value in expression.items())
