"""Time long random paths."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import sage_stanley as s

# isort: split
from sage.all import DyckWords

from benchmarks.timing import compare, timed, unit

_TARGETED = {
    "skew Stanley paths": s.SkewStanleyPaths,
    "skew Stanley prefixes": lambda: s.SkewStanleyPaths().prefixes(),
    "peakless Motzkin paths": lambda: s.MotzkinPaths().avoiding("UD"),
}
_OTHERS = {
    "prefixes with two up-steps": lambda: s.LatticePaths({"U": 1, "V": 1, "D": -1}).prefixes(),
    "Motzkin paths under the ceiling 1,000": lambda: s.MotzkinPaths().between(0, 1000),
    "Deutsch paths": s.DeutschPaths,
    "Dyck paths without UUU or without DDD": lambda: s.DyckPaths().avoiding("UUU").union(s.DyckPaths().avoiding("DDD")),
}


def _drawn(family: Callable[[], Any], length: int) -> Any:
    return family().subset(length).random_element()


def random_paths() -> None:
    """Print the times in units, with the memory and the growth from 10^4 to 10^5."""
    dyck = partial(_drawn, s.DyckPaths, 10**6)
    compare("random Dyck path of length 10^6 / DyckWords", dyck, lambda: DyckWords(500000).random_element(), 1, len)
    for words, family in {**_TARGETED, **_OTHERS}.items():
        short, long = (timed(partial(_drawn, family, length)) for length in (10**4, 10**5))
        units, growth = long.seconds / unit(), long.seconds / short.seconds
        verdict = "met" if units <= 3 and long.megabytes <= 1000 and growth <= 20 else "MISSED"
        target = f", target 3 units, 1 GB and 20 times {verdict}" if words in _TARGETED else ""
        figures = f"{units:.2f} units (+{long.megabytes:.0f} MB), {growth:.1f} times the time for 10^4"
        print(f"{words}, length 10^5: {figures}{target}", flush=True)
