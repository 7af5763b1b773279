"""Where a table ends: the totals and notes below it."""

import re
from dataclasses import dataclass, field

from grouprange.reading.formats.grid import Row
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import FLAWED, RULE, is_datum, is_word

_LONGEST = 30  # rows
_REMARK_CELLS = 2  # such as a name and its number
_SUMMARY_NAME = rf"(?:grand |overall |column )?{vocabulary.SUMMARY}"


@dataclass(frozen=True)
class Footer:
    first: int | None = None  # its first line
    # Rows at its top that only a name sets apart, like that of an operator called Max.
    claims: dict[int, str] = field(default_factory=dict)


def find_footer(ending: list[Row]) -> Footer:
    """The totals and notes among the last rows of the body."""
    rows = [row for row in ending if row.filled]
    start = None
    for i in range(len(rows) - 1, max(len(rows) - _LONGEST, 0), -1):
        row, body = rows[i], rows[:i]
        apart = row.line - body[-1].line > 1
        if _summary_name(row, body):
            start = i
        elif _is_remark(row, body):
            if apart or (row.filled == row.cells[:1] and len(body[0].filled) > 1):
                start = i  # set apart by an empty row, or by standing alone in its own
        elif not (_is_named_among_numbers(row, body) or _is_ruled(row)):
            break  # whereas those two belong to any summary above them
    if start is None:
        return Footer()
    return Footer(rows[start].line, _claims(rows[start:], rows[:start]))


def _claims(footer: list[Row], body: list[Row]) -> dict[int, str]:
    claims, above = {}, body[-1]
    for row in footer:
        name = _summary_name(row, body)
        if not name or row.line - above.line > 1 or not _is_shaped_like(row, body[-1]):
            break
        claims[row.line], above = name, row
    return claims


def _is_shaped_like(row: Row, other: Row) -> bool:
    """Whether the row has its words where the other has, and most of its numbers and dates."""
    pairs = list(zip(row.cells, other.cells, strict=False))
    misplaced = any(is_word(own) and not is_word(above) and above for own, above in pairs)
    unlabelled = any(is_datum(above) and not own for own, above in pairs[:1])
    return not (misplaced or unlabelled) and 2 * len(row.filled) > len(other.filled)


def _summary_name(row: Row, body: list[Row]) -> str | None:
    for i, cell in enumerate(row.cells):
        if is_word(cell) and vocabulary.mentions(cell, vocabulary.SUMMARY):
            column = [other.cells[i] for other in body if i < len(other.cells) and other.cells[i]]
            if cell in column:  # a label like any other
                return None
            among_numbers = _mostly_data(column)
            first = cell == row.filled[0]
            exact = len(cell) > 1 and vocabulary.means(cell, _SUMMARY_NAME)
            if first and among_numbers and len(row.filled) > 1:
                return cell
            if exact and (first or among_numbers or vocabulary.means(cell, vocabulary.TOTAL)):
                return cell
    return None


def _is_ruled(row: Row) -> bool:
    return all(re.match(RULE, cell) for cell in row.filled)


def _is_named_among_numbers(row: Row, body: list[Row]) -> bool:
    return is_word(row.cells[0]) and _mostly_data([other.cells[0] for other in body])


def _is_remark(row: Row, body: list[Row]) -> bool:
    """Whether the row is prose, or has a word where the rows above have numbers."""
    i = row.cells.index(row.filled[0])
    if not is_word(row.cells[i]) or any(re.match(FLAWED, c) for c in row.cells if is_word(c)):
        return False
    column = [other.cells[i] for other in body if i < len(other.cells)]
    if not any(map(is_datum, row.cells)):
        return row.cells[i] not in column
    is_short = len(row.filled) <= _REMARK_CELLS or len(row.filled) < len(body[0].filled)
    return is_short and _mostly_data(column)


def _mostly_data(cells: list[str]) -> bool:
    return 2 * sum(map(is_datum, cells)) > len(cells)
