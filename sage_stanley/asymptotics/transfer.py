"""
From the expansions at the dominant singularities to the asymptotics of the coefficients, class by class.

The coefficient of ``z^m`` in ``(1 - z)^a`` is ``Gamma(m - a) / (Gamma(-a) Gamma(m + 1))``, and Stirling's series
expands that (Flajolet and Odlyzko). Singularities that differ by roots of unity add up to a constant on each residue
class. Where they cancel, the class is treated as a series of its own.
"""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import lcm
from typing import Any

from sage.all import AA, QQ, ZZ, PolynomialRing, QQbar, bernoulli_polynomial, rising_factorial

from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.operations import section, stride
from sage_stanley.asymptotics.constants import is_nonzero
from sage_stanley.asymptotics.singularities import Singularities, Singularity

#: For each number of modulus 1 that is raised to the power n, or for ``None``, an algebraic constant.
Waves = dict[Any, Any]


@dataclass
class Estimate:
    """
    For ``n`` congruent to ``residue``, a sum of terms ``c * w^n * growth^n * n^power / Gamma(gamma_argument(power))``.

    The error is ``O(error[0]^n * n^error[1])``, or there is none for large ``n``.
    """

    modulus: int
    residue: int
    growth: Any = field(default_factory=AA.zero)
    terms: list[tuple[Any, Waves]] = field(default_factory=list)
    error: tuple[Any, Any] | None = None
    #: A bound on the degree of the constants, which tells whether radicals for them are worth seeking.
    degree: int = 1
    growth_degree: int = 1


def gamma_argument(power: Any) -> Any:
    """Return the number in ``(0, 1]`` at which the Gamma function occurs in the term with this power of ``n``."""
    return power - power.ceil() + 1


def _stirling(top: Any, bottom: Any, count: int) -> list[Any]:
    """Return the first coefficients in ``1/x`` of ``Gamma(x + top) / (Gamma(x + bottom) x^(top - bottom))``."""
    logarithm = [QQ(0)] + [
        (-1) ** (k + 1) * (bernoulli_polynomial(top, k + 1) - bernoulli_polynomial(bottom, k + 1)) / (k * (k + 1))
        for k in range(1, count)
    ]
    return list(PolynomialRing(QQ, "x")(logarithm)._exp_series(count).padded_list(count))


def _contribution(singularity: Singularity, step: int, start: int, bound: Any) -> dict[Any, Any]:
    """Return the constants of the powers of ``n = start + step*m`` that come from powers of ``x`` below ``bound``."""
    constants: dict[Any, Any] = defaultdict(lambda: QQbar(0))
    for exponent, coefficient in singularity.terms(bound).items():
        power, argument = -exponent - 1, gamma_argument(-exponent)
        whole = ZZ(-exponent - argument)
        gamma = rising_factorial(argument, whole) if whole >= 0 else 1 / rising_factorial(-exponent, -whole)
        offset = QQ((start, step))
        for k, c in enumerate(_stirling(-offset - exponent, 1 - offset, int((bound - exponent).ceil()))):
            if c:
                constants[power - k] += coefficient * (c / gamma)
    return {power: constant * AA(step) ** -power for power, constant in constants.items()}


class _Circle:
    """The dominant singularities of the series whose term ``m`` is the term ``start + step*m`` of the sequence."""

    def __init__(self, branch: Branch, step: int, start: int, count: int) -> None:
        self.found = Singularities(branch)
        self.step, self.start, self.count = step, start, count
        dominant = self.found.dominant
        self.period = lcm(*(s.point.turn.denominator() for s in dominant if s.point.turn is not None))
        self.growth = self.found.radius ** QQ((-1, step))
        self.poles_only = all(s.place.order == 1 for s in dominant)
        self._expand(QQ(0) if self.poles_only else min(s.exponent for s in dominant) + count + 1)
        # A pole has finitely many terms, and the first root may lie far behind them.
        if not self.poles_only and self.period == 1 and len(list(self._terms(0))) < count:
            self._expand(min(s.root_exponent for s in dominant if s.place.order > 1) + count + 1)

    def _expand(self, bound: Any) -> None:
        """Take the powers of ``x`` below a bound into account."""
        self.bound = bound
        self.contributions = [_contribution(s, self.step, self.start, bound) for s in self.found.dominant]

    def _terms(self, residue: int) -> Iterator[tuple[Any, Waves]]:
        """Yield the non-zero terms for the ``m`` in a residue class."""
        for power in sorted(set().union(*self.contributions), reverse=True):
            waves: Waves = {None: QQbar(0)}
            for singularity, constants in zip(self.found.dominant, self.contributions):
                constant = constants.get(power, 0) * self.growth**-self.start
                if (turn := singularity.point.turn) is not None:
                    waves[None] += constant * QQbar.zeta(turn.denominator()) ** (-turn.numerator() * residue)
                else:
                    wave = (self.found.radius / singularity.point.value) ** QQ((1, self.step))
                    waves[wave] = constant * wave**-self.start
            waves[None] = QQbar(waves[None]).real()
            if waves := {wave: constant for wave, constant in waves.items() if is_nonzero(constant)}:
                yield power, waves

    def _exponential_error(self) -> tuple[Any, Any] | None:
        """Return an error term for what lies beyond a circle of poles: a short decimal above its growth rate."""
        ring = self.found.free_ring()
        if ring is None:
            return None
        for digits in itertools.count(2):
            scaled = (10 ** (digits * self.step) / ring[1]).floor()
            base = (scaled.nth_root(self.step, truncate_mode=True)[0] + 1) / 10**digits
            if base**self.step * ring[0] < 1:
                break
        return base, QQ(0)

    def estimate(self, residue: int) -> Estimate | None:
        """Return the estimate for a residue class of ``m``, or ``None`` if the singularities cancel on it."""
        terms = list(self._terms(residue))
        if not terms or (len(terms) < self.count and self.period > 1 and not self.poles_only):
            return None
        if len(terms) > self.count:
            error = self.growth, terms[self.count][0]
        else:
            error = self._exponential_error() if self.poles_only else (self.growth, -self.bound - 1)  # type: ignore[assignment]
        degree = self.step * self.period * max(s.place.field.degree() ** 2 * s.place.order for s in self.found.dominant)
        modulus = self.step * self.period
        first = (self.start + self.step * residue) % modulus
        growth_degree = self.step * self.found.dominant[0].point.factor.degree() ** 2
        return Estimate(modulus, first, self.growth, terms[: self.count], error, degree, growth_degree)


def estimates(branch: Branch, count: int, step: int = 1, start: int = 0) -> Iterator[Estimate]:
    """Yield estimates with ``count`` terms for classes that cover the ``n = start + step*m`` exactly once."""
    if branch.is_polynomial():
        yield Estimate(step, start)
        return
    own_step, own_start = stride(branch)
    yield from (Estimate(step * own_step, start + step * r) for r in range(own_step) if r != own_start)
    branch = section(branch, own_step, own_start)
    step, start = step * own_step, start + step * own_start
    circle = _Circle(branch, step, start, count)
    for residue in range(circle.period):
        if (estimate := circle.estimate(residue)) is not None:
            yield estimate
        elif circle.period == 1:
            raise ArithmeticError("the dominant singularities of a series contribute nothing")
        else:
            part = section(branch, circle.period, residue)
            yield from estimates(part, count, step * circle.period, start + step * residue)
