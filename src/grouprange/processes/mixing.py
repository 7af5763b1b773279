"""The law of a new subgroup's statistic, mixed over the plausible processes."""

from collections.abc import Callable

import numpy as np

from grouprange.estimation.shapes.plausible import Plausible
from grouprange.processes.law import Law
from grouprange.results import Floats
from grouprange.theory.curves import Shape, mixture
from grouprange.theory.sums import Term, WeightedSum


def mixed_law(
    best: Law,
    plausible: Plausible,
    quantiles: Callable[[Shape], Floats],
    place: tuple[Floats, Floats],
    sigma: float,
    anchor: float,
) -> Law:
    """Each process gives anchor + sigma·(shift + scale·quantiles), by its `place`.

    The mean and the standard deviation stay those of the `best` law.
    """
    shifts, scales = place
    parts = ((quantiles(shape), shifts[at], scales[at]) for shape, at in plausible.by_shape)
    curve = mixture(parts, ((best.mean - anchor) / sigma, best.sd / sigma))
    return Law(WeightedSum([Term(curve, 1.0, 1)]), sigma, anchor)


def mixed_range(best: Law, plausible: Plausible, size: int, sigma: float) -> Law:
    place = np.zeros(len(plausible.sigmas)), plausible.sigmas
    law = mixed_law(best, plausible, lambda shape: shape.range(size), place, sigma, 0.0)
    return law.ending_at(0.0)
