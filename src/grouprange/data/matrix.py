"""Subgroups as the rows of an array, reduced a cache-sized block at a time."""

import math
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from grouprange.data.samples import (
    EXCERPT_VALUES,
    INFINITE,
    Grouped,
    Numbers,
    Statistic,
    Table,
    Totals,
    excerpt_of,
)
from grouprange.errors import InputError
from grouprange.results import Floats, Ints

BLOCK_VALUES = 2**17  # few enough to stay in cache, and enough for threads not to wait on Python
_LONE_BLOCK_VALUES = 2**15  # a thread on its own gains from the nearest cache
_TASK_VALUES = 2**21  # enough work to be worth a thread
_MAX_THREADS = 4  # memory bandwidth runs out about here
_LONG_ROW = 128  # from here NumPy is quick along a row, and transposing gains nothing


@dataclass(frozen=True)
class Matrix(Grouped):
    values: Numbers
    labels: Sequence[str] | None = None
    padding: int = 0  # NaN cells that only fill out short rows, and so aren't missing values

    @classmethod
    def from_codes(cls, values: Numbers, codes: Ints, labels: Sequence[str]) -> Self:
        """From floats, each with the index of its label."""
        order, sizes = np.argsort(codes, kind="stable"), np.bincount(codes)
        rows = np.full((len(sizes), sizes.max()), np.nan)
        rows[np.arange(sizes.max()) < sizes[:, None]] = values[order]
        return cls(rows, labels, rows.size - len(values))

    def totals(self, statistic: Statistic, trim: int) -> Totals:
        def reduce(rows: Numbers, length: int = BLOCK_VALUES) -> Totals:
            totals = Totals()
            for block in _split(rows, length):
                totals.merge(_block_totals(block, statistic, trim))
            return totals

        # The tasks don't depend on the number of threads, so neither does the rounding.
        tasks = _split(self.values, _TASK_VALUES)
        if len(tasks) > 1:
            from concurrent.futures import ThreadPoolExecutor

            with ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_THREADS)) as pool:
                parts = list(pool.map(reduce, tasks))
        else:
            parts = [reduce(task, _LONE_BLOCK_VALUES) for task in tasks]
        totals = Totals(missing=-self.padding)
        for part in parts:
            totals.merge(part)
        return totals

    def table(self, trim: int) -> Table:
        blocks = []
        for block in _split(self.values, BLOCK_VALUES):
            sizes = _sizes(block)
            blocks.append((sizes, _ranges(block, sizes, trim), *_moments(block, sizes)))
        sizes, ranges, means, variances, minima = map(np.concatenate, zip(*blocks, strict=True))
        return Table(self.labels, sizes, ranges, means, np.sqrt(variances), minima.astype(float))

    def present_values(self) -> Floats:
        return np.asarray(self.values[~np.isnan(self.values)], dtype=np.float64)

    def excerpt(self) -> list[Floats]:
        return excerpt_of(self.values[:: math.ceil(self.values.size / EXCERPT_VALUES) or 1])


def _split(rows: Numbers, values: int) -> list[Numbers]:
    step = max(1, values // rows.shape[1])
    return [rows[start : start + step] for start in range(0, len(rows), step)]


def _block_totals(block: Numbers, statistic: Statistic, trim: int) -> Totals:
    totals = Totals()
    if statistic == "range" and trim == 0:
        # The common case, in one pass: a NaN or an infinity shows up in the sum.
        columns = block.T if block.shape[1] >= _LONG_ROW else np.ascontiguousarray(block.T)
        with np.errstate(invalid="ignore", over="ignore"):
            ranges = difference(columns.max(axis=0), columns.min(axis=0))
            total = float(ranges.sum())
        if math.isfinite(total):
            totals.add(block.shape[1], len(block), total, float(ranges.max()))
            return totals
    sizes = _sizes(block)
    if statistic == "range":
        each = _ranges(block, sizes, trim)
    else:
        each = _moments(block, sizes)[1] ** (0.5 if statistic == "sd" else 1)
    totals.add_each(sizes, each)
    totals.missing = block.size - int(sizes.sum())
    return totals


def difference(high: Numbers, low: Numbers) -> Floats:
    """high − low as float64, for high ≥ low, exact where the input's own type would overflow."""
    if high.dtype.kind == "f":
        return np.subtract(high, low, dtype=np.float64)
    return (high.astype(np.uint64) - low.astype(np.uint64)).astype(np.float64)


def _sizes(block: Numbers) -> Ints:
    if np.isinf(block).any():
        raise InputError(INFINITE)
    sizes: Ints = block.shape[1] - np.count_nonzero(np.isnan(block), axis=1)
    return sizes


def _ranges(block: Numbers, sizes: Ints, trim: int) -> Floats:
    ordered = np.sort(block, axis=1)  # NaN sorts last
    high = ordered[np.arange(len(block)), np.maximum(sizes - 1 - trim, 0)]
    low = ordered[:, min(trim, block.shape[1] - 1)]
    with np.errstate(over="ignore"):
        return np.where(sizes >= 2 * trim + 2, difference(high, low), np.nan)


def _moments(block: Numbers, sizes: Ints) -> tuple[Floats, Floats, Numbers]:
    """Each row's mean, variance and minimum. Measuring from the last spares a level's digits."""
    minima: Numbers = np.fmin.reduce(block, axis=1)
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        above = difference(block, minima[:, None])
        means = np.nansum(above, axis=1) / sizes
        squares = np.nansum((above - means[:, None]) ** 2, axis=1)
        return means + minima, np.where(sizes > 1, squares / (sizes - 1), np.nan), minima
