"""Any source, to a grid. A file's format is told by its bytes."""

from dataclasses import replace
from typing import Any

from grouprange.errors import InputError
from grouprange.reading.formats import sources
from grouprange.reading.formats.frame import frame_grid, parquet_grid
from grouprange.reading.formats.grid import Grid
from grouprange.reading.formats.text import text_grid
from grouprange.reading.options import Options
from grouprange.wording import Choice

_WORKBOOK, _PARQUET = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"), b"PAR1"


def open_grid(source: Any, options: Options) -> Grid:
    return replace(_grid(source, options), source=sources.name_of(source))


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
    if content is None:
        return frame_grid(source)
    return parquet_grid(content) if _signature(content) == _PARQUET else text_grid(content, options)


def _signature(content: sources.Content) -> bytes:
    with sources.opened(content) as file:
        return file.read(4)
