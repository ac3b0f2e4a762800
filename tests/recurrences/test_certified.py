"""Recurrences that are proved, and the far terms that come from them."""

import pytest
from recipes import CATALAN, RECIPES, both, z
from sage.all import catalan_number, sqrt

from sage_stanley import AlgebraicSeries, Recurrence


@pytest.mark.parametrize("name", RECIPES)
def test_far_terms_agree_with_the_recurrence(name):
    series, _ = both(name, 1)
    assert series[7001:7005] == series.recurrence().terms(7005)[7001:]


def test_satisfies_decides_for_all_n():
    catalan = Recurrence(["n + 1", "2 - 4*n"])
    assert CATALAN.satisfies(catalan)
    late = CATALAN + z**500
    assert not late.satisfies(catalan)
    assert not late.satisfies(Recurrence(catalan.coefficients(), 501))
    assert late.satisfies(Recurrence(catalan.coefficients(), 502))
    assert not (CATALAN + z**500 / (1 - z)).satisfies(Recurrence(catalan.coefficients(), 10**6))


def test_a_vanishing_leading_coefficient():
    series = AlgebraicSeries((1 - z**12) / (1 - z) + z**30 * sqrt(1 - 4 * z))
    assert series.recurrence().terms(90) == [1] * 12 + [0] * 18 + [1] + [-2 * catalan_number(n) for n in range(59)]
    with pytest.raises(ValueError, match="needs 6 initial values"):
        Recurrence(["n - 5", "-1"], initial_values=[0])
