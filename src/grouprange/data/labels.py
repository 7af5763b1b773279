"""Columns of labels in Polars, as text and as codes."""

import re
from uuid import UUID

import numpy as np
import polars as pl

from grouprange.results import Ints

PADDED_INTEGER = r"^(-?[0-9]+)[.,]0{1,2}$"  # 1.0 is the label 1, but 1.000 may be a thousand
_UUID_BYTES = 16


def plain_label(label: str) -> str:
    return re.sub(PADDED_INTEGER, r"\1", label)


def joined_labels(labels: pl.DataFrame) -> pl.Series:
    """Each row's label as people write it: 1 for 1.0, and a date without its midnight."""
    first, *others = (_as_text(column) for column in labels)
    for other in others:
        first = first + " " + other
    return first


def _as_text(column: pl.Series) -> pl.Series:
    if column.dtype in (pl.Binary, pl.Object):
        return pl.Series(column.name, [*map(_written, column)], dtype=pl.String)
    if column.dtype == pl.Duration:
        column = column.dt.to_string("polars")
    text = column.cast(pl.String)
    if column.dtype.is_float():
        text = text.str.replace(PADDED_INTEGER, "${1}")
    elif column.dtype == pl.Datetime:
        text = text.str.replace(r"(?: 00:00:00)?\.0+$", "")
    return text.fill_null("") if text.null_count() else text


def _written(label: object) -> str:
    if not isinstance(label, bytes):
        return "" if label is None else str(label)
    if len(label) == _UUID_BYTES:
        return str(UUID(bytes=label))
    return label.decode(errors="backslashreplace")


def label_codes(labels: pl.DataFrame) -> tuple[Ints, Ints]:
    """A few rows' labels, numbered from 0 in order of appearance; and the first row of each."""
    seen: dict[object, int] = {}
    codes = np.array([seen.setdefault(row, len(seen)) for row in labels.rows()], dtype=np.int64)
    return codes, np.unique(codes, return_index=True)[1]
