"""Algebraic power series as elements of a Sage ring."""

from __future__ import annotations

import operator
from contextlib import suppress
from functools import cached_property
from typing import Any

from cypari2.gen import Gen
from sage.all import QQ, ZZ, Integer, IntegralDomains, Parent, PolynomialRing, PowerSeriesRing, UniqueRepresentation
from sage.categories.action import Action
from sage.misc.inherit_comparison import InheritComparisonClasscallMetaclass
from sage.rings.laurent_series_ring import LaurentSeriesRing
from sage.rings.power_series_ring import PowerSeriesRing_generic
from sage.structure.coerce_maps import CallableConvertMap
from sage.structure.element import CommutativeRingElement, RingElement, parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.symbolic.ring import SymbolicRing

from sage_stanley._storage import made_by, reader, stored
from sage_stanley.algebra import operations, radicals
from sage_stanley.algebra.base import Polynomial, base_of
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.marks import substituted
from sage_stanley.asymptotics.expansions import Asymptotics, Expansion, estimate_lines
from sage_stanley.asymptotics.transfer import estimates
from sage_stanley.formulas.coefficient_formula import CoefficientFormula, coefficient_formula, parametrization
from sage_stanley.reading.expressions import NoPowerSeriesError
from sage_stanley.reading.objects import UnreadableError, is_formula
from sage_stanley.reading.series import read_series, read_value
from sage_stanley.recurrences import holonomic
from sage_stanley.recurrences.coefficients import Coefficients
from sage_stanley.recurrences.shifts import failures, integral, values_needed
from sage_stanley.series import printing
from sage_stanley.series.recurrence import DifferentialEquation, Recurrence, found_recurrence, oeis_line
from sage_stanley.support import limits, typeset
from sage_stanley.support.arguments import integer, natural, quoted, rational, warn
from sage_stanley.support.host import is_lazy_series, lazy_ring
from sage_stanley.support.progress import stage
from sage_stanley.support.typeset import Typeset

_ARITHMETIC = (operator.add, operator.sub, operator.mul, operator.truediv)


class AlgebraicSeries(CommutativeRingElement, metaclass=InheritComparisonClasscallMetaclass):
    """
    A power series in ``z`` with rational coefficients that satisfies a polynomial equation.

    INPUT:

    - ``definition`` -- a formula made with radicals, or an equation for the series. Either may be text as the OEIS
      prints it, a symbolic expression or function, a polynomial or a rational function.
    - ``first_terms`` -- enough coefficients to tell which root of an equation is meant, where several are power series
    - ``variable`` -- the series' variable, which becomes ``z``; all others are marks. It is not needed where there is
      just one, or one is ``z``.

    Series can be added, subtracted, multiplied, divided, raised to powers and compared, all exactly, also with
    numbers and formulas. ``f[n]`` is the coefficient of ``z^n``, and ``f[a:b]`` a list of them.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: z, y = var('z y')
        sage: C = AlgebraicSeries((1 - sqrt(1 - 4*z)) / (2*z)); C
        1 + z + 2*z^2 + 5*z^3 + 14*z^4 + 42*z^5 + ... (algebraic of degree 2)
        sage: C == AlgebraicSeries(z*y^2 - y + 1, [1]), C == 1 + z*C^2
        (True, True)
        sage: C[10], C[3:6]
        (16796, [5, 14, 42])
        sage: C == AlgebraicSeries('G.f.: 2/(1 + sqrt(1-4x)).') == AlgebraicSeries('A(x) = 1/(1 - x*A(x))')
        True
        sage: AlgebraicSeries('1/(1 - x - x*t)', variable='x')[2]
        t^2 + 2*t + 1
    """

    @staticmethod
    def __classcall_private__(
        cls: type, definition: Any, first_terms: Any = None, variable: Any = None
    ) -> AlgebraicSeries:
        if isinstance(definition, AlgebraicSeries) and first_terms is None and variable is None:
            return definition
        return series_of(*read_series(definition, first_terms, variable))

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

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, AlgebraicSeries):
            other = self.parent()._comparable(other)
        return isinstance(other, AlgebraicSeries) and bool(AlgebraicSeries._richcmp_(*_together(self, other), op_EQ))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        branch = self._branch
        if branch.degree == 1 and branch.equation.variables() == (branch.base.y,):
            return hash(QQ(branch.prefix[0]))
        if branch.is_polynomial() and branch.equation.nvariables() == 2 and branch.equation.degree(branch.base.z):
            return hash(base_of().series([QQ(c) for c in branch.expansion(branch.equation.degree(branch.base.z) + 1)]))
        return hash(
            (branch.degree, branch.equation.degree(branch.base.z), *sorted(map(abs, branch.equation.coefficients())))
        )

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

    def _repr_(self) -> str:
        return printing.summary(self._branch, self._guessed)

    def _latex_(self) -> str:
        formula = printing.beginning(self._branch)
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
        Put numbers, or polynomials in ``z`` and the marks, in place of marks, all at once.

        It is refused where a coefficient has a pole, or may have one.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: f = DyckPaths().marking('UUU').generating_function()
            sage: f.subs(t=0) == DyckPaths().avoiding('UUU').generating_function()
            True
            sage: f.subs(t=var('z'))[:10]
            [1, 0, 1, 0, 2, 0, 4, 1, 9, 4]
        """
        if not (named if values is None else isinstance(values, dict)):
            raise TypeError(
                "only marks can be given values, by name, as in f.subs(t=1); for z, use closed_form(), and for a lazy "
                "series, f.lazy_series() or LazyPowerSeriesRing(QQ, 'z')(lambda n: f[n])"
            )
        given = [*dict(values or {}).items(), *named.items()]
        found = {self._mark(name): read_value(self._branch.base, value) for name, value in given}
        if len(found) < len(given):
            raise ValueError("a mark is given two values")
        return self._like(substituted(self._branch, found))

    substitute = __call__ = subs

    def lazy_series(self) -> Any:
        """
        Return Sage's lazy power series with the same coefficients; in Sage 9.5, a lazy Laurent series.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().generating_function().lazy_series()
            1 + z + 2*z^2 + 4*z^3 + 9*z^4 + 21*z^5 + 51*z^6 + O(z^7)
        """
        return lazy_ring(self._branch.base.scalars)(self.__getitem__, valuation=0)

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

    def satisfies(self, recurrence: Any) -> bool:
        """
        Decide whether the coefficients satisfy a recurrence for all ``n`` from its start on.

        It may be given in any form that ``Recurrence`` takes. Only the relation is decided;
        initial values that the recurrence carries are not compared.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: f = MotzkinPaths().generating_function()
            sage: f.satisfies(Recurrence(['n + 2', '-(2*n + 1)', '-3*(n - 1)']))
            True
            sage: f.satisfies(Recurrence(['n + 2', '-(2*n + 1)', '-3*(n - 2)']))
            False
        """
        recurrence = Recurrence(recurrence)
        terms = self._terms(int(min(recurrence.start(), 100) + recurrence.order()) + 10)
        if failures(recurrence.coefficients(), int(recurrence.start()), terms):
            return False
        start = self.holds_from(recurrence)
        return start is not None and bool(start <= recurrence.start())

    def holds_from(self, recurrence: Any) -> Integer | None:
        """
        Return the least ``start`` with which the coefficients satisfy a recurrence, or ``None`` if there is none.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: f = StanleyPaths().generating_function().section(2)
            sage: f.holds_from('n*a(n) = (4n - 6)*a(n-1)'), f.holds_from('a(n) = 4*a(n-1)')
            (2, None)
        """
        self._require_no_marks()
        start = holonomic.holds_from(self._branch, integral(Recurrence(recurrence).coefficients()))
        return None if start is None else ZZ(start)

    def parametrization(self) -> tuple[Any, Any]:
        """
        Return rational functions ``z(v) = v + ...`` and ``y(v)`` with ``f(z(v)) = y(v)``, for a series of genus 0.

        They are proved by substitution into the minimal polynomial.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewDyckPaths().generating_function().section(2).parametrization()
            (v/(v^2 + 3*v + 1), v + 1)
        """
        return parametrization(self._branch)

    def coefficient_formula(self, power: Any = 1) -> CoefficientFormula:
        """
        Return a finite sum for the coefficient of ``z^n`` in a power: an integer, or the letter ``'l'``.

        Without its zeros, the series must have genus 0 or degree at most 2.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewDyckPaths().generating_function().section(2).coefficient_formula()
            [z^n] f = 1/n*weighted_trinomial(n, n - 1, (1, 3, 1))  for n >= 1
        """
        return made_by(coefficient_formula(self._branch, power, self._guessed), self, "coefficient_formula", power)

    def oeis(self) -> str:
        """
        Return lines for an entry of the OEIS with offset 0: terms, generating function, recurrence and asymptotics.

        A line that is past the limits is left out. With marks, there is only the generating function.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: print(MotzkinPaths().generating_function().oeis())
            1, 1, 2, 4, 9, 21, 51, 127, 323, 835, 2188, 5798, 15511, ...
            G.f.: (1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2).
            D-finite with recurrence: (n + 2)*a(n) - (2*n + 1)*a(n - 1) - 3*(n - 1)*a(n - 2) = 0 for n >= 2, with a(0) = 1, a(1) = 1.
            a(n) ~ 3/2*sqrt(3)/sqrt(Pi)*3^n*n^(-3/2).
        """  # noqa: E501
        data, lines = [], [printing.oeis_function(self._branch)]
        if not self._branch.base.marks:
            data.append(printing.oeis_terms(self[:100]))
            with suppress(limits.LimitError):
                lines.append(oeis_line(self.recurrence()))
            with suppress(limits.LimitError):
                lines += [
                    printing.oeis_estimate(line.text) for line in estimate_lines(self.asymptotics(), errors=False)
                ]
        pattern = f"Conjecture: {{}} ({typeset.GUESS})." if self._guessed else "{}."
        return "\n".join([*data, *map(pattern.format, lines)])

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
        with stage("deriving asymptotics", long_calls=True):
            result = Asymptotics(map(Expansion.of, estimates(self._branch, terms)), terms, self._guessed)
        return made_by(result, self, "asymptotics", terms)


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

    def _read(self, value: Any) -> AlgebraicSeries:
        """Return the series of a formula that stands beside one of this ring. It may have further marks."""
        return series_of(*read_series(value, marks=self._rings.marks))

    def _comparable(self, value: Any) -> AlgebraicSeries | None:
        """Return the series of the other side of ``==``; if it may be one but cannot be read, warn."""
        try:
            return self._read(value)
        except NoPowerSeriesError:
            pass
        except (ValueError, TypeError) as error:
            if isinstance(value, (str, RingElement, Gen)) or is_formula(value) or is_lazy_series(value):
                warn(f"the comparison with a series says 'not equal' without having decided it: {error}")
        return None

    def __call__(self, *arguments: Any, **options: Any) -> AlgebraicSeries:
        # The coercion from such a ring only serves comparisons, and keeps its errors to itself.
        if len(arguments) == 1 and _is_read(parent(arguments[0])):
            return self._element_constructor_(arguments[0])
        return super().__call__(*arguments, **options)

    def _element_constructor_(self, value: Any) -> AlgebraicSeries:
        series, marks = value if isinstance(value, AlgebraicSeries) else self._read(value), self._rings.marks
        if foreign := set(series._branch.base.marks) - set(marks):
            raise UnreadableError(f"{quoted(value)} has the mark {min(foreign)}, which the {self!r} lacks")
        return series._like(operations.widened(series._branch, marks))

    def _coerced(self, expression: Any) -> AlgebraicSeries:
        """Return an expression that stands on the left of ``==``. Sage takes a ``TypeError`` for 'not equal'."""
        series = self._comparable(expression)
        if series is not None and (foreign := set(series._branch.base.marks) - set(self._rings.marks)):
            occurring = foreign & set(map(str, series._branch.equation.variables()))
            series = None if occurring else series.subs(dict.fromkeys(foreign, 0))
        if series is None:
            raise TypeError(f"{quoted(expression)} is not in the {self!r}")
        return self._element_constructor_(series)

    def _coerce_map_from_(self, other: Any) -> Any:
        if isinstance(other, AlgebraicSeriesRing):
            return set(other._rings.marks) <= set(self._rings.marks)
        if _is_read(other):
            return CallableConvertMap(other, self, self._coerced, parent_as_first_arg=False)
        # Rational functions mix with series as far as they are power series.
        rings = self._rings
        return bool(
            rings.equations.fraction_field().has_coerce_map_from(other) or rings.series.has_coerce_map_from(other)
        )

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Action | None:
        """Take over arithmetic whose result may have more marks than this ring, where no coercion can lead."""
        is_wider = isinstance(other, AlgebraicSeriesRing) and not self.has_coerce_map_from(other)
        if operation in _ARITHMETIC and (other is str or _is_read(other) or is_wider):
            return _Arithmetic(other, self, not self_on_left, operation)
        return None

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


class _Arithmetic(Action):
    """An operation between a series and a formula, or a series with other marks."""

    def _act_(self, other: Any, series: AlgebraicSeries) -> AlgebraicSeries:
        pair = _together(series, other if isinstance(other, AlgebraicSeries) else series.parent()._read(other))
        return self.operation()(*(pair[::-1] if self.is_left() else pair))


def _is_read(ring: Any) -> bool:
    """Say whether a ring's elements go through the reader: expressions, and Sage's own series in ``z``."""
    is_series = isinstance(ring, (PowerSeriesRing_generic, LaurentSeriesRing))
    return isinstance(ring, SymbolicRing) or (is_series and ring.variable_names() == ("z",))


def _together(first: AlgebraicSeries, second: AlgebraicSeries) -> tuple[AlgebraicSeries, AlgebraicSeries]:
    """Return two series in one ring, with the marks of both."""
    own, other = first._branch.base.marks, second._branch.base.marks
    marks = other if set(own) < set(other) else tuple(dict.fromkeys(own + other))
    left, right = (series._like(operations.widened(series._branch, marks)) for series in (first, second))
    return left, right


def series_of(branch: Branch, guessed: bool = False) -> AlgebraicSeries:
    """Return a branch as an element of its ring."""
    ring = AlgebraicSeriesRing(branch.base.marks)
    return ring.element_class(ring, branch, guessed)


def branch_of(series: AlgebraicSeries) -> Branch:
    """Return the branch behind a series."""
    return series._branch


@reader("series")
def _restore(marks: tuple[str, ...], equation: Any, top: Any, bottom: Any, guessed: bool, counting: bool) -> Any:
    base = base_of(marks)
    equation, top, bottom = (base.equations({key: QQ(c) for key, c in terms}) for terms in (equation, top, bottom))
    prefix = base.as_series(base.split(top)[0]) / base.as_series(base.split(bottom)[0])[0] if top else base.series(0)
    branch = Branch.following(base, equation, prefix.truncate)
    branch.counting = counting
    return series_of(branch, guessed)
