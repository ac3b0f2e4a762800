"""
Eventually periodic sets of non-negative integers: the sets of levels, lengths and counts.

A set is kept with its least period and least threshold, so equal sets have equal data.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable
from math import lcm
from typing import Any

from sage_stanley._storage import reader, stored
from sage_stanley.support import limits
from sage_stanley.support.arguments import natural, quoted
from sage_stanley.support.wording import listing

_FORMS = "an integer, a list, tuple, set or range of integers, 'odd', 'even', or progression(start, step)"


def _within_limit(number: int, what: str) -> int:
    """Return ``number`` unless it is too large to occur in a set."""
    limits.require(number, limits.SET_SIZE, what, "use smaller numbers, or a progression for an infinite set")
    return number


class IntegerSet:
    """The set with these membership flags from 0 on, of which the last ``period`` repeat for ever."""

    def __init__(self, flags: Iterable[bool], period: int) -> None:
        table = list(flags)
        cycle = table[-period:]
        self.period = next(p for p in range(1, period + 1) if period % p == 0 and cycle[p:] == cycle[:-p])
        while len(table) > self.period and table[-1] == table[-1 - self.period]:
            table.pop()
        self.threshold = len(table) - self.period
        self._flags = tuple(table)

    def fold(self, n: int) -> int:
        """Return the least number from which the set looks as it does from ``n``."""
        return n if n < self.threshold else self.threshold + (n - self.threshold) % self.period

    def __contains__(self, n: Any) -> bool:
        try:
            n = operator.index(n)
        except (TypeError, ValueError):
            return False
        return n >= 0 and self._flags[self.fold(n)]

    def is_finite(self) -> bool:
        """Say whether the set has finitely many members; they then lie below ``threshold``."""
        return self.period == 1 and not self._flags[-1]

    def below(self, bound: int) -> list[int]:
        """Return the members less than ``bound``."""
        return [n for n in range(bound) if n in self]

    def first(self) -> int:
        """Return the least member."""
        return self._flags.index(True)

    def shifted(self, offset: int) -> IntegerSet:
        """Return the non-negative numbers ``n + offset`` for the members ``n``."""
        return IntegerSet((n - offset in self for n in range(len(self._flags) + max(offset, 0))), self.period)

    def periodic_part(self) -> IntegerSet:
        """Return the union of residue classes that agrees with this set on large numbers."""
        far = self.threshold * self.period
        return IntegerSet((n + far in self for n in range(self.period)), self.period)

    def _combine(self, other: Any, operation: Callable[[bool, bool], bool]) -> IntegerSet:
        """Apply a Boolean operation member by member."""
        other = integer_set(other)
        period = _within_limit(lcm(self.period, other.period), "the period of the combined set")
        size = max(self.threshold, other.threshold) + period
        return IntegerSet((operation(n in self, n in other) for n in range(size)), period)

    def __or__(self, other: Any) -> IntegerSet:
        return self._combine(other, operator.or_)

    def __and__(self, other: Any) -> IntegerSet:
        return self._combine(other, operator.and_)

    __ror__ = __or__
    __rand__ = __and__
    # Sage's coercion model builds the names of reflected methods from operator.or_ and operator.and_.
    __ror___ = __or__
    __rand___ = __and__

    def __invert__(self) -> IntegerSet:
        return IntegerSet((not flag for flag in self._flags), self.period)

    def __bool__(self) -> bool:
        return any(self._flags)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntegerSet) and (self._flags, self.period) == (other._flags, other.period)

    def __hash__(self) -> int:
        return hash((self._flags, self.period))

    def parts(self) -> tuple[list[int], list[int]]:
        """Return the isolated members, and the starts of the progressions with step ``period``."""
        starts = []
        for n in range(self.threshold, len(self._flags)):
            if n in self:
                while n - self.period in self:
                    n -= self.period
                starts.append(n)
        first = {start % self.period: start for start in starts}
        return [n for n in self.below(self.threshold) if n < first.get(n % self.period, n + 1)], sorted(starts)

    def __repr__(self) -> str:
        if self in (ODD, EVEN):
            return "'odd'" if self == ODD else "'even'"
        isolated, starts = self.parts()
        if not starts and len(isolated) == 1:
            return str(isolated[0])
        pieces = [str(isolated)] if isolated or not starts else []
        return " | ".join(pieces + [f"progression({start}, {self.period})" for start in starts])

    def describe(self, noun: str) -> str:
        """Return words such as ``odd level`` or ``level 0 or 2``."""
        if self in (ODD, EVEN, ALL, NONE):
            return f"{ {ODD: 'odd', EVEN: 'even', ALL: 'any', NONE: 'no'}[self] } {noun}"
        isolated, starts = self.parts()
        step = self.period
        words = [str(n) for n in isolated]
        if len(isolated) > 3 and isolated[-1] - isolated[0] == len(isolated) - 1:
            words = [f"{isolated[0]} to {isolated[-1]}"]
        words += [f"{n} or more" if step == 1 else f"{n}, {n + step}, {n + 2 * step}, ..." for n in starts]
        return f"{noun} {listing(words)}"

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("set", self._flags, self.period)


reader("set")(IntegerSet)

ALL = IntegerSet([True], 1)
NONE = ~ALL
EVEN = IntegerSet([True, False], 2)
ODD = ~EVEN
ZERO = IntegerSet([True, False], 1)
POSITIVE = ~ZERO


def progression(start: Any, step: Any) -> IntegerSet:
    """
    Return the set ``start, start + step, start + 2*step, ...``.

    It combines with other sets, in any of their forms, by ``|``, ``&`` and ``~``.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: 7 in progression(1, 3)
        True
        sage: progression(1, 3) & 'even'
        progression(4, 6)
        sage: 0 | ~progression(0, 2)
        [0] | progression(1, 2)
    """
    start = _within_limit(natural(start, "the start of a progression"), "the start of the progression")
    step = _within_limit(natural(step, "the step of a progression", 1), "the period of the progression")
    return IntegerSet((n == start for n in range(start + step)), step)


def integer_set(value: Any, what: str = "a set") -> IntegerSet:
    """Read any of the forms in which users give a set; ``what`` names it in errors."""
    if isinstance(value, IntegerSet):
        return value
    if value is None:
        return ALL
    if isinstance(value, str):
        if value not in ("odd", "even"):
            raise ValueError(f"{quoted(value)} is not understood as {what}: give {_FORMS}")
        return ODD if value == "odd" else EVEN
    if isinstance(value, range) and value:
        _within_limit(max(abs(value[0]), abs(value[-1])), f"the largest member of {what}")
    if not isinstance(value, (list, tuple, set, frozenset, range)):
        if not hasattr(value, "__index__"):
            raise TypeError(f"{quoted(value)} is not understood as {what}: give {_FORMS}")
        value = [value]
    members = {natural(member, f"a member of {what}") for member in value}
    largest = _within_limit(max(members, default=0), f"the largest member of {what}")
    return IntegerSet((n in members for n in range(largest + 2)), 1)
