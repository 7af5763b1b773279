"""The process, learnt from the baseline and from what the caller knows."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grouprange.charts.baseline import Baseline
from grouprange.charts.settings import Settings
from grouprange.errors import InputError
from grouprange.estimation.between import Components, components
from grouprange.estimation.methods import METHODS, Fit, Method, check_method
from grouprange.estimation.model import Model, model_of
from grouprange.processes.batched import Batched
from grouprange.processes.fitted import with_fitted_origin, with_fitted_shape
from grouprange.processes.known import Known
from grouprange.processes.named import Estimates, Named
from grouprange.processes.origin import contradiction
from grouprange.processes.process import Process, Stable
from grouprange.processes.summary import Summary
from grouprange.processes.wandering import wandering
from grouprange.theory.sums import WeightedSum
from grouprange.wording import Choice

_GROSS = 0.5  # sigmas between the mean and where an origin of 0 puts it


@dataclass(frozen=True)
class PhaseOne:
    process: Process
    model: Model
    summary: Summary | None  # None where only ranges were kept
    fit: Fit | None = None  # None where sigma was given or saved
    method: Method | None = None
    components: Components | None = None
    contradicted_zero: str | None = None  # why an origin of 0 was given up

    @cached_property
    def pivot(self) -> WeightedSum | None:
        return self.model.widened(self.fit).pivot if self.fit else None


def recalled(process: Process, baseline: Baseline, offset: int, with_values: bool) -> PhaseOne:
    """A saved process, beside this data."""
    within = process.within
    with_values = with_values or within.family.side < 0 or bool(within.fitted)
    summary = baseline.summary(within.sigma, with_values=with_values, from_zero=not offset)
    return PhaseOne(process, Model(within.family), summary)


def learn(baseline: Baseline, settings: Settings, offset: int, with_values: bool) -> PhaseOne:
    """`with_values` says that the caller will need them, however many they are."""
    kind, trim, known = baseline.points.kind, settings.trim, settings.known_at(offset)
    method = settings.method or METHODS[kind.method]
    model = model_of(
        settings.dist, baseline.subgroups, method, trim, known.origin, from_zero=not offset
    )
    family, fit = model.family, None
    if (sigma := known.sigma) is None:
        check_method(method, family, trim)
        fit = baseline.fit(method, family, trim)
        sigma = fit.sigma
    with_values = with_values or family.side < 0 or bool(model.shape)
    summary = baseline.summary(sigma, with_values=with_values, from_zero=not offset)
    center_n = summary.n if summary and known.center is None else math.inf
    found, finding = Estimates(fit, center_n, baseline.table().sizes), None
    alpha, sigmas = known.width(textbook=family.is_normal)

    stable: Stable
    if model.shape:
        assert summary is not None
        stable = with_fitted_shape(model.shape, sigma, found, known, summary, settings.level)
    elif kind.between:
        if known.origin is not None:
            cause = "the three-way chart takes the level as normal, with no origin; leave out "
            raise InputError(cause, Choice(origin=None))
        center = summary.mean if summary and known.center is None else known.center
        stable = Named(family, trim, sigma, center, None, alpha, sigmas, found)
    else:
        center, origin = known.place(family, sigma, summary.mean if summary else None, -offset)
        if origin and known.center is None and (summary is None or fit is None):
            found = replace(found, center_n=0)
        stable = Named(family, trim, sigma, center, origin, alpha, sigmas, found)
        if summary and (finding := _against_zero(stable, known, summary, fit)):
            stable = with_fitted_origin(stable, known, summary)

    phase_one = PhaseOne(
        stable, model, summary, fit, method if fit else None, contradicted_zero=finding
    )
    if kind.between:
        phase_one = _with_batches(phase_one, baseline, known)
    if settings.wander:
        if summary is None or not kind.has_level:
            cause = "a range chart has no level to wander; leave out "
            raise InputError(cause, Choice(wander=None))
        phase_one = replace(phase_one, process=wandering(phase_one.process, summary, known.center))
    return phase_one


def _against_zero(process: Named, known: Known, summary: Summary, fit: Fit | None) -> str | None:
    """A known sigma is a standard to judge the data by, so only a gross departure moves it."""
    if process.origin is None or process.center is None or known.origin is not None:
        return None
    if known.sigma is not None and (
        known.center is not None or abs(summary.mean - process.center) <= _GROSS * known.sigma
    ):
        return None
    return contradiction(process.family, process.origin.value, process.sigma, summary, fit)


def _with_batches(phase_one: PhaseOne, baseline: Baseline, known: Known) -> PhaseOne:
    stable, sizes = phase_one.process.within, baseline.points.table.sizes
    found = components(baseline.means, sizes, stable.sigma, phase_one.pivot)
    assert phase_one.summary is not None
    if known.center is None and stable.center != phase_one.summary.mean:
        stable = stable.shifted(phase_one.summary.mean - (stable.center or 0.0))
    process: Process = Batched(stable, found.batches, found, known.center is not None)
    # One pair of lines serves every moving range, so it must hold smaller later subgroups too.
    later = sizes[np.flatnonzero(baseline.used)[-1] + 1 :]
    if later.any():
        inverse_size = float(np.mean(1 / later[later > 0]))
        process = process.for_means(max(inverse_size, found.batches.inverse_size))
    return replace(phase_one, process=process, components=found)
