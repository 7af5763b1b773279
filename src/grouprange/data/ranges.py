"""Records that kept only each subgroup's range and size."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from grouprange.data.arrays import as_numbers
from grouprange.data.samples import EXACT_INTEGERS, INFINITE, Grouped, Statistic, Table, Totals
from grouprange.errors import InputError
from grouprange.results import Floats, Ints


@dataclass(frozen=True)
class Ranges(Grouped):
    ranges: Floats
    sizes: Ints  # 0 where the range or the size is missing
    labels: Sequence[str] | None
    missing: int
    means: Floats | None = None

    @classmethod
    def of(
        cls,
        ranges: object,
        sizes: object,
        labels: Sequence[str] | None = None,
        means: Floats | None = None,
    ) -> Self:
        """Check the records. `sizes` has one number a range, or one for all."""
        widths = np.atleast_1d(as_numbers(ranges, "ranges")).astype(np.float64)
        counts = as_numbers(sizes, "sizes").astype(np.float64)
        if widths.ndim != 1 or (counts.ndim and counts.shape != widths.shape):
            raise InputError(
                f"there are {widths.size} ranges and {counts.size} sizes; give a flat list of"
                " ranges, and a size for each or one number for all"
            )
        counts = np.broadcast_to(counts, widths.shape)
        if np.isinf(widths).any():
            raise InputError(INFINITE)
        for wrong, column, rule in (
            (widths < 0, widths, "a range can't be negative: it is the maximum less the minimum"),
            (
                (counts < 0) | (counts > EXACT_INTEGERS) | (np.floor(counts) < counts),
                counts,
                "a size is the whole number of values in the subgroup",
            ),
            ((counts < 2) & (widths > 0), counts, "a range above 0 needs a size of 2 or more"),
        ):
            if wrong.any():
                first = int(wrong.argmax())
                raise InputError(f"record {first + 1} has {column[first]:g}, but {rule}")
        missing = (np.isnan(widths) | np.isnan(counts)) & ~(counts < 2)
        whole = np.where(missing, 0, counts).astype(np.int64)
        means = None if means is None else np.where(whole > 0, means, np.nan)
        return cls(np.where(whole < 2, np.nan, widths), whole, labels, int(missing.sum()), means)

    def totals(self, statistic: Statistic, trim: int) -> Totals:
        if statistic != "range":
            raise InputError(
                "only ranges were kept, and this method needs the values; use the method"
                " weighted-range or mean-range"
            )
        totals = Totals(missing=self.missing)
        totals.add_each(self.sizes, self.ranges)
        return totals

    def table(self, trim: int) -> Table:
        usable = self.sizes >= 2 * trim + 2
        return Table(self.labels, self.sizes, np.where(usable, self.ranges, np.nan), self.means)

    def present_values(self) -> None:
        return None

    def excerpt(self) -> list[Floats]:
        return []
