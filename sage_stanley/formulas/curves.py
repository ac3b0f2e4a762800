"""
Rational functions ``z(v) = v + ...`` and ``y(v)`` on the curve of a series, if it has genus 0.

The series is a rational point of its curve, with ``z`` as local parameter. So genus 0 is enough for a function ``v``
over the scalars that has its only zero there, and it is unique up to ``v -> v/(1 + c v)``.

A curve of degree 2 is a conic. For another, monomials ``x`` and ``u`` in ``z`` and ``y`` are chosen so that the degree
``d`` in ``u`` is least. If it is 1, then ``x`` is a parameter. Otherwise ``closure`` gives the functions with at most
the poles of ``x``: the polynomials of degree ``d`` in ``v`` over one denominator. The two that vanish most at the point
have ``v`` as their quotient, and its series gives ``z(v)`` and ``y(v)`` as Padé approximants.

However it was found, the result is substituted into the equation and compared with the terms that single out the root.
"""

from __future__ import annotations

from itertools import count
from typing import Any, NamedTuple

from sage.all import LaurentSeriesRing

from sage_stanley.algebra.base import Base, Polynomial
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.radicals import surd
from sage_stanley.formulas.closure import Order
from sage_stanley.formulas.powers import (
    Function,
    coefficients,
    composed,
    function_of,
    homogeneous,
    over_scalars,
    quotient,
)
from sage_stanley.support import interrupts, limits
from sage_stanley.support.host import factorised

#: The limits for the degree of a curve's discriminant, where its degree in ``u`` is above 1.
DISCRIMINANT_DEGREE = 400
MARKED_DISCRIMINANT_DEGREE = 24

_ADVICE = "recurrence() gives the coefficients without a parametrization"

#: The exponents of ``z`` and ``y`` in a monomial.
Monomial = tuple[int, int]


class PositiveGenusError(ValueError):
    """A series has no rational parametrization."""


class Parametrization(NamedTuple):
    """The functions ``z(v)`` and ``y(v)``."""

    z: Function
    y: Function

    def at(self, base: Base, inner: Function) -> Parametrization:
        """Substitute a function for ``v``."""
        return Parametrization(composed(base, self.z, inner), composed(base, self.y, inner))


class Quadratic(NamedTuple):
    """The series ``plain + factor * sqrt(radicand)``. The radicand is squarefree and starts with 1."""

    plain: Function
    factor: Function
    radicand: Function

    @classmethod
    def of(cls, branch: Branch) -> Quadratic:
        """Split a series of degree 1 or 2."""
        base = branch.base
        plain, factor, denominator, radicand, scale = (base.join([part]) for part in surd(branch))
        first = radicand.coefficient({base.z: 0})
        # The root is a series over the scalars, so its first term is rational.
        root = (first // scale**2).constant_coefficient().sqrt(extend=False)
        return cls(quotient(plain, denominator), quotient(factor * root, denominator), quotient(radicand, first))

    def genus(self, base: Base) -> int:
        return max(0, int(self.radicand.numerator().degree(base.z)) - 1) // 2


def conic(base: Base, series: Quadratic) -> Parametrization:
    """Parametrize a series whose radicand is ``(1 - a z)^2 - 4 b z^2``, by ``z = v/(1 + a v + b v^2)``."""
    v = quotient(base.z)
    if not series.factor:
        return Parametrization(v, series.plain)
    terms = [quotient(c, series.radicand.denominator()) for c in coefficients(base, series.radicand.numerator())] + [0]
    a, b = -terms[1] / 2, (terms[1] ** 2 / 4 - terms[2]) / 4
    z = v / (1 + a * v + b * v**2)
    root = (1 - b * v**2) * z / v
    return Parametrization(z, composed(base, series.plain, z) + composed(base, series.factor, z) * root)


def _narrowest(branch: Branch) -> tuple[Monomial, Monomial, Polynomial]:
    """Return monomials ``x`` and ``u`` and the equation in them, of least degree in ``u`` by Gauss's reduction."""
    terms = [(tuple(key), c) for key, c in branch.equation.dict().items()]

    def powers(form: Monomial) -> list[int]:
        values = [form[0] * key[0] + form[1] * key[1] for key, _ in terms]
        return [value - min(values) for value in values]

    # These linear forms give the exponents of x and of u; their determinant stays 1 or -1.
    wide, narrow = (1, 0), (0, 1)
    while True:
        wide, narrow = sorted((wide, narrow), key=lambda form: -max(powers(form)))
        sheared = [(wide[0] + k * narrow[0], wide[1] + k * narrow[1]) for k in (1, -1)]
        best = min(wide, *sheared, key=lambda form: max(powers(form)))
        if best == wide:
            break
        wide = best
    sign = wide[0] * narrow[1] - wide[1] * narrow[0]
    equation = {(i, j, *key[2:]): c for i, j, (key, c) in zip(powers(wide), powers(narrow), terms)}
    return (sign * narrow[1], -sign * narrow[0]), (-sign * wide[1], sign * wide[0]), branch.base.equations(equation)


def _solved(branch: Branch, x: Monomial, u: Monomial, equation: Polynomial) -> Parametrization:
    """Parametrize a curve whose equation is linear in ``u``."""
    base, sign, start = branch.base, x[0] * u[1] - x[1] * u[0], branch.valuation()
    v = quotient(base.z)
    order, first = x[0] + x[1] * start, function_of(base, branch.expansion(start + 1)[start])
    at_x = v + first ** x[1] if not order else v if order > 0 else 1 / v
    at_u = composed(base, quotient(-equation.coefficient({base.y: 0}), equation.coefficient({base.y: 1})), at_x)
    found = Parametrization((at_x ** u[1] / at_u ** x[1]) ** sign, (at_u ** x[0] / at_x ** u[0]) ** sign)
    return found.at(base, v / composed(base, found.z / v, 0 * v))


def _singular_primes(base: Base, equation: Polynomial) -> tuple[int, list[tuple[Polynomial, int]]]:
    """Return a lower bound for the genus, and the repeated factors of the discriminant from small to large."""
    degree = equation.degree(base.y)
    with interrupts.at_once():
        discriminant = equation.resultant(equation.derivative(base.y), base.y) // equation.coefficient({base.y: degree})
    factors = [(over_scalars(base, f), times) for f, times in factorised(discriminant)[1] if f.degree(base.z)]
    # Each root of odd multiplicity is a branch point, and counts in the formula of Riemann and Hurwitz.
    bound = sum(factor.degree() for factor, times in factors if times % 2) // 2 - degree + 1
    return bound, sorted((pair for pair in factors if pair[1] > 1), key=lambda pair: pair[0].degree())


def _generic_point(base: Base, equation: Polynomial) -> int:
    """Return an integer ``x`` above which the curve has distinct finite points."""
    for point in (sign * size for size in count() for sign in (1, -1)):
        fibre = equation.subs({base.z: base.equations(point)})
        if fibre.degree(base.y) == equation.degree(base.y) and not fibre.gcd(fibre.derivative(base.y)).degree(base.y):
            return point
    raise AssertionError


def _functions(branch: Branch, equation: Polynomial) -> list[list[Polynomial]]:
    """Return the numerators of the functions with at most the poles of ``x``, or refuse a curve of positive genus."""
    base = branch.base
    genus, primes = _singular_primes(base, equation)
    if genus <= 0:
        order = Order.of([base.as_series(part) for part in base.split(equation)])
        for prime, exponent in primes:
            order = order.maximal_at(prime, exponent)
        genus, functions = order.genus_and_functions()
    if genus > 0:
        raise PositiveGenusError(f"the series has degree {branch.degree}, and its curve has positive genus")
    return functions


def _parameter(series: list[Any]) -> Any:
    """Return the quotient of the two combinations of some series that vanish most, or 0 if they are too short."""
    while len(series) > 1 and all(series):
        lowest, *series = sorted(series, key=lambda s: s.valuation())
        start = lowest.valuation()
        series = [s - lowest * (s[start] / lowest[start]) for s in series]
    return series[0] / lowest if all(series) else 0


def _from_closure(branch: Branch, x: Monomial, u: Monomial, equation: Polynomial) -> Parametrization:
    """Parametrize any curve of genus 0."""
    base = branch.base
    limit = MARKED_DISCRIMINANT_DEGREE if base.marks else DISCRIMINANT_DEGREE
    size = 2 * (equation.degree(base.y) - 1) * equation.degree(base.z)
    limits.require(size, limit, "the degree of the discriminant that decides the genus of the series' curve", _ADVICE)
    point = _generic_point(base, equation)
    functions = _functions(branch, homogeneous(coefficients(base, equation), point * base.z + 1, base.z))
    degrees = branch.degree, int(branch.equation.degree(base.z))
    needed, ring = 2 * max(degrees) + 2, LaurentSeriesRing(base.scalars, "z")
    z, precision, v = ring.gen(), needed + len(functions) + branch.valuation(), ring.zero()
    while not v or v.prec() < needed:
        y = ring(branch.expansion(precision)).add_bigoh(precision)
        at_x, at_u = ((z**i * y**j).add_bigoh(precision) for i, j in (x, u))
        if at_x - point:
            at_x = ~(at_x - point)
            v = _parameter([sum(c(at_x) * at_u**k for k, c in enumerate(row)) for row in functions])
        precision += precision // 2
    pole = v[1] / v
    inverse = (~(pole - pole[0])).power_series().add_bigoh(needed).reverse()
    pairs = zip((inverse, branch.expansion(needed)(inverse).add_bigoh(needed)), degrees)
    quotients = (series.pade(degree, degree) for series, degree in pairs)
    return Parametrization(*(function_of(base, f.numerator()) / function_of(base, f.denominator()) for f in quotients))


def certified(branch: Branch, found: Parametrization) -> Parametrization:
    """Return a parametrization after proving that it is one of this very series."""
    base, size = branch.base, len(branch.prefix) + 1
    (top, bottom), (above, below) = ((f.numerator(), f.denominator()) for f in found)
    width = branch.equation.degree(base.z) + 1
    rows = (coefficients(base, branch.equation.coefficient({base.y: k})) for k in range(branch.degree + 1))
    value = homogeneous([homogeneous(row + [0] * (width - len(row)), top, bottom) for row in rows], above, below)
    z, y = (expansion(base, function, size) for function in found)
    first = base.series.zero()
    for term in reversed(branch.prefix):
        first = first._mul_trunc_(z, size) + term
    if value or z.truncate(2) != base.series.gen() or (y - first).truncate(size - 1):
        raise ArithmeticError("the parametrization that was found is not one of the series")
    return found


def expansion(base: Base, function: Function, precision: int) -> Polynomial:
    """Return the first terms of a function without a pole at 0."""
    top, bottom = (over_scalars(base, part) for part in (function.numerator(), function.denominator()))
    return top._mul_trunc_(bottom.inverse_series_trunc(precision), precision)


def parametrized(branch: Branch) -> Parametrization:
    """Return a proved parametrization, or raise ``PositiveGenusError``."""
    if branch.degree <= 2:
        series = Quadratic.of(branch)
        if genus := series.genus(branch.base):
            raise PositiveGenusError(f"the series has degree 2, and its curve has genus {genus}")
        return certified(branch, conic(branch.base, series))
    x, u, equation = _narrowest(branch)
    return certified(
        branch, (_solved if equation.degree(branch.base.y) == 1 else _from_closure)(branch, x, u, equation)
    )
