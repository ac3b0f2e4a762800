"""Laws that hold for every family. ``TestSuite(F).run()`` checks them on a user's own."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from sage_stanley.automata.features import Return
from sage_stanley.enumeration import counting
from sage_stanley.support.limits import LimitError

_WORDS = 2_000  # about how many words are listed for a law


class Laws:
    """The ``_test_*`` methods of a family."""

    def _test_counts_match_listing(self: Any, **options: Any) -> None:
        """Filter all short words by the rules themselves, without the automaton, and compare."""
        tester, description = self._tester(**options), self._description
        words: list[list[tuple[str, int]]] = [[("", 0)]]
        while sum(map(len, words)) < _WORDS and len(words) < 14:
            n = len(words)
            longer = [
                (w + s.letter, h + s.rise) for s in description.steps if s.width <= n for w, h in words[n - s.width]
            ]
            words.append([(word, level) for word, level in longer if level >= 0])
        for length, candidates in enumerate(words):
            expected = sorted(self._path(word) for word, _ in candidates if description.objection(word) is None)
            tester.assertEqual(list(self.subset(length)), expected)
            tester.assertEqual(self.count(length), len(expected))

    def _test_series_matches_counts(self: Any, **options: Any) -> None:
        """Expand the minimal polynomial's root, and compare with a table. A family past the limits has no series."""
        tester = self._tester(**options)
        try:
            series = self.generating_function()
        except LimitError as error:
            tester.info(f" ({error})", newline=False)
        else:
            count = len(series._branch.prefix) + 40
            tester.assertEqual(series[:count], counting.counts(self._description.automaton, count))

    def _test_difference_and_intersection(self: Any, **options: Any) -> None:
        """Split the family by another, and check that the parts add up."""
        tester = self._tester(**options)
        unrestricted = self._sibling(replace(self._description, rules=frozenset()))
        other = unrestricted.containing(Return(), times="odd")
        try:
            inside, outside = self.intersection(other), self.difference(other)
        except LimitError as error:
            tester.info(f" ({error})", newline=False)
        else:
            tester.assertEqual([a + b for a, b in zip(inside.counts(16), outside.counts(16))], self.counts(16))
