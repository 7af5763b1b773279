"""One column of values, in the order taken."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import polars as pl

from grouprange.data.samples import Series
from grouprange.reading.infer.mixing import check_one_process, sources_within
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout, Named
from grouprange.reading.table.column import Column, Columns
from grouprange.results import Note

_NEIGHBOURS = 5  # rows that stand in for a subgroup, before the sample is cut


@dataclass(frozen=True, kw_only=True)
class Ungrouped(Layout):
    value: Column
    size: int | None

    @classmethod
    def detect(cls, survey: Survey) -> Self | None:
        if survey.value is None or survey.groups:
            return None
        check_one_process(survey, survey.value)
        return cls(value=survey.value, size=survey.size, labels=survey.row_labels(survey.value))

    def options(self) -> dict[str, Any]:
        return {"value": self.value} | ({"size": self.size} if self.size else {"group": ()})

    def describe(self, named: Named, row: str) -> list[str]:
        runs = f", cut in runs of {self.size}" if self.size else ""
        return [f"Values are in {named('value')}, ungrouped and in order{runs}."]

    @property
    def numbers(self) -> Columns:
        return (self.value,)

    def sample(self, rows: pl.DataFrame) -> Series:
        return Series(rows[self.value.key].to_numpy(), self.size, self.row_names(rows))

    def doubts(self, rows: pl.DataFrame, survey: Survey) -> Iterator[Note]:
        runs = np.arange(len(rows)) // (self.size or _NEIGHBOURS)
        return sources_within(survey, rows, self.value, runs, ())
