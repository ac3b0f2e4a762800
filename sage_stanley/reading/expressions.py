"""
Read a symbolic expression made with radicals as a power series.

Each subexpression gets its minimal polynomial and its expansion for small positive ``z``, with principal roots. On
the way, poles, fractional powers of ``z`` and irrational numbers may occur; only the whole must be a power series
with rational coefficients.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import cache, reduce
from math import lcm
from typing import Any

from sage.all import QQ, LaurentSeriesRing, QQbar
from sage.symbolic.operators import add_vararg, mul_vararg

from sage_stanley.algebra.base import Base, Polynomial
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.norms import annihilator, only_survivor
from sage_stanley.algebra.operations import composed, require_degree
from sage_stanley.algebra.tower import Tower
from sage_stanley.support import limits
from sage_stanley.support.arguments import quoted, rational


class NotASeriesError(ValueError, TypeError):
    """Something is no algebraic power series. It is a ``TypeError`` too, so that ``==`` answers ``False``."""


class _IrrationalError(Exception):
    """The expansions need algebraic numbers."""


def _ramification(expression: Any) -> int:
    """Return ``N`` such that every subexpression is a series in ``z^(1/N)``; refuse what is not algebraic."""
    head, operands = expression.operator(), expression.operands()
    if head in (add_vararg, mul_vararg):
        return lcm(*map(_ramification, operands))
    try:
        if head is operator.pow:
            return _ramification(operands[0]) * int(rational(operands[1], "an exponent").denominator())
        if not expression.is_symbol():
            rational(expression, "a constant")
    except NotASeriesError:
        raise
    except TypeError:
        raise NotASeriesError(
            f"{quoted(expression)} is not algebraic over the rationals as written: an expression may hold one "
            "variable, exact rational numbers, + - * / and rational powers"
        ) from None
    return 1


def require_exact(expression: Any) -> None:
    """Refuse an expression with inexact numbers or functions other than powers."""
    _ramification(expression)


class _Function:
    """An algebraic function: its minimal polynomial, and its series in ``x = z^(1/N)``."""

    def __init__(self, reader: _Reader, equation: Polynomial, expand: Callable[[int], Any]) -> None:
        """``expand(n)`` works with ``n`` terms, and may lose some of them."""
        self._expand = cache(expand)
        factors = [factor for factor, _ in reader.base.factors(equation)]
        self.equation = only_survivor(factors, lambda factor, n: not reader.value(factor, self._expand(n)))
        self.is_zero = self.equation == reader.base.y

    def series(self, precision: int) -> Any:
        """Return the series to at least this precision, and to its first term."""
        working = precision
        while (series := self._expand(working)).prec() < precision or not (series or self.is_zero):
            working *= 2
        return series


class _Reader:
    """Turns expressions into functions with expansions over one field."""

    def __init__(self, base: Base, scalars: Any, ramification: int) -> None:
        self.base = base
        self.ring = LaurentSeriesRing(scalars, "x")
        self.z = self.ring.gen() ** ramification

    def expanded(self, polynomial: Polynomial) -> Any:
        terms = self.base.as_series(polynomial).dict().items()
        return sum((self.ring(c) * self.z**n for n, c in terms), self.ring.zero())

    def value(self, equation: Polynomial, series: Any) -> Any:
        total = self.ring.zero()
        for coefficient in reversed(self.base.split(equation)):
            total = total * series + self.expanded(coefficient)
        return total

    def read(self, expression: Any) -> _Function:
        head, operands, y = expression.operator(), expression.operands(), self.base.y
        if head is None:
            exact = self.base.equations(str(expression) if expression.is_symbol() else QQ(expression))
            top, bottom = self.base.split(self.base.primitive(y - exact))
            return _Function(self, y - exact, lambda n: -self.expanded(top) / self.expanded(bottom)[0])
        if head is operator.pow:
            return self.power(self.read(operands[0]), QQ(operands[1]))
        operation = operator.add if head is add_vararg else operator.mul
        return reduce(lambda left, right: self.combine(left, right, operation), map(self.read, operands))

    def combine(self, left: _Function, right: _Function, operation: Any) -> _Function:
        equation = composed(self.base, left.equation, right.equation, operation)
        return _Function(self, equation, lambda n: operation(left.series(n), right.series(n)))

    def power(self, function: _Function, exponent: Any) -> _Function:
        if function.is_zero:
            if exponent < 0:
                raise NotASeriesError("the expression divides by zero")
            return function
        base, top, order = self.base, int(exponent.numerator()), int(exponent.denominator())
        require_degree(abs(top) * max(1, function.equation.degree(base.z)))
        size = order * function.equation.degree(base.y)
        limits.require(size, limits.ARITHMETIC_DEGREE, "the degree of a radical", "give an equation and first terms")
        field = Tower(base)
        equation = annihilator(field.extend(field.lift(function.equation)) ** top).subs({base.y: base.y**order})

        def expand(n: int) -> Any:
            series = function.series(n)
            start = series.valuation()
            known = min(n, series.prec() - start)
            unit = (series.valuation_zero_part() / series[start]).polynomial().truncate(known)
            root = self.ring(unit._nth_root_series(order, known) if order > 1 else unit).add_bigoh(known)
            return (self.constant_root(series[start], order, unit) * root.shift(start // order)) ** top

        return _Function(self, equation, expand)

    def constant_root(self, constant: Any, order: int, unit: Polynomial) -> Any:
        """Return the principal root of the first coefficient of ``constant * unit``."""
        if order == 1:
            return constant
        if self.ring.base_ring() is not QQbar:
            if constant not in QQ or QQ(constant) < 0 or not QQ(constant).is_nth_power(order):
                raise _IrrationalError
            return QQ(constant).nth_root(order)
        if constant.imag() == 0 and constant.real() < 0 and any(term.imag() != 0 for term in unit):
            raise ValueError("a complex radicand meets the branch cut of its root at z = 0")
        return constant ** QQ((1, order))


def read_expression(base: Base, expression: Any) -> Branch:
    """Return the power series of a symbolic expression in ``z`` and the marks."""
    if foreign := set(map(str, expression.variables())) - {"z", *base.marks}:
        allowed = ", ".join(["z", *base.marks])
        raise NotASeriesError(
            f"{quoted(expression)} has the variable {min(foreign)}, but the series' variables are: {allowed}"
        )
    ramification = _ramification(expression)
    limits.require(ramification, limits.ARITHMETIC_DEGREE, "the order of the nested roots", "give an equation")
    try:
        return _branch(base, _Reader(base, base.scalars, ramification).read(expression), ramification, expression)
    except _IrrationalError:
        if base.marks:
            raise ValueError(
                f"cannot tell the branch of {quoted(expression)}: let each radicand start with 1"
            ) from None
        return _branch(base, _Reader(base, QQbar, ramification).read(expression), ramification, expression)


def _branch(base: Base, function: _Function, ramification: int, expression: Any) -> Branch:
    """Return a function as a power series, or say why it is none."""

    def expansion(n: int) -> Polynomial:
        series = function.series(n * ramification)
        terms = {k: c for k, c in zip(series.exponents(), series.coefficients()) if k < n * ramification and c}
        for k, c in terms.items():
            if k < 0 or k % ramification or c not in base.scalars:
                problem = "with rational coefficients" if k >= 0 and not k % ramification else "at 0"
                raise NotASeriesError(
                    f"{quoted(expression)} has no power series {problem}: "
                    f"it has the term ({c})*z^({QQ(k) / ramification})"
                )
        return base.series({k // ramification: base.scalars(c) for k, c in terms.items()})

    return Branch.following(base, function.equation, expansion)
