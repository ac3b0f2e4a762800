"""Read the equations and rational functions that users give for a series."""

from __future__ import annotations

from typing import Any

from sage.all import QQ, SR

from sage_stanley.algebra.base import Base, Polynomial, base_of
from sage_stanley.algebra.branch import Branch, branch_with_terms
from sage_stanley.algebra.operations import require_degree
from sage_stanley.algebra.tower import Tower
from sage_stanley.reading.expressions import NotASeriesError, require_exact
from sage_stanley.support import limits
from sage_stanley.support.arguments import quoted, rational


def variable_names(value: Any) -> list[str]:
    """Return the variables of a polynomial or rational function; a symbolic expression counts as having none."""
    parent = value.parent() if hasattr(value, "parent") else QQ
    names: list[str] = []
    while parent is not SR and hasattr(parent, "base_ring") and parent.base_ring() not in (parent, None):
        names += getattr(parent, "_names", None) or ()
        parent = parent.base_ring()
    return names


def in_z(value: Any) -> Any:
    """Rename the variable of an expression, polynomial or rational function to ``z``, if it has just one."""
    if hasattr(value, "parent") and value.parent() is SR:
        if len(variables := value.variables()) > 1:
            raise NotASeriesError(
                f"{quoted(value)} has the variables {variables}, but an expression may have one; "
                "an equation in z and y needs first terms, as in AlgebraicSeries(z*y^2 - y + 1, [1])"
            )
        return value.subs({variables[0]: SR.symbol("z")}) if variables else value
    if len(variable_names(value)) != 1 or not hasattr(value, "numerator"):
        return value
    if value.parent().is_field():
        return value.numerator().change_variable_name("z") / value.denominator().change_variable_name("z")
    return value.change_variable_name("z") if hasattr(value, "change_variable_name") else value


def _polynomial(value: Any, ring: Any) -> Polynomial:
    """Return a polynomial or a symbolic polynomial in a ring with the same variables."""
    if value.parent() is SR:
        require_exact(value)
        return value.polynomial(ring=ring)
    if len(variable_names(value)) > value.parent().ngens():
        value = value.parent().flattening_morphism()(value)
    if not value.parent().is_exact() or not QQ.has_coerce_map_from(value.base_ring()):
        raise TypeError("the coefficients are not rational")
    return ring(value)


def read_rational_function(base: Base, value: Any) -> Branch:
    """Read a number, or a polynomial or rational function in ``z`` and the marks."""
    names = variable_names(value)
    if not names:
        number = rational(value, "a constant series")
        return Branch.rational(base, number.numerator(), number.denominator())
    try:
        is_fraction = value.parent().is_field()
        parts = (value.numerator(), value.denominator()) if is_fraction else (value, value.parent().one())
        top, bottom = (_polynomial(part, base.equations) for part in parts)
    except (TypeError, AttributeError):
        raise NotASeriesError(
            f"{quoted(value)} is no polynomial or rational function in z over the rationals"
        ) from None
    if top.degree(base.y) > 0 or bottom.degree(base.y) > 0:
        raise NotASeriesError(f"{quoted(value)} is an equation in y: use AlgebraicSeries(polynomial, first_terms)")
    require_degree(max(top.degree(), bottom.degree()))
    scale = top.denominator() * bottom.denominator()
    element = Tower(base)(base.split(top * scale)[0] if top else 0, base.split(bottom * scale)[0])
    if base.valuation(element.denominator):
        raise NotASeriesError(f"{quoted(value)} has no power series at 0: it has a pole there")
    return Branch.of_element(element)


def read_equation(equation: Any, first_terms: Any) -> Branch:
    """Read a polynomial in ``z``, ``y`` and perhaps marks, and find its root with these first terms."""
    is_symbolic = hasattr(equation, "parent") and equation.parent() is SR
    if is_symbolic and equation.is_relational():
        equation = equation.lhs() - equation.rhs()
    names = set(map(str, equation.variables())) if is_symbolic else set(variable_names(equation))
    if "y" not in names or (len(names) > 1 and "z" not in names):
        raise NotASeriesError(f"{quoted(equation)} must be a polynomial in z and y, the series being y")
    base = base_of(tuple(sorted(names - {"z", "y"})))
    try:
        polynomial = _polynomial(equation, base.equations)
    except (TypeError, AttributeError):
        raise NotASeriesError(f"{quoted(equation)} is not a polynomial in z and y over the rationals") from None
    require_degree(polynomial.degree(base.z))
    limits.require(polynomial.degree(base.y), limits.ARITHMETIC_DEGREE, "the degree in y", "lower degrees work")
    if isinstance(first_terms, str) or not hasattr(first_terms, "__iter__"):
        raise TypeError(f"the first terms must be a list of numbers, not {quoted(first_terms)}")
    terms = [
        base.scalars(term) if base.marks and hasattr(term, "variables") else base.scalars(rational(term, "a term"))
        for term in (first_terms.padded_list() if hasattr(first_terms, "padded_list") else first_terms)
    ]
    return branch_with_terms(base, polynomial, terms)
