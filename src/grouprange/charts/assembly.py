"""One chart, from a sample and its settings."""

from dataclasses import replace
from functools import cache

import numpy as np

from grouprange.charts.baseline import Baseline, excluded_labels, used_points
from grouprange.charts.capability import capability_of
from grouprange.charts.kinds import MEAN_AND_RANGE, RANGE, Kind, kind_of
from grouprange.charts.notes import Charted, natural_bound, notes_on
from grouprange.charts.panels import panel_of, read_only, run_lengths
from grouprange.charts.phase_one import PhaseOne, learn
from grouprange.charts.points import Points, points_of
from grouprange.charts.process import Process
from grouprange.charts.result import Chart
from grouprange.charts.settings import Settings
from grouprange.data.cut import first_present
from grouprange.data.dataset import Context, Reading
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.checks import file_notes
from grouprange.estimation.methods import METHODS
from grouprange.estimation.model import Model
from grouprange.estimation.rounding import resolution
from grouprange.theory import inference
from grouprange.wording import Choice
from grouprange.writing import located


def points_for(sample: Grouped | Series, settings: Settings, first: int = 1) -> Points:
    family, trim, saved = settings.family, settings.trim, settings.saved
    normal = settings.dist is family and family.is_normal and not (saved and saved[1].uncertainty)
    kind = kind_of(settings.kind, saved and saved[0], sample, normal, trim)
    return points_of(sample, kind, family, trim, first)


def assemble(
    sample: Grouped | Series,
    points: Points,
    reading: Reading | None,
    context: Context,
    settings: Settings,
) -> Chart:
    kind, level, known = points.kind, settings.level, settings.known_at(context.offset)
    excluded = excluded_labels(settings.exclude, points.labels)
    baseline = Baseline(points, used_points(points, settings.baseline, excluded))
    if settings.saved:
        process = _applied(settings.saved[1], kind, context)
        phase_one = PhaseOne(process, Model(process.family))
    else:
        method = settings.method or METHODS[kind.method]
        phase_one = learn(baseline, settings.dist, settings.trim, method, known, level)
        process = replace(phase_one.process, unit=context.unit, offset=context.offset)
        phase_one = replace(phase_one, process=process)

    step = cache(lambda: _resolution(points))
    panels = [panel_of(name, points, process, settings.rules, step) for name in kind.panels]
    panels = [panel for panel in panels if panel.limits]
    notes = notes_on(Charted(sample, baseline, phase_one, panels, bool(settings.saved)))
    specification = settings.specification.completed(context)
    capability = capability_of(specification, phase_one, baseline, known.origin, level)
    pivot, batches, change = phase_one.pivot, process.batches, settings.change
    between, combined = (
        phase_one.components.intervals(level) if phase_one.components else (None, None)
    )
    given = {
        "sigma": known.sigma,
        "center": known.center,
        "origin": known.origin,
        "limits": settings.saved,
    }
    return Chart(
        kind=kind.name,
        dist=process.family.name,
        fitted=process.uncertainty.fitted if process.uncertainty else None,
        trim=process.trim,
        sigma=process.sigma,
        method=phase_one.method.name if phase_one.method else None,
        interval=inference.interval(process.sigma, pivot, level) if pivot else None,
        exact=phase_one.fit.exact and not phase_one.model.shape if phase_one.fit else None,
        level=level,
        sigma_between=batches.between(process.sigma) if batches else None,
        sigma_between_interval=between,
        sigma_combined=batches.combined(process.sigma) if batches else None,
        sigma_combined_interval=combined,
        center=process.center,
        origin=process.origin,
        alpha=process.alpha,
        sigmas=process.sigmas,
        rules=settings.rules,
        baseline=None if settings.baseline is None else int(settings.baseline),
        exclude=excluded,
        labels=points.labels,
        capability=capability,
        change=change,
        run_lengths=None if change is None else run_lengths(points, process, change),
        notes=(
            *file_notes(context, wants_specification=not settings.specification.has_limits),
            *notes,
            *natural_bound(capability),
        ),
        reading=reading,
        _kind=kind,
        _panels=tuple(panels),
        _process=process,
        _pivot=pivot,
        _used=read_only(baseline.used),
        _overall=baseline.overall,
        _values=baseline.values if capability else None,
        _contradicted_zero=phase_one.contradicted_zero,
        _given=tuple(name for name, option in given.items() if option is not None),
        _inputs=tuple(map(located, [*([reading.source] if reading else []), *settings.inputs])),
    )


def _applied(saved: Process, kind: Kind, context: Context) -> Process:
    """The saved process, if it suits this chart and this data."""
    if saved.center is None and kind.has_level:
        raise InputError(
            "the saved limits came from ranges alone and have no center; use ", RANGE.choice
        )
    if kind.between and saved.batches is None:
        raise InputError(
            "the saved limits hold no variation between subgroups; set new ones, or use ",
            MEAN_AND_RANGE.choice,
        )
    if None not in (saved.unit, context.unit) and saved.unit != context.unit:
        raise InputError(
            f"the saved limits are in {saved.unit}, and this data is in {context.unit};"
            " read it with ",
            Choice(f"Measure in {saved.unit}", unit=saved.unit),
        )
    process = saved.moved_to(context.offset)
    return replace(process, batches=None) if saved.batches and not kind.between else process


def _resolution(points: Points) -> float:
    excerpt = points.grouped.excerpt()
    recorded = np.r_[0, first_present(points.table.ranges)]
    return resolution(np.concatenate([rows.ravel() for rows in excerpt]) if excerpt else recorded)
