"""Limits above and below the data: a row with one under each column, or a detail like LSL: 9.5."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

import polars as pl

from grouprange.reading.formats.grid import Grid, Row, as_rows
from grouprange.reading.specifications.statements import Statement
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import is_missing, is_number, is_word
from grouprange.reading.words.limits import ANY_NAME, UNCLEAR, limit_named
from grouprange.reading.words.matching import narrowed

_AMOUNT = r"[-+−]?[0-9.,]*[0-9](?: ?[^\W\d]{1,3})?"  # with its unit
_IN_PROSE = rf"(?i)\b({ANY_NAME})[\s:=]+({_AMOUNT})\s*(?=\.?$|[;)]|, |\b{ANY_NAME})"
_LOOSELY = rf"\b{ANY_NAME}\s*[:=]\s*([-+−±<>≤≥/ ]*[0-9].*)"  # as in "Spec: 9.5 to 10.5"


class Entry(NamedTuple):
    statement: Statement
    under: int | None = None  # the position of the column that it is written under, from 0
    about: str = ""  # the other words of its name, as in "bore LSL"


def entries_in_margins(table: SourceTable) -> list[Entry]:
    header = table.header
    above = [row for row in table.rows_above if row.line not in header.lines]
    entries: list[Entry] = []
    for rows, at_foot in ((above, False), (table.rows_below, True)):
        rows = [_rejoined(row) for row in rows]
        names = [_names_in(row) for row in rows]
        # A lone number after its name is a detail of the whole table, unless the rows around
        # it, or its place just under the header, show that it is meant for its column.
        in_columns = any(map(_spans_columns, rows, names))
        for index, (row, named) in enumerate(zip(rows, names, strict=True)):
            where = "the rows at the foot" if at_foot else f"{table.grid.line} {row.line}"
            under_header = not at_foot and row.line in header.limits
            entries += _in_prose(row, where)
            if under_header and not named:
                entries += _unnamed(row, where)
            elif len(named) == 1 and (in_columns or under_header):
                entries += _along(row, *named.popitem(), where)
            else:
                entries += _details(rows[index:], named, where)
    for row in _among_data(table, thoroughly=bool(entries)):
        for position, name in _names_in(row).items():
            entries += _along(row, position, name, f"{table.grid.line} {row.line}")
    return entries


def statements_outside(grid: Grid) -> list[Statement]:
    """The limits round a block that was pointed at; of a row of them, those in its columns."""
    block = grid.format.block
    if block is None:
        return []
    found: list[Statement] = []
    rows = [_rejoined(row) for row in grid.surroundings]
    for index, row in enumerate(rows):
        where, named = f"row {row.line}", _names_in(row)
        if block.top <= row.line <= block.bottom:
            named = {i: name for i, name in named.items() if not block.left <= i + 1 <= block.right}
        else:
            found += (entry.statement for entry in _in_prose(row, where))
        if _spans_columns(row, named):
            along = _along(row, *named.popitem(), where)
            entries = [e for e in along if block.left <= (e.under or 0) + 1 <= block.right]
        else:
            entries = list(_details(rows[index:], named, where))
        found += (entry.statement for entry in entries)
    return found


def _rejoined(row: Row) -> Row:
    """Where spaces separate the cells, they cut "LSL = 7.5" in three."""
    if not any(cell.startswith("=") or cell == ":" for cell in row.cells):
        return row
    return Row(row.line, [" ".join(row.filled)])


def _unnamed(row: Row, where: str) -> Iterator[Entry]:
    """A row that the header's own numbers or a name like Max show to be limits of some kind."""
    name = next(filter(is_word, row.cells), "")
    other = f"(?:{vocabulary.DERIVED}|{vocabulary.COUNT}|{vocabulary.TOTAL})"  # UCL or Mean, say
    if vocabulary.mentions(name, other):
        return
    for position, cell in enumerate(row.cells):
        if is_number(cell):
            yield Entry(Statement(UNCLEAR, cell, where), position)


def _among_data(table: SourceTable, thoroughly: bool) -> Iterator[Row]:
    """Rows of limits below the first values. Only a table with other limits is read to its end."""
    keys = table.schema.names()
    for batch in table.batches(keys) if thoroughly and table.is_sampled else [table.head]:
        rows = batch.filter(batch["why"] == Reason.LIMITS.value)
        if len(rows):
            text = rows.select("line", pl.col(keys).cast(pl.String))
            yield from (row for row in as_rows(text) if row.line >= table.header.first)


def _names_in(row: Row) -> dict[int, tuple[str, str]]:
    """The cells that name a limit, by position."""
    words = ((i, cell) for i, cell in enumerate(row.cells) if cell and not is_number(cell))
    return {i: name for i, cell in words if (name := limit_named(cell)) and not _is_prose(cell)}


def _is_prose(cell: str) -> bool:
    return _may_be_prose(cell) and bool(re.search(f"{_IN_PROSE}|{_LOOSELY}", cell))


def _may_be_prose(cell: str) -> bool:
    """A sieve, which spares most files the compiling of the patterns."""
    is_mixed = not is_number(cell) and re.search("[0-9]", cell)
    return bool(is_mixed and narrowed(ANY_NAME, cell.casefold()))


def _spans_columns(row: Row, named: dict[int, tuple[str, str]]) -> bool:
    """Whether one name heads numbers that reach past the cell beside it."""
    after = row.cells[min(named) + 1 :] if len(named) == 1 else []
    numbers = takewhile(lambda cell: is_missing(cell) or is_number(cell), after)
    return any(map(is_number, list(numbers)[1:]))


def _along(row: Row, start: int, name: tuple[str, str], where: str) -> Iterator[Entry]:
    limit, about = name
    filled = [i for i, cell in enumerate(row.cells) if i != start and not is_missing(cell)]
    for position in [i for i in filled if i > start] or filled:  # the name may come last
        yield Entry(Statement(limit, row.cells[position], where), position, about)


def _details(rows: list[Row], named: dict[int, tuple[str, str]], where: str) -> Iterator[Entry]:
    """Each name in the first row has its number to its right or, failing that, below it."""
    for position, (limit, about) in named.items():
        beside = rows[0].cells[position + 1 : position + 2]
        below = ("".join(row.cells[position : position + 1]) for row in rows[1:])
        has_own = beside and position + 1 not in named and re.search("[0-9]", beside[0])
        for cell in beside if has_own else takewhile(is_number, below):
            yield Entry(Statement(limit, cell, where), None, about)


def _in_prose(row: Row, where: str) -> Iterator[Entry]:
    for cell, following in zip(row.cells, [*row.cells[1:], ""], strict=False):
        if not _may_be_prose(cell):
            continue
        plain = list(re.finditer(_IN_PROSE, cell))
        for found in plain:
            limit, _ = limit_named(found[1]) or (UNCLEAR, "")
            is_cut = found.end() == len(cell) and following[:1].isdigit()  # as "LSL: 9,5" may be
            yield Entry(Statement(limit, f"{found[2]} {following}?" if is_cut else found[2], where))
        if not plain and (loose := re.search(_LOOSELY, cell, re.IGNORECASE)):
            yield Entry(Statement(UNCLEAR, loose[1], where))
