"""A LaTeX article from passages and pictures. It needs only ``amsmath``, ``graphicx`` and ``tikz``."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Union

from sage_stanley.derivation.passages import Passage, spoken
from sage_stanley.display.layout import Layout, width
from sage_stanley.support.escaping import escaped
from sage_stanley.support.typeset import Formula

#: A passage, or a TikZ picture that belongs to the passage before it.
Part = Union[Passage, str]

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage{amsmath,graphicx,tikz}
\setlength{\textwidth}{6.3in}\setlength{\oddsidemargin}{0.1in}
\setlength{\textheight}{9in}\setlength{\topmargin}{-0.4in}
\setlength{\parindent}{0pt}\setlength{\parskip}{0.6ex}\setlength{\emergencystretch}{4em}
\DeclareMathSizes{10.95}{10.95}{9}{9}
\allowdisplaybreaks\raggedbottom
% \fitted shrinks a picture that is wider than the text.
\newsavebox{\contents}
\newcommand{\fitted}[1]{\sbox{\contents}{#1}\ifdim\wd\contents>\linewidth
  \resizebox{\linewidth}{!}{\usebox{\contents}}\else\usebox{\contents}\fi}
"""


def _inline(formula: Formula) -> str:
    """Set a formula within the text; plain brackets let a long one break."""
    latex = formula.latex
    return "$" + (latex.replace(r"\left(", "(").replace(r"\right)", ")") if width(latex) > 30 else latex) + "$"


def _displayed(layout: Layout, formulas: list[Formula]) -> str:
    """Return numbered formulas. The names that one brings in are defined right after it."""
    rows = []
    for formula in formulas:
        for index, lines in enumerate(layout.lines(formula.signed().latex)):
            lines[0] = {0: "", 1: r"\quad\text{where } "}.get(index, r"\quad\text{and } ") + lines[0]
            rows.append("& " + " \\notag\\\\\n&\\qquad {}".join(lines))
    return "\\begin{align}\n" + " \\\\\n".join(rows) + "\n\\end{align}"


def _passage(layout: Layout, passage: Passage) -> str:
    text = (rf"\paragraph{{{passage.heading}.}} " if passage.heading else "") + spoken(passage.words, escaped, _inline)
    return f"{text}\n{_displayed(layout, passage.formulas)}\n" if passage.formulas else f"{text}\n"


def article(title: str, sections: Sequence[tuple[str, Sequence[Part]]]) -> str:
    """Return a document. A picture stays on the page of its passage, and of its heading if that comes just before."""
    passages = [part for _, parts in sections for part in parts if isinstance(part, Passage)]
    layout = Layout(formula.signed().latex for passage in passages for formula in passage.formulas)
    rows = [_PREAMBLE, r"\begin{document}", rf"\begin{{center}}\Large {escaped(title)}\end{{center}}"]
    for heading, parts in sections:
        blocks: list[str] = []
        for part in parts:
            if isinstance(part, Passage):
                blocks.append(("" if blocks else f"\\section{{{heading}}}\n") + _passage(layout, part))
            else:
                picture = f"\\begin{{center}}\\fitted{{%\n{part}}}\\end{{center}}"
                blocks[-1] = (
                    f"\\par\\bigskip\\begin{{minipage}}{{\\linewidth}}\n{blocks[-1]}\n{picture}\n\\end{{minipage}}\\par\n"
                )
        rows += blocks
    return "\n".join([*rows, r"\end{document}", ""])
