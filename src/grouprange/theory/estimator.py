"""The estimator's formulas. With C(j) = (d2/d3)² for a subgroup of size j,

weight(j) = (d2 / d3²) / ΣC        σ̂ = Σ weight(j)·R        Var σ̂ = σ² / ΣC
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TypeVar

from grouprange.results import BySize
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum
from grouprange.theory.variable import Variable

N = TypeVar("N", float, Fraction)
Weighting = Callable[[Mapping[int, int], Mapping[int, tuple[float, float]]], dict[int, float]]


def best_weights(partition: Mapping[int, int], moments: Mapping[int, tuple[N, N]]) -> dict[int, N]:
    """The unbiased weights of least variance, from each size's mean and variance."""
    total = sum(partition[size] * mean**2 / variance for size, (mean, variance) in moments.items())
    return {size: mean / variance / total for size, (mean, variance) in moments.items()}


def equal_weights(
    partition: Mapping[int, int], moments: Mapping[int, tuple[float, float]]
) -> dict[int, float]:
    """The weights that average each subgroup's own unbiased estimate."""
    subgroups = sum(partition.values())
    return {size: 1 / (mean * subgroups) for size, (mean, _) in moments.items()}


@lru_cache(maxsize=256)
def range_estimator(
    family: Family, trim: int, partition: BySize[int], weighting: Weighting = best_weights
) -> tuple[BySize[float], WeightedSum]:
    """The weight of one range of each size, and the distribution of σ̂/σ."""
    family.moments(partition, trim)  # all sizes in one batch
    return _combine({size: family.range(size, trim) for size in partition}, partition, weighting)


@lru_cache(maxsize=256)
def sd_estimator(partition: BySize[int], weighting: Weighting) -> tuple[BySize[float], WeightedSum]:
    """The same for the standard deviations of normal subgroups."""
    return _combine({size: Chi(size - 1) for size in partition}, partition, weighting)


def _combine(
    statistics: Mapping[int, Variable], partition: BySize[int], weighting: Weighting
) -> tuple[BySize[float], WeightedSum]:
    weights = weighting(partition, {j: (s.mean, s.sd**2) for j, s in statistics.items()})
    terms = (Term(statistics[size], weights[size], count) for size, count in partition.items())
    return BySize(weights), WeightedSum(terms)
