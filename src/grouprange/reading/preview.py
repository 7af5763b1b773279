"""The first rows of a source and what became of them, whether or not it could be read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.account.record import Record
from grouprange.reading.account.sentences import reason_for
from grouprange.reading.addresses import Block
from grouprange.reading.formats.detect import open_grid, reading_from, sheet_names
from grouprange.reading.formats.grid import Grid, as_rows
from grouprange.reading.formats.sources import Upload
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.gauge.study import open_study_table, study_of
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import Options
from grouprange.reading.pipeline import Datasets, open_table, read_surveyed
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.table import SourceTable

SHEET_ROWS = 200
_COMPUTED = re.compile(r"(?=.{16})-?[0-9]{1,6}\.[0-9]+")  # more digits than anyone types


@dataclass(frozen=True)
class PreviewColumn:
    name: str  # its heading, or "column 3"
    word: str  # how to name it in an option
    use: str | None  # the option that it serves, "label" for the rows' names, or None
    cells: Block  # where its data lies in the sheet: in one row, if the table was transposed


@dataclass(frozen=True)
class SheetRow:
    """A row as a spreadsheet shows it, whatever was cropped or transposed."""

    number: int
    cells: tuple[str, ...]  # from column A
    left_out: str | None  # why, if it is neither data nor the header


@dataclass(frozen=True)
class Preview:
    data: Datasets | None  # what `read` returns; None for a gauge study
    error: InputError | None  # what it raises
    sheets: tuple[str, ...]
    sheet: str | None
    columns: tuple[PreviewColumn, ...]
    rows: tuple[SheetRow, ...]  # the first
    has_addresses: bool  # Parquet has none: its header is its columns' names
    block: Block | None  # the table in the sheet, from its header to its last data


def preview(upload: Upload, options: Options) -> Preview:
    table = survey = record = data = error = None
    try:
        with reading_from(upload):
            if isinstance(options, GaugeOptions):
                table = open_study_table(upload, options)
                survey = Survey(table, options)
                record = study_of(table, options)[1]
            else:
                table = open_table(upload, options)
                survey = Survey(table, options)
                data, record = read_surveyed(survey)
    except InputError as stop:
        error = stop
    grid = table.grid if table else None
    sheets: tuple[str, ...] = ()
    with suppress(InputError), reading_from(upload):
        if table and not survey:
            survey = Survey(table, Options())
        if grid is None:
            sheets = sheet_names(upload)
            grid = open_grid(upload, options)
    reasons, last = {}, None
    with suppress(InputError), reading_from(upload):
        if table:
            reasons = _reasons(table, record)
            last = _last_line(table, reasons)
    return Preview(
        data,
        error,
        grid.format.sheets if grid else sheets,
        grid.format.sheet if grid else None,
        _columns(survey, record, last) if survey else (),
        _sheet_rows(upload, options, grid, reasons),
        grid is None or grid.names is None,
        _block(table, last) if table else None,
    )


def _columns(survey: Survey, record: Record | None, last: int | None) -> tuple[PreviewColumn, ...]:
    named = record.columns if record else survey.given
    uses = {}
    if record:
        uses = dict.fromkeys(record.layout.labels, "label")
        uses |= dict.fromkeys(record.layout.numbers, "value")
        uses |= dict.fromkeys(record.layout.texts, "times")
    uses |= {column: option for option, columns in named.items() for column in columns}
    table = survey.table
    return tuple(
        PreviewColumn(
            p.column.name,
            table.word(p.column),
            uses.get(p.column),
            table.grid.block(table.header.first, last, p.column.position, p.column.position),
        )
        for p in survey.profiles
    )


def _reasons(table: SourceTable, record: Record | None) -> dict[int, str]:
    """Why each of the first lines that is neither data nor the header is left out."""
    header = table.header
    reasons = dict.fromkeys(range(table.grid.first_line, header.first), "above the table")
    reasons |= dict.fromkeys(header.limits, Reason.LIMITS.value)
    if record is None:
        reasons |= dict(table.head.select("line", "why").drop_nulls().iter_rows())
    else:
        for each in record.left_out:
            near = each.lines[each.lines < header.first + len(table.head) + SHEET_ROWS]
            reasons |= dict.fromkeys(near.tolist(), reason_for(each))
    return {line: reason for line, reason in reasons.items() if line not in header.lines}


def _last_line(table: SourceTable, reasons: dict[int, str]) -> int | None:
    """That of the data, unless the table is too long to have been seen to its end."""
    if table.is_sampled:
        return None
    return max(set(table.head["line"]) - set(reasons), default=table.header.first)


def _block(table: SourceTable, last: int | None) -> Block:
    first = min(table.header.lines, default=table.header.first)
    return table.grid.block(first, last, 0, len(table.columns) - 1)


def _sheet_rows(
    upload: Upload, options: Options, read: Grid | None, reasons: dict[int, str]
) -> tuple[SheetRow, ...]:
    """Those of the whole sheet or, if there is no room for it, of the block that was read."""
    grid = None if read is None or read.transposed else read
    if grid is None or grid.pointed:
        with suppress(InputError), reading_from(upload):
            grid = open_grid(upload, replace(options, cells=None))
    if grid is None:
        return ()
    if read is None or read.transposed:
        reasons = {}
    blanks = ("",) * (grid.placement.first_column - 1)
    return tuple(
        SheetRow(number, blanks + cells, reasons.get(line))
        for line, cells in _first_rows(grid, SHEET_ROWS)
        if (number := grid.placement.cell(line, 0)[0])  # a spreadsheet hides a line like sep=;
    )


def _first_rows(grid: Grid, count: int) -> Iterator[tuple[int, tuple[str, ...]]]:
    cells = grid.cells.head(count).collect().cast(pl.String).cast({"line": pl.Int64})
    for line, texts in as_rows(cells.fill_null("")):
        yield line, tuple(map(_as_a_sheet_shows, texts) if grid.stored else texts)


def _as_a_sheet_shows(cell: str) -> str:
    """A formula's 25.001600000000003 is 25.0016 to the user."""
    return f"{float(cell):.10g}" if _COMPUTED.fullmatch(cell) else cell
