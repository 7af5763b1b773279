"""AIAG's average-and-range method, with exact constants. For p parts, o operators and r trials,

EV = R̄ / d2(r)      AV² = (range of operators' means / d2*(o))² − EV²/(pr)
                    PV = range of parts' means / d2*(p)
"""

from collections import Counter

import numpy as np

from grouprange.data.crossed import Crossed
from grouprange.gauges.intervals import Variance, root
from grouprange.gauges.variation import Sources, Variation, variation
from grouprange.results import BySize, Floats
from grouprange.theory.chi import matching_df
from grouprange.theory.estimator import range_estimator
from grouprange.theory.factors import constants
from grouprange.theory.families.lookup import family_of
from grouprange.theory.inference import interval


def by_ranges(study: Crossed, tolerance: float | None, level: float) -> Variation:
    (parts, operators), trials = study.counts.shape, study.trials
    sizes = BySize[int](Counter(study.counts[study.counts > 1].tolist()))
    weights, pivot = range_estimator(family_of("normal"), 0, sizes)  # R̄/d2, if the sizes agree
    ev = float(sum(weights[size] * study.ranges[study.counts == size].sum() for size in sizes))

    error = Variance.of(ev**2, matching_df(pivot.sd**2))
    part_means = _from_range(study.means.mean(axis=1))
    reproducibility = None
    if operators > 1:
        reproducibility = _from_range(study.means.mean(axis=0)) - error / (parts * trials)
    # AIAG's PV keeps the error that is left in the parts' means. Its interval is for the parts.
    sources = Sources(error, reproducibility, part_means - error / (operators * trials))

    intervals = sources.intervals(level) | {"repeatability": interval(ev, pivot, level)}
    if reproducibility is None:
        intervals["grr"] = intervals["repeatability"]
    av = None if reproducibility is None else root(reproducibility.estimate)
    return variation(ev, av, root(part_means.estimate), intervals, tolerance)


def _from_range(means: Floats) -> Variance:
    """(R/d2*)² is unbiased for the means' variance, and close to a mean square (Patnaik)."""
    row = constants(len(means))
    return Variance.of(float(np.ptp(means) / row.d2_star) ** 2, row.degrees_of_freedom)
