"""The subgroups that a shape is read from: not too many, none wild, and enough."""

import math

import numpy as np
from numpy.typing import NDArray

from grouprange.errors import InputError
from grouprange.estimation.shapes.lmoments import observed
from grouprange.results import Floats
from grouprange.wording import Choice

FEWEST_VALUES = 20
MOST_VALUES = 2000  # more would sharpen the shape little, and slow the fit

_WILD = (8.0, 4.0)  # times a typical range, of the values and of their logs


def usable(blocks: list[Floats]) -> list[Floats]:
    blocks = _without_wild(_thinned(blocks))
    _check_enough(blocks)
    return blocks


def _thinned(blocks: list[Floats]) -> list[Floats]:
    """About MOST_VALUES values at most, taken evenly."""
    blocks = [rows[:, :: math.ceil(rows.shape[1] / MOST_VALUES)] for rows in blocks]
    kept = min(1, MOST_VALUES / max(sum(rows.size for rows in blocks), 1))
    places = (np.linspace(0, len(rows) - 1, math.ceil(len(rows) * kept)) for rows in blocks)
    return [rows[np.rint(at).astype(np.int64)] for rows, at in zip(blocks, places, strict=True)]


def _without_wild(blocks: list[Floats]) -> list[Floats]:
    """A typing error would pass for a long tail, and then hide behind it."""

    def wild(blocks: list[Floats], times: float) -> list[NDArray[np.bool_]]:
        widths = [np.ptp(rows, axis=1) / math.log(rows.shape[1] + 1) for rows in blocks]
        typical = np.quantile(np.concatenate(widths), 0.7)
        return [(each > times * typical) & (typical > 0) for each in widths]

    if not blocks:
        return blocks
    found = wild(blocks, _WILD[0])
    if min(rows.min() for rows in blocks) > 0:  # a long tail is at home among the logs
        in_logs = wild([np.log(rows) for rows in blocks], _WILD[1])
        found = [one & other for one, other in zip(found, in_logs, strict=True)]
    return [rows[~flags] for rows, flags in zip(blocks, found, strict=True) if not flags.all()]


def _check_enough(blocks: list[Floats]) -> None:
    known = Choice("Assume the normal", dist="normal")
    if (n := sum(rows.size for rows in blocks)) < FEWEST_VALUES:
        raise InputError(
            f"fitting a shape takes at least {FEWEST_VALUES} values in subgroups of 2 or more, and"
            f" there are {n}; collect more, or name a family with its shape, as in ",
            known,
            " or ",
            Choice(dist="weibull:1.5"),
        )
    if not np.isfinite(observed(blocks).skewness):
        raise InputError(
            "the values within subgroups don't differ, so there is no shape to fit;"
            " check the column, or measure with a finer gauge"
        )
