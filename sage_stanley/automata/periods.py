"""
Periods of lengths and of levels.

The *folded* graph takes the high levels modulo a period. It has every path of the automaton and perhaps more, so a
congruence that holds in it is true. A graph that is *cut off* at some level has fewer paths, so it shows true cycles.
"""

from __future__ import annotations

from collections.abc import Iterable
from math import gcd, lcm

from sage_stanley.automata.automaton import Automaton, Configuration
from sage_stanley.support.graphs import components

#: For each configuration, the widths and the targets of its edges.
_Graph = dict[Configuration, list[tuple[int, Configuration]]]


def _cut_off(automaton: Automaton, top: int) -> _Graph:
    everything = [(state, level) for level in range(top) for state in automaton.rows[automaton.row_of(level)]]
    return {c: [(piece.width, to) for piece, to, _ in automaton.moves(c) if to[1] < top] for c in everything}


def _folded(automaton: Automaton, modulus: int) -> _Graph:
    """Fold by a multiple of the period that lets the lengths modulo ``modulus`` depend on the level."""
    automaton = automaton.filtered(automaton.start[1] + 1, automaton.period * modulus, lambda *_: True, lambda *_: True)
    return {
        (state, row): [
            (piece.width, (target, landing))
            for piece, target, _ in automaton.edges(state, row)
            for landing in automaton.landings(row, piece.rise)
            if target in automaton.rows[landing]
        ]
        for row, states in enumerate(automaton.rows)
        for state in states
    }


def _components(graph: _Graph) -> list[list[Configuration]]:
    return components({node: {target for _, target in edges} for node, edges in graph.items()})


def _periods(graph: _Graph) -> dict[Configuration, int]:
    """Return for each vertex the greatest common divisor of the lengths of the cycles through it."""
    periods = {}
    for part in _components(graph):
        lengths, members, period = {part[0]: 0}, set(part), 0
        for source in (waiting := [part[0]]):
            for width, target in graph[source]:
                if target in lengths:
                    period = gcd(period, lengths[source] + width - lengths[target])
                elif target in members:
                    lengths[target] = lengths[source] + width
                    waiting.append(target)
        periods.update(dict.fromkeys(part, period))
    return periods


def cycle_periods(automaton: Automaton, low: list[Configuration]) -> tuple[int, int]:
    """Return a divisor and a multiple of the periods of some low configurations; 0 if one shows no cycle."""
    top = automaton.threshold + (len(automaton.states()) * automaton.period + 2) * (automaton.rise + automaton.fall)
    multiple = lcm(*map(_periods(_cut_off(automaton, top + 1)).__getitem__, low))
    return multiple and gcd(*map(_periods(_folded(automaton, multiple)).__getitem__, low)), multiple


def residues_of_long_paths(automaton: Automaton, modulus: int) -> set[int]:
    """Return the residues that the lengths of all but finitely many paths have, and perhaps others."""
    graph = _folded(automaton, modulus)
    periods = _periods(graph)
    full = (1 << modulus) - 1
    # The bits of a mask are the residues with which a vertex is reached, before or after one that lies on a cycle.
    masks = {(start, False): 1 for start in automaton.starts()}
    waiting = dict.fromkeys(masks)
    while waiting:
        source, is_long = key = next(iter(waiting))
        del waiting[key]
        for width, target in graph[source]:
            turned, reached = masks[key] << width % modulus, (target, is_long or periods[source] > 0)
            if fresh := (turned | turned >> modulus) & full & ~masks.get(reached, 0):
                masks[reached] = masks.get(reached, 0) | fresh
                waiting[reached] = None
    ends = (mask for (node, is_long), mask in masks.items() if is_long and automaton.accepts(*node))
    return {residue for mask in set(ends) for residue in range(modulus) if mask >> residue & 1}


def copy_across_the_axis(automaton: Automaton, nodes: Iterable[Configuration]) -> set[Configuration]:
    """
    Return the low configurations through which the cycles of some high nodes go on across the axis, if they do.

    Those cycles then form a walk that never feels the axis, with the same marks everywhere.
    """
    threshold, period = automaton.threshold, automaton.period
    high = {
        (state, row): [
            (position, edge, (edge[0], automaton.landings(row, piece.rise)[-1]))
            for position, (piece, edge) in enumerate(zip(automaton.pieces_at(state, row), edges))
            if edge
        ]
        for row in range(threshold, threshold + period)
        for state, edges in automaton.rows[row].items()
    }
    parts = components({node: {to for *_, to in edges if to in high} for node, edges in high.items()})
    own = {node for part in parts if set(part) & set(nodes) for node in part}
    found = set()
    for state, row in own if automaton.two_sided else ():
        first, reach = -row if state & 1 else row, threshold + period + automaton.rise
        for level in range(-reach + (first + reach) % period, reach + 1, period):
            copy = state // 2 * 2 + (level < 0), abs(level)
            if not automaton.has(*copy):
                return set()
            edges = automaton.rows[automaton.row_of(copy[1])][copy[0]]
            for position, (target, marks), node in high[state, row]:
                edge = edges[position]
                if node in own and (edge is None or (edge[0] // 2, edge[1]) != (target // 2, marks)):
                    return set()
            found.add(copy)
    return {copy for copy in found if copy[1] < threshold}
