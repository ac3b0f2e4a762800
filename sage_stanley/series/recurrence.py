"""Linear recurrences and differential equations with polynomial coefficients, as users hold them."""

from __future__ import annotations

import ast
import operator
from collections.abc import Sequence
from typing import Any

from sage.all import QQ, SR, ZZ, Integer, PolynomialRing, SageObject

from sage_stanley._storage import reader, stored
from sage_stanley.algebra.base import Polynomial, base_of
from sage_stanley.recurrences.product_tree import plain, unrolled
from sage_stanley.recurrences.shifts import integral, values_needed
from sage_stanley.support import limits, typeset
from sage_stanley.support.arguments import natural, quoted, rational
from sage_stanley.support.typeset import Formula, Typeset

_RING = PolynomialRing(QQ, "n")
_OPERATIONS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul}


def _bounded(degree: Any, bits: Any) -> None:
    """Refuse a coefficient that would be huge."""
    limits.require(degree, limits.RECURRENCE_DEGREE, "the degree of a coefficient", "lower degrees work")
    limits.require(bits, 100 * limits.RECURRENCE_DEGREE, "the number of bits in a coefficient", "smaller ones work")


def _from_tree(node: ast.AST) -> Polynomial:
    """Return the polynomial that a syntax tree spells. Nothing in the tree is run."""
    if isinstance(node, ast.Constant) and type(node.value) is int:
        return _RING(node.value)
    if isinstance(node, ast.Name) and node.id == "n":
        return _RING.gen()
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, (ast.UAdd, ast.USub)):
        return _from_tree(node.operand) * (-1 if isinstance(node.op, ast.USub) else 1)
    if isinstance(node, ast.BinOp):
        left, right = _from_tree(node.left), _from_tree(node.right)
        if type(node.op) in _OPERATIONS:
            result = _OPERATIONS[type(node.op)](left, right)
            _bounded(result.degree(), 0)
            return result
        if isinstance(node.op, ast.Div) and right.degree() == 0:
            return left / right[0]
        if isinstance(node.op, ast.Pow) and right.degree() <= 0 and right[0] in ZZ and right[0] >= 0:
            _bounded(left.degree() * right[0], max([c.height().nbits() for c in left] + [1]) * right[0])
            return left ** ZZ(right[0])
    raise SyntaxError


def _read_coefficient(value: Any) -> Polynomial:
    """Read a polynomial in ``n``, a number, or a string."""
    parent = value.parent() if hasattr(value, "parent") else None
    if isinstance(value, str) or parent is SR:
        text = str(value).strip().replace("^", "**").replace("\N{MINUS SIGN}", "-")
        try:
            if "#" not in text:
                return _from_tree(ast.parse(" ".join(text.split()), mode="eval").body)
        except limits.LimitError:
            raise
        except (SyntaxError, ValueError, RecursionError, MemoryError):
            pass
        raise ValueError(f"{quoted(value)} is not a polynomial in n: use integers, n, brackets and + - * / ^")
    if hasattr(value, "variables") and hasattr(value, "dict"):
        if any(str(variable) != "n" for variable in value.variables()):
            raise ValueError(f"{quoted(value)} is not a polynomial in n")
        value = value if parent.ngens() == 1 else value.univariate_polynomial()  # type: ignore[union-attr]
        return _RING([rational(c, "a coefficient") for c in value.list()])
    return _RING(rational(value, "a coefficient of a recurrence"))


class Recurrence(Typeset, SageObject):
    """
    The statement that the sum of ``coefficients[i] * a(n - i)`` is 0 for all ``n >= start``.

    INPUT:

    - ``coefficients`` -- polynomials in ``n``, numbers, or strings; a string is parsed and never run as code
    - ``start`` -- the first ``n`` (default: the order). Terms with a negative index count as 0.
    - ``initial_values`` -- optional: ``a(0), a(1), ...``, as many as the recurrence does not determine

    EXAMPLES::

        sage: from sage_stanley import *
        sage: R = Recurrence(['n + 1', '-3*(2*n - 1)', '5*(n - 2)']); R
        (n + 1)*a(n) - 3*(2*n - 1)*a(n - 1) + 5*(n - 2)*a(n - 2) = 0  for n >= 2
        sage: SkewDyckPaths().generating_function().section(2).satisfies(R)
        True
    """

    def __init__(self, coefficients: Any, start: Any = None, initial_values: Any = None) -> None:
        if isinstance(coefficients, str) or not hasattr(coefficients, "__iter__"):
            raise TypeError(f"the coefficients must be a list of polynomials in n, not {quoted(coefficients)}")
        self._coefficients = [_read_coefficient(value) for value in coefficients]
        if not any(self._coefficients):
            raise ValueError("a recurrence needs a coefficient that is not 0")
        self._start = len(self._coefficients) - 1 if start is None else natural(start, "the start of a recurrence")
        self._guessed = False
        self._initial = None if initial_values is None else self._read_values(initial_values)

    def _read_values(self, values: Any) -> list[Any]:
        """Return initial values that are enough, and agree with the recurrence."""
        values = [plain(rational(value, "an initial value")) for value in values]
        if not self._coefficients[0]:
            raise ValueError("a recurrence with initial values needs a coefficient of a(n) that is not 0")
        needed = values_needed(self._coefficients, self._start)
        if len(values) < needed:
            raise ValueError(f"the recurrence needs {needed} initial values, but got {len(values)}")
        if failures := self._failures(values):
            raise ValueError(f"the initial values break the recurrence at n = {failures[0]}")
        return values

    def _failures(self, terms: Sequence[Any]) -> list[int]:
        """Return the ``n`` at which some terms break the recurrence."""
        used = [(i, c) for i, c in enumerate(self._coefficients) if c]
        return [n for n in range(self._start, len(terms)) if sum(c(n) * terms[n - i] for i, c in used if i <= n)]

    def coefficients(self) -> list[Polynomial]:
        """
        Return the coefficients of ``a(n), a(n - 1), ...``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: Recurrence(['n + 1', '2 - 4*n']).coefficients()
            [n + 1, -4*n + 2]
        """
        return list(self._coefficients)

    def order(self) -> Integer:
        """
        Return how far back the recurrence reaches.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: Recurrence([1, -1, -1]).order()
            2
        """
        return ZZ(len(self._coefficients) - 1)

    def start(self) -> Integer:
        """
        Return the first ``n`` for which the recurrence holds.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().generating_function().section(2).recurrence().start()
            2
        """
        return ZZ(self._start)

    def is_guess(self) -> bool:
        """
        Say whether the recurrence was only fitted to finitely many terms.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: guess_recurrence([factorial(n) for n in range(20)]).is_guess()
            True
        """
        return self._guessed

    def initial_values(self) -> list[Any]:
        """
        Return the first terms, up to the last that the recurrence does not determine.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().generating_function().recurrence().initial_values()
            [1, 1]
        """
        if self._initial is None:
            raise ValueError("this recurrence has no initial values: pass initial_values=, or take it from a series")
        return list(self._initial)

    def terms(self, n: Any) -> list[Any]:
        """
        Return the first ``n`` terms.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: Recurrence([1, -1, -1], initial_values=[0, 1]).terms(10)
            [0, 1, 1, 2, 3, 5, 8, 13, 21, 34]
        """
        n = natural(n, "the number of terms")
        limits.require(n, limits.MANY_TERMS, "the number of terms", "a series gives single far terms")
        return unrolled(integral(self._coefficients), self.initial_values(), n)

    def _formula(self) -> Formula:
        n, a = typeset.name("n"), typeset.name("a")
        terms = []
        for shift, coefficient in enumerate(self._coefficients):
            term = typeset.applied(a, typeset.total([n, typeset.number(-shift)]))
            terms.append(typeset.quotient(coefficient, _RING.one(), more=[term]))
        condition = Formula(f"n >= {self._start}", rf"n \ge {self._start}")
        statement = typeset.qualified(typeset.equation(typeset.total(terms), typeset.ZERO), condition)
        return typeset.guessed(statement) if self._guessed else statement

    def _data(self) -> tuple[Any, ...]:
        coefficients = tuple(tuple(map(str, coefficient.list())) for coefficient in self._coefficients)
        return coefficients, self._start, self._initial and tuple(map(str, self._initial)), self._guessed

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Recurrence) and (self._coefficients, self._start) == (
            other._coefficients,
            other._start,
        )

    def __hash__(self) -> int:
        return hash((*self._coefficients, self._start))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("recurrence", *self._data())


def found_recurrence(coefficients: Sequence[Polynomial], start: int, values: Any, guessed: bool) -> Recurrence:
    """Return a recurrence that the package found."""
    recurrence = Recurrence(coefficients, start, values)
    recurrence._guessed = guessed
    return recurrence


@reader("recurrence")
def _restore_recurrence(coefficients: Any, start: int, values: Any, guessed: bool) -> Recurrence:
    polynomials = [_RING(list(map(QQ, coefficient))) for coefficient in coefficients]
    return found_recurrence(polynomials, start, values and list(map(QQ, values)), guessed)


@reader("differential equation")
class DifferentialEquation(Typeset, SageObject):
    """
    The statement that the sum of ``coefficients[i]`` times the ``i``-th derivative of ``y(z)`` is 0.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: z = var('z')
        sage: AlgebraicSeries(1/sqrt(1 - 4*z)).differential_equation()
        (1 - 4*z)*y'(z) - 2*y(z) = 0
    """

    def __init__(self, coefficients: Sequence[Any], guessed: bool = False) -> None:
        self._coefficients = [base_of().ring(coefficient) for coefficient in coefficients]
        self._guessed = guessed

    def coefficients(self) -> list[Polynomial]:
        """
        Return the polynomials in ``z`` that multiply ``y, y', y'', ...``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: z = var('z')
            sage: AlgebraicSeries(1/sqrt(1 - 4*z)).differential_equation().coefficients()
            [-2, -4*z + 1]
        """
        return list(self._coefficients)

    def order(self) -> Integer:
        """
        Return the order of the highest derivative.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().generating_function().differential_equation().order()
            2
        """
        return ZZ(len(self._coefficients) - 1)

    def _formula(self) -> Formula:
        terms = []
        for k, coefficient in reversed(list(enumerate(self._coefficients))):
            derivative = Formula("y" + "'" * k, "y" + "'" * k) if k < 4 else Formula(f"y^({k})", f"y^{{({k})}}")
            value = typeset.applied(derivative, typeset.name("z"))
            terms.append(typeset.quotient(coefficient, coefficient.parent().one(), more=[value]))
        statement = typeset.equation(typeset.total(terms), typeset.ZERO)
        return typeset.guessed(statement) if self._guessed else statement

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DifferentialEquation) and self._coefficients == other._coefficients

    def __hash__(self) -> int:
        return hash(tuple(self._coefficients))

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("differential equation", [list(map(int, c)) for c in self._coefficients], self._guessed)
