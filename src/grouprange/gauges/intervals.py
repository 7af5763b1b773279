"""Modified large-sample intervals for a variance that is a weighted sum of mean squares.

Graybill and Wang (1980) gave them for positive weights, and Ting and others (1990) for either sign.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

from scipy.special import chdtri, fdtri

from grouprange.results import Interval

_STEPS = 2**40  # into which the search for a share cuts the span from 0 to 1


@dataclass(frozen=True, eq=False)
class MeanSquare:
    """An estimate of a variance, distributed as that variance times χ² over `df`."""

    value: float
    df: float


@dataclass(frozen=True)
class Variance:
    """A weighted sum of independent mean squares. It can be added to another, and scaled."""

    weights: dict[MeanSquare, float]

    @classmethod
    def of(cls, value: float, df: float) -> "Variance":
        return cls({MeanSquare(value, df): 1.0})

    def __add__(self, other: "Variance") -> "Variance":
        mine, theirs = self.weights, other.weights
        return Variance({ms: mine.get(ms, 0) + theirs.get(ms, 0) for ms in mine | theirs})

    def __sub__(self, other: "Variance") -> "Variance":
        return self + other * -1

    def __mul__(self, factor: float) -> "Variance":
        return Variance({ms: weight * factor for ms, weight in self.weights.items()})

    def __truediv__(self, divisor: float) -> "Variance":
        return self * (1 / divisor)

    @property
    def estimate(self) -> float:
        """Unbiased, and so possibly negative."""
        return sum(weight * ms.value for ms, weight in self.weights.items())

    def lower(self, tail: float) -> float:
        """The bound that the true value lies below with probability `tail`."""
        terms = [(weight * ms.value, ms.df) for ms, weight in self.weights.items()]
        added = [(term, df) for term, df in terms if term > 0]
        taken = [(-term, df) for term, df in terms if term < 0]
        squared_margin = (
            sum((_fall(df, tail) * term) ** 2 for term, df in added)
            + sum((_rise(df, tail) * term) ** 2 for term, df in taken)
            + sum(_cross(m, n, tail) * a * b for a, m in added for b, n in taken)
        )
        return self.estimate - math.sqrt(max(squared_margin, 0))

    def upper(self, tail: float) -> float:
        return -(self * -1).lower(tail)


def sd_interval(variance: Variance, level: float) -> Interval:
    """For the variance's root. It is exact for a single mean square."""
    tail = (1 - level) / 2
    return Interval(root(variance.lower(tail)), root(variance.upper(tail)))


def share_interval(some: Variance, rest: Variance, level: float) -> Interval:
    """For some / (some + rest): the shares s at which (1 − s)·some − s·rest may be 0."""
    tail = (1 - level) / 2

    def excess(share: float) -> Variance:
        return some * (1 - share) - rest * share

    return Interval(
        _first_share(lambda share: excess(share).lower(tail) <= 0),
        _first_share(lambda share: excess(share).upper(tail) <= 0),
    )


def root(variance: float) -> float:
    """The standard deviation. A negative estimate of a variance counts as 0."""
    if variance <= 0:  # as -0.0 is, whose root would keep its sign
        return 0.0
    return math.sqrt(variance)


def _first_share(holds: Callable[[float], bool]) -> float:
    return bisect_left(range(_STEPS), True, key=lambda step: holds(step / _STEPS)) / _STEPS


@lru_cache(maxsize=256)
def _fall(df: float, tail: float) -> float:
    """G: how far below a mean square its expectation may lie, as a fraction of it."""
    return float(1 - df / chdtri(df, tail))


@lru_cache(maxsize=256)
def _rise(df: float, tail: float) -> float:
    """H: how far above."""
    return float(df / chdtri(df, 1 - tail) - 1)


@lru_cache(maxsize=256)
def _cross(added_df: float, taken_df: float, tail: float) -> float:
    """The term that makes a difference's bound 0 just where the F test is borderline."""
    f = float(fdtri(added_df, taken_df, 1 - tail))
    return ((f - 1) ** 2 - (_fall(added_df, tail) * f) ** 2 - _rise(taken_df, tail) ** 2) / f
