"""The counts and the generating function of an automaton, each by the way that is fast for its size."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.norms import evaluate
from sage_stanley.algebra.tower import Element
from sage_stanley.automata.automaton import Automaton
from sage_stanley.enumeration import counting
from sage_stanley.kernel.solver import Solution
from sage_stanley.series.algebraic_series import AlgebraicSeries, series_of
from sage_stanley.support import limits
from sage_stanley.support.progress import stage

_T = TypeVar("_T")

_QUICK_TABLE = 30_000  # additions that cost as much as the algebra of a small family
_SLOW_TABLE = 30_000_000  # additions that take seconds: from here on any algebra is worth trying
_EASY_DEGREE = 4
_CHECKED_TERMS = 12


def counting_branch(automaton: Automaton, total: Element) -> Branch:
    """Return the series of an automaton's paths from its value in a field. A table tells the branch."""
    base = total.field.base
    count = counting.marked_counts if base.marks else counting.counts

    def table(n: int) -> Polynomial:
        return base.series(list(map(base.scalar, count(automaton, n))))

    with stage("finding the minimal polynomial"):
        branch = Branch.of_element(total, table)
    # The derivation is the proof; this comparison guards against a fault in the code that carries it out.
    size = len(branch.prefix) + _CHECKED_TERMS
    if evaluate([base.as_series(c) for c in base.split(branch.equation)], table(size), size):
        raise ArithmeticError("the derived equation disagrees with the counts; please report this family")
    branch.table, branch.counting = table if base.marks else None, not automaton.has_negative_marks()
    if not branch.counting:
        marks = zip(base.scalars.gens(), automaton.level_marks)
        branch.poles = base.mark_polynomial(base.scalars.prod(mark for mark, times in marks if times))
    return branch


class Counter:
    """Holds the generating function of an automaton once it is derived."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton = automaton
        self._series: AlgebraicSeries | None = None

    def series(self, degree_limit: int = limits.FIELD_DEGREE) -> AlgebraicSeries:
        """Return the proved generating function."""
        if self._series is None:
            self._series = series_of(counting_branch(self.automaton, Solution(self.automaton, degree_limit).total()))
        return self._series

    def choose(self, length: int, by_table: Callable[[], _T], by_series: Callable[[AlgebraicSeries], _T]) -> _T:
        """Compute something about the paths up to a length in one of two ways."""
        limits.require(length, limits.FAR_INDEX, "the length", "asymptotics() estimates counts that lie further")
        work = counting.table_work(self.automaton, length) * (1 + length // 1000)  # long numbers cost more
        if work > _QUICK_TABLE + (0 if self._series is not None else 30 * self.automaton.size() ** 2):
            try:
                series = self.series(_EASY_DEGREE if work < _SLOW_TABLE else limits.FIELD_DEGREE)
            except limits.LimitError:
                return by_table()
            if work >= _SLOW_TABLE or series.degree() <= _EASY_DEGREE:
                return by_series(series)
        return by_table()

    def count(self, length: int) -> Any:
        """Return the number of paths of one length."""
        return self.choose(length, lambda: counting.counts(self.automaton, length + 1)[length], lambda f: f[length])

    def counts(self, count: int) -> list[Any]:
        """Return the numbers of paths of the lengths below ``count``."""
        limits.require(count, limits.MANY_TERMS, "the number of terms", "count(n) reaches much further")
        return self.choose(count, lambda: counting.counts(self.automaton, count), lambda f: f[:count])
