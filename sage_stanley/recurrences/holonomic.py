"""
Derive and certify the differential equations and recurrences of a series without marks.

The derivatives of the series lie in its field, which has finite dimension: their first linear relation is a
differential equation. A recurrence is an operator in ``z`` and ``z d/dz``. Applied to the series in the field, it
gives the series of the recurrence's left sides; the recurrence holds from ``n = start`` on exactly if that is a
polynomial of degree below ``start``. Short recurrences are found by guessing, and then certified in this way.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import count

from sage.all import prod

from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.linear import Echelon
from sage_stanley.algebra.norms import Differentiation
from sage_stanley.recurrences.relations import RecurrenceAnsatz
from sage_stanley.recurrences.shifts import INTEGER_RING, tidied
from sage_stanley.support import limits
from sage_stanley.support.progress import stage

#: The coefficients of a recurrence, and the least index from which it holds.
Certified = tuple[list[Polynomial], int]

_SHORT = (100, 300)  # the numbers of unknowns with which a short recurrence is sought
_SPARE = 10
_DERIVED_DEGREE = 4  # up to this degree, the differential equation costs less than a longer search


def differential_equation(branch: Branch) -> list[Polynomial]:
    """Return the coefficients of the homogeneous linear differential equation of least order."""
    derivative = branch.root
    field = derivative.field
    differentiate = Differentiation(derivative, branch.equation, "z")
    echelon = Echelon(lambda key: isinstance(key, int))
    with stage("deriving a differential equation"):
        for order in count():
            if relation := echelon.add({**derivative.coordinates(), ("derivative", order): field.one}) or {}:
                break
            derivative = differentiate(derivative)
    coefficients = field.cleared(relation.get(("derivative", k), field.zero) for k in range(order + 1))
    leading = coefficients[-1]
    return [coefficient * leading[leading.valuation()].sign() for coefficient in coefficients]


def recurrence_of(equation: Sequence[Polynomial]) -> list[Polynomial]:
    """Compare coefficients in a differential equation. The result holds for all ``n``, with 0 before ``a(0)``."""
    n = INTEGER_RING.gen()
    terms = [(i - k, k, c) for k, coefficient in enumerate(equation) for i, c in coefficient.dict().items()]
    lowest = min(shift for shift, _, _ in terms)
    coefficients = [INTEGER_RING.zero()] * (max(shift for shift, _, _ in terms) - lowest + 1)
    for shift, k, c in terms:
        coefficients[shift - lowest] += c * prod(n - (shift - lowest) - j for j in range(k))
    return coefficients


def holds_from(branch: Branch, coefficients: Sequence[Polynomial]) -> int | None:
    """Return the least index from which a recurrence over the integers holds for ever, or ``None``."""
    root = branch.root
    field, ring, n = root.field, branch.base.ring, INTEGER_RING.gen()
    # The sum over n of c(n) a(n - i) z^n is z^i c(i + z d/dz) applied to the series.
    shifted = [INTEGER_RING(coefficient(n + i)) for i, coefficient in enumerate(coefficients)]
    differentiate = Differentiation(root, branch.equation, "z")
    with stage("certifying a recurrence"):
        powers = [root]
        for _ in range(max(coefficient.degree() for coefficient in shifted)):
            powers.append(differentiate(powers[-1]) * ring.gen())
        rest = field.dot((field(ring([c[k] for c in shifted])), power) for k, power in enumerate(powers))
    if rest.top() >= 0 or rest.denominator.degree() > 0:
        return None
    return int(rest.terms[0].degree()) + 1 if rest else 0


def _guessed(branch: Branch, unknowns: int, below: int | None) -> Certified | None:
    """Return a certified recurrence with about this many unknowns at most, and order under ``below``."""
    skip = branch.valuation() + _SPARE
    length = skip + unknowns + _SPARE
    with stage("looking for a short recurrence"):
        found = RecurrenceAnsatz(branch.expansion(length).padded_list(length), skip).search(_SPARE, below)
    if found is None or (start := holds_from(branch, found := tidied(found))) is None:
        return None
    return found, start


def short_recurrence(branch: Branch) -> Certified:
    """Return a recurrence of low order."""
    if branch.degree == 1:
        numerator, denominator = branch.base.split(branch.equation)
        return tidied([INTEGER_RING(c) for c in denominator]), int(numerator.degree()) + 1
    best = None
    larger = [limits.GUESS_UNKNOWNS // share for share in (4, 2, 1)] if branch.degree > _DERIVED_DEGREE else []
    for unknowns in (*_SHORT, *larger):
        if best is None or unknowns in _SHORT:
            best = _guessed(branch, unknowns, best and len(best[0]) - 1) or best
    if best is not None:
        return best
    coefficients = tidied(recurrence_of(differential_equation(branch)))
    start = holds_from(branch, coefficients)
    if start is None:
        raise ArithmeticError("a recurrence derived from a differential equation fails")
    return coefficients, start
