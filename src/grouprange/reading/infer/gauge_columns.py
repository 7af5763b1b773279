"""Which columns of a gauge study hold the parts, the operators, the trials and the readings."""

import re
from collections import Counter
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Literal

import numpy as np

from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.infer.roles import NAMING, Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import option_named
from grouprange.reading.phrases import either
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.table.gauge_header import (
    OPERATOR,
    PART,
    PART_OTHERWISE,
    TRIAL,
    split_heading,
    without_word,
)
from grouprange.wording import Choice

Across = Literal["trials", "operators", "parts"]
_OFFERED = 6  # columns, in a question


@dataclass(frozen=True, kw_only=True)
class GaugeColumns:
    readings: Columns
    across: Across  # what tells those columns apart
    part: Column | None
    operator: Column | None
    trial: Column | None


def find_columns(survey: Survey, one_part: bool) -> GaugeColumns:
    part = _given(survey, "part") or _part_column(survey, one_part)
    operator = _given(survey, "operator") or _headed(survey, OPERATOR) or _shared(survey)
    trial = _headed(survey, TRIAL) or _shared(survey)
    others = survey.besides(*filter(None, (part, operator, trial)))
    across: Across = "trials"
    readings = survey.named("value")
    if not readings and not part and not one_part:
        readings, across = _parts_across(others, trial), "parts"
    if readings and across == "parts" and not operator:
        operator = _names_before(others, trial)
    if not readings:
        readings, across = _readings(survey, others, bool(operator), bool(trial))
    if not part and not one_part and across != "parts":
        part = _part_otherwise(survey, readings, operator, trial)
    return GaugeColumns(readings=readings, across=across, part=part, operator=operator, trial=trial)


def _given(survey: Survey, option: str) -> Column | None:
    return next(iter(survey.named(option)), None)


def _headed(survey: Survey, word: str) -> Column | None:
    """The first column with such a heading, unless it is constant and another isn't."""
    found = [p for p in survey.free if p.means(word) and p.text.count()]
    return next((p.column for p in sorted(found, key=_is_constant)), None)


def _is_constant(profile: Profile) -> bool:
    return profile.text.drop_nulls().n_unique() == 1


def is_shared(column: Column) -> bool:
    """AIAG's form has one column for the appraiser and the trial."""
    return vocabulary.means(column.heading, f"{OPERATOR} {TRIAL}")


def _shared(survey: Survey) -> Column | None:
    return next(filter(is_shared, survey.table.columns), None)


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
        return next((p.column for p in varied if p.column.position < readings[0].position), None)
    repeating = [p.column for p in varied if p.text.is_duplicated().any() and not p.dated]
    type1 = ("For the type 1 study of one part, give its true value with ", Choice(reference=...))
    if not repeating:
        raise InputError(
            "no column tells the parts apart; add one headed Part or, if each column is a part, one"
            " headed Trial. ",
            *type1,
        )
    raise InputError(
        "which column is the part? Give ", _offer(survey, "part", repeating), ". ", *type1
    )


def _parts_across(others: list[Profile], trial: Column | None) -> Columns:
    """The columns of AIAG's form: headed as parts, or anything beside a column of trials."""
    numeric = [p for p in others if p.column.heading and _may_be_readings(p)]
    named = [p for p in numeric if without_word(p.column.heading, PART) != p.column.heading]
    if len(named) > 1:
        return tuple(p.column for p in named)
    numeric = [p for p in numeric if trial and p.column.position > trial.position]
    numbered = [p for p in numeric if re.search(r"[0-9]|^\w$", p.column.heading)]
    return tuple(p.column for p in numbered) if len(numbered) == len(numeric) > 1 else ()


def _names_before(others: list[Profile], trial: Column | None) -> Column | None:
    """In the form, the operators stand just before the trials, whatever their heading."""
    before = (p for p in others if trial and p.column.position == trial.position - 1)
    return next((p.column for p in before if p.role is Role.TEXT), None)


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
    series = [p for p, (_, numbered) in split.items() if numbered]
    series = series or [p for p, (stem, _) in split.items() if repeats[stem] > 1]
    series = [p for p in series if p.column.heading or len(series) == len(numeric)]
    stems = {split[p][0] for p in series}
    named = [p for p in numeric if p.means(vocabulary.VALUE)]
    are_trials = stems == {""} or (len(stems) == 1 and not named and _agree(series))
    if len(series) > 1 and not has_trial and are_trials:
        return tuple(p.column for p in series), "trials"
    measured = named or [p for p in numeric if p.role not in NAMING] or numeric
    if not has_operator and not named:
        people = series if len(stems) > 1 else measured
        names = {split[p][0] for p in people}
        lettered = names == set(ascii_uppercase[: len(names)])
        plainly = lettered or all(without_word(name, OPERATOR) != name for name in names)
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
