"""Step sets: letters with a width and a rise."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from sage_stanley.support import limits
from sage_stanley.support.arguments import integer, quoted
from sage_stanley.support.wording import listing


class Step(NamedTuple):
    """One letter, and the move that it stands for."""

    letter: str
    width: int
    rise: int


Steps = tuple[Step, ...]


def check_letter(letter: Any) -> str:
    """Return ``letter`` if it can name a step."""
    if not isinstance(letter, str):
        raise TypeError(f"a letter must be a string of one character, not {quoted(letter)}")
    if len(letter) != 1 or not letter.isprintable() or letter.isspace() or letter == ",":
        raise ValueError(f"{quoted(letter)} cannot name a step: a letter is one visible character, and no comma")
    return letter


def read_steps(steps: Any) -> Steps:
    """Read a dictionary of ``letter: (width, rise)`` or ``letter: rise``."""
    if not isinstance(steps, Mapping):
        raise TypeError(f"the steps must be a dictionary such as {{'U': (1, 1), 'D': (1, -1)}}, not {quoted(steps)}")
    limits.require(len(steps), limits.LETTERS, "the number of letters", "use fewer steps or colours")
    return tuple(_read_step(check_letter(letter), move) for letter, move in steps.items())


def _read_step(letter: str, move: Any) -> Step:
    """Read one entry of the dictionary."""
    pair = tuple(move) if isinstance(move, (tuple, list)) or hasattr(move, "is_vector") else (1, move)
    if len(pair) != 2:
        raise ValueError(f"the step {letter!r} must be (width, rise) or a rise, not {quoted(move)}")
    width = integer(pair[0], f"the width of the step {letter!r}")
    rise = integer(pair[1], f"the rise of the step {letter!r}")
    if width < 1:
        raise ValueError(f"the step {letter!r}: {quoted(move)} has width {width}, but a width must be at least 1")
    limits.require(max(width, abs(rise)), limits.STEP_SIZE, f"the size of the step {letter!r}", "use smaller steps")
    return Step(letter, width, rise)


def as_dictionary(steps: Steps) -> dict[str, tuple[int, int]]:
    """Return the steps as :func:`read_steps` takes them."""
    return {step.letter: (step.width, step.rise) for step in steps}


def require_letters(letters: Any, steps: Steps, where: str) -> None:
    """Refuse letters that name no step."""
    known = [step.letter for step in steps]
    for letter in letters:
        if letter not in known:
            raise ValueError(
                f"unknown letter {quoted(letter)} in {where}: the letters are {listing(known, 'and') or 'none'}"
            )


def largest_fall(steps: Steps) -> int:
    """Return the most levels that one step goes down."""
    return max([0] + [-step.rise for step in steps])


def largest_rise(steps: Steps) -> int:
    """Return the most levels that one step goes up."""
    return max([0] + [step.rise for step in steps])


def heights(word: str, steps: Steps) -> list[int]:
    """Return the levels that a word visits, from the initial 0 on."""
    rises = {step.letter: step.rise for step in steps}
    levels = [0]
    for letter in word:
        levels.append(levels[-1] + rises[letter])
    return levels
