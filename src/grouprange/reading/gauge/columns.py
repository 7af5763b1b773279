"""Which columns of a gauge study hold the parts, the operators, the trials and the readings.

The options come first, then the headings that we know, and then the design.
"""

from dataclasses import dataclass
from string import ascii_uppercase
from typing import Literal

import numpy as np

from grouprange.data.crossed_checks import NoStudy
from grouprange.errors import InputError
from grouprange.reading.gauge import evidence, readings
from grouprange.reading.gauge.factors import Factor, factors_among, likely_operator, likely_part
from grouprange.reading.gauge.header import OPERATOR, PART, PART_OTHERWISE, TRIAL, without_word
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.gauge.questions import OFFERED, Question
from grouprange.reading.infer.roles import Profile
from grouprange.reading.infer.survey import Survey
from grouprange.reading.numbers.levels import on_one_level
from grouprange.reading.options import option_named
from grouprange.reading.table.column import Column, Columns
from grouprange.reading.words import vocabulary
from grouprange.results import Ints
from grouprange.wording import Choice, Message

Across = Literal["trials", "operators", "parts"]
_TYPE1 = Message(
    "For the type 1 study of one part, give its true value with ", Choice(reference=...)
)


@dataclass(frozen=True, kw_only=True)
class GaugeColumns:
    readings: Columns
    across: Across  # what tells those columns apart
    part: Column | None
    operator: Column | None
    trial: Column | None


def find_columns(survey: Survey, options: GaugeOptions) -> GaugeColumns:
    return _Finder(survey, options).columns()


def is_shared(column: Column) -> bool:
    """AIAG's form has one column for the appraiser and the trial."""
    return vocabulary.means(column.heading, f"{OPERATOR} {TRIAL}")


class _Finder:
    """`part`, `operator` and `trial` are the columns that an option or a heading names."""

    def __init__(self, survey: Survey, options: GaugeOptions) -> None:
        self.survey, self.options = survey, options
        shared = next(filter(is_shared, survey.table.columns), None)
        self.part = _given(survey, "part")
        if not self.part and not options.transpose:
            self.part = _part_column(survey, options.one_part)
        self.operator = _given(survey, "operator") or _headed(survey, OPERATOR) or shared
        self.trial = _headed(survey, TRIAL) or shared
        labels = list(filter(None, (self.part, self.operator, self.trial)))
        others = survey.besides(*labels)

        given = [*map(survey.profile, survey.named("value") + survey.named("wide"))]
        self.is_given = bool(given)
        self.numeric = readings.candidates(survey, others)
        parts = [p for p in self.numeric if _names(p, PART) and not self.part]
        self.are_called_parts = len(parts) > 1 and (
            not given or all(_names(p, PART) for p in given)
        )
        if len(parts) > 1:
            self.block = given or parts
        else:
            self.block = given or readings.likeliest(self.numeric, bool(self.trial))
        if not self.block:
            raise InputError(
                "no column holds readings; fill them in, or name it with ", option_named("value")
            )
        self.matrix = readings.matrix_of(self.block)
        self.stems = set(map(readings.stem_of, self.block))

        known = [Factor.of(survey, column) for column in labels]
        self.known = [factor for factor in known if factor.levels > 1]
        self.unread = [p for p in others if p not in self.block]
        unmeasured = (p for p in self.unread if p not in self.numeric or p.holds_labels)
        self.factors = factors_among(survey, unmeasured, self.known)

    def columns(self) -> GaugeColumns:
        part, operator = self.part, self.operator
        across: Across
        if self.options.one_part:
            across = self._across(np.zeros(len(self.matrix), np.int64), None)
        elif not part and self._parts_are_across():
            across = "parts"
            operator = operator or self._operator_down_a_form()
        else:
            part = part or self._part_by_design()
            parts = self._codes(part)
            factors = [factor for factor in self.factors if factor.column != part]
            found = None if operator else likely_operator(factors, parts, self.matrix)
            across = self._across(parts, found)
            if found and across != "operators":
                operator = found.column
        return GaugeColumns(
            readings=_columns(self.block),
            across=across,
            part=part,
            operator=operator,
            trial=self.trial,
        )

    def _codes(self, column: Column | None) -> Ints:
        """With no column, each row has a code of its own."""
        return Factor.of(self.survey, column).codes if column else np.arange(len(self.matrix))

    def _parts_are_across(self) -> bool:
        """As on AIAG's form, whose rows are no more than operators and their trials."""
        if self.options.transpose or self.are_called_parts:
            return True
        is_series = self.is_given or len(self.stems) == 1 or all(len(s) < 2 for s in self.stems)
        is_labelled = bool(self.trial or self.known or self.factors)
        most = max((factor.levels for factor in self.factors), default=2)
        if not is_series or not is_labelled or len(self.known + self.factors) > 2:
            return False
        if self.trial and (len(self.block) > most or (len(self.block) > 1 and not self.factors)):
            return True
        if len(self.block) > most and self.factors:
            return evidence.widening_by_columns(self.matrix) > 1
        return len(self.block) >= most and self._columns_stand_apart()

    def _columns_stand_apart(self) -> bool:
        """Whether they clearly differ, and by more than the rows do: so they aren't repeats."""
        return not evidence.agree(self.matrix) and evidence.widening_by_columns(self.matrix) > 1

    def _operator_down_a_form(self) -> Column | None:
        rows, parts = np.indices(self.matrix.shape).reshape(2, -1)
        each = [Factor(f.column, f.codes[rows], f.labels) for f in self.factors]
        if self.trial and len(each) == 1:
            return each[0].column
        found = likely_operator(each, parts, self.matrix.reshape(-1, 1))
        if not found and len(each) == 2 and self.survey.is_merged(each[0].column):
            found = each[0]  # a name is written once, beside its block of trials
        return found.column if found else None

    def _part_by_design(self) -> Column | None:
        """None if each row is plainly a part."""
        found = likely_part(self.factors, self.known, self.matrix)
        # A series of as many columns may be the parts just as well.
        if found and (len(self.stems) > 1 or found.levels > len(self.block)):
            return found.column
        varied = [p for p in self.unread if p.text.count() and not _is_constant(p)]
        is_design = any(a.crosses(b) for a in self.factors for b in self.factors if a is not b)
        are_few = len(varied) == 1 and any(f.levels < len(self.block) for f in self.factors)
        if len(self.block) > 1 and not (self.operator or self.trial or is_design or are_few):
            first = self.block[0].column.position
            return next((p.column for p in varied if p.column.position < first), None)
        likeliest = sorted(self.factors, key=lambda f: -evidence.spread_by(self.matrix, f.codes))
        able = [factor.column for factor in likeliest]
        able = able or [p.column for p in varied if p.text.is_duplicated().any() and not p.dated]
        choices = [self._choice(f"The parts in {c}", part=c) for c in able[:OFFERED]]
        if len(self.block) > 1:
            choices.append(_EACH_COLUMN_A_PART)
        if not choices:
            raise NoStudy(
                "no column tells the parts apart; add one headed Part or, if each column is a part,"
                " one headed Trial. ",
                _TYPE1,
            )
        raise Question("which column is the part?", choices, _TYPE1)

    def _across(self, parts: Ints, operator: Factor | None) -> Across:
        """What tells the columns of readings apart, where it isn't the part."""
        if len(self.block) == 1:
            return "trials"
        is_open = not self.operator and (operator is None or operator.is_counter)
        if is_open and self._are_operators(parts):
            return "operators"
        if self.is_given or self._are_trials(parts, operator):
            return "trials"
        raise self._which_readings(self._cells(parts, None if is_open else operator))

    def _are_operators(self, parts: Ints) -> bool:
        repeat = evidence.have_repeats(parts)
        if len(self.stems) == 1 or "" in self.stems:
            differ = self.trial or evidence.widening_by_columns(self.matrix) > 1
            return self.is_given and repeat and bool(differ) and not self.options.one_part
        lettered = self.stems == set(ascii_uppercase[: len(self.stems)])
        if lettered or all(_names(p, OPERATOR) for p in self.block):
            return True
        has_trials = repeat or len(self.block) > len(self.stems)
        return has_trials and (self.is_given or evidence.agree(self.matrix))

    def _are_trials(self, parts: Ints, operator: Factor | None) -> bool:
        if self.trial or self._columns_stand_apart():
            return False
        differ = evidence.widening_by_columns(self.matrix) > 1
        if not any(p.column.heading for p in self.block):  # operators may lie side by side
            return not differ
        if self.stems == {""}:
            return True
        if differ and (len(self.stems) > 1 or (operator and operator.is_counter)):
            return False
        if evidence.have_repeats(self._cells(parts, operator)) and not self.options.one_part:
            return False
        are_unnumbered = bool(self.operator or operator) and len(self.stems) == len(self.block)
        return (len(self.stems) == 1 or are_unnumbered) and evidence.agree(self.matrix)

    def _cells(self, parts: Ints, operator: Factor | None) -> Ints:
        column = operator.column if operator else self.operator
        return evidence.crossing(parts, self._codes(column)) if column else parts

    def _which_readings(self, cells: Ints) -> Question:
        sets = readings.series_among(self.block)
        is_bare = not (self.known or self.factors or self.options.one_part) and len(sets) <= 1
        if is_bare and (len(self.stems) == 1 or on_one_level(self.matrix.T)):
            rows = self._choice("A part in each row", wide=_columns(self.block))
            return Question(
                "the rows may be the parts, or the columns may, and no heading tells which.",
                [_EACH_COLUMN_A_PART, rows],
                "That is a study of one operator. If there were several, add a column headed"
                " Operator, or head the columns like Operator A trial 1",
                explained=True,
            )
        choices = []
        if evidence.have_repeats(cells):  # else one column alone has none
            for p in ([p for p in self.numeric if not p.holds_labels] or self.block)[:OFFERED]:
                choices.append(self._choice(f"The readings in {p.column}", value=p.column))
        for columns in (sets or [self.block])[:OFFERED]:
            numbers = readings.matrix_of(columns)
            if not evidence.vary_alike(numbers):
                continue
            may_be_operators = not self.operator and evidence.agree(numbers)
            if may_be_operators or evidence.widening_by_columns(numbers, cells) < evidence.WIDELY:
                about = f"The readings in {columns[0].column} to {columns[-1].column}"
                choices.append(self._choice(about, wide=_columns(columns)))
        if not choices:
            return Question(
                "the study has no repeats: no two rows are of the same part and operator, and the"
                " columns differ too much to be trials.",
                [],
                Message("If they are trials all the same, name them with ", option_named("wide")),
            )
        otherwise = Message()
        if not (self.operator or evidence.have_repeats(cells) or self.options.one_part):
            otherwise = Message("If every row is of one part, give ", Choice(reference=...))
        return Question("which column holds the readings?", choices, otherwise)

    def _choice(self, about: str, **options: Column | Columns) -> Choice:
        return self.survey.table.choice(about, **options)


_EACH_COLUMN_A_PART = Choice("A part in each column", transpose=True)


def _columns(profiles: list[Profile]) -> Columns:
    return tuple(p.column for p in profiles)


def _names(profile: Profile, word: str) -> bool:
    """Whether the heading is like "Part 3" or "Operator A"."""
    return without_word(profile.column.heading, word) != profile.column.heading or (
        without_word(readings.stem_of(profile), word) != readings.stem_of(profile)
    )


def _given(survey: Survey, option: str) -> Column | None:
    return next(iter(survey.named(option)), None)


def _headed(survey: Survey, word: str) -> Column | None:
    """The first column with such a heading, unless it is constant and another isn't."""
    found = [p for p in survey.free if p.means(word) and p.text.count()]
    return next((p.column for p in sorted(found, key=_is_constant)), None)


def _is_constant(profile: Profile) -> bool:
    return profile.text.drop_nulls().n_unique() == 1


def _part_column(survey: Survey, one_part: bool) -> Column | None:
    """A constant "Part no." is the drawing's. In a type 1 study, "Part" may count the readings."""
    for word in (PART,) if one_part else (PART, f"{PART} name", PART_OTHERWISE):
        if column := _headed(survey, word):
            profile = survey.profile(column)
            if not (profile.counts_rows if one_part else _is_constant(profile)):
                return column
    return None
