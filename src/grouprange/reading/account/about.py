"""What a table says that its data is. Where it doesn't say, nothing is guessed."""

import re
from collections import defaultdict
from contextlib import suppress
from functools import cached_property

import numpy as np
import polars as pl

from grouprange.data.dataset import About
from grouprange.errors import InputError
from grouprange.reading.account.title_block import heading_above, title_block
from grouprange.reading.infer.groups import is_note
from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout
from grouprange.reading.table.body import holds_units, row_name
from grouprange.reading.table.column import Column
from grouprange.reading.table.dates import iso_dates
from grouprange.reading.table.parts import CROSSED, labels_in
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import MOMENT, is_word
from grouprange.reading.words.limits import limit_named
from grouprange.results import Ints

_MOST_ROWS = 50_000  # beyond them, dates and remarks would slow the reading
_BRACKET = r"[(\[\uff08]([^()\[\]]+)[)\]\uff09]$"
_REMARK = "(?:notes?|comments?|remarks?|causes?|bemerkung(?:en)?|kommentar)"
_MAKER = f"(?:{vocabulary.MAKER}|{vocabulary.GROUP}|{vocabulary.WHEN}|team|site|gauge|instrument)"
# Words for a measurement of anything, and for the places in a subgroup.
_PLAIN = (
    f"(?:{vocabulary.IN_SUBGROUP}|{vocabulary.LABEL}|{vocabulary.SUMMARY}|{vocabulary.WHEN}"
    r"|actual|entry|response|ist(?:wert|mass)?|(?:measured|actual) value|col(?:umn)?|var|[a-z]?)"
)
_PLAIN_SHEET = (
    f"(?:{_PLAIN}|sheet|table|tabelle|hoja|feuille|plan(?:ilha)?|blad|blatt|foglio|лист|list|page"
    "|dat(?:en|os|aset)|dados|donnees|raw|input|export|report|form|template|log|main|new|old|final"
    "|charts?|spc|study|example|test|summary|analysis|capability|gauge|gage|grr|msa|before|after"
    "|jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:tember)?"
    "|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|(?:mon|tues|wednes|thurs|fri|satur|sun)day|night)"
)


class Describer:
    """Made once for a table, and asked once for each dataset that is read from it."""

    def __init__(self, survey: Survey) -> None:
        self._survey, self._table = survey, survey.table
        self._title, self._details = title_block(survey.table)
        self._heading_above = heading_above(survey.table)

    def about(self, layout: Layout, rows: pl.DataFrame, whole: bool = True) -> About:
        """Of these rows, which are only the first if they aren't `whole`."""
        own = self._own(rows["line"].to_numpy()) if whole else None
        name, details = self._named(layout, rows)
        dates, remarks = None, {}
        if own is not None and (self._dates is not None or len(self._remarks)):
            places = layout.places(rows)
            dates = self._dates_by_place(own, places)
            remarks = self._remarks_by_place(own, places)
        return About(name, self._unit(layout, rows), self._title, details, dates, remarks)

    def _named(
        self, layout: Layout, rows: pl.DataFrame
    ) -> tuple[str | None, tuple[tuple[str, str], ...]]:
        """A label that doesn't name the characteristic, such as a machine's, is a detail."""
        heading = layout.heading or self._heading_above or ""
        is_plain = vocabulary.means(re.sub(r" ?[0-9]+$", "", vocabulary.bare(heading)), _PLAIN)
        names, details = [], list(self._details)
        for column, label in labels_in(rows, self._survey.named("by")).items():
            may_name = is_plain and is_word(label) and not vocabulary.means(column.heading, _MAKER)
            if may_name or _names_things(column.heading):
                names.append(label)
            else:
                details.append((column.name, label))
        is_sole = self._is_sole(layout)
        if not is_plain and not (names and is_sole):
            names.append(heading)
        name = CROSSED.join(names) or None
        if name is None and is_sole:
            name = self._stated_name()
        if name is None and len(layout.numbers) == len(layout.levels) == 1 and is_word(heading):
            name = heading
        if name is None and is_sole:
            name = _sheet_name(self._table)
        return name, tuple(pair for pair in details if pair[1] != name)

    def _stated_name(self) -> str | None:
        """In a detail, or all the way down a column."""
        words = (p for p in self._survey.free if p.role is not Role.MEASUREMENT)
        constant = (p for p in words if p.text.drop_nulls().n_unique() == 1)
        stated = [*self._details, *((p.column.heading, p.text.drop_nulls()[0]) for p in constant)]
        return next((text for name, text in stated if _names_things(name)), None)

    def _is_sole(self, layout: Layout) -> bool:
        """Whether what is said of the whole table is said of these columns."""
        return self._quantities <= {*layout.numbers, *layout.labels}

    @cached_property
    def _quantities(self) -> set[Column]:
        others = f"(?:{vocabulary.SUMMARY}|{vocabulary.DEVIATION})"
        return {
            p.column
            for p in self._survey.free
            if p.role is Role.MEASUREMENT and not p.mentions(others)
            if not limit_named(p.column.heading)
        }

    def _unit(self, layout: Layout, rows: pl.DataFrame) -> str | None:
        if layout.unit or self._survey.options.unit:
            return None  # the values were converted, and the context has their unit
        units = {
            _bracketed(c.heading or self._heading_above or "") or self._units_under.get(c.position)
            for c in layout.numbers
        }
        if not (units := units - {None}) and self._is_sole(layout):
            for column in self._unit_columns:
                sample = self._table.sample
                cells = sample[column.key].filter(sample["line"].is_in(rows["line"].implode()))
                units |= set(cells.drop_nulls().unique())
            units = units or {t for n, t in self._details if vocabulary.means(n, vocabulary.UNITS)}
            found = re.findall(r"(?:\bin |[(\[])([^\s,;()\[\]]{2,})", self._title or "")
            units = units or {word for word in found if _is_unit(word)}
        unit = units.pop() if len(units) == 1 else None
        return unit if unit and is_word(unit) else None

    @cached_property
    def _units_under(self) -> dict[int, str]:
        """By position, from a row of units under the header."""
        header, found = self._table.header, {}
        if not header.lines:
            return {}
        for row in self._table.rows_above:
            is_units = holds_units(row) or vocabulary.means(row_name(row), vocabulary.UNITS)
            if row.line > header.lines[0] and is_units:
                for column, cell in zip(self._table.columns, row.cells, strict=False):
                    if cell and column.heading != cell:
                        found[column.position] = cell.strip("()[]")
        return found

    @cached_property
    def _unit_columns(self) -> list[Column]:
        """A column called "unit" may as well number the parts."""
        return [
            p.column
            for p in self._survey.free
            if p.means(vocabulary.UNITS) and p.role is Role.TEXT
            if not p.means("unit") or any(map(_is_unit, p.text.drop_nulls().unique()))
        ]

    @cached_property
    def _date_columns(self) -> tuple[Column, ...]:
        """The one column of dates, or else the first that is called so; with its time of day."""
        dated = [p for p in self._survey.profiles if p.dated and _has_days(p)]
        dated = [p for p in dated if not p.mentions("(?:due|expir[a-z]*|birth|calibration)")]
        events = [p for p in dated if p.column in self._survey.named("times")]
        called = [p for p in dated if len(dated) == 1 or p.mentions(vocabulary.WHEN + "+")]
        for first in (events or called)[:1]:
            return first.column, *self._survey.clock_beside(first.column)
        return ()

    @cached_property
    def _remark_columns(self) -> list[Column]:
        """Headed as such, or mostly empty text. Notes in the margin aren't about their row."""
        found = []
        unheaded = [p for p in self._survey.free if not p.column.heading and p.text.count()]
        for p in self._survey.free:
            if p.means(_REMARK):
                found.append(p.column)
            elif p.role is Role.TEXT and 2 * p.text.count() < len(p.text) and is_note(p):
                left = self._survey.profiles[p.column.position - 1]
                adjoins = unheaded == [p] and p.column.position and left.role is not Role.EMPTY
                if (p.column.heading or adjoins) and p.text[0] is None:
                    found.append(p.column)
        return [c for c in found if not limit_named(c.heading)]

    @cached_property
    def _cells(self) -> pl.DataFrame:
        """Those of the dates and the remarks, in every row; of a long table, none."""
        table = self._table
        if table.is_sampled and (
            table.grid.file or table.grid.cells.select(pl.len()).collect().item() > _MOST_ROWS
        ):
            return pl.DataFrame()
        keys = [c.key for c in (*self._date_columns, *self._remark_columns)]
        if not keys:
            return pl.DataFrame()
        batches = table.batches(keys) if table.is_sampled else [table.head]
        return table.as_sample(pl.concat(batches), keys)

    def _own(self, lines: Ints) -> Ints | None:
        """Where these lines lie among `_cells`."""
        return np.searchsorted(self._cells["line"].to_numpy(), lines) if len(self._cells) else None

    @cached_property
    def _dates(self) -> pl.Series | None:
        if not self._date_columns:
            return None
        day, *clock = (self._cells[column.key] for column in self._date_columns)
        if self._survey.is_merged(self._date_columns[0]):
            day = day.forward_fill()
        for time in clock:
            day = day + (" " + time).fill_null("")
        with suppress(InputError):  # the day or the month may be first
            return iso_dates(day, self._survey.options.day_first)
        return None

    def _dates_by_place(self, own: Ints, places: Ints) -> tuple[str, ...] | None:
        """A subgroup has the first date among its rows."""
        if self._dates is None:
            return None
        dates = self._dates.gather(own)
        known = np.flatnonzero(dates.is_not_null().to_numpy() & (places >= 0))
        dated, first = np.unique(places[known], return_index=True)
        found = np.full(places.max() + 1, "", dtype=object)
        found[dated] = dates.gather(known[first]).to_list()
        return tuple(found) if len(dated) else None

    @cached_property
    def _remarks(self) -> list[tuple[int, str]]:
        """With their places among `_cells`. What most rows say, such as "OK", is no remark."""
        found: list[tuple[int, str]] = []
        for cells in (self._cells[column.key] for column in self._remark_columns):
            is_rare = pl.len().over(cells.name) <= len(cells) / 2
            rare = cells.to_frame().with_row_index("at").filter(is_rare).drop_nulls()
            found += (pair for pair in rare.rows() if re.search(r"[^\W\d]", pair[1]))
        return sorted(found)

    def _remarks_by_place(self, own: Ints, places: Ints) -> dict[int, str]:
        place_of = np.full(len(self._cells), -1)
        place_of[own] = places
        found: dict[int, dict[str, None]] = defaultdict(dict)
        for at, text in self._remarks:
            if place_of[at] >= 0:
                found[int(place_of[at])][" ".join(text.split())] = None
        return {place: "; ".join(texts) for place, texts in found.items()}


def _names_things(heading: str) -> bool:
    """A bare "Name" may be the operator's."""
    is_bare = vocabulary.means(heading, "(?:name|test)")
    return vocabulary.means(heading, vocabulary.CHARACTERISTIC) and not is_bare


def _sheet_name(table: SourceTable) -> str | None:
    """Unless it is numbered, as Sheet1 is, or tells of a period or of what any sheet holds."""
    name = table.grid.format.sheet or ""
    is_plain = any(vocabulary.means(w, _PLAIN_SHEET) for w in vocabulary.bare(name).split())
    return None if is_plain or not name or re.search(r"\d", name) else name


def _bracketed(heading: str) -> str | None:
    """Round brackets may hold anything, as in "Bore (left)"."""
    found = re.search(_BRACKET, heading)
    return found[1] if found and (heading.endswith("]") or _is_unit(found[1])) else None


def _is_unit(text: str) -> bool:
    return bool(re.match(vocabulary.UNIT, text)) and not text.startswith(("(", "["))


def _has_days(profile: Profile) -> bool:
    found = re.match(MOMENT, profile.text.drop_nulls()[0])
    return bool(found and found["date"])
