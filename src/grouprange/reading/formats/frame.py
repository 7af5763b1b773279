"""A data frame or a Parquet file, to a grid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.formats.grid import Format, Grid, check_width, numbered
from grouprange.reading.formats.sources import Content, LargeFile
from grouprange.reading.formats.times import duration_text


def parquet_grid(content: Content) -> Grid:
    file = content if isinstance(content, LargeFile) else None
    where: Any = file.path if file else content
    frame = pl.scan_parquet(where, glob=False, hive_partitioning=False)
    return replace(_typed(frame, frame.collect_schema().names(), Format("parquet")), file=file)


def frame_grid(source: Any) -> Grid:
    if isinstance(source, pl.DataFrame):
        return _typed(source.lazy(), source.columns, Format("frame"))
    from grouprange.data.frames import as_polars, columns_of

    columns = columns_of(source)
    if columns is None:
        raise InputError(
            f"can't read a {type(source).__name__}: give a path, a binary file, or an eager"
            " data frame"
        )
    check_width(len(columns))
    cells = pl.LazyFrame({str(i): as_polars(column) for i, (_, column) in enumerate(columns)})
    return _typed(cells, [str(name) for name, _ in columns], Format("frame"))


def _typed(frame: pl.LazyFrame, names: Sequence[str], form: Format) -> Grid:
    if not check_width(len(names)):
        raise InputError("the table has no columns; give one that holds the measurements")
    cells = []
    for i, dtype in enumerate(frame.collect_schema().dtypes()):
        cell = pl.nth(i)
        if dtype == pl.Duration:
            cell = duration_text(cell)
        elif dtype == pl.Binary:
            cell = binary_text(cell)
        elif dtype.is_nested() or dtype == pl.Object:
            cell = pl.when(cell.is_not_null()).then(pl.lit(f"({dtype.base_type()})"))
        cells.append(cell.alias(str(i)))
    return Grid(numbered(frame.select(cells)), form, names=names, stored=True)


def binary_text(cell: pl.Expr) -> pl.Expr:
    """Bytes as a UUID if they are sixteen, and else in hexadecimal: distinct, and no number."""
    uuid = "^0x(.{8})(.{4})(.{4})(.{4})(.{12})$"
    return ("0x" + cell.bin.encode("hex")).str.replace(uuid, "$1-$2-$3-$4-$5")
