"""How to sample: the best partition, what any other costs, and how many values are enough."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from grouprange.errors import InputError, real_number, whole_number
from grouprange.results import BySize, Note, Result
from grouprange.theory.certificate import proved_partition
from grouprange.theory.counting import count_partitions
from grouprange.theory.estimator import best_weights, range_estimator
from grouprange.theory.families.lookup import DistLike, family_of, is_built_in
from grouprange.theory.family import MAX_SIZE, Family, checked_size, checked_trim, least_size
from grouprange.theory.inference import checked_level
from grouprange.theory.precision import fewest_values, precision_of
from grouprange.theory.search import Search, optimal
from grouprange.wording import Choice

MAX_N = 10**30
_LONGEST_DENOMINATOR = 10**40  # of a weight that is worth showing as a fraction
_MAX_COUNTED = 10_000  # for the working: a larger count takes noticeable time


@dataclass(frozen=True)
class Working:
    """The solver's steps, which `plan(n, explain=True)` shows.

    Attributes
    ----------
    best_size : int
        The size j with the greatest C(j)/j, where C(j) = (d2/d3)².
    rates : dict of int to float
        C(j)/j for each size that was searched.
    losses : dict of int to float
        How far each size's C(j) falls short of j times the best rate.
    path : tuple of int
        The sizes of least total loss that make up n modulo `best_size`.
    relaxed : bool
        Whether that path fitted into n. If not, an exact search found the partition.
    admissible_partitions : int or None
        The number of partitions of n with no part below 2; None above 10,000 values.
    admissible_partitions_asymptotic : float or None
        The same by the asymptotic formula.

    Examples
    --------
    >>> import grouprange as gr
    >>> working = gr.plan(22, dist="exponential", explain=True).working
    >>> working.best_size, working.path
    (4, (5, 5))
    """

    best_size: int
    rates: BySize[float]
    losses: BySize[float]
    path: tuple[int, ...]
    relaxed: bool
    admissible_partitions: int | None
    admissible_partitions_asymptotic: float | None


@dataclass(frozen=True, repr=False)
class Plan(Result):
    """How to cut n observations into subgroups, and weight their ranges.

    Attributes
    ----------
    n : int
        The number of observations.
    dist : str
        The family's name.
    trim : int
        How many values are dropped from each end of a subgroup.
    partition : dict of int to int
        The number of subgroups of each size, largest size first.
    weights : dict of int to float
        What one range of each size is multiplied by. The products add up to the estimate.
    weights_exact : dict of int to Fraction, or None
        The same as fractions, where they are rational and short.
    variance : float
        The estimate's variance, in units of σ².
    efficiency : float or None
        The Cramér–Rao bound over that variance; None where the family has no bound.
    relative_efficiency : float
        The variance of the best partition within the bounds, over this one's.
    optimality : {"proved", "numerical"} or None
        How the partition is known to be the best; None if it isn't the best.
    searched : str
        The sizes that were tried, in words.
    precision, level : float or None
        If a precision was asked for: the one achieved, and its confidence level.
    working : Working or None
        The solver's steps, if they were asked for and the solver was used.
    notes : tuple of Note
        Reasons for caution.

    Examples
    --------
    >>> import grouprange as gr
    >>> fives = gr.plan(100, size=5)
    >>> fives.partition, round(fives.relative_efficiency, 3)
    ({5: 20}, 0.962)
    """

    n: int
    dist: str
    trim: int
    partition: BySize[int]
    weights: BySize[float]
    weights_exact: BySize[Fraction] | None
    variance: float
    efficiency: float | None
    relative_efficiency: float
    optimality: Literal["proved", "numerical"] | None
    searched: str
    precision: float | None
    level: float | None
    working: Working | None
    notes: tuple[Note, ...]


def plan(
    n: int | None = None,
    *,
    dist: DistLike = "normal",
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

    Parameters
    ----------
    n : int, optional
        The number of observations. Leave it out if you give `partition` or `precision`.
    dist : str or SciPy distribution, default "normal"
        The data's family, such as "exponential", "weibull:1.5" or `scipy.stats.gamma(2)`.
        Its location and scale don't matter.
    trim : int, default 0
        How many values to drop from each end of a subgroup before taking its range.
    min_size, max_size : int, optional
        The smallest and the largest subgroup allowed, in the best partition and in a named one.
    size : int, optional
        Judge runs of this size against the best partition. The remainder is one more subgroup,
        or is left out if it is too small to be one.
    partition : dict of int to int, or iterable of int, optional
        Judge these subgroups against the best: `{5: 4, 2: 1}` or `[5, 5, 5, 5, 2]`.
    precision : float, optional
        Plan the fewest observations whose interval lies within this fraction of the estimate.
    level : float, default 0.95
        That interval's confidence level.
    explain : bool, default False
        Whether to keep the solver's steps, in `Plan.working`.

    Returns
    -------
    Plan
        The subgroups, their weights, and how precise the estimate will be.

    Raises
    ------
    InputError
        If no partition keeps to the bounds, or a named one doesn't, or the options conflict.

    Examples
    --------
    >>> import grouprange as gr
    >>> gr.plan(22, dist="exponential").partition
    {5: 2, 4: 3}
    >>> gr.plan(precision=0.2, size=5).n
    95
    """
    family, trim, level = family_of(dist), checked_trim(trim), checked_level(level)
    least = (
        least_size(trim) if min_size is None else checked_size(min_size, trim, "the minimum size")
    )
    most = MAX_SIZE if max_size is None else checked_size(max_size, trim, "the maximum size")
    if least > most:
        raise InputError(f"the minimum size, {least}, is above the maximum, {most}; swap them")
    if size is not None:
        _check_bounds([size := checked_size(size, trim)], least, most)
    if precision is not None:
        if n is not None or partition is not None:
            raise InputError("precision decides n; give one of n, partition and precision")
        bounds = (least, most) if size is None else (size, size)
        n = fewest_values(
            family, trim, *bounds, real_number("precision", precision, 1e-7, 1), level
        )
    n, named = _named(n, size, partition, trim, least)
    if named is not None:
        _check_bounds(named, least, most)

    search = optimal(family, trim, n, least, most)
    best = BySize[int](search.partition)
    chosen = best if named is None else named
    weights, pivot = range_estimator(family, trim, chosen)
    # Runs that leave a few values out can beat every partition that must use them all.
    used = sum(j * count for j, count in chosen.items())
    rivals = {best, BySize[int](optimal(family, trim, used, least, most).partition)}
    least_sd = min(range_estimator(family, trim, rival)[1].sd for rival in rivals)
    certified = trim == 0 and is_built_in(family.upright)
    proved = certified and proved_partition(family.upright.name, n) == best
    return Plan(
        n=n,
        dist=family.name,
        trim=trim,
        partition=chosen,
        weights=weights,
        weights_exact=_exact_weights(family, trim, chosen),
        variance=pivot.sd**2,
        efficiency=family.information and 1 / (pivot.sd**2 * n * family.information),
        relative_efficiency=(least_sd / pivot.sd) ** 2,
        optimality=None if chosen != best else "proved" if proved else "numerical",
        searched=search.searched,
        precision=precision and precision_of(family, trim, chosen, level),
        level=precision and level,
        working=_working(n, search) if explain else None,
        notes=family.accuracy_notes(chosen, trim),
    )


def _named(
    n: int | None, size: int | None, partition: Any, trim: int, least: int
) -> tuple[int, BySize[int] | None]:
    """The number of observations, and the partition if the caller names one."""
    if partition is None:
        if n is None:
            raise InputError("give n, the number of observations; or a precision, or a partition")
        n = whole_number("n", n, max(size or 0, least_size(trim)), MAX_N)
        if size is None:
            return n, None
        count, rest = divmod(n, size)
        return n, BySize({size: count} | ({rest: 1} if rest >= least else {}))
    listed = isinstance(partition, Iterable) and not isinstance(partition, str)
    if size is not None or not listed or not (parts := Counter(partition)):
        raise InputError("give partition without size, as sizes and counts such as {5: 4, 2: 1}")
    named = {checked_size(j, trim): whole_number("a count", k, 1, MAX_N) for j, k in parts.items()}
    total = sum(j * k for j, k in named.items())
    if n is not None and n != total:
        raise InputError(f"the partition holds {total} values, but n is {n}; leave n out")
    return total, BySize(named)


def _check_bounds(sizes: Collection[int], least: int, most: int) -> None:
    """A named partition is judged against the best within the bounds, so it must keep to them."""
    if (smallest := min(sizes)) < least:
        cause = f"a subgroup of {smallest:,} is below the minimum size of {least:,}"
        raise InputError(f"{cause}; name larger ones, or give ", Choice(min_size=smallest))
    if (largest := max(sizes)) > most:
        cause = f"a subgroup of {largest:,} is above the maximum size of {most:,}"
        raise InputError(f"{cause}; name smaller ones, or give ", Choice(max_size=largest))


def _exact_weights(family: Family, trim: int, partition: BySize[int]) -> BySize[Fraction] | None:
    moments = {size: m for size in partition if (m := family.exact_moments(size, trim))}
    if len(moments) < len(partition):
        return None
    weights = best_weights(partition, moments)
    return (
        BySize(weights)
        if all(w.denominator < _LONGEST_DENOMINATOR for w in weights.values())
        else None
    )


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
        count_partitions(n) if counted else None,
        count_partitions(n, asymptotic=True) if counted else None,
    )
