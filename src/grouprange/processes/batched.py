"""A process whose subgroups' levels differ at random. Its means and its values are normal."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

import numpy as np

from grouprange.estimation.between import Batches, Components
from grouprange.estimation.shapes.plausible import Plausible, normal_processes, sigmas_from
from grouprange.processes.law import Law, level_law, spread_law
from grouprange.processes.named import sd_pivot
from grouprange.processes.origin import fitted_origin
from grouprange.processes.output import Output
from grouprange.processes.process import Process, Stable
from grouprange.processes.summary import Summary
from grouprange.theory.families.normal import NORMAL


@dataclass(frozen=True, eq=False)
class Batched(Process):
    stable: Stable
    means: Batches
    components: Components | None = None  # None for a saved process
    center_known: bool = False
    inverse_size: float | None = None  # of the means that are charted, if not the baseline's

    allows = ("batches",)

    @property
    def within(self) -> Stable:
        return self.stable

    @property
    def batches(self) -> Batches:
        return self.means

    def best_law(self, panel: str, size: int) -> Law:
        stable, batches = self.stable, self.means
        if panel == "range":
            return stable.best_law(panel, size)
        if panel == "moving_range":
            inverse_size = self.inverse_size or batches.inverse_size
            return spread_law(NORMAL, 2, 0, batches.sigma_of_mean(stable.sigma, 1 / inverse_size))
        assert stable.center is not None
        return level_law(NORMAL, 1, batches.sigma_of_mean(stable.sigma, size), stable.center, None)

    def new_law(self, panel: str, size: int) -> Law:
        return self.stable.law(panel, size) if panel == "range" else self.best_law(panel, size)

    def output(self) -> Output:
        sigma, plausible = self.means.combined(self.stable.sigma), None
        if found := self.components:
            count = math.inf if self.center_known else found.count
            errors = found.means_draws / math.sqrt(count)
            plausible = normal_processes(found.combined_draws / sigma, errors / sigma)
        return Output(NORMAL, sigma, self.stable.center, plausible=plausible)

    def overall(self, summary: Summary) -> Output:
        assert summary.sd is not None
        return Output(NORMAL, summary.sd, summary.mean, plausible=batch_processes(summary))

    def for_means(self, inverse_size: float | None) -> Process:
        if inverse_size is not None:
            return replace(self, inverse_size=inverse_size)
        stable = self.stable
        if stable.origin is None and stable.center is not None:  # it had no need of one
            origin = fitted_origin(stable.family, stable.sigma, stable.center, None)
            return replace(stable, origin=origin)
        return stable

    def shifted(self, by: float) -> Self:
        return replace(self, stable=self.stable.shifted(by))

    def saved(self) -> dict[str, Any]:
        return self.stable.saved() | {"between": asdict(self.means)}


def batch_processes(summary: Summary) -> Plausible | None:
    """Values of one batch go together, so the mean squares between and within are drawn apart.

    With k batches, σ² = (k/n)·between + (1 − k/n)·within. The center's variance is between/n.
    """
    n, sd, count = summary.n, summary.sd, len(summary.levels.means)
    assert sd is not None
    if not 1 < count < n:
        return None
    within = float(summary.levels.squares.sum()) / (sd**2 * (n - 1))
    for_between = sigmas_from(sd_pivot(count - 1), 1)
    for_within = sigmas_from(sd_pivot(n - count), 2)
    between = max(1 - within, 0) * (n - 1) / (count - 1) * for_between**2
    inside = within * (n - 1) / (n - count) * for_within**2
    sigmas = np.sqrt(between * count / n + inside * (1 - count / n))
    return normal_processes(sigmas, np.sqrt(between / n))
