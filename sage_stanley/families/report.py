"""What the article on a family, or on a family with statistics, says."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from sage.all import QQ, RealField

from sage_stanley.algebra.base import base_of
from sage_stanley.asymptotics.expansions import Asymptotics, estimate_lines
from sage_stanley.asymptotics.limit_law import moment_formulas
from sage_stanley.automata.building import Statistics
from sage_stanley.automata.description import Description
from sage_stanley.automata.features import feature_title
from sage_stanley.automata.steps import Reset, Rise, Step
from sage_stanley.derivation import narration
from sage_stanley.derivation.derivation import Derivation, worked_of
from sage_stanley.derivation.equations import Z
from sage_stanley.derivation.passages import Passage, Words, say, shortened
from sage_stanley.display.article import Part, article
from sage_stanley.families import naming
from sage_stanley.series.algebraic_series import AlgebraicSeries, branch_of
from sage_stanley.support import typeset
from sage_stanley.support.escaping import math_text
from sage_stanley.support.limits import LimitError
from sage_stanley.support.typeset import Formula
from sage_stanley.support.wording import fresh

if TYPE_CHECKING:
    from sage_stanley.families.lattice_paths import LatticePaths
    from sage_stanley.families.marked import MarkedPaths

_TERMS, _ROWS = 25, 9
_DRAWN_LAYERS = 8
_LONGEST_RECURRENCE = 20_000  # characters
_RATE = Formula("gamma", r"\gamma")
_N = typeset.name("n")
_TERM = typeset.applied(typeset.name("a"), _N)


def _within_limits(parts: Callable[[], Sequence[Part]]) -> Sequence[Part]:
    """Return a section's parts, or the reason why it has none."""
    try:
        return parts()
    except LimitError as error:
        return [Passage("", [f"This is left out: {error}."], [])]


def _step_words(step: Step) -> Words:
    letter = Formula(step.letter, math_text(step.letter))
    width = f"width {step.width}" if isinstance(step.width, int) else step.width.describe("width")
    if isinstance(step.rise, int):
        return say(" The step {} has {} and rise {}.", letter, width, typeset.number(step.rise))
    if isinstance(step.rise, Reset):
        origin = step.rises().mirrored().describe("level")
        return say(" The step {} has {}, and goes to level 0 from {}.", letter, width, origin)
    sizes, verb = (step.rises(), "rises") if isinstance(step.rise, Rise) else (step.rises().mirrored(), "falls")
    return say(" The step {} has {}, and {} by {}.", letter, width, verb, sizes.describe("size"))


def _definition(family: LatticePaths, description: Description, more: Words) -> list[Part]:
    floor, ceiling, start = description.frame
    bounds = [f"never goes {side} level {at}" for side, at in (("below", floor), ("above", ceiling)) if at is not None]
    frame = " and ".join([f"starts at level {start}", *(bounds or ["may go below the axis"])])
    words = say(
        "This note counts {}. A path {}; its length is the sum of the widths of its steps.",
        naming.title(description),
        frame,
    )
    words += [part for step in description.plainest.steps for part in _step_words(step)]
    parts: list[Part] = [Passage("", words + more, [])]
    length = max((n for n, count in enumerate(family.counts(13)) if 0 < count <= 12), default=None)
    if length is not None:
        parts += [Passage("", [f"These are the paths of length {length}."], []), family.subset(length).tikz()]
    return parts


def _picture(family: LatticePaths) -> list[Part]:
    graph = family.state_graph()
    if len(graph.layers()) > _DRAWN_LAYERS:
        return [Passage("", [f"The state graph has {len(graph.layers())} layers, too many to draw."], [])]
    words = (
        "Each row is a layer of prefixes that can go on in the same ways, and each column a level. Paths start at the "
        "large state. Those that obey the restrictions as they stand lead to a filled state."
    )
    return [Passage("", [words], []), graph.tikz(levels=6)]


def _solved(derivation: Derivation, series: AlgebraicSeries) -> list[tuple[str, Sequence[Part]]]:
    worked = worked_of(derivation)
    name = narration.total_name(worked)
    words = say("With {} marking the length, the generating function {} is as follows.", Z, name)
    return [
        ("Derivation", narration.passages(worked)),
        ("Generating function", [Passage("", words, narration.series_formulas(name, branch_of(series)))]),
    ]


def _numbers(values: Sequence[Any]) -> Words:
    return [", ".join(map(str, values)) + "."]


def _recurrence(series: AlgebraicSeries) -> list[Part]:
    found = series.recurrence()
    formula = shortened(typeset.formula_of(found), "recurrence()", _LONGEST_RECURRENCE)
    parts: list[Part] = [Passage("", say("This recurrence for {} is proved.", _TERM), [formula])]
    if values := found.initial_values():
        first = typeset.equation(_N, typeset.ZERO)
        parts.append(Passage("", say("Its initial values, from {} on, are ", first) + _numbers(values), []))
    return parts


def _estimate(opening: Words, estimate: Asymptotics) -> Passage:
    """Return an estimate. A growth rate without a short form gets a name."""
    rate, lines = estimate.growth_rate(), estimate_lines(estimate)
    words = list(opening)
    if "?" in "".join(line.text for line in lines) and rate not in QQ:
        x = typeset.name("x")
        equation = shortened(typeset.polynomial(rate.minpoly().numerator(), [x]), "growth_rate().minpoly()")
        digits = str(RealField(80)(rate))[:14]
        words += say(
            " Its growth rate {} is a root of {}.",
            typeset.equation(_RATE, Formula(digits, digits + r"\ldots")),
            equation,
        )
        lines = estimate_lines(estimate, rate=_RATE)
    if "?" in "".join(line.text for line in lines):
        words.append(" Decimals stand for algebraic numbers.")
    return Passage("", words, lines)


def family_article(family: LatticePaths, description: Description) -> str:
    """Return the LaTeX source of the article on a family."""
    series = family.generating_function()
    counted = say("Let {} count the paths of length {}. For the lengths 0 to {} it is ", _TERM, _N, str(_TERMS - 1))
    grows = say("As {} grows, {} has this expansion.", _N, _TERM)
    sections = [
        ("Definition", _definition(family, description, [])),
        ("State graph", _picture(family)),
        *_solved(family.kernel_method(), series),
        ("First terms", [Passage("", counted + _numbers(family.counts(_TERMS)), [])]),
        ("Recurrence", _within_limits(lambda: _recurrence(series))),
        ("Asymptotics", _within_limits(lambda: [_estimate(grows, series.asymptotics(2))])),
    ]
    return article(repr(family), sections)


def _statistic(marked: MarkedPaths, mark: str) -> list[Part]:
    name, law = typeset.name(mark), marked.limit_law(mark)
    if marked.family().is_finite():
        return [Passage("", say("The family is finite, so what {} counts has no limit law.", name), [])]
    mean = say("As the length {} grows, the mean of what {} counts has this expansion.", _N, name)
    verdict = say("Its limit law is {}: {}.", law.kind(), law.reason())
    if law.kind() == "normal":
        verdict += say(" The mean is about {}, and the variance {}.", *moment_formulas(law))
    return [_estimate(mean, marked.mean_asymptotics(2, mark)), Passage("", verdict, [])]


def marked_article(marked: MarkedPaths, description: Description, statistics: Statistics) -> str:
    """Return the LaTeX source of the article on a family with statistics."""
    legend: Words = []
    for mark, features in statistics:
        legend += say(" The power of {} counts {}.", typeset.name(mark), " plus ".join(map(feature_title, features)))
    base, letter = base_of(tuple(marked.marks())), fresh("a", marked.marks(), "bcp")
    rows = [
        typeset.equation(
            typeset.applied(typeset.name(letter), typeset.number(n)),
            typeset.fraction(*map(typeset.polynomial, base.from_series(base.series(base.scalar(count))))),
        )
        for n, count in enumerate(marked.counts(_ROWS))
    ]
    counted = say("Let {} be the polynomial for the paths of length {}.", typeset.applied(typeset.name(letter), _N), _N)
    laws = [part for mark in marked.marks() for part in _within_limits(partial(_statistic, marked, mark))]
    sections = [
        ("Definition", _definition(marked.family(), description, legend)),
        ("State graph", _picture(marked.family())),
        *_solved(marked.kernel_method(), marked.generating_function()),
        ("First terms", [Passage("", counted, [shortened(row, "counts()") for row in rows])]),
        ("Means and limit laws", laws),
    ]
    return article(repr(marked), sections)
