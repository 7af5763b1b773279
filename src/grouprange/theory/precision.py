"""How closely a partition knows sigma, and how many values a given precision takes."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache

from grouprange.errors import InputError
from grouprange.results import BySize
from grouprange.theory.estimator import range_estimator
from grouprange.theory.family import Family
from grouprange.theory.inference import interval
from grouprange.theory.search import is_possible, optimal

_MAX_NEEDED = 10**16  # values
_LOOK_BACK = 8  # values


def precision_of(family: Family, trim: int, partition: BySize[int], level: float) -> float:
    low, high = interval(1, range_estimator(family, trim, partition)[1], level)
    return max(1 - low, high - 1)


def fewest_values(
    family: Family, trim: int, least: int, most: int, precision: float, level: float
) -> int:
    def possible(n: int) -> int:
        return n if is_possible(n, least, most) else (n // least + 1) * least

    @cache
    def enough(n: int) -> bool:
        best = BySize[int](optimal(family, trim, n, least, most).partition)
        return precision_of(family, trim, best, level) <= precision

    def enough_by(n: int) -> bool:
        # Subgroups that are all full can beat more values, which must go into smaller ones.
        return enough(possible(n)) or (n > most and enough(n - n % most))

    n = possible(_first(enough_by, least))
    # Splitting a subgroup changes the interval's skew, so one more value can also widen it.
    nearby = map(possible, range(max(least, n - _LOOK_BACK), n + 1))
    return next(filter(enough, nearby))


def _first(holds: Callable[[int], bool], start: int) -> int:
    """The least n from `start` on for which it holds, if it then holds for all larger ones."""
    low, high = start - 1, start
    while not holds(high):
        if high > _MAX_NEEDED:
            raise InputError("that precision needs over 10^16 values; ask for less")
        low, high = high, 4 * high
    return low + 1 + bisect_left(range(low + 1, high), True, key=holds)
