"""The process, learnt from the baseline and from what the caller knows."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grouprange.charts.baseline import Baseline, Overall
from grouprange.charts.known import Known
from grouprange.charts.origin import contradiction, fitted_origin
from grouprange.charts.process import Process, Uncertainty
from grouprange.errors import InputError
from grouprange.estimation.between import Components, components
from grouprange.estimation.methods import Fit, Method, check_method
from grouprange.estimation.model import Fitted, Model, described, model_of
from grouprange.estimation.shapes.lmoments import TWINS, twins_like
from grouprange.estimation.shapes.plausible import Draws, Plausible, normal_processes, sigmas_from
from grouprange.results import Floats
from grouprange.theory.sums import WeightedSum
from grouprange.wording import Choice

_GROSS = 0.5  # sigmas between the mean and where an origin of 0 puts it
_SAVED_PLACES = 5  # of the draws, so that a limits file holds them exactly


@dataclass(frozen=True)
class PhaseOne:
    process: Process
    model: Model
    fit: Fit | None = None  # None where sigma was given or saved
    method: Method | None = None
    components: Components | None = None
    center_n: float = math.inf  # the number of values behind the center; infinite if it is known
    contradicted_zero: str | None = None  # why an origin of 0 was given up

    @cached_property
    def pivot(self) -> WeightedSum | None:
        return self.model.widened(self.fit).pivot if self.fit else None

    def plausible(self, baseline: Baseline) -> Plausible | None:
        """For the intervals of capability; None if nothing was estimated from this data."""
        process, n = self.process, self.center_n
        if found := self.components:
            sigma = found.batches.combined(found.sigma)
            errors = found.means_draws / math.sqrt(found.count) * math.isfinite(n)
            return normal_processes(found.combined_draws / sigma, errors / sigma)
        if self.fit is None and math.isinf(n):
            return None
        if process.uncertainty:
            return process.uncertainty.plausible
        if process.family.is_normal:
            sigmas = sigmas_from(self.pivot)
            return normal_processes(sigmas, sigmas / math.sqrt(n))
        draws = _known_draws(self.model, baseline)
        if process.anchored and self.fit is None:
            return None  # sigma and the origin fix the center
        return draws.processes(_sigmas(draws, self.fit), n, depth_of(process))


def learn(
    baseline: Baseline, dist: object, trim: int, method: Method, known: Known, level: float
) -> PhaseOne:
    model = model_of(dist, baseline.subgroups, method, trim, known.origin)
    family, overall, fit = model.family, baseline.overall, None
    if (sigma := known.sigma) is None:
        check_method(method, family, trim)
        fit = baseline.fit(method, family, trim)
        sigma = fit.sigma
    n = overall.n if overall and known.center is None else math.inf
    three_way = baseline.points.kind.between
    if model.shape:
        assert overall is not None
        process = _with_fitted_shape(model, sigma, fit, known, overall, level)
    else:
        if three_way and known.origin is not None:
            cause = "the three-way chart takes the level as normal, with no origin; leave out "
            raise InputError(cause, Choice(origin=None))
        process = known.process(family, trim, sigma, overall.mean if overall else None)
    phase_one = PhaseOne(process, model, fit, method if fit else None, center_n=n)
    if three_way:
        return _with_batches(phase_one, baseline, known)
    finding = contradiction(process, overall, fit) if overall and not model.shape else None
    if finding and overall and _may_fit_origin(process, known, overall):
        process = _with_fitted_origin(phase_one, baseline, known)
        return replace(phase_one, process=process, contradicted_zero=finding)
    return phase_one


def _may_fit_origin(process: Process, known: Known, overall: Overall) -> bool:
    """A known sigma is a standard to judge the data by, so only a gross departure moves it."""
    if known.origin is not None or process.center is None:
        return False
    if known.sigma is None:
        return True
    return known.center is None and abs(overall.mean - process.center) > _GROSS * known.sigma


def depth_of(process: Process) -> float | None:
    """A known origin, in sigmas from the center."""
    if process.origin is None or process.center is None or not process.anchored:
        return None
    return (process.origin - process.center) / process.sigma


def _with_fitted_shape(
    model: Model, sigma: float, fit: Fit | None, known: Known, overall: Overall, level: float
) -> Process:
    shape, family = model.shape, model.family
    assert shape is not None
    anchor = known.origin if fit is None else shape.origin  # a known sigma sets the scale instead
    center, n = (overall.mean, overall.n) if known.center is None else (known.center, math.inf)
    if anchor is not None and fit is None and known.center is None:
        center, n = anchor + sigma * shape.draws.best.mean, math.inf
    if anchor is not None and center <= anchor:
        raise InputError(
            f"the center is {center:g}, which isn't above the origin, {anchor:g}; give the least"
            " possible value with ",
            Choice(origin=...),
        )
    depth = None if anchor is None else (anchor - center) / sigma
    plausible = shape.draws.processes(_sigmas(shape.draws, fit), n, depth)
    origin = fitted_origin(family, sigma, center, overall) if anchor is None else anchor
    fitted = replace(described(shape, level), origin=anchor is None and origin is not None)
    uncertainty = Uncertainty(shape.asked, fitted, shape.members, _rounded(plausible))
    origin = None if family.is_normal else origin
    return Process(family, 0, sigma, center, origin, *known.width(textbook=False), uncertainty)


def _with_fitted_origin(phase_one: PhaseOne, baseline: Baseline, known: Known) -> Process:
    process, overall = phase_one.process, baseline.overall
    assert overall is not None
    family, center = process.family, overall.mean if known.center is None else known.center
    draws = _known_draws(phase_one.model, baseline)
    plausible = draws.processes(_sigmas(draws, phase_one.fit), phase_one.center_n, None)
    fitted = Fitted(family.name, None, None, None, (), origin=True, n=overall.n)
    return replace(
        process,
        center=center,
        origin=fitted_origin(family, process.sigma, center, overall),
        uncertainty=Uncertainty(None, fitted, (), _rounded(plausible)),
    )


def _with_batches(phase_one: PhaseOne, baseline: Baseline, known: Known) -> PhaseOne:
    process, overall = phase_one.process, baseline.overall
    assert overall is not None
    found = components(baseline.means, baseline.points.table.sizes, process.sigma, phase_one.pivot)
    center = overall.mean if known.center is None else known.center
    process = replace(process, center=center, origin=None, batches=found.batches)
    return replace(phase_one, process=process, components=found)


def _known_draws(model: Model, baseline: Baseline) -> Draws:
    sizes = baseline.table().sizes
    return Draws.of_known(model.family, twins_like(sizes))


def _sigmas(draws: Draws, fit: Fit | None) -> Floats:
    return np.ones(TWINS) if fit is None else draws.within(fit.partition, fit.pivot.sd)


def _rounded(plausible: Plausible) -> Plausible:
    sigmas = np.maximum(plausible.sigmas.round(_SAVED_PLACES), 10.0**-_SAVED_PLACES)
    centers = plausible.centers.round(_SAVED_PLACES)
    if plausible.origin is not None:
        centers = np.maximum(centers, plausible.origin * (1 - 10.0**-_SAVED_PLACES))
    return replace(plausible, sigmas=sigmas, centers=centers)
