"""Whether sets of numbers lie at one level, and how finely they were rounded."""

import math
from collections.abc import Iterable

import numpy as np

from grouprange.results import Floats, Ints

_WIDELY = 8  # standard deviations; levels further apart are those of different quantities
_CLEARLY = 4.0  # a normal deviate that chance passes about once in 30,000 times
_NOTABLY = 1.2  # the factor on sigma from which mixing matters


@np.errstate(all="ignore")
def half_digit(values: Floats) -> float:
    """The most that rounding to the values' last decimal place can have moved them."""
    places = (k for k in range(12) if np.array_equal(np.round(values, k), values))
    return 0.5000001 * 10.0 ** -next(places, 12)


def on_one_level(parts: Iterable[Floats]) -> bool:
    """Whether the sets of values could be of the same quantity."""
    finite = (values[np.isfinite(values)] for values in parts)
    columns = [values for values in finite if len(values) > 2]
    if len(columns) < 2:
        return True
    with np.errstate(all="ignore"):
        levels = [_median(values) for values in columns]
        spread = _median(np.array([values.std(ddof=1) for values in columns]))
        return bool(np.ptp(levels) <= _WIDELY * max(spread, half_digit(columns[0])))


def on_one_level_by(values: Floats, codes: Ints) -> bool:
    """The same, of the sets that share a code."""
    return on_one_level(values[codes == code] for code in np.unique(codes))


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


def _median(values: Floats) -> float:
    """NumPy's own is ten times slower on a few values, and imports its masked arrays."""
    ordered = np.sort(values)
    return float(ordered[(len(values) - 1) // 2] / 2 + ordered[len(values) // 2] / 2)


def _centred(values: Floats, codes: Ints) -> Floats:
    centred: Floats = values - (np.bincount(codes, values) / np.bincount(codes))[codes]
    return centred


def _normal_deviate(ratio: float, df_above: int, df_below: int) -> float:
    """Paulson's (1942) approximation to an F ratio's tail; it spares the import of SciPy."""
    a, b, root = 2 / (9 * df_above), 2 / (9 * df_below), math.cbrt(ratio)
    return ((1 - b) * root - (1 - a)) / math.sqrt(b * root**2 + a)
