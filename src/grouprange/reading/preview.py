"""The first rows of a source and what became of them, whether or not it could be read."""

import re
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.formats.detect import open_grid, sheet_names
from grouprange.reading.formats.grid import Grid, as_rows
from grouprange.reading.formats.sources import Upload
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.gauge.study import open_study_table, study_of
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import Options
from grouprange.reading.pipeline import Datasets, open_table, read_surveyed, reading_from
from grouprange.reading.record import Record
from grouprange.reading.sentences import reason_for
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.table import SourceTable

_FLOAT_NOISE = re.compile(r"(?=.{16})-?[0-9]{1,6}\.[0-9]*(?:0{7}|9{7})[0-9]{1,5}")


@dataclass(frozen=True)
class PreviewColumn:
    name: str  # its heading, or "column 3"
    word: str  # how to name it in an option
    use: str | None  # the option that it serves, "label" for the rows' names, or None
    holds: str  # what it looks like, such as "labels" or "dates or times"


@dataclass(frozen=True)
class PreviewRow:
    line: int
    cells: tuple[str, ...]
    is_header: bool
    left_out: str | None  # why, if it is neither data nor the header


@dataclass(frozen=True)
class Preview:
    data: Datasets | None  # what `read` returns; None for a gauge study
    error: InputError | None  # what it raises
    options: dict[str, Any]  # those that give this reading; empty after an error
    sheets: tuple[str, ...]
    sheet: str | None
    columns: tuple[PreviewColumn, ...]
    rows: tuple[PreviewRow, ...]


def preview(upload: Upload, options: Options, rows: int = 20) -> Preview:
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
    shown: tuple[PreviewRow, ...] = ()
    with suppress(InputError), reading_from(upload):
        shown = _rows(grid, table, record, rows) if grid else ()
    return Preview(
        data,
        error,
        record.options if record else {},
        grid.format.sheets if grid else sheets,
        grid.format.sheet if grid else None,
        _columns(survey, record) if survey else (),
        shown,
    )


def _columns(survey: Survey, record: Record | None) -> tuple[PreviewColumn, ...]:
    named = record.columns if record else survey.given
    uses = {}
    if record:
        uses = dict.fromkeys(record.layout.labels, "label")
        uses |= dict.fromkeys(record.layout.numbers, "value")
        uses |= dict.fromkeys(record.layout.texts, "times")
    uses |= {column: option for option, columns in named.items() for column in columns}
    return tuple(
        PreviewColumn(p.column.name, survey.table.word(p.column), uses.get(p.column), p.role.kind)
        for p in survey.profiles
    )


def _rows(
    grid: Grid, table: SourceTable | None, record: Record | None, count: int
) -> tuple[PreviewRow, ...]:
    """From the top, down to `count` rows below the header."""
    reasons: dict[int, str] = {}
    header, last = table.header.lines if table else (), count
    if table:
        last += table.header.first - 1
        reasons |= dict.fromkeys(range(1, table.header.first), "above the table")
        reasons |= dict.fromkeys(table.header.limits, Reason.LIMITS.value)
        if record is None:
            reasons |= dict(table.head.select("line", "why").drop_nulls().iter_rows())
    for each in record.left_out if record else ():
        reasons |= dict.fromkeys(each.lines[each.lines <= last].tolist(), reason_for(each))
    cells = grid.cells.head(last).collect().cast(pl.String).cast({"line": pl.Int64})
    return tuple(
        PreviewRow(
            line,
            tuple(map(_as_a_sheet_shows, texts) if grid.stored else texts),
            line in header,
            None if line in header else reasons.get(line),
        )
        for line, texts in as_rows(cells.fill_null(""))
    )


def _as_a_sheet_shows(cell: str) -> str:
    """A formula's 25.001600000000003 is 25.0016 to the user."""
    return f"{float(cell):.10g}" if _FLOAT_NOISE.fullmatch(cell) else cell
