"""A table of specifications apart from the data: characteristic, lsl, usl and target."""

import re
from collections import defaultdict
from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import zip_longest
from typing import Any, Self

import polars as pl

from grouprange.data.dataset import UNUSED, Context
from grouprange.errors import InputError, did_you_mean, first_few
from grouprange.reading.formats.detect import open_grid, reading_from
from grouprange.reading.formats.grid import Grid, Row, as_rows
from grouprange.reading.formats.sources import name_of
from grouprange.reading.options import Options
from grouprange.reading.specifications.statements import Statement, is_signed, numbers_in, settled
from grouprange.reading.specifications.tolerances import Evidence
from grouprange.reading.table.numbers import notation_of
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import is_missing
from grouprange.reading.words.limits import ANY_NAME, LIMITS, TOLERANCES, limit_named
from grouprange.wording import Choice, Message

MOST_ROWS = 100_000
_HEADER_WITHIN = 50  # rows
_NO_NAME = f"(?:{vocabulary.VALUE}|{vocabulary.SERIAL}|{ANY_NAME}|limits?|amount|setting)"
_PLAIN_WORDS = {"lsl": f"(?:{vocabulary.MIN}|lower)", "usl": f"(?:{vocabulary.MAX}|upper)"}


class Specs:
    """What the option `specs` names: a file, or a data frame."""

    def __init__(self, source: Any) -> None:
        self.source = name_of(source)
        self._matched: str | None = None
        try:
            with reading_from(source):
                grid = open_grid(source, Options())
                self._stated = _statements(_rows(grid), grid.line, self.source)
        except InputError as error:
            raise InputError(f"in the specifications, {self.source}: ", error.message) from error
        statements = [each for stated in self._stated.values() for each in stated]
        texts = [each.text for each in statements]
        cells = pl.Series(texts, dtype=pl.String)
        try:
            semicolons = grid.format.separator == ";"
            notation = notation_of(
                cells, cells[:0], None, stored=grid.stored, semicolons=semicolons
            )
        except InputError as error:
            raise InputError(
                f"in the specifications, {self.source}, a number like 1,234 may have a decimal mark"
                " or a thousands separator; write it as 1234 or as 1.2340"
            ) from error
        self._numbers = numbers_in(texts, notation)
        self._evidence = Evidence(signed=is_signed(statements))
        self._folded, self._unitless = defaultdict(list), defaultdict(list)
        for name in self._stated:
            self._folded[vocabulary.fold(name)].append(name)
            self._unitless[_without_unit(name)].append(name)

    @property
    def names(self) -> list[str]:
        return list(self._stated)

    def find(self, names: Sequence[str]) -> str | None:
        """The row of the first name that has one. Case, and a unit on one side, may differ."""
        for name in names:
            if name in self._stated:
                return name
            for index, key in (
                (self._folded, vocabulary.fold(name)),
                (self._folded, _without_unit(name)),
                (self._unitless, vocabulary.fold(name)),
            ):
                if len(found := index.get(key, [])) == 1:
                    return found[0]
        return None

    def fill(self, context: Context, row: str) -> Context:
        """That row takes the place of all that the data's own file says."""
        notes = tuple(note for note in context.notes if note.code != UNUSED)
        bare = replace(context, notes=notes, lsl=None, usl=None, target=None, specified_in=None)
        return settled(bare, self._stated[row], self._numbers, self.source, self._evidence)

    def only(self, row: str) -> Self:
        """The same, for data that has been matched to this row already."""
        narrowed = copy(self)
        narrowed._matched = row
        return narrowed

    def row_for(self, names: Sequence[str]) -> str:
        """For one chart. The table's only row serves if either it or the data has no name."""
        if self._matched is not None:
            return self._matched
        if len(self._stated) == 1 and (not names or vocabulary.means(self.names[0], _NO_NAME)):
            return self.names[0]
        if (row := self.find(names)) is not None:
            return row
        remedy = Message(", or give ", Choice(lsl=...), " and ", Choice(usl=...), " instead")
        if not names:
            raise InputError(
                f"the data has no name to look up in {self.source}; keep only its row there", remedy
            )
        name = names[len(names) // 2]
        raise InputError(
            f"{self.source} has no row for {name!r}.{did_you_mean(name, self.names[:2000])} It has"
            f" {first_few(self.names)}. Add the row",
            remedy,
        )


def _rows(grid: Grid) -> list[Row]:
    rows = [] if grid.names is None else [Row(0, list(grid.names))]
    for batch in (
        grid.scanner.batches() if grid.scanner else [grid.cells.head(MOST_ROWS + 1).collect()]
    ):
        text = batch.with_columns(pl.exclude("line").cast(pl.String).str.strip_chars())
        rows += [_as_pair(row) for row in as_rows(text) if row.filled]
        if len(rows) > MOST_ROWS:
            raise InputError(f"there are over {MOST_ROWS:,} rows; give one for each characteristic")
    return rows


def _as_pair(row: Row) -> Row:
    """A line like "LSL = 7.5" as a name and a number, whatever the separator made of it."""
    pair = re.fullmatch(r"([^=:]+?) ?[=:] ?([-+−]?[0-9.,]+(?: ?[^\W\d]+)?)", " ".join(row.filled))
    return Row(row.line, [*pair.groups()]) if pair and _limit_of(pair[1]) else row


def _statements(rows: list[Row], noun: str, source: str) -> dict[str, list[Statement]]:
    """By characteristic. Each has a row or, if the limits are named down the side, a column."""
    starts = (i for i, row in enumerate(rows[:_HEADER_WITHIN]) if _has_limits(row.cells))
    if (start := next(starts, None)) is None:
        raise InputError(
            "no column is called lsl or usl; head them characteristic, lsl, usl, target"
        )
    first = rows[start].cells
    if _limit_of(first[0]) and any(re.match("[-+]?[0-9]", cell) for cell in first):
        rows, noun, start = _turned(rows, start), "column", 0
    header = rows[start].cells
    limits = {i: limit for i, name in enumerate(header) if (limit := _limit_of(name))}
    others = [i for i in range(len(header)) if i not in limits]
    named = [i for i in others if vocabulary.means(header[i], vocabulary.CHARACTERISTIC)]
    if not others:
        raise InputError("no column names the characteristics; add one, headed characteristic")
    found: dict[str, list[Statement]] = {}
    for row in rows[start + 1 :]:
        cells, where = dict(enumerate(row.cells)), f"{noun} {row.line} of {source}"
        if any(cell[:1].isdigit() for cell in row.cells[len(header) :]):
            raise InputError(f"{noun} {row.line} has more cells than the header; correct it")
        if name := " ".join(cells.get((named or others)[0], "").split()):
            stated = ((limit, cells.get(i, "")) for i, limit in limits.items())
            own = (Statement(limit, text, where) for limit, text in stated if not is_missing(text))
            found.setdefault(name, []).extend(own)
    if not found:
        raise InputError("there are no rows below the header; add one for each characteristic")
    return found


def _turned(rows: list[Row], start: int) -> list[Row]:
    """The columns of a table whose limits are named down its side, from the row at `start`."""
    while start and _limit_of(rows[start - 1].cells[0]):
        start -= 1
    cells = [row.cells for row in rows[start:]]
    heading = rows[start - 1].cells if start else []
    if len(heading) < 2:  # none, or a title
        if max(len(row.filled) for row in rows[start:]) > 2:
            raise InputError("no row names the characteristics; add one above the limits")
        heading = ["", "value"]
    columns = zip_longest(heading, *cells, fillvalue="")
    return [Row(i, list(column)) for i, column in enumerate(columns, 1)]


def _has_limits(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and any(
        _limit_of(cell) in LIMITS + TOLERANCES for cell in cells
    )


def _limit_of(heading: str) -> str | None:
    """Here min and max can only be limits."""
    if (name := limit_named(heading)) and not name[1]:
        return name[0]
    return next(
        (key for key, word in _PLAIN_WORDS.items() if vocabulary.means(heading, word)), None
    )


def _without_unit(name: str) -> str:
    parts = re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", name)
    return vocabulary.fold(parts[1] if parts and re.match(vocabulary.UNIT, parts[2]) else name)
