"""
A deterministic finite automaton beside a level counter: the form in which every family is computed with.

From the level ``threshold`` on, the automaton sees the level only modulo ``period``. So there is one *row* of
states for each lower level and one for each residue. A *node* is a state together with a row, and a
*configuration* a state together with a level. An edge to a state that the row of the new level lacks, or to a
negative level, cannot be taken.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import lcm
from typing import Optional

from sage_stanley.automata.sets import IntegerSet
from sage_stanley.automata.steps import Step, Steps
from sage_stanley.support import limits

#: The exponent of each marking variable; empty for a family without statistics.
Marks = tuple[int, ...]
#: For each letter, the next state and the marks, or ``None``.
Edges = tuple[Optional[tuple[int, Marks]], ...]
#: A state and a level.
Configuration = tuple[int, int]

START: Configuration = (0, 0)


@dataclass(frozen=True, eq=False)
class Automaton:
    """The rows, and for each row the marks that a path gains by ending in an accepting state."""

    steps: Steps
    threshold: int
    period: int
    rows: list[dict[int, Edges]]
    finals: list[dict[int, Marks]]
    #: The names of the marking variables, and how often each counts the final level.
    variables: tuple[str, ...] = ()
    level_marks: Marks = ()
    _moves: dict[Configuration, list[tuple[Step, Configuration, Marks]]] = field(default_factory=dict, repr=False)

    def row_of(self, level: int) -> int:
        """Return the index of the row that serves a non-negative level."""
        return level if level < self.threshold else self.threshold + (level - self.threshold) % self.period

    def has(self, state: int, level: int) -> bool:
        """Say whether the configuration exists."""
        return level >= 0 and state in self.rows[self.row_of(level)]

    def starts(self) -> list[Configuration]:
        """Return the initial configuration in a list, which is empty if trimming has removed it."""
        return [START] if self.has(*START) else []

    def ending(self, state: int, level: int) -> Marks | None:
        """Return the marks gained by ending in a configuration, or ``None`` if it does not accept."""
        marks = self.finals[self.row_of(level)].get(state)
        return marks and tuple(mark + level * times for mark, times in zip(marks, self.level_marks))

    def accepts(self, state: int, level: int) -> bool:
        """Say whether a path may end in a configuration."""
        return state in self.finals[self.row_of(level)]

    def edges(self, state: int, level: int) -> Iterator[tuple[Step, int, Marks]]:
        """Yield the step, the next state and the marks of each edge, whether or not its target exists."""
        for step, edge in zip(self.steps, self.rows[self.row_of(level)][state]):
            if edge is not None:
                yield step, edge[0], edge[1]

    def moves(self, configuration: Configuration) -> list[tuple[Step, Configuration, Marks]]:
        """Return the steps that can be taken, in the order of their letters, with their targets and marks."""
        moves = self._moves.get(configuration)
        if moves is None:
            level = configuration[1]
            moves = self._moves[configuration] = [
                (step, (target, level + step.rise), marks)
                for step, target, marks in self.edges(*configuration)
                if self.has(target, level + step.rise)
            ]
        return moves

    def landings(self, row: int, rise: int) -> list[int]:
        """Return the rows in which a step can land when it leaves from any level of ``row``."""
        level = row + rise
        if row < self.threshold:
            return [self.row_of(level)] if level >= 0 else []
        low = [landing for landing in range(level, self.threshold, self.period) if landing >= 0]
        return [*low, self.threshold + (level - self.threshold) % self.period]

    def ending_at(self, levels: IntegerSet) -> Automaton:
        """Return the automaton with the same states and edges that accepts only at some levels."""
        threshold, period = max(self.threshold, levels.threshold), lcm(self.period, levels.period)
        what = "the number of states by levels in the automaton"
        limits.require(threshold + period, limits.AUTOMATON_NODES, what, limits.ONLY_ALGEBRA)
        rows = [self.row_of(level) for level in range(threshold + period)]
        finals = [self.finals[row] if level in levels else {} for level, row in enumerate(rows)]
        return replace(
            self, threshold=threshold, period=period, rows=[self.rows[r] for r in rows], finals=finals, _moves={}
        )

    def states(self) -> list[int]:
        """Return the states that occur in any row."""
        return sorted(set().union(*self.rows))

    def size(self) -> int:
        """Return the number of nodes."""
        return sum(map(len, self.rows))

    def is_bounded(self) -> bool:
        """Say whether no state exists at high levels."""
        return not any(self.rows[self.threshold :])

    def highest_end(self) -> int | None:
        """Return a level above which no path ends, or ``None`` if the rows show none."""
        if any(self.finals[self.threshold :]):
            return None
        return max((level for level, row in enumerate(self.finals) if row), default=0)
