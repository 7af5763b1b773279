"""The estimators that use successive differences. Those overlap, so the intervals are approximate.

Each pivot is a gamma variable (for mssd, the root of one) with the estimator's own variance, which
counts the covariance of two differences that share a value.
"""

import math
from functools import lru_cache

import numpy as np

from grouprange.data.matrix import difference
from grouprange.data.samples import INFINITE, Numbers
from grouprange.errors import InputError
from grouprange.estimation.methods import Fit, Method, finite
from grouprange.results import BySize, Floats
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum
from grouprange.theory.variable import expit


def moving_ranges(values: Numbers) -> Floats:
    """|x[i + 1] − x[i]|, and NaN beside a missing value: a moving range never spans one."""
    if np.isinf(values).any():
        raise InputError(INFINITE)
    with np.errstate(over="ignore"):
        return difference(np.maximum(values[1:], values[:-1]), np.minimum(values[1:], values[:-1]))


def fit_moving(method: Method, values: Numbers, family: Family) -> Fit:
    moving = moving_ranges(values)
    usable = ~np.isnan(moving)
    moving, overlaps = moving[usable], int(np.count_nonzero(usable[1:] & usable[:-1]))
    if not (count := len(moving)):
        raise InputError("a moving range needs 2 values side by side, and there are none")
    if method.normal_only:  # the mean square
        with np.errstate(over="ignore"):
            sigma = math.sqrt(np.mean(moving**2) / 2)
        law = Chi(2 * count**2 / (2 * count + overlaps))
    else:
        median = method.median
        center, variance, covariance = _median_law(family) if median else _mean_law(family)
        sigma = float(np.median(moving) if median else np.mean(moving)) / center
        law = Chi(2 * count**2 / (count * variance + 2 * overlaps * covariance), squared=True)
    n, missing = 2 * count - overlaps, int(np.isnan(values).sum())
    isolated = len(values) - missing - n
    pivot = WeightedSum([Term(law, 1.0, 1)])
    too_small = BySize[int]({1: isolated} if isolated else {})
    return Fit(finite(sigma), pivot, False, n, BySize({2: count}), missing, too_small)


@lru_cache(maxsize=16)
def _mean_law(family: Family) -> tuple[float, float, float]:
    """d2, and a moving range's relative variance and covariance with the next."""
    pair = family.range(2, 0)
    x, mass = family.rough_atoms()
    order = np.argsort(x)
    x, mass = (x[order] - family.mean) / family.sd, mass[order]
    distance = x * (2 * np.cumsum(mass) - 1) - 2 * np.cumsum(mass * x)  # E|X − x|
    return pair.mean, (pair.sd / pair.mean) ** 2, float(mass @ (distance / pair.mean - 1) ** 2)


@lru_cache(maxsize=16)
def _median_law(family: Family) -> tuple[float, float, float]:
    """The same for the median, through the share of moving ranges below it."""
    pair = family.range(2, 0)
    median = pair.quantile(np.zeros(1))
    x, mass = family.rough_atoms()
    reach = median * family.sd
    near = expit(family.log_odds(x + reach)) - expit(family.log_odds(x - reach))
    scale = float((median * pair.pdf(median))[0]) ** -2
    return float(median[0]), scale / 4, scale * float(mass @ (near - 0.5) ** 2)
