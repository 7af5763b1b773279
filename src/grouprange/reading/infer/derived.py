"""Columns that were computed from others, whatever they are called."""

from collections.abc import Callable

import numpy as np

from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.levels import half_digit, on_one_level
from grouprange.results import Floats

_FEWEST_ROWS, _ROWS_COMPARED = 3, 100
_ROWS_FOR_EXTREMES = 12
_NEARLY_ALL = 0.9
_MOST_ROUNDING = 1 / 8  # of a row's range
_MOST_SUMMARIES = 12  # columns, at either side of the measurements

_SUMMARIES: list[Callable[[Floats], Floats]] = [
    lambda rows: np.nanmean(rows, axis=1),
    lambda rows: np.nansum(rows, axis=1),
    lambda rows: np.nanmax(rows, axis=1) - np.nanmin(rows, axis=1),
    lambda rows: np.nanstd(rows, axis=1, ddof=1),
    lambda rows: np.nanvar(rows, axis=1, ddof=1),
]
_ORDER_STATISTICS: list[Callable[[Floats], Floats]] = [
    lambda rows: np.nanmedian(rows, axis=1),
    lambda rows: np.nanmin(rows, axis=1),
    lambda rows: np.nanmax(rows, axis=1),
]


def is_derived(profile: Profile, others: list[Profile]) -> bool:
    """Whether the column is, to its last digit, a summary of the others in each row."""
    if len(others) < 2:
        return False
    rows, own = (
        np.column_stack([p.numbers[:_ROWS_COMPARED] for p in others]),
        profile.numbers[:_ROWS_COMPARED],
    )
    usable = np.isfinite(own) & (np.isfinite(rows).sum(axis=1) > 1) & ~np.isinf(rows).any(axis=1)
    rows, own = rows[usable], own[usable]
    if len(own) < _FEWEST_ROWS:
        return False
    if (rows == own[:, None]).mean(axis=0).max() > _NEARLY_ALL:  # a copy is no summary
        return False
    with np.errstate(all="ignore"):
        spread = float(np.mean(np.nanmax(rows, axis=1) - np.nanmin(rows, axis=1)))
        # Coarse readings lie near their own mean by chance, so rounding excuses only so much.
        slack = min(half_digit(own), spread * _MOST_ROUNDING) + 1e-6 * spread
        # One column may well be the largest in a few rows.
        may_be_ranked = len(own) >= _ROWS_FOR_EXTREMES and len(others) > 2
        summaries = _SUMMARIES + _ORDER_STATISTICS if may_be_ranked else _SUMMARIES
        return any(
            np.mean(np.abs(summary(rows) - own) <= slack) >= _NEARLY_ALL for summary in summaries
        )


def without_derived(measures: list[Profile]) -> list[Profile]:
    """Without the columns that summarise those on one side of them, which are marked so."""
    for _ in range(2):
        kept: list[Profile] = []
        for i, profile in enumerate(measures):
            near_the_end = len(measures) - i <= _MOST_SUMMARIES
            # Gross less tare is no range: unlike quantities have no summary.
            if near_the_end and is_derived(profile, kept) and on_one_level(p.numbers for p in kept):
                profile.role = Role.DERIVED
            else:
                kept.append(profile)
        measures = kept[::-1]
    return measures
