"""The specification that a table gives beside its values, in rows or in columns."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from grouprange.data.dataset import Context
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.numbers.levels import on_one_level
from grouprange.reading.specifications.margins import statements_outside
from grouprange.reading.specifications.places import Place, follower, limit_columns, limit_rows
from grouprange.reading.specifications.runs import Runs, runs_of
from grouprange.reading.specifications.statements import (
    Numbers,
    Statement,
    is_signed,
    noted,
    numbers_in,
    settled,
)
from grouprange.reading.specifications.tolerances import Evidence
from grouprange.reading.table.column import Column
from grouprange.reading.table.numbers import GROUPED_FROM
from grouprange.reading.table.parts import CROSSED, labels_in
from grouprange.reading.table.values import Values
from grouprange.reading.words import vocabulary
from grouprange.reading.words.limits import LIMITS
from grouprange.reading.words.phrases import listed
from grouprange.wording import Choice

_SOURCE = "the file"


class Specifications:
    """Made once for a table, and asked once for each dataset that is read from it."""

    def __init__(self, values: Values, survey: Survey) -> None:
        self._values, self._survey, self._table = values, survey, values.table
        used = {*values.numbers, *values.labels, *values.texts} - {*survey.named("by")}
        self._places = {c: p for c, p in limit_columns(self._table).items() if c not in used}
        self._in_columns: dict[Place, list[Runs]] = defaultdict(list)
        for runs in runs_of(self._table, list(self._places)):
            self._in_columns[self._places[runs.column]].append(runs)
        self._in_rows = limit_rows(survey)
        self._outside = statements_outside(self._table.grid)

    def fill(
        self, context: Context, measured: Sequence[Column], rows: pl.DataFrame, streamed: bool
    ) -> Context:
        """The context of these columns in these rows. Of a `streamed` file, they are the first."""
        labels = list(labels_in(rows, self._survey.named("by")).values())
        context = replace(context, names=_names(labels, measured))
        if not (self._in_rows or self._in_columns or self._outside):
            return context
        lines = None if streamed else rows["line"].to_numpy()
        own: list[Statement] = []
        loose: list[Statement] = []
        for place in (*map(Place, measured), Place(), Place(lost=True)):
            fits = place.owner is not None or (not place.lost and self._is_sole(measured))
            in_each_part = fits and (not labels or self._parts_are_alike)
            (own if in_each_part else loose).extend(self._in_rows.get(place, ()))
            for runs in self._in_columns.get(place, ()):
                said = list(runs.statements(lines, self._table.grid.line))
                (own if fits else loose).extend(said)
                is_lone = not said and np.count_nonzero(runs.codes >= 0) == len(runs.texts) == 1
                if in_each_part and is_lone:  # written once, in another stage's or label's rows
                    own += runs.statements(None, self._table.grid.line)
        evidence = self._evidence(measured, rows)
        numbers = self._numbers_for(own + loose + self._outside, evidence)
        context = settled(context, own, numbers, _SOURCE, evidence)
        known = {each.limit for each in own}
        for statements, why in (
            (loose, "the table doesn't show which characteristic they are for"),
            (self._outside, f"they lie outside the cells {self._table.grid.format.block}"),
        ):
            unused = [each for each in statements if each.limit not in (*known, "target")]
            if unused and None in (context.lsl, context.usl):
                return _unmatched(context, unused, numbers, why)
        return context

    def _evidence(self, measured: Sequence[Column], rows: pl.DataFrame) -> Evidence:
        values = rows[measured[0].key].drop_nulls().to_numpy() if measured else np.empty(0)
        if not len(values):
            return Evidence(signed=self._is_signed)
        least, typical = (float(x) + self._values.offset for x in np.quantile(values, [0, 0.5]))
        return Evidence(least, typical, self._is_signed)

    def _is_sole(self, measured: Sequence[Column]) -> bool:
        """Whether the table's one quantity is in these columns, or in their whole series."""
        chosen = set(measured)
        if self._quantities <= chosen or (self._is_one_series and chosen <= self._quantities):
            return True
        return self._follower in chosen

    @cached_property
    def _follower(self) -> Column | None:
        return follower(self._table)

    @cached_property
    def _quantities(self) -> set[Column]:
        others = {*self._places, *self._values.labels}
        return {
            p.column
            for p in self._survey.profiles
            if p.role is Role.MEASUREMENT and not p.mentions(vocabulary.SUMMARY)
            if not p.means(vocabulary.DEVIATION) or p.column in self._values.numbers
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

    def _numbers_for(self, statements: list[Statement], evidence: Evidence) -> Numbers:
        """1,200 is a number only beside values in the hundreds or more."""
        if all(each.text in self._numbers for each in statements):
            return self._numbers
        notation = replace(self._values.notation, thousands=abs(evidence.typical) >= GROUPED_FROM)
        return numbers_in((each.text for each in statements), notation)

    @cached_property
    def _numbers(self) -> Numbers:
        texts = (each.text for each in self._all_statements)
        return numbers_in(texts, replace(self._values.notation, thousands=False))

    @cached_property
    def _is_signed(self) -> bool:
        return is_signed(self._all_statements)

    @cached_property
    def _all_statements(self) -> list[Statement]:
        found = [each for stated in self._in_rows.values() for each in stated]
        for columns in self._in_columns.values():
            found += (each for runs in columns for each in runs.statements(None, ""))
        return found


def _names(labels: list[str], measured: Sequence[Column]) -> tuple[str, ...]:
    """What a file of specifications may call this characteristic, the most exact first."""
    stems = {re.sub(r"[ _.-]*[0-9]+$", "", column.heading) for column in measured}
    columns = list(stems) if len(stems) == 1 else []
    if len(measured) == 1:
        columns = [measured[0].name]
    if not labels:
        return tuple(columns)
    label = CROSSED.join(labels)
    each = labels if len(labels) > 1 else []
    return (*(f"{label} {column}" for column in columns), label, *each, *columns)


def _unmatched(context: Context, limits: list[Statement], numbers: Numbers, why: str) -> Context:
    stated = {(each.limit, numbers.get(each.text, ...)) for each in limits}
    options: dict[str, Any] = dict(sorted(stated, key=lambda pair: pair[0]))
    are_agreed = len(options) == len(stated) and options.keys() <= set(LIMITS)
    choice = Choice("Use these limits", **options) if are_agreed else Choice(lsl=..., usl=...)
    return noted(
        context,
        f"The limits in {listed(dict.fromkeys(each.where for each in limits), 3)} aren't used,"
        f" since {why}. If they are for this characteristic, chart it with ",
        choice,
        "; or list each one's limits in a file, and give ",
        Choice(specs=...),
        ".",
    )
