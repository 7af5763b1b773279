"""The header above a table's body: its names, and any limits under them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import takewhile, zip_longest

from grouprange.reading.formats.grid import Row, as_frame
from grouprange.reading.table.body import (
    BODY_ROWS,
    NEAR_ROWS,
    data_columns,
    first_data,
    has_data,
    holds_units,
    row_name,
)
from grouprange.reading.table.numbers import numbers_in
from grouprange.reading.table.verdicts import leading_limits
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import (
    COMMENT,
    FLAWED,
    NO_DIGITS,
    RULE,
    SHEET_ERROR,
    is_datum,
    is_missing,
    is_number,
    is_word,
)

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
    labels = [row for row in marked if re.fullmatch(r"# ?\w+", row.filled[0]) and has_data(row)]
    comments = 2 * len(labels) <= sum(map(has_data, rows))
    rows = [row for row in rows if not (comments and _is_comment(row))]
    start = first_data(rows)
    above, body = rows[:start], rows[start:]
    columns = data_columns(body)

    def named(row: Row) -> int:
        return sum(not is_missing(row.cells[i]) for i in columns if i < len(row.cells))

    # Rows whose values are missing or flawed are data, though they hold no number.
    while start > 1 and (
        not named(rows[start - 1])
        or (named(rows[start - 2]) == len(columns) and _is_flawed(rows[start - 2 : start], body))
    ):
        start -= 1
    if not any(map(has_data, above[start:])):  # as the details above a table with no header do
        above, body = rows[:start], rows[start:]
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
    if not lines and not any(_is_called_a_limit(row) for row in body if row.line in limits):
        limits = ()  # with no header above them, they are likelier results
    return Header(first, lines, (*names,), (*aliases,), comments, limits, rules)


def stored_header(names: Sequence[str], top: list[Row]) -> Header:
    """That of a source which knows its columns' names, and may yet start with limits."""
    limits = _limits([row for row in top if row.filled])
    return Header(max(limits, default=0) + 1, names=tuple(names), limits=limits)


def _limits(body: list[Row]) -> tuple[int, ...]:
    """The lines of leading rows that are named apart, and are limits by name or by numbers."""
    leading = list(takewhile(lambda row: _is_named_apart(row, body), body[:NEAR_ROWS]))
    leading = leading or _limits_named_last(body)
    later = set(map(row_name, body[len(leading) :])) if leading else set()
    leading = list(takewhile(lambda row: row_name(row) not in later, leading)) if later else []
    names = Counter(map(row_name, leading))  # each limit has a name of its own
    leading = list(
        takewhile(lambda row: names[row_name(row)] == 1 or _is_called_a_limit(row), leading)
    )
    if not leading:
        return ()
    numbers = numbers_in(as_frame(body[: len(leading) + BODY_ROWS]))
    count = leading_limits(numbers[: len(leading)], numbers[len(leading) :])
    if count or any(map(_is_called_a_limit, leading)):
        about = (i for i, row in enumerate(leading, 1) if _is_about_columns(row_name(row)))
        count = max([count, *about])
    return tuple(row.line for row in leading[:count])


def _is_called_a_limit(row: Row) -> bool:
    return vocabulary.mentions(row_name(row), vocabulary.LIMIT)


def _is_named_apart(row: Row, body: list[Row]) -> bool:
    name = row.filled[0]
    if not is_word(name):
        return False
    if _is_about_columns(name):
        return True
    at = row.cells.index(name)
    cells = [cell for other in body[:BODY_ROWS] for cell in other.cells[at : at + 1] if cell]
    is_numbered = 2 * sum(map(is_datum, cells)) > len(cells)
    with_digits = 2 * sum(not re.match(NO_DIGITS, cell) for cell in cells) > len(cells)
    unlike = is_numbered or (with_digits and bool(re.match(NO_DIGITS, name)))
    return unlike and len(row.filled) > 1 and not re.match(FLAWED, name)


def _limits_named_last(body: list[Row]) -> list[Row]:
    """Rows like "9,49,LSL". Jottings in the margin of the data have a number of their own."""

    def is_limit(row: Row) -> bool:
        return row_name(row) == row.filled[-1] and vocabulary.means(
            row_name(row), f"(?:{vocabulary.SPECIFIED}|{vocabulary.MIN}|{vocabulary.MAX})"
        )

    def numbers(row: Row) -> int:
        return sum(map(is_number, row.cells))

    leading = list(takewhile(is_limit, body[:NEAR_ROWS]))
    plain = len(leading) > 1 and all(numbers(row) <= numbers(body[-1]) for row in leading)
    return leading if plain else []


def _is_about_columns(name: str) -> bool:
    return vocabulary.mentions(name, vocabulary.SUMMARY) or vocabulary.means(name, vocabulary.UNITS)


def _is_comment(row: Row) -> bool:
    first = row.cells[0]
    return bool(re.match(COMMENT, first)) and not re.match(SHEET_ERROR, first)


def _is_rule(row: Row) -> bool:
    return len(row.cells) > 1 and all(re.match(RULE, cell) for cell in row.filled)


def _lone_rules(top: list[Row]) -> tuple[int, ...]:
    above = takewhile(lambda row: not has_data(row), top)
    ruled = [r for r in above if len(r.cells) == 1 and re.match(RULE, r.cells[0])]
    long = [row for row in ruled if len(row.cells[0]) >= _RULE_LENGTH]
    # Of several in a row, the others are missing values.
    return tuple(row.line for row in long if all(row.line != other.line + 1 for other in long))


def _is_flawed(pair: list[Row], body: list[Row]) -> bool:
    """Whether the second of two rows without numbers belongs to the data."""
    upper, row = pair
    if row.line - upper.line > 1 or len(upper.filled) < len(row.filled):
        return False
    known = {cell for other in body[:BODY_ROWS] if has_data(other) for cell in other.filled}
    return any(
        re.match(f"{FLAWED}|{SHEET_ERROR}", cell) or (cell in known and is_word(cell))
        for cell in row.cells
    )


def _heading(above: list[Row]) -> list[Row]:
    """The header's one or two rows."""
    if len(above) < 2 or above[-1].line - above[-2].line > 1:
        return above[-1:]
    upper, lower = above[-2:]
    spans = len(upper.filled) > 1 and not has_data(upper)
    return [upper, lower] if spans or holds_units(lower) else [lower]


def _names(heading: list[Row], body: list[Row]) -> tuple[list[str], list[str]]:
    if len(heading) < 2:
        names = heading[0].cells if heading else []
        # R writes no name above its row names.
        rows = [row.cells for row in body[:BODY_ROWS]]
        short = names and all(len(cells) == len(names) + 1 and cells[-1] for cells in rows)
        counted = all(c[0] == str(i) or is_word(c[0]) for i, c in enumerate(rows, 1))
        return ["", *names] if short and counted else names, []
    pairs = list(zip_longest(heading[0].cells, heading[1].cells, fillvalue=""))
    uppers, lowers = [upper for upper, _ in pairs], [lower for _, lower in pairs]
    if holds_units(heading[1]) or _only_qualifies(pairs):
        return uppers, lowers
    names, span = [], ""
    for upper, lower in pairs:
        span = upper or span
        if is_missing(lower):
            names.append(upper)
        else:
            names.append(f"{span} {lower}" if lowers.count(lower) > 1 else lower)
    return names, uppers


def _only_qualifies(pairs: list[tuple[str, str]]) -> bool:
    """Whether the upper row names every column, and the lower adds a few letters, as units do."""
    filled = [(upper, lower) for upper, lower in pairs if not is_missing(lower)]
    uppers = [upper for upper, _ in filled]
    shorter = all(len(lower) < len(upper) and not is_number(lower) for upper, lower in filled)
    return is_missing(pairs[0][1]) and shorter and len(set(uppers)) == len(uppers)


def _commented(heading: list[Row], below: Row) -> list[str]:
    """The names in a comment just above the data, if it has one for each column."""
    if not heading or not heading[0].cells[0].startswith("#"):
        return []
    names = [heading[0].cells[0].lstrip("# "), *heading[0].cells[1:]]
    names = names[1:] if not names[0] and len(names) > len(below.cells) else names
    fits = len(names) == len(below.cells) > 1 and not any(map(is_datum, names))
    return names if fits else []
