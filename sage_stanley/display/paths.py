"""Pictures of paths, and text art."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from math import ceil, sqrt
from typing import NamedTuple

from sage_stanley.automata.steps import Steps, heights
from sage_stanley.display.drawing import AXIS, BLACK, BLUE, GREEN, GRID, RED, VIOLET, Drawing, Pen, Point
from sage_stanley.support import limits

_LOOKS = [(BLACK, "solid"), (RED, "dashed"), (BLUE, "dotted"), (GREEN, "dashdot"), (VIOLET, "dashed")]
_HALO = (1.0, 0.8, 0.35)
_PAGE = 7.0  # inches
_SMALLEST_CELL = 0.05  # inches; below this a path has no grid
_MOST_POINTS = 3_000


class Shape(NamedTuple):
    """A word to draw, with the slices of it that are highlighted."""

    word: str
    steps: Steps
    spans: Sequence[tuple[int, int]] = ()
    southwest: bool = False

    def corners(self) -> list[tuple[int, int]]:
        """Return the vertices. With ``southwest``, the letter ``L`` goes to the left."""
        widths = {s.letter: -s.width if self.southwest and s.letter == "L" else s.width for s in self.steps}
        xs = [0]
        for letter in self.word:
            xs.append(xs[-1] + widths[letter])
        return list(zip(xs, heights(self.word, self.steps)))


def colours(steps: Steps) -> dict[str, int]:
    """Number the letters that share a move: the first is 0, and is drawn plainly."""
    return {step.letter: [other[1:] for other in steps[:index]].count(step[1:]) for index, step in enumerate(steps)}


def _draw(drawing: Drawing, shape: Shape, origin: Point, cell: float, size: tuple[int, int]) -> None:
    """Draw a path on a grid of ``size`` cells."""

    def at(x: float, y: float) -> Point:
        return origin[0] + cell * x, origin[1] + cell * y

    columns, rows = size
    drawing.lines += [([at(x, 0), at(x, rows)], GRID) for x in range(columns + 1)]
    drawing.lines += [([at(0, y), at(columns, y)], GRID if y else AXIS) for y in range(rows, -1, -1)]
    corners = [at(*corner) for corner in shape.corners()]
    width = min(2.0, 0.6 + 7 * cell)
    drawing.lines += [(corners[begin : end + 1], Pen(_HALO, 3.6 * width)) for begin, end in shape.spans]
    looks, index = colours(shape.steps), 0
    for look, letters in groupby(shape.word, looks.__getitem__):
        count = len(list(letters))
        colour, dash = _LOOKS[look and 1 + (look - 1) % (len(_LOOKS) - 1)]
        drawing.lines.append((corners[index : index + count + 1], Pen(colour, width * (0.8 if look else 1), dash)))
        index += count
    if not shape.word:
        drawing.dots.append((corners[0], 4, True))


def _extent(shapes: Sequence[Shape]) -> tuple[int, int]:
    corners = [corner for shape in shapes for corner in shape.corners()]
    return max([1] + [x for x, _ in corners]), max([1] + [y for _, y in corners])


def _outline(shape: Shape) -> Drawing:
    """Draw a long path as a curve with scales; of many points, the extremes of each stretch are kept."""
    corners = shape.corners()
    length, height = _extent([shape])
    stretch = ceil(2 * len(corners) / _MOST_POINTS)

    def at(corner: tuple[int, int]) -> Point:
        return _PAGE * corner[0] / length, 2.2 * corner[1] / height

    def thinned(begin: int, end: int) -> list[Point]:
        parts = [range(first, min(first + stretch, end)) for first in range(begin, end, stretch)]
        kept = {extreme(part, key=lambda index: corners[index][1]) for part in parts for extreme in (min, max)}
        return [at(corners[index]) for index in sorted(kept | {begin, end})]

    drawing = Drawing()
    drawing.lines.append(([at((0, height)), at((0, 0)), at((length, 0))], AXIS))
    drawing.lines += [(thinned(begin, end), Pen(_HALO, 3)) for begin, end in shape.spans[:200]]
    drawing.lines.append((thinned(0, len(corners) - 1), Pen(BLACK, 0.7)))
    drawing.labels += [
        ((-0.06, 0), "0", "right"),
        ((-0.06, 2.2), str(height), "right"),
        ((_PAGE, -0.15), str(length), "right"),
    ]
    return drawing


def path_drawing(shape: Shape) -> Drawing:
    """Draw one path."""
    size = _extent([shape])
    cell = min(0.3, _PAGE / max(size))
    if cell < _SMALLEST_CELL:
        return _outline(shape)
    drawing = Drawing()
    _draw(drawing, shape, (0, 0), cell, size)
    return drawing


def grid_drawing(shapes: Sequence[Shape], left_out: int, columns: int | None = None) -> Drawing:
    """Draw paths side by side, and say how many more there are."""
    size = _extent(shapes)
    limits.require(max(size), limits.DRAWN_LENGTH, "the size of paths drawn side by side", "single paths can be longer")
    columns = columns or max(1, min(ceil(sqrt(len(shapes))), int(_PAGE / (0.09 * (size[0] + 1)))))
    cell = min(0.22, _PAGE / (columns * (size[0] + 1)))
    drawing = Drawing()
    for index, shape in enumerate(shapes):
        row, column = divmod(index, columns)
        _draw(drawing, shape, (column * (cell * size[0] + 0.2), -row * (cell * size[1] + 0.2)), cell, size)
    if left_out or not shapes:
        shown = f"{left_out:,}" if left_out < 10**30 else f"about 10^{len(str(left_out)) - 1}"
        words = f"{shown} more {'path is' if left_out == 1 else 'paths are'} left out" if left_out else "no paths"
        drawing.labels.append(((0, -(ceil(len(shapes) / columns) - 1) * (cell * size[1] + 0.2) - 0.25), words, "left"))
    return drawing


def art(word: str, steps: Steps, strokes: str) -> list[str]:
    """
    Return lines of text that show a path, with the three ``strokes`` for up, down and level.

    A step takes a column for each unit of its width or rise. A coloured step shows its letter.
    """
    by_letter, looks = {step.letter: step for step in steps}, colours(steps)
    cells: list[tuple[int, str]] = []
    for letter, level in zip(word, heights(word, steps)):
        _, width, rise = by_letter[letter]
        rows = range(level, level + rise) if rise > 0 else range(level - 1, level + rise - 1, -1)
        column = [(row, strokes[rise < 0]) for row in rows] + [(level + rise, strokes[2])] * (width - abs(rise))
        cells += [(row, letter) for row, _ in column] if looks[letter] else column
    top = max((row for row, _ in cells), default=0)
    limits.require(len(cells) * (top + 1), limits.ART_CELLS, "the size of the text art", "plot() draws long paths")
    return ["".join(c if row == line else " " for row, c in cells) or "." for line in range(top, -1, -1)]
