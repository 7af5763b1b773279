"""One chart, from a sample and its settings."""

from collections.abc import Iterable
from functools import cache
from pathlib import PurePath

import numpy as np

from grouprange.capability.specification import Specification
from grouprange.capability.verdict import ChartVerdict
from grouprange.charts.baseline import Baseline, labels_in, used_points
from grouprange.charts.causes import by_label, causes_of, remarks_on
from grouprange.charts.judging import judged
from grouprange.charts.kinds import kind_of
from grouprange.charts.moving import moving, too_short
from grouprange.charts.notes import Charted, notes_on
from grouprange.charts.panels import panel_of, read_only, run_lengths
from grouprange.charts.phase_one import PhaseOne, learn, recalled
from grouprange.charts.points import Points, points_of
from grouprange.charts.result import Chart
from grouprange.charts.settings import Settings
from grouprange.charts.stability import stability_of
from grouprange.charts.standard import Provenance, Standard
from grouprange.charts.workings import Workings
from grouprange.data.cut import first_present
from grouprange.data.dataset import A_FRAME, Context, Reading
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.checks import file_notes
from grouprange.estimation.movement import Movement, few_and_scattered
from grouprange.estimation.rounding import resolution, step_by_ties
from grouprange.processes.overall import Overall
from grouprange.results import Note
from grouprange.theory import inference
from grouprange.writing import located


def points_for(
    sample: Grouped | Series, context: Context, settings: Settings, first: int = 1
) -> Points:
    family, trim, saved = settings.family, settings.trim, settings.saved
    fitted = settings.dist is not family or (saved and saved.process.within.fitted)
    normal = family.is_normal and not fitted
    kind = kind_of(settings.kind, saved.kind if saved else None, sample, normal, trim)
    return points_of(sample, kind, family, trim, first, context.about)


def assemble(
    points: Points, reading: Reading | None, context: Context, settings: Settings
) -> Chart:
    kind, level, saved = points.kind, settings.level, settings.saved
    if np.isnan(points.of(kind.panels[0])[0]).all():
        raise InputError("there is nothing to plot: every subgroup is empty or too small")
    excluded = labels_in(settings.exclude, points.labels, "exclude")
    kept = used_points(points, None, excluded)
    baseline = Baseline(points, used_points(points, settings.baseline, excluded))
    spec = settings.specification.completed(context)
    if saved:
        standard = saved.applied_to(points, context)
        phase_one = recalled(standard.process, baseline, context.offset, spec.has_limits)
    else:
        phase_one = learn(baseline, settings, context.offset, spec.has_limits)
        provenance = _provenance(baseline, phase_one, reading, spec, settings)
        standard = Standard(kind, phase_one.process, context.unit, context.offset, provenance)
    process, summary, within = phase_one.process, phase_one.summary, phase_one.process.within

    step = cache(lambda: _resolution(points))
    panels = [panel_of(name, points, process, settings.rules, step) for name in kind.panels]
    panels = [panel for panel in panels if panel.limits]
    fresh = kept if saved else ~baseline.used
    stability = stability_of(panels, standard, kept, fresh, settings.rules)

    charted = Charted(baseline, phase_one, panels, bool(saved))
    movement, notes = moving(baseline, phase_one, settings, spec, notes_on(charted))
    overall = _overall(phase_one, movement, settings.wander)
    if overall and not saved and (settings.wander or (movement and movement.pattern == "wander")):
        notes += too_short(overall.wander)
    if saved and (note := saved.misapplied(points.about.characteristic)):
        notes = [note, *_blaming(note, notes)]
    judgement = judged(charted, spec, overall, kept, settings, notes)
    grade = judgement.grounds.grade if judgement else None
    stable = stability.explained and (movement is None or movement.pattern in process.allows)

    pivot, batches, components = phase_one.pivot, process.batches, phase_one.components
    between, combined = components.intervals(level) if components else (None, None)
    causes = by_label(settings.causes, points.labels)
    return Chart(
        verdict=ChartVerdict(stable, grade, settings.required),
        characteristic=points.about.characteristic,
        kind=kind.name,
        dist=within.family.name,
        fitted=within.fitted,
        trim=within.trim,
        sigma=within.sigma,
        method=phase_one.method.name if phase_one.method else None,
        interval=inference.interval(within.sigma, pivot, level) if pivot else None,
        exact=phase_one.fit.exact and not phase_one.model.shape if phase_one.fit else None,
        level=level,
        sigma_between=batches.between(within.sigma) if batches else None,
        sigma_between_interval=between,
        sigma_combined=batches.combined(within.sigma) if batches else None,
        sigma_combined_interval=combined,
        sigma_overall=summary.sd if summary else None,
        movement=movement,
        center=within.center,
        origin=within.origin.value if within.origin and not batches else None,
        alpha=within.alpha,
        sigmas=within.sigmas,
        rules=settings.rules,
        wander=settings.wander,
        baseline=None if settings.baseline is None else int(settings.baseline),
        exclude=excluded,
        causes=causes_of(points, causes, panels, kept),
        labels=points.labels,
        capability=judgement.capability if judgement else None,
        change=settings.change,
        run_lengths=run_lengths(points, process, settings.change) if settings.change else None,
        notes=(
            *file_notes(context, wants_specification=not settings.specification.has_limits),
            *notes,
            *(judgement.notes if judgement else ()),
        ),
        reading=reading,
        _panels=tuple(panels),
        _workings=Workings(
            standard=standard,
            about=points.about,
            given=settings.given,
            used=read_only(baseline.used),
            sizes=points.table.sizes,
            values=points.values if summary and summary.values is not None else None,
            summary=summary,
            overall=overall,
            stability=stability,
            judgement=judgement,
            pivot=pivot,
            components=components,
            contradicted_zero=phase_one.contradicted_zero,
            remarks=remarks_on(points, causes),
        ),
        _inputs=tuple(map(located, [*([reading.source] if reading else []), *settings.inputs])),
    )


def _overall(phase_one: PhaseOne, movement: Movement | None, wander: bool) -> Overall | None:
    summary, process = phase_one.summary, phase_one.process
    if summary is None or not summary.sd:
        return None
    levels = summary.levels
    if wander and levels.can_wander:
        moves = True
    elif process.batches:  # a three-way chart's own figures allow for batches
        moves = movement is not None and movement.pattern != "batches"
    else:
        moves = movement is not None or few_and_scattered(levels)
    return Overall(process, summary, moves, movement._settled if movement else 0.0)


def _provenance(
    baseline: Baseline,
    phase_one: PhaseOne,
    reading: Reading | None,
    spec: Specification,
    settings: Settings,
) -> Provenance:
    about, used = baseline.points.about, np.flatnonzero(baseline.used)
    source = PurePath(reading.source).name if reading and reading.source != A_FRAME else None
    first, last = (about.dates[used[0]], about.dates[used[-1]]) if about.dates else (None, None)
    return Provenance(
        characteristic=about.characteristic,
        source=source,
        first_date=first,
        last_date=last,
        lsl=spec.lsl,
        usl=spec.usl,
        target=spec.target,
        points=len(used) if settings.known.center is None else None,
        sigma_error=phase_one.pivot.sd if phase_one.pivot else None,
    )


def _blaming(cause: Note, notes: Iterable[Note]) -> list[Note]:
    """Limits for something else make the distribution look wrong, which isn't the matter."""
    misled = ("poor_fit", "wrong_origin")
    return [Note(note.code, cause.message) if note.code in misled else note for note in notes]


def _resolution(points: Points) -> float:
    excerpt = points.grouped.excerpt()
    if not excerpt:
        return resolution(np.r_[0, first_present(points.table.ranges)])
    values = np.concatenate([rows.ravel() for rows in excerpt])
    return max(resolution(values), step_by_ties(values))
