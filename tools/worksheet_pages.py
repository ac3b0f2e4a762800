"""A Sphinx extension that runs each worksheet, and makes it a page with its pictures and formulas."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mistune
from sphinx.application import Sphinx

from tools.run_worksheets import executed

_PACKAGE = Path(__file__).parents[1] / "sage_stanley"
_HEADING = re.compile(r"^(#{1,3}) +(.+)$", re.MULTILINE)
_html = mistune.create_markdown(escape=False, plugins=["math", "table"])


def _directive(head: str, content: str, *options: str) -> str:
    body = "".join(f"{option}\n" for option in options) + "\n" + content
    return f".. {head}\n{textwrap.indent(body, '   ')}"


def _prose(markdown: str) -> Iterator[str]:
    """Yield a cell of text. Its headings become sections, for the table of contents."""
    first, *rest = _HEADING.split(markdown)
    for marks, title, text in [("", "", first), *zip(rest[::3], rest[1::3], rest[2::3])]:
        if title:
            title = re.sub(r"\$(.+?)\$", r":math:`\1`", re.sub("`(.+?)`", r"``\1``", title))
            yield f"{title}\n{'=-~'[len(marks) - 1] * len(title)}"
        if text.strip():
            yield _directive("raw:: html", _html(text))


def _output(output: Any) -> str:
    """Return the richest form of a cell's output."""
    data = output.get("data") or {"text/plain": output["text"]}
    if "image/png" in data:
        html = f'<img alt="The picture that this cell draws" src="data:image/png;base64,{data["image/png"].strip()}">'
    elif "text/markdown" in data:
        html = _html(data["text/markdown"])
    else:
        html = f"<pre>{mistune.escape(data['text/plain'])}</pre>"
    return _directive("raw:: html", f'<div class="worksheet-output">{html}</div>')


def page(worksheet: Any, name: str) -> str:
    """Return reStructuredText for an executed worksheet, whose file has this name."""
    blocks: list[str] = []
    for cell in worksheet.cells:
        if cell.cell_type == "markdown":
            blocks += _prose(cell.source)
        elif cell.cell_type == "code":
            blocks += [_directive("code-block:: python", cell.source), *map(_output, cell.outputs)]
    return "\n\n".join([*blocks, f":download:`Download this worksheet <{name}>` for Sage's notebook.", ""])


def _read(app: Sphinx, name: str, source: list[str]) -> None:
    path = Path(app.env.doc2path(name))
    if path.suffix == ".ipynb":
        source[0] = page(executed(path), path.name)
        for module in _PACKAGE.rglob("*.py"):
            app.env.note_dependency(str(module))


def setup(app: Sphinx) -> None:
    """Let Sphinx read worksheets."""
    app.add_source_suffix(".ipynb", "restructuredtext")
    app.connect("source-read", _read)
    app.set_html_assets_policy("always")  # Sphinx does not see the formulas in raw HTML, and would leave MathJax out
