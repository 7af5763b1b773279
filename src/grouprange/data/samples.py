"""The shapes that data takes, and the three things that the rest of the package asks of them."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from numpy.typing import NDArray

from grouprange.results import Floats, Ints

Statistic = Literal["range", "sd", "variance"]
Numbers = NDArray[Any]  # of any integer or float type; NaN is a missing value

EXCERPT_VALUES = 4000


@dataclass
class Totals:
    """For each size, the number of subgroups and the sum of their statistic. Totals merge.

    Subgroups too small to have the statistic are counted too, with a sum of 0.
    """

    counts: Counter[int] = field(default_factory=Counter)
    sums: dict[int, float] = field(default_factory=dict)
    missing: int = 0

    def add(self, size: int, count: int, total: float) -> None:
        if count:
            self.counts[size] += count
            self.sums[size] = self.sums.get(size, 0.0) + total

    def merge(self, other: "Totals") -> None:
        for size, count in list(other.counts.items()):
            self.add(size, count, other.sums[size])
        self.missing += other.missing


@dataclass(frozen=True)
class Table:
    """One entry a subgroup, in the data's order. A statistic that a subgroup lacks is NaN."""

    labels: Sequence[str] | None  # None: numbered from 1
    sizes: Ints  # values present; may be 0 or 1
    ranges: Floats
    means: Floats | None = None  # None, like the two below, where only ranges were kept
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
    def excerpt(self) -> list[Floats]:
        """About EXCERPT_VALUES values at most, as matrices with a subgroup a row and no NaN."""


@dataclass(frozen=True)
class Series:
    """Ungrouped values in their order, to be cut optimally or into runs of `size`."""

    values: Numbers
    size: int | None = None
    labels: Sequence[str] | None = None  # one a value, for a chart of individuals
