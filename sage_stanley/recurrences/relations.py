"""
Find linear relations among sequences, for guessing equations and recurrences.

A *shape* ``(order, degree)`` names the unknowns: a polynomial of that degree for each power of ``y`` or each shift of
the sequence. Shapes are tried modulo a prime, and only the one that fits is solved over the rationals. A relation
found here holds on the given terms and nothing more.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy
from sage.all import GF, QQ, ZZ, PolynomialRing, crt, matrix, previous_prime, vector

from sage_stanley.algebra.base import Polynomial
from sage_stanley.support.host import kernel_vector


class Ansatz:
    """The linear conditions on a relation of some kind between these terms."""

    #: The variable of the polynomials.
    variable: str

    def __init__(self, terms: list[Any]) -> None:
        self.terms = terms
        self._denominator = vector(QQ, terms).denominator()

    def conditions(self, order: int) -> int:
        """Return the number of conditions on a relation of this order."""
        raise NotImplementedError

    def _columns(self, residues: Any, prime: int, order: int, degree: int) -> Iterator[Any]:
        """Yield the column of each unknown modulo a prime: by degree, and within a degree by order."""
        raise NotImplementedError

    def _primes(self) -> Iterator[int]:
        prime = 2**23  # LinBox computes with floating-point numbers below this
        while True:
            prime = int(previous_prime(prime))
            if self._denominator % prime:
                yield prime

    def _kernel(self, prime: int, order: int, degree: int, columns: int | None = None) -> Any:
        field = GF(prime)
        residues = numpy.array([int(field(term)) for term in self.terms], dtype=numpy.int64)
        table = numpy.array(list(self._columns(residues, prime, order, degree))[:columns]).T
        return kernel_vector(matrix(ZZ, *table.shape, table.ravel().tolist()).change_ring(field))

    def _first_dependent(self, order: int, spare: int) -> int | None:
        """Return the number of columns up to the first that depends on the earlier ones, within the spare terms."""
        degree = (self.conditions(order) - spare + 1) // (order + 1) - 1
        kernel = self._kernel(next(self._primes()), order, degree) if degree >= 0 else None
        return None if kernel is None else len(kernel)

    def search(self, spare: int, below: int | None = None) -> list[Polynomial] | None:
        """Return a relation of low order that leaves ``spare`` conditions to spare, with order under ``below``."""
        orders = range(1, below or len(self.terms))
        # Of the orders that allow the same degree, the highest covers the others.
        by_degree = {(self.conditions(order) - spare + 1) // (order + 1): order for order in orders}
        failed = 0
        for size, order in by_degree.items():
            if size < 1:
                break
            if self._first_dependent(order, spare):
                while order - failed > 1:
                    middle = (order + failed) // 2
                    order, failed = (middle, failed) if self._first_dependent(middle, spare) else (order, middle)
                return self._solve(order, self._first_dependent(order, spare) or 0)
            failed = order
        return None

    def _solve(self, order: int, columns: int) -> list[Polynomial] | None:
        """Lift the relation among the first columns to the integers, by Chinese remainders."""
        degree = (columns - 1) // (order + 1)
        residues, modulus, candidate = [ZZ(0)] * columns, ZZ(1), None
        for prime in self._primes():
            kernel = self._kernel(prime, order, degree, columns)
            if kernel is None:
                break
            if len(kernel) < columns:
                continue  # the matrix has lower rank modulo this prime
            if candidate is not None and candidate.change_ring(GF(prime)) == kernel * GF(prime)(candidate[-1]):
                ring = PolynomialRing(ZZ, self.variable)
                return [ring(candidate.list()[n :: order + 1]) for n in range(order + 1)]
            unit = crt(0, 1, modulus, prime)
            modulus *= prime
            residues = [(old + (ZZ(new) - old) * unit) % modulus for old, new in zip(residues, kernel)]
            candidate = _reconstructed(residues, modulus)
        return None


def _reconstructed(residues: list[Any], modulus: Any) -> Any:
    """Return the primitive integer vector of small fractions with these residues, or ``None``."""
    denominator, fractions = ZZ(1), []
    for residue in residues:
        try:
            value = (residue * denominator % modulus).rational_reconstruction(modulus)
        except (ArithmeticError, ValueError):
            return None
        fractions.append(value / denominator)
        denominator *= value.denominator()
    return vector(ZZ, [fraction * denominator for fraction in fractions])


class RecurrenceAnsatz(Ansatz):
    """The sum of ``c[i](n) a(n - i)`` vanishes for all ``n`` from ``skip`` places past the order."""

    variable = "n"

    def __init__(self, terms: list[Any], skip: int = 0) -> None:
        super().__init__(terms)
        self._skip = skip

    def conditions(self, order: int) -> int:
        return len(self.terms) - order - self._skip

    def _columns(self, residues: Any, prime: int, order: int, degree: int) -> Iterator[Any]:
        indices = numpy.arange(order + self._skip, len(residues), dtype=numpy.int64)
        powers = numpy.ones_like(indices)
        for _ in range(degree + 1):
            yield from (powers * residues[indices - shift] % prime for shift in range(order + 1))
            powers = powers * indices % prime


class EquationAnsatz(Ansatz):
    """The sum of ``c[j](z) y^j`` vanishes, as far as the terms of ``y`` are known."""

    variable = "z"

    def conditions(self, order: int) -> int:
        return len(self.terms)

    def _columns(self, residues: Any, prime: int, order: int, degree: int) -> Iterator[Any]:
        size = len(residues)
        powers = [numpy.eye(1, size, dtype=numpy.int64)[0]]
        for _ in range(order):
            powers.append(numpy.convolve(powers[-1], residues)[:size] % prime)
        for shift in range(degree + 1):
            yield from (numpy.concatenate([numpy.zeros(shift, numpy.int64), p[: size - shift]]) for p in powers)
