"""The stop where several columns could be the measurement, with each real candidate."""

from itertools import pairwise

import numpy as np
import polars as pl

from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.numbers.levels import are_alike
from grouprange.reading.stops import Unclear, or_screen
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import NO_DIGITS
from grouprange.reading.words.limits import limit_named
from grouprange.reading.words.phrases import either, listed
from grouprange.wording import Choice, Message

_MOST_OFFERED = 30  # columns; beyond that, a list helps nobody
_EXAMPLES = 3
_FEWEST_WORDS, _WORDY_SHARE = 10, 0.1  # lost values are marked by the same few
_FORM_COLUMNS = 12  # with more, the table may be a paper form, with a subgroup in each


def which_column(survey: Survey, measures: list[Profile], why: str = "") -> Unclear:
    if _hold_prose(measures):
        return Unclear("words and numbers are mixed in each column. Delete what is not the table")
    table = survey.table
    # A difference such as a gain may be the very thing of interest.
    computed = {p for p in survey.free if p.computed and not p.mentions(vocabulary.SUMMARY)}
    real = _real_candidates(survey, measures, computed)
    parts: list[str | Choice] = [_value_choices(table, [p.column for p in real], why)]
    if rows := _subgroup_choices(survey, [p for p in real if p not in computed]):
        parts += ["; or ", either(rows), " if each row is a subgroup"]
    if table.grid.names is None and not table.grid.transposed and len(real) > _FORM_COLUMNS:
        down = Choice("Each column is a subgroup", transpose=True)
        parts += ["; or ", down, " if each column is a subgroup"]
    if not rows and (ranges := [p for p in survey.free if _holds_ranges(p)]):
        kept = table.choice("Only the ranges were kept", range=ranges[0].column, size=...)
        parts += ["; or ", kept, " if only the subgroups' ranges were kept"]
    if len(real) > 1:
        parts.append(or_screen(survey.options, ". To chart each column on its own, use "))
    stop = Unclear(*parts)
    stop.of_named_columns = _are_plain_columns(survey, real)
    return stop


def _are_plain_columns(survey: Survey, columns: list[Profile]) -> bool:
    """Whether each has a name of its own, and nothing but numbers under it."""
    are_named = len({p.column.heading for p in columns} - {""}) == len(columns)
    are_numbers = all(len(p.present) == p.text.count() for p in columns)
    return are_named and are_numbers and not survey.table.head["why"].count()


def _real_candidates(
    survey: Survey, measures: list[Profile], computed: set[Profile]
) -> list[Profile]:
    """Less the lone numbers, set points and limits, where there are others to choose from."""
    measures = [p for p in measures if p.text.count() > 1] or measures
    varied = [p for p in measures if not p.is_setting]
    wanted = {*(varied if len(varied) > 1 else measures), *computed}
    real = [p for p in survey.profiles if p in wanted and p.role is not Role.EMPTY]
    unlike_limits = [p for p in real if not _holds_limits(p)]
    return unlike_limits if len(unlike_limits) > 1 else real


def _value_choices(table: SourceTable, columns: list[Column], why: str) -> Message:
    def choices(offered: list[Column]) -> list[Choice]:
        return [table.choice(f"Measurements in {c.name}", value=c) for c in offered]

    if len(columns) == 1:
        return Message(f"{columns[0]} may be the measurement. If so, give ", *choices(columns))
    doubt = f"could each be the measurement{why}. Give "
    if len(columns) <= _MOST_OFFERED:
        return Message(f"{listed(columns)} {doubt}", either(choices(columns)))
    examples = either(choices(columns[:_EXAMPLES]))
    return Message(
        f"{len(columns):,} columns {doubt}",
        Choice(value=...),
        " with the name of one, such as ",
        examples,
    )


def _hold_prose(columns: list[Profile]) -> bool:
    """Whether many different words lie among their numbers, and none of them is free of words."""
    words = [p.text.filter(p.text.str.contains(NO_DIGITS)) for p in columns]
    if not words or not all(map(len, words)):
        return False
    cells = sum(p.text.count() for p in columns)
    return pl.concat(words).n_unique() >= max(_FEWEST_WORDS, _WORDY_SHARE * cells)


def _holds_ranges(profile: Profile) -> bool:
    return profile.numeric and profile.mentions(vocabulary.RANGE) and profile.text.count() > 1


def _holds_limits(profile: Profile) -> bool:
    repeats = 2 * profile.text.n_unique() <= len(profile.text)
    return repeats and limit_named(profile.column.heading) is not None


def in_two_tables(survey: Survey, columns: list[Profile]) -> bool:
    """Whether what lies between the columns parts two tables: labels, or a change of length."""
    gaps = {
        (left, right): survey.profiles[left.column.position + 1 : right.column.position]
        for left, right in pairwise(columns)
    }
    in_step = len(gaps) > 1 and all(gaps.values())  # as where each reading has its time beside it
    return not in_step and any(_parts(pair, between) for pair, between in gaps.items() if between)


def _parts(pair: tuple[Profile, Profile], between: list[Profile]) -> bool:
    ends = {p.text.is_not_null().arg_true().max() for p in pair}
    return len(ends) > 1 or any(p.role in (Role.LABEL, Role.TIME) for p in between)


def _subgroup_choices(survey: Survey, measures: list[Profile]) -> list[Choice]:
    """All the columns, or else each series among them, if they could be of one quantity."""
    if survey.options.size is not None:
        return []

    def fit(columns: list[Profile]) -> bool:
        if len(columns) < 2 or in_two_tables(survey, columns):
            return False
        if any(2 * len(p.present) < p.text.count() for p in columns):  # mostly words
            return False
        return are_alike(np.column_stack([p.numbers for p in columns]))

    sets = [measures] if fit(measures) else list(filter(fit, survey.families))
    return [
        survey.table.choice(
            f"Each row of {listed((p.column.name for p in members), 3)} is a subgroup",
            wide=[p.column for p in members],
        )
        if len(members) <= _MOST_OFFERED
        else Choice(wide=...)
        for members in sets[:_MOST_OFFERED]
    ]
