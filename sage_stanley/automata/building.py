"""
Run several machines side by side, and shrink the resulting automaton.

Trimming and merging work on nodes. A node of a periodic row stands for many levels, so a falling step from it can
land in several rows; all of those count as its successors. That keeps every node that a path can use.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from math import lcm
from typing import Any, Protocol

from sage_stanley.automata.automaton import Automaton, Edges, Marks
from sage_stanley.automata.features import Feature, FinalLevel
from sage_stanley.automata.steps import Step, Steps, largest_fall
from sage_stanley.support import limits

Node = tuple[int, int]  # a state and a row
#: Each marking variable with the features that count into it.
Statistics = tuple[tuple[str, tuple[Feature, ...]], ...]

_ADVICE = "shorter patterns, fewer restrictions, and smaller levels, counts and periods work"


class Sight(Protocol):
    """How much of the level something sees: all below ``threshold``, and else its residue."""

    @property
    def threshold(self) -> int: ...

    @property
    def period(self) -> int: ...


class Machine(Protocol):
    """A deterministic acceptor that reads steps and the levels that they leave from. ``None`` is no state."""

    @property
    def start(self) -> Hashable: ...

    @property
    def sights(self) -> Sequence[Sight]: ...

    def read(self, state: Any, step: Step, level: int) -> Hashable: ...

    def accepts(self, state: Any, level: int) -> bool: ...


def product(steps: Steps, machines: Sequence[Machine], statistics: Statistics = ()) -> tuple[Automaton, list[Any]]:
    """Return the automaton of the paths that all machines accept, and the machines' states behind each of its own."""
    markers = [
        (index, feature)
        for index, (_, features) in enumerate(statistics)
        for feature in features
        if not isinstance(feature, FinalLevel)
    ]
    sights = [sight for machine in machines for sight in machine.sights]
    sights += [levels for _, feature in markers for levels in feature._level_sets(steps)]
    threshold = max((sight.threshold for sight in sights), default=0)
    period = lcm(*(sight.period for sight in sights))
    limits.require(period, limits.SET_SIZE, "the common period of the sets of levels", _ADVICE)
    automaton = Automaton(
        steps,
        threshold,
        period,
        [{} for _ in range(threshold + period)],
        [{} for _ in range(threshold + period)],
        tuple(name for name, _ in statistics),
        tuple(features.count(FinalLevel()) for _, features in statistics),
    )
    return automaton, _Explorer(automaton, machines, markers).explore()


class _Explorer:
    """Fills the rows of an automaton with the nodes that can be reached from its start."""

    def __init__(self, automaton: Automaton, machines: Sequence[Machine], markers: list[tuple[int, Feature]]) -> None:
        self.automaton = automaton
        self.machines = machines
        self.markers = markers
        self.labels: list[Any] = [(tuple(m.start for m in machines), tuple(f._start for _, f in markers))]
        self.numbers = {self.labels[0]: 0}

    def explore(self) -> list[Any]:
        automaton = self.automaton
        nodes = [(0, 0)]
        seen = set(nodes)
        for state, row in nodes:
            edges = automaton.rows[row][state] = tuple(self.edge(state, step, row) for step in automaton.steps)
            own, watching = self.labels[state]
            if all(machine.accepts(part, row) for machine, part in zip(self.machines, own)):
                found = [feature._finish(part, row) for (_, feature), part in zip(self.markers, watching)]
                automaton.finals[row][state] = self.marks(found)
            for node in _successors(automaton, edges, row):
                if node not in seen:
                    seen.add(node)
                    nodes.append(node)
            limits.require(len(self.labels), limits.AUTOMATON_STATES, "the number of states so far", _ADVICE)
            limits.require(len(nodes), limits.AUTOMATON_NODES, "the number of states by levels so far", _ADVICE)
        return [own for own, _ in self.labels]

    def marks(self, found: list[int]) -> Marks:
        totals = [0] * len(self.automaton.variables)
        for (index, _), number in zip(self.markers, found):
            totals[index] += number
        return tuple(totals)

    def edge(self, state: int, step: Step, level: int) -> tuple[int, Marks] | None:
        own, watching = self.labels[state]
        after = tuple([machine.read(part, step, level) for machine, part in zip(self.machines, own)])
        if None in after:
            return None
        noticed = [feature._read(part, step, level) for (_, feature), part in zip(self.markers, watching)]
        label = after, tuple([part for part, _ in noticed])
        number = self.numbers.setdefault(label, len(self.labels))
        if number == len(self.labels):
            self.labels.append(label)
        return number, self.marks([found for _, found in noticed])


def _successors(automaton: Automaton, edges: Edges, row: int) -> list[Node]:
    """Return the nodes to which these edges can lead from a row."""
    return [
        (edge[0], landing)
        for step, edge in zip(automaton.steps, edges)
        if edge is not None
        for landing in automaton.landings(row, step.rise)
    ]


def ancestors(successors: dict[Any, list[Any]], goals: list[Any]) -> set[Any]:
    """Return the vertices of a directed graph from which one of ``goals`` can be reached."""
    predecessors = defaultdict(list)
    for vertex, targets in successors.items():
        for target in targets:
            predecessors[target].append(vertex)
    found = set(goals)
    waiting = list(found)
    while waiting:
        for vertex in predecessors[waiting.pop()]:
            if vertex not in found:
                found.add(vertex)
                waiting.append(vertex)
    return found


def _representatives(automaton: Automaton) -> dict[Node, int]:
    """Map each node that can lead to acceptance to the least state of its row with the same future."""
    successors = {
        (state, row): _successors(automaton, edges, row)
        for row, states in enumerate(automaton.rows)
        for state, edges in states.items()
    }
    useful = ancestors(successors, [(state, row) for row, states in enumerate(automaton.finals) for state in states])
    first: dict[Any, list[Node]] = defaultdict(list)
    for state, row in sorted(useful):
        marks = tuple(
            edge[1] if edge and any((edge[0], to) in useful for to in automaton.landings(row, step.rise)) else None
            for step, edge in zip(automaton.steps, automaton.rows[row][state])
        )
        # Only edges that can be used are compared, so that the lists of successors line up within a block.
        used = tuple(edge if mark is not None else None for edge, mark in zip(automaton.rows[row][state], marks))
        successors[state, row] = _successors(automaton, used, row)
        first[row, automaton.finals[row].get(state), marks].append((state, row))
    return _refined(list(first.values()), successors)


def _refined(blocks: list[list[Node]], successors: dict[Node, list[Node]]) -> dict[Node, int]:
    """Split blocks until the members of each have successors in the same blocks; only changed parts are redone."""
    number = {node: index for index, block in enumerate(blocks) for node in block}
    predecessors = defaultdict(list)
    for node in number:
        for target in successors[node]:
            predecessors[target].append(node)
    members = [set(block) for block in blocks]
    touched = set(number)
    while touched:
        groups: dict[int, dict[Any, set[Node]]] = defaultdict(lambda: defaultdict(set))
        for node in touched:
            groups[number[node]][tuple(map(number.get, successors[node]))].add(node)
        touched = set()
        for index, by_future in groups.items():
            parts = sorted(by_future.values(), key=len)
            # Untouched members keep the block's number; if there are none, the largest part does.
            if sum(map(len, parts)) == len(members[index]):
                parts.pop()
            for part in parts:
                members[index] -= part
                for node in part:
                    number[node] = len(members)
                    touched.update(predecessors[node])
                members.append(part)
    least = [min(block)[0] for block in members]
    return {node: least[index] for node, index in number.items()}


def minimised(automaton: Automaton) -> Automaton:
    """Return an equivalent automaton without useless nodes, and with no two equivalent nodes in a row."""
    chosen = _representatives(automaton)
    # Falling steps from these levels land in rows with representatives of their own.
    threshold = automaton.threshold + largest_fall(automaton.steps) if automaton.threshold else 0
    limits.require(
        sum(len(automaton.rows[automaton.row_of(level)]) for level in range(threshold + automaton.period)),
        2 * limits.AUTOMATON_NODES,
        "the number of states by levels, with those within one fall above them,",
        _ADVICE,
    )
    rows, finals = [], []
    for level in range(threshold + automaton.period):
        row = automaton.row_of(level)
        landings = [
            automaton.landings(row, step.rise)[-1]
            if level >= threshold
            else automaton.row_of(level + step.rise)  # a negative level stays as it is, and names no row
            for step in automaton.steps
        ]
        kept = {state: edges for state, edges in automaton.rows[row].items() if chosen.get((state, row)) == state}
        rows.append(
            {
                state: tuple(
                    (chosen[edge[0], landing], edge[1]) if edge and (edge[0], landing) in chosen else None
                    for edge, landing in zip(edges, landings)
                )
                for state, edges in kept.items()
            }
        )
        finals.append({state: marks for state, marks in automaton.finals[row].items() if state in kept})
    return _lowered(replace(automaton, threshold=threshold, rows=rows, finals=finals, _moves={}))


def _lowered(automaton: Automaton) -> Automaton:
    """Lower the threshold while the last low row does what the periodic row of its level would do."""
    rows, finals = list(automaton.rows), list(automaton.finals)
    level = automaton.threshold - 1
    while level >= 0 and rows[level].keys() == rows[-1].keys() and finals[level] == finals[-1]:
        if not all(
            low == high or (low is None and high is not None and not automaton.has(high[0], level + step.rise))
            for state, edges in rows[level].items()
            for step, low, high in zip(automaton.steps, edges, rows[-1][state])
        ):
            break
        rows[level] = rows.pop()
        finals.pop()
        level -= 1
    return replace(automaton, threshold=level + 1, rows=rows, finals=finals, _moves={})
