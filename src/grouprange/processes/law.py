"""The distribution of a plotted statistic, in the data's units, and the limits that it gives."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Self

import numpy as np

from grouprange.results import Floats
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum

_SCORES = np.arange(-3.0, 4.0)


@dataclass(frozen=True)
class Limits:
    """A panel's lines for one subgroup size.

    Attributes
    ----------
    lower, center, upper : float
        The lower control limit (LCL), the center line and the upper control limit (UCL).
    false_alarm_rate : float
        The chance that a point of a stable process signals by falling outside them.

    Examples
    --------
    >>> import grouprange as gr
    >>> limits = gr.chart([9.1, 10.4, 9.7], sigma=1, center=10).panels["individual"].limits[1]
    >>> limits.lower, limits.upper, round(limits.false_alarm_rate, 4)
    (7.0, 13.0, 0.0027)
    """

    lower: float
    center: float
    upper: float
    false_alarm_rate: float


@dataclass(frozen=True)
class Law:
    """anchor + scale·(standard − zero). The anchor stays put when sigma changes."""

    standard: WeightedSum
    scale: float
    anchor: float = 0.0
    zero: float = 0.0
    floor: float = -math.inf
    ceiling: float = math.inf

    @property
    def mean(self) -> float:
        return self._restore(self.standard.mean)

    @property
    def sd(self) -> float:
        return self.scale * self.standard.sd

    def quantile(self, tail: float, *, upper: bool = False) -> float:
        return self._restore(self.standard.quantile(tail, upper=upper))

    def below(self, x: float) -> float:
        return 0.0 if x <= self.floor else self._tails(x)[0]

    def above(self, x: float) -> float:
        return 0.0 if x >= self.ceiling else self._tails(x)[1]

    def stretched(self, change: float) -> Self:
        """The same statistic once sigma has been multiplied by `change`."""
        return replace(self, scale=self.scale * change)

    def ending_at(self, origin: float | None) -> Self:
        """With nothing past a known origin, on whichever side that lies."""
        if origin is None:
            return self
        return replace(self, floor=origin) if origin < self.mean else replace(self, ceiling=origin)

    def probability_limits(self, alpha: float) -> Limits:
        lower, upper = (self.quantile(alpha / 2, upper=side) for side in (False, True))
        if lower < self.floor or upper > self.ceiling:
            return self._limits(lower, upper)
        return Limits(lower, self.mean, upper, alpha)

    def sigma_limits(self, sigmas: float) -> Limits:
        return self._limits(self.mean - sigmas * self.sd, self.mean + sigmas * self.sd)

    def scores(self, x: Floats) -> Floats:
        """Each value's place on a normal scale: exact at the zones' edges, and linear between."""
        edges = np.array([self.quantile(normal_tail(abs(z)), upper=z > 0) for z in _SCORES])
        beyond = x - np.clip(x, edges[0], edges[-1])
        scores: Floats = np.interp(x, edges, _SCORES) + beyond / self.sd
        return scores

    def _limits(self, lower: float, upper: float) -> Limits:
        lower, upper = max(lower, self.floor), min(upper, self.ceiling)
        return Limits(lower, self.mean, upper, self.below(lower) + self.above(upper))

    def _restore(self, standard: float) -> float:
        return self.anchor + self.scale * (standard - self.zero)

    def _tails(self, x: float) -> tuple[float, float]:
        return self.standard.tails(self.zero + (x - self.anchor) / self.scale)


def level_law(family: Family, size: int, sigma: float, center: float, anchor: float | None) -> Law:
    """Of the mean of `size` values. `anchor` is a known origin."""
    mean = _mean(family, size)
    if anchor is None:
        return Law(mean, sigma / family.sd, center, family.mean)
    # The origin and the center fix the scale, so the center's noise shrinks with the limit.
    scale = (center - anchor) / (family.mean - family.bound)
    return Law(mean, scale, anchor, family.bound).ending_at(anchor)


def spread_law(family: Family, size: int, trim: int, sigma: float, *, sd: bool = False) -> Law:
    """Of the range of `size` values, or of their standard deviation."""
    return Law(_spread(family, size, trim, sd), sigma, floor=0.0)


@lru_cache(maxsize=256)
def _mean(family: Family, size: int) -> WeightedSum:
    return WeightedSum([family.sample_mean(size)])


@lru_cache(maxsize=256)
def _spread(family: Family, size: int, trim: int, sd: bool) -> WeightedSum:
    return WeightedSum([Term(Chi(size - 1) if sd else family.range(size, trim), 1.0, 1)])


def normal_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2
