"""What needs only rational arithmetic: the exponential's C(j), and the bounds for large sizes."""

from fractions import Fraction

from proofs.intervals import Interval, require


def harmonic(n: int, order: int = 1) -> Fraction:
    return sum((Fraction(1, i**order) for i in range(1, n + 1)), Fraction(0))


def exponential(j: int) -> Interval:
    """C(j) itself: the range is the sum of Eᵢ/i over i < j, for independent exponentials Eᵢ."""
    value = harmonic(j - 1) ** 2 / harmonic(j - 1, 2)
    return Interval(value, value)


def exponential_tail(first: int) -> Fraction:
    """A bound on C(j)/j for all j ≥ first: Sills and Champ's (1 + ln(j − 1))² / (j − 1)."""
    require(first >= 4, "the tail bound decreases only from size 4")
    return (1 + log_above(first - 1)) ** 2 / (first - 1)


def gaussian_tail(first: int, sides: int) -> Fraction:
    """A bound on C(j)/j for all j ≥ first: the normal's tail has two sides, the Rayleigh's one."""
    require(first >= 4, "the tail bound decreases only from size 4")
    h = harmonic(first)
    return 4 * sides * h * (h + 1) / first


def log_above(x: int) -> Fraction:
    """At least ln x, since 1/t is convex and so lies under its trapezoids (16 to the unit)."""
    return sum(((Fraction(1, i) + Fraction(1, i + 1)) / 2 for i in range(16, 16 * x)), Fraction(0))
