"""A family's LaTeX article. It needs only ``amsmath``, ``graphicx`` and ``tikz``."""

from __future__ import annotations

import re
from collections.abc import Sequence

from sage_stanley.derivation.narration import Passage
from sage_stanley.support.escaping import escaped
from sage_stanley.support.typeset import Formula, outermost_terms

_LONG_TERM = 130  # characters of LaTeX

_PREAMBLE = r"""\documentclass[11pt]{article}
\usepackage{amsmath,graphicx,tikz}
\setlength{\textwidth}{6.3in}\setlength{\oddsidemargin}{0.1in}
\setlength{\textheight}{9in}\setlength{\topmargin}{-0.4in}
\setlength{\parindent}{0pt}\setlength{\parskip}{0.6ex}
% \fitted shrinks what is wider than the text; \shown sets a formula that may break into lines.
\newsavebox{\contents}
\newcommand{\fitted}[1]{\sbox{\contents}{#1}\ifdim\wd\contents>0.88\linewidth
  \resizebox{0.88\linewidth}{!}{\usebox{\contents}}\else\usebox{\contents}\fi}
\newcommand{\shown}[1]{\par{\leftskip=4em\rightskip=0pt plus 1fil\lineskip=1ex\lineskiplimit=1ex
  \hspace*{-2em}#1\par}\smallskip}
"""


def _shown(formula: Formula) -> str:
    """Set a formula so that it breaks between its terms, and shrinks a term that is wider than the page."""
    boxes = []
    for index, term in enumerate(outermost_terms(formula.signed().latex)):
        term = "{}" * bool(index) + term
        if len(term) > _LONG_TERM and r"\frac" not in term and r"\sqrt" not in term:
            boxes.append("$" + re.sub(r"\\(left|right)(?=[()])", "", term) + "$")  # plain brackets let it break
        else:
            boxes.append(rf"\fitted{{$\displaystyle {term}$}}")
    return "\\shown{" + "\\allowbreak\n".join(boxes) + "}"


def _words(text: str) -> str:
    return escaped(text).replace(escaped("u^i"), "$u^i$")


def article(title: str, sections: Sequence[tuple[str, Sequence[Passage | str]]]) -> str:
    """Return a document from sections that hold passages and TikZ pictures."""
    rows = [_PREAMBLE, r"\begin{document}", rf"\begin{{center}}\Large {escaped(title)}\end{{center}}"]
    for heading, parts in sections:
        rows.append(rf"\section{{{heading}}}")
        for part in parts:
            if isinstance(part, str):
                rows.append(f"\\begin{{center}}\\fitted{{%\n{part}}}\\end{{center}}")
            else:
                rows.append((rf"\paragraph{{{part.heading}.}} " if part.heading else "") + _words(part.words) + "\n")
                rows += map(_shown, part.formulas)
    return "\n".join([*rows, r"\end{document}", ""])
