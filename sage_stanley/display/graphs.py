"""Pictures of state graphs: a row for each layer, a column for each level, and a kind of arrow for each letter."""

from __future__ import annotations

from collections import Counter
from math import cos, dist, gcd, hypot, pi, sin

from sage_stanley.automata.layered_graph import LayeredGraph
from sage_stanley.automata.steps import Steps, largest_fall, largest_rise
from sage_stanley.display.drawing import BLACK, BLUE, GREEN, RED, VIOLET, Drawing, Pen, Point, label_width
from sage_stanley.display.paths import colours
from sage_stanley.support import limits

_COLUMN, _ROW = 0.85, 0.8  # inches
_CLEARANCE = 0.07

Vertex = tuple[str, int]


def _pens(steps: Steps) -> dict[str, Pen]:
    """Give each letter a pen. Letters that share a move differ in their dashes, and not in colour alone."""
    plain = iter([BLACK, BLUE, GREEN, VIOLET, (0.9, 0.55, 0.0), (0.5, 0.5, 0.5), (0.0, 0.7, 0.7), (0.5, 0.3, 0.1)] * 8)
    dashes = ["dashed", "dotted", "dashdot"]
    return {
        letter: Pen(RED if look == 1 else next(plain), 1.3, dashes[(look - 1) % 3] if look else "solid")
        for letter, look in colours(steps).items()
    }


def _reached(graph: LayeredGraph, steps: Steps, levels: int) -> dict[Vertex, list[tuple[str, Vertex]]]:
    """Return the states up to a level that paths reach, with their edges. Paths may come down from higher up."""
    ceiling = levels + (len(graph.layers) + 2) * 2 * max(largest_rise(steps), largest_fall(steps))
    edges: dict[Vertex, list[tuple[str, Vertex]]] = {}
    waiting = [(graph.start, 0)]
    while waiting:
        layer, level = vertex = waiting.pop()
        if vertex not in edges:
            targets = ((step.letter, graph.read(layer, step, level), level + step.rise) for step in steps)
            edges[vertex] = [
                (letter, (str(to), at)) for letter, to, at in targets if to is not None and 0 <= at <= ceiling
            ]
            waiting += [target for _, target in edges[vertex]]
    return {v: [edge for edge in out if edge[1][1] <= levels] for v, out in sorted(edges.items()) if v[1] <= levels}


def _curve(start: Point, end: Point, bend: float) -> list[Point]:
    """Return an arc that bulges ``bend`` inches to the left, or a loop, and keeps clear of both dots."""
    if start == end:
        radius = 0.11 + bend / 3
        angles = [-pi / 2 - 2 * pi * k / 40 for k in range(41)]
        points = [(start[0] + radius * cos(a), start[1] + radius + radius * sin(a)) for a in angles]
    else:
        dx, dy = end[0] - start[0], end[1] - start[1]
        bulges = [(k / 40, 4 * bend * k / 40 * (1 - k / 40) / hypot(dx, dy)) for k in range(41)]
        points = [(start[0] + t * dx - b * dy, start[1] + t * dy + b * dx) for t, b in bulges]
    points = [p for p in points if min(dist(p, start), dist(p, end)) > _CLEARANCE]
    return points if bend or start == end else [points[0], points[-1]]


def graph_drawing(graph: LayeredGraph, steps: Steps, levels: int) -> Drawing:
    """Draw the levels from 0 to ``levels``. Final states are filled, and the start is larger."""
    limits.require(
        len(graph.layers) * (levels + 1), limits.DRAWN_STATES, "the number of states to draw", "draw fewer levels"
    )
    edges = _reached(graph, steps, levels)
    rows = {layer: row for row, layer in enumerate(sorted({layer for layer, _ in edges}))}
    pens, drawing = _pens(steps), Drawing()

    def at(vertex: Vertex) -> Point:
        return _COLUMN * vertex[1], -_ROW * rows[vertex[0]]

    for source, out in edges.items():
        earlier: Counter[Vertex] = Counter()
        for letter, target in out:
            crosses = gcd(target[1] - source[1], rows[target[0]] - rows[source[0]]) - 1
            opposed = any(back == source for _, back in edges[target]) and target != source
            bend = (0.15 + 0.05 * crosses if crosses > 0 else 0.08 * opposed) + 0.13 * earlier[target]
            earlier[target] += 1
            drawing.arrow(_curve(at(source), at(target), bend), pens[letter])
    drawing.dots += [(at(vertex), 9 if vertex == (graph.start, 0) else 5.5, graph.accepts(*vertex)) for vertex in edges]
    drawing.labels += [((-0.4, -_ROW * row), layer, "right") for layer, row in rows.items()]
    bottom = min([-_ROW * (len(rows) - 1)] + [y for points, _ in drawing.lines for _, y in points]) - 0.25
    drawing.labels += [((_COLUMN * level, bottom), str(level), "center") for level in range(levels + 1)]
    drawing.labels.append(((-0.4, bottom), "level", "right"))
    for index, (letter, pen) in enumerate(pens.items()):
        x, y = (index % 8) * (0.8 + label_width(letter)), bottom - 0.35 - 0.25 * (index // 8)
        drawing.arrow([(x, y), (x + 0.45, y)], pen)
        drawing.labels.append(((x + 0.52, y), letter, "left"))
    return drawing
