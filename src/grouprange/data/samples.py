"""The shapes that data takes, and the few things that the rest of the package asks of them."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from grouprange.results import Floats, Ints

Statistic = Literal["range", "sd", "variance"]
Numbers = NDArray[Any]  # of any integer or float type; NaN is a missing value

EXCERPT_VALUES = 4000
EXACT_INTEGERS = 2**53  # a float holds every integer up to this
INFINITE = "the data holds an infinite value; correct it, or mark it as missing"


@dataclass
class Totals:
    """For each size, the number of subgroups and the sum of their statistic. Totals merge.

    Subgroups too small to have the statistic are counted too, with a sum of 0.
    """

    counts: Counter[int] = field(default_factory=Counter)
    sums: dict[int, float] = field(default_factory=dict)
    missing: int = 0
    widest: dict[int, float] = field(default_factory=dict)  # the largest statistic of each size

    def add(self, size: int, count: int, total: float, widest: float = 0.0) -> None:
        if count:
            self.widest[size] = max(self.widest.get(size, 0.0), widest)
            self.counts[size] += count
            self.sums[size] = self.sums.get(size, 0.0) + total

    def add_each(self, sizes: Ints, statistics: Floats) -> None:
        distinct, index, counts = np.unique(sizes, return_inverse=True, return_counts=True)
        statistics = np.where(np.isnan(statistics), 0.0, statistics)
        sums, largest = np.bincount(index, statistics), np.zeros(len(distinct))
        np.maximum.at(largest, index, statistics)
        for size, count, total, widest in zip(distinct, counts, sums, largest, strict=True):
            self.add(int(size), int(count), float(total), float(widest))

    def merge(self, other: "Totals") -> None:
        for size, count in list(other.counts.items()):
            self.add(size, count, other.sums[size], other.widest.get(size, 0.0))
        self.missing += other.missing


@dataclass(frozen=True)
class Table:
    """One entry a subgroup, in the data's order. A statistic that a subgroup lacks is NaN."""

    labels: Sequence[str] | None  # None: numbered from 1
    sizes: Ints  # values present; may be 0 or 1
    ranges: Floats
    means: Floats | None = None  # None, like the two below, if they weren't kept
    sds: Floats | None = None
    minima: Floats | None = None


class Grouped(ABC):
    """Data in subgroups."""

    @abstractmethod
    def totals(self, statistic: Statistic, trim: int) -> Totals:
        """All that an estimate needs, in memory that doesn't grow with the data."""

    @abstractmethod
    def table(self, trim: int) -> Table:
        """What a chart needs."""

    @abstractmethod
    def present_values(self) -> Floats | None:
        """Every value, in the order of `table`, whose sizes split it. None if none were kept."""

    @abstractmethod
    def excerpt(self) -> list[Floats]:
        """About EXCERPT_VALUES values at most, as matrices with a subgroup a row and no NaN."""


@dataclass(frozen=True)
class Series:
    """Ungrouped values in their order, to be cut optimally or into runs of `size`."""

    values: Numbers
    size: int | None = None
    labels: Sequence[str] | None = None  # one a value, for a chart of individuals


def excerpt_of(subgroups: Iterable[Numbers] | Numbers) -> list[Floats]:
    """The first subgroups, up to EXCERPT_VALUES values, as a matrix for each size."""
    if isinstance(subgroups, np.ndarray) and subgroups.size <= 2 * EXCERPT_VALUES:
        complete = ~np.isnan(subgroups).any(axis=1) & (subgroups.shape[1] > 1)
        whole = [subgroups[complete].astype(np.float64)] if complete.any() else []
        return whole + excerpt_of(list(subgroups[~complete]))
    rows: dict[int, list[Numbers]] = {}
    room = EXCERPT_VALUES
    for subgroup in subgroups:
        if len(subgroup) > EXCERPT_VALUES:  # at random, since a subgroup may be stored sorted
            subgroup = np.random.default_rng(0).choice(subgroup, EXCERPT_VALUES, replace=False)
        present = subgroup[~np.isnan(subgroup)]
        rows.setdefault(len(present), []).append(present)
        room -= len(present)
        if room <= 0:
            break
    return [np.array(matrix, dtype=np.float64) for size, matrix in rows.items() if size > 1]
