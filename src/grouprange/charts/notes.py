"""A chart's notes: what it leaves out, an estimate's checks, and those of its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from grouprange.charts.baseline import Baseline
from grouprange.charts.kinds import MEAN_AND_RANGE
from grouprange.charts.panels import Panel
from grouprange.charts.phase_one import PhaseOne
from grouprange.data.cut import first_present
from grouprange.data.samples import Totals
from grouprange.estimation.checks import FIND_THE_SHAPE, doubts
from grouprange.estimation.model import evidence_of, refit
from grouprange.estimation.moving import moving_ranges
from grouprange.estimation.order import Trend
from grouprange.processes.origin import contradiction, fitted_origin, passed, plain_origin
from grouprange.processes.process import LEVELS
from grouprange.results import Note
from grouprange.theory.family import least_size
from grouprange.theory.variable import logit
from grouprange.wording import Choice, Message

_UNSURE = 0.1  # sigma's relative standard error; about that of 15 normal subgroups of 5


@dataclass(frozen=True)
class Charted:
    """What the checks look at."""

    baseline: Baseline
    phase_one: PhaseOne
    panels: list[Panel]
    saved: bool

    @property
    def refit(self) -> Message | Choice:
        """How to have the shape found."""
        if self.saved:
            return Message(
                FIND_THE_SHAPE, " to set new limits, and leave out ", Choice(limits=None)
            )
        remedy = refit(self.phase_one.method, self.phase_one.process.within.trim)
        if "sd" in self.baseline.points.kind.panels:
            return Choice(remedy.about, **remedy.options, kind=MEAN_AND_RANGE.name)
        return remedy


def notes_on(charted: Charted) -> list[Note]:
    return [note for check in _CHECKS for note in check(charted)]


def _gaps(charted: Charted) -> list[Note]:
    points, notes = charted.baseline.points, []
    if points.missing:
        message = (
            f"Values missing or unlabelled, and left out: {points.missing:,}. Each point is judged"
            " by the values it has. If they are missing because they were extreme, recover them."
        )
        notes.append(Note("missing_values", message))
    sizes, least = points.table.sizes, least_size(charted.phase_one.process.within.trim)
    small = np.flatnonzero((sizes > 0) & (sizes < least))
    if len(small) and not points.kind.individuals:
        message = (
            f"Subgroups too small for a range, and left out of sigma and of the spread's panel:"
            f" {len(small):,}, the first being {points.labels[small[0]]!r}. To use them, regroup"
            f" so that each has at least {least}."
        )
        notes.append(Note("small_subgroups", message))
    return notes


def _of_an_estimate(charted: Charted) -> list[Note]:
    baseline, phase_one = charted.baseline, charted.phase_one
    process, points, fit = phase_one.process.within, baseline.points, phase_one.fit
    totals = fit.range_totals if fit else None
    if points.kind.individuals:  # a slip shows in a moving range, and those are at hand
        assert baseline.means is not None
        steps = moving_ranges(baseline.means)
        totals = Totals()
        totals.add_each(np.full(len(steps), 2), steps)
    evidence = evidence_of(baseline.subgroups, phase_one.model, process.trim, process.sigma, totals)
    if points.ungrouped and (values := baseline.values) is not None:
        evidence = replace(evidence, head=first_present(values), trend=Trend().feed(values))
    evidence = replace(evidence, refit=charted.refit, estimated=bool(fit), kindred=process.kindred)
    notes = doubts(evidence)
    ranges = next((panel for panel in charted.panels if panel.name == "range"), None)
    if ranges and not phase_one.model.shape:
        notes += process.family.accuracy_notes(ranges.limits, process.trim)
    return notes


def _short_baseline(charted: Charted) -> list[Note]:
    """Limits that allow for a fit allow for the estimates' error too."""
    fit, process = charted.phase_one.fit, charted.phase_one.process.within
    if fit is None or process.fitted:
        return []
    family = process.family.upright
    if fit.pivot.sd > _UNSURE:
        message = (
            f"Sigma's standard error is {fit.pivot.sd:.0%} of it, so false alarms on new data may"
            " be well off the stated rate. Treat the limits as trial ones, and set them again"
            " from more subgroups."
        )
        return [Note("short_baseline", message)]
    if math.isinf(top := family.support[1]):
        return []
    if (top - family.quantile(logit(np.array([0.99865])))[0]) / family.sd < 3 * fit.pivot.sd:
        finding = (
            f"The limits of {process.family.name} lie so near the end of its range that the"
            " estimates' error can make false alarms several times the stated rate. Give a known "
        )
        known = Message(Choice(sigma=...), " and ", Choice(center=...))
        otherwise = ", or set the limits from far more data."
        return [Note("short_baseline", Message(finding, known, otherwise))]
    return []


def _wrong_origin(charted: Charted) -> list[Note]:
    """Of an origin that was given or saved, or that data after the baseline falls past."""
    phase_one, points = charted.phase_one, charted.baseline.points
    process, summary, shape = phase_one.process.within, phase_one.summary, phase_one.model.shape
    family, origin = process.family, process.anchor
    if summary is None or origin is None or points.kind.between:
        return []
    if (minima := points.table.minima) is not None:
        values = None if family.side > 0 else points.values
        greatest = None if values is None else float(values.max())
        every = replace(summary, least=float(np.nanmin(minima)), greatest=greatest)
        if passed(family, origin, every.nearest(family.side), process.sigma):
            summary = every
    nearest = summary.nearest(family.side)
    finding = passed(family, origin, nearest, process.sigma)
    if shape:
        finding = finding or shape.against_origin
    elif not process.fitted:
        finding = contradiction(family, origin, process.sigma, summary, phase_one.fit)
    if finding is None:
        return []
    message = (
        f"The data contradicts an origin of {origin:.6g}: {finding}. Limits on the level,"
        " and capability, rest on that origin. "
    )
    if charted.saved:
        remedy = "If the process has moved for good, set new limits."
        return [Note("wrong_origin", message + remedy)]
    if shape and (free := shape.with_free_origin()).side == family.side:
        family = free if math.isfinite(free.bound) else family
    offered = fitted_origin(family, process.sigma, summary.mean, summary)
    assert offered is not None
    value = plain_origin(offered.value, family.side, process.sigma, nearest)
    choice = Choice("Use the fitted origin", origin=value)
    return [Note("wrong_origin", Message(message, "The data suggests ", choice, "."))]


def _skewed_batches(charted: Charted) -> list[Note]:
    """Values are near normal only where the variation between batches swamps that within."""
    process, batches = charted.phase_one.process.within, charted.phase_one.process.batches
    if not batches or process.family.is_normal or batches.between(process.sigma) > process.sigma:
        return []
    finding = (
        "The three-way chart takes the means, and capability, as normal. Here most of the variation"
        f" is within subgroups and is {process.family.name}, so both may be well off. Use "
    )
    return [Note("poor_fit", Message(finding, MEAN_AND_RANGE.choice, "."))]


def _ties(charted: Charted) -> list[Note]:
    """Signals that rounding may explain, though the limit is no finer than it."""
    anchor, count = charted.phase_one.process.within.anchor, 0
    for panel in charted.panels:
        end = anchor if panel.name in LEVELS else 0.0
        clear = [
            size
            for size, lines in panel.limits.items()
            if end is not None and not lines.lower <= end <= lines.upper
            if size not in panel._unjudged
        ]
        if clear:
            count += int(((panel.points == end) & np.isin(panel.sizes, clear)).sum())
    message = (
        f"Points that signal by being exactly at the end of what is possible: {count:,}. Look for a"
        " stuck gauge or a repeated entry, or record another digit."
    )
    return [Note("ties", message)] if count else []


_CHECKS: tuple[Callable[[Charted], list[Note]], ...] = (
    _gaps,
    _of_an_estimate,
    _short_baseline,
    _wrong_origin,
    _skewed_batches,
    _ties,
)

SHUFFLED = Note(
    "shuffled",
    "The values were shuffled, so the chart's order isn't time's, and it can't show when the"
    " process changed. For that, restore the order in which they were taken.",
)


def row_numbers(data: object, excluded: tuple[str, ...], numbered: bool) -> list[Note]:
    """A pandas user may have meant the index."""
    index = getattr(data, "index", None)
    of_integers = getattr(getattr(index, "dtype", None), "kind", "") in ("i", "u")
    if not (excluded and numbered and of_integers):
        return []
    if np.array_equal(labels := np.asarray(index), np.arange(1, len(labels) + 1)):
        return []
    message = (
        f"exclude counts from 1, and doesn't use the pandas index, which starts at {labels[0]}. To"
        " exclude by the index, give the positions instead: data.index.get_indexer(labels) + 1."
    )
    return [Note("row_numbers", message)]
