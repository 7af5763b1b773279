"""A chart's notes: what it leaves out, an estimate's checks, and those of its own."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from grouprange.charts.baseline import Baseline
from grouprange.charts.capability import Capability
from grouprange.charts.indices import Indices
from grouprange.charts.kinds import LEVELS, MEAN_AND_RANGE, THREE_WAY
from grouprange.charts.origin import contradiction, fitted_origin, plain_origin
from grouprange.charts.panels import Panel
from grouprange.charts.phase_one import PhaseOne
from grouprange.data.cut import first_present, present
from grouprange.data.samples import Grouped, Series, Totals
from grouprange.estimation.checks import FIND_THE_SHAPE, doubts
from grouprange.estimation.model import evidence_of, refit
from grouprange.estimation.moving import moving_ranges
from grouprange.estimation.order import Trend, in_order
from grouprange.results import Note
from grouprange.theory.family import least_size
from grouprange.theory.variable import logit
from grouprange.wording import Choice, Message

_UNSURE = 0.1  # sigma's relative standard error; about that of 15 normal subgroups of 5
_FEWEST_MEANS = 8  # moving ranges, to tell variation throughout from a shift
_HELD_DOWN = 1.1  # the upper side's Cpk over the whole's
_SHIFTS = 0.1  # the share of the means' moving ranges that shifts and spikes may take
_MATERIAL_EXCESS = 1.5  # times the variation of the means that sigma explains
_SIGNIFICANT_EXCESS = 2.5  # standard errors


@dataclass(frozen=True)
class Charted:
    """What the checks look at."""

    sample: Grouped | Series
    baseline: Baseline
    phase_one: PhaseOne
    panels: list[Panel]
    saved: bool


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
    sizes, least = points.table.sizes, least_size(charted.phase_one.process.trim)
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
    process, kind, fit = phase_one.process, baseline.points.kind, phase_one.fit
    totals = fit.range_totals if fit else None
    if kind.individuals:  # a slip shows in a moving range, and those are at hand
        assert baseline.means is not None
        steps = moving_ranges(baseline.means)
        (totals := Totals()).add_each(np.full(len(steps), 2), steps)
    evidence = evidence_of(baseline.subgroups, phase_one.model, process.trim, process.sigma, totals)
    if isinstance(charted.sample, Series) and (values := baseline.values) is not None:
        evidence = replace(evidence, head=first_present(values), trend=Trend().feed(values))
    remedy = refit(phase_one.method, process.trim)
    if "sd" in kind.panels:
        remedy = Choice(remedy.about, **remedy.options, kind=MEAN_AND_RANGE.name)
    anew = Message(FIND_THE_SHAPE, " to set new limits, and leave out ", Choice(limits=None))
    notes = doubts(replace(evidence, refit=anew if charted.saved else remedy, estimated=bool(fit)))
    ranges = next((panel for panel in charted.panels if panel.name == "range"), None)
    if ranges and not phase_one.model.shape:
        notes += process.family.accuracy_notes(ranges.limits, process.trim)
    return notes


def _short_baseline(charted: Charted) -> list[Note]:
    """Limits that allow for a fit allow for the estimates' error too."""
    fit, process = charted.phase_one.fit, charted.phase_one.process
    if fit is None or process.uncertainty:
        return []
    family = process.family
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
            f"The upper limits of {family.name} lie so near its greatest value that the estimates'"
            " error can make false alarms several times the stated rate. Give a known "
        )
        remedy = (
            Choice(sigma=...),
            " and ",
            Choice(center=...),
            ", or set the limits from far more data.",
        )
        return [Note("short_baseline", Message(finding, *remedy))]
    return []


def _wrong_origin(charted: Charted) -> list[Note]:
    """Of an origin that was given or saved, or that data after the baseline falls below."""
    process, overall = charted.phase_one.process, charted.baseline.overall
    minima = charted.baseline.points.table.minima
    if overall is None or process.origin is None or not process.anchored:
        return []
    if minima is not None and (least := float(np.nanmin(minima))) < process.origin:
        overall = replace(overall, least=least)
    shape = charted.phase_one.model.shape
    if shape and overall.least is not None and overall.least >= process.origin:
        finding = shape.against_origin
    else:
        finding = contradiction(process, overall, charted.phase_one.fit)
    if finding is None:
        return []
    message = (
        f"The data contradicts an origin of {process.origin:.6g}: {finding}. Limits on the level,"
        " and capability, rest on that origin. "
    )
    if charted.saved:
        return [
            Note("wrong_origin", message + "If the process has moved for good, set new limits.")
        ]
    family = process.family
    if shape and (free := shape.with_free_origin()) and math.isfinite(free.support[0]):
        family = free
    offered = fitted_origin(family, process.sigma, overall.mean, overall)
    assert offered is not None
    choice = Choice(
        "Use the fitted origin", origin=plain_origin(offered, process.sigma, overall.least)
    )
    return [Note("wrong_origin", Message(message, "The data suggests ", choice, "."))]


def _between_variation(charted: Charted) -> list[Note]:
    """The largest moving ranges of the means are set aside, so that a shift doesn't count."""
    baseline, fit = charted.baseline, charted.phase_one.fit
    kind, means = baseline.points.kind, baseline.means
    if fit is None or means is None or kind.individuals or kind.between or not kind.has_level:
        return []
    steps = np.sort(present(moving_ranges(means)))
    if len(steps) < _FEWEST_MEANS:
        return []
    inverse_size = np.mean(1 / baseline.points.table.sizes[~np.isnan(means)])
    explained = 2 * fit.sigma * math.sqrt(inverse_size / math.pi)  # d2(2)·σ/√n
    usual = steps[: -max(2, round(_SHIFTS * len(steps)))].mean() / explained
    by_chance = 1 + _SIGNIFICANT_EXCESS * math.hypot(len(steps) ** -0.5, fit.pivot.sd)
    if usual < max(_MATERIAL_EXCESS, by_chance) or in_order(baseline.excerpt()):
        return []
    finding = (
        f"From one subgroup to the next, the means vary {steps.mean() / explained:.1f} times as"
        " much as sigma explains, so their limits are too tight and Cpk is too good. If batches"
        " differ by nature, use the three-way chart, "
    )
    return [Note("between_variation", Message(finding, THREE_WAY.choice, "."))]


def _skewed_batches(charted: Charted) -> list[Note]:
    """Values are near normal only where the variation between batches swamps that within."""
    process = charted.phase_one.process
    if not process.batches or process.family.is_normal:
        return []
    if process.batches.between(process.sigma) > process.sigma:
        return []
    finding = (
        "The three-way chart takes the means, and capability, as normal. Here most of the variation"
        f" is within subgroups and is {process.family.name}, so both may be well off. Use "
    )
    return [Note("poor_fit", Message(finding, MEAN_AND_RANGE.choice, "."))]


def _ties(charted: Charted) -> list[Note]:
    """Signals that rounding may explain, though the limit is no finer than it."""
    process, count = charted.phase_one.process, 0
    for panel in charted.panels:
        floor = process.origin if panel.name in LEVELS else 0.0
        raised = [
            size
            for size, lines in panel.limits.items()
            if floor is not None and lines.lower > floor and size not in panel._unjudged
        ]
        if raised:
            count += int(((panel.points == floor) & np.isin(panel.sizes, raised)).sum())
    message = (
        f"Points that signal by being exactly at their least possible value: {count:,}. Look for a"
        " stuck gauge or a repeated entry, or record another digit."
    )
    return [Note("ties", message)] if count else []


_CHECKS: tuple[Callable[[Charted], list[Note]], ...] = (
    _gaps,
    _of_an_estimate,
    _short_baseline,
    _wrong_origin,
    _between_variation,
    _skewed_batches,
    _ties,
)

SHUFFLED = Note(
    "shuffled",
    "The values were shuffled, so the chart's order isn't time's, and it can't show when the"
    " process changed. For that, restore the order in which they were taken.",
)


def natural_bound(capability: Capability | None) -> list[Note]:
    """A lower limit at the origin, such as 0 for runout, holds Cpk near 1 for any process."""
    if capability is None or capability.lsl is None or capability.cpk is None:
        return []
    process = capability._processes["within"]
    if not process.anchored or process.origin is None or capability.lsl > process.origin:
        return []
    upper = (
        None if capability.usl is None else Indices(process, None, None, capability.usl, 0).actual
    )
    if upper is not None and upper < capability.cpk * _HELD_DOWN:
        return []
    alone = "" if upper is None else f" Against the upper limit alone it is {upper:.2f}."
    finding = (
        f"No value can fall below the lower specification limit, yet it holds Cpk at"
        f" {capability.cpk:.2f}.{alone} If it is only a natural bound, leave it out."
    )
    return [Note("natural_bound", finding)]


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
