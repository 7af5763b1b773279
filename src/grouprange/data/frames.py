"""Named columns of a user's frame, and labels given beside values, as a sample."""

from collections.abc import Sequence
from typing import Any

import narwhals as nw
import numpy as np
import polars as pl

from grouprange.data.arrays import as_numbers, as_series, is_missing
from grouprange.data.labelled import Labelled
from grouprange.data.samples import Numbers, Series
from grouprange.errors import InputError, did_you_mean, first_few


def from_columns(
    frame: nw.DataFrame[Any] | nw.LazyFrame[Any], value: object, group: Any
) -> Labelled | Series:
    names = frame.collect_schema().names()
    if isinstance(group, np.ndarray) or as_series(group) is not None:
        raise InputError("with a frame, group is a column's name; give that, or give two series")
    wanted = [] if group is None else group if isinstance(group, list | tuple) else [group]
    if isinstance(frame, nw.LazyFrame) and (value is None or not wanted):
        raise InputError(
            "a lazy frame has no order, so it can't be cut into subgroups; name its columns with"
            " value= and group=, or collect it first"
        )
    if value is None:
        raise InputError(f"name the measurements with value=; the columns are {first_few(names)}")
    column, keys = _column(value, names), [_column(key, names) for key in wanted]
    if column in keys:
        raise InputError(f"column {column!r} is both the value and a group; choose two columns")
    if isinstance(frame, nw.DataFrame):
        values = as_numbers(frame.get_column(column), f"column {column!r}")
        return from_labels(values, [frame.get_column(k) for k in keys]) if keys else Series(values)
    if not (dtype := frame.collect_schema()[column]).is_numeric():
        raise InputError(f"column {column!r} holds {dtype}, not numbers; cast it first")
    renamed = {key: f"label{index}" for index, key in enumerate(dict.fromkeys(keys))}
    return Labelled(frame.select(column, *renamed).rename({column: "value", **renamed}))


def from_labels(values: Numbers, keys: Sequence[object]) -> Labelled:
    columns = {"value": pl.Series(values.astype(values.dtype.newbyteorder("="), copy=False))}
    for index, key in enumerate(keys):
        columns[f"label{index}"] = labels = _as_labels(key)
        if len(labels) != len(values):
            raise InputError(
                f"there are {len(values)} values and {len(labels)} group labels; give one a value"
            )
    return Labelled(pl.DataFrame(columns))


def columns_of(native: Any) -> list[tuple[object, nw.Series[Any]]] | None:
    """An eager frame's names and columns, even if names repeat; None for anything else."""
    if nw.dependencies.is_pandas_like_dataframe(native):
        columns = [(name, native.iloc[:, i].rename("")) for i, name in enumerate(native.columns)]
    elif nw.dependencies.is_pyarrow_table(native):
        columns = list(zip(native.column_names, native.columns, strict=True))
    elif isinstance(frame := nw.from_native(native, pass_through=True), nw.DataFrame):
        return [(column.name, column) for column in frame.iter_columns()]
    else:
        return None
    return [(name, nw.from_native(column, series_only=True)) for name, column in columns]


def as_polars(series: nw.Series[Any]) -> pl.Series:
    try:
        return series.to_polars()
    except (ImportError, TypeError, ValueError):  # pandas without PyArrow, or mixed types
        cells = zip(series.to_list(), series.is_null().to_list(), strict=True)
        return pl.Series([None if null else str(cell) for cell, null in cells], dtype=pl.String)


def _as_labels(key: Any) -> pl.Series:
    if (series := as_series(key)) is not None:
        return as_polars(series)
    if isinstance(key, np.ndarray):
        if key.ndim != 1:
            raise InputError(f"group has {key.ndim} dimensions; give a flat list of labels")
        if key.dtype.kind in "iuf" and not np.ma.is_masked(key):
            return pl.Series(np.asarray(key))
        key = key.tolist()
    return pl.Series([None if is_missing(x) else str(x) for x in key], dtype=pl.String)


def _column(wanted: object, names: list[str]) -> str:
    """Find a column by its name (case and outer spaces ignored), or by its position from 1."""
    if isinstance(wanted, str | int):
        text = str(wanted).strip().casefold()
        matches = [name for name in names if name == wanted]
        matches = matches or [name for name in names if str(name).strip().casefold() == text]
        if len(matches) == 1:
            return matches[0]
        if not matches and text.isdecimal() and 1 <= int(text) <= len(names):
            return names[int(text) - 1]
    raise InputError(
        f"no single column is named {str(wanted)[:40]!r}."
        f"{did_you_mean(str(wanted), map(str, names))} The columns are {first_few(names)}"
    )
