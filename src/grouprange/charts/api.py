"""A control chart from data."""

import os
from dataclasses import asdict
from typing import Any

from grouprange.charts import limits_file, notes
from grouprange.charts.baseline import excluded_labels, fit_used, overall_used, used_points
from grouprange.charts.capability import Specification
from grouprange.charts.panels import panel_of, read_only, run_lengths
from grouprange.charts.points import kind_of, points_of
from grouprange.charts.process import Known, Process
from grouprange.charts.result import Chart
from grouprange.charts.rules import RULES
from grouprange.errors import InputError, one_of, real_number
from grouprange.estimation.methods import method_of
from grouprange.reading.intake import take
from grouprange.theory import inference
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import checked_trim
from grouprange.writing import PathLike, located


def chart(
    data: Any,
    *,
    value: str | int | None = None,
    group: Any = None,
    size: int | None = None,
    shuffle: int | None = None,
    dist: object = None,
    trim: int | None = None,
    method: str | None = None,
    level: float = 0.95,
    kind: str | None = None,
    alpha: float | None = None,
    sigmas: float | None = None,
    rules: str | None = None,
    baseline: int | None = None,
    exclude: Any = None,
    sigma: float | None = None,
    center: float | None = None,
    origin: float | None = None,
    limits: PathLike | Chart | None = None,
    lsl: float | None = None,
    usl: float | None = None,
    change: float | None = None,
) -> Chart:
    """A control chart with limits, and false-alarm rates, from the family's real distribution.

    The data and the options up to `level` are those of `estimate`; `dist` is the normal and
    `trim` is 0 unless `limits` says otherwise. For records of ranges alone, the data is
    `read(frame, range="R", size=5)`.

    - `kind`: "xbar-r", "xbar-s", "r" or "i-mr"; by default, the one that suits the data.
    - `alpha` gives probability limits, and `sigmas` limits of that many standard deviations.
      The default is sigmas=3 for the normal, and alpha=0.0027 for other families.
    - `rules`: "western-electric" or "nelson".
    - The first `baseline` subgroups, less the labels in `exclude`, set the limits and the
      capability. Every subgroup is judged.
    - `sigma`, `center` and `origin` (the least possible value) are known, not estimated.
      `limits`, a saved file or an earlier chart, fixes all three. A SciPy object's own location
      and scale are not used.
    - `lsl` and `usl` add capability; `change` adds run lengths for sigma times that factor.

    >>> result = chart([[5, 7, 6], [6, 4, 5], [7, 5, 6], [12, 14, 13]], baseline=3)
    >>> result.panels["mean"].beyond_limits
    ('4',)
    """
    known, specification = Known(sigma, center, origin, alpha, sigmas), Specification(lsl, usl)
    level = inference.checked_level(level)
    rules = None if rules is None else one_of("rules", rules, RULES)
    change = None if change is None else real_number("change", change, 1e-6, 1e6)
    if method is not None and (sigma is not None or limits is not None):
        raise InputError("method estimates sigma, and sigma is given or saved; leave method out")
    saved_kind, process = _saved(limits, dist, trim, baseline, known)
    family = process.family if process else family_of("normal" if dist is None else dist)
    trim = process.trim if process else checked_trim(0 if trim is None else trim)

    sample, reading, context = take(data, value=value, group=group, size=size, shuffle=shuffle)
    chosen = kind_of(kind, saved_kind, sample, family, trim)
    points = points_of(sample, chosen, family, trim)
    excluded = excluded_labels(exclude, points.labels)
    used = used_points(points, baseline, excluded)
    overall = overall_used(points.table, used)

    fit = interval = None
    if process is None:
        if (sigma := known.sigma) is None:
            estimator = method_of(chosen.method if method is None else method, family, trim)
            fit = fit_used(sample, points, used, estimator, family, trim)
            sigma, method = fit.sigma, estimator.name
            interval = inference.interval(sigma, fit.pivot, level)
        process = known.process(family, trim, sigma, overall.mean if overall else None)
    elif process.center is None and chosen.name != "r":
        raise InputError("the saved limits came from ranges alone and have no center; use kind r")

    doubts = [
        *context.notes,
        *notes.gaps(points, trim),
        *notes.on_data(sample, points, used, process, fit),
        *notes.on_origin(points, process, overall, fit),
        *[notes.SHUFFLED] * (shuffle is not None),
    ]
    panels = [panel_of(name, points, process, rules) for name in chosen.panels]
    given = {"sigma": known.sigma, "center": center, "limits": limits}
    inputs = (reading.source if reading else None, limits)
    return Chart(
        kind=chosen.name,
        dist=family.name,
        trim=trim,
        sigma=process.sigma,
        method=method,
        interval=interval,
        exact=fit.exact if fit else None,
        level=level,
        center=process.center,
        origin=process.origin,
        alpha=process.alpha,
        sigmas=process.sigmas,
        rules=rules,
        baseline=None if baseline is None else int(baseline),
        exclude=excluded,
        labels=points.labels,
        capability=specification.capability(process, interval, overall),
        change=change,
        run_lengths=None if change is None else run_lengths(points, process, change),
        notes=(*doubts, *notes.on_ties(panels, process)),
        reading=reading,
        _panels=tuple(panel for panel in panels if panel.limits),
        _process=process,
        _used=read_only(used),
        _given=tuple(name for name, option in given.items() if option is not None),
        _inputs=tuple(located(p) for p in inputs if isinstance(p, str | os.PathLike)),
    )


def _saved(
    limits: object, dist: object, trim: int | None, baseline: int | None, known: Known
) -> tuple[str, Process] | tuple[None, None]:
    if limits is None:
        return None, None
    if baseline is not None:
        raise InputError("baseline sets new limits, and limits gives saved ones; give one of them")
    if isinstance(limits, Chart):
        kind, process = limits.kind, limits._process
    elif isinstance(limits, str | os.PathLike):
        kind, process = limits_file.load(limits, dist)
    else:
        raise InputError(f"limits is a {type(limits).__name__}; give a file's path, or a chart")
    limits_file.check_agreement(process, dist, {"trim": trim, **asdict(known)})
    return kind, process
