"""Read and write lists of terms: the OEIS's b-files, and lists as people type them."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from sage.all import ZZ, Integer

from sage_stanley.support.arguments import integer, quoted
from sage_stanley.support.writing import replaced

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN = str.maketrans(
    {**dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\ufe63\uff0d", "-"), **dict.fromkeys("\ufeff\u200b\u2060\x1a", "")}
)
_BRACKETS = re.compile(r"[][(){}]")
_NUMBER = re.compile(r"[+-]?[0-9]+")

_SPREADSHEET_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)")


class _Line(NamedTuple):
    """A line that holds numbers."""

    number: int
    #: The line without its comment.
    text: str
    values: list[Integer]

    def is_pair(self) -> bool:
        """Say whether the line is two numbers and does not look like a piece of a list."""
        return len(self.values) == 2 and not _BRACKETS.search(self.text) and not self.text.endswith((",", ";"))


def _decoded(raw: bytes) -> str:
    """Decode a file. Bytes that are no UTF-8 can only be harmless in comments, and are refused elsewhere."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in raw[:200]:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[0:200:2].count(0) else "utf-16-be"
    return raw.decode(encoding, errors="replace")


def _values(text: str) -> list[Integer]:
    """Return the numbers of one line without a comment."""
    if re.search(r"[0-9][^0-9]*[][(){}][^0-9]*[0-9]", text):
        raise ValueError("there are brackets between the numbers; write one flat list, and a minus sign for negatives")
    text = re.sub(r",\s*(\.\.\.|\u2026)$", "", _BRACKETS.sub(" ", text).strip())
    if re.search(r"[0-9][\"']?\s*[,;]\s*[,;][\s,;]*[\"']?[+-]?[0-9]", text):
        raise ValueError("a number is missing between two separators")
    words = [word for part in re.split(r"[\s,;]+", text) if (word := part.strip("\"'"))]
    for word in words:
        if not _NUMBER.fullmatch(word):
            raise ValueError(f"{quoted(word)} is not an integer; start a comment with #")
        if re.fullmatch(r"0[0-9][0-9]", word) and len(words) > 1:
            raise ValueError(f"{word!r} looks like a group of digits; write numbers without separators")
    return [ZZ(word.lstrip("+"), 10) for word in words]


def _lines(text: str) -> Iterator[_Line]:
    """Yield the lines that hold numbers."""
    for number, line in enumerate(re.split(r"\r+\n|\r|\n", text.translate(_PLAIN)), 1):
        content = line.partition("#")[0].strip()
        try:
            if error := _SPREADSHEET_ERROR.match(line, max(line.find("#"), 0)):
                raise ValueError(f"{error[0]!r} is a spreadsheet's error, and no integer")
            if values := _values(content):
                yield _Line(number, content, values)
        except ValueError as problem:
            raise ValueError(f"line {number}: {problem}") from None


def _is_table(lines: list[_Line]) -> bool:
    """Say whether the lines are meant as pairs of an index and a term."""
    if len(lines) == 1:  # one pair is a b-file, unless a comma makes it a list
        return lines[0].is_pair() and not re.search("[,;]", lines[0].text)
    if all(len(line.values) == 2 for line in lines):
        counted = sum(b.values[0] == a.values[0] + 1 for a, b in zip(lines, lines[1:]))
        if all(re.search(r"[])}]", line.text) for line in lines) or counted > max(1, len(lines) // 2):
            return True
    return lines[0].is_pair() or 2 * sum(line.is_pair() for line in lines) > len(lines)


def _table(lines: list[_Line]) -> Iterator[Integer]:
    """Yield the terms of lines with an index and a term."""
    for position, (number, _, values) in enumerate(lines):
        if len(values) != 2:
            raise ValueError(f"line {number}: expected an index and a term, two numbers, but found {len(values)}")
        if values[0] != (expected := lines[0].values[0] + position):
            raise ValueError(f"line {number}: the index is {values[0]!s}, but {expected!s} should come next")
        yield values[1]


def _list(lines: list[_Line]) -> Iterator[Integer]:
    """Yield the numbers of a typed list."""
    is_column = len(lines[0].values) == 1 and not any(re.search(r"[][(){}]|,$", line.text) for line in lines)
    for line in lines:
        if is_column and len(line.values) > 1:
            raise ValueError(f"line {line.number}: several numbers, where the file begins with one on each line")
        opens, closes = (re.search(pattern, line.text) for pattern in (r"[\[({]", r"[])}]"))
        if (opens and line is not lines[0]) or (closes and line is not lines[-1]):
            raise ValueError(f"line {line.number}: brackets may stand only around the whole list")
        yield from line.values


def read_terms(path: Any) -> list[Integer]:
    r"""
    Return the integers in a b-file of the OEIS, or in a typed list.

    Lines of two numbers are an index and a term; the indices may start anywhere, and must go up by 1. Other files
    are lists, with spaces, commas, semicolons or line ends between the numbers, and brackets or not. ``#`` starts a
    comment. UTF-8 and UTF-16 are read, with or without a byte-order mark.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: name = tmp_filename()
        sage: with open(name, 'w') as file:
        ....:     _ = file.write('# Motzkin numbers\n[1, 1, 2, 4,\n 9, 21]')
        sage: read_terms(name)
        [1, 1, 2, 4, 9, 21]
    """
    text = _decoded(Path(path).read_bytes())
    try:
        lines = list(_lines(text))
        if not lines:
            raise ValueError("there are no numbers in it")
        return list(_table(lines) if _is_table(lines) else _list(lines))
    except ValueError as problem:
        raise ValueError(f"{path}, {problem}") from None


def write_b_file(path: Any, terms: Any, offset: Any = 0) -> None:
    """
    Write integers as a b-file of the OEIS, the first with the index ``offset``.

    If the write fails, an existing file stays as it was.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: name = tmp_filename()
        sage: write_b_file(name, MotzkinPaths().counts(4), offset=1)
        sage: print(open(name).read())
        1 1
        2 1
        3 2
        4 4
    """
    offset = integer(offset, "the offset")
    if isinstance(terms, (str, bytes, dict, set)):
        raise TypeError(f"the terms must be a list of integers, not {quoted(terms)}")
    with replaced(path) as file:
        for index, term in enumerate(terms, offset):
            file.write(f"{index} {ZZ(integer(term, f'the term with index {index}'))!s}\n")
