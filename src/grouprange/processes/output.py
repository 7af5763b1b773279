"""One value of a process: its distribution, and the plausible others. Capability reads this."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from grouprange.estimation.shapes.plausible import Plausible
from grouprange.processes.law import Law, level_law, normal_tail
from grouprange.results import Floats
from grouprange.theory.family import Family
from grouprange.theory.sums import WeightedSum
from grouprange.theory.variable import logit

Members = tuple[tuple[str, float], ...]  # the kind and the shape of each of a fit's shapes

NATURAL_POINTS = logit(np.array(normal_tail(3))) * np.array([1, 0, -1])  # μ − 3σ, μ and μ + 3σ
_FAR_APART = 2.0  # a ratio of two scales that chance doesn't explain


@dataclass(frozen=True, eq=False)
class Output:
    family: Family
    sigma: float
    center: float | None  # None where only ranges were kept
    origin: float | None = None  # a known one, which no value passes
    anchored: bool = False  # whether the scale comes from the origin and the center, not sigma
    plausible: Plausible | None = None  # None where nothing was estimated
    members: Members = ()  # empty unless the shape was fitted
    pivot: WeightedSum | None = None  # of sigma, where that is all that the width rests on
    # Where the family was found too: the plausible processes, before any allowance for movement.
    rivals: Plausible | None = None

    @cached_property
    def law(self) -> Law | None:
        if self.center is None:
            return None
        anchor = self.origin if self.anchored else None
        return level_law(self.family, 1, self.sigma, self.center, anchor).ending_at(self.origin)

    def for_indices(self) -> "Output":
        """With its widths from sigma, about the same median.

        A known origin and the center give a second scale, which is blind to drift. Only a shape
        that was fitted from that origin, and so has taken up the spread, keeps it.
        """
        if self.anchored and self.members:
            return self
        plausible = self.plausible and _widths_by_sigma(self.plausible)
        if self.law is None or not self.anchored:
            rivals = self.rivals and _widths_by_sigma(self.rivals)
            return replace(self, plausible=plausible, rivals=rivals)
        family, sigma = self.family, self.sigma
        lean = (family.mean - float(family.quantile(np.zeros(1))[0])) / family.sd
        scale = min(max(self.law.sd, sigma / _FAR_APART), sigma * _FAR_APART)
        center = self.law.mean + lean * (sigma - scale)
        if plausible:  # they are measured from the center
            plausible = replace(plausible, centers=plausible.centers - lean * (1 - scale / sigma))
        return replace(self, center=center, anchored=False, plausible=plausible)

    def stretched(self, times: float) -> "Output":
        """So many times as wide, about its center."""
        sigma = times * (self.law.sd if self.law else self.sigma)
        unit = self.sigma / sigma  # the plausible processes are measured in sigmas
        plausible, rivals = (
            _stretched(x, times * unit, unit) for x in (self.plausible, self.rivals)
        )
        return replace(self, sigma=sigma, anchored=False, plausible=plausible, rivals=rivals)

    def shifted(self, by: float) -> "Output":
        center, origin = (None if x is None else x + by for x in (self.center, self.origin))
        return replace(self, center=center, origin=origin)


def _widths_by_sigma(plausible: Plausible) -> Plausible:
    if plausible.origin is None:
        return plausible
    leans = np.array([shape.mean - shape.quantile(np.zeros(1))[0] for shape in plausible.shapes])
    sigmas, (_, scales) = plausible.sigmas, plausible.placed()
    scales = np.clip(scales, sigmas / _FAR_APART, sigmas * _FAR_APART)
    centers = plausible.centers + leans[plausible.which] * (sigmas - scales)
    return replace(plausible, centers=centers, origin=None)


@lru_cache(maxsize=4)
def spans_of(plausible: Plausible) -> tuple[Floats, Floats, Floats]:
    """Each process's median, and its widths below and above that."""
    low, middle, high = np.transpose([shape.quantile(NATURAL_POINTS) for shape in plausible.shapes])
    (shifts, scales), which = plausible.placed(), plausible.which
    median = shifts + scales * middle[which]
    return median, scales * (middle - low)[which], scales * (high - middle)[which]


def _stretched(plausible: Plausible | None, spread: float, place: float) -> Plausible | None:
    if plausible is None:
        return None
    _, scales = plausible.placed()
    return replace(
        plausible, sigmas=scales * spread, centers=plausible.centers * place, origin=None
    )
