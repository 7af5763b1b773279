"""Values with subgroup labels in a lazy frame. The frame's own engine does the aggregation."""

from collections.abc import Callable
from copy import deepcopy
from importlib.util import find_spec
from typing import Any

import narwhals as nw
import numpy as np
import polars as pl

from grouprange.data.labels import joined_labels
from grouprange.data.samples import (
    EXCERPT_VALUES,
    INFINITE,
    Grouped,
    Statistic,
    Table,
    Totals,
    excerpt_of,
)
from grouprange.errors import InputError
from grouprange.results import Floats

Lazy = nw.LazyFrame[Any]

_HEAD_ROWS = 4 * EXCERPT_VALUES
_SCATTERED = 0.6  # subgroups for each of the first rows; with more, few of them are whole


class Labelled(Grouped):
    """`frame` has a numeric column "value"; every other column is part of the label.

    `check` is called before each pass, and raises if the frame's file is no longer as it was.
    Knowing the number of `rows` spares the aggregation a count.
    """

    def __init__(
        self, native: Any, check: Callable[[], None] | None = None, rows: int | None = None
    ) -> None:
        self._check = check
        self._totals: dict[tuple[Statistic, int], Totals] = {}
        self._rows = len(native) if isinstance(native, pl.DataFrame) else rows
        frame: Lazy = nw.from_native(native).lazy()
        schema = frame.collect_schema()
        labels = [name for name in schema if name != "value"]
        self._keys = [f"key{index}" for index in range(len(labels))]
        dtype = schema["value"]
        self._integer = dtype.is_integer()
        wide = dtype if dtype in (nw.UInt64, nw.Int128, nw.UInt128) else nw.Int64
        value = nw.col("value")
        # Engines disagree on NaN (the largest number? equal to itself?) but not on null.
        self._frame = frame.rename(dict(zip(labels, self._keys, strict=True))).with_columns(
            value.cast(wide) if self._integer else value.cast(nw.Float64).fill_nan(None),
            *(
                nw.col(key).fill_nan(None)
                for key, name in zip(self._keys, labels, strict=True)
                if schema[name].is_float()
            ),
        )
        self._polars = frame.implementation.is_polars()

    def totals(self, statistic: Statistic, trim: int) -> Totals:
        if (statistic, trim) not in self._totals:
            self._totals[statistic, trim] = self._reduce(statistic, trim)
        elif self._check:
            self._check()
        return deepcopy(self._totals[statistic, trim])

    def _reduce(self, statistic: Statistic, trim: int) -> Totals:
        counted = ["rows"] if self._rows is None else []  # counting costs a fifth of the time

        def query(frame: Lazy) -> Lazy:
            more = {} if statistic == "range" else {"variance": nw.col("value").var()}
            more |= dict.fromkeys(counted, nw.len())
            each = nw.col("variance") ** 0.5 if statistic == "sd" else nw.col(statistic)
            return (
                self._subgroups(frame, trim, **more)
                .with_columns(each=each, size=nw.col("size") * self._labelled().cast(nw.Int64))
                .group_by("size")
                .agg(
                    nw.len(),
                    nw.col("each", *counted).sum(),
                    nw.col("lowest").min(),
                    nw.col("highest").max(),
                    nw.col("each").max().alias("widest"),
                )
                .select("size", "len", "each", "widest", "lowest", "highest", *counted)
            )

        totals = Totals(missing=self._rows or 0)
        for size, count, total, widest, lowest, highest, *rows in self._collect(query).rows():
            if lowest == -np.inf or highest == np.inf:
                raise InputError(INFINITE)
            sums = (float(total), float(widest)) if size >= 2 * trim + 2 else (0.0, 0.0)
            totals.add(int(size), int(count), *sums)
            totals.missing += int(sum(rows)) - int(size) * int(count)
        return totals

    def table(self, trim: int) -> Table:
        """In order of first appearance for Polars; by label for engines that keep no order."""

        def query(frame: Lazy) -> Lazy:
            more = {"mean": nw.col("value").mean(), "sd": nw.col("value").std()}
            if self._polars:
                frame = nw.from_native(frame.to_native().with_row_index("row"))
                more["row"] = nw.col("row").min()
            subgroups = self._subgroups(frame, trim, **more).filter(self._labelled())
            return subgroups.sort(["row"] if self._polars else self._keys)

        found = self._collect(query).to_polars()
        ranges, means, sds, minima, maxima = (
            found[name].cast(pl.Float64).to_numpy()
            for name in ("range", "mean", "sd", "lowest", "highest")
        )
        if np.isinf(minima).any() or np.isinf(maxima).any():
            raise InputError(INFINITE)
        sizes = found["size"].cast(pl.Int64).to_numpy()
        labels = joined_labels(found.select(self._keys)).to_list()
        ranges = np.where(sizes >= 2 * trim + 2, ranges, np.nan)
        return Table(labels, sizes, ranges, means, sds, minima)

    def present_values(self) -> Floats:
        def query(frame: Lazy) -> Lazy:
            labelled = frame.filter(self._labelled())
            return labelled if self._polars else labelled.sort(self._keys)

        rows = self._collect(query).to_polars().cast({"value": pl.Float64})
        subgroups = rows.group_by(self._keys, maintain_order=True).agg("value")
        return subgroups["value"].explode().drop_nulls().to_numpy()

    def excerpt(self) -> list[Floats]:
        def head(wanted: nw.Expr) -> nw.DataFrame[Any]:
            return self._collect(lambda frame: frame.filter(wanted).head(_HEAD_ROWS))

        def gather(rows: nw.DataFrame[Any]) -> pl.DataFrame:
            return rows.to_polars().group_by(self._keys, maintain_order=True).agg("value")

        usable = self._labelled() & ~nw.col("value").is_null()
        rows = self._collect(lambda frame: frame.head(_HEAD_ROWS))  # unfiltered, a scan stops soon
        goes_on, rows = len(rows) == _HEAD_ROWS, rows.filter(usable)
        if goes_on and len(rows) < EXCERPT_VALUES:
            rows = head(usable)
        subgroups = gather(rows)
        if goes_on and len(subgroups) > _SCATTERED * len(rows):
            # The labels are scattered, so the head holds scraps: fetch a few subgroups whole.
            first_keys = subgroups["key0"].head(EXCERPT_VALUES // 8).to_list()
            subgroups = gather(head(usable & nw.col("key0").is_in(first_keys)))
        values = subgroups["value"].cast(pl.List(pl.Float64))
        return excerpt_of(subgroup.to_numpy() for subgroup in values)

    def _labelled(self) -> nw.Expr:
        return ~nw.any_horizontal(nw.col(self._keys).is_null(), ignore_nulls=True)

    def _subgroups(self, frame: Lazy, trim: int, **more: nw.Expr) -> Lazy:
        """A row a subgroup, with its size, range, lowest and highest values, and `more`."""
        value = nw.col("value")
        high, low = nw.col("highest"), nw.col("lowest")
        if trim:
            if frame.implementation.is_dask():
                raise InputError("Dask can't rank within subgroups; drop trim, or compute() first")
            frame = frame.with_columns(
                rank=value.rank("ordinal").over(self._keys), among=value.count().over(self._keys)
            )
            inner = (nw.col("rank") > trim) & (nw.col("rank") + trim <= nw.col("among"))
            frame = frame.with_columns(kept=nw.when(inner).then(value))
            more |= {"high": nw.col("kept").max(), "low": nw.col("kept").min()}
            high, low = nw.col("high"), nw.col("low")
        width = (high - low).cast(nw.Float64)
        if self._integer:  # exact as integers, unless the signs differ and it might overflow
            as_floats = high.cast(nw.Float64) - low.cast(nw.Float64)
            width = nw.when((low < 0) & (high >= 0)).then(as_floats).otherwise(width)
        return (
            frame.group_by(self._keys)
            .agg(size=value.count(), highest=value.max(), lowest=value.min(), **more)
            .with_columns(range=width)
        )

    def _collect(self, query: Callable[[Lazy], Lazy]) -> nw.DataFrame[Any]:
        if self._check:
            self._check()
        lazy = query(self._frame)
        if self._polars:  # natively, so that a failure is Polars' own
            found: pl.DataFrame = lazy.to_native().collect(engine="streaming")
            return nw.from_native(found, eager_only=True)
        # DuckDB's own way to any frame needs PyArrow.
        if lazy.implementation.is_duckdb() and not find_spec("pyarrow"):
            rows = lazy.to_native().fetchall()
            found = pl.DataFrame(rows, lazy.columns, orient="row", infer_schema_length=None)
            return nw.from_native(found, eager_only=True)
        return lazy.collect()
