"""What a family and its part of one length have in common: making, checking and recognising paths."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from sage.all import ZZ, Parent, UniqueRepresentation
from sage.categories.sets_cat import EmptySetError

from sage_stanley.automata.description import Description
from sage_stanley.families import naming
from sage_stanley.families.path import LatticePath
from sage_stanley.reading.words import DoubtError, read_heights, read_word, translated
from sage_stanley.support.arguments import integer, quoted, warn
from sage_stanley.support.escaping import math_text


class IndexOutOfRangeError(IndexError, ValueError):
    """No path has this rank. Sage's enumerated sets raise either kind of error for that."""


class NoPathError(EmptySetError, ValueError):
    """A path was wanted from an empty set."""


class PathSet(UniqueRepresentation, Parent):
    """A parent of paths."""

    Element = LatticePath
    _description: Description

    def _sibling(self, description: Description) -> Any:
        """Return the family with another description."""
        raise NotImplementedError

    def _path(self, word: str) -> LatticePath:
        """Wrap a word that is known to belong to the set."""
        return self.element_class(self, word)

    def _require_length(self, word: str) -> None:
        """Refuse a word whose length the set does not have."""

    def _checked(self, value: Any) -> str:
        """Return the word that a value spells, if it belongs to the set."""
        description = self._description
        if isinstance(value, LatticePath):
            word = translated(value._word, value._steps, description.steps)
        else:
            word = read_word(value, description.steps)
        self._require_length(word)
        if not description.accepts(word):
            raise ValueError(f"{quoted(word)} is not {naming.member(description)}: {description.objection(word)}")
        return word

    def __call__(self, *value: Any, heights: Any = None) -> LatticePath:
        if len(value) + (heights is not None) != 1:
            raise TypeError("give one path, as in F('UUDD'), F([1, 1, -1, -1]) or F(heights=[0, 1, 2, 1, 0])")
        return super().__call__(*value or [read_heights(heights, self._description.steps)])

    def _element_constructor_(self, value: Any) -> LatticePath:
        return self._path(self._checked(value))

    def __contains__(self, value: Any) -> bool:
        try:
            self._checked(value)
        except DoubtError as error:
            warn(f"'in' says False without having decided it: {error}")
            return False
        except (TypeError, ValueError):
            return False
        return True

    def _index(self, index: Any) -> int:
        """Return a rank as an integer, if a path has it."""
        index = integer(index, "the rank")
        if index < 0:
            raise IndexOutOfRangeError(f"the rank {quoted(index)} is out of range: ranks start at 0")
        if index >= self.cardinality():
            raise IndexOutOfRangeError(
                f"the rank {quoted(index)} is out of range: there are {quoted(self.cardinality())} paths"
            )
        return index

    def _no_path(self) -> NoPathError:
        return NoPathError(f"there is no path to choose: the set of {self._title()} is empty")

    def _require_paths(self) -> None:
        if self.is_empty():
            raise self._no_path()

    def _title(self) -> str:
        return naming.title(self._description)

    def _repr_(self) -> str:
        words = self._title()
        return words[0].upper() + words[1:]

    def _latex_(self) -> str:
        return math_text(self._repr_())

    def _an_element_(self) -> LatticePath:
        self._require_paths()
        return list(islice(self, 4))[-1]

    def __iter__(self) -> Iterator[LatticePath]:
        raise NotImplementedError

    def some_elements(self) -> list[LatticePath]:
        """
        Return the first few paths.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().some_elements()[:4]
            [(empty path), UD, UDUD, UUUDDD]
        """
        return list(islice(self, 12))

    def steps(self) -> dict[str, tuple[Any, Any]]:
        """
        Return the width and the rise of each letter.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SchroederPaths().steps()
            {'D': (1, -1), 'H': (2, 0), 'U': (1, 1)}
        """
        return {step.letter: (ZZ(step.width), ZZ(step.rise)) for step in self._description.steps}
