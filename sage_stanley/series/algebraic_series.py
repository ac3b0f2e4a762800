"""Algebraic power series as elements of a Sage ring."""

from __future__ import annotations

import operator
from functools import cached_property
from typing import Any

from sage.all import QQ, SR, ZZ, Integer, IntegralDomains, Parent, PolynomialRing, PowerSeriesRing, UniqueRepresentation
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.structure.element import CommutativeRingElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_stanley._storage import reader, stored
from sage_stanley.algebra import operations, radicals
from sage_stanley.algebra.base import Polynomial, base_of
from sage_stanley.algebra.branch import Branch
from sage_stanley.asymptotics.expansions import Asymptotics, Expansion
from sage_stanley.asymptotics.transfer import estimates
from sage_stanley.reading.expressions import NotASeriesError, read_expression
from sage_stanley.reading.series import in_z, read_equation, read_rational_function, variable_names
from sage_stanley.recurrences import holonomic
from sage_stanley.recurrences.coefficients import Coefficients
from sage_stanley.recurrences.shifts import integral, values_needed
from sage_stanley.series.recurrence import DifferentialEquation, Recurrence, found_recurrence
from sage_stanley.support import limits, typeset
from sage_stanley.support.arguments import integer, natural, quoted, rational
from sage_stanley.support.progress import stage
from sage_stanley.support.typeset import Formula, Typeset


class AlgebraicSeries(CommutativeRingElement, metaclass=InheritComparisonClasscallMetaclass):
    """
    A power series in ``z`` with rational coefficients that satisfies a polynomial equation.

    INPUT:

    - ``definition`` -- a symbolic expression in one variable made with radicals, or a polynomial in ``z`` and ``y``
    - ``first_terms`` -- with a polynomial: enough coefficients to tell which of its roots is meant

    Series can be added, subtracted, multiplied, divided, raised to powers and compared, all exactly, also with
    numbers and polynomials in ``z``. ``f[n]`` is the coefficient of ``z^n``, and ``f[a:b]`` a list of them.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: z, y = var('z y')
        sage: C = AlgebraicSeries((1 - sqrt(1 - 4*z)) / (2*z)); C
        1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + ... (algebraic of degree 2)
        sage: C == AlgebraicSeries(z*y^2 - y + 1, [1]), C == 1 + z*C^2
        (True, True)
        sage: C[10], C[3:6]
        (16796, [5, 14, 42])
    """

    @staticmethod
    def __classcall_private__(cls: type, definition: Any, first_terms: Any = None) -> AlgebraicSeries:
        if first_terms is not None:
            return series_of(read_equation(definition, first_terms))
        if isinstance(definition, AlgebraicSeries):
            return definition
        definition = in_z(definition)
        return AlgebraicSeriesRing(tuple(sorted(set(variable_names(definition)) - {"z", "y"})))(definition)

    def __init__(self, parent: AlgebraicSeriesRing, branch: Branch, guessed: bool = False) -> None:
        super().__init__(parent)
        self._branch = branch
        self._guessed = guessed

    def _like(self, branch: Branch, other: AlgebraicSeries | None = None) -> AlgebraicSeries:
        """Wrap a series made from this one, and perhaps another."""
        return series_of(branch, self._guessed or (other is not None and other._guessed))

    def _add_(self, other: AlgebraicSeries) -> AlgebraicSeries:
        return self._like(operations.combine(self._branch, other._branch, operator.add), other)

    def _sub_(self, other: AlgebraicSeries) -> AlgebraicSeries:
        return self._like(operations.combine(self._branch, other._branch, operator.sub), other)

    def _mul_(self, other: AlgebraicSeries) -> AlgebraicSeries:
        return self._like(operations.combine(self._branch, other._branch, operator.mul), other)

    def _div_(self, other: AlgebraicSeries) -> AlgebraicSeries:
        return self._like(operations.combine(self._branch, other._branch, operator.truediv), other)

    def _neg_(self) -> AlgebraicSeries:
        return self.parent().zero() - self

    def __invert__(self) -> AlgebraicSeries:
        return self.parent().one() / self

    def __pow__(self, exponent: Any, modulus: None = None) -> AlgebraicSeries:
        exponent = rational(exponent, "the exponent of a series")
        if exponent < 0:
            return (~self) ** -exponent
        branch = self._branch
        if self and exponent.denominator() > 1:
            branch = operations.rooted(branch, int(exponent.denominator()))
        return self._like(operations.raised(branch, int(exponent.numerator())))

    def _richcmp_(self, other: AlgebraicSeries, op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        left, right = self._branch, other._branch
        return (left.equation == right.equation and left.prefix == right.prefix) == (op == op_EQ)

    def __hash__(self) -> int:
        branch = self._branch
        if branch.degree == 1 and branch.equation.variables() == (branch.base.y,):
            return hash(QQ(branch.prefix[0]))
        if branch.is_polynomial() and branch.equation.nvariables() == 2 and branch.equation.degree(branch.base.z):
            return hash(base_of().series([QQ(c) for c in branch.expansion(branch.equation.degree(branch.base.z) + 1)]))
        return hash((branch.degree, branch.equation.degree(branch.base.z), *sorted(branch.equation.coefficients())))

    def __bool__(self) -> bool:
        return not self._branch.is_zero()

    def __iter__(self) -> Any:
        raise TypeError("a series has infinitely many coefficients; take a slice such as f[:10]")

    def __reduce__(self) -> tuple[Any, ...]:
        branch = self._branch

        def terms(polynomial: Polynomial) -> list[tuple[tuple[int, ...], str]]:
            return [(tuple(map(int, key)), str(c)) for key, c in branch.base.equations(polynomial).dict().items()]

        top, bottom = branch.base.from_series(branch.base.series(branch.prefix))
        description = branch.base.marks, terms(branch.equation), terms(top), terms(bottom)
        return stored("series", *description, self._guessed, branch.counting)

    def _beginning(self) -> Formula:
        """Return the first terms, or all those of a short polynomial."""
        branch, shown = self._branch, 4 if self._branch.base.marks else 6
        if not self:
            return typeset.ZERO
        size = branch.equation.degree(branch.base.z) + 1 if branch.is_polynomial() else branch.valuation() + shown + 1
        while len(terms := branch.expansion(size).dict()) < shown and not branch.is_polynomial():
            size *= 2
        parts = []
        for n, value in sorted(terms.items())[: 2 * shown if branch.is_polynomial() else shown]:
            top, bottom = branch.base.from_series(branch.base.series(value))
            coefficient = typeset.fraction(typeset.polynomial(top), typeset.polynomial(bottom))
            parts.append(typeset.product([coefficient, typeset.power(typeset.name("z"), n)]))
        complete = branch.is_polynomial() and len(parts) == len(terms)
        return typeset.total(parts + [Formula("...", r"\cdots")] * (not complete)).signed()

    def _repr_(self) -> str:
        branch = self._branch
        kind = (
            ""
            if branch.is_polynomial()
            else "rational"
            if branch.degree == 1
            else f"algebraic of degree {branch.degree}"
        )
        notes = "; ".join(filter(None, [kind, "a guess, not proved" * self._guessed]))
        return self._beginning().text + (f" ({notes})" if notes else "")

    def _latex_(self) -> str:
        formula = self._beginning()
        if self._branch.degree <= 2 and not self._branch.is_polynomial():
            formula = typeset.equation(radicals.surd_formula(self._branch), formula)
        return (typeset.guessed(formula) if self._guessed else formula).latex

    _repr_latex_ = Typeset._repr_latex_
    _repr_markdown_ = Typeset._repr_markdown_

    def _symbolic_(self, ring: Any) -> Any:
        """Without this, Sage would wrap the series as a symbolic constant."""
        try:
            return self.closed_form()
        except ValueError as error:
            raise TypeError(f"there is no symbolic expression: {error}") from None

    def is_guess(self) -> bool:
        """
        Say whether the series comes from an equation that was only fitted to finitely many terms.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: guess_algebraic(MotzkinPaths().counts(20)).is_guess()
            True
            sage: MotzkinPaths().generating_function().is_guess()
            False
        """
        return self._guessed

    def degree(self) -> Integer:
        """
        Return the degree in ``y`` of the minimal polynomial.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: LatticePaths({'U': 2, 'D': -3}).generating_function().degree()
            10
        """
        return ZZ(self._branch.degree)

    def minimal_polynomial(self) -> Polynomial:
        """
        Return the irreducible polynomial over the integers, in ``z``, ``y`` and any marks, that vanishes at the series.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().generating_function().minimal_polynomial()
            z^2*y^2 + z*y - y + 1
        """
        equation = self._branch.equation
        return PolynomialRing(ZZ, equation.parent().variable_names())(equation)

    def closed_form(self) -> Any:
        """
        Return a symbolic expression, for a series that is rational or made of square roots.

        The roots are the principal ones for small positive ``z``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths().generating_function().closed_form()
            -(z^2 + sqrt(5*z^4 - 6*z^2 + 1) - 2)/(z^2 + 1)
            sage: LatticePaths({'U': 1, 'D': -2}).generating_function().closed_form()
            Traceback (most recent call last):
            ...
            ValueError: the series has degree 3, and it cannot be written with square roots; use minimal_polynomial()
        """
        try:
            return radicals.closed_form(self._branch)
        except radicals.NoClosedFormError as error:
            raise ValueError(str(error)) from None

    def _require_no_marks(self) -> None:
        if marks := self._branch.base.marks:
            raise ValueError(f"this needs a series without marks; give them values first, as in f.subs({marks[0]}=1)")

    @cached_property
    def _coefficients(self) -> Coefficients:
        self._require_no_marks()
        return Coefficients(self._branch)

    def _terms(self, count: int) -> list[Any]:
        """Return the first coefficients."""
        base = self._branch.base
        if not base.marks:
            return self._coefficients.terms(count)
        limits.require(count, limits.MARKED_TERMS, "the number of terms with marks", "f.subs(...) has no marks")
        terms = self._branch.expansion(count).padded_list(count)
        return [base.counts(c) if c.denominator().is_one() and c.numerator().denominator() == 1 else c for c in terms]

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            n = integer(index, "an index")
            if n < 0:
                raise IndexError(f"the index {quoted(n)} is negative, but a power series starts at z^0")
            return self._terms(n + 1)[n] if self._branch.base.marks else self._coefficients.term(n)
        if index.stop is None:
            raise ValueError("a series has infinitely many coefficients; a slice needs an end, as in f[:10]")
        start, stop = natural(index.start or 0, "the start of a slice"), natural(index.stop, "the end of a slice")
        indices = range(start, stop, 1 if index.step is None else natural(index.step, "the step of a slice", 1))
        if self._branch.base.marks:
            return self._terms(stop)[indices.start :: indices.step]
        return self._coefficients.slice(indices)

    def series(self, n: Any = 10) -> Any:
        """
        Return Sage's power series to ``O(z^n)``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().generating_function().series(11)
            1 + z^2 + z^4 + 2*z^6 + 5*z^8 + 14*z^10 + O(z^11)
        """
        n = natural(n, "the precision")
        terms, base = self._terms(n), self._branch.base
        scalars = base.counts if base.marks and all(term.parent() is base.counts for term in terms) else base.scalars
        return PowerSeriesRing(scalars, "z")(terms, n)

    def section(self, step: Any, start: Any = 0) -> AlgebraicSeries:
        """
        Return the series whose coefficient of ``z^n`` is ``f[start + step*n]``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewDyckPaths().generating_function().section(2)
            1 + z + 3*z^2 + 10*z^3 + 36*z^4 + 137*z^5 + ... (algebraic of degree 2)
        """
        step, start = natural(step, "the step of a section", 1), natural(start, "the start of a section")
        return self._like(operations.section(self._branch, step, start))

    def _mark(self, name: Any) -> str:
        if str(name) not in self._branch.base.marks:
            marks = ", ".join(self._branch.base.marks) or "none"
            raise ValueError(f"{quoted(name)} is not a mark of this series; its marks are: {marks}")
        return str(name)

    def subs(self, values: Any = None, **named: Any) -> AlgebraicSeries:
        """
        Give rational values to marks.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: f = DyckPaths().marking('UUU').generating_function()
            sage: f.subs(t=0) == DyckPaths().avoiding('UUU').generating_function()
            True
        """
        if not (named if values is None else isinstance(values, dict)):
            raise TypeError("only marks can be given values, by name, as in f.subs(t=1); for z, use closed_form()")
        series = self
        for name, value in [*dict(values or {}).items(), *named.items()]:
            mark, number = series._mark(name), rational(value, "the value of a mark")
            series = series._like(operations.specialised(series._branch, mark, number))
        return series

    substitute = __call__ = subs

    def sqrt(self) -> AlgebraicSeries:
        """
        Return the square root that starts with a positive coefficient, if it has rational coefficients.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: f = MotzkinPaths().generating_function()
            sage: sqrt(f^2) == f
            True
        """
        return self ** QQ((1, 2))

    def is_unit(self) -> bool:
        """
        Say whether the inverse is a power series too.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().generating_function().is_unit()
            True
        """
        return bool(self._branch.prefix[0])

    def derivative(self, variable: Any = "z") -> AlgebraicSeries:
        """
        Return the derivative by ``z`` or by a mark.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().generating_function().derivative()[:5]
            [1, 4, 12, 36, 105]
        """
        return self._like(
            operations.differentiated(self._branch, "z" if str(variable) == "z" else self._mark(variable))
        )

    def differential_equation(self) -> DifferentialEquation:
        """
        Return the homogeneous linear differential equation of least order. It is derived, not guessed.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths().generating_function().section(2).differential_equation()
            z*(1 - 4*z)*y''(z) + 2*(1 - 5*z)*y'(z) - 2*y(z) = 0
        """
        self._require_no_marks()
        return DifferentialEquation(holonomic.differential_equation(self._branch), self._guessed)

    def recurrence(self) -> Recurrence:
        """
        Return a short, proved recurrence for the coefficients, with its start and its initial values.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: R = SkewDyckPaths().generating_function().section(2).recurrence(); R
            (n + 1)*a(n) - 3*(2*n - 1)*a(n - 1) + 5*(n - 2)*a(n - 2) = 0  for n >= 2
            sage: R.initial_values()
            [1, 1]
        """
        coefficients, start = self._coefficients.recurrence()
        return found_recurrence(coefficients, start, self._terms(values_needed(coefficients, start)), self._guessed)

    def satisfies(self, recurrence: Recurrence) -> bool:
        """
        Decide whether the coefficients satisfy a recurrence for all ``n`` from its start on.

        Only the relation is decided; initial values that the recurrence carries are not compared.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: f = MotzkinPaths().generating_function()
            sage: f.satisfies(Recurrence(['n + 2', '-(2*n + 1)', '-3*(n - 1)']))
            True
            sage: f.satisfies(Recurrence(['n + 2', '-(2*n + 1)', '-3*(n - 2)']))
            False
        """
        if not isinstance(recurrence, Recurrence):
            raise TypeError(f"{quoted(recurrence)} is not a Recurrence; make one with Recurrence(coefficients)")
        if recurrence._failures(self._terms(int(min(recurrence.start(), 100) + recurrence.order()) + 10)):
            return False
        start = holonomic.holds_from(self._branch, integral(recurrence.coefficients()))
        return start is not None and bool(start <= recurrence.start())

    def asymptotics(self, terms: Any = 1) -> Asymptotics:
        """
        Return an asymptotic estimate of the coefficients, with this many terms and exact constants.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: StanleyPaths().prefixes().generating_function().asymptotics()
            3/4*sqrt(2)/sqrt(pi)*2^n*n^(-1/2) + O(2^n*n^(-3/2))
        """
        terms = natural(terms, "the number of terms", 1)
        limits.require(terms, limits.ASYMPTOTIC_TERMS, "the number of asymptotic terms", "fewer terms work")
        self._require_no_marks()
        with stage("deriving asymptotics"):
            result = Asymptotics(map(Expansion.of, estimates(self._branch, terms)), terms, self._guessed)
        return result._made_by(self, "asymptotics", terms)


class AlgebraicSeriesRing(UniqueRepresentation, Parent):
    """The ring of the algebraic power series in ``z`` whose coefficients are rational in some marks."""

    Element = AlgebraicSeries

    def __init__(self, marks: tuple[str, ...]) -> None:
        self._rings = base_of(marks)
        Parent.__init__(self, base=ZZ, category=IntegralDomains().Infinite())

    def _repr_(self) -> str:
        marks = self._rings.marks
        return "Ring of algebraic power series in z" + (f" with marks {', '.join(marks)}" if marks else "")

    def __reduce__(self) -> tuple[Any, ...]:
        return stored("ring of series", self._rings.marks)

    def _element_constructor_(self, value: Any) -> AlgebraicSeries:
        base = self._rings
        if isinstance(value, AlgebraicSeries):
            return series_of(operations.widened(value._branch, base.marks), value._guessed)
        if hasattr(value, "parent") and value.parent() is SR:
            return series_of(read_expression(base, value))
        if isinstance(value, str):
            raise NotASeriesError(f"{quoted(value)} is a string; give a symbolic expression, as in sqrt(1 - 4*z)")
        return series_of(read_rational_function(base, value))

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, AlgebraicSeriesRing):
            return set(other._rings.marks) <= set(self._rings.marks)
        # Rational functions and expressions mix with series as far as they are power series.
        rings = self._rings
        return other is SR or bool(
            rings.equations.fraction_field().has_coerce_map_from(other) or rings.series.has_coerce_map_from(other)
        )

    def _pseudo_fraction_field(self) -> AlgebraicSeriesRing:
        """Keep quotients in the ring: Sage would otherwise divide in a formal field of fractions."""
        return self

    def gen(self) -> AlgebraicSeries:
        """Return the series ``z``."""
        return series_of(Branch.rational(self._rings, self._rings.ring.gen(0)))

    def _an_element_(self) -> AlgebraicSeries:
        # Sage asks for this while it discovers how numbers act, so it must not multiply by one.
        return series_of(operations.rooted(Branch.rational(self._rings, 1 - 4 * self._rings.ring.gen(0)), 2))

    def some_elements(self) -> list[AlgebraicSeries]:
        """Return a few series, for Sage's tests of the ring's laws."""
        return [self.zero(), self.one(), self.gen(), ~(self.one() - self.gen()), self.an_element()]

    def characteristic(self) -> Integer:
        """Return 0."""
        return ZZ(0)

    def is_field(self, proof: bool = True) -> bool:
        """Return ``False``: the series ``z`` has no inverse."""
        return False


reader("ring of series")(AlgebraicSeriesRing)


def series_of(branch: Branch, guessed: bool = False) -> AlgebraicSeries:
    """Return a branch as an element of its ring."""
    ring = AlgebraicSeriesRing(branch.base.marks)
    return ring.element_class(ring, branch, guessed)


@reader("series")
def _restore(marks: tuple[str, ...], equation: Any, top: Any, bottom: Any, guessed: bool, counting: bool) -> Any:
    base = base_of(marks)
    equation, top, bottom = (base.equations({key: QQ(c) for key, c in terms}) for terms in (equation, top, bottom))
    prefix = base.as_series(base.split(top)[0]) / base.as_series(base.split(bottom)[0])[0] if top else base.series(0)
    branch = Branch.following(base, equation, prefix.truncate)
    branch.counting = counting
    return series_of(branch, guessed)
