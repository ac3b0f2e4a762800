"""
Fit displayed formulas to the page without shrinking them.

Lines break between outermost terms. A part that is too wide for a line, or long and repeated, gets a name, and so does
each long square root. Widths are estimated from the LaTeX, in widths of a digit.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from sage_stanley.support.typeset import outermost_terms
from sage_stanley.support.wording import fresh

_LINE = 66
_LONG_ROOT, _LONG_PART = 22, 30
_TOKEN = re.compile(r"\\left\(|\\right\)|\\[A-Za-z]+|\\.|.", re.DOTALL)
_WIDTHS = {"+": 2.3, "-": 2.3, "=": 2.5, " ": 0, r"\quad": 2, r"\sum": 3, r"\cdots": 3, r"\dots": 3, r"\ldots": 2.5}
_WIDTHS |= {r"\ge": 2.5, r"\le": 2.5, r"\ne": 2.5, "<": 2.5, ">": 2.5, r"\cdot": 1.5, r"\sqrt": 2, r"\binom": 3}
_WIDTHS |= {r"\text": 0, r"\mathrm": 0, r"\overline": 0, r"\frac": 0.5, r"\left(": 1.3, r"\right)": 1.3, r"\pmod": 7}


def _closing(latex: str, begin: int) -> int:
    """Return the position after the brace or bracket that closes the one at ``begin``."""
    depth = 0
    for token in _TOKEN.finditer(latex, begin):
        depth += (token[0] in ("{", r"\left(")) - (token[0] in ("}", r"\right)"))
        if not depth:
            return token.end()
    return len(latex)


def width(latex: str) -> float:
    """Estimate the width of a formula."""
    total, position, scale = 0.0, 0, 1.0
    while token := _TOKEN.match(latex, position):
        position = token.end()
        if token[0] in (r"\frac", r"\binom"):
            middle = _closing(latex, position)
            top, position = latex[position:middle], _closing(latex, middle)
            total += _WIDTHS[token[0]] + max(width(top), width(latex[middle:position]))
        elif token[0] == "{":
            position = _closing(latex, token.start())
            total += scale * width(latex[token.end() : position - 1])
        elif token[0] not in "^_":
            total += scale * _WIDTHS.get(token[0], 1.45 if token[0].isupper() or token[0] in "mw" else 1.02)
        scale = 0.85 if token[0] in "^_" else 1.0
    return total


def _parts(latex: str) -> Iterator[tuple[int, int, str]]:
    """Yield the span and the content of each outermost numerator, denominator, square root and bracket."""
    position = 0
    while token := _TOKEN.match(latex, position):
        position = token.end()
        if token[0] == r"\frac":
            for _ in range(2):
                begin, position = position, _closing(latex, position)
                yield begin + 1, position - 1, latex[begin + 1 : position - 1]
        elif token[0] == r"\sqrt" and latex[position] == "{":
            position = _closing(latex, position)
            yield token.start(), position, latex[token.start() : position]
        elif token[0] == r"\left(":
            position = _closing(latex, token.start())
            yield token.start(), position, latex[token.end() : position - len(r"\right)")]
        elif token[0] == "{":
            position = _closing(latex, token.start())


def _inside(part: str) -> tuple[str, str, str]:
    """Split a part into what opens it, its content, and what closes it."""
    is_root = part.startswith(r"\sqrt{") and _closing(part, len(r"\sqrt")) == len(part)
    return (r"\sqrt{", part[len(r"\sqrt{") : -1], "}") if is_root else ("", part, "")


def _all_parts(latex: str) -> Iterator[str]:
    for _, _, part in _parts(latex):
        yield part
        yield from _all_parts(_inside(part)[1])


class Layout:
    """Lays out the formulas of one document in their order, so that each name is defined where it first appears."""

    def __init__(self, formulas: Iterable[str]) -> None:
        formulas = list(formulas)
        self._uses = Counter(part for latex in formulas for part in _all_parts(latex))
        letters = set(re.sub(r"\\[A-Za-z]+", "", "".join(formulas)))
        self._letters = fresh("W", letters, "RVXZ"), fresh("P", letters, "TSNJ")
        self._names: dict[str, str] = {}
        self._undefined: list[str] = []

    def _name(self, part: str) -> str:
        if part not in self._names:
            letter = self._letters[not _inside(part)[0]]
            self._names[part] = f"{letter}_{{{1 + sum(name.startswith(letter) for name in self._names.values())}}}"
            self._undefined.append(part)
        return self._names[part]

    def _abbreviated(self, latex: str) -> str:
        """Name the long roots and the long repeated parts."""
        for begin, end, part in reversed(list(_parts(latex))):
            opening, content, closing = _inside(part)
            is_long = width(part) > _LONG_ROOT if opening else width(part) > _LONG_PART and self._uses[part] > 1
            if is_long or part in self._names:
                latex = f"{latex[:begin]} {self._name(part)} {latex[end:]}"
            else:
                latex = (
                    latex[:begin]
                    + latex[begin:end].replace(part, opening + self._abbreviated(content) + closing, 1)
                    + latex[end:]
                )
        return latex

    def _fitting(self, term: str) -> list[str]:
        """Return a term in pieces that each fit a line."""
        while width(term) > _LINE - 4 and (parts := [part for part in _parts(term) if width(part[2]) > 8]):
            begin, end, part = max(parts, key=lambda found: width(found[2]))
            if (opening := _inside(part))[0] and opening[1] != part and term.strip(" =") == part:
                return [term.replace(opening[1], self._name(opening[1]))]
            term = f"{term[:begin]} {self._name(part)} {term[end:]}"
        if width(term) > _LINE and not re.search(r"\\(left|frac|sqrt|text)", term):  # a long number
            return re.sub(r"([0-9]{50})(?=[0-9])", r"\1\\backslash\n", term).split("\n")
        return [term]

    def _lines(self, latex: str) -> list[str]:
        lines = [""]
        terms = (term for part in re.split(r"(?= \\quad\\text)", latex) for term in outermost_terms(part))
        for piece in (piece for term in terms for piece in self._fitting(term)):
            if lines[-1] and width(lines[-1] + piece) > _LINE - (3 if len(lines) > 1 else 0):
                lines.append("")
            lines[-1] += piece
        return lines

    def lines(self, latex: str) -> list[list[str]]:
        """Return the lines of a formula, and then those of the definition of each name that it brings in."""
        found = [self._lines(self._abbreviated(latex))]
        while self._undefined:
            part = self._undefined.pop(0)
            opening, content, closing = _inside(part)
            found.append(self._lines(f"{self._names[part]} = {opening}{self._abbreviated(content)}{closing}"))
        return found
