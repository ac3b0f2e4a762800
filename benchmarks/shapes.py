"""Time the mean height, and the mean and variance of the area, of skew Stanley paths."""

from __future__ import annotations

from collections import defaultdict
from fractions import Fraction

from benchmarks.baselines import moves_of
from benchmarks.timing import compare
from sage_stanley import Area, Height, SkewStanleyPaths


def mean_height(length: int) -> Fraction:
    """Count with a dictionary keyed by state, level and highest level so far."""
    moves, table = moves_of(length), {("g", 0, 0): 1}
    for left in range(length, 0, -1):
        following: dict[tuple[str, int, int], int] = defaultdict(int)
        for (state, level, highest), ways in table.items():
            for _, (target, after) in moves[state, level]:
                if after < left:
                    following[target, after, max(highest, after)] += ways
        table = following
    return Fraction(sum(highest * ways for (_, _, highest), ways in table.items()), sum(table.values()))


def shapes() -> None:
    def count() -> int:
        return int(SkewStanleyPaths().count(10**4))

    area = SkewStanleyPaths().marking(Area())
    compare("mean area at length 10^4 / count(10^4)", lambda: area.mean(10**4), count, 1 / 20)
    compare("variance of the area at length 10^4 / count(10^4)", lambda: area.variance(10**4), count, 1 / 20)
    height = SkewStanleyPaths().marking(Height())
    compare("mean height at length 1,000 / dictionary", lambda: height.mean(1000), lambda: mean_height(1000), 10, str)
