"""Plain algorithms on directed graphs, which are dictionaries of neighbours."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from graphlib import TopologicalSorter
from typing import Any

from sage.all import DiGraph


def ancestors(successors: Mapping[Any, Iterable[Any]], goals: Iterable[Any]) -> set[Any]:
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


def components(predecessors: Mapping[Any, set[Any]]) -> list[list[Any]]:
    """Return the strongly connected components, each after all that it depends on."""
    vertices = list(predecessors)
    index = {vertex: number for number, vertex in enumerate(vertices)}
    edges = [[index[p] for p in predecessors[v] if p != v] for v in vertices]
    if not any(edges):
        return [[vertex] for vertex in vertices]
    graph = DiGraph(dict(enumerate(edges)), format="dict_of_lists")
    parts = [[vertices[number] for number in sorted(part)] for part in graph.strongly_connected_components()]
    part_of = {vertex: number for number, part in enumerate(parts) for vertex in part}
    needs = {n: {part_of[p] for vertex in part for p in predecessors[vertex]} - {n} for n, part in enumerate(parts)}
    return [parts[number] for number in TopologicalSorter(needs).static_order()]
