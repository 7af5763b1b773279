"""A gauge study. Each reading has a part and an operator, from its row or from its heading."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
import polars as pl

from grouprange.data.samples import Series
from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.infer.roles import NAMING, Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.layouts.base import Columns, Layout, Named
from grouprange.reading.options import Name, Options, option_named
from grouprange.reading.phrases import either, listed
from grouprange.reading.table.gauge_header import (
    OPERATOR,
    PART,
    PART_OTHERWISE,
    TRIAL,
    split_heading,
    without_word,
)
from grouprange.reading.table.table import Column
from grouprange.wording import Choice

Across = Literal["trials", "operators", "parts"]
_OFFERED = 6  # columns, in a question
_BEFORE_THE_TRIAL = r"^(?:[0-9]+\.\s+)?(.*?)[\s/-]*[0-9]+$"  # "A" in "A 1", or in "1. A 1"


@dataclass(frozen=True, kw_only=True)
class GaugeOptions(Options):
    part: Name | None = None
    operator: Name | None = None
    one_part: bool = False  # a type 1 study, which needs no labels

    @property
    def names(self) -> dict[str, list[Name]]:
        own = {"part": self.part, "operator": self.operator}
        return super().names | {option: [name] for option, name in own.items() if name is not None}


@dataclass(frozen=True, kw_only=True)
class Gauge(Layout):
    readings: Columns
    across: Across  # what tells those columns apart
    part: Column | None
    operator: Column | None
    trial: Column | None
    one_part: bool

    @classmethod
    def detect(cls, survey: Survey) -> Self:
        one_part = isinstance(survey.options, GaugeOptions) and survey.options.one_part
        part = _given(survey, "part") or _part_column(survey, one_part)
        operator = _given(survey, "operator") or _headed(survey, OPERATOR) or _shared(survey)
        trial = _headed(survey, TRIAL) or _shared(survey)
        others = survey.besides(*filter(None, (part, operator, trial)))
        across: Across = "trials"
        readings = survey.named("value")
        if not readings and not part and not one_part:
            readings, across = _parts_across(others, trial), "parts"
        if not readings:
            readings, across = _readings(survey, others, bool(operator), bool(trial))
        if not part and not one_part and across != "parts":
            part = _part_otherwise(survey, readings, operator, trial)
        return cls(
            labels=tuple(filter(None, (part, operator))),
            readings=readings,
            across=across,
            part=part,
            operator=operator,
            trial=trial,
            one_part=one_part,
        )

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
        line = f"Each of {listed(self.readings, _OFFERED)} holds {kinds[self.across]} (inferred)."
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
        if self.operator and _is_shared(self.operator):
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


def _given(survey: Survey, option: str) -> Column | None:
    return next(iter(survey.named(option)), None)


def _headed(survey: Survey, word: str) -> Column | None:
    """The first column with such a heading, unless it is constant and another isn't."""
    found = [p for p in survey.free if p.means(word) and p.text.count()]
    return next((p.column for p in sorted(found, key=_is_constant)), None)


def _is_constant(profile: Profile) -> bool:
    return profile.text.drop_nulls().n_unique() == 1


def _is_shared(column: Column) -> bool:
    """AIAG's form has one column for the appraiser and the trial."""
    return vocabulary.means(column.heading, f"{OPERATOR} {TRIAL}")


def _shared(survey: Survey) -> Column | None:
    return next(filter(_is_shared, survey.table.columns), None)


def _part_column(survey: Survey, one_part: bool) -> Column | None:
    """A constant "Part no." is the drawing's. In a type 1 study, "Part" may count the readings."""
    for word in (PART,) if one_part else (PART, f"{PART} name", PART_OTHERWISE):
        if column := _headed(survey, word):
            profile = survey.profile(column)
            if not (profile.counts_rows if one_part else _is_constant(profile)):
                return column
    return None


def _part_otherwise(
    survey: Survey, readings: Columns, operator: Column | None, trial: Column | None
) -> Column | None:
    """None if each row is plainly a part."""
    others = survey.besides(*readings, *filter(None, (operator, trial)))
    varied = [p for p in others if p.text.count() and not _is_constant(p)]
    if len(readings) > 1 and not operator and not trial:
        return next((p.column for p in varied if int(p.column.key) < int(readings[0].key)), None)
    repeating = [p.column for p in varied if p.text.is_duplicated().any() and not p.dated]
    type1 = ("For the type 1 study of one part, give its true value with ", Choice(reference=...))
    if not repeating:
        raise InputError("no column tells the parts apart; add one headed Part. ", *type1)
    raise InputError(
        "which column is the part? Give ", _offer(survey, "part", repeating), ". ", *type1
    )


def _parts_across(others: list[Profile], trial: Column | None) -> Columns:
    """The columns of AIAG's form: headed as parts, or anything beside a column of trials."""
    numeric = [p for p in others if _may_be_readings(p)]
    if (
        len(
            named := [
                p for p in numeric if without_word(p.column.heading, PART) != p.column.heading
            ]
        )
        > 1
    ):
        return tuple(p.column for p in named)
    numeric = [p for p in numeric if trial and int(p.column.key) > int(trial.key)]
    numbered = [p for p in numeric if re.search(r"[0-9]|^\w$", p.column.heading)]
    return tuple(p.column for p in numbered) if len(numbered) == len(numeric) > 1 else ()


def _readings(
    survey: Survey, others: list[Profile], has_operator: bool, has_trial: bool
) -> tuple[Columns, Across]:
    numeric = [p for p in others if _may_be_readings(p)]
    if not numeric:
        raise InputError(
            "no column holds readings; fill them in, or name it with ", option_named("value")
        )
    split = {p: split_heading(p.column.heading) for p in numeric}
    repeats = Counter(stem for stem, _ in split.values())
    series = [p for p, (stem, numbered) in split.items() if numbered or repeats[stem] > 1]
    series = [p for p in series if p.column.heading or len(series) == len(numeric)]
    stems = {split[p][0] for p in series}
    if len(series) > 1 and len(stems) == 1 and not has_trial and (stems == {""} or _agree(series)):
        return tuple(p.column for p in series), "trials"
    named = [p for p in numeric if p.means(vocabulary.VALUE)]
    measured = named or [p for p in numeric if p.role not in NAMING] or numeric
    if not has_operator and not named:
        people = series if len(stems) > 1 else measured
        names = {split[p][0] for p in people}
        plainly = all(len(n) == 1 or without_word(n, OPERATOR) != n for n in names)
        if len(names) > 1 and "" not in names and (plainly or _agree(people)):
            return tuple(p.column for p in people), "operators"
    if len(measured) > 1:
        raise InputError(
            "which column holds the readings? Give ",
            _offer(survey, "value", [p.column for p in measured]),
            ". If they are trials or operators, head them like Trial 1, or like Operator A",
        )
    return (measured[0].column,), "trials"


def _may_be_readings(profile: Profile) -> bool:
    if not profile.numeric or profile.means(vocabulary.NOTES):
        return False
    if profile.means(vocabulary.VALUE) or split_heading(profile.column.heading)[1]:
        return True
    # The last word, since "Max trial 1" is a reading and "Ann's range" is not.
    last = vocabulary.bare(profile.column.heading).rpartition(" ")[2]
    derived = profile.means(f"(?:{vocabulary.DERIVED}|reference|ref|master)(?: value)?") or (
        len(last) > 1 and vocabulary.means(last, f"(?:{vocabulary.DERIVED}|{vocabulary.TOTAL})")
    )
    counts = profile.role is Role.LABEL and (profile.counts_rows or profile.is_run_order)
    is_label = profile.named_as_label and profile.role is not Role.MEASUREMENT
    return not (derived or counts or is_label)


@np.errstate(all="ignore")
def _agree(columns: list[Profile]) -> bool:
    """Whether the columns differ less than the rows do, as readings of the same parts would."""
    numbers = np.column_stack([p.numbers for p in columns])
    numbers = numbers[np.isfinite(numbers).all(axis=1)]
    return len(numbers) > 1 and bool(numbers.std(axis=1).mean() < numbers.std(axis=0).mean())


def _offer(survey: Survey, option: str, columns: list[Column]) -> str:
    return either(survey.table.choice(c.name, **{option: c}) for c in columns[:_OFFERED])
