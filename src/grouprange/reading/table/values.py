"""Chosen columns as numbers and labels, with every cell accounted for."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import polars as pl

from grouprange.data.labels import PADDED_INTEGER
from grouprange.data.samples import EXACT_INTEGERS
from grouprange.errors import InputError
from grouprange.reading.formats.grid import name_of_separator, stacked, unstacked
from grouprange.reading.options import SECONDS
from grouprange.reading.stops import Unclear
from grouprange.reading.table.column import Column
from grouprange.reading.table.dates import duration_seconds
from grouprange.reading.table.numbers import Notation, notation_of
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import ANY_NUMBER, DURATION, EXACT, is_number, present
from grouprange.reading.words.phrases import either
from grouprange.wording import Choice, Message

PLAIN_INTEGER = r"^(?:0|-?[1-9][0-9]{0,17})$"  # one that prints as it was written
_LONG_INTEGER = "^-?[0-9]{16,38}$"
_CELL_SHOWN = 60  # characters
UNIT_CHOICES = ("seconds", "minutes", "hours")


@dataclass(frozen=True)
class Values:
    """Which columns to read, and how. Frames keep the table's keys, with null for missing."""

    table: SourceTable
    numbers: Sequence[Column]  # become Float64
    labels: Sequence[Column] = ()  # become text, unless the source has another type for them
    texts: Sequence[Column] = ()  # stay as they are written
    notation: Notation = field(default_factory=Notation)
    merged: Sequence[Column] = ()  # labels to be filled down
    levels: Sequence[Column] = ()  # the numbers that an offset may be taken from
    unit: str | None = None  # where the numbers are written as durations
    last_needed: Column | None = None  # between spaces, a line that lacks it has slipped

    @cached_property
    def offset(self) -> int:
        """What to subtract from integers too long for a float, before they become floats."""
        if not self.levels:
            return 0
        cells = stacked(self.table.sample, [column.key for column in self.levels]).drop_nulls()
        if len(cells) and len(cells[0]) > 15 and cells.str.contains(_LONG_INTEGER).all():
            integers = [int(cell) for cell in cells]
            if max(map(abs, integers)) > EXACT_INTEGERS > max(integers) - min(integers):
                return min(integers)
        return 0

    def rows(self) -> pl.DataFrame:
        """Every row, with "line", "why" and "claim". An odd cell in a row of data is an error."""
        rows, faults = self.rows_and_faults(stop_early=True)
        if faults:
            raise next(iter(faults.values()))
        return rows

    def rows_and_faults(
        self, stop_early: bool = False
    ) -> tuple[pl.DataFrame, dict[Column, InputError]]:
        """The same, with the error of each column that has one, the earliest first."""
        others = {column.key: self._text(column) for column in self.texts}
        others |= {column.key: self.label(column) for column in self.labels}
        keys = list(dict.fromkeys([*others, *(column.key for column in self.numbers)]))
        parts: list[pl.DataFrame] = []
        faults: dict[Column, InputError] = {}
        for batch in self.table.batches(keys):
            is_data = batch["why"].is_null()
            self._check_lengths(batch, is_data)
            numbers, odd = self._numbers(batch)
            claim = pl.col("claim")
            if batch["claim"].count():  # a row with an odd cell is no data after all
                claim = pl.when(pl.Series(odd.sum(axis=0) == 0)).then(claim)
            kept = pl.col("why").is_null() | claim.is_not_null()
            cells = {key: pl.when(kept).then(cell) for key, cell in others.items()}
            parts.append(batch.select("line", "why", claim, **cells).hstack(numbers))
            odd &= is_data.to_numpy()
            found = sorted((int(odd[i].argmax()), int(i)) for i in np.flatnonzero(odd.any(axis=1)))
            for row, i in found[:1] if stop_early else found:
                column = self.numbers[i]
                text = str(batch[column.key][row]).strip()
                faults.setdefault(column, self.odd_cell(batch["line"][row], column, text))
            if faults and stop_early:
                break
        return pl.concat(parts), faults

    def label(self, column: Column) -> pl.Expr:
        """A column of labels, in which 1 and 1.0 are the same."""
        cell = self._text(column)
        if self.table.schema[column.key] != pl.String:
            return cell
        cell = cell.str.replace(PADDED_INTEGER, "${1}")
        if self.counts(column):  # and so are 01 and +1, among plain integers
            return pl.coalesce(cell.cast(pl.Int64, strict=False).cast(pl.String), cell)
        return cell

    def counts(self, column: Column) -> bool:
        return bool(self.table.sample[column.key].str.contains(PLAIN_INTEGER).all())

    def error(self, line: int, column: Column, text: str, *problem: str | Choice) -> InputError:
        text = text if len(text) <= _CELL_SHOWN else f"{text[:_CELL_SHOWN]}..."
        across = "row" if self.table.grid.transposed else "column"
        place = f"{across} {column if column.heading else column.position + 1}"
        return InputError(f"{self.table.grid.line} {line}, {place}: {text!r} ", *problem)

    def _text(self, column: Column) -> pl.Expr:
        cell, dtype = pl.col(column.key), self.table.schema[column.key]
        if dtype.is_float():
            return cell.fill_nan(None)
        return present(cell.str.strip_chars()) if dtype == pl.String else cell

    def _numbers(self, batch: pl.DataFrame) -> tuple[list[pl.Series], np.ndarray]:
        """The columns of numbers; and a row for each, of whether its cells are odd."""
        found, odd = {}, {}
        shifted = {column.key for column in self.levels} if self.offset else set()
        written: dict[int, list[str]] = {}  # the keys of text, by the offset to take from it
        for key in (column.key for column in self.numbers):
            if batch[key].dtype.is_numeric() and key not in shifted:
                found[key] = batch[key].cast(pl.Float64).fill_nan(None)
                odd[key] = found[key].is_infinite().fill_null(False).to_numpy()
            else:
                written.setdefault(self.offset if key in shifted else 0, []).append(key)
        for offset, keys in written.items():
            numbers, odd_cells = self._parsed(stacked(batch, keys), offset)
            found |= dict(zip(keys, unstacked(numbers, keys), strict=True))
            odd |= dict(zip(keys, odd_cells.to_numpy().reshape(len(keys), len(batch)), strict=True))
        keys = [column.key for column in self.numbers]
        are_odd = np.array([odd[key] for key in keys], dtype=bool).reshape(len(keys), len(batch))
        return [found[key] for key in keys], are_odd

    def _parsed(self, cells: pl.Series, offset: int) -> list[pl.Series]:
        cell, number = pl.col("cell"), pl.col("number")
        if self.unit:
            parsed = duration_seconds(cell) / SECONDS[self.unit]
        else:
            parsed = self.notation.plain(cell)
        if offset:
            parsed = pl.coalesce(
                (
                    parsed.cast(exact, strict=False) - pl.lit(str(offset)).cast(exact, strict=False)
                ).cast(pl.Float64)
                for exact in (pl.Int128, EXACT)
            )
        frame = cells.str.strip_chars().to_frame().lazy()
        frame = frame.with_columns(number=parsed.cast(pl.Float64, strict=False).fill_nan(None))
        unread = pl.when(~number.is_finite().fill_null(False)).then(cell)
        return frame.select(number, odd=present(unread).is_not_null()).collect().get_columns()

    def _check_lengths(self, batch: pl.DataFrame, is_data: pl.Series) -> None:
        """Refuse a line whose cells may have slipped into other columns."""
        used = {column.key for column in (*self.numbers, *self.labels, *self.texts)}
        beyond = [key for key in self.table.unheaded if key not in used and batch[key].count()]
        # A number beyond the header is a value with no column, or the second half of a 24,5.
        if beyond:
            numbers = unstacked(stacked(batch, beyond).str.contains(ANY_NUMBER), beyond)
            too_long = pl.select(pl.any_horizontal(numbers)).to_series()
            for line in batch["line"].filter(is_data & too_long).head(1):
                raise Unclear(
                    f"line {line} has more cells than the table has columns. Check ",
                    Choice(separator=...),
                    " and ",
                    Choice(decimal=...),
                )
        if self.last_needed:
            for line in batch["line"].filter(is_data & batch[self.last_needed.key].is_null())[:1]:
                raise Unclear(
                    f"line {line} has too few cells, and spaces don't show which is missing."
                    " Write NA for it"
                )

    def odd_cell(self, line: int, column: Column, text: str) -> InputError:
        suffix = re.fullmatch(r"-?[0-9.,]+ ?(.+)", text)
        problem: str
        if separators := self._other_separators(column):
            problem = Message(
                "is no number, and most cells of its column look like several. Give ",
                either(separators),
            )
        elif self.unit:
            problem = "is not a duration like 1:30:00. Correct it, or empty the cell"
        elif is_number(text) and "e" not in text.lower():
            advice = "is not written like the other numbers. Correct it, or check "
            problem = Message(advice, Choice(decimal=...))
        elif are_durations(self.table, self.numbers):
            units = either(Choice(f"In {unit}", unit=unit) for unit in UNIT_CHOICES)
            problem = Message("is a duration. Give the unit to measure it in: ", units)
        elif suffix and re.match(vocabulary.UNIT, suffix[1]):
            problem = "has a unit. Move the unit to the header, and leave only numbers below"
        else:
            problem = "is not a finite number. Correct it, or empty the cell to leave it out"
        return self.error(line, column, text, problem)

    def _other_separators(self, column: Column) -> list[Choice]:
        """Those that would cut most of the column's cells into numbers."""
        used, cells = self.table.grid.format.separator, self.table.sample[column.key].drop_nulls()
        if not used:
            return []
        unread = cells.filter(~cells.str.contains(ANY_NUMBER))
        found = []
        for separator in "\t;|, ":
            pieces = unread.str.split(separator).list.eval(
                pl.element().str.strip_chars().str.contains(ANY_NUMBER)
            )
            if separator != used and 2 * (pieces.list.sum() > 1).sum() > len(cells):
                name = name_of_separator(separator)
                found.append(Choice(f"Cells separated by {name}", separator=name))
        return found


def are_durations(table: SourceTable, columns: Sequence[Column]) -> bool:
    cells = stacked(table.sample, [column.key for column in columns])
    return 2 * cells.str.contains(DURATION).sum() > cells.count()


def notation_in(
    table: SourceTable, columns: Sequence[Column], others: Sequence[Column], decimal: str | None
) -> Notation:
    """How the columns write their numbers. The `others` may show it where they don't."""
    grid = table.grid
    stored = grid.stored and not (decimal and grid.names is not None)  # a frame's text obeys too

    def cells(wanted: Sequence[Column]) -> pl.Series:
        return stacked(
            table.sample, [c.key for c in wanted if not table.schema[c.key].is_numeric()]
        )

    semicolons = grid.format.separator == ";"
    return notation_of(cells(columns), cells(others), decimal, stored=stored, semicolons=semicolons)
