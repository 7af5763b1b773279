"""A row for each value, with the labels of its subgroup."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from grouprange.data.labels import joined_labels, label_codes
from grouprange.data.matrix import Matrix
from grouprange.data.samples import EXCERPT_VALUES, Grouped
from grouprange.reading.infer.groups import come_in_runs
from grouprange.reading.infer.mixing import (
    check_one_process,
    mixed_sources,
    sources_within,
)
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout, Named
from grouprange.reading.phrases import listed
from grouprange.reading.table.column import Column, Columns
from grouprange.results import Ints, Note
from grouprange.wording import Choice, Message

_CLEARLY_MORE = 1.1  # since distinct labels are counted only roughly


@dataclass(frozen=True, kw_only=True)
class Long(Layout):
    value: Column

    @classmethod
    def detect(cls, survey: Survey) -> Self | None:
        if survey.value is None or not survey.groups:
            return None
        check_one_process(survey, survey.value)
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
                every = joined_labels(labels).to_list()  # quicker than picking rows in Polars
                names = [every[first] for first in firsts]
                return Matrix.from_codes(rows[self.value.key].to_numpy(), codes, names)
        return self.lazy_sample(rows.lazy(), count=len(rows))

    def lazy_sample(
        self, rows: pl.LazyFrame, check: Callable[[], None] | None = None, count: int | None = None
    ) -> Grouped:
        from grouprange.data.labelled import Labelled  # with Narwhals, which little else needs

        keys = self._keys(rows.collect_schema().names())
        return Labelled(rows.select(*keys, value=self.value.key), check, count)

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
        lengths = np.diff(starts, append=len(codes))
        if len(starts) == codes.max() + 1:
            if not self._clock_goes_round(survey, int(lengths.max())):
                return
            what = f"The times of day in {listed(self.labels)} come back further down"
        else:
            runs = starts[lengths > 1]  # a single row apart is a late entry
            again = np.delete(runs, np.unique(codes[runs], return_index=True)[1])
            if not len(again) or not come_in_runs(pl.Series(codes)):
                return
            row = rows[int(again[0])]
            what = (
                f"The label {joined_labels(self._labels(row))[0]!r} in {listed(self.labels)} comes"
                f" back in {survey.table.grid.line} {row['line'][0]}, after others"
            )
        remedy = Message("add the column of dates to ", Choice(group=...))
        if (lengths[:-1] == (size := int(lengths[0]))).all():
            cut = Choice(f"Runs of {size}", group=(), size=size)
            remedy = Message(remedy, ", or give ", cut, " instead")
        yield mixed_sources(
            f"{what}, and rows with one label are pooled as one subgroup. If they were taken at"
            " different times, ",
            remedy,
            ".",
        )

    def _clock_goes_round(self, survey: Survey, longest_run: int) -> bool:
        """Whether times of day recur below the first rows, which may not span a day."""
        clock = len(self.labels) == 1 and survey.profile(self.labels[0]).holds_durations
        if not clock or longest_run < 2 or survey.dividers or not survey.table.is_sampled:
            return False
        distinct, count = survey.table.distinct(self.labels[0])
        return count > _CLEARLY_MORE * longest_run * distinct
