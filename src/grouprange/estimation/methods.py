"""The estimators that work on subgroups: from totals by size to sigma and its pivot."""

import math
from dataclasses import dataclass
from typing import Literal

from grouprange.data.samples import Statistic, Totals
from grouprange.errors import InputError, one_of
from grouprange.results import BySize, Note
from grouprange.theory.chi import Chi, c4
from grouprange.theory.estimator import (
    Weighting,
    best_weights,
    equal_weights,
    range_estimator,
    sd_estimator,
)
from grouprange.theory.family import MAX_SIZE, Family, least_size
from grouprange.theory.sums import Term, WeightedSum
from grouprange.wording import Choice

MethodName = Literal[
    "weighted-range",
    "mean-range",
    "weighted-sd",
    "mean-sd",
    "pooled-sd",
    "moving-range",
    "median-moving-range",
    "mssd",
]


@dataclass(frozen=True)
class Method:
    name: MethodName
    statistic: Statistic | None  # None: it uses successive differences, not subgroups
    normal_only: bool
    weighting: Weighting = best_weights
    median: bool = False  # of the moving ranges, in place of their mean

    @property
    def takes_fitted_shape(self) -> bool:
        return not (self.normal_only or self.median)


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method("weighted-range", "range", normal_only=False),
        Method("mean-range", "range", normal_only=False, weighting=equal_weights),
        Method("weighted-sd", "sd", normal_only=True),
        Method("mean-sd", "sd", normal_only=True, weighting=equal_weights),
        Method("pooled-sd", "variance", normal_only=True),
        Method("moving-range", None, normal_only=False),
        Method("median-moving-range", None, normal_only=False, median=True),
        Method("mssd", None, normal_only=True),
    )
}


@dataclass(frozen=True)
class Fit:
    """A method's answer, before it is judged."""

    sigma: float
    pivot: WeightedSum  # the distribution of σ̂/σ
    exact: bool  # whether that is its real distribution
    n: int
    partition: BySize[int]
    missing: int
    too_small: BySize[int]  # subgroups that were left out
    range_totals: Totals | None = None  # kept for the checks, to spare them a pass

    def left_out(self, trim: int) -> list[Note]:
        notes = []
        if self.missing:
            message = (
                f"{_count(self.missing, 'value')} missing or unlabelled, and left out. If they are"
                " missing because they were extreme, sigma is too low: recover them."
            )
            notes.append(Note("missing_values", message))
        if self.too_small:
            values = sum(size * count for size, count in self.too_small.items())
            message = (
                f"{_count(sum(self.too_small.values()), 'subgroup')} too small for a range, and"
                f" left out ({values:,} of {values + self.n:,} values). To use them, regroup so"
                f" that each has at least {least_size(trim)}."
            )
            notes.append(Note("small_subgroups", message))
        return notes


def _count(number: int, noun: str) -> str:
    return f"1 {noun} is" if number == 1 else f"{number:,} {noun}s are"


def method_named(name: object) -> Method:
    return METHODS[one_of("method", name, METHODS)]


def check_method(method: Method, family: Family, trim: int) -> None:
    if method.normal_only and not family.is_normal:
        raise InputError(
            f"the method {method.name} holds for the normal only, and dist is {family.name}; use ",
            Choice(method="weighted-range"),
            " or ",
            Choice(dist="normal"),
        )
    if trim and method.statistic != "range":
        raise InputError(f"trim is for subgroup ranges, and {method.name} uses none; leave it out")


def fit_totals(method: Method, totals: Totals, family: Family, trim: int) -> Fit:
    least = least_size(trim)
    partition = BySize[int]((j, k) for j, k in totals.counts.items() if j >= least)
    if not partition:
        raise InputError(
            f"no subgroup has the {least} values that a range needs"
            + (f" with trim {trim}; lower the trim" if trim else "; check the groups")
            + (f" ({totals.missing:,} values are missing)" if totals.missing else "")
        )
    if method.statistic == "variance":
        df = sum((size - 1) * count for size, count in partition.items())
        squares = sum((size - 1) * totals.sums[size] for size in partition)
        sigma = math.sqrt(squares / df) / c4(df + 1)
        pivot = WeightedSum([Term(Chi(df), 1 / c4(df + 1), 1)])
    else:
        if method.statistic == "sd":
            weights, pivot = sd_estimator(partition, method.weighting)
        elif max(partition) <= MAX_SIZE:
            weights, pivot = range_estimator(family, trim, partition, method.weighting)
        else:
            raise InputError(
                f"a subgroup has {max(partition):,} values, above the limit of {MAX_SIZE:,} for a"
                " range; use smaller subgroups"
            )
        sigma = math.fsum(weight * totals.sums[size] for size, weight in weights.items())
    return Fit(
        sigma=finite(sigma),
        pivot=pivot,
        exact=True,
        n=sum(size * count for size, count in partition.items()),
        partition=partition,
        missing=totals.missing,
        too_small=BySize((j, k) for j, k in totals.counts.items() if 0 < j < least),
        range_totals=totals if method.statistic == "range" else None,
    )


def finite(sigma: float) -> float:
    if not math.isfinite(sigma):
        raise InputError("the values are too large for double precision; use larger units")
    return sigma
