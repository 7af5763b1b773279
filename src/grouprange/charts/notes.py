"""What a chart leaves out, and the reasons not to trust its limits."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from grouprange.charts.baseline import Mask, Overall
from grouprange.charts.panels import Panel
from grouprange.charts.points import Points
from grouprange.charts.process import LEVELS, Process, headroom
from grouprange.data.cut import first_present
from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series
from grouprange.estimation.fitting import subgroups
from grouprange.estimation.methods import Fit
from grouprange.estimation.notes import doubts
from grouprange.estimation.order import Trend, serial_correlation
from grouprange.results import Note
from grouprange.theory.family import Family, least_size
from grouprange.theory.variable import logit

_UNSURE = 0.1  # sigma's relative standard error; about that of 15 normal subgroups of 5


def gaps(points: Points, trim: int) -> Iterator[Note]:
    if points.missing:
        yield Note(
            "missing_values",
            f"Values missing or unlabelled, and left out: {points.missing:,}. Each point is judged"
            " by the values it has. If they are missing because they were extreme, recover them.",
        )
    sizes, least = points.table.sizes, least_size(trim)
    small = np.flatnonzero((sizes > 0) & (sizes < least))
    if len(small) and points.kind.name != "i-mr":
        yield Note(
            "small_subgroups",
            f"Subgroups too small for a range, and left out of sigma and of the spread's panel:"
            f" {len(small):,}, the first being {points.labels[small[0]]!r}. To use them, regroup"
            f" so that each has at least {least}.",
        )


def on_data(
    sample: Grouped | Series, points: Points, used: Mask, process: Process, fit: Fit | None
) -> Iterator[Note]:
    """Those of an estimate. Order matters only where sigma is estimated; elsewhere it signals."""
    family, trim = process.family, process.trim
    ranges = first_present(sample.ranges) if isinstance(sample, Ranges) else None
    excerpt = subgroups(sample, family, trim).excerpt() if points.table.sizes.sum() > 1 else []
    yield from doubts(process.sigma, family, excerpt, ranges)
    if "range" in points.kind.panels and (
        sizes := np.unique(points.table.sizes[~np.isnan(points.table.ranges)]).tolist()
    ):
        yield from family.accuracy_notes(sizes, trim)
    if fit is None:
        return
    if isinstance(sample, Series):
        values = sample.values
        if points.kind.name == "i-mr":
            values = values[used]
        else:
            values = values[~np.isnan(values)][np.repeat(used, points.table.sizes)]
        yield from Trend().feed(values).notes()
        yield from serial_correlation(first_present(values))
    if fit.pivot.sd > _UNSURE:
        yield Note(
            "short_baseline",
            f"Sigma's standard error is {fit.pivot.sd:.0%} of it, so false alarms on new data may"
            " be well off the stated rate. Treat the limits as trial ones, and set them again"
            " from more subgroups.",
        )
    elif _room_above(family) < 3 * fit.pivot.sd:
        yield Note(
            "short_baseline",
            f"The upper limits of {family.name} lie so near its greatest value that the estimates'"
            " error can make false alarms several times the stated rate. Give a known --sigma and"
            " --center, or set the limits from far more data.",
        )


def _room_above(family: Family) -> float:
    """The sigmas between the family's 99.865% point and its greatest value."""
    return float(family.support[1] - family.quantile(logit(np.array([0.99865])))[0]) / family.sd


def on_origin(
    points: Points, process: Process, overall: Overall | None, fit: Fit | None
) -> Iterator[Note]:
    origin, minima = process.origin, points.table.minima
    if origin is None or overall is None or minima is None:
        return
    least = float(np.nanmin(minima))
    own = replace(process, center=overall.mean)  # so that a change of scale isn't blamed on it
    if least < origin:
        finding = f"a value of {least:.6g} lies below it"
    elif (
        overall.least > origin and own.law("individual", 1).above(overall.least) ** overall.n < 1e-4
    ):
        finding = f"the least of {overall.n:,} values is {overall.least:.6g}, too far above it"
    elif fit is not None and _scales_differ(process, overall.mean - origin, overall.n, fit):
        finding = (
            f"the mean lies {(overall.mean - origin) / fit.sigma:.3g} sigma above it, where"
            f" {process.family.name} has {headroom(process.family):.3g}"
        )
    else:
        return
    yield Note(
        "wrong_origin",
        f"The data contradicts an origin of {origin:.6g}: {finding}. Limits on the level, and"
        " capability, rest on that origin. Give the least possible value with --origin, or try"
        " another --dist.",
    )


def _scales_differ(process: Process, rise: float, n: int, fit: Fit) -> bool:
    """Whether the mean and the spread disagree about sigma, both significantly and materially."""
    room = headroom(process.family)
    error = math.hypot(fit.pivot.sd, 1 / (room * math.sqrt(n)))
    return rise <= 0 or abs(math.log(rise / (room * fit.sigma))) > max(3.5 * error, 0.05)


def on_ties(panels: Iterable[Panel], process: Process) -> Iterator[Note]:
    """A continuous family never gives a range of 0, or a value at its origin; rounding does."""
    count = 0
    for panel in panels:
        floor = process.origin if panel.name in LEVELS else 0.0
        raised = [j for j, at in panel.limits.items() if floor is not None and at.lower > floor]
        count += int(((panel.points == floor) & np.isin(panel.sizes, raised)).sum())
    if count:
        yield Note(
            "ties",
            f"Points that signal by being exactly at their least possible value: {count:,}."
            " Rounding may be the only cause. Record another digit, or finer times.",
        )


SHUFFLED = Note(
    "shuffled",
    "The values were shuffled, so the chart's order isn't time's, and it can't show when the"
    " process changed. For that, restore the order in which they were taken.",
)
