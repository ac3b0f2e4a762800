"""
Start Sage, and hide what differs between its versions.

Importing one of Sage's modules before ``sage.all`` can fail on an import cycle, so the package imports this
module first.
"""

from __future__ import annotations

from typing import Any

try:
    import sage.all
except ImportError as error:
    raise ImportError(
        "sage_stanley needs SageMath, and this Python has none. Either install the package into your Sage "
        "with `sage -pip install .`, or bring one along with `pip install '.[passagemath]'` (about 4 GB); "
        "run either in the package's source folder."
    ) from error

from sage_stanley.support import interrupts


def factorised(polynomial: Any) -> tuple[Any, list[tuple[Any, int]]]:
    """Return a rational number, and the irreducible factors of a non-zero polynomial with their multiplicities."""
    # Newer versions of Sage split a constant polynomial into prime numbers.
    if polynomial.is_constant():
        return sage.all.QQ(polynomial.constant_coefficient()), []
    with interrupts.at_once():
        factors = polynomial.factor()
    return sage.all.QQ(factors.unit()), [(factor, int(times)) for factor, times in factors]


def is_lazy_series(value: Any) -> bool:
    """Say whether a value is a lazy power or Laurent series; their classes differ between versions."""
    return any(kind.__name__ in ("LazyPowerSeries", "LazyLaurentSeries") for kind in type(value).__mro__)


def lazy_ring(scalars: Any) -> Any:
    """Return a ring of lazy series in ``z`` that takes a function for the coefficients."""
    is_modern = sage.all.LazyPowerSeriesRing.__module__ == "sage.rings.lazy_series_ring"
    return (sage.all.LazyPowerSeriesRing if is_modern else sage.all.LazyLaurentSeriesRing)(scalars, "z")
