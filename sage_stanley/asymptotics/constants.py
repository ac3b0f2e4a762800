"""
Algebraic numbers: exact decisions about them, and their short forms.

Sage builds a number field as soon as 128 bits do not decide a sign, which can take hours. Finer balls come first here.
"""

from __future__ import annotations

from math import lcm
from typing import Any

from sage.all import AA, QQ, SR, ZZ, ComplexBallField, RealBallField, pari

_RADICAL_DEGREE = 32  # constants that may have a higher degree stay algebraic numbers
_PRECISIONS = (64, 512, 4096)


def is_nonzero(value: Any) -> bool:
    """Decide whether an algebraic number differs from 0."""
    return any(not ComplexBallField(bits)(value).contains_zero() for bits in _PRECISIONS) or bool(value != 0)


def sign(value: Any) -> int:
    """Return the sign of a real algebraic number."""
    if not is_nonzero(value):
        return 0
    bits = _PRECISIONS[0]
    while (ball := ComplexBallField(bits)(value).real()).contains_zero():
        bits *= 4
    return 1 if ball > 0 else -1


def _root(value: Any, order: int) -> Any:
    """Return a root of a non-negative rational number, with an integer under the radical."""
    return SR(value * value.denominator() ** order) ** QQ((1, order)) / value.denominator()


def _looks_quadratic(value: Any) -> bool:
    """Guess whether an exact minimal polynomial is worth its cost. Only the form of a result depends on this."""
    ball = RealBallField(1500)(value)
    polynomial = ZZ["x"](pari(ball.mid()).algdep(2))
    return bool(max(map(abs, polynomial)).nbits() < 300 and abs(polynomial(ball)) * 2**1100 < 1 + ball)


def exact(value: Any, degree: int) -> Any:
    """Return an algebraic number as a symbolic constant, with radicals where a small power of it is quadratic."""
    for power in (1, 2, 3, 4, 6) if degree <= _RADICAL_DEGREE and value.parent() is AA else ():
        raised = abs(value) ** power
        if degree > 2 and not _looks_quadratic(raised):
            continue
        polynomial = raised.minpoly()
        if polynomial.degree() <= 2:
            centre = -polynomial[polynomial.degree() - 1] / polynomial.degree()
            square = centre**2 - polynomial[0] if polynomial.degree() == 2 else QQ(0)
            radicand = centre + sign(raised - centre) * _root(square, 2)
            if not square:
                return sign(value) * _root(centre, power)
            scale = lcm(centre.denominator(), square.denominator()) if power > 1 else 1
            return sign(value) * (radicand * scale**power).expand() ** QQ((1, power)) / scale
    return SR(value)
