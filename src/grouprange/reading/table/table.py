"""A grid less its margins: named columns, and rows that are data or are left out for a reason."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import Any

import polars as pl

from grouprange.errors import InputError, did_you_mean
from grouprange.reading import vocabulary
from grouprange.reading.cells import COMMENT, RULE, SHEET_ERROR, is_number, is_word, present
from grouprange.reading.formats.grid import (
    FAILURES,
    FOOT_ROWS,
    TOP_ROWS,
    Grid,
    Row,
    as_rows,
    sample_rows,
    stacked,
    unstacked,
)
from grouprange.reading.phrases import either, listed
from grouprange.reading.table.footer import Footer, find_footer
from grouprange.reading.table.header import Header, find_header, stored_header
from grouprange.wording import Choice

_COLUMNS_SHOWN = 30
_LIMIT_ROWS = 40  # of a frame, among which leading limits are looked for


class Reason(StrEnum):
    """Why a row below the header is no data."""

    EMPTY = "empty"
    FOOTER = "totals or notes at the foot"
    TOTALS = "totals"
    LIMITS = "limits or targets"
    COMMENT = "comment"
    HEADER_AGAIN = "the header again"
    TITLE = "a title"
    RULE = "only dashes"
    UNNAMED_TOTAL = "the sum or mean of the rows above"
    NO_LABEL = "nothing in"


WHY = pl.Enum([reason.value for reason in Reason])


@dataclass(frozen=True)
class Column:
    key: str  # its name in the grid: its position from 0
    heading: str

    @property
    def place(self) -> str:
        return f"column {int(self.key) + 1}"

    @property
    def name(self) -> str:
        return self.heading or self.place

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else self.place


class Table:
    """Its frames have "line", the cells under their columns' keys, "why" and "claim".

    "why" is null for data, and else a `Reason`. "claim" is the name, such as Max, of a row that
    is left out for that name alone; its numbers will show whether it is a summary.
    """

    def __init__(self, grid: Grid, header: Header | None = None) -> None:
        self.grid = grid
        self.schema = grid.cells.drop("line").collect_schema()
        self._sample_rows = sample_rows(len(self.schema))
        if header is not None:
            self.header = header
        elif grid.names is None:
            top = grid.cells.head(min(TOP_ROWS, self._sample_rows // 10 + 200))
            self.header = find_header(as_rows(top.collect()))
        else:
            self.header = stored_header(grid.names, self._stored_top)
        names = [" ".join(name.split()) for name in self.header.names] + [""] * len(self.schema)
        self.columns = [Column(key, name) for key, name in zip(self.schema, names, strict=False)]

    def find(self, wanted: str | int, option: str = "value") -> Column:
        """The column of that name or, failing that, at that position."""
        found = self._matches(str(wanted))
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
        safe = column.heading.isprintable() and "," not in column.heading
        choices = [column.heading] if safe and column.heading[:1] not in "-" else []
        choices += [str(int(column.key) + 1), column.place]
        return next((word for word in choices if self._matches(word) == [column]), column.place)

    def options(self, **options: Any) -> dict[str, Any]:
        """The options, with words in place of columns and of lists of them."""

        def worded(given: Any) -> Any:
            if isinstance(given, list | tuple) and given:
                return [self.word(column) for column in given]
            return self.word(given) if isinstance(given, Column) else given

        return {option: worded(given) for option, given in options.items()}

    def choice(self, about: str = "", /, **options: Any) -> Choice:
        return Choice(about, **self.options(**options))

    def _matches(self, wanted: str) -> list[Column]:
        keys = [wanted.strip(), *[vocabulary.fold(wanted)] * 4]
        for index, key in zip(self._indexes, keys, strict=True):
            if key and key in index:
                return index[key]
        return []

    @cached_property
    def _indexes(self) -> list[dict[str, list[Column]]]:
        """The ways to name a column, the most exact first."""
        indexes: list[dict[str, list[Column]]] = [{} for _ in range(5)]
        aliases = [*self.header.aliases, *[""] * len(self.columns)]
        for i, (column, alias) in enumerate(zip(self.columns, aliases, strict=False), 1):
            folded = vocabulary.fold(column.heading)
            names = (column.heading, folded, str(i), vocabulary.fold(alias), column.place)
            for index, name in zip(indexes, names, strict=True):
                index.setdefault(name, []).append(column)
        return indexes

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
                if len(pending) > FOOT_ROWS:
                    yield self._marked(pending.head(1 - FOOT_ROWS), at_end=False).head(-1)
                    pending = pending.tail(FOOT_ROWS)
            yield self._marked(pending, at_end=True)

    @cached_property
    def head(self) -> pl.DataFrame:
        """The first of the rows, as text."""
        if self.grid.names is not None:
            top = self.grid.cells.head(self._sample_rows + self.header.first - 1)
            rows = self._stored(top.collect())
            return rows.cast(dict.fromkeys(self.schema, pl.String))
        return self._held.head(self._sample_rows)

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The first rows of data, as text, with null for a missing value; and their "line"."""
        rows = self.head.filter(pl.col("why").is_null())
        if rows.is_empty():
            rows = self.head.filter(pl.col("claim").is_not_null())
        if rows.is_empty():
            raise InputError("the table has no rows of data; give one that holds the measurements")
        return self._as_sample(rows)

    def sample_labelled(self, column: Column, label: str, count: int) -> pl.DataFrame:
        """The same, of about `count` rows with this label, however far down they lie."""
        found: list[pl.DataFrame] = []
        for batch in self.batches(self.schema.names()):
            labelled = pl.col(column.key).cast(pl.String).str.strip_chars() == label
            found.append(batch.filter(pl.col("why").is_null(), labelled).head(count))
            if sum(map(len, found)) >= count:
                break
        return self._as_sample(pl.concat(found).head(count))

    def _as_sample(self, rows: pl.DataFrame) -> pl.DataFrame:
        keys = self.schema.names()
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
            or self.head["why"].is_not_null().any()
        ):
            return False
        return not self.rows_below if self.grid.scanner else self._stored_footer.first is None

    @cached_property
    def unheaded(self) -> list[str]:
        """The cells of a text file that lie beyond its header, or beyond its first lines."""
        if self.grid.format.kind != "text":
            return []
        width = len(self.columns)
        named = min(len(self.header.names), width) or width
        return [str(i) for i in range(named, width + (self.grid.scanner is not None))]

    def is_hidden_line(self, line: int) -> bool:
        return any(line in lines for lines in self.grid.format.hidden_lines)

    def distinct(self, column: Column) -> tuple[int, int]:
        """About how many different cells the whole column has, and how many rows."""
        counts = pl.col(column.key).hash().approx_n_unique(), pl.len()
        scanner = self.grid.scanner
        with suppress(*FAILURES):
            rows = scanner.typed(self.header.first, {}, []) if scanner else self.grid.cells
            if rows is not None:
                return rows.select(counts).collect(engine="streaming").row(0)
        cells = pl.concat(batch.select(column.key) for batch in self.batches([column.key]))
        return cells.select(counts).row(0)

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
            text = last.collect(engine="streaming").cast(dict.fromkeys(self.schema, pl.String))
            ending = as_rows(text)
        first = find_footer(ending).first
        return [row for row in ending if first is not None and row.line >= first and row.filled]

    @cached_property
    def _held(self) -> pl.DataFrame:
        scanner = self.grid.scanner
        return self._marked(self.grid.cells.collect(), at_end=scanner is None or scanner.is_short)

    @cached_property
    def _stored_footer(self) -> Footer:
        if pl.String not in self.schema.dtypes():  # a footer is known by its words
            return Footer()
        ending = self.grid.cells.tail(FOOT_ROWS).collect(engine="streaming")
        return find_footer(as_rows(ending.cast(dict.fromkeys(self.schema, pl.String))))

    def _stored(self, rows: pl.DataFrame) -> pl.DataFrame:
        rows = rows.slice(self.header.first - 1)
        limits = {}
        for key in self.row_names:
            limits[Reason.LIMITS] = rows["line"].filter(
                rows[key].str.contains(vocabulary.LIMIT_ROW)
            )
        return _with_reasons(rows, self._stored_footer, limits, {})

    @property
    def row_names(self) -> list[str]:
        """The key of a frame's first column, if it is text and so could name a row LSL."""
        return ["0"] if self.schema["0"] == pl.String else []

    @cached_property
    def _stored_top(self) -> list[Row]:
        if pl.String not in self.schema.dtypes():  # limits are known by their names
            return []
        top = self.grid.cells.head(_LIMIT_ROWS).collect()
        return as_rows(top.cast(dict.fromkeys(self.schema, pl.String)))

    def _marked(self, rows: pl.DataFrame, at_end: bool) -> pl.DataFrame:
        """The rows of text that lie below the header, with null for an empty cell."""
        rows = rows.filter(pl.col("line") >= self.header.first)
        keys = rows.columns[1:]
        footer = Footer()
        if at_end:
            footer = find_footer(as_rows(rows.tail(FOOT_ROWS).fill_null("")))
        cells = stacked(rows, keys).to_frame().select(pl.when(pl.col("cell") != "").then("cell"))
        rows = pl.DataFrame([rows["line"], *unstacked(cells.to_series(), keys)])
        first = rows.select(pl.coalesce(keys)).to_series()
        named = rows.select("line", first.alias("name")).filter(
            pl.col("name").str.contains(vocabulary.SUBTOTAL_ROW)
        )
        reasons = {Reason.EMPTY: rows["line"].filter(first.is_null())}
        if self.header.comments:
            opening = rows["0"].str
            marked = opening.contains(COMMENT) & ~opening.contains(SHEET_ERROR)
            reasons[Reason.COMMENT] = rows["line"].filter(marked)
        reasons[Reason.TOTALS] = named["line"]
        reasons[Reason.LIMITS] = rows["line"].filter(first.str.contains(vocabulary.LIMIT_ROW))
        reasons |= self._page_furniture(rows, first)
        claims = dict(named.iter_rows()) if self._names_its_rows else {}
        return _with_reasons(rows, footer, reasons, claims)

    @cached_property
    def _names_its_rows(self) -> bool:
        """Whether rows of data start with a word, so that Total might be just another."""
        top = self.grid.cells.filter(pl.col("line") >= self.header.first).head(FOOT_ROWS)
        firsts = top.select(pl.coalesce(pl.exclude("line").replace("", None))).collect().to_series()
        others = firsts.filter(~firsts.str.contains(vocabulary.SUBTOTAL_ROW))
        return 2 * sum(map(is_word, others)) > len(others)

    def _page_furniture(self, rows: pl.DataFrame, first: pl.Series) -> dict[Reason, pl.Series]:
        """The lines of repeated headers, of the titles just above them, and of rules."""
        named = [column for column in self.columns if column.heading]
        if all(column.heading.isdigit() for column in named):
            named = []
        again = rows.filter(rows[named[0].key] == named[0].heading) if named else rows.clear()
        if len(again):
            again = again.filter(pl.col(column.key) == column.heading for column in named)
        titles = []
        if len(again) and len(named) > 1:
            above = rows.filter(rows["line"].shift(-1).is_in(again["line"].implode()))
            titles = [row.line for row in as_rows(above) if _is_title(row)]
        rules = list(self.header.rules)
        if len(self.columns) > 1:
            dashed = as_rows(rows.filter(first.str.contains(RULE)))
            rules += [r.line for r in dashed if all(re.match(RULE, cell) for cell in r.filled)]
        elif rules:  # in a lone column, dashes are a rule only if they are like the header's
            drawn = self.grid.cells.filter(pl.col("line") == rules[-1]).collect()["0"][0]
            last = rows.filter(first.is_not_null()).tail(1)
            rules += last.filter(pl.col("0") == drawn)["line"].to_list()
        return {
            Reason.HEADER_AGAIN: again["line"],
            Reason.TITLE: pl.Series(titles, dtype=pl.Int64),
            Reason.RULE: pl.Series(rules, dtype=pl.Int64),
        }


def _is_title(row: Row) -> bool:
    return len(row.filled) == 1 and not is_number(row.filled[0])


def _with_reasons(
    rows: pl.DataFrame, footer: Footer, lines: dict[Reason, pl.Series], claims: dict[int, str]
) -> pl.DataFrame:
    line = pl.col("line")
    holds = {reason: line.is_in(found.implode()) for reason, found in lines.items() if len(found)}
    if footer.first is not None:
        empty = {reason: holds[reason] for reason in holds.keys() & {Reason.EMPTY}}
        holds = empty | {Reason.FOOTER: line >= footer.first} | holds
        claims = {at: name for at, name in claims.items() if at < footer.first} | footer.claims
    reasons = (pl.when(each).then(pl.lit(reason.value, WHY)) for reason, each in holds.items())
    claim = pl.lit(None, pl.String)
    if claims:
        claim = line.replace_strict(claims, default=None, return_dtype=pl.String)
    return rows.with_columns(why=pl.coalesce(*reasons, pl.lit(None, WHY)), claim=claim)
