"""Read and write lists of terms: the OEIS's b-files, and lists as people type them."""

from __future__ import annotations

import codecs
import re
from pathlib import Path
from typing import Any

from sage.all import ZZ, Integer

from sage_stanley._arguments import integer, quoted
from sage_stanley._files import replaced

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

#: A line's number in the file, its numbers, and whether it reads as part of a list and not of a table.
_Line = tuple[int, list[Integer], bool]


def _decoded(raw: bytes) -> str:
    """Decode a file. Bytes that are no UTF-8 can only be harmless in comments, and are refused elsewhere."""
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in raw[:200]:
        encoding = "utf-16-le" if raw[1:200:2].count(0) > raw[0:200:2].count(0) else "utf-16-be"
    return raw.decode(encoding, errors="replace")


def _lines(text: str, path: Any) -> list[_Line]:
    """Return the lines that hold numbers."""
    lines = []
    for number, line in enumerate(re.split(r"\r+\n|\r|\n", text.translate(_PLAIN)), 1):
        content = line.partition("#")[0].strip()
        is_list = bool(re.match(r"[][{(]", content) or re.search(r"[]})]$", content)) or content.endswith(",")
        content = re.sub(r"(,\s*(\.\.\.|\u2026))\s*$", "", _BRACKETS.sub(" ", content).strip())
        if re.search(r"[0-9][\"']?\s*[,;]\s*[,;][\s,;]*[\"']?[+-]?[0-9]", content):
            raise ValueError(f"{path}, line {number}: a number is missing between two separators in {quoted(line)}")
        words = [word.strip("\"'") for word in re.split(r"[\s,;]+", content) if word.strip("\"'")]
        for word in words:
            if not _NUMBER.fullmatch(word):
                raise ValueError(f"{path}, line {number}: {quoted(word)} is not an integer; start a comment with #")
            if re.fullmatch(r"0[0-9][0-9]", word) and len(words) > 1:
                raise ValueError(
                    f"{path}, line {number}: {word!r} looks like a group of digits; write numbers without separators"
                )
        if words:
            lines.append((number, [ZZ(word.lstrip("+"), 10) for word in words], is_list))
    return lines


def _is_table(lines: list[_Line], text: str) -> bool:
    """Say whether the lines are pairs of an index and a term."""
    pairs = [len(numbers) == 2 and not is_list for _, numbers, is_list in lines]
    if len(lines) == 1:
        # One pair is a b-file unless commas make it a list.
        return pairs[0] and not re.search(r"^[^#\n]*[,;]", text, re.MULTILINE)
    if all(len(numbers) == 2 for _, numbers, _ in lines) and len(re.findall(r"[0-9]\s*[]})]", text)) >= len(lines):
        return True  # a list of pairs, one on each line
    return pairs[0] or 2 * sum(pairs) > len(pairs)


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
    lines = _lines(text, path)
    if not lines:
        raise ValueError(f"{path} holds no numbers")
    if not _is_table(lines, text):
        if len(re.findall(r"[0-9]\s*[]})]", re.sub(r"#[^\r\n]*", "", text))) > 1:
            raise ValueError(f"{path}, line {lines[0][0]}: there are several lists in brackets; keep one of them")
        sizes = [len(numbers) for _, numbers, is_list in lines if not is_list]
        if len(sizes) == len(lines) and sizes[0] == 1 and max(sizes) > 1:
            number = next(number for number, numbers, _ in lines if len(numbers) > 1)
            raise ValueError(f"{path}, line {number}: several numbers, where the file begins with one on each line")
        return [value for _, numbers, _ in lines for value in numbers]
    for position, (number, numbers, _) in enumerate(lines):
        if len(numbers) != 2:
            raise ValueError(f"{path}, line {number}: expected an index and a term, but found {len(numbers)} numbers")
        if numbers[0] != (expected := lines[0][1][0] + position):
            raise ValueError(f"{path}, line {number}: the index is {numbers[0]}, but {expected} should come next")
    return [numbers[1] for _, numbers, _ in lines]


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
