"""The distribution of a plotted statistic, in the data's units, and the limits that it gives."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from grouprange.results import Floats
from grouprange.theory.sums import WeightedSum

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
    floor: float = 0.0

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
        return self._tails(x)[1]

    def stretched(self, change: float) -> Self:
        """The same statistic once sigma has been multiplied by `change`."""
        return replace(self, scale=self.scale * change)

    def probability_limits(self, alpha: float) -> Limits:
        lower, upper = (self.quantile(alpha / 2, upper=side) for side in (False, True))
        return Limits(lower, self.mean, upper, alpha)

    def sigma_limits(self, sigmas: float) -> Limits:
        lower, upper = max(self.mean - sigmas * self.sd, self.floor), self.mean + sigmas * self.sd
        return Limits(lower, self.mean, upper, self.below(lower) + self.above(upper))

    def scores(self, x: Floats) -> Floats:
        """Each value's place on a normal scale: exact at the zones' edges, and linear between."""
        edges = np.array([self.quantile(normal_tail(abs(z)), upper=z > 0) for z in _SCORES])
        beyond = x - np.clip(x, edges[0], edges[-1])
        scores: Floats = np.interp(x, edges, _SCORES) + beyond / self.sd
        return scores

    def _restore(self, standard: float) -> float:
        return self.anchor + self.scale * (standard - self.zero)

    def _tails(self, x: float) -> tuple[float, float]:
        return self.standard.tails(self.zero + (x - self.anchor) / self.scale)


def normal_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2
