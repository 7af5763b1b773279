"""The cells of a source, before anything is known of what they mean."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import numpy.typing as npt
import polars as pl

from grouprange.errors import InputError
from grouprange.reading.addresses import LAST_ROW, Block
from grouprange.reading.options import ONE_COLUMN, SEPARATOR_NAMES
from grouprange.results import Ints

if TYPE_CHECKING:
    from grouprange.reading.formats.large_text import LargeText
    from grouprange.reading.formats.sources import LargeFile

_ROW_STRIDE = 1 << 20  # more than any sheet has columns, so that one number is a cell's address
MAX_COLUMNS = 2_000
TOP_ROWS = 700  # the header is looked for among these
FOOT_ROWS = 200  # and the footer among these
_SAMPLE_ROWS, _FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS = 5_000, 200, 200_000
# Polars panics on some damaged files, and a panic is no Exception.
SURROUNDING_ROWS = 300
FAILURES = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True)
class Format:
    """The facts of how a source is written."""

    kind: Literal["text", "workbook", "parquet", "frame"]
    separator: str | None = None
    encoding: str | None = None
    encoding_assumed: bool = False
    sheet: str | None = None
    sheets: tuple[str, ...] = ()
    oversized_sheets: tuple[str, ...] = ()  # passed over when the sheet was chosen
    block: Block | None = None  # the one that the user pointed at
    hidden_lines: tuple[range, ...] = ()
    hidden_columns: tuple[range, ...] = ()  # by position in the grid, from 0
    transposed_from: int | None = None  # the line that became the first column

    @property
    def options(self) -> dict[str, Any]:
        """The options of `read` that say the same."""
        turned_anyway = self.block is not None and self.block.is_one_row
        options = {
            "separator": self.separator and name_of_separator(self.separator),
            "encoding": None if self.encoding == "utf-8" else self.encoding,
            "sheet": self.sheet,
            "cells": self.block and str(self.block),
            "transpose": self.transposed_from is not None and not turned_anyway,
        }
        return {name: value for name, value in options.items() if value}

    @property
    def description(self) -> str:
        """Such as "A workbook, sheet 'May', cells B4:M8"."""
        if self.separator is None:
            names = {"frame": "A data frame", "parquet": "Parquet"}
            text = names.get(self.kind, f"A workbook, sheet {self.sheet!r}")
        elif self.separator == ONE_COLUMN:
            text = "Text in one column"
        else:
            text = f"Text separated by {name_of_separator(self.separator)!r}"
        if self.encoding:
            text += f", encoded as {self.encoding}{' (assumed)' if self.encoding_assumed else ''}"
        if self.block:
            text += f", cells {self.block}"
        if self.transposed_from is not None:
            line = "line" if self.kind == "text" else "row"
            text += ", transposed"
            text += "" if self.block else f" from {line} {self.transposed_from} down"
        return text


@dataclass(frozen=True)
class Placement:
    """Where a grid's cells lie in the sheet, or in a spreadsheet that opens the text."""

    first_column: int = 1
    rowless_lines: Sequence[int] = ()  # those of a text that start no row, as in a quoted cell
    swapped_lines: Sequence[int] | None = None  # if transposed, the line that each column was

    def cell(self, line: int, position: int) -> tuple[int, int]:
        """The sheet's row and column."""
        column = self.first_column + position
        if self.swapped_lines is not None:
            line, column = self.swapped_lines[position], line
        return line - bisect_right(self.rowless_lines, line), column


@dataclass(frozen=True)
class Grid:
    """`cells` has the columns "line", "0", "1", ...: no user's name reaches a Polars expression.

    In text, an empty cell is "" and a cell that the line lacks is null. A line's number is that of
    the source's own line or row, or of its column if the grid is transposed.
    """

    cells: pl.LazyFrame  # only the first rows, if there is a scanner
    format: Format
    source: str = ""  # its name, for people
    names: Sequence[str] | None = None  # where the source knows its own header
    stored: bool = False  # whether numbers are stored as such, and so have a decimal point
    scanner: "LargeText | None" = None
    file: "LargeFile | None" = None  # where the cells are read from when they are needed
    placement: Placement = Placement()
    formulas: Ints | None = None  # the sheet's row and column of each, if the format tells
    first_line: int = 1
    # If it was cropped or transposed: the sheet's first rows, whole, by their numbers there.
    surroundings: Sequence[Row] = ()

    @property
    def pointed(self) -> bool:
        """Whether the user said that these cells are the table."""
        return self.format.block is not None

    @property
    def transposed(self) -> bool:
        return self.format.transposed_from is not None

    @property
    def line(self) -> str:
        """What the user calls a line of this source."""
        if self.transposed:
            return "column"
        return "line" if self.format.kind == "text" else "row"

    def block(self, first: int, last: int | None, left: int, right: int) -> Block:
        """The sheet's block of these lines and positions, ends included. None is the last line."""
        if last is None and self.transposed:
            last = self.cells.select(pl.col("line").max()).collect().item()
        top_left = self.placement.cell(first, left)
        bottom, column = self.placement.cell(first if last is None else last, right)
        return Block(*top_left, LAST_ROW if last is None else bottom, column)

    def are_formulas(
        self, lines: Sequence[int] | Ints, positions: Sequence[int] | Ints
    ) -> npt.NDArray[np.bool_] | None:
        """A row for each line and a column for each position; None if the format doesn't tell."""
        if self.formulas is None:
            return None
        down, across = np.asarray(lines, np.int64)[:, None], np.asarray(positions, np.int64)
        rows, columns = down, across + self.placement.first_column
        if self.placement.swapped_lines is not None:
            rows, columns = np.asarray(self.placement.swapped_lines)[across], down
        # np.isin would import NumPy's masked arrays, which take longer than a small sheet does.
        known = np.sort(np.r_[self.formulas @ [_ROW_STRIDE, 1], np.iinfo(np.int64).max])
        wanted = rows * _ROW_STRIDE + columns
        return np.asarray(known[np.searchsorted(known, wanted)] == wanted)

    def swapped(self, start: int | None = None) -> "Grid":
        """The filled lines from `start` down, as columns."""
        start = start or self.first_line
        keys = self.cells.drop("line").collect_schema().names()
        filled = pl.any_horizontal(pl.exclude("line") != "")
        parts = []
        for batch in self.scanner.batches() if self.scanner else [self.cells.collect()]:
            parts.append(batch.filter(pl.col("line") >= start, filled).select("line", *keys))
            check_width(sum(map(len, parts)))
        cells, form, first = pl.concat(parts), self.format, self.placement.first_column
        lines = cells["line"].to_list()
        swapped = cells.drop("line").fill_null("").transpose(column_names=keys_of(len(lines)))
        hidden = (i for i, line in enumerate(lines) if any(line in s for s in form.hidden_lines))
        form = replace(
            form,
            transposed_from=start,
            hidden_lines=tuple(range(c.start + first, c.stop + first) for c in form.hidden_columns),
            hidden_columns=tuple(range(i, i + 1) for i in hidden),
        )
        above = self.cells.head(SURROUNDING_ROWS).filter(pl.col("line") < start)
        return replace(
            self,
            surroundings=self.surroundings or as_rows(above.collect()),
            cells=numbered(swapped.lazy(), first),
            format=form,
            scanner=None,
            file=None,
            placement=replace(self.placement, swapped_lines=lines),
            first_line=first,
        )


def keys_of(width: int) -> list[str]:
    return [str(i) for i in range(width)]


def name_of_separator(separator: str) -> str:
    return next((name for name, each in SEPARATOR_NAMES.items() if each == separator), separator)


def sample_rows(width: int) -> int:
    """How many rows a table is judged by, whatever its length."""
    return min(_SAMPLE_ROWS, max(_FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS // width))


def check_width(width: int) -> int:
    if width > MAX_COLUMNS:
        raise InputError(
            f"the table has {width:,} columns, above the limit of {MAX_COLUMNS:,}."
            " Keep only the columns needed, or put the values down one column"
        )
    return width


def as_frame(rows: Sequence[Row], width: int | None = None) -> pl.DataFrame:
    width = width or check_width(max([1, *(len(row.cells) for row in rows)]))
    columns = list(zip_longest(*(row.cells for row in rows)))
    columns += [(None,) * len(rows)] * (width - len(columns))
    cells = (pl.Series(str(i), columns[i], dtype=pl.String) for i in range(width))
    return pl.DataFrame([pl.Series("line", [row.line for row in rows], dtype=pl.Int64), *cells])


def as_rows(frame: pl.DataFrame) -> list[Row]:
    """The rows, each without the cells that it lacks at its end."""
    rows = []
    for line, *cells in frame.iter_rows():
        while cells and cells[-1] is None:
            cells.pop()
        rows.append(Row(line, [cell or "" for cell in cells]))
    return rows


def numbered(cells: pl.LazyFrame, first: int = 1) -> pl.LazyFrame:
    return cells.with_row_index("line", first).cast({"line": pl.Int64})


def codes_of(cells: pl.Series) -> Ints:
    """A number for each distinct cell, from 1 in their sorted order; 0 for a blank."""
    return cells.rank("dense").fill_null(0).to_numpy().astype(np.int64)


def stacked(frame: pl.DataFrame, keys: Sequence[str]) -> pl.Series:
    """The columns as one, of text. Polars compiles a pattern anew for each column it is used on."""
    columns = [frame[key].cast(pl.String) for key in keys]
    return pl.concat(columns or [pl.Series(dtype=pl.String)], rechunk=True).alias("cell")


def unstacked(cells: pl.Series, keys: Sequence[str]) -> list[pl.Series]:
    height = len(cells) // max(len(keys), 1)
    return [cells.slice(i * height, height).alias(key) for i, key in enumerate(keys)]
