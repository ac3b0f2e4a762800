"""What one would do without the package."""

from __future__ import annotations

import random
from collections import defaultdict
from itertools import count
from typing import Any

from sage.all import QQ, ZZ, matrix, pari

#: The paper's graph for skew Stanley paths: source, letter, target, and a test of the level that an edge leaves.
SKEW_STANLEY = [
    *((source, "U", "g", lambda level: True) for source in "fgh"),
    ("g", "D", "f", lambda level: level % 2 == 0 and level > 0),
    ("g", "D", "h", lambda level: level % 2 == 1),
    *((source, letter, target, lambda level: level > 1) for source in "ef" for letter, target in ("Df", "Le")),
    *((source, letter, target, lambda level: level > 0) for source in "hk" for letter, target in ("Dh", "Lk")),
]


def moves_of(highest: int) -> dict[tuple[str, int], list[tuple[str, tuple[str, int]]]]:
    moves = defaultdict(list)
    for level in range(highest + 1):
        for source, letter, target, allowed in SKEW_STANLEY:
            if allowed(level):
                moves[source, level].append((letter, (target, level + (1 if letter == "U" else -1))))
    return moves


def paper_total(terms: int) -> list[Any]:
    """Expand the paper's closed form for the skew total in Sage's power series ring."""
    z = QQ[["z"]].gen()
    root = (1 - 6 * z**2 + 5 * z**4).add_bigoh(terms).sqrt(prec=terms)
    top = z * (2 * z**3 + 9 * z**2 + 4 * z - 7) + (z + 2) * (2 * z + 1) * root
    return (top / (2 * (1 + z**2) * (1 - 2 * z - z**2)).add_bigoh(terms)).padded_list(terms)


def a002212_by_splitting(n: int) -> Any:
    """Multiply the 2 by 2 matrices of the recurrence in a balanced tree, on Sage's integers."""

    def product(low: int, high: int) -> tuple[Any, ...]:
        if high - low == 1:
            k = ZZ(low)
            return 3 * (2 * k - 1), -5 * (k - 2), k + 1, ZZ(0), k + 1
        middle = (low + high) // 2
        (a, b, c, d, p), (e, f, g, h, q) = product(middle, high), product(low, middle)
        return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h, p * q

    a, b, _, _, denominator = product(2, n + 1)
    return (a + b) // denominator


def red_step_triangle(rows: int) -> list[list[int]]:
    """Count skew Stanley paths by red steps, with a dictionary keyed by state, level and number of occurrences."""
    moves, table, triangle = moves_of(rows), {("g", 0, 0): 1}, []
    for length in range(rows):
        ends: dict[int, int] = defaultdict(int)
        following: dict[tuple[str, int, int], int] = defaultdict(int)
        for (state, level, reds), ways in table.items():
            if not level:
                ends[reds] += ways
            for letter, (target, after) in moves[state, level]:
                if after < rows - length:
                    following[target, after, reds + (letter == "L")] += ways
        triangle.append([ends[k] for k in range(max(ends, default=-1) + 1)])
        table = following
    return triangle


def recursive_method(length: int) -> str:
    """Draw a skew Stanley path from a full table of Python integers."""
    moves = moves_of(length)
    table = [{(state, 0): 1 for state in "ghk"}]
    for left in range(1, length + 1):
        last = table[-1]
        levels = range(left % 2, min(left, length - left) + 1, 2)
        table.append({(s, h): sum(last.get(to, 0) for _, to in moves[s, h]) for h in levels for s in "efghk"})
    letters, place = [], ("g", 0)
    for left in range(length, 0, -1):
        choice = random.randrange(table[left][place])
        for letter, target in moves[place]:
            choice -= table[left - 1].get(target, 0)
            if choice < 0:
                letters.append(letter)
                place = target
                break
    return "".join(letters)


def guessed_equation(counts: Any, stride: int) -> Any:
    """
    Raise the degrees until PARI's ``seralgdep`` finds an equation that ten further terms confirm.

    ``counts(n)`` is dynamic programming; it is called again only when the number of terms has to double.
    """
    terms: list[Any] = []
    for size in count(2):
        for order in range(1, size):
            degree = size - order
            needed = (order + 1) * (degree + 1) + 10
            while len(terms) < needed + 10:
                every = counts(2 * stride * max(len(terms), 20))
                first = next((n for n, term in enumerate(every) if term), None)
                terms = [0] * (len(every) // stride) if first is None else every[first::stride]
            found = pari(terms[:needed]).Ser("z", needed).seralgdep(order, degree)
            if found and not found.subst("x", pari(terms[: needed + 10]).Ser("z", needed + 10)):
                return found
    raise AssertionError


def ore_far_term(terms: list[Any], n: int) -> Any:
    """Guess a recurrence with ore_algebra, and apply its ``forward_matrix_bsplit``."""
    operator = _ore_recurrence(terms)
    order, start = operator.order(), 50
    steps, denominator = operator.forward_matrix_bsplit(ZZ(n - start), ZZ(start))
    return (steps * matrix(ZZ, order, 1, terms[start : start + order]))[0, 0] / denominator


def _ore_recurrence(terms: list[Any]) -> Any:
    from ore_algebra import OreAlgebra, guess

    return guess(terms, OreAlgebra(ZZ["n"], "Sn"))


def ore_asymptotics(terms: list[Any], order: int) -> Any:
    """Guess a differential equation with ore_algebra, and apply its ``bound_coefficients``."""
    from ore_algebra import OreAlgebra, guess
    from ore_algebra.analytic.singularity_analysis import bound_coefficients

    return bound_coefficients(guess(terms, OreAlgebra(ZZ["z"], "Dz")), terms, order=order)
