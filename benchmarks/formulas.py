"""Count the nested sums of the coefficient formulas for catalogues, and time them beside the generating functions."""

from __future__ import annotations

import statistics
import time
from collections import Counter
from functools import partial

from benchmarks.timing import measure, shown
from sage_stanley import MotzkinPaths
from sage_stanley.support.limits import LimitError
from tools.catalogue import Entry, series_of

_TARGET = 10


def _derived(entry: Entry) -> tuple[float, float, int | str]:
    """Return the seconds of CPU for the series and then for its formula, and the number of sums or the refusal."""
    MotzkinPaths().avoiding("UHHHD").generating_function().coefficient_formula()
    start = time.process_time()
    series = series_of(entry)
    between = time.process_time()
    try:
        outcome: int | str = int(series.coefficient_formula().sums())
    except ValueError as error:
        outcome = "past a limit" if isinstance(error, LimitError) else "positive genus"
    return between - start, time.process_time() - between, outcome


def formulas(entries: list[Entry]) -> None:
    """Print the figures for the sequences among some entries."""
    found, refused = {}, Counter[str]()
    for entry in (entry for entry in entries if "terms" in entry and not entry.get("counts_only")):
        timing = measure(partial(_derived, entry), lambda result: result)
        if timing is None:
            raise RuntimeError(f"{entry['id']} did not finish")
        if isinstance(timing.digest[2], str):
            refused[timing.digest[2]] += 1
        else:
            found[entry["id"]] = timing.digest
    print("no formula: " + (", ".join(f"{count} ({why})" for why, count in refused.items()) or "0"))
    if not found:
        return
    series, own, sums = zip(*found.values())
    depths = Counter(min(depth, 3) for depth in sums)
    print(f"{len(found)} formulas with 0, 1, 2 and more nested sums: {', '.join(str(depths[k]) for k in range(4))}")
    ratio = statistics.median(ours / theirs for ours, theirs in zip(own, series))
    print(
        f"median {shown(statistics.median(own))} beside {shown(statistics.median(series))} for the series; slowest "
        f"{max(found, key=lambda name: found[name][1])} {shown(max(own))}\n"
        f"formula / series: median {ratio:.2f}, target at most {_TARGET} {'met' if ratio <= _TARGET else 'MISSED'}"
    )
