"""What was left out of an estimate, and the reasons not to trust it."""

import math

import numpy as np

from grouprange.estimation.methods import Fit
from grouprange.estimation.shape import poor_fit
from grouprange.results import Floats, Note
from grouprange.theory.family import Family, least_size

_COARSE = 0.5  # of sigma; rounding to this step adds 2% to the variance
_WILD = 1e-4  # the chance that any value lies beyond the bounds that an outlier's range spans
_FEWEST = 6  # subgroups, to tell a wild one from the rest


def left_out(fit: Fit, trim: int) -> list[Note]:
    notes = []
    if fit.missing:
        message = (
            f"{_count(fit.missing, 'value')} missing or unlabelled, and left out. If they are"
            " missing because they were extreme, sigma is too low: recover them."
        )
        notes.append(Note("missing_values", message))
    if fit.too_small:
        values = sum(size * count for size, count in fit.too_small.items())
        message = (
            f"{_count(sum(fit.too_small.values()), 'subgroup')} too small for a range, and left"
            f" out ({values:,} of {values + fit.n:,} values). To use them, regroup so that each"
            f" has at least {least_size(trim)}."
        )
        notes.append(Note("small_subgroups", message))
    return notes


def doubts(
    sigma: float, family: Family, excerpt: list[Floats], ranges: Floats | None = None
) -> list[Note]:
    """From a bounded sample of the subgroups, or of the ranges where only they were kept."""
    if sigma == 0:
        message = (
            "The values that were compared don't differ, so sigma is 0. Check the column, or"
            " measure with a finer gauge."
        )
        return [Note("constant_data", message)]
    if ranges is not None and (unfilled := _unfilled(ranges)):
        message = (
            f"The last {unfilled:,} ranges are 0, unlike those before them, and that lowers sigma."
            " If they are a template's unfilled rows, delete them."
        )
        return [Note("constant_data", message)]
    values = np.concatenate([[], *(rows.ravel() for rows in excerpt)])
    step = _resolution(values if ranges is None else np.r_[0, ranges])
    if step > _COARSE * sigma:  # so little of the shape is left that it isn't judged
        message = (
            f"Values are rounded to steps of {step:.3g}, which is {step / sigma:.1f} sigma, so"
            " sigma is biased and its interval unreliable. Record another digit, or use a finer"
            " gauge."
        )
        return [Note("coarse_resolution", message)]
    return poor_fit(excerpt, family, step / sigma)


def wild_value(family: Family, trim: int, excerpt: list[Floats]) -> list[Note]:
    """A range far beyond what the family gives, on a scale that the range itself can't inflate."""
    count = sum(map(len, excerpt))
    if trim or count < _FEWEST:
        return []
    moments = family.moments([rows.shape[1] for rows in excerpt], 0)
    ranges = [np.ptp(rows.T.copy(), axis=0) for rows in excerpt]  # NumPy is slow along short rows
    pairs = list(zip(ranges, excerpt, strict=True))
    scales = np.concatenate([each / moments[rows.shape[1]].d2 for each, rows in pairs])
    typical = np.sort(scales)[int(0.7 * count)] * (1 + 4 / math.sqrt(count))
    depth = math.log(sum(rows.size for rows in excerpt) / _WILD)
    low, high = family.quantile(np.array([-depth, depth])) / family.sd
    widest, rows = max(pairs, key=lambda pair: pair[0].max())
    if not 0 < typical * (high - low) < widest.max():
        return []
    row = rows[widest.argmax()]
    message = (
        f"One subgroup runs from {row.min():.10g} to {row.max():.10g}, far wider than the others or"
        f" than {family.name} data allows, and that inflates sigma. Look for a typing error; if the"
        " values are real, try --trim 1 or another --dist."
    )
    return [Note("outlier", message)]


def _unfilled(ranges: Floats) -> int:
    """The length of a closing run of zeros, if it is too long for chance; otherwise 0."""
    filled = np.trim_zeros(ranges, "b")
    zeros = len(ranges) - len(filled)
    return zeros if zeros >= 3 and np.count_nonzero(filled) > 0.9 * len(filled) else 0


def _resolution(values: Floats) -> float:
    """The least step between values, if enough of them tie to show rounding; otherwise 0."""
    steps = np.diff(np.sort(values))
    distinct = steps[steps > 1e-9 * steps.max(initial=0)]
    return float(distinct.min()) if 0 < len(distinct) <= 0.9 * len(steps) else 0.0


def _count(number: int, noun: str) -> str:
    return f"1 {noun} is" if number == 1 else f"{number:,} {noun}s are"
