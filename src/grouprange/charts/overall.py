"""The process behind Pp and Ppk: all of the values as one sample, whatever their subgroups."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from grouprange.charts.baseline import Baseline
from grouprange.charts.phase_one import PhaseOne, depth_of
from grouprange.charts.process import Process, Uncertainty
from grouprange.estimation.between import Components
from grouprange.estimation.model import described
from grouprange.estimation.shapes.fit import fit_shape
from grouprange.estimation.shapes.lmoments import twins_like
from grouprange.estimation.shapes.plausible import Draws, Plausible, normal_processes, sigmas_from
from grouprange.estimation.shapes.subgroups import FEWEST_VALUES
from grouprange.theory.chi import Chi
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.sums import Term, WeightedSum


def overall_process(
    phase_one: PhaseOne, baseline: Baseline, given_origin: float | None, level: float
) -> tuple[Process, Plausible | None] | None:
    """None where the values weren't kept, or don't vary."""
    within, overall = phase_one.process, baseline.overall
    if overall is None or not overall.sd:
        return None
    n, above_origin = overall.n, within.anchored and overall.mean > (within.origin or 0)
    origin = within.origin if above_origin else None
    process = replace(
        within, sigma=overall.sd, center=overall.mean, origin=origin, uncertainty=None
    )
    if within.batches:
        plausible = _of_batches(phase_one.components, baseline) if phase_one.components else None
        return replace(process, family=NORMAL, batches=None), plausible
    if within.uncertainty and within.uncertainty.asked:
        if baseline.values is None or n < FEWEST_VALUES:
            return process, None
        shape = fit_shape(
            within.uncertainty.asked,
            [baseline.values[None, :]],
            given_origin,
            favoured=within.uncertainty.fitted.family,
        )
        process = replace(process, family=shape.family, origin=shape.origin)
        plausible = shape.draws.processes(shape.draws.overall(n), n, depth_of(process))
        uncertainty = Uncertainty(shape.asked, described(shape, level), shape.members, plausible)
        origin = None if shape.family.is_normal else shape.origin
        return replace(process, origin=origin, uncertainty=uncertainty), plausible
    if process.family.is_normal:
        sigmas = sigmas_from(_chi(n - 1))
        return process, normal_processes(sigmas, sigmas / math.sqrt(n))
    draws = Draws.of_known(process.family, twins_like(baseline.table().sizes))
    return process, draws.processes(draws.overall(n), n, depth_of(process))


def _of_batches(found: Components, baseline: Baseline) -> Plausible | None:
    """Values of one batch go together, so the mean squares between and within are drawn apart.

    With k batches, σ² = (k/n)·between + (1 − k/n)·within, and the center's variance is between/n.
    """
    overall, table = baseline.overall, baseline.table()
    if overall is None or overall.sd is None or table.sds is None or overall.n == found.count:
        return None
    count, n = found.count, overall.n
    within = float(np.nansum((table.sizes - 1) * table.sds**2)) / (overall.sd**2 * (n - 1))
    between = max(1 - within, 0) * (n - 1) / (count - 1) * sigmas_from(_chi(count - 1), 1) ** 2
    inside = within * (n - 1) / (n - count) * sigmas_from(_chi(n - count), 2) ** 2
    sigmas = np.sqrt(between * count / n + inside * (1 - count / n))
    return normal_processes(sigmas, np.sqrt(between / n))


@lru_cache(maxsize=64)
def _chi(df: int) -> WeightedSum:
    return WeightedSum([Term(Chi(df), 1.0, 1)])
