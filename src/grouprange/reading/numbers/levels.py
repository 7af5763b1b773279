"""Whether sets of numbers lie at one level, and how finely they were rounded."""

import math
from collections.abc import Iterable

import numpy as np

from grouprange.results import Floats, Ints

_WIDELY = 8  # standard deviations; levels further apart are those of different quantities
_ANOTHER_SCALE = 0.5  # of the level itself
_LEAPING = 1 / 4  # of the steps from one set to the next
_STEADY_GAP = 2  # standard deviations; a gap so wide is between two levels
_LIKE_SPREADS, _ROWS_FOR_SPREADS = 4, 12  # the largest ratio of spreads within one quantity
_CLEARLY = 4.0  # a normal deviate that chance passes about once in 30,000 times
_NOTABLY = 1.2  # the factor on sigma from which mixing matters
_SCALES = 10.0 ** np.arange(13)  # of the decimal places that are told apart
_HALF = 0.5000001


@np.errstate(all="ignore")
def half_digit(values: Floats) -> float:
    """The most that rounding to the values' last decimal place can have moved them."""
    for scale in _SCALES:
        if (np.rint(values * scale) / scale == values).all():
            break
    return _HALF / float(scale)


@np.errstate(all="ignore")
def half_digits(rows: Floats) -> Floats:
    """The same, of each of a few rows, passing over NaN."""
    scales = _SCALES[:, None, None]
    exact = ((np.rint(rows * scales) / scales == rows) | np.isnan(rows)).all(axis=2)
    exact[-1] = True
    return np.asarray(_HALF / _SCALES[exact.argmax(axis=0)])


@np.errstate(all="ignore")
def on_one_level(parts: Iterable[Floats]) -> bool:
    """Whether the sets of values could be of the same quantity."""
    levels, reach = levels_of(parts)
    return len(levels) < 2 or bool(np.ptp(levels) <= reach)


def on_one_level_by(values: Floats, codes: Ints) -> bool:
    """The same, of the sets that share a code."""
    return on_one_level(split_by(values, codes))


@np.errstate(all="ignore")
def at_other_scales(parts: Iterable[Floats]) -> bool:
    """Whether the level leaps from set to set, by more than any process drifts or shifts."""
    levels, reach = levels_of(parts)
    leaps = np.count_nonzero(np.abs(np.diff(levels)) > reach)
    if not leaps or leaps < _LEAPING * (len(levels) - 1):
        return False
    return bool(np.ptp(levels) > _ANOTHER_SCALE * np.abs(levels).max())


@np.errstate(all="ignore")
def is_off_scale(own: Floats, rows: Floats) -> bool:
    """Whether each of a row's numbers is of another size than its column's, and far from them."""
    far = []
    for number, column in zip(own, rows.T, strict=True):
        levels, reach = levels_of([column])
        if len(levels) and not np.isnan(number):
            far.append(abs(number - levels[0]) > max(reach, _ANOTHER_SCALE * abs(levels[0])))
    return bool(far) and all(far)


@np.errstate(all="ignore")
def levels_of(parts: Iterable[Floats]) -> tuple[Floats, float]:
    """The medians of the sets of three values or more; and how far apart one quantity's may lie."""
    finite = (values[np.isfinite(values)] for values in parts)
    sets = [values for values in finite if len(values) > 2]
    if not sets:
        return np.empty(0), math.inf
    spread = _median(np.array([_sd(values) for values in sets]))
    return np.array([*map(_median, sets)]), _WIDELY * max(spread, half_digit(sets[0]))


def split_by(values: Floats, codes: Ints) -> list[Floats]:
    order = np.argsort(codes, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(codes[order])) + 1)


@np.errstate(all="ignore")
def inflation(values: Floats, subgroups: Ints, sources: Ints) -> float | None:
    """By what factor the sources' levels widen the spread within subgroups, if clearly they do.

    This is the F test of a two-way analysis of variance. Both sets of codes count from 0.
    """
    present = np.isfinite(values)
    values, subgroups, sources = values[present], subgroups[present], sources[present]
    within = _centred(values, subgroups)
    residuals = _centred(within, sources)
    df_within = len(values) - len(np.unique(subgroups))
    df_sources = len(np.unique(sources)) - 1
    df_left = df_within - df_sources
    if df_sources < 1 or df_left < 2:
        return None
    total, left = within @ within, residuals @ residuals
    factor = np.sqrt((total / df_within) / (left / df_left))
    if not factor >= _NOTABLY:
        return None
    ratio = min(float(((total - left) / df_sources) / (left / df_left)), 1e30)
    return float(factor) if _normal_deviate(ratio, df_sources, df_left) > _CLEARLY else None


def inflation_across(matrix: Floats) -> float | None:
    """By what factor the columns' levels widen the spread within rows, if clearly they do."""
    if _sorted_within_rows(matrix):
        return None
    rows, columns = np.indices(matrix.shape)
    return inflation(matrix.ravel(), rows.ravel(), columns.ravel())


@np.errstate(all="ignore")
def _sorted_within_rows(matrix: Floats) -> bool:
    """Whether each row was put in order. The gaps then vary about as much as they are wide."""
    gaps = np.diff(matrix[np.isfinite(matrix).all(axis=1)], axis=1)
    if not gaps.size or ((gaps < 0).any() and (gaps > 0).any()):
        return False
    return bool(np.median(np.abs(gaps.mean(axis=0)) / gaps.std(axis=0)) < _STEADY_GAP)


@np.errstate(all="ignore")
def are_alike(matrix: Floats) -> bool:
    """Whether the columns could hold readings of one quantity, in level and in spread."""
    if matrix.shape[1] < 2 or not on_one_level(matrix.T):
        return False
    present = (column[np.isfinite(column)] for column in matrix.T)
    spreads = [values.std() for values in present if len(values) > _ROWS_FOR_SPREADS]
    if spreads and max(spreads) > _LIKE_SPREADS * min(spreads):
        return False
    return not inflation_across(matrix)


def _median(values: Floats) -> float:
    """NumPy's own is ten times slower on a few values, and imports its masked arrays."""
    ordered = np.sort(values)
    return float(ordered[(len(values) - 1) // 2] / 2 + ordered[len(values) // 2] / 2)


def _sd(values: Floats) -> float:
    """Likewise quicker than NumPy's own."""
    deviations = values - values.sum() / len(values)
    return math.sqrt(deviations @ deviations / (len(values) - 1))


def _centred(values: Floats, codes: Ints) -> Floats:
    centred: Floats = values - (np.bincount(codes, values) / np.bincount(codes))[codes]
    return centred


def _normal_deviate(ratio: float, df_above: int, df_below: int) -> float:
    """Paulson's (1942) approximation to an F ratio's tail; it spares the import of SciPy."""
    a, b, root = 2 / (9 * df_above), 2 / (9 * df_below), math.cbrt(ratio)
    return ((1 - b) * root - (1 - a)) / math.sqrt(b * root**2 + a)
