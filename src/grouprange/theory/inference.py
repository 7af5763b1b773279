"""Intervals and tests from a pivot: the distribution of σ̂/σ, which is free of σ."""

import math
from typing import Literal, get_args

from grouprange.errors import InputError, one_of, real_number
from grouprange.results import Interval
from grouprange.theory.sums import LEAST_TAIL, WeightedSum
from grouprange.wording import Choice

Alternative = Literal["two-sided", "less", "greater"]
ALTERNATIVES: tuple[str, ...] = get_args(Alternative)


def checked_level(level: object) -> float:
    if isinstance(level, int | float) and 1 < level < 100:
        fraction = Choice(level=round(level / 100, 12))
        raise InputError(f"level is {level:g}; give it as a fraction: ", fraction)
    return real_number("level", level, 1e-9, 1 - 1e-9)


def interval(
    sigma: float, pivot: WeightedSum, level: float, alternative: Alternative = "two-sided"
) -> Interval:
    """σ̂ over the pivot's upper and lower quantiles. "less" gives an upper bound alone."""
    one_of("alternative", alternative, ALTERNATIVES)
    tail = (1 - checked_level(level)) / (2 if alternative == "two-sided" else 1)
    low = 0.0 if alternative == "less" else sigma / pivot.quantile(tail, upper=True)
    high = math.inf if alternative == "greater" else sigma / pivot.quantile(tail)
    return Interval(low, high)


def p_value(sigma: float, pivot: WeightedSum, sigma0: float, alternative: Alternative) -> float:
    """For the hypothesis σ = sigma0; never below LEAST_TAIL, which then means "at most"."""
    one_of("alternative", alternative, ALTERNATIVES)
    below, above = pivot.tails(sigma / real_number("sigma0", sigma0, above=0))
    p = {"less": below, "greater": above, "two-sided": 2 * min(below, above)}[alternative]
    return min(max(p, LEAST_TAIL), 1.0)
