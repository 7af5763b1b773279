"""A row for each subgroup, of which only the range or the extremes were kept."""

from dataclasses import dataclass
from typing import Any, Self

import polars as pl

from grouprange.data.ranges import Ranges
from grouprange.errors import InputError
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Named, SubgroupRows
from grouprange.reading.stops import Unclear
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.values import Values
from grouprange.reading.words import vocabulary
from grouprange.reading.words.phrases import either, listed
from grouprange.wording import Choice, Message

_SPREAD = ("range", "min", "max")


@dataclass(frozen=True, kw_only=True)
class RecordedRanges(SubgroupRows):
    columns: dict[str, Column]  # by option: "range", or "min" and "max"; perhaps "mean", "count"
    size: int | None

    @classmethod
    def detect(cls, survey: Survey) -> Self | None:
        given = {o: c for o in (*_SPREAD, "mean", "count") for c in survey.named(o)}
        columns = (_inferred(survey) if survey.is_open else {}) | given
        if not columns.keys() & _SPREAD:
            if "mean" in given or ("count" in given and not survey.series):
                raise InputError(
                    Choice(mean=...) if "mean" in given else Choice(count=...),
                    " goes with recorded ranges; add ",
                    Choice(range=...),
                    ", or ",
                    Choice(min=..., max=...),
                )
            return None
        if survey.options.size == 1:
            raise InputError("a range needs 2 values or more; give a larger ", Choice(size=...))
        if "count" not in columns and survey.size is None:
            columns["count"] = _count(survey, columns)
        labels = survey.row_labels(*columns.values())
        grouped = bool(survey.named("group"))
        return cls(columns=columns, size=survey.size, labels=labels, grouped=grouped)

    def options(self) -> dict[str, Any]:
        return self.columns | self.group_option() | ({"size": self.size} if self.size else {})

    def describe(self, named: Named, row: str) -> list[str]:
        ranges = (
            named("range") if "range" in self.columns else f"{named('max')} less {named('min')}"
        )
        mean = f", its mean is {named('mean')}" if "mean" in self.columns else ""
        sizes = f"all {self.size}" if self.size else f"in {named('count')}"
        return [f"Each {row} is a subgroup: its range is {ranges}{mean}, and sizes are {sizes}."]

    @property
    def numbers(self) -> Columns:
        return tuple(self.columns.values())

    @property
    def levels(self) -> Columns:
        return tuple(c for option, c in self.columns.items() if option in ("min", "max", "mean"))

    def prepared(self, rows: pl.DataFrame, values: Values) -> tuple[Self, pl.DataFrame]:
        columns, ranges = self.columns, self._ranges(rows)
        if "range" in columns:
            negative = Message("is negative, which no range can be. Correct it")
        else:
            negative = Message(f"is below {columns['min']}. Check ", Choice(min=..., max=...))
        checks = [(columns.get("range") or columns["max"], ranges < 0, negative)]
        if "count" in columns:
            sizes = rows[columns["count"].key]
            wrong = (sizes < 0) | (sizes != sizes.floor()) | ((sizes < 2) & (ranges > 0))
            problem = Message("can't be the size of this subgroup. Check ", Choice(count=...))
            checks.append((columns["count"], wrong, problem))
        for column, wrong, problem in checks:
            for line, number in rows.filter(wrong).select("line", column.key).head(1).rows():
                raise values.error(line, column, f"{number:.15g}", problem)
        return self, rows

    def sample(self, rows: pl.DataFrame) -> Ranges:
        kept = {option: rows[column.key].to_numpy() for option, column in self.columns.items()}
        ranges, sizes = self._ranges(rows).to_numpy(), kept.get("count", self.size)
        return Ranges.of(ranges, sizes, self.row_names(rows), kept.get("mean"))

    def _ranges(self, rows: pl.DataFrame) -> pl.Series:
        if "range" in self.columns:
            return rows[self.columns["range"].key]
        return rows[self.columns["max"].key] - rows[self.columns["min"].key]


def _called(survey: Survey, word: str) -> list[Column]:
    return [p.column for p in survey.free if p.numeric and p.means(word)]


def _inferred(survey: Survey) -> dict[str, Column]:
    if survey.series:
        return {}
    words = vocabulary.RANGE, vocabulary.MIN, vocabulary.MAX, vocabulary.COUNT
    ranges, lows, highs, counts = (_called(survey, word) for word in words)
    columns = {"range": ranges[0]} if len(ranges) == 1 else {}
    varied = any(survey.profile(column).role is not Role.CONSTANT for column in lows + highs)
    if not columns and len(lows) == len(highs) == 1 and varied:
        columns = {"min": lows[0], "max": highs[0]}
    others = [p.column for p in survey.candidates if p.column not in lows + highs + counts]
    if not columns or not others or survey.named("mean"):
        return columns
    is_moving_range = any(not survey.profile(column).text[:1].count() for column in ranges)
    sized = survey.size is not None or survey.named("count") or counts
    if (len(others) == 1 and is_moving_range) or (len(others) > 1 and not sized):
        return {}
    table = survey.table
    values = [table.choice(f"Measurements in {c.name}", value=c) for c in others]
    if len(others) > 1:
        values.append(Choice(wide=...))
    raise Unclear(
        f"the table has both ranges and other numbers, in {listed(others)}. Give ",
        table.choice("Recorded ranges", **columns),
        ", or ",
        either(values),
    )


def _count(survey: Survey, taken: dict[str, Column]) -> Column:
    counts = [c for c in _called(survey, vocabulary.COUNT) if c not in taken.values()]
    if len(counts) != 1:
        raise InputError(
            "a range is of no use without its subgroup's size. Give ",
            Choice(size=...),
            " if all are alike, or name the column of sizes with ",
            either([survey.table.choice(count=c) for c in counts] or [Choice(count=...)]),
        )
    return counts[0]
