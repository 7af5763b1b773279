"""A path, a stream or a data frame, to a grid. A file's format is told by its bytes."""

import atexit
import io
import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import IO, Any

import polars as pl

from grouprange.data.dataset import A_FRAME
from grouprange.errors import InputError
from grouprange.reading.grid import FRAME, Grid, check_width, numbered

SMALL = 1 << 20  # bytes; a file up to this size is held in memory
WORKBOOK = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
Content = bytes | Path


def name_of(source: object) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    if hasattr(type(source), "columns"):
        return A_FRAME
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "a stream"


def content_of(source: Any) -> Content:
    """The bytes of a small file, or the path of a large one."""
    if isinstance(source, str) and source == "-":
        if sys.stdin is None:
            raise InputError("standard input is closed; name a file")
        return _drain(sys.stdin.buffer)
    if not isinstance(source, str | os.PathLike):
        return _drain(source)
    if "\0" in (name := os.fsdecode(source)):
        raise InputError("a path can't hold a NUL character; check the name")
    path = Path(os.path.expanduser(name)).absolute()  # noqa: PTH111 (Path's raises on ~unknown)
    if path.is_file() and path.stat().st_size > SMALL:
        return path
    with path.open("rb") as file:
        return _drain(file)


def _drain(stream: IO[bytes]) -> Content:
    start = b""
    try:
        while len(start) <= SMALL and (more := stream.read(SMALL)):
            start += more
    except (TypeError, ValueError) as error:
        raise InputError("the file must be open for reading bytes; open it with 'rb'") from error
    if len(start) <= SMALL:
        return start
    with (path := scratch_file()).open("wb") as copy:
        copy.write(start)
        shutil.copyfileobj(stream, copy)
    return path


def scratch_file() -> Path:
    """A temporary file that lasts until the program ends, since scans of it are lazy."""
    handle, name = tempfile.mkstemp(prefix="grouprange-")
    os.close(handle)
    atexit.register(Path(name).unlink, missing_ok=True)
    return Path(name)


def opened(content: Content) -> IO[bytes]:
    return io.BytesIO(content) if isinstance(content, bytes) else content.open("rb")


def parquet_grid(content: Content) -> Grid:
    return _typed(pl.scan_parquet(content, glob=False, hive_partitioning=False), "Parquet")


def frame_grid(source: Any) -> Grid:
    if isinstance(source, pl.DataFrame):
        return _typed(source.lazy(), FRAME)
    import narwhals as nw

    from grouprange.data.frames import as_polars

    try:
        frame = nw.from_native(source, eager_only=True)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"can't read a {type(source).__name__}: give a path, a binary file, or an eager"
            " data frame whose columns have different names"
        ) from error
    check_width(len(frame.columns))
    columns = {str(column.name): as_polars(column) for column in frame.iter_columns()}
    return _typed(pl.LazyFrame(columns), FRAME)


def _typed(frame: pl.LazyFrame, description: str) -> Grid:
    schema = frame.collect_schema()
    if not check_width(len(schema)):
        raise InputError("the table has no columns; give one that holds the measurements")
    cells = []
    for i, dtype in enumerate(schema.dtypes()):
        cell = pl.nth(i)
        if dtype == pl.Duration:
            cell = cell.dt.total_nanoseconds().cast(pl.String) + "ns (a duration)"
        elif dtype.is_nested() or dtype in (pl.Object, pl.Binary):
            cell = pl.when(cell.is_not_null()).then(pl.lit(f"({dtype.base_type()})"))
        cells.append(cell.alias(str(i)))
    return Grid(numbered(frame.select(cells)), description, names=schema.names())
