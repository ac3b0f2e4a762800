"""Put users' text into LaTeX and Markdown so that it stays text."""

from __future__ import annotations

import re
import unicodedata

_SPECIAL = '\\{}$&#^_%~<>|"`'


def escaped(text: str) -> str:
    """Return LaTeX that shows users' text as it is, in text mode. It compiles with no package beyond the kernel."""

    def one(character: str) -> str:
        if character in _SPECIAL:
            return rf"\texttt{{\char{ord(character)}}}"
        if character.isascii():
            return character
        greek = re.fullmatch(r"GREEK SMALL LETTER (\w+)", unicodedata.name(character, ""))
        if greek and greek[1] not in ("LAMDA", "OMICRON") and "α" <= character <= "ω":  # noqa: RUF001
            return rf"\ensuremath{{\{greek[1].lower()}}}"
        return character if "À" <= character <= "ÿ" and character not in "ÐÞðþ" else f"[U+{ord(character):04X}]"

    return "".join(map(one, text))


def math_text(text: str, font: str = "mathrm") -> str:
    """Return LaTeX that shows users' text inside a formula, for both TeX and MathJax."""
    symbols = {"\\": r"\backslash", "^": r"\wedge", "~": r"\sim", "<": "<{}", ">": ">{}", "|": "|", " ": r"\ "}
    symbols.update({character: "\\" + character for character in "{}$&#_%"})

    def one(character: str) -> str:
        if character in symbols:
            return f"{{{symbols[character]}}}"
        if character.isascii():
            return character if character.isalnum() else f"{{{character}}}" if character != "'" else r"\text{'}"
        shown = escaped(character)
        return shown[len(r"\ensuremath") :] if shown.startswith("\\") else rf"\text{{{shown}}}"

    return rf"\{font}{{{''.join(map(one, text))}}}"


def markdown_text(text: str) -> str:
    """Return Markdown that shows users' text as it is. Each dollar sign stands apart, so that it opens no formula."""
    shown = "".join(c if c.isalnum() or c in " ,.;" else f"&#{ord(c)};" for c in text)
    return shown.replace("&#36;", "<span>&#36;</span>").replace("&#92;", "<span>&#92;</span>")
