"""A gauge study. Each reading has a part and an operator, from its row or from its heading."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import polars as pl

from grouprange.data.samples import Series
from grouprange.reading.infer.gauge_columns import GaugeColumns, find_columns, is_shared
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout, Named
from grouprange.reading.options import Name, Options
from grouprange.reading.phrases import listed
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.gauge_header import (
    OPERATOR,
    PART,
    split_heading,
    without_word,
)

_LISTED = 6  # columns
_BEFORE_THE_TRIAL = r"^(?:[0-9]+\.\s+)?(.*?)[\s/-]*[0-9]+$"  # "A" in "A 1", or in "1. A 1"


@dataclass(frozen=True, kw_only=True)
class GaugeOptions(Options):
    part: Name | None = None
    operator: Name | None = None
    one_part: bool = False  # a type 1 study, which needs no labels
    wants_tolerance: bool = False  # none was given, so the file's own limits count

    @property
    def names(self) -> dict[str, list[Name]]:
        own = {"part": self.part, "operator": self.operator}
        return super().names | {option: [name] for option, name in own.items() if name is not None}


@dataclass(frozen=True, kw_only=True)
class Gauge(GaugeColumns, Layout):
    one_part: bool

    @classmethod
    def detect(cls, survey: Survey) -> Self:
        one_part = isinstance(survey.options, GaugeOptions) and survey.options.one_part
        found = find_columns(survey, one_part)
        labels = tuple(filter(None, (found.part, found.operator)))
        return cls(labels=labels, one_part=one_part, **vars(found))

    @property
    def numbers(self) -> Columns:
        return self.readings

    @property
    def levels(self) -> Columns:
        return () if self.one_part else self.readings  # a bias needs the readings as they stand

    @property
    def required(self) -> Columns:
        return self.labels

    def options(self) -> dict[str, Any]:
        value = self.readings[0] if len(self.readings) == 1 else None
        options = {"part": self.part, "operator": self.operator, "value": value}
        return {option: column for option, column in options.items() if column}

    def describe(self, named: Named, row: str) -> list[str]:
        sources = [f"the {option} in {named(option)}" for option in self.options()]
        if len(self.readings) == 1:
            return [f"Each {row} is a reading, with {listed(sources)}."]
        if not self.part and not self.one_part and self.across != "parts":
            sources.append("a part of its own")
        kinds = {"trials": "a trial", "parts": "a part", "operators": "an operator's readings"}
        line = f"Each of {listed(self.readings, _LISTED)} holds {kinds[self.across]} (inferred)."
        return [line + f" Each {row} has {listed(sources)}." * bool(sources)]

    def sample(self, rows: pl.DataFrame) -> Series:
        """Every reading, row by row."""
        return Series(rows.select(column.key for column in self.readings).to_numpy().ravel())

    def owners(self, rows: pl.DataFrame) -> tuple[list[str], list[str]]:
        """The part and the operator of each of those readings."""
        parts, operators = ["1"] * len(rows), ["1"] * len(rows)
        if self.part:
            parts = texts(rows, self.part)
        elif not self.one_part:
            parts = [str(i + 1) for i in range(len(rows))]
        if self.operator and is_shared(self.operator):
            names = rows[self.operator.key].cast(pl.String).str.extract(_BEFORE_THE_TRIAL)
            operators = names.replace("", None).forward_fill().fill_null("1").to_list()
        elif self.operator:
            operators = texts(rows, self.operator)
        parts, operators = self.each(parts), self.each(operators)
        if self.across == "parts":
            parts = [without_word(c.name, PART) for c in self.readings] * len(rows)
        if self.across == "operators":
            stems = (split_heading(column.heading)[0] for column in self.readings)
            operators = [without_word(stem, OPERATOR) for stem in stems] * len(rows)
        return parts, operators

    def each(self, labels: Sequence[str]) -> list[str]:
        """The rows' labels, once for each of their readings."""
        return [label for label in labels for _ in self.readings]


def texts(rows: pl.DataFrame, column: Column) -> list[str]:
    labels: list[str] = rows[column.key].cast(pl.String).str.replace(r"\.0$", "").to_list()
    return labels
