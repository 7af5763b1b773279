"""One value against a specification: its indices, and their intervals from plausible processes.

The family's 0.135%, 50% and 99.865% points stand for μ − 3σ, μ and μ + 3σ.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.estimation.shapes.plausible import Plausible, interval_of
from grouprange.processes.output import NATURAL_POINTS, Output, spans_of
from grouprange.results import Floats, Interval
from grouprange.theory import inference
from grouprange.theory.curves import GRID
from grouprange.theory.family import Family
from grouprange.theory.variable import expit

_PLAUSIBLE = (0.1, 0.5, 0.9)  # quantiles of the rivals' figures; an estimate keeps within the ends


@dataclass(frozen=True)
class Indices:
    output: Output
    lsl: float | None
    usl: float | None
    level: float

    @cached_property
    def potential(self) -> float | None:
        """Cp: the tolerance over the natural width."""
        if self.lsl is None or self.usl is None:
            return None
        return self._settled((self.usl - self.lsl) / sum(self._widths), self._drawn_potential)

    @property
    def actual(self) -> float | None:
        """Cpk: the same for the worse side."""
        return None if self.output.law is None else min(self._sides.values())

    @cached_property
    def outside(self) -> float | None:
        if (law := self.output.law) is None:
            return None
        below = 0.0 if self.lsl is None else law.below(self.lsl)
        above = 0.0 if self.usl is None else law.above(self.usl)
        return self._settled(below + above, self._drawn_outside, lambda a, b: math.sqrt(a * b))

    def potential_interval(self) -> Interval | None:
        """Exact, where Cp is just a number over sigma."""
        output, index = self.output, self.potential
        if index is None or output.plausible is None:
            return None
        if output.pivot:
            low, high = inference.interval(1.0, output.pivot, self.level)
            return Interval(index / high, index / low)
        draws = self._drawn_potential(output.plausible)
        return interval_of(draws, self.level, index) if np.ptp(draws) else None

    def actual_interval(self) -> Interval | None:
        """Each side has its own. Taking the worse side draw by draw would bias it low."""
        if (plausible := self.output.plausible) is None or self.output.law is None:
            return None
        ends = [
            interval_of(self._drawn_side(plausible, side), self.level, index)
            for side, index in self._sides.items()
        ]
        return Interval(min(low for low, _ in ends), min(high for _, high in ends))

    def outside_interval(self) -> Interval | None:
        if (plausible := self.output.plausible) is None or self.outside is None:
            return None
        return interval_of(self._drawn_outside(plausible), self.level, self.outside, most=1)

    def _settled(
        self,
        named: float,
        drawn: Callable[[Plausible], Floats],
        halfway: Callable[[float, float], float] = lambda one, other: (one + other) / 2,
    ) -> float:
        """The named family's figure; where that family has rivals, drawn halfway to their median.

        The name can change with one value, and the median alone is the noisier. The normal keeps
        the textbook's figure, as far as that is plausible.
        """
        if (rivals := self.output.rivals) is None:
            return named
        low, median, high = np.quantile(drawn(rivals), _PLAUSIBLE).tolist()
        named = min(max(named, low), high)
        return named if self.output.family.is_normal else halfway(named, median)

    @property
    def _limits(self) -> dict[int, float]:
        """By their side: −1 for the lower, and 1 for the upper."""
        return {side: x for side, x in ((-1, self.lsl), (1, self.usl)) if x is not None}

    @property
    def _widths(self) -> tuple[float, float]:
        """Below and above the median."""
        output = self.output
        sigma = output.law.sd if output.law and output.anchored else output.sigma
        below, above = _standard_widths(output.family)
        return below * sigma, above * sigma

    @cached_property
    def _sides(self) -> dict[int, float]:
        assert self.output.law is not None
        median, (below, above) = self.output.law.quantile(0.5), self._widths

        def index(side: int, limit: float) -> float:
            named = side * (limit - median) / (below if side < 0 else above)
            return self._settled(named, lambda each: self._drawn_side(each, side))

        return {side: index(side, limit) for side, limit in self._limits.items()}

    # These give a figure for each plausible process.

    def _drawn_potential(self, plausible: Plausible) -> Floats:
        _, below, above = spans_of(plausible)
        return (self._limits[1] - self._limits[-1]) / self.output.sigma / (below + above)

    def _drawn_side(self, plausible: Plausible, side: int) -> Floats:
        median, below, above = spans_of(plausible)
        return side * (self._standard(self._limits[side]) - median) / (below if side < 0 else above)

    def _drawn_outside(self, plausible: Plausible) -> Floats:
        law, (shifts, scales) = self.output.law, plausible.placed()
        assert law is not None
        shares = np.zeros(len(shifts))
        for side, limit in self._limits.items():
            if side * limit >= side * (law.floor if side < 0 else law.ceiling):
                continue  # no value can pass it
            x, log_odds = (self._standard(limit) - shifts) / scales, np.empty(len(shifts))
            for shape, at in plausible.by_shape:
                log_odds[at] = np.interp(x[at], shape.x, GRID, -np.inf, np.inf)
            shares += expit(-side * log_odds)
        return shares

    def _standard(self, x: float) -> float:
        return (x - (self.output.center or 0.0)) / self.output.sigma


@lru_cache(maxsize=64)
def _standard_widths(family: Family) -> tuple[float, float]:
    below, above = (np.diff(family.quantile(NATURAL_POINTS)) / family.sd).tolist()
    return below, above
