"""Read the forms in which users give a path. The constructor and ``in`` both come through here."""

from __future__ import annotations

from typing import Any

from sage.combinat.dyck_word import DyckWord
from sage.combinat.words.finite_word import FiniteWord_class

from sage_stanley.automata.steps import Step, Steps, require_letters
from sage_stanley.support.arguments import quoted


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


def read_word(value: Any, steps: Steps) -> str:
    """Return a string, a list or tuple of letters, a ``Word`` or a ``DyckWord`` in the letters of the steps."""
    if isinstance(value, DyckWord):
        return _from_dyck_word(value, steps)
    if isinstance(value, (list, tuple, FiniteWord_class)):
        for letter in value:
            if not isinstance(letter, str) or len(letter) != 1 or letter.isspace() or letter == ",":
                raise ValueError(f"unknown letter {quoted(letter)} in {quoted(value)}: a letter is one character")
        value = "".join(value)
    if not isinstance(value, str):
        raise TypeError(f"{quoted(value)} is not a path: give a string, a list of letters, a Word or a DyckWord")
    known = {step.letter for step in steps}
    table: dict[int, str | None] = {}
    for character in sorted(set(value) - known):
        if character.isspace() or character == ",":
            table[ord(character)] = None
        elif character.swapcase() in known:
            table[ord(character)] = character.swapcase()
        else:
            require_letters(character, steps, f"{quoted(value)}, at position {value.index(character) + 1}")
    return str(value.translate(table) if table else value)
