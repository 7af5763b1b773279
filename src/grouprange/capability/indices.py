"""One value against a specification: its indices, and their intervals from plausible processes.

The family's 0.135%, 50% and 99.865% points stand for μ − 3σ, μ and μ + 3σ.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.estimation.shapes.plausible import interval_of
from grouprange.processes.law import normal_tail
from grouprange.processes.output import Output
from grouprange.results import Floats, Interval
from grouprange.theory import inference
from grouprange.theory.curves import GRID
from grouprange.theory.family import Family
from grouprange.theory.variable import expit, logit

_POINTS = logit(np.array(normal_tail(3))) * np.array([1, 0, -1])


@dataclass(frozen=True)
class Indices:
    output: Output
    lsl: float | None
    usl: float | None
    level: float

    @property
    def potential(self) -> float | None:
        """Cp: the tolerance over the natural width."""
        if self.lsl is None or self.usl is None:
            return None
        return (self.usl - self.lsl) / sum(self._widths)

    @property
    def actual(self) -> float | None:
        """Cpk: the same for the worse side."""
        return None if self.output.law is None else min(self._sides)

    @cached_property
    def outside(self) -> float | None:
        if (law := self.output.law) is None:
            return None
        below = 0.0 if self.lsl is None else law.below(self.lsl)
        return below + (0.0 if self.usl is None else law.above(self.usl))

    def potential_interval(self) -> Interval | None:
        """Exact, where Cp is just a number over sigma."""
        output, index = self.output, self.potential
        if index is None or output.plausible is None:
            return None
        if output.pivot:
            low, high = inference.interval(1.0, output.pivot, self.level)
            return Interval(index / high, index / low)
        _, below, above = self._drawn
        draws = index * sum(self._widths) / output.sigma / (below + above)
        return interval_of(draws, self.level, index) if np.ptp(draws) else None

    def actual_interval(self) -> Interval | None:
        """Each side has its own. Taking the worse side draw by draw would bias it low."""
        if self.output.plausible is None or self.output.law is None:
            return None
        (median, below, above), (lsl, usl) = self._drawn, self._standard_limits
        draws = [] if lsl is None else [(median - lsl) / below]
        draws += [] if usl is None else [(usl - median) / above]
        sides = zip(draws, self._sides, strict=True)
        ends = [interval_of(each, self.level, index) for each, index in sides]
        return Interval(min(low for low, _ in ends), min(high for _, high in ends))

    def outside_interval(self) -> Interval | None:
        plausible, law = self.output.plausible, self.output.law
        if plausible is None or law is None or self.outside is None:
            return None
        lsl, usl = self._standard_limits
        crossed = []  # the limits that a value can pass
        if lsl is not None and self.lsl is not None and self.lsl > law.floor:
            crossed.append((lsl, 1))
        if usl is not None and self.usl is not None and self.usl < law.ceiling:
            crossed.append((usl, -1))
        shifts, scales = plausible.placed()
        shares = np.zeros(len(shifts))
        for shape, at in plausible.by_shape():
            for limit, side in crossed:
                t = np.interp((limit - shifts[at]) / scales[at], shape.x, GRID, -np.inf, np.inf)
                shares[at] += expit(side * t)
        return interval_of(shares, self.level, self.outside)

    @property
    def _widths(self) -> tuple[float, float]:
        """Below and above the median."""
        output = self.output
        sigma = output.law.sd if output.law and output.anchored else output.sigma
        below, above = _standard_widths(output.family)
        return below * sigma, above * sigma

    @cached_property
    def _sides(self) -> list[float]:
        assert self.output.law is not None
        median, (below, above) = self.output.law.quantile(0.5), self._widths
        sides = [] if self.lsl is None else [(median - self.lsl) / below]
        return sides + ([] if self.usl is None else [(self.usl - median) / above])

    @property
    def _standard_limits(self) -> list[float | None]:
        center, sigma = self.output.center or 0.0, self.output.sigma
        return [None if x is None else (x - center) / sigma for x in (self.lsl, self.usl)]

    @cached_property
    def _drawn(self) -> tuple[Floats, Floats, Floats]:
        """Each plausible process's median, and its widths below and above that."""
        plausible = self.output.plausible
        assert plausible is not None
        low, middle, high = np.transpose([shape.quantile(_POINTS) for shape in plausible.shapes])
        (shifts, scales), which = plausible.placed(), plausible.which
        median = shifts + scales * middle[which]
        return median, scales * (middle - low)[which], scales * (high - middle)[which]


@lru_cache(maxsize=64)
def _standard_widths(family: Family) -> tuple[float, float]:
    below, above = (np.diff(family.quantile(_POINTS)) / family.sd).tolist()
    return below, above
