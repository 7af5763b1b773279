"""Where a table starts: the titles, details and header above it."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, takewhile, zip_longest

from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.cells import (
    COMMENT,
    FLAWED,
    RULE,
    SHEET_ERROR,
    is_datum,
    is_missing,
    is_number,
    is_word,
)
from grouprange.reading.formats.grid import Row
from grouprange.wording import Choice

_BODY_ROWS = 50  # enough to show what the rows of data look like
_NEAR_ROWS = 12  # limits under a header, or the rows that a numbered header is compared with
_PREAMBLE_ROWS = 40  # the most rows of details, one after another
_DETAILS_ABOVE_NUMBERS = 10  # the most rows with numbers above a header that is itself numbers
_PREAMBLE_EXCESS = 5  # by how many rows the details may outnumber the data
_UNNAMED_COLUMNS = 3  # the most that a numbered header may lack
_SENTENCE_WORDS = 3
_SPECIFIED = f"(?:{vocabulary.LSL}|{vocabulary.USL}|{vocabulary.TARGET})"
_UNITS, _UNDECIDED = "(?:units?|einheit)", "(?:tb[acd]|open|unknown|no limit)"
_RULE_LENGTH = 3  # in a lone column, fewer dashes are a missing value


@dataclass(frozen=True)
class Header:
    first: int  # the line on which the data starts
    lines: tuple[int, ...] = ()
    names: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()  # the other row of a two-row header
    comments: bool = False  # whether # starts a comment, and not a label like #12
    limits: tuple[int, ...] = ()  # lines of limits or targets, between the header and the data
    rules: tuple[int, ...] = ()  # in a lone column, the lines of dashes above its first value


def find_header(top: list[Row]) -> Header:
    rules = _lone_rules(top)
    rows = [row for row in top if row.filled and not _is_rule(row) and row.line not in rules]
    marked = [row for row in rows if _is_comment(row)]
    labels = [row for row in marked if re.fullmatch(r"# ?\w+", row.filled[0]) and _has_data(row)]
    comments = 2 * len(labels) <= sum(map(_has_data, rows))
    rows = [row for row in rows if not (comments and _is_comment(row))]
    start = _first_data(rows)
    above, body = rows[:start], rows[start:]
    counts = Counter(
        i for row in body[:_BODY_ROWS] for i, cell in enumerate(row.cells) if is_datum(cell)
    )
    columns = [i for i, count in counts.items() if 2 * count >= max(counts.values())]

    def named(row: Row) -> int:
        return sum(not is_missing(row.cells[i]) for i in columns if i < len(row.cells))

    # Rows whose values are missing or flawed are data, though they hold no number.
    while len(above) > 1 and (
        not named(above[-1]) or (named(above[-2]) == len(columns) and _is_flawed(above[-2:], body))
    ):
        body.insert(0, above.pop())
    heading = _heading(above)
    names, aliases = _names(heading, body)
    if 2 * named(Row(0, names)) < len(columns) and len(list(filter(None, names))) < 2:
        if above and not named(above[-1]) and len(above[-1].filled) > 1:
            body.insert(0, above[-1])
        heading = [row for row in marked if row.line == body[0].line - 1]
        names, aliases = _commented(heading, body[0]), []
    lines = tuple(row.line for row in heading) if names else ()
    limits = _limits(body)
    first = max(lines + limits) + 1 if lines or limits else body[0].line
    return Header(first, lines, (*names,), (*aliases,), comments, limits, rules)


def stored_header(names: Sequence[str], top: list[Row]) -> Header:
    """That of a source which knows its columns' names, and may yet start with limits."""
    limits = _limits([row for row in top if row.filled])
    return Header(max(limits, default=0) + 1, names=tuple(names), limits=limits)


def _limits(body: list[Row]) -> tuple[int, ...]:
    """The lines of leading rows with names like Nominal, USL and LSL, each used only once."""
    leading = list(takewhile(_is_about_columns, body[:_NEAR_ROWS]))
    leading = leading or _limits_named_last(body)
    later = set(map(_name, body[len(leading) :])) if leading else set()
    names = list(map(_name, leading))
    has_limit = any(vocabulary.mentions(name, vocabulary.LIMIT) for name in names)
    if later and later.isdisjoint(names) and has_limit:
        return tuple(row.line for row in leading)
    return ()


def _limits_named_last(body: list[Row]) -> list[Row]:
    """Rows like "9,49,LSL". Jottings in the margin of the data have a number of their own."""

    def is_limit(row: Row) -> bool:
        return _name(row) == row.filled[-1] and vocabulary.means(_name(row), _SPECIFIED)

    def numbers(row: Row) -> int:
        return sum(map(is_number, row.cells))

    leading = list(takewhile(is_limit, body[:_NEAR_ROWS]))
    plain = len(leading) > 1 and all(numbers(row) <= numbers(body[-1]) for row in leading)
    return leading if plain else []


def _name(row: Row) -> str:
    return next(filter(is_word, row.filled), "")


def _is_about_columns(row: Row) -> bool:
    name = row.filled[0]
    if not is_word(name):
        return False
    return vocabulary.mentions(name, vocabulary.SUMMARY) or vocabulary.means(name, _UNITS)


def _mark_blank_limits(rows: list[Row], is_data: list[bool]) -> None:
    """Under a header, "LSL,," and "USL,tbd" and a row of units after them are no second header."""
    for i, row in enumerate(rows[:_PREAMBLE_ROWS]):
        above = rows[i - 1]
        if (
            i
            and not is_data[i]
            and row.line == above.line + 1
            and len(row.cells) <= len(above.cells)
        ):
            follows_limit = is_data[i - 1] and vocabulary.mentions(_name(above), vocabulary.LIMIT)
            names = [cell for cell in row.filled[1:] if is_word(cell)]
            is_limit = re.match(vocabulary.LIMIT_ROW, row.filled[0]) and all(
                vocabulary.means(name, _UNDECIDED) for name in names
            )
            is_units = follows_limit and vocabulary.means(row.filled[0], _UNITS) and _is_units(row)
            is_data[i] = bool(is_limit or is_units)


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return bool(re.match(COMMENT, first)) and not re.match(SHEET_ERROR, first)


def _is_rule(row: Row) -> bool:
    return len(row.cells) > 1 and all(re.match(RULE, cell) for cell in row.filled)


def _lone_rules(top: list[Row]) -> tuple[int, ...]:
    above = takewhile(lambda row: not _has_data(row), top)
    ruled = [r for r in above if len(r.cells) == 1 and re.match(RULE, r.cells[0])]
    long = [row for row in ruled if len(row.cells[0]) >= _RULE_LENGTH]
    # Of several in a row, the others are missing values.
    return tuple(row.line for row in long if all(row.line != other.line + 1 for other in long))


def _has_data(row: Row) -> bool:
    return any(map(is_datum, row.cells))


def _first_data(rows: list[Row]) -> int:
    """The index of the first row of the table's body."""
    is_data = [_has_data(row) or bool(re.match(FLAWED, row.filled[0])) for row in rows]
    for i, row in enumerate(rows[:_PREAMBLE_ROWS][:-1]):
        if is_data[i] and sum(is_data[:i]) <= _DETAILS_ABOVE_NUMBERS:
            is_data[i] = not _numbers_columns(row, rows[i + 1 : i + _NEAR_ROWS])
        if is_data[i] and i and is_data[i - 1] and not is_word(row.filled[0]):
            break
    _mark_blank_limits(rows, is_data)
    runs = [list(run) for data, run in groupby(range(len(rows)), is_data.__getitem__) if data]
    if not runs:
        odd = next(((r.line, c) for r in rows for c in r.cells if re.match(FLAWED, c)), None)
        if odd:  # let the cell be named as the one at fault
            return next(i for i, row in enumerate(rows) if row.line == odd[0])
        raise InputError(
            "no rows of numbers are found near the top. Check that the file holds the measurements,"
            " and its ",
            Choice(separator=...),
            " or ",
            Choice(sheet=...),
        )

    def data_in(run: list[int]) -> int:
        return sum(is_datum(cell) for i in run[:_BODY_ROWS] for cell in rows[i].cells)

    main = max(runs, key=data_in) if len(runs) > 1 else runs[0]
    typical = rows[main[len(main) // 2]]
    for run, following in pairwise(runs):
        before = rows[run[0] - 1] if run[0] else None
        block, gap = rows[run[0] : run[-1] + 1], rows[run[-1] + 1 : following[0]]
        rows_below = sum(is_data[following[0] :])
        too_long_for_preamble = len(run) > min(_PREAMBLE_ROWS, rows_below + _PREAMBLE_EXCESS)
        is_prose = run[0] < main[0] and all(_is_prose(row, typical) for row in block)
        if too_long_for_preamble or not (is_prose or _is_preamble(before, block, gap)):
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


def _is_prose(row: Row, typical: Row) -> bool:
    """Whether the row is text that mentions a number, and so unlike a `typical` row of data."""
    words = [cell for cell in row.cells if is_word(cell) and not re.match(FLAWED, cell)]
    pairs = zip(row.cells, typical.cells, strict=False)
    misplaced = any(cell in words and is_datum(below) for cell, below in pairs)
    # A row of data may have words too, where values were lost: the same few, in their columns.
    fits = len(row.cells) == len(typical.cells) and (len(row.cells) > 2 or _is_lost(words))
    in_a_table = fits and len(set(words)) < _SENTENCE_WORDS
    return misplaced and not in_a_table and 2 * len(words) >= len(row.filled)


def _is_lost(words: list[str]) -> bool:
    return vocabulary.means(" ".join(words), vocabulary.LOST)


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


def _is_flawed(pair: list[Row], body: list[Row]) -> bool:
    """Whether the second of two rows without numbers belongs to the data."""
    upper, row = pair
    if row.line - upper.line > 1 or len(upper.filled) < len(row.filled):
        return False
    known = {cell for other in body[:_BODY_ROWS] if _has_data(other) for cell in other.filled}
    return any(
        re.match(f"{FLAWED}|{SHEET_ERROR}", cell) or (cell in known and is_word(cell))
        for cell in row.cells
    )


def _heading(above: list[Row]) -> list[Row]:
    """The header's one or two rows."""
    if len(above) < 2 or above[-1].line - above[-2].line > 1:
        return above[-1:]
    upper, lower = above[-2:]
    spans = len(upper.filled) > 1 and not _has_data(upper)
    return [upper, lower] if spans or _is_units(lower) else [lower]


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell)]
    units = [cell for cell in cells if re.match(vocabulary.UNIT, cell)]
    alike = len(set(units)) < len(units) or all(len(unit) > 1 for unit in units)
    return 2 * len(units) > len(cells) and (alike or len(cells) == 1)


def _names(heading: list[Row], body: list[Row]) -> tuple[list[str], list[str]]:
    if len(heading) < 2:
        names = heading[0].cells if heading else []
        # R writes no name above its row names.
        rows = [row.cells for row in body[:_BODY_ROWS]]
        short = names and all(len(cells) == len(names) + 1 and cells[-1] for cells in rows)
        counted = all(c[0] == str(i) or is_word(c[0]) for i, c in enumerate(rows, 1))
        return ["", *names] if short and counted else names, []
    pairs = list(zip_longest(heading[0].cells, heading[1].cells, fillvalue=""))
    uppers, lowers = [upper for upper, _ in pairs], [lower for _, lower in pairs]
    if _is_units(heading[1]):
        return uppers, lowers
    names, span = [], ""
    for upper, lower in pairs:
        span = upper or span
        repeated = lowers.count(lower) > 1
        names.append(upper if is_missing(lower) else f"{span} {lower}" if repeated else lower)
    return names, uppers


def _commented(heading: list[Row], below: Row) -> list[str]:
    """The names in a comment just above the data, if it has one for each column."""
    if not heading or not heading[0].cells[0].startswith("#"):
        return []
    names = [heading[0].cells[0].lstrip("# "), *heading[0].cells[1:]]
    names = names[1:] if not names[0] and len(names) > len(below.cells) else names
    fits = len(names) == len(below.cells) > 1 and not any(map(is_datum, names))
    return names if fits else []
