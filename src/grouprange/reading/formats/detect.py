"""Any source, to a grid. A file's format is told by its bytes."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from grouprange.errors import InputError
from grouprange.reading.formats import sources
from grouprange.reading.formats.frame import frame_grid, parquet_grid
from grouprange.reading.formats.grid import FAILURES, Grid
from grouprange.reading.formats.text import text_grid
from grouprange.reading.options import Options
from grouprange.wording import Choice

_WORKBOOK, _PARQUET = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), b"PAR1"


@contextmanager
def reading_from(source: Any) -> Iterator[None]:
    """Turns a failure of the file, or of Polars on it, into an error that names the source."""
    try:
        yield
    except FAILURES as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        if isinstance(source, sources.Upload) and not isinstance(source.content, bytes):
            cause = cause.replace(str(source.content), source.name)
        raise InputError(
            f"can't read {sources.name_of(source)}: {cause}. Check the path and the file"
        ) from error


def open_grid(source: Any, options: Options) -> Grid:
    """All the cells, or those that the options point at. One row of them is stood upright."""
    grid = replace(_grid(source, options), source=sources.name_of(source))
    return grid.swapped() if options.block and options.block.is_one_row else grid


def sheet_names(source: Any) -> tuple[str, ...]:
    """A workbook's sheets; any other file has none."""
    content = sources.content_of(source)
    if _signature(content) not in _WORKBOOK:
        return ()
    from grouprange.reading.formats import workbook

    return workbook.sheet_names(content)


def _grid(source: Any, options: Options) -> Grid:
    content = sources.content_of(source) if sources.is_file(source) else None
    if content is not None and _signature(content) in _WORKBOOK:
        from grouprange.reading.formats import workbook

        return workbook.workbook_grid(content, options)
    if options.sheet is not None:
        raise InputError("only a workbook has sheets, and this is none; drop ", Choice(sheet=...))
    if content is not None and _signature(content) != _PARQUET:
        return text_grid(content, options)
    if options.cells is not None:
        raise InputError(
            "only a workbook or text has cells with addresses; name the columns, and drop ",
            Choice(cells=...),
        )
    return frame_grid(source) if content is None else parquet_grid(content)


def _signature(content: sources.Content) -> bytes:
    with sources.opened(content) as file:
        return file.read(4)
