"""A process of a family that the user named. Its limits take the estimates as true."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from grouprange.estimation.methods import Fit
from grouprange.estimation.shapes.lmoments import TWINS, twins_like
from grouprange.estimation.shapes.plausible import Draws, Plausible, normal_processes, sigmas_from
from grouprange.processes.output import Output
from grouprange.processes.process import Stable
from grouprange.processes.summary import Summary
from grouprange.results import Floats, Ints
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum


@dataclass(frozen=True, eq=False)
class Estimates:
    """What sigma and the center rest on."""

    fit: Fit | None  # None if sigma is known
    center_n: float  # values; infinite if the center is known, and 0 if it follows from sigma
    sizes: Ints

    def sigmas(self, draws: Draws) -> Floats:
        if self.fit is None:
            return np.ones(TWINS)
        return draws.within(self.fit.partition, self.fit.pivot.sd)

    def plausible(self, draws: Draws, depth: float | None) -> Plausible:
        """`depth` is a known origin, in sigmas from the center."""
        sigmas = self.sigmas(draws)
        found = draws.processes(sigmas, self.center_n or math.inf, depth)
        if self.center_n or depth is None:
            return found
        return replace(found, centers=depth * (1 - sigmas))

    def draws(self, family: Family) -> Draws:
        return Draws.of_known(family, twins_like(self.sizes))


@dataclass(frozen=True, eq=False)
class Named(Stable):
    estimates: Estimates | None = None  # None for a saved process

    def output(self) -> Output:
        fit = self.estimates.fit if self.estimates else None
        return replace(
            super().output(),
            plausible=self._plausible(),
            pivot=fit.pivot if fit else None,
        )

    def overall(self, summary: Summary) -> Output:
        return overall_of(self.family, self.anchor, summary)

    def _plausible(self) -> Plausible | None:
        found = self.estimates
        if found is None or (found.fit is None and not 0 < found.center_n < math.inf):
            return None
        if self.family.is_normal:
            sigmas = sigmas_from(found.fit.pivot if found.fit else None)
            return normal_processes(sigmas, sigmas / math.sqrt(found.center_n or math.inf))
        depth = depth_of(self.anchor, self.center, self.sigma)
        return found.plausible(found.draws(self.family), depth)


def overall_of(family: Family, origin: float | None, summary: Summary) -> Output:
    """All the values as one independent sample of this family."""
    n, mean, sd = summary.n, summary.mean, summary.sd
    assert sd is not None
    if family.is_normal:
        sigmas = sigmas_from(sd_pivot(n - 1))
        return Output(family, sd, mean, plausible=normal_processes(sigmas, sigmas / math.sqrt(n)))
    if origin is not None and family.side * (mean - origin) <= 0:
        origin = None
    draws = Draws.of_known(family, twins_like(summary.levels.sizes))
    plausible = draws.processes(draws.overall(n), n, depth_of(origin, mean, sd))
    return Output(family, sd, mean, origin, origin is not None, plausible)


def depth_of(origin: float | None, center: float | None, sigma: float) -> float | None:
    """A known origin, in sigmas from the center."""
    return None if origin is None or center is None else (origin - center) / sigma


@lru_cache(maxsize=64)
def sd_pivot(df: int) -> WeightedSum:
    return WeightedSum([Term(Chi(df), 1.0, 1)])
