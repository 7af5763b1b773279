"""A grid less its margins: named columns, and rows that are data or are left out for a reason."""

from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl

from grouprange.data.names import Names
from grouprange.errors import InputError, did_you_mean
from grouprange.reading.formats.grid import (
    FOOT_ROWS,
    TOP_ROWS,
    Grid,
    Row,
    as_frame,
    as_rows,
    sample_rows,
    stacked,
    unstacked,
)
from grouprange.reading.table.column import Column
from grouprange.reading.table.footer import Footer, find_footer
from grouprange.reading.table.header import Header, find_header, stored_header
from grouprange.reading.table.numbers import numbers_in
from grouprange.reading.table.reasons import (
    Reason,
    RowMarker,
    claims_in,
    closing_run,
    filler_lines,
    with_reasons,
)
from grouprange.reading.table.verdicts import summaries_among
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import present
from grouprange.reading.words.phrases import either, listed
from grouprange.wording import Choice

_COLUMNS_SHOWN = 30
_FEWEST_TOP_ROWS = 200  # a wide table's header is looked for among fewer rows, but so many at least
_LIMIT_ROWS = 40  # of a frame, among which leading limits are looked for


class SourceTable:
    """Its frames have "line", the cells under their columns' keys, "why" and "claim".

    "why" is null for data, and else a `Reason`. "claim" is the name of a row that is named apart,
    as Max or with a word among numbers; its numbers will show whether it is a summary.
    """

    def __init__(self, grid: Grid, header: Header | None = None) -> None:
        self.grid = grid
        self.schema = grid.cells.drop("line").collect_schema()
        self._sample_rows = sample_rows(len(self.schema))
        if header is not None:
            self.header = header
        elif grid.names is None:
            top = grid.cells.head(min(TOP_ROWS, self._sample_rows // 10 + _FEWEST_TOP_ROWS))
            self.header = find_header(as_rows(top.collect()))
        else:
            self.header = stored_header(grid.names, self._stored_top)
        names = [" ".join(name.split()) for name in self.header.names] + [""] * len(self.schema)
        self.columns = [Column(key, name) for key, name in zip(self.schema, names, strict=False)]
        self.marker = RowMarker(grid.cells, self.header, self.columns)
        self.late_lines = pl.Series(dtype=pl.Int64)  # those of the sample that lie below the head

    def find(self, wanted: str | int, option: str = "value") -> Column:
        """The column of that name or, failing that, at that position."""
        found = self.matches(str(wanted))
        if len(found) > 1:
            positions = [self.choice(column.place, **{option: column}) for column in found]
            raise InputError(
                f"{len(found)} columns are called {wanted!r}; give the position of one: ",
                listed(map(self.word, found)) if option == "wide" else either(positions),
            )
        if not found:
            names = [column.name for column in self.columns]
            raise InputError(
                f"there is no column {wanted!r}.{did_you_mean(str(wanted), names)} Give a position"
                f" from 1 to {len(names)}, or one of {listed(self.columns, _COLUMNS_SHOWN)}"
            )
        return found[0]

    def word(self, column: Column) -> str:
        """How to name the column in an option, so that it works as a flag too."""
        heading, position = column.heading, str(column.position + 1)
        is_safe = heading.isprintable() and "," not in heading and not heading.startswith("-")
        if is_safe and self._names.positions(heading) == [column.position]:
            return heading
        return position if self._names.positions(position) == [column.position] else column.place

    def options(self, **options: Any) -> dict[str, Any]:
        """The options, with words in place of columns and of lists of them."""

        def worded(given: Any) -> Any:
            if isinstance(given, list | tuple) and given:
                return [self.word(column) for column in given]
            return self.word(given) if isinstance(given, Column) else given

        return {option: worded(given) for option, given in options.items()}

    def choice(self, about: str = "", /, **options: Any) -> Choice:
        return Choice(about, **self.options(**options))

    def apart(self, column: Column) -> Choice:
        return self.choice(f"Take each {column.name} apart", by=column)

    def matches(self, wanted: str) -> list[Column]:
        return [self.columns[position] for position in self._names.positions(wanted)]

    @cached_property
    def _names(self) -> Names:
        headings, places = zip(*((c.heading, c.place) for c in self.columns), strict=True)
        return Names(headings, self.header.aliases[: len(headings)], places)

    def batches(self, keys: Sequence[str]) -> Iterator[pl.DataFrame]:
        """Every row below the header, with the cells of at least these columns."""
        if self.grid.names is not None:
            wanted = dict.fromkeys(["line", *keys, *self.row_names])
            yield self._stored(self.grid.cells.select(*wanted).collect(engine="streaming"))
        elif self.grid.scanner is None:
            yield self._held
        else:
            pending = pl.DataFrame()  # kept back, since any row may prove to be in the footer
            for batch in self.grid.scanner.batches():
                pending = pl.concat([pending, batch]) if len(pending) else batch
                kept = 2 * FOOT_ROWS + closing_run(pending.head(-FOOT_ROWS))  # or in its filler
                if len(pending) > kept:
                    yield self.marker.marked(pending.head(1 - kept), at_end=False).head(-1)
                    pending = pending.tail(kept)
            yield self.marker.marked(pending, at_end=True)

    @cached_property
    def head(self) -> pl.DataFrame:
        """The first of the rows, as text."""
        if self.grid.names is not None:
            top = self.grid.cells.head(self._sample_rows + self.header.first - 1)
            rows = self._stored(top.collect())
            return self.as_text(rows)
        return self._held.head(self._sample_rows)

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The rows of data that the table is judged by, as text, with null for a missing value.

        They are the first, unless `infer/census.py` has added others.
        """
        rows = self.head.filter(pl.col("why").is_null())
        if rows.is_empty():
            rows = self.head.filter(pl.col("claim").is_not_null())
        if rows.is_empty():
            raise InputError("the table has no rows of data; give one that holds the measurements")
        return self.as_sample(rows)

    def without_summaries(self) -> Self:
        """The same table, whose sample lacks the rows that are named apart and prove summaries."""
        rows = self.head.filter(pl.col("why").is_null())
        if not (claims := claims_in(rows)):
            return self
        numbers = numbers_in(rows.select("line", *self.schema), self.grid.stored)
        every = np.ones(len(rows), dtype=bool)
        verdicts = summaries_among(numbers, every, claims, formulas=~every)
        every[[index for index, is_summary in verdicts.items() if is_summary]] = False
        table = copy(self)
        table.sample = self.as_sample(rows.filter(every))
        return table

    def with_late(self, rows: pl.DataFrame) -> Self:
        """The same table, whose sample has these rows too, from below its head."""
        table = copy(self)
        first = self.sample.filter(pl.col("line") <= self.head["line"][-1])
        table.sample = pl.concat([first, self.as_sample(rows)])
        table.late_lines = rows["line"]
        return table

    def sampled(self, rows: pl.DataFrame) -> pl.DataFrame:
        """The first of some rows, and those of them that the sample has."""
        if self.late_lines.is_empty():
            return rows.head(self._sample_rows)
        is_first = pl.int_range(pl.len()) < self._sample_rows
        return rows.filter(is_first | pl.col("line").is_in(self.late_lines.implode()))

    def as_text(self, rows: pl.DataFrame) -> pl.DataFrame:
        return rows.cast(dict.fromkeys(self.schema, pl.String))

    def as_sample(self, rows: pl.DataFrame, keys: Sequence[str] = ()) -> pl.DataFrame:
        keys = list(dict.fromkeys(keys)) or self.schema.names()
        cells = stacked(rows, keys).to_frame().select(present(pl.col("cell").str.strip_chars()))
        return pl.DataFrame([rows["line"], *unstacked(cells.to_series(), keys)])

    @property
    def is_sampled(self) -> bool:
        return len(self.head) == self._sample_rows

    @cached_property
    def is_tidy(self) -> bool:
        """Whether this is a large file with nothing but data at its start and at its end."""
        if (
            self.grid.file is None
            or (self.grid.names and self.header.limits)
            or self.head["why"].count()
            or self.head["claim"].count()
        ):
            return False
        if self.grid.scanner is None:
            return self._stored_footer.first is None
        ending = as_frame([row for row in self.grid.scanner.ending if row.filled], len(self.schema))
        return (
            not self.rows_below
            and closing_run(ending) < len(ending)
            and not len(filler_lines(ending))
        )

    @cached_property
    def unheaded(self) -> list[str]:
        """The cells of a text file that lie beyond its header, or beyond its first lines."""
        if self.grid.format.kind != "text":
            return []
        width = len(self.columns)
        named = min(len(self.header.names), width) or width
        return [str(i) for i in range(named, width + (self.grid.scanner is not None))]

    @cached_property
    def rows_above(self) -> list[Row]:
        """The titles, details, header and limits above the data."""
        if self.grid.names is not None:
            return [row for row in self._stored_top if row.line < self.header.first]
        return as_rows(
            self.grid.cells.head(TOP_ROWS).filter(pl.col("line") < self.header.first).collect()
        )

    @cached_property
    def rows_below(self) -> list[Row]:
        """The footer. In a large text file, its lines aren't the file's."""
        scanner = self.grid.scanner
        if scanner:
            ending = scanner.ending
        else:
            last = self.grid.cells.filter(pl.col("line") >= self.header.first).tail(FOOT_ROWS)
            text = self.as_text(last.collect(engine="streaming"))
            ending = as_rows(text)
        first = find_footer(ending).first
        return [row for row in ending if first is not None and row.line >= first and row.filled]

    @cached_property
    def _held(self) -> pl.DataFrame:
        scanner = self.grid.scanner
        return self.marker.marked(
            self.grid.cells.collect(), at_end=scanner is None or scanner.is_short
        )

    @cached_property
    def _stored_footer(self) -> Footer:
        if pl.String not in self.schema.dtypes():  # a footer is known by its words
            return Footer()
        ending = self.grid.cells.tail(FOOT_ROWS).collect(engine="streaming")
        return find_footer(as_rows(self.as_text(ending)))

    def _stored(self, rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.slice(self.header.first - 1)
        limits = {}
        for key in self.row_names:
            limits[Reason.LIMITS] = rows["line"].filter(
                rows[key].str.contains(vocabulary.LIMIT_ROW)
            )
        return with_reasons(rows, self._stored_footer, limits, {})

    @property
    def row_names(self) -> list[str]:
        """The key of a frame's first column, if it is text and so could name a row LSL."""
        return ["0"] if self.schema["0"] == pl.String else []

    @cached_property
    def _stored_top(self) -> list[Row]:
        if pl.String not in self.schema.dtypes():  # limits are known by their names
            return []
        top = self.grid.cells.head(_LIMIT_ROWS).collect()
        return as_rows(self.as_text(top))
