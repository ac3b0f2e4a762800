"""Small helpers for words and names."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any


def listing(items: Iterable[Any], last: str = "or") -> str:
    """Join items as in ``1, 2 or 3``."""
    words = [str(item) for item in items]
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def fresh(name: str, taken: Iterable[str], others: str = "") -> str:
    """Return a name that is not taken: this one, one of the letters ``others``, or this one with a number."""
    taken = set(taken)
    numbered = (f"{name}{number}" for number in range(len(taken) + 1))
    return next(candidate for candidate in (name, *others, *numbered) if candidate not in taken)
