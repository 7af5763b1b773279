"""The rows of averages and ranges that lie among a gauge study's readings."""

import re
from dataclasses import replace
from itertools import takewhile

import numpy as np
import polars as pl

from grouprange.reading.formats.grid import as_rows
from grouprange.reading.gauge.derived_rows import derived_rows
from grouprange.reading.gauge.evidence import agree
from grouprange.reading.gauge.header import OPERATOR, PART, PART_OTHERWISE, TRIAL
from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import Options
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import is_number, is_word

_FORM_COLUMNS = 4  # of parts, at least
_COUNTED = 3  # one row in so many, at least, of a form is a numbered trial
# Such as Range, Part average or Mean B; but not an operator called Max, or a part called R.
_SUMMARY = (
    rf"(?:(?:{PART}|{OPERATOR}|grand|overall|\w) )?"
    rf"(?:{vocabulary.MEAN}|{vocabulary.TOTAL}|r.?bar|(?=\w\w){vocabulary.RANGE})(?: \w\w?)?"
)


def summary_lines(table: SourceTable, may_be_form: bool) -> tuple[list[int], list[int]]:
    """Summaries, by their names or their numbers; and, in a form, any other unnumbered rows."""
    if table.is_sampled:  # far too long to be a worksheet
        return [], []
    body = table.grid.cells.filter(pl.col("line") >= table.header.first).collect()
    rows = as_rows(table.as_text(body).fill_null(""))
    trials = _headed(table, f"(?:{OPERATOR} )?{TRIAL}")
    parts = _headed(table, f"(?:{PART}|{PART_OTHERWISE})")
    labels = 1 + max([0, *trials, *parts, *_headed(table, OPERATOR)])
    named = {row.line for row in rows if any(map(_is_summary, row.cells[:labels]))}
    derived, counter = _by_numbers(table)
    named |= derived
    trials = trials or counter
    if not may_be_form or parts or not trials:
        return sorted(named), []
    at = trials[0]
    filled = [row for row in rows if any(map(is_number, row.cells[at + 1 :]))]
    others = [row for row in filled if not re.search("[0-9]", row.cells[at])]
    named |= {row.line for row in others if vocabulary.mentions(row.cells[at], vocabulary.SUMMARY)}
    are_numbered = len(others) < len(filled)
    return sorted(named), [row.line for row in others if are_numbered and row.line not in named]


def _by_numbers(table: SourceTable) -> tuple[set[int], list[int]]:
    """The lines computed from those above; and, if it looks like a form, the trials' position."""
    filled = [p for p in Survey(table, Options()).profiles if p.text.count()]
    labels = list(takewhile(_may_label_rows, filled))
    measured = [p.numbers for p in filled[len(labels) :] if p.numeric]
    if not labels or len(measured) < 2:
        return set(), []
    numbers = np.column_stack(measured)
    cells = zip(*(p.text.fill_null("") for p in labels), strict=True)
    found = derived_rows(numbers, list(cells))
    is_form = len(measured) >= _FORM_COLUMNS and not agree(np.delete(numbers, found, axis=0))
    counter = labels[-1]
    numbered = counter.text.str.contains("[0-9]").sum()
    counts = is_form and numbered > counter.text.null_count()  # blanks may be under a merged name
    counts = counts and _COUNTED * numbered >= len(numbers)
    return set(table.sample["line"].gather(found)), [counter.column.position] if counts else []


def _may_label_rows(profile: Profile) -> bool:
    if profile.role is Role.LABEL or not profile.numeric:
        return True
    if set(profile.present) in ({1, 2}, {1, 2, 3}):  # a few trials, in too few rows to tell
        return True
    is_sparse = 2 * profile.text.count() <= len(profile.text)  # written once for each block
    has_words = any(map(is_word, profile.text.drop_nulls()))
    return (is_sparse or has_words) and not (profile.present % 1).any()


def without_lines(table: SourceTable, lines: list[int]) -> SourceTable:
    if not lines:
        return table
    cells = table.grid.cells.filter(~pl.col("line").is_in(lines))
    return SourceTable(replace(table.grid, cells=cells), table.header)


def _headed(table: SourceTable, word: str) -> list[int]:
    return [c.position for c in table.columns if vocabulary.means(c.heading, word)]


def _is_summary(cell: str) -> bool:
    return bool(re.fullmatch(_SUMMARY, vocabulary.bare(cell)))
