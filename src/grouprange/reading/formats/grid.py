"""The cells of a source, before anything is known of what they mean."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

import numpy as np
import polars as pl

from grouprange.errors import InputError
from grouprange.reading.options import SEPARATOR_NAMES
from grouprange.results import Ints

if TYPE_CHECKING:
    from grouprange.reading.formats.large_text import LargeText
    from grouprange.reading.formats.sources import LargeFile

MAX_COLUMNS = 2_000
TOP_ROWS = 700  # the header is looked for among these
FOOT_ROWS = 200  # and the footer among these
_SAMPLE_ROWS, _FEWEST_SAMPLE_ROWS, _SAMPLE_CELLS = 5_000, 200, 200_000
# Polars panics on some damaged files, and a panic is no Exception.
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
    hidden_lines: tuple[range, ...] = ()
    hidden_columns: tuple[range, ...] = ()  # by position in the grid, from 0
    transposed_from: int | None = None  # the line that became the first column

    @property
    def options(self) -> dict[str, Any]:
        """The options of `read` that say the same."""
        options = {
            "separator": self.separator and name_of_separator(self.separator),
            "encoding": None if self.encoding == "utf-8" else self.encoding,
            "sheet": self.sheet,
            "transpose": self.transposed_from is not None,
        }
        return {name: value for name, value in options.items() if value}


@dataclass(frozen=True)
class Grid:
    """`cells` has the columns "line", "0", "1", ...: no user's name reaches a Polars expression.

    In text, an empty cell is "" and a cell that the line lacks is null.
    """

    cells: pl.LazyFrame  # only the first rows, if there is a scanner
    format: Format
    source: str = ""  # its name, for people
    names: Sequence[str] | None = None  # where the source knows its own header
    stored: bool = False  # whether numbers are stored as such, and so have a decimal point
    scanner: "LargeText | None" = None
    file: "LargeFile | None" = None  # where the cells are read from when they are needed

    @property
    def transposed(self) -> bool:
        return self.format.transposed_from is not None

    @property
    def line(self) -> str:
        """What the user calls a line of this source."""
        return "column" if self.transposed else "line" if self.format.kind == "text" else "row"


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
