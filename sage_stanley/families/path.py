"""A lattice path: the element of every family."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, DyckWord, Integer, latex
from sage.combinat.combinatorial_map import combinatorial_map_wrapper as combinatorial_map
from sage.structure.element import Element
from sage.typeset.ascii_art import AsciiArt
from sage.typeset.unicode_art import UnicodeArt

from sage_stanley._storage import reader, stored
from sage_stanley.automata.features import FinalLevel, read_feature
from sage_stanley.automata.steps import Step, Steps, heights
from sage_stanley.display.paths import Shape, art, path_drawing
from sage_stanley.families import bijections, naming
from sage_stanley.support.arguments import quoted
from sage_stanley.support.escaping import math_text

_TYPESET_LENGTH = 2_000  # longer paths stay out of LaTeX's memory


class LatticePath(Element):
    r"""
    An immutable path. Paths with the same steps are equal, whatever their families.

    Paths are ordered by length, and then by the order in which the family's steps were given.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: path = StanleyPaths()('UUUDDD'); path
        UUUDDD
        sage: path == MotzkinPaths()('u u u d d d')
        True
        sage: ascii_art(path)
          /\
         /  \
        /    \
    """

    def __init__(self, parent: Any, word: str) -> None:
        Element.__init__(self, parent)
        self._word = word

    @property
    def _steps(self) -> Steps:
        return self.parent()._description.steps

    def _used_steps(self) -> set[Step]:
        return {step for step in self._steps if step.letter in self._word}

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, LatticePath) and self._word == other._word and self._used_steps() == other._used_steps()
        )

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._word)

    def _compare(self, other: Any) -> int:
        """Return a number with the sign of ``self - other``, in the order of the family with more steps."""
        if isinstance(other, LatticePath):
            for steps in sorted([self._steps, other._steps], key=lambda steps: (-len(steps), steps)):
                if self._used_steps() | other._used_steps() <= set(steps):
                    order = {ord(step.letter): index for index, step in enumerate(steps)}
                    left, right = ((path.length(), path._word.translate(order)) for path in (self, other))
                    return int(left > right) - int(left < right)
        raise TypeError(
            f"{quoted(self)} can be ordered only with paths that have its family's steps, not with {quoted(other)}"
        )

    def __lt__(self, other: Any) -> bool:
        return self._compare(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._compare(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._compare(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._compare(other) >= 0

    def __bool__(self) -> bool:
        return bool(self._word)

    def __len__(self) -> int:
        return len(self._word)

    def __iter__(self) -> Any:
        return iter(self._word)

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("path", self.parent(), self._word)

    def _repr_(self) -> str:
        return self._word or "(empty path)"

    def _latex_(self) -> str:
        if len(self._word) > _TYPESET_LENGTH:
            return math_text(self._word[:60]) + r"\dots"
        latex.add_package_to_preamble_if_available("tikz")
        return f"\\vcenter{{\\hbox{{${self.tikz()}$}}}}"

    def _repr_png_(self) -> bytes:
        return path_drawing(self._shape()).png()

    def _ascii_art_(self) -> AsciiArt:
        return AsciiArt(art(self._word, self._steps, "/\\_"), baseline=0)

    def _unicode_art_(self) -> UnicodeArt:
        return UnicodeArt(art(self._word, self._steps, "\u2571\u2572\u2581"), baseline=0)

    def word(self) -> str:
        """
        Return the letters as a string.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths()(DyckWord([1, 0, 1, 0])).word()
            'UDUD'
        """
        return self._word

    def length(self) -> Integer:
        """
        Return the sum of the steps' widths.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SchroederPaths()('UHD').length()
            4
        """
        return ZZ(sum(step.width * self._word.count(step.letter) for step in self._steps))

    def heights(self) -> list[Integer]:
        """
        Return the levels before the first step and after each step.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths()('UHUDD').heights()
            [0, 1, 1, 2, 1, 0]
        """
        return list(map(ZZ, heights(self._word, self._steps)))

    def height(self) -> Integer:
        """
        Return the highest level.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths()('UHUDD').height()
            2
        """
        return ZZ(max(heights(self._word, self._steps)))

    def final_level(self) -> Integer:
        """
        Return the level at which the path ends.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths().prefixes()('UUDU').final_level()
            2
        """
        return ZZ(sum(step.rise * self._word.count(step.letter) for step in self._steps))

    def count(self, feature: Any) -> Integer:
        """
        Return the number of occurrences of a feature.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: path = DyckPaths()('UDUDUUDD')
            sage: path.count('UDU'), path.count(Peak(at=1)), path.count(Return())
            (2, 2, 3)
        """
        feature = read_feature(feature, self._steps, statistic=True)
        if isinstance(feature, FinalLevel):
            return self.final_level()
        return ZZ(sum(1 for _ in feature._ends(self._word, self._steps)))

    def _shape(self, highlight: Any = None, southwest: bool = False) -> Shape:
        if highlight is None:
            highlight = naming.highlights(self.parent()._description)
        features = [
            read_feature(f, self._steps) for f in (highlight if isinstance(highlight, (list, tuple)) else [highlight])
        ]
        if southwest and Step("L", 1, -1) not in self._steps:
            raise ValueError("southwest=True turns the step L = (1, -1) to the left, but this family has no such step")
        spans = [span for feature in features for span in feature._spans(self._word, self._steps)]
        return Shape(self._word, self._steps, spans, southwest)

    def plot(self, highlight: Any = None, southwest: bool = False) -> Any:
        """
        Return a picture as Sage graphics. A second letter for the same step, such as ``L``, is red and dashed.

        A path longer than 140 is drawn as a plain curve.

        INPUT:

        - ``highlight`` -- a feature or a list of features. The default for the Stanley families is the descents to
          the axis; ``[]`` turns that off.
        - ``southwest`` -- whether to draw ``L`` as a true south-west step

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths()('UUUDLL').plot(southwest=True)
            Graphics object consisting of ... graphics primitives
        """
        return path_drawing(self._shape(highlight, southwest)).graphics()

    def tikz(self, highlight: Any = None, southwest: bool = False) -> str:
        r"""
        Return the picture of :meth:`plot` as TikZ.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: print(DyckPaths()('UD').tikz(highlight=Peak()))
            \begin{tikzpicture}...\end{tikzpicture}
        """
        return path_drawing(self._shape(highlight, southwest)).tikz()

    def _word_in(self, noun: str, may_be_empty: bool = True) -> str:
        """Return the word, if the path belongs to a named family."""
        if not (self._word or may_be_empty):
            raise ValueError(f"the bijection covers the {noun} paths that are not empty")
        return str(self.parent()._sibling(naming.named(noun))(self)._word)

    def _image(self, noun: str, word: str) -> LatticePath:
        return self.parent()._sibling(naming.named(noun))._path(word)

    @combinatorial_map(name="to Dyck word")
    def to_dyck_word(self) -> Any:
        """
        Return Sage's ``DyckWord`` with the same steps. Calling a family on it is the inverse.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths()('UUUDDD').to_dyck_word()
            [1, 1, 1, 0, 0, 0]
        """
        used = self._used_steps()
        moves = [step[1:] for step in used]
        if (
            not set(moves) <= {(1, 1), (1, -1)}
            or len(set(moves)) < len(moves)
            or ("L" in self._word and Step("D", 1, -1) in self._steps)
        ):
            raise ValueError(f"{quoted(self)} is no Dyck word: it may use just one step (1, 1) and one step (1, -1)")
        bits = {step.letter: int(step.rise > 0) for step in used}
        return DyckWord([bits[letter] for letter in self._word])

    @combinatorial_map(name="Stanley path to Dyck path")
    def stanley_to_dyck(self) -> LatticePath:
        """
        Map a Stanley path of length ``2n + 2`` to a Dyck path of length ``2n``, bijectively.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: [path.stanley_to_dyck() for path in StanleyPaths(8)]
            [UUDUDD, UUDDUD, UDUUDD, UUUDDD, UDUDUD]
        """
        return self._image("Dyck", bijections.stanley_to_dyck(self._word_in("Stanley", may_be_empty=False)))

    @combinatorial_map(name="Dyck path to Stanley path")
    def dyck_to_stanley(self) -> LatticePath:
        """
        Invert :meth:`stanley_to_dyck`.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths()('UUDDUD').dyck_to_stanley()
            UUUDDDUD
        """
        return self._image("Stanley", bijections.dyck_to_stanley(self._word_in("Dyck")))

    @combinatorial_map(name="skew Dyck path to three-coloured Motzkin path")
    def skew_to_motzkin(self) -> LatticePath:
        """
        Map a skew Dyck path of length ``2n + 2`` to a three-coloured Motzkin path of length ``n``, bijectively.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: [path.skew_to_motzkin() for path in SkewDyckPaths(4)]
            [H, I, J]
        """
        word = bijections.skew_to_motzkin(self._word_in("skew Dyck", may_be_empty=False))
        return self._image("three-coloured Motzkin", word)

    @combinatorial_map(name="three-coloured Motzkin path to skew Dyck path")
    def motzkin_to_skew(self) -> LatticePath:
        """
        Invert :meth:`skew_to_motzkin`.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: ThreeColouredMotzkinPaths()('UID').motzkin_to_skew()
            UUUDLDUD
        """
        return self._image("skew Dyck", bijections.motzkin_to_skew(self._word_in("three-coloured Motzkin")))


@reader("path")
def _restore(parent: Any, word: str) -> LatticePath:
    return parent(word)
