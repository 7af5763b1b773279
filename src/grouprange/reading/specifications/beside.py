"""The specification that a table gives beside its values, in rows or in columns."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from grouprange.data.dataset import Context
from grouprange.reading import vocabulary
from grouprange.reading.cells import present
from grouprange.reading.formats.grid import codes_of
from grouprange.reading.infer.roles import NAMING, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.levels import on_one_level
from grouprange.reading.phrases import listed
from grouprange.reading.specifications.margins import entries_in_margins
from grouprange.reading.specifications.statements import (
    Numbers,
    Statement,
    limit_named,
    noted,
    numbers_in,
    settled,
)
from grouprange.reading.table.column import Column
from grouprange.reading.table.numbers import GROUPED_FROM
from grouprange.reading.table.table import SourceTable
from grouprange.reading.table.values import Values
from grouprange.results import Ints
from grouprange.wording import Choice

_SOURCE = "the file"


@dataclass(frozen=True)
class Place:
    """Which column a limit is meant for. With no `owner`, it is meant for the table's only one."""

    owner: Column | None = None
    lost: bool = False  # it names a characteristic that the table lacks


@dataclass(frozen=True)
class Runs:
    """A column of limits, as the lines on which its cell changes and the cells from there on."""

    limit: str
    column: Column
    starts: Ints
    codes: Ints  # of `texts`; -1 for a blank
    texts: list[str]

    def statements(self, lines: Ints | None, noun: str) -> Iterator[Statement]:
        """What these lines say, or all of them, at the first line that says it."""
        lines = self.starts if lines is None else lines
        codes = self.codes[np.searchsorted(self.starts, lines, "right") - 1]
        for first in np.sort(np.unique(codes, return_index=True)[1]):
            if codes[first] >= 0:
                yield Statement(self.limit, self.texts[codes[first]], f"{noun} {lines[first]}")


class Specifications:
    """Made once for a table, and asked once for each dataset that is read from it."""

    def __init__(self, values: Values, survey: Survey) -> None:
        self._values, self._survey, self._table = values, survey, values.table
        used = {*values.numbers, *values.labels, *values.texts}
        self._places = {c: p for c, p in limit_columns(self._table).items() if c not in used}
        self._in_columns: dict[Place, list[Runs]] = defaultdict(list)
        for runs in _runs_of(self._table, list(self._places)):
            self._in_columns[self._places[runs.column]].append(runs)
        self._in_rows = limit_rows(survey)

    def fill(
        self, context: Context, measured: Sequence[Column], rows: pl.DataFrame, streamed: bool
    ) -> Context:
        """The context of these columns in these rows. Of a `streamed` file, they are the first."""
        label = rows["by"][0] if "by" in rows else None
        context = replace(context, names=_names(label, measured))
        if not self._in_rows and not self._in_columns:
            return context
        lines = None if streamed else rows["line"].to_numpy()
        own: list[Statement] = []
        loose: list[Statement] = []
        for place in (*map(Place, measured), Place(), Place(lost=True)):
            fits = place.owner is not None or (not place.lost and self._is_sole(measured))
            in_each_part = fits and (label is None or self._parts_are_alike)
            (own if in_each_part else loose).extend(self._in_rows.get(place, ()))
            for runs in self._in_columns.get(place, ()):
                said = list(runs.statements(lines, self._table.grid.line))
                (own if fits else loose).extend(said)
                if not said and np.count_nonzero(runs.codes >= 0) == len(runs.texts) == 1:
                    # Written once, in the rows of another stage or label.
                    own += runs.statements(None, self._table.grid.line) if in_each_part else ()
        numbers = self._numbers_for(own + loose, measured, rows)
        context = settled(context, own, numbers, _SOURCE)
        limits = [each for each in loose if each.limit in ("lsl", "usl")]
        if limits and not any(each.limit in ("lsl", "usl") for each in own):
            return _unmatched(context, limits, numbers)
        return context

    def _is_sole(self, measured: Sequence[Column]) -> bool:
        """Whether the table holds one quantity: in these columns, or in their whole series."""
        chosen = set(measured)
        return self._quantities <= chosen or (self._is_one_series and chosen <= self._quantities)

    @cached_property
    def _quantities(self) -> set[Column]:
        others = {*self._places, *self._values.labels}
        return {
            p.column
            for p in self._survey.profiles
            if p.role is Role.MEASUREMENT and not p.mentions(vocabulary.SUMMARY)
        } - others

    @cached_property
    def _is_one_series(self) -> bool:
        """As the cavities of one mould are."""
        stems = {re.sub("[0-9]+", "", column.heading) for column in self._quantities}
        profiles = map(self._survey.profile, self._quantities)
        return len(stems) == 1 and on_one_level(p.numbers for p in profiles)

    @cached_property
    def _parts_are_alike(self) -> bool:
        """Whether the labels are of machines or the like, which make one product."""
        return all(vocabulary.means(c.heading, vocabulary.MAKER) for c in self._survey.named("by"))

    def _numbers_for(
        self, statements: list[Statement], measured: Sequence[Column], rows: pl.DataFrame
    ) -> Numbers:
        """1,200 is a number only beside values in the hundreds or more."""
        if all(each.text in self._numbers for each in statements) or not measured:
            return self._numbers
        typical = rows.select(pl.col(measured[0].key).abs().median()).item() or 0
        notation = replace(self._values.notation, thousands=typical >= GROUPED_FROM)
        return numbers_in((each.text for each in statements), notation)

    @cached_property
    def _numbers(self) -> Numbers:
        texts = [each.text for stated in self._in_rows.values() for each in stated]
        texts += [
            text for each in self._in_columns.values() for runs in each for text in runs.texts
        ]
        return numbers_in(texts, replace(self._values.notation, thousands=False))


def limit_rows(survey: Survey) -> dict[Place, list[Statement]]:
    """What the rows above and below the data state, by the column that it is meant for."""
    found: dict[Place, list[Statement]] = defaultdict(list)
    entries = entries_in_margins(survey.table)
    owners = _owners(survey.table) if entries else {}
    for statement, under, about in entries:
        if under is not None and under < len(survey.profiles):
            profile = survey.profiles[under]
            names_rows = profile.role in NAMING
            if names_rows and profile.named_as_label and re.search("[0-9]", statement.text):
                found[Place()].append(statement)
            else:
                found[Place(profile.column)].append(statement)
        elif not about or about in owners or statement.limit in ("lsl", "usl"):
            found[_place(about, owners)].append(statement)
    return found


def limit_columns(table: SourceTable) -> dict[Column, Place]:
    """The columns of limits. They name their characteristic, or each set follows its own."""
    named = {column: name for column in table.columns if (name := limit_named(column.heading))}
    owners = _owners(table) if named else {}
    plain = [limit for limit, about in named.values() if not about]
    repeated = len(set(plain)) < len(plain) and len({c.heading for c in named}) < len(named)
    found, last = {}, None
    for column in table.columns:
        if column not in named:
            last = column
            continue
        limit, about = named[column]
        bracket = re.search(r"[(\[](.+)[)\]]", column.heading)
        if not about and bracket and vocabulary.bare(bracket[1]) in owners:
            about = vocabulary.bare(bracket[1])
        if not about and repeated:
            # Sets that come before their columns would leave the last column without any.
            follow = table.columns[-1] in named or vocabulary.means(
                table.columns[-1].heading, vocabulary.NOTES
            )
            found[column] = Place(last) if follow and last else Place(lost=True)
        elif not about or about in owners or limit in ("lsl", "usl"):
            found[column] = _place(about, owners)
    return found


def _owners(table: SourceTable) -> dict[str, list[Column]]:
    """The columns by the words that a limit's name may have for them."""
    found = defaultdict(list)
    for column in table.columns:
        if not limit_named(column.heading):
            words = vocabulary.bare(column.heading)
            for name in {words, re.sub(r" (?:value|reading|result|mm)$", "", words)}:
                found[name].append(column)
    return dict(found)


def _place(about: str, owners: dict[str, list[Column]]) -> Place:
    if not about:
        return Place()
    return Place(owners[about][0]) if len(owners.get(about, ())) == 1 else Place(lost=True)


def _runs_of(table: SourceTable, columns: list[Column]) -> Iterator[Runs]:
    changes: dict[Column, list[pl.DataFrame]] = defaultdict(list)
    for batch in table.batches([column.key for column in columns]) if columns else ():
        is_data = batch["why"].is_null() | batch["claim"].is_not_null()
        for column in columns:
            cells = pl.DataFrame({"line": batch["line"], "cell": batch[column.key]}).filter(is_data)
            changed = cells["cell"].rle_id().is_first_distinct()
            changes[column].append(cells.filter(changed).cast({"cell": pl.String}))
    parts = [pl.concat(changes[column]) for column in columns]
    if not parts:
        return
    written = pl.concat(parts).select(present(pl.col("cell").str.strip_chars())).to_series()
    offset = 0
    for column, part in zip(columns, parts, strict=True):
        own, offset = written.slice(offset, len(part)), offset + len(part)
        codes = codes_of(own) - 1
        name = limit_named(column.heading)
        if name and len(part):
            texts = own.drop_nulls().unique().sort().to_list()
            yield Runs(name[0], column, part["line"].to_numpy(), codes, texts)


def _names(label: str | None, measured: Sequence[Column]) -> tuple[str, ...]:
    """What a file of specifications may call this characteristic, the most exact first."""
    stems = {re.sub(r"[ _.-]*[0-9]+$", "", column.heading) for column in measured}
    columns = (
        [column.name for column in measured] if len(measured) == 1 else [*stems] * (len(stems) == 1)
    )
    if label is None:
        return tuple(columns)
    return (*(f"{label} {column}" for column in columns), label, *columns)


def _unmatched(context: Context, limits: list[Statement], numbers: Numbers) -> Context:
    stated = {(each.limit, numbers.get(each.text, ...)) for each in limits}
    options: dict[str, Any] = dict(sorted(stated, key=lambda pair: pair[0]))
    are_agreed = len(options) == len(stated)
    choice = Choice("Use these limits", **options) if are_agreed else Choice(lsl=..., usl=...)
    return noted(
        context,
        f"The limits in {listed(dict.fromkeys(each.where for each in limits), 3)} aren't used,"
        " since the table doesn't show which characteristic they are for. If they are for this"
        " one, chart it with ",
        choice,
        "; or list each one's limits in a file, and give ",
        Choice(specs=...),
        ".",
    )
