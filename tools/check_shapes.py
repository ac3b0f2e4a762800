"""Compare the package with a catalogue of heights, areas and sums of levels. Exit with 1 if anything differs."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from sage_stanley import Area, Height, LevelSum
from tools.catalogue import Entry, family_of, feature_of, lengths_of, read_catalogue
from tools.check_catalogue import Finding, formula_findings


def statistic_of(data: Entry) -> Any:
    """Return a member of an entry's mark."""
    if data.get("height"):
        return Height()
    if data.get("area"):
        return Area(Fraction(data.get("scale", 1)), Fraction(data.get("per_length", 0)))
    return LevelSum(feature_of(data), data.get("offset", 0)) if data.get("weight") == "level" else feature_of(data)


def findings(entry: Entry) -> Iterator[Finding]:
    """Yield all comparisons for one entry."""
    statistics, lengths, power = list(map(statistic_of, entry["mark"])), lengths_of(entry), entry.get("power", 1)
    marked, totals = family_of(entry).marking(*statistics), entry.get("terms")
    if totals is None:
        yield "triangle", marked.triangle(lengths.stop)[lengths] == entry["rows"], ""
        totals = [sum(k**power * count for k, count in enumerate(row)) for row in entry["rows"]]
    yield "totals", marked.totals(lengths.stop, power=power)[lengths] == totals, ""
    if Height() not in statistics:
        series = marked.total(power=power)
        yield "series", series[lengths] == totals, ""
        yield from formula_findings({**entry, "terms": totals}, series)


def main(arguments: Sequence[str]) -> int:
    """Run the comparison on the one file that is named."""
    if len(arguments) != 1:
        sys.exit("usage: python -m tools.check_shapes FILE")
    try:
        entries = read_catalogue(arguments[0])
    except (OSError, ValueError) as error:
        sys.exit(str(error))
    found = [(entry["id"], *finding) for entry in entries for finding in findings(entry)]
    failures = [f"{name}: fails '{what}'. {remark}" for name, what, agrees, remark in found if not agrees]
    passed = Counter(what for _, what, agrees, _ in found if agrees)
    tallies = [f"{what}: {passed[what]} of {tried}" for what, tried in Counter(row[1] for row in found).items()]
    print(*failures, *tallies, sep="\n")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
