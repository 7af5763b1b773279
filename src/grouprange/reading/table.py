"""A grid less its margins: named columns, and rows that are data or are left out for a reason."""

import shlex
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from grouprange.errors import InputError, did_you_mean
from grouprange.reading import words
from grouprange.reading.cells import ANY_NUMBER, COMMENT, RULE, SHEET_ERROR, present
from grouprange.reading.grid import FAILURES, SAMPLE_ROWS, Grid, as_rows, listed
from grouprange.reading.margins import Header, find_foot, find_header

EMPTY, HEADER_AGAIN = "empty", "the header again"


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
    def __init__(self, grid: Grid) -> None:
        self.grid = grid
        self.schema = grid.cells.drop("line").collect_schema()
        self._sample_rows = min(SAMPLE_ROWS, max(200, 200_000 // len(self.schema)))
        if grid.names is None:
            self.header = find_header(
                as_rows(grid.cells.head(self._sample_rows // 10 + 200).collect())
            )
        else:
            self.header = Header(1, names=tuple(grid.names))
        names = [" ".join(name.split()) for name in self.header.names] + [""] * len(self.schema)
        self.columns = [Column(key, name) for key, name in zip(self.schema, names, strict=False)]

    def find(self, wanted: str | int) -> Column:
        """The column of that name or, failing that, at that position."""
        found = self._matches(str(wanted))
        if len(found) > 1:
            raise InputError(
                f"{len(found)} columns are called {wanted!r};"
                f" give the position of one: {listed(int(c.key) + 1 for c in found)}"
            )
        if not found:
            names = [column.name for column in self.columns]
            raise InputError(
                f"there is no column {wanted!r}.{did_you_mean(str(wanted), names)}"
                f" Give a position from 1 to {len(names)}, or one of {listed(self.columns, 30)}"
            )
        return found[0]

    def word(self, column: Column) -> str:
        """How to name the column in a flag."""
        safe = column.heading.isprintable() and "," not in column.heading
        choices = [column.heading] if safe and column.heading[:1] not in "-" else []
        choices += [str(int(column.key) + 1), column.place]
        return next((word for word in choices if self._matches(word) == [column]), column.place)

    def flag(self, option: str, *columns: Column) -> str:
        """The flag that names the columns, ready to be pasted."""
        return f"--{option} {shlex.quote(','.join(map(self.word, columns)))}"

    def _matches(self, wanted: str) -> list[Column]:
        for index, key in zip(
            self._indexes, [wanted.strip(), *[words.fold(wanted)] * 4], strict=True
        ):
            if key and key in index:
                return index[key]
        return []

    @cached_property
    def _indexes(self) -> list[dict[str, list[Column]]]:
        """The ways to name a column, the most exact first."""
        indexes: list[dict[str, list[Column]]] = [{} for _ in range(5)]
        aliases = [*self.header.aliases, *[""] * len(self.columns)]
        for i, (column, alias) in enumerate(zip(self.columns, aliases, strict=False), 1):
            names = (
                column.heading,
                words.fold(column.heading),
                str(i),
                words.fold(alias),
                column.place,
            )
            for index, name in zip(indexes, names, strict=True):
                index.setdefault(name, []).append(column)
        return indexes

    @cached_property
    def rows(self) -> pl.LazyFrame:
        """Every row below the header. "why" is null for data, and says why another is left out."""
        first, scanner = self.header.first, self.grid.scanner
        cells = scanner.text(first) if scanner else self._held
        if pl.String not in self.schema.dtypes():  # a foot is known by its words
            return self._marked(cells, None)
        ending = (
            cells.tail(200).collect(engine="streaming").cast(pl.String).cast({"line": pl.Int64})
        )
        rows = self._marked(cells, find_foot(as_rows(ending)))
        return rows.collect().lazy() if self.is_held else rows

    @cached_property
    def head(self) -> pl.DataFrame:
        """The first of the rows, as text."""
        rows = self._marked(self._held, None) if self.grid.scanner else self.rows
        return rows.head(self._sample_rows).collect().cast(pl.String).cast({"line": pl.Int64})

    @cached_property
    def sample(self) -> pl.DataFrame:
        """The first rows of data, as text, with null for a missing value."""
        rows = self.head.filter(pl.col("why").is_null())
        if rows.is_empty():
            raise InputError("the table has no rows of data; give one that holds the measurements")
        return rows.select(present(pl.col(key).str.strip_chars()).alias(key) for key in self.schema)

    @property
    def is_held(self) -> bool:
        """Whether the cells are text in memory, and so worth working on only once."""
        return self.grid.scanner is None and self.grid.names is None

    @property
    def is_sampled(self) -> bool:
        return self.grid.scanner is not None or len(self.head) == self._sample_rows

    @property
    def is_tidy(self) -> bool:
        """Whether this is a large file with nothing but data at its start and at its end."""
        scanner = self.grid.scanner
        if scanner is None or self.head["why"].is_not_null().any():
            return False
        return find_foot(scanner.ending()) is None

    @property
    def unheaded(self) -> list[str]:
        """The cells of a text file that lie beyond its header, or beyond its first lines."""
        if self.grid.separator is None:
            return []
        width = len(self.columns)
        named = min(len(self.header.names), width) or width
        return [str(i) for i in range(named, width + (self.grid.scanner is not None))]

    def distinct(self, column: Column) -> tuple[int, ...]:
        """About how many different cells the whole column has, and how many rows."""
        counts = pl.col(column.key).hash().approx_n_unique(), pl.len()
        if self.grid.scanner and self.grid.separator != " ":
            with suppress(*FAILURES):
                quick = self.grid.scanner.typed(self.header.first, {}, [])
                return quick.select(counts).collect(engine="streaming").row(0)
        return self.rows.select(counts).collect(engine="streaming").row(0)

    @property
    def _held(self) -> pl.LazyFrame:
        cells = self.grid.cells
        return (
            cells if self.header.first == 1 else cells.filter(pl.col("line") >= self.header.first)
        )

    def _marked(self, cells: pl.LazyFrame, foot: int | None) -> pl.LazyFrame:
        texts = [key for key, dtype in self.schema.items() if dtype == pl.String]
        reasons = {"totals or notes at the foot": pl.col("line") >= foot if foot else pl.lit(False)}
        if self.grid.names is None:
            cells = cells.with_columns(pl.when(pl.col(k) != "").then(k).alias(k) for k in texts)
            first = pl.coalesce(texts)
            reasons = {EMPTY: first.is_null()} | reasons
            reasons["totals"] = first.str.contains(words.SUBTOTAL_ROW)
            if self.header.comments:
                opening = pl.col("0").str
                reasons["comment"] = opening.contains(COMMENT) & ~opening.contains(SHEET_ERROR)
            named = [column for column in self.columns if column.heading]
            if any(not column.heading.isdigit() for column in named):
                same = (pl.col(column.key) == column.heading for column in named)
                reasons[HEADER_AGAIN] = again = pl.all_horizontal(same)
                if len(named) > 1 and self.is_held:
                    alone = pl.sum_horizontal(pl.col(texts).is_not_null()) == 1
                    reasons["a title"] = again.shift(-1) & alone & ~first.str.contains(ANY_NUMBER)
            if len(texts) > 1:
                reasons["only dashes"] = pl.all_horizontal(
                    pl.col(texts).str.contains(RULE).fill_null(True)
                )
        why = pl.coalesce(pl.when(holds).then(pl.lit(why)) for why, holds in reasons.items())
        return cells.with_columns(why=why)
