"""The cells of a source, before anything is known of what they mean."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import polars as pl

from grouprange.errors import InputError

MAX_COLUMNS = 2_000
SAMPLE_ROWS = 5_000
FRAME = "A data frame"
# Polars panics on some damaged files, and a panic is no Exception.
FAILURES = (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]


class Scanner(Protocol):
    """A text file too large to hold, to be scanned from a given line."""

    def ending(self) -> list[Row]: ...

    def text(self, first: int) -> pl.LazyFrame: ...

    def typed(
        self, first: int, dtypes: Mapping[str, pl.DataType], missing: list[str]
    ) -> pl.LazyFrame: ...


@dataclass(frozen=True)
class Grid:
    """`cells` has the columns "line", "0", "1", ...: no user's name reaches a Polars expression.

    In text, an empty cell is "" and a cell that the line lacks is null.
    """

    cells: pl.LazyFrame  # only the first rows, if there is a scanner
    description: str
    flags: tuple[str, ...] = ()
    separator: str | None = None  # None: the source stores its numbers as numbers
    names: Sequence[str] | None = None  # where the source knows its own header
    scanner: Scanner | None = None
    transposed: bool = False

    @property
    def line(self) -> str:
        """What the user calls a line of this source."""
        return "column" if self.transposed else "row" if self.separator is None else "line"


def check_width(width: int) -> int:
    if width > MAX_COLUMNS:
        raise InputError(
            f"the table has {width:,} columns, above the limit of {MAX_COLUMNS:,}."
            " Keep only the columns needed, or put the values down one column"
        )
    return width


def as_frame(rows: Sequence[Row], width: int | None = None) -> pl.DataFrame:
    width = width or check_width(max((len(row.cells) for row in rows), default=1))
    columns = {
        str(i): pl.Series([c[i] if i < len(c) else None for _, c in rows], dtype=pl.String)
        for i in range(width)
    }
    return pl.DataFrame({"line": pl.Series([row.line for row in rows], dtype=pl.Int64), **columns})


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


def listed(words: Iterable[object], most: int = 12) -> str:
    """A, B and C; a long list is cut short."""
    items = [str(word) for word in words]
    if len(items) > most:
        items[most:] = [f"{len(items) - most:,} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
