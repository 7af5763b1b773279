"""What a study's numbers show of its design, in any language.

Readings are a matrix, with the table's rows. Codes hold a whole number for each row or reading.
"""

import math

import numpy as np

from grouprange.reading.numbers.levels import half_digit
from grouprange.results import Floats, Ints

WIDELY = 2  # labels that widen the repeats' spread by this factor don't mark repeats
_NOTABLY = 1.2
_CHANCE = 0.001
_FAR = 8  # standard deviations


def crossing(first: Ints, *others: Ints) -> Ints:
    """A code for each combination, from 0."""
    codes: Ints = np.unique(first, return_inverse=True)[1]
    for other in others:
        codes = np.unique(codes * (other.max() + 1) + other, return_inverse=True)[1]
    return codes


def have_repeats(codes: Ints) -> bool:
    """Whether most codes occur more than once."""
    return bool(np.median(np.unique(codes, return_counts=True)[1]) > 1)


@np.errstate(all="ignore")
def agree(readings: Floats) -> bool:
    """Whether the columns differ less than the rows do, as readings of the same parts would."""
    whole = readings[np.isfinite(readings).all(axis=1)]
    return len(whole) > 1 and bool(whole.std(axis=1).mean() < whole.std(axis=0).mean())


@np.errstate(all="ignore")
def vary_alike(readings: Floats) -> bool:
    """Whether the columns' spreads could be those of the same parts."""
    present = (column[np.isfinite(column)] for column in readings.T)
    spreads = [values.std() for values in present if len(np.unique(values)) > 1]
    return bool(max(spreads, default=0) <= _FAR * min(spreads, default=0))


@np.errstate(all="ignore")
def means_by(readings: Floats, down: Ints, across: Ints) -> Floats:
    """The mean for each pair of the rows' codes, or NaN."""
    down, across = crossing(down), crossing(across)
    sums, counts = np.zeros((2, down.max() + 1, across.max() + 1))
    np.add.at(sums, (down, across), np.nansum(readings, axis=1))
    np.add.at(counts, (down, across), np.isfinite(readings).sum(axis=1))
    means: Floats = sums / counts
    return means


@np.errstate(all="ignore")
def spread_by(readings: Floats, codes: Ints) -> float:
    """The standard deviation of the codes' means."""
    means = means_by(readings, codes, np.zeros_like(codes))
    means = means[np.isfinite(means)]
    return float(means.std(ddof=1)) if len(means) > 1 else 0.0


def widening_by_rows(readings: Floats, cells: Ints, labels: Ints) -> float:
    width = readings.shape[1]
    return _widening(readings.ravel(), cells.repeat(width), labels.repeat(width))


def widening_by_columns(readings: Floats, cells: Ints | None = None) -> float:
    """By default each row is a cell."""
    rows, columns = np.indices(readings.shape).reshape(2, -1)
    return _widening(readings.ravel(), rows if cells is None else cells[rows], columns)


@np.errstate(all="ignore")
def _widening(values: Floats, cells: Ints, labels: Ints) -> float:
    """By what factor pooling the labels widens the spread within cells; 1 if it may be chance.

    This is an F test: against a label's own repeats if it has some, and else against what is left
    once each label's level is taken away.
    """
    from scipy.special import fdtrc

    present = np.isfinite(values)
    if not present.any():
        return 1.0
    values, cells, labels = values[present], crossing(cells[present]), crossing(labels[present])
    within, sets = _centred(values, cells), crossing(cells, labels)
    df_within = len(values) - cells.max() - 1
    if have_repeats(sets):
        left, df_left = _centred(values, sets), len(values) - sets.max() - 1
    else:
        left, df_left = _centred(within, labels), df_within - labels.max()
    if not 1 < df_left < df_within:
        return 1.0
    error = max(left @ left / df_left, half_digit(values) ** 2 / 3)  # rounding hides that much
    f = (within @ within - left @ left) / (df_within - df_left) / error
    factor = math.sqrt(within @ within / df_within / error)
    return factor if factor > _NOTABLY and fdtrc(df_within - df_left, df_left, f) < _CHANCE else 1.0


def _centred(values: Floats, codes: Ints) -> Floats:
    centred: Floats = values - (np.bincount(codes, values) / np.bincount(codes))[codes]
    return centred


@np.errstate(all="ignore")
def zero_is_far(readings: Floats) -> bool:
    """Whether a 0 among these would be a template's filler, and no reading."""
    others = readings[np.isfinite(readings) & (readings != 0)]
    if len(np.unique(others)) < 3:  # too coarse to show a spread
        return False
    return bool(abs(others.mean()) > _FAR * others.std())
