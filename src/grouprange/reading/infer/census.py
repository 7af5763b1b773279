"""What does the whole file hold? A table is judged by its first rows, and by any that differ.

One pass looks for what the first rows couldn't show: a new label, a column that starts late, a
decimal mark. It is spared where they leave no such question open. Odd cells and rows are found as
the rows are read, and labels that come back by `layouts/long.py`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import polars as pl

from grouprange.reading.formats.grid import FAILURES, numbered, stacked
from grouprange.reading.formats.marks import either_way, evident_decimal
from grouprange.reading.infer.roles import FEW_LABELS, Profile, Role, profiles
from grouprange.reading.options import Options
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import ANY_NUMBER

_STRETCH = 200  # rows
_SPREAD = 4  # so many times the first rows are added, evenly spread, once anything is new

Query = Callable[[pl.LazyFrame], pl.LazyFrame]


def with_late_rows(table: SourceTable, options: Options) -> SourceTable:
    """The table, with a sample that shows whatever first appears far down."""
    news = dict(_news(table, options)) if table.is_sampled else {}
    if not news:
        return table

    def firsts(rows: pl.LazyFrame) -> pl.LazyFrame:
        new = rows.select("line", **news).filter(pl.any_horizontal(pl.col(*news).is_not_null()))
        return new.group_by(*news).agg(pl.col("line").min())

    found = _over_all(table, firsts).filter(pl.col("line") > table.head["line"][-1]).sort("line")
    each = (found.drop_nulls(key).unique(key, keep="first", maintain_order=True) for key in news)
    lines = [line for rows in each for line in rows["line"].head(FEW_LABELS)]
    return widened(table, lines) if lines else table


def widened(table: SourceTable, lines: Sequence[int]) -> SourceTable:
    """The table, with stretches of rows from these lines, and all through it, in its sample."""
    scanner, start = table.grid.scanner, table.head["line"][-1] + 1
    last = (
        scanner.line_count if scanner else table.grid.cells.select(pl.max("line")).collect().item()
    )
    every = (last - start) // (_SPREAD * len(table.head)) + 1
    stretch = (pl.col("line") - start) // _STRETCH
    own = {(line - start) // _STRETCH + more for line in lines for more in (0, 1)}
    wanted = (stretch >= 0) & ((stretch % every == 0) | stretch.is_in(own))
    wanted |= pl.col("line").is_in(table.late_lines.implode())
    return table.with_late(_rows(table, lambda rows: rows.filter(wanted)))


def labelled(table: SourceTable, labels: dict[Column, str], count: int) -> pl.DataFrame:
    """A sample of about `count` rows with these labels, however far down they lie."""
    has_it = [pl.col(c.key).cast(pl.String).str.strip_chars() == x for c, x in labels.items()]
    rows = _rows(table, lambda rows: rows.filter(has_it).head(count))
    return table.as_sample(rows.head(count))


def distinct(table: SourceTable, column: Column) -> tuple[int, int]:
    """About how many different cells the whole column has, and how many rows."""
    counts = pl.col(column.key).hash().approx_n_unique(), pl.len()
    with suppress(*FAILURES):
        if (rows := _scan(table)) is not None:
            return rows.select(counts).collect(engine="streaming").row(0)
    return _in_batches(table, lambda rows: rows.select(column.key)).select(counts).row(0)


def _news(table: SourceTable, options: Options) -> Iterator[tuple[str, pl.Expr]]:
    """For each open question, what is new in a row; null where nothing is."""
    grid, sample = table.grid, table.sample
    named = {
        column
        for option, names in options.names.items()
        for name in names
        for column in table.matches(str(name))
        if option != "stage"
    }
    has_commas = grid.format.separator != "," or not grid.scanner or grid.scanner.quoted
    texts = [key for key, dtype in table.schema.items() if dtype == pl.String]
    no_mark = not options.decimal and has_commas and not evident_decimal(stacked(sample, texts))
    for profile in profiles(sample, table.columns, grid.stored, len(sample)):
        key, cell = profile.column.key, pl.col(profile.column.key).cast(pl.String)
        if key in table.unheaded:  # a stray cell, which only a small file has a column for
            continue
        if no_mark and key in texts and profile.role in (Role.MEASUREMENT, Role.CONSTANT):
            cell = cell.str.strip_chars()
            mark = cell.str.extract("([.,])") + cell.str.contains(either_way()).cast(pl.String)
            yield f"mark {key}", pl.when(cell.str.contains(ANY_NUMBER)).then(mark)
        if profile.column in named or profile.mentions(vocabulary.NOTES):
            continue
        if profile.role is Role.EMPTY:
            yield key, pl.when(~cell.str.strip_chars().is_in(_cells(table, key))).then(True)
        elif _may_gain_labels(profile):
            yield key, pl.when(~cell.str.strip_chars().is_in(_cells(table, key))).then(cell)


def _cells(table: SourceTable, key: str) -> list[str]:
    return ["", *table.head[key].drop_nulls().str.strip_chars().unique()]


def _may_gain_labels(profile: Profile) -> bool:
    """Whether a new cell would be news. It is none in a column of readings, or of subgroups."""
    if profile.text.n_unique() > FEW_LABELS or profile.dated or profile.means(vocabulary.SUBGROUP):
        return False
    return profile.holds_labels or profile.is_setting


def _over_all(table: SourceTable, query: Query) -> pl.DataFrame:
    """The answer over all the rows, or the answers over each batch of them."""
    with suppress(*FAILURES):  # the careful pass will read past the cause, or name it
        if (rows := _scan(table)) is not None:
            return query(rows).collect(engine="streaming")
    return _in_batches(table, query)


def _rows(table: SourceTable, query: Query) -> pl.DataFrame:
    """The rows of data that a query picks."""
    rows = _over_all(table, query).select("line", *table.schema)
    if table.grid.names is not None:
        return table.as_text(rows)
    rows = rows.with_columns(pl.exclude("line").str.strip_chars())
    rows = rows.with_columns(pl.lit(None, pl.String).alias(k) for k in table.unheaded if k in rows)
    return table.marker.marked(rows, at_end=False).filter(pl.col("why").is_null())


def _scan(table: SourceTable) -> pl.LazyFrame | None:
    """All the rows, where Polars can take them in one go."""
    grid, first = table.grid, table.header.first
    if grid.names is not None:
        return grid.cells.filter(pl.col("line") >= first)
    rows = grid.scanner.typed(first, {}, []) if grid.scanner and table.is_tidy else None
    return None if rows is None else numbered(rows, first)


def _in_batches(table: SourceTable, query: Query) -> pl.DataFrame:
    batches = table.batches(table.schema.names())
    return pl.concat(query(b.lazy().filter(pl.col("why").is_null())).collect() for b in batches)
