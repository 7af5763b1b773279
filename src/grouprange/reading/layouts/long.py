"""A row for each value, with the labels of its subgroup."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from grouprange.data.labels import joined_labels, label_codes
from grouprange.data.matrix import Matrix
from grouprange.data.samples import EXCERPT_VALUES, Grouped
from grouprange.reading.infer.groups import come_in_runs, run_lengths
from grouprange.reading.infer.mixing import (
    check_one_quantity,
    check_one_table,
    mixed_sources,
    sources_within,
)
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Columns, Layout, Named
from grouprange.reading.phrases import listed
from grouprange.reading.table.table import Column
from grouprange.results import Ints, Note
from grouprange.wording import Choice, Message


@dataclass(frozen=True, kw_only=True)
class Long(Layout):
    value: Column

    @classmethod
    def detect(cls, survey: Survey) -> Self | None:
        if survey.value is None or not survey.groups:
            return None
        check_one_quantity(survey, survey.value)
        check_one_table(survey, survey.value)
        return cls(value=survey.value, labels=survey.groups)

    def options(self) -> dict[str, Any]:
        return {"value": self.value, "group": self.labels}

    def describe(self, named: Named, row: str) -> list[str]:
        return [f"Values are in {named('value')}, with subgroups by {named('group')}."]

    @property
    def numbers(self) -> Columns:
        return (self.value,)

    @property
    def required(self) -> Columns:
        return self.labels

    def sample(self, rows: pl.DataFrame) -> Grouped:
        if len(rows) <= EXCERPT_VALUES:  # quicker in NumPy than Polars can start
            labels = self._labels(rows)
            codes, firsts = label_codes(labels)
            if len(firsts) * np.bincount(codes).max() <= EXCERPT_VALUES:
                names = joined_labels(labels[firsts]).to_list()
                return Matrix.from_codes(rows[self.value.key].to_numpy(), codes, names)
        return self.lazy_sample(rows.lazy())

    def lazy_sample(self, rows: pl.LazyFrame, check: Callable[[], None] | None = None) -> Grouped:
        from grouprange.data.labelled import Labelled  # with Narwhals, which little else needs

        keys = self._keys(rows.collect_schema().names())
        return Labelled(rows.select(*keys, value=self.value.key), check)

    def doubts(self, rows: pl.DataFrame, survey: Survey) -> Iterator[Note]:
        codes = label_codes(self._labels(rows))[0]
        yield from self._recurring(rows, codes, survey)
        yield from sources_within(survey, rows, self.value, codes, self.labels)

    def _keys(self, names: list[str]) -> list[str]:
        return ["stage"] * ("stage" in names) + [column.key for column in self.labels]

    def _labels(self, rows: pl.DataFrame) -> pl.DataFrame:
        return pl.DataFrame([rows[key] for key in self._keys(rows.columns)])

    def _recurring(self, rows: pl.DataFrame, codes: Ints, survey: Survey) -> Iterator[Note]:
        """The note on a label that comes back, as a time of day does on the next day."""
        starts = np.flatnonzero(np.diff(codes, prepend=-1))
        if len(starts) == codes.max() + 1 or not come_in_runs(pl.Series(codes)):
            return
        lengths = run_lengths(pl.Series(codes)).to_numpy()
        starts = starts[lengths > 1]  # a single row apart is a late entry
        again = starts[~pl.Series(codes[starts]).is_first_distinct().to_numpy()]
        if not len(again):
            return
        remedy = Message("add the column of dates to ", Choice(group=...))
        if (lengths[:-1] == lengths[0]).all():
            size = int(lengths[0])
            runs = Choice(f"Runs of {size}", group=(), size=size)
            remedy = Message(remedy, ", or give ", runs, " instead")
        label, line = joined_labels(self._labels(rows))[int(again[0])], rows["line"][int(again[0])]
        yield mixed_sources(
            f"The label {label!r} in {listed(self.labels)} comes back in {survey.table.grid.line}"
            f" {line}, after others, and its rows are pooled as one subgroup. If they were taken"
            " at different times, ",
            remedy,
            ".",
        )
