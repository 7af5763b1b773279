"""Named columns of a user's frame, and labels given beside values, as a sample."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import Any

import narwhals as nw
import numpy as np
import polars as pl

from grouprange.data.arrays import as_numbers, as_series, is_missing
from grouprange.data.labelled import Labelled
from grouprange.data.labels import joined_labels, plain_label
from grouprange.data.names import Names
from grouprange.data.samples import Numbers, Series
from grouprange.errors import InputError, did_you_mean, first_few


def from_columns(frame: Any, value: object, group: Any) -> Labelled | Series:
    """`frame` is the user's own, eager or lazy."""
    columns = columns_of(frame)
    names = (
        nw.from_native(frame).collect_schema().names()
        if columns is None
        else [name for name, _ in columns]
    )
    if isinstance(group, np.ndarray) or as_series(group) is not None:
        raise InputError("with a frame, group is a column's name; give that, or give two series")
    wanted = [] if group is None else [group]
    if isinstance(group, list | tuple):
        wanted = list(group)
    if columns is None and (value is None or not wanted):
        raise InputError(
            "a lazy frame has no order, so it can't be cut into subgroups; name its columns with"
            " value= and group=, or collect it first"
        )
    if value is None:
        raise InputError(f"name the measurements with value=; the columns are {first_few(names)}")
    at, keys = _position(value, names), [_position(key, names) for key in wanted]
    if at in keys:
        raise InputError(f"column {names[at]!r} is both the value and a group; choose two columns")
    if columns is None:
        return _from_lazy(nw.from_native(frame), names[at], [names[key] for key in keys])
    values = as_numbers(columns[at][1], f"column {names[at]!r}")
    return from_labels(values, [columns[key][1] for key in keys]) if keys else Series(values)


def _from_lazy(frame: nw.LazyFrame[Any], value: str, keys: list[str]) -> Labelled:
    schema = frame.collect_schema()
    if not schema[value].is_numeric():
        raise InputError(f"column {value!r} holds {schema[value]}, not numbers; cast it first")
    for key in keys:
        if schema[key].is_nested():
            raise InputError(f"column {key!r} holds {schema[key]}, not labels; cast it first")
    renamed = {key: f"label{index}" for index, key in enumerate(dict.fromkeys(keys))}
    return Labelled(frame.select(value, *renamed).rename({value: "value", **renamed}))


def from_labels(values: Numbers, keys: Sequence[object]) -> Labelled:
    columns = {"value": pl.Series(values.astype(values.dtype.newbyteorder("="), copy=False))}
    for index, key in enumerate(keys):
        columns[f"label{index}"] = labels = _as_labels(key)
        if len(labels) != len(values):
            raise InputError(
                f"there are {len(values)} values and {len(labels)} group labels; give one a value"
            )
    return Labelled(pl.DataFrame(columns))


def is_frame(data: object) -> bool:
    # Narwhals refuses to wrap the first two kinds if their names repeat.
    if nw.dependencies.is_pandas_like_dataframe(data) or nw.dependencies.is_pyarrow_table(data):
        return True
    return isinstance(nw.from_native(data, pass_through=True), nw.DataFrame | nw.LazyFrame)


def columns_of(native: Any) -> list[tuple[Any, nw.Series[Any]]] | None:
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
    """The series; as text if Polars can't show it, as with a pandas Period or mixed types."""
    unsupported = ImportError, NotImplementedError, OverflowError, TypeError, ValueError
    if series.dtype != nw.Unknown:
        with suppress(*unsupported, pl.exceptions.PolarsError):
            converted = series.to_polars().alias("")  # Polars takes some names for patterns
            joined_labels(converted.head(1).to_frame())  # fails for a type that has no text
            return converted
    return _as_text(series.to_list())


def _as_labels(key: Any) -> pl.Series:
    if (series := as_series(key)) is not None:
        return as_polars(series)
    if isinstance(key, np.ndarray):
        if key.ndim != 1:
            raise InputError(f"group has {key.ndim} dimensions; give a flat list of labels")
        if key.dtype.kind in "iuf" and not np.ma.is_masked(key):
            return pl.Series(np.asarray(key))
        key = key.tolist()
    return _as_text(key)


def _as_text(items: Iterable[object]) -> pl.Series:
    """Labels of any type. Numbers that are equal, like 1 and 1.0, are one label."""

    def text(item: object) -> str:
        return plain_label(str(item)) if isinstance(item, float | np.floating) else str(item)

    return pl.Series([None if is_missing(x) else text(x) for x in items], dtype=pl.String)


def _position(wanted: object, names: list[Any]) -> int:
    """Find a column by its name (case and outer spaces ignored), or by its position from 1."""
    matches = []
    if isinstance(wanted, str | int):
        matches = [i for i, name in enumerate(names) if name == wanted]
        matches = matches or Names([str(name) for name in names]).positions(str(wanted))
    if len(matches) == 1:
        return matches[0]
    if matches:
        positions = " or ".join(str(i + 1) for i in matches)
        raise InputError(
            f"{len(matches)} columns are named {wanted!r}; give a position: {positions}"
        )
    raise InputError(
        f"no single column is named {str(wanted)[:40]!r}."
        f"{did_you_mean(str(wanted), map(str, names))} The columns are {first_few(names)}"
    )
