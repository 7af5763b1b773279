"""A gauge study. Each reading has a part and an operator, from its row or from its heading."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import polars as pl

from grouprange.data.labels import PADDED_INTEGER
from grouprange.data.samples import Series
from grouprange.reading.gauge.columns import GaugeColumns, find_columns, is_shared
from grouprange.reading.gauge.header import (
    OPERATOR,
    PART,
    split_heading,
    without_word,
)
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout, Named
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.words.phrases import listed

_BEFORE_THE_TRIAL = r"^(?:[0-9]+\.\s+)?(.*?)[\s/-]*[0-9]+$"  # "A" in "A 1", or in "1. A 1"


@dataclass(frozen=True, kw_only=True)
class Gauge(GaugeColumns, Layout):
    one_part: bool

    @classmethod
    def detect(cls, survey: Survey) -> Self:
        assert isinstance(survey.options, GaugeOptions)
        found = find_columns(survey, survey.options)
        labels = tuple(filter(None, (found.part, found.operator)))
        return cls(labels=labels, one_part=survey.options.one_part, **vars(found))

    @property
    def numbers(self) -> Columns:
        return self.readings

    @property
    def required(self) -> Columns:
        return self.labels

    def options(self) -> dict[str, Any]:
        options: dict[str, Any] = {"part": self.part, "operator": self.operator}
        if len(self.readings) == 1:
            options["value"] = self.readings[0]
        else:
            options |= {"wide": self.readings, "transpose": self.across == "parts"}
        return {option: given for option, given in options.items() if given}

    def describe(self, named: Named, row: str) -> list[str]:
        roles = (option for option in self.options() if option in ("part", "operator", "value"))
        sources = [f"the {option} in {named(option)}" for option in roles]
        if len(self.readings) == 1:
            where = f", with {listed(sources)}" if sources else ""
            return [f"Each {row} is a reading{where}."]
        if not self.part and not self.one_part and self.across != "parts":
            sources.append("a part of its own")
        kinds = {"trials": "a trial", "parts": "a part", "operators": "an operator's readings"}
        line = f"Each of {named('wide')} holds {kinds[self.across]}."
        return [f"{line} Each {row} has {listed(sources)}." if sources else line]

    @property
    def heading(self) -> str | None:
        """What the headings call the readings, unless they only count them."""
        if len(self.readings) == 1:
            return self.readings[0].heading or None
        stems = {split_heading(column.heading)[0] for column in self.readings}
        if len(stems) > 1 or self.across != "trials":
            return None
        return stems.pop() or None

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
            parts = [without_word(column.name, PART) for column in self.readings]
            if len(set(parts)) < len(parts):
                parts = [column.place for column in self.readings]
            parts *= len(rows)
        if self.across == "operators":
            stems = [split_heading(column.heading)[0] for column in self.readings]
            if len(set(stems)) == 1 or "" in stems:
                stems = [column.name for column in self.readings]
            operators = [without_word(stem, OPERATOR) for stem in stems] * len(rows)
        return parts, operators

    def each(self, labels: Sequence[str]) -> list[str]:
        """The rows' labels, once for each of their readings."""
        return [label for label in labels for _ in self.readings]


def texts(rows: pl.DataFrame, column: Column) -> list[str]:
    labels: list[str] = (
        rows[column.key].cast(pl.String).str.replace(PADDED_INTEGER, "${1}").to_list()
    )
    return labels
