"""A row for each value, with the labels of its subgroup."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl

from grouprange.data.labels import joined_labels, label_codes
from grouprange.data.matrix import Matrix
from grouprange.data.samples import EXCERPT_VALUES, Grouped, Totals
from grouprange.reading.infer.groups import STRAY_RUNS, come_in_runs, run_lengths
from grouprange.reading.infer.mixing import (
    check_one_process,
    mixed_sources,
    sources_within,
)
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout, Named
from grouprange.reading.stops import Unforeseen
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.words.phrases import listed
from grouprange.results import Ints, Note
from grouprange.wording import Choice, Message


class _Subgroups:
    """Those that the rows' labels make."""

    def __init__(self, labels: pl.DataFrame) -> None:
        self.labels = labels

    @cached_property
    def numbered(self) -> tuple[Ints, list[str]]:
        """Each row's subgroup, from 0, and the subgroups' names. For a few rows only."""
        codes, firsts = label_codes(self.labels)
        every = joined_labels(self.labels).to_list()  # quicker than picking rows in Polars
        return codes, [every[first] for first in firsts]

    @cached_property
    def come_back(self) -> bool:
        labels = self.labels.hash_rows()
        return len(labels.rle()) > labels.n_unique() and come_in_runs(labels)


@dataclass(frozen=True, kw_only=True)
class Long(Layout):
    value: Column
    # The last that were found. The columns of a screening mostly have the same, and share this.
    _known: list[_Subgroups] = field(default_factory=list, compare=False, repr=False)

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
            codes, names = self._subgroups(rows).numbered
            if len(names) * np.bincount(codes).max() <= EXCERPT_VALUES:
                return Matrix.from_codes(rows[self.value.key].to_numpy(), codes, names)
        return self.lazy_sample(rows.lazy(), count=len(rows))

    def places(self, rows: pl.DataFrame) -> Ints:
        labels = self._labels(rows).hash_rows().to_numpy()
        _, firsts, codes = np.unique(labels, return_index=True, return_inverse=True)
        places: Ints = np.argsort(np.argsort(firsts))[codes]
        return places

    def lazy_sample(
        self, rows: pl.LazyFrame, check: Callable[[], None] | None = None, count: int | None = None
    ) -> Grouped:
        from grouprange.data.labelled import Labelled  # with Narwhals, which little else needs

        keys = self._keys(rows.collect_schema().names())
        return Labelled(rows.select(*keys, value=self.value.key), check, count)

    def doubts(self, rows: pl.DataFrame, survey: Survey) -> Iterator[Note]:
        if self._subgroups(rows).come_back:
            yield from self.coming_back(rows.lazy(), len(rows), survey)
        yield from self.sources(survey.table.sampled(rows), survey)

    def sources(self, rows: pl.DataFrame, survey: Survey) -> Iterator[Note]:
        if survey.sources.keys() - self.labels:
            codes, _ = self._subgroups(rows).numbered
            yield from sources_within(survey, rows, self.value, codes, self.labels)

    def may_come_back(self, first: pl.DataFrame, totals: Totals) -> bool:
        """Whether some subgroup of a streamed file is larger than its first rows would have it."""
        labels = self._labels(first).hash_rows()
        runs = run_lengths(labels)
        if len(runs) == 1:
            return len(totals.counts) > 1
        return come_in_runs(labels) and max(totals.counts, default=0) > runs.to_numpy().max()

    def coming_back(self, rows: pl.LazyFrame, count: int, survey: Survey) -> Iterator[Note]:
        """The note on a label that comes back, as a time of day does on the next day."""
        keys = self._keys(rows.collect_schema().names())
        changes = pl.any_horizontal(pl.col(keys).ne_missing(pl.col(keys).shift()))
        runs = rows.with_row_index("at").filter(changes).select("at", "line", *keys)
        starts = runs.collect(engine="streaming")
        lengths = np.diff(starts["at"].to_numpy(), append=count)
        long = starts.filter(lengths > 1)  # a single row apart is a late entry
        row = long.filter(~pl.struct(keys).is_first_distinct()).head(1)
        if row.is_empty():
            return
        table, line = survey.table, row["line"][0]
        what = (
            f"label {joined_labels(self._labels(row))[0]!r} in {listed(self.labels)} comes back in"
            f" {table.grid.line} {line}, after others"
        )
        remedy = Message("add the column of dates to ", Choice(group=...))
        if (lengths[:-1] == (size := int(lengths[0]))).all():
            cut = Choice(f"Runs of {size}", group=(), size=size)
            remedy = Message(remedy, ", or give ", cut, " instead")
        often = len(starts) > STRAY_RUNS * starts.n_unique(keys)
        unseen = not survey.dividers and line not in table.sample["line"]
        if table.is_sampled and survey.infers_groups and (often or unseen):
            pooled = table.choice("Pool the rows of one label", group=self.labels)
            stop = Unforeseen(f"the {what}. To pool them, give ", pooled, "; if not, ", remedy)
            stop.line = line
            raise stop
        yield mixed_sources(
            f"The {what}, and rows with one label are pooled as one subgroup. If they were taken at"
            " different times, ",
            remedy,
            ".",
        )

    def _subgroups(self, rows: pl.DataFrame) -> _Subgroups:
        labels = self._labels(rows)
        if not (self._known and self._known[0].labels.equals(labels)):
            self._known[:] = [_Subgroups(labels)]
        return self._known[0]

    def _keys(self, names: list[str]) -> list[str]:
        keys = [column.key for column in self.labels]
        return ["stage", *keys] if "stage" in names else keys

    def _labels(self, rows: pl.DataFrame) -> pl.DataFrame:
        return pl.DataFrame([rows[key] for key in self._keys(rows.columns)])
