"""An ordered sample, cut into consecutive runs."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property

import numpy as np

from grouprange.data.matrix import BLOCK_VALUES, Matrix
from grouprange.data.samples import (
    EXCERPT_VALUES,
    Grouped,
    Numbers,
    Series,
    Statistic,
    Table,
    Totals,
    excerpt_of,
)
from grouprange.results import Floats


class Cutter:
    """Cuts values that arrive in chunks by a partition, largest subgroups first."""

    def __init__(self, partition: Mapping[int, int]) -> None:
        self._runs = sorted(partition.items())  # the next run is the last
        self.remainder: Numbers = np.empty(0)  # the start of a subgroup that isn't complete

    def feed(self, values: Numbers) -> Iterator[Numbers]:
        """Yield the subgroups that these values complete, as matrices; views where possible."""
        while len(values) and self._runs:
            size, count = self._runs.pop()
            if len(self.remainder) or len(values) < size:
                taken = size - len(self.remainder)
                start = self.remainder if len(self.remainder) else values[:0]
                run = np.concatenate([start, values[:taken]])
                self.remainder, run = (run, run[:0]) if len(run) < size else (run[:0], run)
            else:
                taken = size * min(count, len(values) // size)
                run = values[:taken]
            values, count = values[taken:], count - len(run) // size
            if count:
                self._runs.append((size, count))
            if len(run):
                yield run.reshape(-1, size)


class Cut(Grouped):
    """A series as subgroups.

    With a fixed size, runs keep their places, so a missing value shortens its own subgroup.
    Otherwise missing values go first, and `partition_of(n)` cuts the n that remain.
    """

    def __init__(self, series: Series, partition_of: Callable[[int], Mapping[int, int]]) -> None:
        self._values, self._size = series.values, series.size
        self._partition_of = partition_of

    def totals(self, statistic: Statistic, trim: int) -> Totals:
        def reduce() -> Totals:
            totals = Totals(missing=self._dropped)
            for matrix in self._matrices():
                totals.merge(Matrix(matrix).totals(statistic, trim))
            return totals

        if self._values.size < BLOCK_VALUES or self._size is not None:
            return reduce()
        # Counting missing values would cost a pass; assume none, and let the ranges tell.
        self._dropped = 0
        totals = reduce()
        self._dropped = totals.missing
        return reduce() if self._dropped else totals

    def table(self, trim: int) -> Table:
        tables = [Matrix(matrix).table(trim) for matrix in self._matrices()]
        columns = ((t.sizes, t.ranges, t.means, t.sds, t.minima) for t in tables)
        return Table(None, *map(np.concatenate, zip(*columns, strict=True)))

    def present_values(self) -> Floats:
        return np.concatenate([Matrix(matrix).present_values() for matrix in self._matrices()])

    def excerpt(self) -> list[Floats]:
        values = self._values
        head = first_present(values) if self._size is None else values[:EXCERPT_VALUES]
        # In a long series, counting what is missing would cost a pass, and only move the cuts.
        dropped = self._dropped if len(values) < BLOCK_VALUES else 0
        return [part for matrix in self._cut([head], dropped) for part in excerpt_of(matrix)]

    @cached_property
    def _dropped(self) -> int:
        if self._size is not None:
            return 0
        return sum(int(np.isnan(block).sum()) for block in blocks(self._values))

    def _matrices(self) -> Iterator[Numbers]:
        chunks = map(present, blocks(self._values)) if self._dropped else [self._values]
        return self._cut(chunks, self._dropped)

    def _cut(self, chunks: Iterable[Numbers], dropped: int) -> Iterator[Numbers]:
        n = len(self._values) - dropped
        cutter = Cutter(self._partition_of(n) if self._size is None else {self._size: n})
        for chunk in chunks:
            yield from cutter.feed(chunk)
        if len(cutter.remainder):
            yield cutter.remainder[None, :]


def blocks(values: Numbers, length: int = BLOCK_VALUES) -> Iterator[Numbers]:
    return (values[start : start + length] for start in range(0, len(values), length))


def present(values: Numbers) -> Numbers:
    kept: Numbers = values[~np.isnan(values)]
    return kept


def first_present(values: Numbers) -> Numbers:
    """The first EXCERPT_VALUES values that aren't missing."""
    head = values[:0]
    for block in blocks(values, EXCERPT_VALUES):
        if len(head := np.concatenate([head, present(block)])) >= EXCERPT_VALUES:
            break
    return head[:EXCERPT_VALUES]
