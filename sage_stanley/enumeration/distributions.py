"""
The distributions of statistics and the sums of their powers, from tables.

Both are the table of ``counting`` with other weights. For a distribution, an edge multiplies by the marks to the power
of its gains. For sums of powers it multiplies by ``(1 + x)^gain``, cut after the highest power, which sums binomial
coefficients. The paths of one height are those under that ceiling, less those under the one before.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from math import comb, factorial, prod
from typing import Any

from sage.all import QQ, ZZ, LaurentPolynomialRing, PolynomialRing, lcm, stirling_number2

from sage_stanley.automata.automaton import Automaton, Marks, signed
from sage_stanley.automata.features import arguments_of
from sage_stanley.automata.measures import Measure, Measured, shapes_in
from sage_stanley.automata.shapes import Area
from sage_stanley.automata.vertical import vertical
from sage_stanley.enumeration import counting
from sage_stanley.enumeration.heights import height_counts, levels_reached
from sage_stanley.support import limits
from sage_stanley.support.progress import stage

#: The highest power of one mark, and of each among several, which is as far as Singular goes.
DEGREE, JOINT_DEGREE = 10**7, 2**15 - 1

#: For each tuple of values of the statistics, how many paths have them.
Distribution = dict[tuple[Any, ...], Any]
_Weigh = Callable[[Any, Marks], Any]

_ADVICE = "smaller lengths and scales work, and totals(n), mean(n) and variance(n) reach much further"


def _top(automaton: Automaton, length: int) -> int:
    """Estimate the greatest distance from the axis on the paths up to a length."""
    return max(map(vertical(automaton).level_bound(length), (0, length // 2, length)))


def _under(automaton: Automaton, ceiling: int) -> Automaton:
    return automaton.filtered(abs(ceiling) + 1, 1, lambda *at: signed(*at) <= ceiling, lambda *_: True)


def _by_height(measured: Measured, lengths: range, one: Any, weigh: _Weigh, size: int) -> Iterator[tuple[int, Any]]:
    """
    Yield each height with the weights of its paths of some lengths; if no mark counts it, all paths have height 0.

    One addition of weights costs ``size`` times that of two counts.
    """
    last, has_height = lengths[-1], any(measure.heights for measure in measured.measures)
    if has_height and not any(measure.has_gains() for measure in measured.measures):
        yield from ((h, [one * count for count in row]) for h, row in height_counts(measured.automaton, lengths))
        return
    tables = (1 + _top(measured.automaton, last) // 2 if has_height else 1) * (1 + last if measured.elastic else 1)
    counting.require_table(measured.automaton, last, times=size * tables)
    automaton = measured.with_gains(last)

    def table(part: Automaton) -> list[Any]:
        return [one * total for total in islice(counting.weights(part, last + 1, one, weigh), lengths[0], None)]

    if not has_height:
        yield 0, table(automaton)
        return
    lower = [0] * len(lengths)
    for height in (level for level in levels_reached(measured.automaton, last) if level >= measured.start):
        weights = table(_under(automaton, height))
        yield height, [weight - before for weight, before in zip(weights, lower)]
        lower = weights


def _spread(measure: Measure, automaton: Automaton, length: int) -> int:
    """Estimate how far the sums of gains of the paths up to a length can lie apart."""
    top = _top(automaton, length)
    gains = (
        abs(c) + abs(per_level) * top // 2 + abs(per_width) * length
        for c, per_level, per_width in measure.gains.values()
    )
    return int(max(gains, default=0) * max(length, 1))


def _joint(measured: Measured, lengths: range) -> list[Distribution]:
    """Return the joint distribution of the statistics for some consecutive lengths."""
    if not lengths:
        return []
    automaton, measures = measured.automaton, measured.measures
    spreads = [_spread(measure, automaton, lengths[-1]) for measure in measures]
    varying = [index for index, measure in enumerate(measures) if measure.has_gains()] or [0]
    size = prod(1 + spread for spread in spreads)
    if len(varying) > 1:
        size = min(size, counting.most_paths(automaton, lengths[-1]))
    limits.require(max(spreads), JOINT_DEGREE if varying[1:] else DEGREE, "the estimated number of values", _ADVICE)
    ring = LaurentPolynomialRing(ZZ, [f"t{index}" for index in varying])
    monomial = cache(lambda gains: ring.prod(mark ** gains[index] for mark, index in zip(ring.gens(), varying)))
    rows: list[Distribution] = [Counter() for _ in lengths]
    with stage("counting with a table of polynomials"):
        tables = _by_height(measured, lengths, ring.one(), lambda value, gains: value * monomial(gains), 1 + size // 2)
        for height, weights in tables:
            for row, weight in zip(rows, weights):
                for key, count in weight.dict().items():
                    sums = dict(zip(varying, key if varying[1:] else [key]))
                    row[tuple(m.unit * sums.get(i, 0) + m.heights * height for i, m in enumerate(measures))] += count
    return rows


def _require_exponents(measured: Measured, rows: list[Distribution]) -> None:
    """Refuse values that are fractions, or too large for a polynomial."""
    for index, (name, features) in enumerate(measured.statistics):
        values = {key[index] for row in rows for key in row}
        limit = JOINT_DEGREE if measured.statistics[1:] else DEGREE
        limits.require(max(map(abs, values), default=0), limit, f"the greatest power of {name}", _ADVICE)
        if fractions := [value for value in values if value.denominator() > 1]:
            times = lcm([value.denominator() for value in fractions])
            areas = [arguments_of(feature) for feature in features if isinstance(feature, Area)]
            scaled = " and ".join(repr(Area(times * scale, per_length)) for scale, per_length in areas)
            others = f", with all else in {name} given {times} times," if len(areas) < len(features) else ""
            raise ValueError(
                f"the statistic takes the value {min(fractions, key=abs)}, which is no integer; {scaled}{others} "
                "would do, and totals(n) and mean(n) take fractions"
            )


def polynomials(measured: Measured, count: int) -> list[Any]:
    """Return the polynomials in the marks for the lengths below ``count``."""
    limits.require(count, limits.MARKED_TERMS, "the number of rows", "mean(n) and variance(n) reach much further")
    if not shapes_in(measured.statistics):
        return counting.marked_counts(measured.automaton, count)
    rows, names = _joint(measured, range(count)), [name for name, _ in measured.statistics]
    _require_exponents(measured, rows)
    is_negative = any(value < 0 for row in rows for key in row for value in key)
    ring = (LaurentPolynomialRing if is_negative else PolynomialRing)(ZZ, names)
    return [ring({tuple(map(int, key)) if names[1:] else int(key[0]): c for key, c in row.items()}) for row in rows]


def distribution(measured: Measured, length: int) -> dict[Any, Any]:
    """Return how many paths of a length have each value of one statistic."""
    if not shapes_in(measured.statistics):
        return dict(polynomials(measured, length + 1)[length].dict())
    return {value: count for (value,), count in _joint(measured, range(length, length + 1))[0].items()}


def power_sums(measured: Measured, lengths: range, power: int) -> list[list[Any]]:
    """Return, for some consecutive lengths, the sums over the paths of one statistic's powers 0 to ``power``."""
    if not lengths:
        return []
    (measure,), ring = measured.measures, PolynomialRing(ZZ, "x")
    binomials = cache(lambda gains: ring([ZZ(gains[0]).binomial(k) for k in range(power + 1)]))

    def weigh(value: Any, gains: Marks) -> Any:
        return value._mul_trunc_(binomials(gains), power + 1)

    @cache
    def by_binomials(j: int) -> list[Any]:
        return [measure.unit**j * stirling_number2(j, k) * factorial(k) for k in range(j + 1)]

    rows = [[QQ(0)] * (power + 1) for _ in lengths]
    with stage("counting with a table"):
        for height, weights in _by_height(measured, lengths, ring.one(), weigh, 1 + power + power**2 // 10):
            for row, weight in (pair for pair in zip(rows, weights) if pair[1]):
                gained = [sum(a * b for a, b in zip(by_binomials(j), weight.list())) for j in range(power + 1)]
                for k in range(power + 1):
                    row[k] += sum(comb(k, j) * (measure.heights * height) ** (k - j) * gained[j] for j in range(k + 1))
    return [[ZZ(total) if total in ZZ else total for total in row] for row in rows]
