"""What was left out of an estimate, and the reasons not to trust it."""

import numpy as np

from grouprange.estimation.methods import Fit
from grouprange.estimation.shape import poor_fit
from grouprange.results import Floats, Note
from grouprange.theory.family import Family, least_size

_COARSE = 0.5  # of sigma; rounding to this step adds 2% to the variance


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


def _resolution(values: Floats) -> float:
    """The least step between values, if enough of them tie to show rounding; otherwise 0."""
    steps = np.diff(np.sort(values))
    distinct = steps[steps > 1e-9 * steps.max(initial=0)]
    return float(distinct.min()) if 0 < len(distinct) <= 0.9 * len(steps) else 0.0


def _count(number: int, noun: str) -> str:
    return f"1 {noun} is" if number == 1 else f"{number:,} {noun}s are"
