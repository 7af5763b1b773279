"""A row for each subgroup, with its values across several columns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from grouprange.data.matrix import Matrix
from grouprange.errors import InputError
from grouprange.reading.infer.mixing import (
    mixed_sources,
    times_too_large,
)
from grouprange.reading.infer.questions import in_two_tables, which_column
from grouprange.reading.infer.roles import NAMING, Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Named, SubgroupRows
from grouprange.reading.numbers.levels import at_other_scales, inflation_across, on_one_level
from grouprange.reading.stops import Unclear, or_screen
from grouprange.reading.table.column import Columns
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.transpose import readings_counted
from grouprange.reading.words import vocabulary
from grouprange.reading.words.phrases import listed
from grouprange.results import Floats, Note
from grouprange.wording import Choice

_NTH = rf"(?i)(?:[ _.-]+(?:{vocabulary.IN_SUBGROUP}|no|nr))?[ _.#-]*[0-9]+ ?(?:[(\[].*[)\]])?$"
_COUNTED_ROWS = 8  # a first column that counts so many rows is no measurement
_ROWS_COMPARED = 5_000  # evenly spread
_FORM_COLUMNS = 7  # so many numbered columns, over fewer rows, suggest a paper form


@dataclass(frozen=True, kw_only=True)
class Wide(SubgroupRows):
    wide: Columns

    @classmethod
    def detect(cls, survey: Survey) -> Self | None:
        wide = _inferred(survey) if survey.is_open else survey.named("wide")
        if not wide:
            return None
        if survey.options.size not in (None, len(wide)):
            raise InputError(
                f"each row is a subgroup, in {listed(wide)}. Drop ",
                Choice(size=...),
                ", or choose one column with ",
                Choice(value=...),
            )
        return cls(wide=wide, labels=survey.row_labels(*wide), grouped=bool(survey.named("group")))

    def options(self) -> dict[str, Any]:
        return {"wide": self.wide} | self.group_option()

    def describe(self, named: Named, row: str) -> list[str]:
        return [f"Each {row} is a subgroup, with values in {named('wide')}."]

    @property
    def numbers(self) -> Columns:
        return self.wide

    @property
    def heading(self) -> str | None:
        """Such as "Bore", of "Bore 1 (mm)" to "Bore 5 (mm)"."""
        stems = {re.sub(_NTH, "", column.heading) for column in self.wide}
        return (stems.pop() or None) if len(stems) == 1 else None

    def sample(self, rows: pl.DataFrame) -> Matrix:
        return Matrix(self._matrix(rows), self.row_names(rows))

    def doubts(self, rows: pl.DataFrame, survey: Survey) -> Iterator[Note]:
        matrix = self._matrix(rows.gather_every(len(rows) // _ROWS_COMPARED + 1))
        factor = inflation_across(matrix)
        if factor or not on_one_level(matrix.T):
            counts = np.isfinite(matrix).sum(axis=0)
            means = np.nansum(matrix, axis=0) / np.where(counts, counts, np.nan)
            low, high = (self.wide[pick(means)] for pick in (np.nanargmin, np.nanargmax))
            yield mixed_sources(
                f"The columns lie at different levels, from {low} up to {high}, so each subgroup"
                " mixes different things",
                f", {times_too_large(factor)}" if factor else "",
                ". If they are lines, cavities or specimens, take one with ",
                Choice(value=...),
                or_screen(survey.options, ", or chart each with "),
                ".",
            )

    def _matrix(self, rows: pl.DataFrame) -> Floats:
        return pl.DataFrame([rows[column.key] for column in self.wide]).to_numpy(order="c")


def _inferred(survey: Survey) -> Columns:
    members = survey.series
    if not members and len(survey.measures) > 1:
        # With no names, or in a frame of nothing but numbers, columns are alike until shown not.
        table, measures = survey.table, survey.measures
        plain = table.grid.format.kind == "frame" and len(measures) == len(table.columns)
        members = measures if plain or not any(p.column.heading for p in measures) else []
    is_bare_block = survey.table.grid.pointed and not survey.table.header.lines
    if members and not (is_bare_block and len(members) == len(survey.table.columns)):
        _check_rows_are_subgroups(survey, members)
    return tuple(p.column for p in members)


def _check_rows_are_subgroups(survey: Survey, members: list[Profile]) -> None:
    table, columns = survey.table, [p.column for p in members]
    counted = members[0].counts_rows and len(members[0].text) >= _COUNTED_ROWS
    if counted or not on_one_level(p.numbers for p in members):
        raise which_column(survey, members, ", and their levels differ")
    if in_two_tables(survey, members):
        raise which_column(survey, members, ", and seem to be of two tables")
    labels = [p for p in survey.besides(*columns) if p.role in NAMING]
    paged = (table.head["why"] == Reason.HEADER_AGAIN.value).any()  # a new page may count anew
    for p in labels:
        repeats = not paged and p.text.drop_nulls().n_unique() <= p.text.count() / 2
        grouping = p.means(vocabulary.GROUP) or not p.column.heading
        if repeats and grouping and p.role is Role.LABEL and not survey.row_labels(*columns):
            raise which_column(survey, members, f", since the labels in {p.column} repeat")
    if (
        table.header.lines
        and not table.grid.transposed
        and _seem_to_run_down(survey, members, labels)
    ):
        raise Unclear(
            "each subgroup seems to run down a column. If so, give ",
            Choice("Each column is a subgroup", transpose=True),
            "; if a row is a subgroup, give ",
            table.choice("Each row is a subgroup", wide=columns),
        )
    names = [p for p in labels if p.may_name_things and p.text.count() == len(p.text)]
    if names and at_other_scales(np.column_stack([p.numbers for p in members])):
        raise Unclear(
            f"the {table.grid.line}s lie at very different levels, so {names[0].column} seems to"
            " name different things. If they are subgroups after all, give ",
            table.choice("Each row is a subgroup", wide=columns),
            or_screen(survey.options),
        )


def _seem_to_run_down(survey: Survey, members: list[Profile], labels: list[Profile]) -> bool:
    stem = re.sub(r"[0-9]+| [a-j]$", "", vocabulary.bare(members[0].column.heading)).strip()
    head = survey.table.head
    plain = (head["why"].is_null() & head["claim"].is_null()).sum()
    has_foot = head["claim"].count() or (head["why"] != Reason.EMPTY.value).any()
    many = len(members) > plain and (has_foot or len(members) >= _FORM_COLUMNS)
    return bool(
        (many and vocabulary.means(stem, f"(?:{vocabulary.GROUP})?"))
        or vocabulary.means(stem, vocabulary.SUBGROUP)
        or any(len(readings_counted(p.text)) > len(p.text) / 2 for p in labels[:1])
    )
