"""Enclosures of C(j) = (E R)² / Var R in ball arithmetic, for the normal and the Rayleigh."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import cache

from flint import acb, arb, ctx

from proofs.intervals import Interval, require

Entire = Callable[[acb], acb]

BITS = 80
CUTOFF = 9  # integrals stop at ±CUTOFF
TOLERANCE = arb(2) ** -48  # only an aim: the ball that comes back holds the integral regardless
LAST_SHARP = 12  # larger sizes lose so much that a bound on the covariance will do


@dataclass(frozen=True)
class Parent:
    """A distribution with P(|X| > x) ≤ exp(−x²/2), given by entire functions on its support."""

    start: int
    density: Entire
    survival: Entire


NORMAL = Parent(
    start=-CUTOFF,
    density=lambda x: (-x * x / 2).exp() / (2 * arb.pi()).sqrt(),
    survival=lambda x: (1 - (x / arb(2).sqrt()).erf()) / 2,
)
RAYLEIGH = Parent(
    start=0,
    density=lambda x: x * (-x * x / 2).exp(),
    survival=lambda x: (-x * x / 2).exp(),
)


def enclose(parent: Parent, j: int) -> Interval:
    """An interval that holds C(j)."""
    with ctx.workprec(BITS):
        low, high = extremes(parent, j, power=1)
        low_square, high_square = extremes(parent, j, power=2)
        if j <= LAST_SHARP:
            least = most = product_of_extremes(parent, j) - low * high
        else:
            least, most = arb(0), covariance_bound(parent, j)
        variances = low_square - low * low + high_square - high * high
        require(variances > 2 * most, f"the range of {j} has no positive bound on its variance")
        below, above = ((high - low) ** 2 / (variances - 2 * c) for c in (least, most))
        return Interval(rational(below.lower()), rational(above.upper())).rounded_outward()


@cache
def extremes(parent: Parent, j: int, power: int) -> tuple[arb, arb]:
    """E minᵖ and E maxᵖ of j values, for a power p of 1 or 2."""

    def moment(beyond: Entire) -> arb:
        body = integral(
            lambda x: j * x**power * parent.density(x) * beyond(x) ** (j - 1), parent.start, CUTOFF
        )
        return body.real + truncation(j)

    return moment(parent.survival), moment(lambda x: 1 - parent.survival(x))


def product_of_extremes(parent: Parent, j: int) -> arb:
    """E(min · max), by a double integral over start < x < y < CUTOFF."""

    def over_minimum(y: acb) -> acb:
        length, above = y - parent.start, parent.survival(y)

        def integrand(t: acb) -> acb:
            x = parent.start + t * length  # fixed limits for t keep the result entire in y
            return x * parent.density(x) * (parent.survival(x) - above) ** (j - 2)

        # No quadrature converges for a wide y. A mean lies in any box that holds all the values.
        mean = integrand(acb(0).union(acb(1))) if y.rad() > TOLERANCE else integral(integrand, 0, 1)
        return j * (j - 1) * y * parent.density(y) * length * mean

    return integral(over_minimum, parent.start, CUTOFF).real + truncation(j)


def covariance_bound(parent: Parent, j: int) -> arb:
    """An upper bound on Cov(min, max), from how far the jth value moves each of their means."""
    low, high = extremes(parent, j, power=1)
    low_before, high_before = extremes(parent, j - 1, power=1)
    return j * (low_before - low) * (high - high_before)


def truncation(j: int) -> arb:
    """A ball round 0 that holds what the cutoff drops from any moment of degree 1 or 2."""
    square = arb(CUTOFF**2)
    bound = j * (square + 2) * (-square / 2).exp()
    return bound.union(-bound)


def integral(f: Entire, start: int, stop: int) -> acb:
    # Arb's flag asks whether f is analytic on a ball. An entire function may ignore it.
    return acb.integral(lambda x, _: f(x), start, stop, rel_tol=TOLERANCE, abs_tol=TOLERANCE)


def rational(point: arb) -> Fraction:
    require(point.is_finite(), "an integral has no finite enclosure")
    mantissa, exponent = point.man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)
