"""
Limit laws from a series ``F(z, t)`` with non-negative coefficients, by the quasi-powers theorem.

If every singularity on the circle of convergence moves analytically with ``t`` near 1 and keeps its exponent, the
coefficients behave like ``c(t) n^a rho(t)^(-n)`` uniformly. With ``t = e^s``, the first two derivatives of
``-log rho`` in ``s`` are the rates of mean and variance, and the law is normal if the second is positive
(Flajolet and Sedgewick, *Analytic Combinatorics*, chapter IX). Each point of the circle where the equation
degenerates must pass one of two exact tests:

- it is a smooth square-root point of the equation, or
- one smooth sheet of the discriminant and leading coefficient passes through it, and no zero of the equation's value
  at some constant. All differences of roots are then powers of the distance to the sheet times units.
"""

from __future__ import annotations

from functools import cached_property
from math import prod
from typing import Any, NamedTuple

from sage.all import AA, QQ, SR, PowerSeriesRing, QQbar, SageObject

from sage_stanley._storage import Derived
from sage_stanley.algebra.base import Polynomial
from sage_stanley.algebra.branch import Branch
from sage_stanley.algebra.operations import section, stride
from sage_stanley.algebra.puiseux import embedded, field_with_root
from sage_stanley.asymptotics.constants import exact, sign
from sage_stanley.asymptotics.singularities import Point, Singularities, Singularity, roots_of
from sage_stanley.asymptotics.transfer import estimates
from sage_stanley.support import typeset
from sage_stanley.support.host import factorised
from sage_stanley.support.progress import stage
from sage_stanley.support.typeset import Formula

_RATE_DEGREE = 32  # radicals for the rates are sought as for numbers of this degree
_LARGEST_EQUATION = 6_000  # the degrees in z and t times the square of that in y, for a discriminant in seconds
_NAMES = {kind: kind for kind in ("normal", "discrete", "half-normal", "theta")} | {"rayleigh": "Rayleigh"}
_CALLS = {"normal": "mean_rate() and variance_rate()", "discrete": "mean_rate()"}


class LimitLaw(Derived, SageObject):
    """
    What is known of the distribution of a statistic on the paths of length ``n``, as ``n`` grows.

    EXAMPLES::

        sage: from sage_stanley import *
        sage: DyckPaths().marking(Peak()).limit_law()
        Normal law with mean ~ 1/4*n and variance ~ 1/16*n
        sage: DyckPaths().marking(Return()).limit_law().kind()
        'discrete'
    """

    def __init__(
        self, kind: str, reason: str, rates: tuple[Any, Any] | None = None, *, scale: Any = None, degree: int = 0
    ) -> None:
        """
        Hold the ``rates`` of mean and variance, or for a law of the order of ``sqrt(n)`` the symbolic ``scale``.

        Rates in ``AA`` print as decimals, unless a small ``degree`` is given for a field that they were computed in.
        """
        self._kind, self._reason, self._rates, self._scale, self._degree = kind, reason, rates, scale, degree

    def kind(self) -> str:
        """
        Return ``'normal'``, ``'discrete'`` or ``'unknown'``. The first two are proved.

        For a discrete law, the statistic minus ``mean_rate() * n`` converges in distribution as ``n`` grows in a
        residue class.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths().prefixes().marking(FinalLevel()).limit_law().kind()
            'unknown'
        """
        return self._kind

    def reason(self) -> str:
        """
        Return what the kind rests on, or why it is unknown.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths().marking(Return()).limit_law().reason()
            'the dominant singularities keep their exponents and do not move with the mark'
        """
        return self._reason

    def _require(self, what: str, *kinds: str) -> None:
        """Refuse a question that belongs to other kinds of law."""
        if self._kind == "unknown":
            raise ValueError(
                f"the law is unknown, so it has no {what}: {self._reason}; mean(n) and variance(n) are exact"
            )
        if self._kind not in kinds:
            raise ValueError(f"a {_NAMES[self._kind]} law has no {what}; call {_CALLS.get(self._kind, 'mean_scale()')}")

    def _rate(self, index: int) -> Any:
        self._require("rates", "normal", "discrete")
        assert self._rates is not None
        return self._rates[index]

    def mean_rate(self) -> Any:
        """
        Return the limit of the mean per unit of length: a rational number, or one in ``AA``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: SkewStanleyPaths().marking('L').limit_law().mean_rate()
            1/10
        """
        return self._rate(0)

    def variance_rate(self) -> Any:
        """
        Return the limit of the variance per unit of length: a rational number, or one in ``AA``.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: MotzkinPaths().marking('H').limit_law().variance_rate()
            2/9
        """
        return self._rate(1)

    def mean_scale(self) -> Any:
        """
        Return the exact ``c`` such that the mean is about ``c*sqrt(n)``, for a Rayleigh, half-normal or theta law.

        EXAMPLES::

            sage: from sage_stanley import *
            sage: DyckPaths().marking(Peak()).limit_law().mean_scale()
            Traceback (most recent call last):
            ...
            ValueError: a normal law has no scale for sqrt(n); call mean_rate() and variance_rate()
        """
        self._require("scale for sqrt(n)", "rayleigh", "half-normal", "theta")
        return self._scale

    def _moments(self) -> list[Formula]:
        n = typeset.name("n")
        if self._scale is not None:
            return [typeset.product([typeset.constant(SR(self._scale)), typeset.square_root(n)])]
        rates = (exact(rate, self._degree) if self._degree else SR(rate) for rate in self._rates or ())
        return [typeset.product([typeset.constant(rate), n]).signed() for rate in rates]

    def _repr_(self) -> str:
        if self._kind in ("discrete", "unknown"):
            return f"{self._kind.capitalize()} limit law: {self._reason}"
        moments = (f"{name} ~ {moment.text}" for name, moment in zip(("mean", "variance"), self._moments()))
        return f"{self._kind.capitalize()} law with {' and '.join(moments)}"


def moment_formulas(law: LimitLaw) -> list[Formula]:
    """Return the leading terms of mean and variance for a normal law, and of the mean for one with a scale."""
    return law._moments()


class _Motion(NamedTuple):
    """How a singularity moves with the mark; it is ``rigid`` if it is a constant times a power of the mark."""

    mean: Any
    variance: Any
    rigid: bool = False


class _Undecided(Exception):
    """A condition of the theorem could not be established."""


def _motion(equations: list[Polynomial], z: Any, y: Any, generator: Any) -> _Motion | None:
    """Solve ``P = 0``, or ``P = P_y = 0``, for ``z`` as a series in ``s``; ``None`` if the point is not smooth."""
    ring = PowerSeriesRing(z.parent(), "s")
    mark = 1 + ring.gen() + ring.gen() ** 2 / 2
    variables = equations[0].parent().gens()
    slopes = [[equation.derivative(x)(z, y, 1) for x in variables[:2]] for equation in equations]
    if not all(row[index] for index, row in enumerate(slopes)):
        return None
    point = [ring(z).add_bigoh(3), ring(y).add_bigoh(3)]
    for _ in range(3):  # the Jacobian is triangular, and each round gains one order
        for index, equation in enumerate(equations):
            point[index] -= equation(*point, mark) / slopes[index][index]
    first, second = point[0][1] / z, point[0][2] / z
    return _Motion(*(_simplest(rate, generator) for rate in (-first, first**2 - 2 * second)))


def _simplest(rate: Any, generator: Any) -> Any:
    return QQ(rate) if rate in QQ else embedded(rate, generator)


class _Analysis:
    """The tests, for a series that is not one in a power of ``z``."""

    def __init__(self, marked: Branch, plain: Branch) -> None:
        self._base, self._equation, self._plain = marked.base, marked.equation, plain
        self._leading = self._equation.coefficient({self._base.y: marked.degree})
        self._degree = marked.degree
        self._singularities = Singularities(plain)

    @cached_property
    def _sheets(self) -> list[Polynomial]:
        if self._degree > 2 and self._degree * prod(self._equation.degrees()) > _LARGEST_EQUATION:
            raise _Undecided("the equation is too large to follow its singularities as the mark varies")
        discriminant = self._equation.discriminant(self._base.y) if self._degree > 1 else 1
        return [factor for factor, _ in factorised(discriminant * self._leading)[1]]

    def _on_one_sheet(self, point: Point) -> _Motion:
        field, z = field_with_root(point.factor)
        sheets = [sheet for sheet in self._sheets if not sheet(z, field(0), 1)]
        generator = point.value * QQ(field.gen() / z) if field is not QQ else QQbar(1)
        motion = _motion(sheets, z, field(0), generator) if len(sheets) == 1 else None
        if motion is None:
            raise _Undecided(
                "several singularities of the equation meet on the circle of convergence as the mark tends to 1"
            )
        (sheet,) = sheets
        values = (self._equation.subs({self._base.y: constant}) for constant in range(self._degree + 2))
        if not any(value and _without(value, sheet)(z, field(0), 1) for value in values):
            raise _Undecided("the exponent of a singularity may change as the mark tends to 1")
        powers = sheet.exponents()
        rigid = motion.mean in QQ and len({key[2] - motion.mean * key[0] for key in powers}) == 1
        return motion._replace(rigid=rigid)

    def _singular(self, singularity: Singularity) -> _Motion:
        place = singularity.place
        if place.order == 2 and min(place.head) >= 0:
            equations = [self._equation, self._equation.derivative(self._base.y)]
            motion = _motion(equations, place.point, place.head.get(0, place.field(0)), singularity.generator)
            if motion is not None and motion.variance != 0:
                return motion
        return self._on_one_sheet(singularity.point)

    def _require_other_points_harmless(self) -> None:
        """Test the points of the circle where the series is regular at ``t = 1``, but the equation degenerates."""
        plain = self._plain.base
        mark = self._base.equations.gen(2)
        slope, leading = (
            plain.equations(polynomial.subs({mark: 1}))
            for polynomial in (self._equation.derivative(self._base.y), self._leading)
        )
        degenerate = self._plain.equation.resultant(slope, plain.y) * leading
        if not degenerate:
            raise _Undecided("the equation degenerates as the mark tends to 1")
        dominant = [singularity.point for singularity in self._singularities.dominant]
        for point in roots_of(plain.split(degenerate)[0]):
            if point.has_modulus_of(dominant[0]) and not any(map(point.equals, dominant)):
                self._on_one_sheet(point)

    def _is_radius(self, radius: Any) -> bool:
        """Decide whether the modulus of some singularity of the series is the least."""
        ring = self._singularities.free_ring()
        return ring is None or sign(radius - sum(ring) / 2) < 0

    def motion(self) -> _Motion:
        """Return the common motion of the dominant singularities."""
        dominant = self._singularities.dominant
        motions = [self._singular(singularity) for singularity in dominant]
        self._require_other_points_harmless()
        if any(motion != motions[0] for motion in motions[1:]):
            raise _Undecided("the dominant singularities move apart with the mark")
        power = -min(singularity.exponent for singularity in dominant) - 1
        for estimate in estimates(self._plain, 1):
            if estimate.terms and (
                estimate.terms[0][0] != power
                or not self._is_radius(~estimate.growth)
                or list(estimate.terms[0][1]) != [None]
            ):
                raise _Undecided("the dominant singularities cancel on a residue class of lengths")
        return motions[0]


def _without(polynomial: Polynomial, factor: Polynomial) -> Polynomial:
    """Divide by a factor as often as that goes."""
    while factor.divides(polynomial):
        polynomial //= factor
    return polynomial


def limit_law(marked: Branch, plain: Branch) -> LimitLaw:
    """Return the law of the one mark of a counting series, given also its value at 1."""
    if plain.is_polynomial():
        return LimitLaw("unknown", "the family is finite, so its paths do not grow long")
    step, start = stride(marked)
    try:
        with stage("checking the conditions for a limit law", long_calls=True):
            motion = _Analysis(section(marked, step, start), section(plain, step, start)).motion()
    except _Undecided as obstacle:
        return LimitLaw("unknown", str(obstacle))
    mean, variance = (rate / step if rate.parent() is QQ else AA(rate / step) for rate in motion[:2])
    kept = "the dominant singularities keep their exponents and"
    if sign(variance) > 0:
        return LimitLaw("normal", f"{kept} move analytically with the mark", (mean, variance), degree=_RATE_DEGREE)
    if motion.rigid:
        reason = f"{kept} move as a power of the mark" if mean else f"{kept} do not move with the mark"
        return LimitLaw("discrete", reason, (mean, variance))
    return LimitLaw("unknown", "the variance grows more slowly than the length")
