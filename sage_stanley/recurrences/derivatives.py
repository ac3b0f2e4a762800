"""
Apply ``z d/dz`` again and again to a series without marks, exactly, in the smaller of two fields that hold it.

The powers of the series itself span its own field, with a discriminant in the denominators. The tower in which it was
found may have far smaller numbers: there a sum of square roots stays a sum of square roots.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, count
from typing import Any

from sage.all import ZZ, pari

from sage_stanley.algebra import dense
from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.tower import BITS, Element, Tower

_EUCLID = 8  # up to this degree, an inverse costs less than a quotient by digits
_SPARE = ZZ(60).factorial() // ZZ(45).factorial()  # makes up for what the values at one point share by chance


def weight(field: Tower) -> int:
    """Return a rough measure of the cost of a product."""
    return field.degree() * sum(c.size() for generator in field.generators for c in generator.modulus if c)


def _from_digits(field: Tower, value: Any, radix: Any) -> Polynomial:
    """Return the polynomial with coefficients of less than half the radix that has this value there."""
    return field.base.ring(ZZ(value).balanced_digits(radix))


def _quotient(dividend: Element, divisor: Element) -> Element:
    """
    Divide elements of the first generator's field, without the inverse, which is far larger than a derivative.

    PARI divides at a huge integer for ``z``. The digits of the result are a guess, which a product then confirms.
    """
    field = divisor.field
    parts = field.generators[0].modulus, dividend.over(0), divisor.over(0)
    for attempt in count():
        radix = ZZ(2) ** (128 << attempt) + 2 * attempt + 1
        modulus, top, bottom = (
            pari([c.terms[0](radix) / c.denominator(radix) if c else 0 for c in part]).Polrev() for part in parts
        )
        values = (top.Mod(modulus) / bottom.Mod(modulus)).lift().Vecrev()
        below = values.denominator() * _SPARE
        terms = {power: _from_digits(field, value * below, radix) for power, value in enumerate(values) if value}
        denominator = _from_digits(field, below, radix)
        if Element(field, terms, field.one.denominator) * divisor == dividend * field(denominator):
            return field.make(terms, denominator)
    raise AssertionError


class Derivatives:
    """The images of a series under the powers of ``z d/dz``."""

    def __init__(self, branch: Branch) -> None:
        self.series = min(branch.element, branch.root, key=lambda element: weight(element.field))
        self.field = self.series.field
        self._slopes: dict[int, Element] = {}

    def __iter__(self) -> Iterator[Element]:
        return accumulate(count(), lambda element, _: self.image(element), initial=self.series)

    def _slope(self, index: int) -> Element:
        """Return the image of a generator, from that of its minimal polynomial."""
        if index not in self._slopes:
            root, modulus = self.field.generator(index), self.field.generators[index].modulus
            by_z, by_root = list(map(self.image, modulus)), [c * n for n, c in enumerate(modulus)][1:]
            top, bottom = -dense.evaluate(by_z, root), dense.evaluate(by_root, root)
            self._slopes[index] = top / bottom if index or len(by_root) <= _EUCLID else _quotient(top, bottom)
        return self._slopes[index]

    def image(self, element: Element) -> Element:
        """Apply ``z d/dz`` to an element of the field."""
        field, below = self.field, element.denominator
        shared = below.gcd(below.derivative())
        core, change = below // shared, below.derivative() // shared
        terms = {monomial: (c.derivative() * core - c * change) << 1 for monomial, c in element.terms.items()}
        pairs = [(Element(field, terms, below * core), field.one)]
        for index in range(element.top() + 1):
            powers = ((monomial, field.exponents(monomial)[index], c) for monomial, c in element.terms.items())
            if terms := {monomial - (1 << BITS * index): power * c for monomial, power, c in powers if power}:
                pairs.append((Element(field, terms, below), self._slope(index)))
        return field.dot(pairs)
