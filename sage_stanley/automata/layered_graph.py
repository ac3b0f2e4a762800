"""State graphs as papers draw them: named layers, each with one state for every level."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from sage_stanley.automata.automaton import Automaton, Marks
from sage_stanley.automata.sets import ALL, NONE, IntegerSet, integer_set
from sage_stanley.automata.steps import Step, check_letter
from sage_stanley.support.arguments import quoted
from sage_stanley.support.wording import listing

#: A source layer, a letter, a target layer, and the levels that the edge may leave from.
Edge = tuple[str, str, str, IntegerSet]


def _layer(name: Any) -> str:
    """Return ``name`` if it can name a layer."""
    if not isinstance(name, str):
        raise TypeError(f"the name of a layer must be a string, not {quoted(name)}")
    if not name.strip() or not name.isprintable():
        raise ValueError(f"{quoted(name)} cannot name a layer: a name is visible text on one line")
    return name


class LayeredGraph:
    """The data of a state graph in normal form. It is also the machine that runs the graph."""

    def __init__(self, start: Any, edges: Any, final: Any = None) -> None:
        self.start = _layer(start)
        if isinstance(edges, (str, Mapping)) or not hasattr(edges, "__iter__"):
            raise TypeError(f"the edges must be a list of (layer, letter, layer), not {quoted(edges)}")
        self._targets: dict[tuple[str, str], dict[str, IntegerSet]] = defaultdict(dict)
        for edge in edges:
            self._add(edge)
        self.edges: tuple[Edge, ...] = tuple(
            (source, letter, target, targets[target])
            for (source, letter), targets in sorted(self._targets.items())
            for target in sorted(targets)
        )
        self.layers = tuple(sorted({self.start}.union(*({edge[0], edge[2]} for edge in self.edges))))
        self.final = self._read_final(self.layers if final is None else final)
        self.sights = list({edge[3] for edge in self.edges} | set(self.final.values()))
        self._key = self.start, self.edges, tuple(self.final.items())

    def _add(self, edge: Any) -> None:
        """Record an edge, unless it makes the graph ambiguous."""
        if not isinstance(edge, (tuple, list)) or len(edge) not in (3, 4):
            raise ValueError(f"an edge is (layer, letter, layer) with an optional set of levels, not {quoted(edge)}")
        source, letter, target = _layer(edge[0]), check_letter(edge[1]), _layer(edge[2])
        levels = integer_set(edge[3] if len(edge) == 4 else None, "a set of levels")
        targets = self._targets[source, letter]
        for other, taken in targets.items():
            if taken & levels:
                raise ValueError(
                    f"two edges leave layer {source!r} with the letter {letter!r} at level "
                    f"{(taken & levels).first()}, to {other!r} and to {target!r}; give them disjoint sets of levels"
                )
        targets[target] = targets[target] | levels if target in targets else levels

    def _read_final(self, final: Any) -> dict[str, IntegerSet]:
        """Return the levels at which a path may end in each layer."""
        if isinstance(final, str):
            final = [final]
        if not hasattr(final, "__iter__"):
            raise TypeError(f"final must be a layer, a list of layers or a dictionary, not {quoted(final)}")
        levels = final if isinstance(final, Mapping) else dict.fromkeys(map(_layer, final))
        for name in levels:
            if name not in self.layers:
                raise ValueError(f"unknown final layer {quoted(name)}: the layers are {listing(self.layers, 'and')}")
        return {name: integer_set(levels.get(name, NONE), "a set of levels") for name in self.layers}

    def read(self, state: Any, step: Step, level: int) -> Hashable:
        for target, levels in self._targets.get((state, step.letter), {}).items():
            if level in levels:
                return target
        return None

    def accepts(self, state: Any, level: int) -> bool:
        return level in self.final[state]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LayeredGraph) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def data(self) -> tuple[str, tuple[Edge, ...], dict[str, IntegerSet]]:
        """Return arguments that rebuild the graph."""
        return self.start, self.edges, dict(self.final)

    def __repr__(self) -> str:
        return repr(self._key)


def layer_names(automaton: Automaton) -> dict[int, str]:
    """Invent names for the states: letters that mean nothing else in a derivation, or ``q1, q2, ...``."""
    states = automaton.states() or [0]
    letters = [name for name in "fghkabcdelmpq" if name not in automaton.variables]
    if len(states) <= len(letters):
        return dict(zip(states, sorted(letters[: len(states)])))
    return {state: f"q{index + 1:0{len(str(len(states)))}}" for index, state in enumerate(states)}


def level_set(automaton: Automaton, levels: Sequence[int], size: int) -> IntegerSet:
    """Return the set with these members below ``size``, whose last period repeats."""
    members = set(levels)
    return IntegerSet((level in members for level in range(size)), automaton.period)


def simplest(levels: IntegerSet, relevant: IntegerSet) -> IntegerSet:
    """Return a plain set that agrees with ``levels`` on the ``relevant`` numbers."""
    for candidate in (ALL, levels.periodic_part(), levels | ~relevant.periodic_part(), levels):
        if candidate & relevant == levels & relevant:
            return candidate
    raise AssertionError("the last candidate always agrees")


def occupied(automaton: Automaton) -> dict[int, IntegerSet]:
    """Return the levels at which each state exists."""
    size = len(automaton.rows)
    return {
        state: level_set(automaton, [level for level in range(size) if automaton.has(state, level)], size)
        for state in automaton.states()
    }


def transitions(automaton: Automaton) -> dict[tuple[int, Step, int, Marks], IntegerSet]:
    """Return the levels from which each edge ``(source, step, target, marks)`` can be taken."""
    size = len(automaton.rows) + max([0] + [-step.rise for step in automaton.steps])
    levels = defaultdict(list)
    for level in range(size):
        for state in automaton.rows[automaton.row_of(level)]:
            for step, (target, _), marks in automaton.moves((state, level)):
                levels[state, step, target, marks].append(level)
    return {edge: level_set(automaton, found, size) for edge, found in levels.items()}


def graph_of(automaton: Automaton, names: dict[int, str]) -> LayeredGraph:
    """Return the state graph that accepts what an automaton does."""
    where = occupied(automaton)
    leaving: dict[tuple[int, Step], dict[int, IntegerSet]] = defaultdict(dict)
    for (source, step, target, _), levels in transitions(automaton).items():
        leaving[source, step][target] = leaving[source, step].get(target, NONE) | levels
    edges = []
    for (source, step), targets in leaving.items():
        relevant = where[source] & ALL.shifted(-step.rise)
        plain = {target: simplest(levels, relevant) for target, levels in targets.items()}
        if any(plain[one] & plain[other] for one in plain for other in plain if one < other):
            plain = targets
        edges += [(names[source], step.letter, names[target], levels) for target, levels in plain.items()]
    size = len(automaton.rows)
    final = {
        names[state]: simplest(level_set(automaton, [n for n in range(size) if automaton.accepts(state, n)], size), at)
        for state, at in where.items()
        if state == 0 or any(names[state] in (edge[0], edge[2]) for edge in edges)
    }
    return LayeredGraph(names[0], edges, final)
