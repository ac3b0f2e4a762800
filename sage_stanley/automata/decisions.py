"""
Exact answers about an automaton with a counter: which configurations can still accept, emptiness, finiteness.

Above the threshold, what can happen before a path first drops below its present level does not depend on that
level, but for its residue. These *exits* are a least fixed point. Whether a configuration can accept then depends
only on the same question for the few levels beneath it, so the answers repeat, and the repetition is found.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from typing import Any

from sage_stanley.automata.automaton import Automaton, Configuration
from sage_stanley.automata.building import ancestors
from sage_stanley.automata.steps import Step, largest_fall, largest_rise
from sage_stanley.support import limits

_ACCEPT = (-1, 0)  # the exit of a path that is accepted before it drops
_ADVICE = "families with fewer states work"


def _exits(automaton: Automaton) -> dict[tuple[int, int], set[tuple[int, int]]]:
    """Map each periodic node to the ways to first drop below it, as the new state and the depth of the drop."""
    # A goal (state, row, height) asks for the exits below the level that lies `height` beneath that node.
    found: dict[tuple[int, int, int], set[tuple[int, int]]] = {}
    listeners: dict[tuple[int, int, int], set[tuple[int, int, int]]] = defaultdict(set)
    raised: dict[tuple[int, int], list[int]] = defaultdict(list)
    news: dict[tuple[int, int, int], set[tuple[int, int]]] = defaultdict(set)
    demands: list[tuple[tuple[int, int, int], tuple[int, int, int]]] = []

    def learn(goal: tuple[int, int, int], exits: set[tuple[int, int]]) -> None:
        if fresh := exits - found[goal]:
            found[goal] |= fresh
            news[goal] |= fresh

    def arrive(goal: tuple[int, int, int], state: int, row: int, height: int) -> None:
        """Note that the path of a goal can be in this node, at this height above the goal's floor."""
        if state < 0 or height < 0:
            learn(goal, {(state, -height) if state >= 0 else _ACCEPT})
        elif state in automaton.rows[row := automaton.threshold + (row - automaton.threshold) % automaton.period]:
            demands.append((goal, (state, row, height)))

    nodes = [(s, row) for row in range(automaton.threshold, len(automaton.rows)) for s in automaton.rows[row]]
    for state, row in nodes:
        found[state, row, 0] = set()
        learn((state, row, 0), {_ACCEPT} if automaton.accepts(state, row) else set())
        for step, target, _ in automaton.edges(state, row):
            arrive((state, row, 0), target, row + step.rise, step.rise)
    work = 0
    while demands or news:
        if demands:
            listener, goal = demands.pop()
            if goal not in found:
                found[goal] = set()
                raised[goal[:2]].append(goal[2])
                for state, depth in list(found[goal[0], goal[1], 0]):
                    arrive(goal, state, goal[1] - depth, goal[2] - depth)
            if listener not in listeners[goal]:
                listeners[goal].add(listener)
                learn(listener, found[goal])
                work += 1 + len(found[goal]) // 8
        else:
            goal, fresh = news.popitem()
            for listener in listeners[goal]:
                learn(listener, fresh)
            for height in raised[goal[:2]] if goal[2] == 0 else ():
                for state, depth in fresh:
                    arrive((goal[0], goal[1], height), state, goal[1] - depth, height - depth)
            work += len(listeners[goal]) * (1 + len(fresh) // 8)
        limits.require(work, 100 * limits.AUTOMATON_NODES, "the work to decide which paths can go on", _ADVICE)
    return {(state, row): found[state, row, 0] for state, row in nodes}


class Completion:
    """The machine that accepts the beginnings of the paths that an automaton accepts."""

    start = 0

    def __init__(self, automaton: Automaton) -> None:
        self._automaton = automaton
        self._index = {step.letter: index for index, step in enumerate(automaton.steps)}
        self._exits = _exits(automaton)
        self._alive = self._low_levels()
        fall = largest_fall(automaton.steps)
        windows: dict[Any, int] = {}
        level, size = automaton.threshold, 0
        while True:
            window = automaton.row_of(level), tuple(self._alive[max(0, level - fall) :])
            if window in windows:
                break
            windows[window] = level
            states = automaton.rows[automaton.row_of(level)]
            self._alive.append(frozenset(state for state in states if self._escapes(state, level)))
            level, size = level + 1, size + len(states) + 1
            limits.require(size, 5 * limits.AUTOMATON_NODES, "the work to find the completable levels", _ADVICE)
        self.period = level - windows[window]
        self.threshold = windows[window]
        self.sights = [self]

    def _escapes(self, state: int, level: int) -> bool:
        """Say whether a high configuration can accept, given the answers for all lower levels."""
        return any(
            target < 0 or (depth <= level and target in self._alive[level - depth])
            for target, depth in self._exits[state, self._automaton.row_of(level)]
        )

    def _low_levels(self) -> list[frozenset[int]]:
        """Return the states that can accept, for each level below the threshold."""
        automaton = self._automaton
        threshold = automaton.threshold
        successors: dict[Configuration, list[Configuration]] = {}
        for level in range(threshold + largest_rise(automaton.steps) if threshold else 0):
            row = automaton.row_of(level)
            for state in automaton.rows[row]:
                if level < threshold:
                    targets = [target for _, target, _ in automaton.moves((state, level))]
                    successors[state, level] = targets + [_ACCEPT] * automaton.accepts(state, level)
                else:
                    exits = self._exits[state, row]
                    successors[state, level] = [(s, level - depth) if s >= 0 else _ACCEPT for s, depth in exits]
        alive = ancestors(successors, [_ACCEPT])
        return [frozenset(s for s in automaton.rows[level] if (s, level) in alive) for level in range(threshold)]

    def accepts(self, state: Any, level: int) -> bool:
        if level >= self.threshold:
            level = self.threshold + (level - self.threshold) % self.period
        return state in self._alive[level]

    def read(self, state: Any, step: Step, level: int) -> Hashable:
        if not self.accepts(state, level):
            return None
        edge = self._automaton.rows[self._automaton.row_of(level)][state][self._index[step.letter]]
        return None if edge is None else edge[0]


def _explore(automaton: Automaton, ceiling: int, allowed: Any = None) -> dict[Configuration, list[Configuration]]:
    """Return the graph of the allowed configurations that are reached without going above ``ceiling``."""
    graph: dict[Configuration, list[Configuration]] = {}
    waiting = [start for start in automaton.starts() if allowed is None or allowed(*start)]
    while waiting:
        configuration = waiting.pop()
        if configuration not in graph:
            moves = automaton.moves(configuration) if configuration[1] <= ceiling else []
            graph[configuration] = [target for _, target, _ in moves if allowed is None or allowed(*target)]
            waiting += graph[configuration]
            limits.require(len(graph), 10 * limits.AUTOMATON_NODES, "the number of states by levels", _ADVICE)
    return graph


def _longest(automaton: Automaton, graph: dict[Configuration, list[Configuration]]) -> int | None:
    """Return the greatest length of an accepted path in the graph; -1 if there is none, ``None`` if no greatest."""
    useful = ancestors(graph, [configuration for configuration in graph if automaton.accepts(*configuration)])
    entering = dict.fromkeys(useful, 0)
    for source in useful:
        for target in graph[source]:
            if target in useful:
                entering[target] += 1
    lengths = dict.fromkeys(useful, 0)
    ordered = [configuration for configuration, number in entering.items() if not number]
    for source in ordered:
        for step, target, _ in automaton.moves(source) if graph[source] else ():
            if target in useful:
                lengths[target] = max(lengths[target], lengths[source] + step.width)
                entering[target] -= 1
                if not entering[target]:
                    ordered.append(target)
    return max(lengths.values(), default=-1) if len(ordered) == len(useful) else None


def longest_length(automaton: Automaton) -> int | None:
    """Return the length of the longest accepted path: -1 if there is no path, ``None`` if infinitely many."""
    reach = max(largest_rise(automaton.steps), largest_fall(automaton.steps))
    # Nearly every infinite family has a cycle at low levels, which is cheap to find.
    for margin in (2 * reach, 8 * reach):
        if _longest(automaton, _explore(automaton, automaton.threshold + margin)) is None:
            return None
    completion = Completion(automaton)
    # A path that can be completed from above this ceiling has climbed through one node of the completion twice,
    # and that climb can be repeated at will.
    climbs = len(automaton.states()) * completion.period + 1
    ceiling = completion.threshold + climbs * largest_rise(automaton.steps)
    if _climbs_above(automaton, completion, ceiling):
        return None
    return _longest(automaton, _explore(automaton, ceiling, completion.accepts))


def _climbs_above(automaton: Automaton, completion: Completion, ceiling: int) -> bool:
    """Say whether an accepted path goes above ``ceiling``. The highest configurations are tried first."""
    waiting = [start for start in automaton.starts() if completion.accepts(*start)]
    seen = set(waiting)
    while waiting:
        for _, target, _ in sorted(automaton.moves(waiting.pop()), key=lambda move: move[0].rise):
            if target not in seen and completion.accepts(*target):
                if target[1] > ceiling:
                    return True
                seen.add(target)
                waiting.append(target)
        limits.require(len(seen), 10 * limits.AUTOMATON_NODES, "the number of states by levels", _ADVICE)
    return False
