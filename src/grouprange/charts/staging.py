"""From samples, and the labels where stages start, to a chart of each stage."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from grouprange.capability.specification import Specification
from grouprange.capability.verdict import ChartVerdict
from grouprange.charts.assembly import assemble, points_for
from grouprange.charts.baseline import Baseline, labels_in
from grouprange.charts.causes import by_label
from grouprange.charts.changes import change_of
from grouprange.charts.points import Points, points_of
from grouprange.charts.result import Chart
from grouprange.charts.settings import Settings
from grouprange.charts.stages import Stages, Unlimited
from grouprange.data.dataset import MAX_STAGES, Context, Reading
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError, whole_number
from grouprange.estimation.shapes.subgroups import FEWEST_VALUES
from grouprange.estimation.wander import FEWEST_POINTS
from grouprange.results import Note
from grouprange.theory.families.normal import NORMAL

Samples = Mapping[str | None, tuple[Grouped | Series, Context]]  # None labels the whole


def chart_stages(
    samples: Samples, stage_at: Any, reading: Reading | None, settings: Settings
) -> Stages:
    if settings.saved or settings.known.sigma is not None:
        raise InputError(
            "each stage estimates its own sigma, and this one is given or saved; leave out the"
            " stages, or the sigma and the limits"
        )
    _check_count(len(samples))
    whole, first = {}, 1
    for label, (sample, context) in samples.items():
        with _in_stage(label):
            whole[label] = points_for(sample, context, settings, first)
        first += len(whole[label].labels)
    labels = tuple(name for points in whole.values() for name in points.labels)
    settings = replace(
        settings,
        stage_at=labels_in(stage_at, labels, "stage_at"),
        exclude=labels_in(settings.exclude, labels, "exclude"),
        causes=by_label(settings.causes, labels),
    )
    _check_count(len(samples) + len(settings.stage_at))

    # A note is the whole file's if every stage has it; stages that differ are no mixture.
    of_first, *of_others = (context.notes for _, context in samples.values())
    notes = [note for note in of_first if all(note in each for each in of_others)]
    every: dict[str, Chart | Unlimited] = {}
    too_new: list[InputError] = []
    for label, (_, context) in samples.items():
        context = replace(context, notes=tuple(x for x in context.notes if x not in notes))
        for name, points in _split(label, whole[label], settings.stage_at):
            if name in every:  # a label may read like another stage's span
                name += f" ({len(every) + 1})"
            try:
                with _in_stage(name):
                    every[name] = assemble(points, reading, context, _own(settings, points))
            except InputError as error:
                if not _is_new(points, settings):
                    raise
                too_new.append(error)
                every[name] = _unlimited(points)
                notes.append(_too_new(name, points, settings.specification.completed(context)))
    results = {name: each for name, each in every.items() if isinstance(each, Chart)}
    if not results:
        raise too_new[0]
    last = list(results.values())[-1]
    causes = dict(settings.causes)  # those on a stage that is too new, too
    for chart in results.values():
        causes |= chart.causes
    return Stages(
        verdict=_verdict(last, is_current=last is list(every.values())[-1]),
        characteristic=last.characteristic,
        results=results,
        changes=tuple(change_of(*old, *new) for old, new in pairwise(results.items())),
        causes=causes,
        level=settings.level,
        notes=tuple(notes),
        reading=reading,
        _every=every,
        _inputs=last._inputs,
    )


def _check_count(count: int) -> None:
    if count > MAX_STAGES:
        raise InputError(
            f"there are {count:,} stages, above the limit of {MAX_STAGES}; start one only where the"
            " process changes"
        )


@contextmanager
def _in_stage(label: str | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if label is None:
            raise
        raise InputError(f"in the stage {label!r:.60}, ", error.message) from None


def _split(
    label: str | None, points: Points, starts: tuple[str, ...]
) -> Iterator[tuple[str, Points]]:
    """A stage that has no label of its own is named by its first and last points."""
    labels = points.labels
    cuts = sorted({0, len(labels), *(labels.index(x) for x in starts if x in labels)})
    if label is not None and len(cuts) == 2:
        yield label, points
        return
    for start, stop in pairwise(cuts):
        span = " to ".join(dict.fromkeys((labels[start], labels[stop - 1])))
        yield (span if label is None else f"{label}, {span}"), _part(points, start, stop)


def _part(points: Points, start: int, stop: int) -> Points:
    table, labels, about = points.table, points.labels[start:stop], points.about
    remarks = {at - start: text for at, text in about.remarks.items() if start <= at < stop}
    about = replace(about, dates=about.dates and about.dates[start:stop], remarks=remarks)
    if points.kind.individuals:  # anew, so that no moving range spans the boundary
        assert table.means is not None
        series = Series(table.means[start:stop], labels=labels)
        return points_of(series, points.kind, NORMAL, 0, start + 1, about)
    places = np.arange(len(points.labels))
    part = Baseline(points, (start <= places) & (places < stop))
    missing = 0 if start else points.missing  # where they were isn't known, so they are told once
    return Points(points.kind, labels, part.table(), missing, part, points.ungrouped, about)


def _own(settings: Settings, points: Points) -> Settings:
    """For one stage. One that is shorter than the baseline uses what it has."""
    labels, baseline = set(points.labels), settings.baseline
    if baseline is not None:
        baseline = min(whole_number("baseline", baseline, 1), len(points.labels))
    return replace(
        settings,
        baseline=baseline,
        exclude=[label for label in settings.exclude if label in labels],
        causes={label: text for label, text in settings.causes.items() if label in labels},
    )


def _is_new(points: Points, settings: Settings) -> bool:
    """Whether it has too few points for some charts' limits, so that an error is no surprise."""
    sizes = points.table.sizes[[label not in settings.exclude for label in points.labels]]
    if np.count_nonzero(sizes) < FEWEST_POINTS:
        return True
    return settings.dist is not settings.family and sizes.sum() < FEWEST_VALUES + FEWEST_POINTS


def _unlimited(points: Points) -> Unlimited:
    plotted = {name: points.of(name)[0] for name in points.kind.panels}
    return Unlimited(points.labels, plotted, points.about)


def _too_new(name: str, points: Points, spec: Specification) -> Note:
    message = (
        f"The stage {name!r:.60} has too few points for limits: {len(points.labels):,}. It is"
        " drawn, but isn't judged or compared. Chart it again when it has more."
    )
    if (values := points.values) is not None and (outside := spec.outside(values)):
        message += f" Outside the specification: {outside:,} of its {len(values):,} values."
    return Note("short_baseline", message)


def _verdict(last: Chart, is_current: bool) -> ChartVerdict:
    """An earlier stage's capability proves nothing of a newer one."""
    if is_current or last.verdict.grade != "capable":
        return last.verdict
    return replace(last.verdict, grade="unproven")
