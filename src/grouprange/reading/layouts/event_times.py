"""A row for each event. The gaps between their times are the measurements."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self, cast

import numpy as np
import polars as pl

from grouprange.data.samples import Series
from grouprange.errors import InputError
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Layout, Named
from grouprange.reading.options import SECONDS
from grouprange.reading.stops import Unclear
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.dates import COMPACT, seconds_of
from grouprange.reading.table.values import Values
from grouprange.reading.words.cells import EXACT, MOMENT
from grouprange.reading.words.phrases import either, listed
from grouprange.results import Ints
from grouprange.wording import Choice

_CELLS_SEEN = 100  # to tell dates from numbers


@dataclass(frozen=True, kw_only=True)
class EventTimes(Layout):
    times: Column
    clock: Columns  # the time of day, if it has a column of its own
    size: int | None
    gaps_in: str | None
    day_first: bool | None

    @classmethod
    def detect(cls, survey: Survey) -> Self | None:
        if not survey.named("times") and (not survey.is_open or survey.measures):
            return None
        (times,) = survey.named("times") or [_inferred(survey)]
        return cls(
            times=times,
            clock=survey.clock_beside(times),
            size=survey.size,
            gaps_in=survey.options.unit,
            day_first=survey.options.day_first,
        )

    def options(self) -> dict[str, Any]:
        more = {"size": self.size, "unit": self.gaps_in, "day_first": self.day_first}
        return {"times": self.times} | {name: v for name, v in more.items() if v is not None}

    def describe(self, named: Named, row: str) -> list[str]:
        unit = f" in {self.gaps_in}" if self.gaps_in else ""
        runs = f", cut in runs of {self.size}" if self.size else ""
        order = {True: ", day first", False: ", month first", None: ""}[self.day_first]
        return [
            f"Event times are in {listed([named('times'), *self.clock])}{order}.",
            f"They are sorted and turned into intervals{unit}{runs}; a tie is a zero.",
        ]

    @property
    def numbers(self) -> Columns:
        return ()

    @property
    def texts(self) -> Columns:
        return (self.times, *self.clock)

    @property
    def required(self) -> Columns:
        return self.texts

    @property
    def unit(self) -> str | None:
        return self.gaps_in

    def prepared(self, rows: pl.DataFrame, values: Values) -> tuple[Self, pl.DataFrame]:
        """Adds the times as exact decimals: seconds for dates, and numbers as they are."""
        cells = rows[self.times.key]
        for clock in self.clock:
            cells = cells.cast(pl.String) + " " + rows[clock.key].cast(pl.String)
        text = cells.cast(pl.String)
        if text.str.contains(COMPACT).all():
            cells = text = text.str.replace(COMPACT, "$1-$2-$3")
        first = text.head(_CELLS_SEEN)
        if cells.dtype.is_temporal() or 2 * first.str.contains(MOMENT).sum() > len(first):
            seconds, day_first = seconds_of(cells, self.day_first)
            layout = replace(self, gaps_in=self.gaps_in or "days", day_first=day_first)
            problem = "is not a date or time like the others. Write it as 2026-03-31 14:05:00"
        else:
            seconds, layout = self._as_numbers(text, values), replace(self, day_first=None)
            problem = "is not a number, or a date like 2026-03-31 14:05:00. Correct it"
        for i in seconds.is_null().arg_true().head(1):
            raise values.error(rows["line"][i], self.times, text[i], problem)
        return layout, rows.with_columns(seconds=seconds)

    def sample(self, rows: pl.DataFrame) -> Series:
        rows = rows.sort("seconds")
        gaps = rows["seconds"].diff().cast(pl.String).cast(pl.Float64).to_numpy()[1:]
        labels = rows[self.times.key].cast(pl.String)[1:]
        unit = SECONDS[self.gaps_in] if self.gaps_in else 1
        return Series(gaps / unit, self.size, cast(Sequence[str], labels))

    def places(self, rows: pl.DataFrame) -> Ints:
        """An event belongs to the gap that it ends."""
        order = rows.with_row_index("at").sort("seconds", maintain_order=True)["at"]
        return np.argsort(order.to_numpy()) - 1

    def _as_numbers(self, text: pl.Series, values: Values) -> pl.Series:
        plain = pl.lit(text)
        if not values.table.schema[self.times.key].is_numeric():
            plain = values.notation.plain(plain)
        rounded = plain.cast(pl.Float64, strict=False)  # for 1.7e9, which older Polars can't take
        forms = plain, rounded.cast(pl.String), rounded
        exact = pl.select(pl.coalesce(form.cast(EXACT, strict=False) for form in forms)).to_series()
        if self.gaps_in and exact.count():
            raise InputError(
                f"{self.times} holds numbers, whose intervals stay in their own unit; drop ",
                Choice(unit=...),
            )
        return exact


def _inferred(survey: Survey) -> Column:
    times = [p for p in survey.free if p.role is Role.TIME or p.is_instant]
    clock = survey.clock_beside(times[0].column) if times else ()
    times = [p for p in times if p.column not in clock]
    unfilled = any(p.role is Role.EMPTY and p.column.heading for p in survey.free)
    distinct = any(2 * p.text.n_unique() > len(p.text) for p in times)
    if len(times) == 1 and not unfilled and (clock or distinct):
        return times[0].column
    seen = listed(f"{p.column} ({p.role})" for p in survey.free)
    events = [survey.table.choice(f"Event times in {p.column.name}", times=p.column) for p in times]
    raise Unclear(
        f"no column holds measurements{seen and ': the table has '}{seen}. Name one with ",
        Choice(value=...),
        ", or a column of event times with ",
        either(events or [Choice(times=...)]),
    )
