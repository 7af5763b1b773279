"""The chosen columns as numbers and labels, with every cell accounted for."""

import math
import re
from collections.abc import Mapping
from functools import cached_property
from typing import NoReturn

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import words
from grouprange.reading.cells import (
    ABSENT,
    ANY_NUMBER,
    EXACT,
    MISSING,
    Notation,
    is_number,
    notation_of,
    present,
)
from grouprange.reading.layout import Layout
from grouprange.reading.roles import Role
from grouprange.reading.table import EMPTY, Column, Table

_LABEL_TEXT = r"^(?:0|-?[1-9][0-9]{0,17})$"  # an integer that prints as it was written


class Values:
    """Frames here keep the grid's column keys, with Float64 numbers and null for missing."""

    def __init__(self, table: Table, layout: Layout, decimal: str | None) -> None:
        self.table, self.layout = table, layout
        self.keys = list(dict.fromkeys(layout.labels + layout["by"]))
        self.used = list(dict.fromkeys(layout.numbers + layout["times"] + layout.clock + self.keys))
        stored, sample = table.grid.separator is None, table.sample
        own = pl.concat([sample[column.key] for column in layout.numbers + layout["times"]])
        if decimal:
            self.notation = Notation(decimal, stored)
        else:
            others = pl.concat(
                [sample[c.key] for c, role in layout.ignored.items() if role is not Role.LABEL]
                or [own]
            )
            self.notation = notation_of(own, others, stored, table.grid.separator == ";")

    @cached_property
    def origin(self) -> int:
        """What to subtract from integers too long for a float, before they become floats."""
        levels = [c for option in ("value", "wide", "min", "max") for c in self.layout[option]]
        cells = pl.concat([self.table.sample[c.key] for c in levels] or [pl.Series([""])])
        cells = cells.drop_nulls()
        if len(cells) and cells.str.contains("^-?[0-9]{16,20}$").all():
            integers = [int(cell) for cell in cells]
            if max(map(abs, integers)) > 2**53 > max(integers) - min(integers):
                return min(integers)
        return 0

    def fast(self) -> pl.LazyFrame | None:
        """One scan with native types, for a large tidy file. It fails on any surprise."""
        table, layout, scanner = self.table, self.layout, self.table.grid.scanner
        if not scanner or table.grid.separator == " " or not table.is_tidy:
            return None
        if layout.merged or self.origin or len(table.unheaded) > 1:
            return None
        seen = pl.concat([table.head[column.key] for column in self.used]).drop_nulls().unique()
        spare, point = table.unheaded[0], self.notation.decimal == "."
        dtypes: dict[str, pl.DataType] = {spare: pl.Float64()}
        cells = {}
        for key in (column.key for column in self.keys):
            whole = table.sample[key].str.contains(_LABEL_TEXT).all()
            dtypes[key] = pl.Int64() if whole else pl.String()
            label = pl.col(key).str.strip_chars()
            cells[key] = pl.col(key) if whole else pl.when(~label.is_in(ABSENT)).then(label)
        for key in (column.key for column in layout.numbers):
            dtypes[key] = pl.Float64() if point else pl.String()
            # Polars' own decimal comma would take the thousands of 1.234 for a fraction.
            swapped = pl.col(key).str.replace_many({",": ".", ".": ","}).cast(pl.Float64)
            cells[key] = pl.col(key) if point else swapped
        missing = seen.filter(seen.str.contains(MISSING)).to_list()
        scan = scanner.typed(table.header.first, dtypes, missing).select(spare, **cells)
        # A strict cast makes an infinity, or anything in the spare column, fail the scan too.
        suspects = [pl.col(spare) * math.inf, *(pl.col(column.key) for column in layout.numbers)]
        odd = pl.coalesce(suspects[0], *(pl.when(n.is_infinite()).then(n) for n in suspects[1:]))
        return scan.filter(odd.cast(pl.Int8).is_null()).drop(spare)

    def careful(self) -> pl.LazyFrame:
        """Every row, with its "line" and "why". An odd cell in a row of data is an error."""
        rows, is_data = self.table.rows, pl.col("why").is_null()
        self._check_lengths(rows.filter(is_data))
        if self.layout.numbers:
            odd = {column: self._is_odd(column) for column in self.layout.numbers}
            self._refuse_first(rows.filter(is_data), odd)
        numbers = {column.key: self._number(column) for column in self.layout.numbers}
        texts = {
            column.key: self._text(column) for column in self.used if column.key not in numbers
        }
        kept = {key: pl.when(is_data).then(cell) for key, cell in (texts | numbers).items()}
        merged = [column.key for column in self.layout.merged]
        return rows.select("line", "why", **kept).with_columns(pl.col(merged).forward_fill())

    def refuse(self, line: int, column: Column, text: str, problem: str) -> NoReturn:
        text = text if len(text) <= 60 else f"{text[:60]}..."
        across = "row" if self.table.grid.transposed else "column"
        place = f"{across} {column if column.heading else int(column.key) + 1}"
        raise InputError(f"{self.table.grid.line} {line}, {place}: {text!r} {problem}")

    def _check_lengths(self, rows: pl.LazyFrame) -> None:
        """Refuse a line whose cells may have slipped into other columns."""
        layout, used, faults = self.layout, {column.key for column in self.used}, {}
        # A number beyond the header is a value with no column, or the second half of a 24,5.
        if beyond := [key for key in self.table.unheaded if key not in used]:
            too_many = pl.any_horizontal(pl.col(beyond).str.contains(ANY_NUMBER))
            faults["more cells than the table has columns. Check --separator and --decimal"] = (
                too_many
            )
        if self.table.grid.separator == " " and layout.numbers:
            others = [
                c for c, role in layout.ignored.items() if role not in (Role.TEXT, Role.EMPTY)
            ]
            last = max((int(c.key) for c in others + self.keys if c.key not in beyond), default=0)
            if last > min(int(column.key) for column in layout.numbers):
                fault = "too few cells, and spaces don't show which is missing. Write NA for it"
                faults[fault] = pl.col(str(last)).is_null()
        for fault, holds in faults.items():
            for line in (
                rows.filter(holds).select("line").head(1).collect(engine="streaming")["line"]
            ):
                raise InputError(f"line {line} has {fault}")

    def _refuse_first(self, rows: pl.LazyFrame, odd: Mapping[Column, pl.Expr]) -> None:
        cells = (
            pl.when(is_odd).then(c.key).cast(pl.String).alias(c.key) for c, is_odd in odd.items()
        )
        found = rows.select("line", *cells).filter(
            pl.any_horizontal(pl.exclude("line").is_not_null())
        )
        for line, *texts in found.head(1).collect(engine="streaming").rows():
            column, text = next(pair for pair in zip(odd, texts, strict=True) if pair[1])
            if is_number(text) and "e" not in text.lower():
                problem = "is not written like the other numbers. Correct it, or give --decimal"
            elif (unit := re.fullmatch(r"-?[0-9.,]+ ?(.+)", text)) and re.match(
                words.UNIT, unit[1]
            ):
                problem = "has a unit. Move the unit to the header, and leave only numbers below"
            else:
                problem = "is not a finite number. Correct it, or empty the cell to leave it out"
            self.refuse(line, column, text, problem)

    def _is_text(self, column: Column) -> bool:
        return not self.table.schema[column.key].is_numeric()

    def _text(self, column: Column) -> pl.Expr:
        cell, dtype = pl.col(column.key), self.table.schema[column.key]
        if dtype.is_float():
            return cell.fill_nan(None)
        return present(cell.str.strip_chars()) if dtype == pl.String else cell

    def _number(self, column: Column) -> pl.Expr:
        cell = pl.col(column.key)
        if self._is_text(column):
            cell = self.notation.plain(cell.cast(pl.String).str.strip_chars())
        if self.origin and column not in self.layout["count"]:
            cell = cell.cast(EXACT, strict=False) - pl.lit(str(self.origin)).cast(EXACT)
        return cell.cast(pl.Float64, strict=False).fill_nan(None)

    def _is_odd(self, column: Column) -> pl.Expr:
        number = self._number(column)
        if not self._is_text(column):
            return number.is_infinite()
        unread = pl.when(~number.is_finite().fill_null(False)).then(column.key)
        return present(unread.cast(pl.String).str.strip_chars()).is_not_null()


def gaps_kept(rows: pl.LazyFrame) -> pl.LazyFrame:
    """In a lone column, an empty line between two values is a missing value."""
    data = pl.when(pl.col("why").is_null()).then("line")
    gap = (pl.col("why") == EMPTY) & pl.col("line").is_between(data.min(), data.max())
    return rows.with_columns(why=pl.when(~gap).then("why"))
