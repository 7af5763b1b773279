"""One process against a specification: its indices, and their intervals from plausible others.

The family's 0.135%, 50% and 99.865% points stand for μ − 3σ, μ and μ + 3σ.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.charts.law import Law, normal_tail
from grouprange.charts.process import Process
from grouprange.estimation.shapes.plausible import Plausible, interval_of
from grouprange.results import Floats, Interval
from grouprange.theory.curves import GRID
from grouprange.theory.family import Family
from grouprange.theory.variable import expit, logit

_POINTS = logit(np.array(normal_tail(3))) * np.array([1, 0, -1])
_FAR_APART = 2.0  # a ratio of two scales that chance doesn't explain


@dataclass(frozen=True)
class Indices:
    process: Process
    plausible: Plausible | None
    lsl: float | None
    usl: float | None
    level: float

    @cached_property
    def law(self) -> Law | None:
        """Of one value."""
        return None if self.process.center is None else self.process.best_law("individual", 1)

    @cached_property
    def by_sigma(self) -> bool:
        """Whether sigma gives the widths, though a known origin and the center give a scale too.

        The share outside comes from that other scale, which takes over where the two would
        contradict each other, and for a fitted shape.
        """
        process = self.process
        if self.law is None or not process.anchored:
            return True
        if process.uncertainty or not 1 / _FAR_APART < self.law.sd / process.sigma < _FAR_APART:
            return False
        return (min(self._sides(process.sigma)) < 1) == (min(self._sides(self.law.sd)) < 1)

    @property
    def sigma(self) -> float:
        return self.process.sigma if self.by_sigma or self.law is None else self.law.sd

    @property
    def potential(self) -> float | None:
        """Cp: the tolerance over the natural width."""
        if self.lsl is None or self.usl is None:
            return None
        return (self.usl - self.lsl) / (sum(_widths(self.process.family)) * self.sigma)

    @property
    def actual(self) -> float | None:
        """Cpk: the same for the worse side."""
        return None if self.law is None else min(self._sides(self.sigma))

    @cached_property
    def outside(self) -> float | None:
        if self.law is None:
            return None
        below = 0.0 if self.lsl is None else self.law.below(self.lsl)
        return below + (0.0 if self.usl is None else self.law.above(self.usl))

    def potential_interval(self) -> Interval | None:
        if self.plausible is None or self.potential is None or self.lsl is None or self.usl is None:
            return None
        _, below, above = self._drawn
        tolerance = (self.usl - self.lsl) / self.process.sigma
        return interval_of(tolerance / (below + above), self.level, self.potential)

    def actual_interval(self) -> Interval | None:
        """Each side has its own. Taking the worse side draw by draw would bias it low."""
        if self.plausible is None or self.law is None:
            return None
        (median, below, above), (lsl, usl) = self._drawn, self._standard_limits
        draws = [] if lsl is None else [(median - lsl) / below]
        draws += [] if usl is None else [(usl - median) / above]
        sides = zip(draws, self._sides(self.sigma), strict=True)
        lows, highs = zip(
            *(interval_of(each, self.level, index) for each, index in sides), strict=True
        )
        return Interval(min(lows), min(highs))

    def outside_interval(self) -> Interval | None:
        if self.plausible is None or self.outside is None:
            return None
        shifts, scales = self.plausible.placed()
        shares = np.zeros(len(shifts))
        for shape, at in self.plausible.by_shape():
            for limit, side in zip(self._standard_limits, (1, -1), strict=True):
                if limit is not None:
                    t = np.interp((limit - shifts[at]) / scales[at], shape.x, GRID, -np.inf, np.inf)
                    shares[at] += expit(side * t)
        return interval_of(shares, self.level, self.outside)

    def _sides(self, sigma: float) -> list[float]:
        assert self.law is not None
        median, (below, above) = self.law.quantile(0.5), _widths(self.process.family)
        sides = [] if self.lsl is None else [(median - self.lsl) / (below * sigma)]
        return sides + ([] if self.usl is None else [(self.usl - median) / (above * sigma)])

    @property
    def _standard_limits(self) -> list[float | None]:
        center, sigma = self.process.center or 0.0, self.process.sigma
        return [None if x is None else (x - center) / sigma for x in (self.lsl, self.usl)]

    @cached_property
    def _drawn(self) -> tuple[Floats, Floats, Floats]:
        """Each plausible process's median, and its widths below and above that."""
        plausible = self.plausible
        assert plausible is not None
        low, middle, high = np.transpose([shape.quantile(_POINTS) for shape in plausible.shapes])
        shifts, scales = plausible.placed()
        widths, which = plausible.sigmas if self.by_sigma else scales, plausible.which
        median = shifts + scales * middle[which]
        return median, widths * (middle - low)[which], widths * (high - middle)[which]


@lru_cache(maxsize=64)
def _widths(family: Family) -> tuple[float, float]:
    below, above = (np.diff(family.quantile(_POINTS)) / family.sd).tolist()
    return below, above
