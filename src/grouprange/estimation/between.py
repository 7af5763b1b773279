"""Variation between subgroups, where batches differ by nature. The means are taken as normal.

σ_means = mean moving range of the means / d2(2)
σ_between² = max(0, σ_means² − σ²/n)        σ_combined² = σ_between² + σ²
"""

import math
from dataclasses import dataclass

import numpy as np

from grouprange.errors import InputError
from grouprange.estimation.methods import METHODS
from grouprange.estimation.moving import fit_moving, moving_ranges
from grouprange.estimation.shapes.plausible import interval_of, sigmas_from
from grouprange.results import Floats, Interval, Ints
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.sums import WeightedSum


@dataclass(frozen=True)
class Batches:
    """How much the subgroups' means vary."""

    sigma_means: float
    inverse_size: float  # the average of 1/n, which is the part of σ² that a mean carries

    def between(self, sigma: float) -> float:
        return math.sqrt(max(self.sigma_means**2 - sigma**2 * self.inverse_size, 0))

    def combined(self, sigma: float) -> float:
        return math.hypot(self.between(sigma), sigma)

    def sigma_of_mean(self, sigma: float, size: float) -> float:
        """σ_means, for a subgroup whose size isn't the average."""
        within = min(sigma**2, self.sigma_means**2 / self.inverse_size)
        return math.sqrt(self.sigma_means**2 + within * (1 / size - self.inverse_size))


@dataclass(frozen=True, eq=False)
class Components:
    """The estimates, and plausible values of each (generalized pivots)."""

    batches: Batches
    sigma: float
    count: int  # of subgroups
    means_draws: Floats
    within_draws: Floats

    @property
    def between_draws(self) -> Floats:
        carried = self.within_draws**2 * self.batches.inverse_size
        return np.sqrt(np.maximum(self.means_draws**2 - carried, 0))

    @property
    def combined_draws(self) -> Floats:
        return np.hypot(self.between_draws, self.within_draws)

    def intervals(self, level: float) -> tuple[Interval, Interval]:
        """For the between and the combined sigma."""
        return (
            interval_of(self.between_draws, level, self.batches.between(self.sigma)),
            interval_of(self.combined_draws, level, self.batches.combined(self.sigma)),
        )


def components(
    means: Floats | None, sizes: Ints, sigma: float, pivot: WeightedSum | None
) -> Components:
    """`means` is NaN where a subgroup is left out, and `pivot` None if sigma is known."""
    if means is None:
        raise InputError(
            "only ranges were kept, and the variation between subgroups takes their means; name"
            " the column of means too"
        )
    if np.isnan(moving_ranges(means)).all():
        raise InputError(
            "the variation between subgroups takes at least 2 of them side by side; give more"
        )
    fit, present = fit_moving(METHODS["moving-range"], means, NORMAL), ~np.isnan(means)
    if fit.sigma == 0:
        raise InputError(
            "the subgroups' means are all the same, so they show no variation between subgroups;"
            " check that the values aren't deviations from their own means"
        )
    batches = Batches(fit.sigma, float(np.mean(1 / sizes[present])))
    draws = fit.sigma * sigmas_from(fit.pivot, 1), sigma * sigmas_from(pivot, 2)
    return Components(batches, sigma, int(present.sum()), *draws)
