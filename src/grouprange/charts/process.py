"""The stable process that a chart compares its points with. It gives limits for any size."""

import math
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from grouprange.charts.kinds import LEVELS
from grouprange.charts.law import Law, Limits
from grouprange.errors import InputError
from grouprange.estimation.between import Batches
from grouprange.estimation.model import Fitted
from grouprange.estimation.shapes.plausible import Plausible
from grouprange.theory.chi import Chi
from grouprange.theory.curves import mixture
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum


@dataclass(frozen=True, eq=False)
class Uncertainty:
    """The other processes that a fit leaves possible."""

    asked: str | None  # what `dist` asked to have fitted; None if only the origin was
    fitted: Fitted
    members: tuple[tuple[str, float], ...]  # name `plausible.shapes`; empty for the family's own
    plausible: Plausible


@dataclass(frozen=True)
class Process:
    family: Family
    trim: int
    sigma: float
    center: float | None  # None where only ranges were kept
    origin: float | None  # the least possible value, for a family that is bounded below
    alpha: float | None  # one of these two sets the limits' width
    sigmas: float | None
    uncertainty: Uncertainty | None = None
    batches: Batches | None = None  # for the three-way chart
    unit: str | None = None
    offset: int = 0
    _laws: dict[tuple[str, int], Law] = field(default_factory=dict, init=False, compare=False)

    @property
    def anchored(self) -> bool:
        """Whether the origin is known, so that it and the center fix the scale of the level."""
        return self.origin is not None and not (
            self.uncertainty and self.uncertainty.plausible.origin is None
        )

    def limits(self, panel: str, size: int) -> Limits:
        law = self.law(panel, size)
        if not (math.ulp(law.mean) < law.sd / 100 and math.isfinite(law.mean + 100 * law.sd)):
            raise InputError(
                f"the level is {law.mean:.3g} and sigma is {self.sigma:.3g}, and double precision"
                " can't hold limits for that; subtract a common offset, or change the units"
            )
        if self.sigmas is not None:
            return law.sigma_limits(self.sigmas)
        assert self.alpha is not None
        return law.probability_limits(self.alpha)

    def law(self, panel: str, size: int) -> Law:
        """Of a new subgroup's statistic: for a fit, mixed over what is plausible."""
        if (panel, size) not in self._laws:
            law = self.best_law(panel, size)
            # The means of batches are taken as normal, and the quick tables know no quasi-ranges.
            if self.uncertainty and not (self.trim if panel == "range" else self.batches):
                law = self._mixed(law, self.uncertainty.plausible, panel, size)
            self._laws[panel, size] = law
        return self._laws[panel, size]

    def best_law(self, panel: str, size: int) -> Law:
        """The same, if the estimates are the true values."""
        family = self.family
        if self.batches and panel == "moving_range":
            return Law(_spread(NORMAL, 2, 0, sd=False), self.batches.sigma_means)
        if panel not in LEVELS:
            trim = 0 if panel == "moving_range" else self.trim
            return Law(_spread(family, size, trim, sd=panel == "sd"), self.sigma)
        assert self.center is not None
        if self.batches:
            sigma = self.batches.sigma_of_mean(self.sigma, size)
            return Law(_mean(NORMAL, 1), sigma, self.center, floor=-math.inf)
        mean = _mean(family, size)
        if self.origin is None or not self.anchored:
            return Law(mean, self.sigma / family.sd, self.center, family.mean, -math.inf)
        # The origin and the center fix the scale, so the center's noise shrinks with the limit.
        least = family.support[0]
        scale = (self.center - self.origin) / (family.mean - least)
        return Law(mean, scale, self.origin, least, self.origin)

    def _mixed(self, best: Law, plausible: Plausible, panel: str, size: int) -> Law:
        anchor, floor = 0.0, 0.0
        shifts, scales = np.zeros(len(plausible.sigmas)), plausible.sigmas
        if panel in LEVELS:
            assert self.center is not None
            anchor, floor = self.center, -math.inf
            starts, scales = plausible.placed()
            if plausible.origin is None:
                shifts = starts
            else:  # from the origin, where the lower limit needs its digits
                anchor = floor = self.origin or 0.0
        parts = (
            (
                shape.sample_mean(size) if panel in LEVELS else shape.range(size),
                shifts[at],
                scales[at],
            )
            for shape, at in plausible.by_shape()
        )
        curve = mixture(parts, ((best.mean - anchor) / self.sigma, best.sd / self.sigma))
        return Law(WeightedSum([Term(curve, 1.0, 1)]), self.sigma, anchor, floor=floor)

    def moved_to(self, offset: int) -> "Process":
        """The same process, for data that had another offset taken from its long integers."""
        if offset == self.offset:
            return self
        shift = self.offset - offset
        center, origin = (None if x is None else x + shift for x in (self.center, self.origin))
        return replace(self, center=center, origin=origin, offset=offset)


@lru_cache(maxsize=256)
def _mean(family: Family, size: int) -> WeightedSum:
    return WeightedSum([family.sample_mean(size)])


@lru_cache(maxsize=256)
def _spread(family: Family, size: int, trim: int, sd: bool) -> WeightedSum:
    return WeightedSum([Term(Chi(size - 1) if sd else family.range(size, trim), 1.0, 1)])


def headroom(family: Family) -> float:
    """How many sigmas the mean lies above the origin; infinite if the family has none."""
    return (family.mean - family.support[0]) / family.sd
