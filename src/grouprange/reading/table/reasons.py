"""Why a row below the header is no data."""

import re
from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property

import polars as pl

from grouprange.reading.formats.grid import FOOT_ROWS, Row, as_rows, stacked, unstacked
from grouprange.reading.table.column import Column
from grouprange.reading.table.footer import Footer, find_footer
from grouprange.reading.table.header import Header
from grouprange.reading.table.numbers import numbers_in
from grouprange.reading.table.verdicts import is_filler
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import (
    COMMENT,
    MISSING,
    NO_DIGITS,
    RULE,
    SHEET_ERROR,
    is_missing,
    is_number,
    is_word,
    present,
)


class Reason(StrEnum):
    EMPTY = "empty"
    FOOTER = "totals or notes at the foot"
    TOTALS = "totals"
    LIMITS = "limits or targets"
    COMMENT = "comment"
    HEADER_AGAIN = "the header again"
    TITLE = "a title"
    RULE = "only dashes"
    UNLIKE = "results or limits, such as the sum or mean of the rows above"
    RESULTS = "results, such as the mean of the rows below"
    FILLER = "filler"
    NO_LABEL = "nothing in"


WHY = pl.Enum([reason.value for reason in Reason])
_NAMING = 3  # the first columns, which may name a row
_LABELLED_SHARE = 0.9


class RowMarker:
    """Gives a table's rows of text their "why" and "claim"."""

    def __init__(self, cells: pl.LazyFrame, header: Header, columns: Sequence[Column]) -> None:
        self.cells, self.header, self.columns = cells, header, columns

    def marked(self, rows: pl.DataFrame, at_end: bool) -> pl.DataFrame:
        """The rows of text that lie below the header, with null for an empty cell."""
        rows = rows.filter(pl.col("line") >= self.header.first)
        keys = rows.columns[1:]
        footer = find_footer(as_rows(rows.tail(FOOT_ROWS).fill_null(""))) if at_end else Footer()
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
        if at_end:
            body = rows if footer.first is None else rows.filter(pl.col("line") < footer.first)
            reasons[Reason.FILLER] = filler_lines(body.filter(first[: len(body)].is_not_null()))
        claims = dict(named.iter_rows()) if self._names_its_rows else {}
        rows = with_reasons(rows, footer, reasons, claims)
        if not self.numbered:
            return rows
        leads = pl.coalesce(
            pl.when(pl.col(key).is_not_null()).then(key in self.numbered) for key in keys[:_NAMING]
        )
        unlike = pl.lit(first.str.contains(NO_DIGITS)) & leads & pl.col("why").is_null()
        return rows.with_columns(
            claim=pl.coalesce("claim", pl.when(unlike).then(present(pl.lit(first))))
        )

    @cached_property
    def numbered(self) -> list[str]:
        """Of the first columns, those in which a name without a digit is unlike the others."""
        columns = (self._top[c.key].drop_nulls() for c in self.columns[:_NAMING])
        return [
            cells.name
            for cells in columns
            if 2 * cells.str.contains(NO_DIGITS).sum() < len(cells) or [*cells[:2]] == ["1", "2"]
        ]

    @cached_property
    def _top(self) -> pl.DataFrame:
        top = self.cells.filter(pl.col("line") >= self.header.first).head(FOOT_ROWS)
        return top.select(pl.exclude("line").replace("", None)).collect()

    @cached_property
    def _names_its_rows(self) -> bool:
        """Whether rows of data start with a word, so that Total might be just another."""
        firsts = self._top.select(pl.coalesce(pl.all())).to_series()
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
            drawn = self.cells.filter(pl.col("line") == rules[-1]).collect()["0"][0]
            last = rows.filter(first.is_not_null()).tail(1)
            rules += last.filter(pl.col("0") == drawn)["line"].to_list()
        return {
            Reason.HEADER_AGAIN: again["line"],
            Reason.TITLE: pl.Series(titles, dtype=pl.Int64),
            Reason.RULE: pl.Series(rules, dtype=pl.Int64),
        }


def claims_in(rows: pl.DataFrame) -> dict[int, str]:
    """The names of the rows that are named apart, by index."""
    claims = rows["claim"]
    if not claims.count():
        return {}
    return dict(zip(claims.is_not_null().arg_true(), claims.drop_nulls(), strict=True))


def closing_run(rows: pl.DataFrame) -> int:
    """How many of the last rows are the same."""
    if len(rows) < 2 or rows.row(-1)[1:] != rows.row(-2)[1:]:
        return min(len(rows), 1)
    return int(rows.drop("line").hash_rows().rle().struct.field("len")[-1])


def filler_lines(rows: pl.DataFrame) -> pl.Series:
    """The closing rows, of these filled rows of text, if they only fill up a form."""
    count = closing_run(rows)
    if count < len(rows):
        above = rows.head(len(rows) - count).tail(FOOT_ROWS)
        labels = next((cells for cells in above.drop("line") if cells.count()), above["0"])
        labelled = (~labels.str.contains(MISSING)).sum() >= _LABELLED_SHARE * len(above)
        unlabelled = labelled and is_missing(rows[labels.name][-1] or "")
        if unlabelled or count > 1:
            numbers = numbers_in(pl.concat([above, rows.tail(1)]))
            if is_filler(numbers[-1], count, numbers[:-1], unlabelled):
                return rows["line"].tail(count)
    return rows["line"].clear()


def _is_title(row: Row) -> bool:
    return len(row.filled) == 1 and not is_number(row.filled[0])


def with_reasons(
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
