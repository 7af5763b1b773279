"""How to sample: the best partition, what any other costs, and how many values are enough."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from typing import Any

from grouprange.errors import InputError, real_number, whole_number
from grouprange.results import BySize, Note, Result
from grouprange.theory.certificate import proved_partition
from grouprange.theory.counting import count_partitions
from grouprange.theory.estimator import best_weights, range_estimator
from grouprange.theory.families.lookup import family_of, is_built_in
from grouprange.theory.family import MAX_SIZE, Family, checked_size, checked_trim, least_size
from grouprange.theory.inference import checked_level, interval
from grouprange.theory.search import Search, is_possible, optimal

MAX_N = 10**30
_MAX_COUNTED = 10_000  # for the working: a larger count takes noticeable time


@dataclass(frozen=True)
class Working:
    """The solver's steps."""

    best_size: int
    rates: BySize[float]  # C(j)/j
    losses: BySize[float]
    path: tuple[int, ...]
    relaxed: bool
    admissible_partitions: int | None
    admissible_partitions_asymptotic: float | None


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """How to cut n observations and weight their ranges. Mappings are by subgroup size."""

    n: int
    dist: str
    trim: int
    partition: BySize[int]
    weights: BySize[float]
    weights_exact: BySize[Fraction] | None
    variance: float
    efficiency: float | None
    relative_efficiency: float
    optimality: str | None
    searched: str
    precision: float | None
    level: float | None
    working: Working | None
    notes: tuple[Note, ...]


def plan(
    n: int | None = None,
    *,
    dist: object = "normal",
    trim: int = 0,
    min_size: int | None = None,
    max_size: int | None = None,
    size: int | None = None,
    partition: Mapping[int, int] | Iterable[int] | None = None,
    precision: float | None = None,
    level: float = 0.95,
    explain: bool = False,
) -> Plan:
    """Plan the subgroups for n observations, so that sigma has the least variance.

    To see what a habit costs, name it: `size=5` for runs of five, or any `partition`. With
    `precision` in place of n, plan the fewest observations whose interval at `level` lies within
    that fraction of the estimate.

    >>> plan(22, dist="exponential").partition
    {5: 2, 4: 3}
    """
    family, trim, level = family_of(dist), checked_trim(trim), checked_level(level)
    least = least_size(trim) if min_size is None else checked_size(min_size, trim, "min_size")
    most = MAX_SIZE if max_size is None else checked_size(max_size, trim, "max_size")
    if least > most:
        raise InputError(f"min_size is {least}, above max_size of {most}; swap them")
    size = None if size is None else checked_size(size, trim)
    if precision is not None:
        if n is not None or partition is not None:
            raise InputError("precision decides n; give one of n, partition and precision")
        bounds = (least, most) if size is None else (size, size)
        n = _fewest(family, trim, *bounds, real_number("precision", precision, 1e-7, 1), level)
    n, named = _named(n, size, partition, trim)

    search = optimal(family, trim, n, least, most)
    best = BySize[int](search.partition)
    chosen = best if named is None else named
    weights, pivot = range_estimator(family, trim, chosen)
    certified = trim == 0 and is_built_in(family)
    proved = certified and proved_partition(family.name, n) == best
    return Plan(
        n=n,
        dist=family.name,
        trim=trim,
        partition=chosen,
        weights=weights,
        weights_exact=_exact_weights(family, trim, chosen),
        variance=pivot.sd**2,
        efficiency=family.information and 1 / (pivot.sd**2 * n * family.information),
        relative_efficiency=(range_estimator(family, trim, best)[1].sd / pivot.sd) ** 2,
        optimality=None if chosen != best else "proved" if proved else "numerical",
        searched=search.searched,
        precision=precision and _precision(family, trim, chosen, level),
        level=precision and level,
        working=_working(n, search) if explain else None,
        notes=family.accuracy_notes(chosen, trim),
    )


def _named(
    n: int | None, size: int | None, partition: Any, trim: int
) -> tuple[int, BySize[int] | None]:
    """The number of observations, and the partition if the caller names one."""
    if partition is None:
        if n is None:
            raise InputError("give n, the number of observations; or a precision, or a partition")
        n = whole_number("n", n, max(size or 0, least_size(trim)), MAX_N)
        if size is None:
            return n, None
        count, rest = divmod(n, size)
        return n, BySize({size: count} | ({rest: 1} if rest >= least_size(trim) else {}))
    listed = isinstance(partition, Iterable) and not isinstance(partition, str)
    if size is not None or not listed or not (parts := Counter(partition)):
        raise InputError("give partition without size, as sizes and counts such as {5: 4, 2: 1}")
    named = {checked_size(j, trim): whole_number("a count", k, 1, MAX_N) for j, k in parts.items()}
    total = sum(j * k for j, k in named.items())
    if n is not None and n != total:
        raise InputError(f"the partition holds {total} values, but n is {n}; leave n out")
    return total, BySize(named)


def _exact_weights(family: Family, trim: int, partition: BySize[int]) -> BySize[Fraction] | None:
    moments = {size: m for size in partition if (m := family.exact_moments(size, trim))}
    if len(moments) < len(partition):
        return None
    weights = best_weights(partition, moments)
    return BySize(weights) if all(w.denominator < 10**40 for w in weights.values()) else None


def _precision(family: Family, trim: int, partition: BySize[int], level: float) -> float:
    low, high = interval(1, range_estimator(family, trim, partition)[1], level)
    return max(1 - low, high - 1)


def _fewest(
    family: Family, trim: int, least: int, most: int, precision: float, level: float
) -> int:
    def possible(n: int) -> int:
        return n if is_possible(n, least, most) else (n // least + 1) * least

    @cache
    def enough(n: int) -> bool:
        best = BySize[int](optimal(family, trim, n, least, most).partition)
        return _precision(family, trim, best, level) <= precision

    n = possible(_first(lambda n: enough(possible(n)), least))
    # A size that suits the family can beat a slightly larger one that doesn't.
    return next(m for m in map(possible, range(max(least, n - 8), n + 1)) if enough(m))


def _first(holds: Callable[[int], bool], start: int) -> int:
    low, high = start - 1, start
    while not holds(high):
        if high > 10**16:
            raise InputError("that precision needs over 10^16 values; ask for less")
        low, high = high, 4 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _working(n: int, search: Search) -> Working | None:
    if (solution := search.solution) is None:
        return None
    sizes, counted = search.sizes.tolist(), n <= _MAX_COUNTED
    return Working(
        solution.best_size,
        BySize(zip(sizes, (search.merits / search.sizes).tolist(), strict=True)),
        BySize(zip(sizes, solution.losses.tolist(), strict=True)),
        solution.path,
        solution.relaxed,
        int(count_partitions(n)) if counted else None,
        count_partitions(n, asymptotic=True) if counted else None,
    )
