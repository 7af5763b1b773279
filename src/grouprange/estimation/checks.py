"""The reasons not to trust a sigma. An estimate, a chart and an accumulator all run `CHECKS`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from grouprange.data.dataset import UNUSED, Context
from grouprange.data.samples import Numbers, Totals
from grouprange.estimation.misfit import contradicts
from grouprange.estimation.order import SHUFFLE, Trend, in_order, serial_correlation
from grouprange.estimation.rounding import tied_step
from grouprange.estimation.shapes.fit import AUTO, ShapeFit
from grouprange.results import Floats, Note
from grouprange.theory.family import Family
from grouprange.wording import Choice, Message

FIND_THE_SHAPE = Choice("Find the distribution", dist=AUTO)

_COARSE = 0.5  # of sigma; rounding to this step adds 2% to the variance
_BIASING = 2.0  # of sigma; ranges stay unbiased up to this step
_WILD = 1e-4  # the chance that any value lies beyond the bounds that an outlier's range spans
_FEWEST = 4  # subgroups, to tell a wild one from the rest
_TYPICAL = 0.7  # the quantile of the ranges that stands for their scale
_ALLOWANCE = 4.0  # for that quantile's error, over the root of their number
_SPECIAL = 7.0  # the log-odds of a range that signals on any chart
_UNFILLED_RUN = 3


@dataclass(frozen=True)
class Evidence:
    """What the checks look at. All of it is bounded in size, however large the data."""

    sigma: float
    family: Family
    trim: int
    excerpt: list[Floats]  # some subgroups: a matrix for each size
    totals: Totals  # of all the subgroups' ranges
    head: Numbers | None = None  # the first values, if they are ungrouped
    trend: Trend | None = None
    recorded: Floats | None = None  # the first ranges, if only they were kept
    shape: ShapeFit | None = None
    refit: Message | Choice = FIND_THE_SHAPE  # how to have the shape found
    estimated: bool = True  # whether sigma came from this data; if not, oddities signal
    kindred: Callable[[], list[Family]] = list  # others that a saved fit leaves possible

    @cached_property
    def step(self) -> float:
        """The rounding that ties reveal, in sigmas."""
        if self.recorded is not None:
            return tied_step(np.r_[0, self.recorded]) / self.sigma
        return (
            tied_step(np.concatenate([[], *(rows.ravel() for rows in self.excerpt)])) / self.sigma
        )


def _sorted_values(evidence: Evidence) -> Note | None:
    return evidence.trend.note() if evidence.trend and evidence.estimated else None


def _sorted_subgroups(evidence: Evidence) -> Note | None:
    """A book prints a sorted sample in rows, and they look like subgroups."""
    if evidence.head is not None or not evidence.estimated or not in_order(evidence.excerpt):
        return None
    finding = (
        "The values are sorted right across the subgroups, so sigma may be many times too small."
        " If they are one sample, give them as one column, with a seed for "
    )
    return Note("sorted_sample", Message(finding, Choice(shuffle=...), "."))


def _outlier(evidence: Evidence) -> Note | None:
    """A range far beyond what the family gives, on a scale that the range itself can't inflate."""
    family, excerpt, totals = evidence.family, evidence.excerpt, evidence.totals
    if evidence.trim or not evidence.estimated or in_order(excerpt):
        return None
    scales, widest = _scales(evidence), max(totals.widest.values(), default=0.0)
    if (count := len(scales)) < _FEWEST:
        return None
    sigma_at_most = np.sort(scales)[int(_TYPICAL * count)] * (1 + _ALLOWANCE / math.sqrt(count))
    log_odds = math.log(sum(size * many for size, many in totals.counts.items()) / _WILD)
    low, high = family.quantile(np.array([-log_odds, log_odds])) / family.sd
    if not 0 < sigma_at_most * (high - low) < widest:
        return None
    extent = f"spans {widest:.10g}"
    for rows in excerpt:
        if np.ptp(row := rows[np.ptp(rows, axis=1).argmax()]) > widest * (1 - 1e-9):
            extent = f"runs from {row.min():.10g} to {row.max():.10g}"
    what = "subgroup" if evidence.head is None else "stretch of neighbouring values"
    message = (
        f"One {what} {extent}, far wider than the others or than {family.name} data allows, and"
        " that inflates sigma. Look for a typing error; on a chart, it signals."
    )
    return Note("outlier", message)


def _scales(evidence: Evidence) -> Floats:
    """Some subgroups' own estimates of sigma."""
    if evidence.recorded is not None:
        sizes = [size for size, _ in evidence.totals.counts.most_common() if size > 1]
        pairs = [(size, evidence.recorded) for size in sizes[:1]]  # the usual size stands for all
    else:  # NumPy is slow along short rows
        pairs = [(rows.shape[1], np.ptp(rows.T.copy(), axis=0)) for rows in evidence.excerpt]
    return np.concatenate([[], *(each / evidence.family.d2(size) for size, each in pairs)])


def _constant(evidence: Evidence) -> Note | None:
    if evidence.sigma == 0:
        message = (
            "The values that were compared don't differ, so sigma is 0. Check the column, or"
            " measure with a finer gauge."
        )
        return Note("constant_data", message)
    if unfilled := _unfilled(evidence.recorded):
        message = (
            f"The last {unfilled:,} ranges are 0, unlike those before them, and that lowers sigma."
            " If they are a template's unfilled rows, delete them."
        )
        return Note("constant_data", message)
    return None


def _unfilled(ranges: Floats | None) -> int:
    """The length of a closing run of zeros, if it is too long for chance; otherwise 0."""
    if ranges is None:
        return 0
    filled = np.trim_zeros(ranges, "b")
    zeros, seldom_zero = len(ranges) - len(filled), np.count_nonzero(filled) > 0.9 * len(filled)
    return zeros if zeros >= _UNFILLED_RUN and seldom_zero else 0


def _coarse_resolution(evidence: Evidence) -> Note | None:
    if evidence.sigma == 0 or _unfilled(evidence.recorded) or evidence.step <= _COARSE:
        return None
    harm = (
        "Sigma holds up, but its interval is somewhat too narrow"
        if evidence.step <= _BIASING
        else "Sigma may be well off, its interval is too narrow"
    )
    message = (
        f"Values are rounded to steps of {evidence.step * evidence.sigma:.3g}, which is"
        f" {evidence.step:.1f} sigma. {harm}, false-alarm rates are rough, and little of the shape"
        " shows. Record another digit, or use a finer gauge."
    )
    return Note("coarse_resolution", message)


def _poor_fit(evidence: Evidence) -> Note | None:
    if evidence.sigma == 0 or evidence.step > _COARSE:
        return None
    shape = evidence.shape
    if shape.suits if shape else not _contradicted(evidence):
        return None
    if not shape and any(
        not _contradicted(replace(evidence, family=family)) for family in evidence.kindred()
    ):
        return None
    where = "within subgroups" if evidence.head is None else "of the values"
    if shape and shape.asked == AUTO:
        message = (
            f"No fitted family suits the shape {where}; {evidence.family.name} is only the"
            " nearest, so limits and capability may be well off. Look for outliers or mixed"
            " sources, or name the distribution if you know it."
        )
        return Note("poor_fit", message)
    name = shape.asked if shape else evidence.family.name
    finding = f"The shape {where} contradicts {name}, so sigma and limits may be off. Use "
    return Note("poor_fit", Message(finding, evidence.refit, "."))


def _contradicted(evidence: Evidence) -> bool:
    """One subgroup that is far too wide is a special cause, so the others must show it too."""
    excerpt, family, step = evidence.excerpt, evidence.family, evidence.step
    if not contradicts(excerpt, family, step):
        return False
    block = max(excerpt, key=lambda rows: np.ptp(rows, axis=1).max())
    ranges = np.ptp(block, axis=1) / evidence.sigma
    if ranges.max() < family.range(block.shape[1], 0).quantile(np.array([_SPECIAL]))[0]:
        return True
    others = np.delete(block, ranges.argmax(), axis=0)
    rest = [others if rows is block else rows for rows in excerpt]
    return contradicts([rows for rows in rest if len(rows)], family, step)


def _correlated(evidence: Evidence) -> Note | None:
    if evidence.head is None or not evidence.estimated:
        return None
    if not (correlation := serial_correlation(evidence.head)):
        return None
    effect = "understates" if correlation > 0 else "overstates"
    finding = (
        f"Neighbouring values are correlated (lag-1 rank correlation {correlation:.2f}), so this is"
        f" short-term sigma, which {effect} the overall spread. "
    )
    remedy = Message("For that, use ", SHUFFLE, ".")
    if correlation > 0:
        chart = Choice("Chart it", command="chart")
        remedy = Message(
            "To see how the level moves, use ", chart, "; for the overall spread, ", SHUFFLE, "."
        )
    return Note("serial_correlation", Message(finding, remedy))


CHECKS: tuple[Callable[[Evidence], Note | None], ...] = (
    _sorted_values,
    _outlier,
    _constant,
    _coarse_resolution,
    _poor_fit,
    _correlated,
    _sorted_subgroups,
)


def doubts(evidence: Evidence) -> list[Note]:
    return [note for check in CHECKS if (note := check(evidence))]


def file_notes(context: Context, wants_specification: bool) -> list[Note]:
    """Those of the reading. A doubt about the file's specification matters only if it is wanted."""
    return [note for note in context.notes if wants_specification or note.code != UNUSED]
