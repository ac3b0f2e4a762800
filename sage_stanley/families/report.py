"""What a family's article says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from sage_stanley.derivation.narration import Passage, series_formulas, shortened
from sage_stanley.display.article import article
from sage_stanley.support import typeset
from sage_stanley.support.escaping import math_text
from sage_stanley.support.limits import LimitError
from sage_stanley.support.typeset import Formula

_TERMS = 25
_DRAWN_LAYERS = 10
_LONGEST_RECURRENCE = 20_000  # characters


def _numbers(values: list[Any]) -> list[Formula]:
    """Return a list of numbers in short lines."""
    lines = [", ".join(map(str, values[first : first + 10])) for first in range(0, len(values), 10)]
    return [Formula(line, line.replace(" ", r"\ ")) for line in lines]


def _within_limits(parts: Callable[[], Sequence[Passage | str]]) -> Sequence[Passage | str]:
    """Return a section's parts, or the reason why it has none."""
    try:
        return parts()
    except LimitError as error:
        return [Passage("", f"This is left out: {error}.", [])]


def family_article(family: Any) -> str:
    """Return the LaTeX source of the article on a family."""
    derivation, graph, series = family.kernel_method(), family.state_graph(), family.generating_function()
    counts = family.counts(_TERMS)

    def definition() -> Sequence[Passage | str]:
        steps = [
            Formula("", rf"{math_text(letter)} = ({width}, {rise})") for letter, (width, rise) in family.steps().items()
        ]
        words = (
            f"This note counts {family._title()}. A path starts at level 0 and never goes below it; its length is the "
            "sum of the widths of its steps. Each step is given by its width and its rise."
        )
        length = max((n for n, count in enumerate(counts[:13]) if 0 < count <= 12), default=None)
        example = (
            []
            if length is None
            else [Passage("", f"These are the paths of length {length}.", []), family.subset(length).tikz()]
        )
        return [Passage("", words, steps), *example]

    def picture() -> Sequence[Passage | str]:
        if len(graph.layers()) > _DRAWN_LAYERS:
            return [
                Passage(
                    "",
                    f"The state graph has {len(graph.layers())} layers, too many to draw. See the recursions.",
                    [],
                )
            ]
        words = "Paths start at the large state. Those that obey the restrictions as they stand lead to a filled state."
        return [Passage("", words, []), graph.tikz(levels=6)]

    def recurrence() -> Sequence[Passage | str]:
        found = series.recurrence()
        values = found.initial_values()
        words = "Let a(n) count the paths of length n. This recurrence is proved."
        return [Passage("", words, [shortened(found._formula(), "recurrence()", _LONGEST_RECURRENCE)])] + [
            Passage("", "Its initial values, from n = 0 on, follow.", _numbers(values))
        ] * bool(values)

    def asymptotics() -> Sequence[Passage | str]:
        return [Passage("", "As n grows, a(n) has this expansion.", series.asymptotics(2)._lines())]

    solved = Passage(
        "", "The generating function y has the length marked by z.", series_formulas(typeset.name("y"), series)
    )
    sections = [
        ("Definition", definition()),
        ("State graph", picture()),
        ("Derivation", derivation._passages),
        ("Generating function", [solved]),
        (
            "First terms",
            [Passage("", f"These are the numbers of paths of lengths 0 to {_TERMS - 1}.", _numbers(counts))],
        ),
        ("Recurrence", _within_limits(recurrence)),
        ("Asymptotics", _within_limits(asymptotics)),
    ]
    return article(repr(family), sections)
