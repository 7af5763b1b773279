"""Where a table's body starts, below any titles, prose and details that hold numbers too."""

import re
from itertools import groupby, pairwise, zip_longest

from grouprange.reading.formats.grid import Row, as_frame
from grouprange.reading.numbers.levels import is_off_scale
from grouprange.reading.stops import Unclear
from grouprange.reading.table.numbers import numbers_in
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import FLAWED, is_datum, is_missing, is_number, is_word
from grouprange.wording import Choice

BODY_ROWS = 50  # enough to show what the rows of data look like
NEAR_ROWS = 12  # limits under a header, or the rows that a numbered header is compared with
_PREAMBLE_ROWS = 40  # the most rows of details, one after another
_DETAILS_ABOVE_NUMBERS = 10  # the most rows with numbers above a header that is itself numbers
_PREAMBLE_EXCESS = 5  # by how many rows the details may outnumber the data
_UNNAMED_COLUMNS = 3  # the most that a numbered header may lack
_UNDECIDED = "(?:tb[acd]|open|unknown|no limit)"


def first_data(rows: list[Row]) -> int:
    """The index of the first row of the table's body."""
    is_data = [has_data(row) or bool(re.match(FLAWED, row.filled[0])) for row in rows]
    for i, row in enumerate(rows[:_PREAMBLE_ROWS][:-1]):
        if is_data[i] and sum(is_data[:i]) <= _DETAILS_ABOVE_NUMBERS:
            is_data[i] = not _numbers_columns(row, rows[i + 1 : i + NEAR_ROWS])
        if is_data[i] and i and is_data[i - 1] and not is_word(row.filled[0]):
            break
    _mark_blank_limits(rows, is_data)
    runs = [list(run) for data, run in groupby(range(len(rows)), is_data.__getitem__) if data]
    if not runs:
        odd = next(((r.line, c) for r in rows for c in r.cells if re.match(FLAWED, c)), None)
        if odd:  # let the cell be named as the one at fault
            return next(i for i, row in enumerate(rows) if row.line == odd[0])
        raise Unclear(
            "no rows of numbers are found near the top. Check that the file holds the measurements,"
            " and its ",
            Choice(separator=...),
            " or ",
            Choice(sheet=...),
        )

    def data_in(run: list[int]) -> float:
        """Its numbers and dates, which count for less among words."""
        filled = (rows[i].filled for i in run[:BODY_ROWS])
        return sum(sum(map(is_datum, cells)) ** 2 / len(cells) for cells in filled)

    main = max(runs, key=data_in) if len(runs) > 1 else runs[0]
    for run, following in pairwise(runs):
        before = rows[run[0] - 1] if run[0] else None
        block, gap = rows[run[0] : run[-1] + 1], rows[run[-1] + 1 : following[0]]
        rows_below = sum(is_data[following[0] :])
        too_long_for_preamble = len(run) > min(_PREAMBLE_ROWS, rows_below + _PREAMBLE_EXCESS)
        if too_long_for_preamble:
            return run[0]
        is_other = run[0] < main[0] and _is_unlike(block, [rows[i] for i in main[:BODY_ROWS]])
        if not (is_other or _is_preamble(before, block, gap)):
            return run[0]
    return runs[-1][0]


def _numbers_columns(row: Row, later: list[Row]) -> bool:
    """Whether this is a header in spite of its numbers, like "day,1,2,3,4,5"."""
    numbers, below = [cell for cell in row.cells if is_datum(cell)], later[0]
    pairs = list(zip_longest(row.cells, below.cells, fillvalue=""))
    names = {a for a, b in pairs if is_word(a) and is_number(b) and not re.match(FLAWED, a)}
    if len(names) > len(numbers):
        return True
    if len(numbers) < 2 or len(row.cells) < len(below.filled) - _UNNAMED_COLUMNS:
        return False
    corner = row.filled[0]
    if is_word(corner) and vocabulary.means(corner, f"(?:{vocabulary.GROUP}|{vocabulary.WHEN})"):
        others = [cell for cell in row.filled[1:] if not is_datum(cell)]
        titles = f"(?:{vocabulary.SUMMARY}|{vocabulary.LABEL}|{vocabulary.WHEN}|{vocabulary.NOTES})"
        if any(other.filled[0] == corner and other.cells != row.cells for other in later):
            return False  # such as the shift called Day
        whole = all(cell.isdecimal() or not is_number(cell) for cell in numbers)
        if whole and all(vocabulary.mentions(name, titles) for name in others):
            return True
    counting = [[str(i + first) for i in range(len(numbers))] for first in (0, 1)]
    if numbers not in counting and numbers[::-1] not in counting:
        return False
    if any(not is_datum(upper) and is_datum(lower) for upper, lower in pairs):
        return len(numbers) > 2 or not re.match(FLAWED, row.filled[-1])
    # Small whole numbers above others like them may as well be data.
    small = {"", *map(str, range(2 * len(numbers) + 1))}
    return not any(lower in small for upper, lower in pairs if is_datum(upper))


def data_columns(body: list[Row]) -> set[int]:
    """The positions at which these rows usually hold a number or a date."""
    columns = zip_longest(*(row.cells for row in body[:BODY_ROWS]), fillvalue="")
    counts = [sum(map(is_datum, cells)) for cells in columns]
    most = max(counts, default=0)
    return {i for i, count in enumerate(counts) if count and 2 * count >= most}


def _is_unlike(block: list[Row], body: list[Row]) -> bool:
    """Whether more is out of place than fits, in most of the rows: they are prose, or details."""
    usual, numbers = data_columns(body), numbers_in(as_frame(block + body))
    below, misfits = numbers[len(block) :], 0
    widest = max(len(row.cells) for row in body)
    names = {row.filled[0] for row in block if is_word(row.filled[0])}
    are_named = len(names) == len(block) > 1  # each by a word of its own, as details are
    for row, own in zip(block, numbers, strict=False):
        data = {i for i, cell in enumerate(row.cells) if is_datum(cell)}
        fitting = {i for i in data & usual if not is_off_scale(own[[i]], below[:, [i]])}
        # A row of data may have words too, where values were lost: the same few, in their columns.
        words = {cell for i, cell in enumerate(row.cells) if i in usual and is_word(cell)}
        strays = sum(not re.match(FLAWED, word) for word in words) + len(data - usual)
        strays += len(row.filled) > widest
        misfits += fitting != usual and strays + are_named > len(fitting)
    return 2 * misfits > len(block)


def _is_preamble(before: Row | None, block: list[Row], gap: list[Row]) -> bool:
    """Whether rows with numbers are details like "Part no,4711", above the header in `gap`."""
    header = max(gap, key=lambda row: sum(not is_missing(cell) for cell in row.cells))
    names = [cell for cell in header.cells if not is_missing(cell)]
    if not names or any(re.match(FLAWED, name) for name in names):
        return False
    apart = gap[-1].line - block[-1].line > len(gap)
    if before and len(before.filled) == len(block[0].filled):  # the block has a header of its own
        if not apart or len(names) < 2 or before.cells == header.cells:
            return False
        if len(block) == 1:
            return True
    keys = {row.filled[0] for row in block}
    if len(keys) == len(block) and all(vocabulary.mentions(key, vocabulary.LIMIT) for key in keys):
        return True
    return len(keys) == len(block) and all(
        (is_word(row.filled[0]) and sum(map(is_number, row.cells)) <= len(row.filled) / 2)
        or len(row.filled) == 1 < len(names)
        for row in block
    )


def _mark_blank_limits(rows: list[Row], is_data: list[bool]) -> None:
    """Under a header, "LSL,," and "USL,tbd" and a row of units after them are no second header."""
    for i, row in enumerate(rows[:_PREAMBLE_ROWS]):
        above = rows[i - 1]
        directly_under = row.line == above.line + 1 and len(row.cells) <= len(above.cells)
        if i and directly_under and not is_data[i]:
            follows_limit = is_data[i - 1] and vocabulary.mentions(
                row_name(above), vocabulary.LIMIT
            )
            names = [cell for cell in row.filled[1:] if is_word(cell)]
            is_limit = re.match(vocabulary.LIMIT_ROW, row.filled[0]) and all(
                vocabulary.means(name, _UNDECIDED) for name in names
            )
            is_units = (
                follows_limit
                and vocabulary.means(row.filled[0], vocabulary.UNITS)
                and holds_units(row)
            )
            is_data[i] = bool(is_limit or is_units)


def has_data(row: Row) -> bool:
    return any(map(is_datum, row.cells))


def row_name(row: Row) -> str:
    return next(filter(is_word, row.filled), "")


def holds_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell)]
    units = [cell for cell in cells if re.match(vocabulary.UNIT, cell)]
    alike = len(set(units)) < len(units) or any(len(unit) > 1 for unit in units)
    return 2 * len(units) > len(cells) and (alike or len(cells) == 1)
