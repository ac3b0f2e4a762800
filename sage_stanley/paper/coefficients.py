"""The paper's formulas for coefficients: powers of the small roots, and weighted trinomial coefficients."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, ZZ, Integer, PolynomialRing, binomial, factorial

from sage_stanley.recurrences.product_tree import far_window, plain
from sage_stanley.recurrences.shifts import integral
from sage_stanley.support import limits
from sage_stanley.support.arguments import integer, natural, quoted, rational


def _bounded(value: int, what: str, limit: int = limits.FAR_INDEX) -> int:
    limits.require(abs(value), limit, what, "smaller values work")
    return value


def _trinomials(n: int, first: int, count: int, weights: Any) -> list[Any]:
    """Return consecutive coefficients of ``(a + b t + c t^2)^n`` with ``a != 0``, from its differential equation."""
    a, b, c = weights
    k = PolynomialRing(QQ, "n").gen()
    coefficients = integral([a * k, b * (k - 1 - n), c * (k - 2 - 2 * n)])
    zeros = min(count, max(0, -first))
    return [ZZ(0)] * zeros + far_window(coefficients, [QQ(a) ** n], max(first, 0), count - zeros)


def weighted_trinomial(n: Any, k: Any, weights: Any = (1, 3, 1)) -> Any:
    """
    Return the coefficient of ``t^k`` in ``(a + b*t + c*t^2)^n``, for the weights ``(a, b, c)``.

    It is 0 for a negative ``k``. For a negative ``n``, the power is expanded as a power series.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: [weighted_trinomial(2, k) for k in range(-1, 6)]
        [0, 1, 6, 11, 6, 1, 0]
        sage: weighted_trinomial(4, 4, weights=(1, 1, 1))
        19
    """
    n, k = _bounded(integer(n, "n"), "n"), _bounded(integer(k, "k"), "k")
    if not isinstance(weights, (list, tuple)) or len(weights) != 3:
        raise ValueError(f"the weights must be three numbers, not {quoted(weights)}")
    values = [rational(weight, "a weight") for weight in weights]
    if n < 0 and not values[0]:
        raise ValueError(f"with a negative n the first weight must not be 0, but the weights are {quoted(weights)}")
    if not any(values):
        return ZZ(n == 0 == k)
    lowest = next(index for index, value in enumerate(values) if value)
    return plain(_trinomials(n, k - lowest * n, 1, values[lowest:] + [0] * lowest)[0])


def dyck_root_coefficient(power: Any, n: Any) -> Integer:
    """
    Return the coefficient of ``z^(2n)`` in ``(r2/z)^power`` in the standard case, by the factorial formula.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: [dyck_root_coefficient(2, n) for n in range(6)]
        [1, 2, 5, 14, 42, 132]
    """
    j, n = _bounded(natural(power, "the power"), "the power", 10**7), _bounded(natural(n, "n"), "n", 10**7)
    return ZZ(j * factorial(ZZ(2 * n + j - 1)) // (factorial(ZZ(n)) * factorial(ZZ(n + j)))) if j else ZZ(n == 0)


def skew_root_coefficient(power: Any, n: Any) -> Integer:
    """
    Return the coefficient of ``z^(2n)`` in ``(r2/z)^power`` in the skew case, as a sum of weighted trinomials.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: [skew_root_coefficient(1, n) for n in range(6)]
        [2, 1, 3, 10, 36, 137]
    """
    power, n = _bounded(natural(power, "the power"), "the power", limits.SET_SIZE), _bounded(natural(n, "n"), "n")
    # row[i] is the trinomial coefficient of n - 1 and n - i.
    row = _trinomials(n - 1, n - power - 2, power + 3, (1, 3, 1))[::-1]
    return ZZ(sum(binomial(ZZ(power), k) * 2 ** (power - k) * (row[k] - row[k + 2]) for k in range(power + 1)))


def a2212(n: Any) -> Integer:
    """
    Return the term ``n`` of the OEIS's A002212, as a difference of two weighted trinomial coefficients.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: [a2212(n) for n in range(8)]
        [1, 1, 3, 10, 36, 137, 543, 2219]
    """
    return skew_root_coefficient(1, n) if natural(n, "n") else ZZ(1)
