"""Read the forms in which users give a path. The constructor and ``in`` both come through here."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from sage.combinat.dyck_word import DyckWord
from sage.combinat.path_tableaux.path_tableau import PathTableau

from sage_stanley.automata.steps import Step, Steps, require_letters
from sage_stanley.reading.terms import is_list, listed
from sage_stanley.support.arguments import integer, quoted
from sage_stanley.support.wording import listing


def translated(word: str, source: Steps, steps: Steps) -> str:
    """Return the word of a path of another family, unless a letter means a different step here."""
    for step in source:
        if step not in steps and step.letter in word:
            raise ValueError(f"{quoted(word)} has the step {step.letter} = {step[1:]}, which this family lacks")
    return word


def _from_dyck_word(word: Any, steps: Steps) -> str:
    """Spell a Dyck word with the first letters for the steps up and down."""
    letters = []
    for rise, name in ((-1, "D"), (1, "U")):
        fitting = [step.letter for step in steps if step == Step(step.letter, 1, rise)]
        if not fitting:
            raise ValueError(f"a DyckWord has the step (1, {rise}), which this family lacks")
        letters.append(name if name in fitting else fitting[0])
    return "".join(letters[bit] for bit in word)


class DoubtError(ValueError):
    """A value may be one of several paths."""


def _from_rises(rises: list[int], steps: Steps, value: Any) -> str:
    """Spell the steps with these rises."""
    letters = {}
    for rise in set(rises):
        fitting = [step.letter for step in steps if step.rise == rise]
        if not fitting:
            raise ValueError(f"{quoted(value)} has a step with the rise {rise}, which this family lacks")
        if len(fitting) > 1:
            raise DoubtError(f"in {quoted(value)} the rise {rise} may be {listing(fitting)}; spell the path in letters")
        letters[rise] = fitting[0]
    return "".join(map(letters.__getitem__, rises))


def _from_integers(numbers: list[int], steps: Steps, value: Any) -> str:
    """Read rises, or Sage's ones and zeros where no step is flat."""
    if 0 in numbers and all(step.rise for step in steps) and min(numbers) == 0:
        falls = sorted({step.rise for step in steps if step.rise < 0})
        if len(falls) > 1:
            raise DoubtError(f"in {quoted(value)} a 0 may be the rise {listing(falls)}; give the rises themselves")
        numbers = [number or sum(falls) for number in numbers]
    return _from_rises(numbers, steps, value)


def read_heights(heights: Any, steps: Steps) -> str:
    """Return the word that visits these levels."""
    levels = [integer(level, "a level") for level in listed(heights, "the heights")]
    if levels[:1] != [0]:
        raise ValueError(f"the heights must begin with the level 0 at which paths start, unlike {quoted(heights)}")
    return _from_rises([after - before for before, after in zip(levels, levels[1:])], steps, heights)


def read_word(value: Any, steps: Steps) -> str:
    """Return letters, rises, brackets or one of Sage's Dyck paths in the letters of the steps."""
    if isinstance(value, DyckWord):
        return _from_dyck_word(value, steps)
    if isinstance(value, PathTableau):
        return read_heights(list(value), steps)
    if is_list(value) and not isinstance(value, Iterator):
        items = listed(value, "the steps")
        if not all(isinstance(item, str) for item in items):
            return _from_integers([integer(item, "a rise") for item in items], steps, value)
        for letter in items:
            if len(letter) != 1 or letter.isspace() or letter == ",":
                raise ValueError(f"unknown letter {quoted(letter)} in {quoted(value)}: a letter is one character")
        value = "".join(items)
    if not isinstance(value, str):
        raise TypeError(f"{quoted(value)} is not a path: give a string, a list of letters or rises, or a DyckWord")
    known = {step.letter for step in steps}
    bare = "".join(value.replace(",", " ").split())
    if bare and not known & set(bare):
        if set(bare) <= set("(.)"):
            return _from_rises([1 - "(.)".index(sign) for sign in bare], steps, value)
        if set(bare) <= set("01"):
            return _from_integers(list(map(int, bare)), steps, value)
    table: dict[int, str | None] = {}
    for character in sorted(set(value) - known):
        if character.isspace() or character == ",":
            table[ord(character)] = None
        elif character.swapcase() in known:
            table[ord(character)] = character.swapcase()
        else:
            require_letters(character, steps, f"{quoted(value)}, at position {value.index(character) + 1}")
    return str(value.translate(table) if table else value)
