"""One column of values, in the order taken."""

import re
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
from grouprange.reading.words import vocabulary
from grouprange.results import Floats, Note

_NEIGHBOURS = 5  # rows that stand in for a subgroup, before the sample is cut
_FEWEST_COUNTS, _SMALL = 10, 25
_DISPERSION = 0.4, 6  # variance over mean: 1 for Poisson's law, more where the lots' sizes vary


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
        rows = survey.table.sampled(rows)
        runs = np.arange(len(rows)) // (self.size or _NEIGHBOURS)
        yield from sources_within(survey, rows, self.value, runs, ())
        if _are_counts(survey, self.value, rows[self.value.key].to_numpy()):
            yield Note(
                "counts",
                f"The values in {self.value} look like counts. If they count defects or defective"
                " parts, they need another kind of chart (p, np, c or u), which grouprange doesn't"
                " draw: a count's spread follows from its mean and from how many were inspected.",
            )


@np.errstate(all="ignore")
def _are_counts(survey: Survey, column: Column, values: Floats) -> bool:
    """Whether they are whole, and named as counts or small and as scattered as counts are."""
    values = values[np.isfinite(values)]
    if len(values) < _FEWEST_COUNTS or values.min() < 0 or (values % 1).any():
        return False
    if vocabulary.mentions(column.heading, vocabulary.DEFECTS):
        return True
    if column in survey.in_series:
        return False  # as x1 to x4 are readings, however coarse
    low, high = _DISPERSION
    variance = np.mean(np.diff(values) ** 2) / 2  # of neighbours, so that a shift adds little
    in_brackets = re.search(r"[(\[]", column.heading)
    has_unit = in_brackets or vocabulary.mentions(column.heading, vocabulary.DURATION_UNIT)
    return bool(not has_unit and values.mean() < _SMALL and low < variance / values.mean() < high)
