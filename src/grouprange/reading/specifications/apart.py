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
from grouprange.reading import vocabulary
from grouprange.reading.cells import is_missing
from grouprange.reading.formats.detect import open_grid
from grouprange.reading.formats.grid import Grid, Row, as_rows
from grouprange.reading.formats.sources import name_of
from grouprange.reading.options import Options
from grouprange.reading.pipeline import reading_from
from grouprange.reading.specifications.statements import (
    Statement,
    limit_named,
    numbers_in,
    settled,
)
from grouprange.reading.table.numbers import notation_of
from grouprange.wording import Choice, Message

MOST_ROWS = 100_000
_HEADER_WITHIN = 50  # rows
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
        texts = [each.text for stated in self._stated.values() for each in stated]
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
        return settled(bare, self._stated[row], self._numbers, self.source)

    def only(self, row: str) -> Self:
        """The same, for data that has been matched to this row already."""
        narrowed = copy(self)
        narrowed._matched = row
        return narrowed

    def row_for(self, names: Sequence[str]) -> str:
        """For one chart. Data without a name takes the table's only row."""
        if self._matched is not None:
            return self._matched
        if not names and len(self._stated) == 1:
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
        rows += [row for row in as_rows(text) if row.filled]
        if len(rows) > MOST_ROWS:
            raise InputError(f"there are over {MOST_ROWS:,} rows; give one for each characteristic")
    return rows


def _statements(rows: list[Row], noun: str, source: str) -> dict[str, list[Statement]]:
    """By characteristic. Each has a row or, if the limits are named down the side, a column."""
    starts = (i for i, row in enumerate(rows[:_HEADER_WITHIN]) if _has_limits(row.cells))
    if (start := next(starts, None)) is None:
        raise InputError(
            "no column is called lsl or usl; head them characteristic, lsl, usl, target"
        )
    first = rows[start].cells
    named_down_the_side = _limit_of(first[0]) and any(re.match("-?[0-9]", c) for c in first)
    if start and named_down_the_side:
        start -= 1 + (start > 1 and bool(_limit_of(rows[start - 1].cells[0])))
        columns = zip_longest(*(row.cells for row in rows[start:]), fillvalue="")
        rows, noun, start = [Row(i, list(c)) for i, c in enumerate(columns, 1)], "column", 0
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


def _has_limits(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and any(_limit_of(cell) in ("lsl", "usl") for cell in cells)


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
