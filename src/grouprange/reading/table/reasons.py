"""Why a row below the header is no data."""

import re
from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property

import polars as pl

from grouprange.reading import vocabulary
from grouprange.reading.cells import COMMENT, RULE, SHEET_ERROR, is_number, is_word
from grouprange.reading.formats.grid import FOOT_ROWS, Row, as_rows, stacked, unstacked
from grouprange.reading.table.column import Column
from grouprange.reading.table.footer import Footer, find_footer
from grouprange.reading.table.header import Header


class Reason(StrEnum):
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


class RowMarker:
    """Gives a table's rows of text their "why" and "claim"."""

    def __init__(self, cells: pl.LazyFrame, header: Header, columns: Sequence[Column]) -> None:
        self.cells, self.header, self.columns = cells, header, columns

    def marked(self, rows: pl.DataFrame, at_end: bool) -> pl.DataFrame:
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
        return with_reasons(rows, footer, reasons, claims)

    @cached_property
    def _names_its_rows(self) -> bool:
        """Whether rows of data start with a word, so that Total might be just another."""
        top = self.cells.filter(pl.col("line") >= self.header.first).head(FOOT_ROWS)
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
            drawn = self.cells.filter(pl.col("line") == rules[-1]).collect()["0"][0]
            last = rows.filter(first.is_not_null()).tail(1)
            rules += last.filter(pl.col("0") == drawn)["line"].to_list()
        return {
            Reason.HEADER_AGAIN: again["line"],
            Reason.TITLE: pl.Series(titles, dtype=pl.Int64),
            Reason.RULE: pl.Series(rules, dtype=pl.Int64),
        }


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
