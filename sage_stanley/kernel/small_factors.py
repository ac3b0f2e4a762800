"""
Split an irreducible factor of a kernel into the part with the small roots and the part with the large ones.

At ``z = 0`` such a factor is a power ``v^k`` of its variable, so ``k`` of its roots vanish with ``z`` and the others
are infinite. By Hensel's lemma the small part has power series as coefficients. The product ``w`` of the small roots
has a higher valuation than any other product of ``k`` roots. So it is a *simple* root of the polynomial of all those
products, even where that polynomial is reducible or has repeated factors, and the small part's coefficients are
rational functions of ``w``.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product
from math import comb, gcd
from typing import Any

from sage.all import QQ, PolynomialRing, prod

from sage_stanley.algebra import dense
from sage_stanley.algebra.base import Base, Polynomial
from sage_stanley.algebra.dense import Dense
from sage_stanley.algebra.norms import Compositum
from sage_stanley.algebra.tower import Element, Expansion
from sage_stanley.support import limits


@dataclass(eq=False)
class Split:
    """A polynomial as the product of the monic ``small`` and of ``large``, which is a unit at ``z = 0``."""

    small: Dense
    large: Dense


def small_root_count(factor: Polynomial) -> int:
    """Return how many roots of a kernel's factor vanish at ``z = 0``."""
    return int(min(key[1] for key in factor.exponents() if key[0] == 0))


def stretched(base: Base, polynomial: Polynomial, numerator: int, denominator: int = 1) -> Polynomial:
    """Multiply every exponent of ``y`` by a fraction."""
    terms = polynomial.dict().items()
    return base.equations({(i, j * numerator // denominator, *marks): c for (i, j, *marks), c in terms})


def deflated(base: Base, factor: Polynomial) -> tuple[Polynomial, int]:
    """Write a factor as a polynomial in the highest possible power of its variable; return both."""
    power = gcd(*(key[1] for key in factor.exponents()))
    return stretched(base, factor, 1, power), power


def require_feasible(degree: int, small: int, degree_limit: int) -> None:
    """Refuse a factor whose small part is out of reach."""
    if 1 < small < degree - 1:
        what = f"the number of ways to choose the {small} small roots among the {degree} roots of the kernel"
        limits.require(comb(degree, small), min(degree_limit, limits.ROOT_CHOICES), what, limits.ONLY_ALGEBRA)
    elif 0 < small < degree:
        limits.require(degree, degree_limit, "the degree of a factor of the kernel", limits.ONLY_ALGEBRA)


def shown_factor(base: Base, factor: Polynomial, power: int) -> Polynomial:
    """
    Return the factor of ``factor(u^power)`` that a paper would show; the others are its rotated copies.

    It has the least degree, and of ``K(u)`` and ``K(-u)`` it is the one that looks like ``u^k (1 - positive terms)``.
    """

    def rank(candidate: Polynomial) -> tuple[int, Any]:
        ones = [1] * (1 + len(base.marks))
        return int(candidate.degree(base.y)), candidate(QQ((1, 10**6)), *ones) / candidate(0, *ones)

    return min((candidate for candidate, _ in base.factors(stretched(base, factor, power))), key=rank)


def _root_product(base: Base, factor: Polynomial) -> Expansion:
    """Return the expansion of the product of the small roots, by Hensel lifting one power of ``z`` at a time."""
    count = small_root_count(factor)
    ring = PolynomialRing(base.scalars, "y")
    columns = [base.as_series(coefficient) for coefficient in base.split(factor)]

    def expansion(precision: int) -> Polynomial:
        small, large = [ring.gen() ** count], [ring.one()]
        for n in range(1, precision):
            error = ring([column[n] for column in columns]) / columns[count][0]
            error -= sum(small[i] * large[n - i] for i in range(1, n))
            small.append(ring(error).truncate(count))
            large.append(ring(error) >> count)
        return (-1) ** count * base.series([part[0] for part in small[:precision]])

    return expansion


def _products_of_roots(monic: Dense, count: int) -> tuple[Dense, list[Dense]]:
    """
    Return the polynomial ``X`` whose roots are the products ``w`` of ``count`` roots, and polynomials ``N[i]``.

    Where ``w`` is a simple root, the factor with those roots has the coefficients ``N[i](w) / X'(w)``.
    """
    field = monic[0].field
    choices = comb(len(monic) - 1, count)
    sums = dense.power_sums(monic, count * (choices + 1) + 1)
    # traces[j] is the sum over all choices of w^j times their factor: the elementary symmetric function of the
    # values (v - root) * root^j, found from the power sums of those values.
    traces = []
    for j in range(choices):
        powers = [
            [sums[j * m + m - i] * ((-1) ** (i + 1) * comb(m, i)) for i in range(m + 1)] for m in range(count + 1)
        ]
        symmetric = [[field.one]]
        for n in range(1, count + 1):
            pairs: list[list[tuple[Element, Element]]] = [[] for _ in range(n + 1)]
            for m in range(1, n + 1):  # powers[m] carries the sign that Newton's identity gives it
                for (i, left), (k, right) in product(enumerate(symmetric[n - m]), enumerate(powers[m])):
                    pairs[i + k].append((left, right))
            symmetric.append([field.dot(terms) / n for terms in pairs])
        traces.append(symmetric[-1])
    products = dense.from_power_sums([field(choices)] + [trace[0] * (-1) ** count for trace in traces])
    numerators = [
        [field.dot((products[n + j + 1], traces[j][i]) for j in range(choices - n)) for n in range(choices)]
        for i in range(1, count)
    ]
    return products, numerators


def _several_roots(roots: Compositum, factor: Polynomial, count: int) -> Dense:
    """Return the small part of a factor with at least two small and two large roots."""
    field, base = roots.field, roots.field.base
    coefficients = field.lift(factor)
    products, numerators = _products_of_roots(dense.scale(coefficients, ~coefficients[-1]), count)

    def highest_valuation(candidate: Polynomial) -> float:
        constant, linear = base.split(candidate)[:2]
        return base.valuation(constant) - base.valuation(linear) if linear else -float("inf")

    whole = base.primitive(base.join(field.cleared(products)))
    parts = base.factors(whole)
    equation = max((part for part, _ in parts), key=highest_valuation)
    root = roots.adjoin(equation, _root_product(base, factor))
    modulus = field.lift(equation)

    def value(polynomial: Dense) -> Element:
        return dense.evaluate(dense.divide(dense.trimmed(polynomial), modulus)[1], root)

    # X'(w) is inverted factor by factor, which is far cheaper than as a whole. Repeated factors divide each N too.
    divisors = [equation.derivative(base.y), *(part for part, _ in parts if part != equation)]
    repeated = field.lift(whole // prod(part for part, _ in parts))
    coefficients = [value(dense.exact_quotient(dense.trimmed(n), repeated)) * field.lift(whole)[-1] for n in numerators]
    for divisor in divisors:
        inverse = ~value(field.lift(divisor))
        coefficients = [coefficient * inverse for coefficient in coefficients]
    return [root * (-1) ** count, *coefficients, field.one]


def _all_but_one_root(roots: Compositum, factor: Polynomial) -> tuple[Dense, Dense]:
    """Return the small and the large part of a factor with one large root, whose reciprocal is adjoined."""
    field = roots.field
    backwards = field.base.join(field.base.split(factor)[::-1])
    reciprocal = roots.adjoin(backwards, _root_product(field.base, backwards))
    quotient = dense.exact_quotient(field.lift(backwards), [-reciprocal, field.one])[::-1]
    return dense.scale(quotient, ~quotient[-1]), dense.scale([field.one, -reciprocal], quotient[-1])


def split(roots: Compositum, factor: Polynomial, period: int = 1) -> Split:
    """
    Split an irreducible factor, and extend the field as needed. The exact division certifies the result.

    The factor's variable is ``u^period``. Where it can be, the generator is a root in ``u``, as in a paper.
    """
    field, base = roots.field, roots.field.base
    reduced, power = deflated(base, factor)
    count, degree = small_root_count(reduced), int(reduced.degree(base.y))
    if count in (0, degree):
        coefficients = field.lift(reduced)
        small = dense.scale(coefficients, ~coefficients[-1]) if count else [field.one]
    elif count == 1:
        exponent = power * period
        equation = shown_factor(base, reduced, exponent) if period > 1 else reduced
        if period == 1 or small_root_count(equation) > 1:
            equation, exponent = reduced, 1
        small = [-(roots.adjoin(equation, _root_product(base, equation)) ** exponent), field.one]
    elif count == degree - 1:
        return Split(*(dense.spread(part, power) for part in _all_but_one_root(roots, reduced)))
    else:
        small = _several_roots(roots, reduced, count)
    return Split(dense.spread(small, power), dense.spread(dense.exact_quotient(field.lift(reduced), small), power))
