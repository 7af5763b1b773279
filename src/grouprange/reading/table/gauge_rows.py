"""The rows of averages and ranges that lie among a gauge study's readings."""

import re
from dataclasses import replace

import polars as pl

from grouprange.reading import vocabulary
from grouprange.reading.cells import is_number
from grouprange.reading.formats.grid import as_rows
from grouprange.reading.table.gauge_header import OPERATOR, PART, PART_OTHERWISE, TRIAL
from grouprange.reading.table.table import SourceTable

# Such as Range, Part average or Mean B; but not an operator called Max, or a part called R.
_SUMMARY = (
    rf"(?:(?:{PART}|{OPERATOR}|grand|overall|\w) )?"
    rf"(?:{vocabulary.MEAN}|{vocabulary.TOTAL}|r.?bar|(?=\w\w){vocabulary.RANGE})(?: \w\w?)?"
)


def summary_lines(table: SourceTable, may_be_form: bool) -> tuple[list[int], list[int]]:
    """Those that are named as summaries; and, in a form, any others that are no numbered trial."""
    if table.is_sampled:  # far too long to be a worksheet
        return [], []
    body = table.grid.cells.filter(pl.col("line") >= table.header.first).collect()
    rows = as_rows(table.as_text(body).fill_null(""))
    trials = _headed(table, f"(?:{OPERATOR} )?{TRIAL}")
    parts = _headed(table, f"(?:{PART}|{PART_OTHERWISE})")
    labels = 1 + max([0, *trials, *parts, *_headed(table, OPERATOR)])
    named = {row.line for row in rows if any(map(_is_summary, row.cells[:labels]))}
    if not may_be_form or parts or not trials:
        return sorted(named), []
    at = trials[0]
    filled = [row for row in rows if any(map(is_number, row.cells[at + 1 :]))]
    others = [row for row in filled if not re.search("[0-9]", row.cells[at])]
    named |= {row.line for row in others if vocabulary.mentions(row.cells[at], vocabulary.SUMMARY)}
    are_numbered = len(others) < len(filled)
    return sorted(named), [row.line for row in others if are_numbered and row.line not in named]


def without_lines(table: SourceTable, lines: list[int]) -> SourceTable:
    if not lines:
        return table
    cells = table.grid.cells.filter(~pl.col("line").is_in(lines))
    return SourceTable(replace(table.grid, cells=cells), table.header)


def _headed(table: SourceTable, word: str) -> list[int]:
    return [c.position for c in table.columns if vocabulary.means(c.heading, word)]


def _is_summary(cell: str) -> bool:
    return bool(re.fullmatch(_SUMMARY, vocabulary.bare(cell)))
