"""Tables whose rows name their characteristic, as measuring machines and laboratories write."""

from dataclasses import replace

import numpy as np

from grouprange.errors import InputError
from grouprange.reading.formats.grid import codes_of
from grouprange.reading.infer.mixing import check_one_process, check_runs_are_alike
from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.numbers.levels import at_other_scales, on_one_level, on_one_level_by
from grouprange.reading.specifications.places import follower, limit_columns
from grouprange.reading.stops import Unclear
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.table.transpose import transposed
from grouprange.reading.words import vocabulary
from grouprange.reading.words.phrases import either, listed
from grouprange.results import Ints
from grouprange.wording import Choice, Message

_LEAST_ROWS = 2  # for each label of a stacked table
_FEWEST_ACROSS, _ROWS_SEEN = 4, 200


def by_feature(survey: Survey) -> Survey:
    """The survey with `by` the column that names the characteristics, or with their rows turned."""
    table, options = survey.table, survey.options
    if survey.named("by"):
        return survey
    limits = limit_columns(table)
    labels = [p for p in survey.free if p.holds_labels and p.column not in limits]
    if _can_turn(survey) and any(map(_names_each_row, labels)):
        return Survey(SourceTable(transposed(table)), options)
    beside_limits = follower(table) if survey.is_open else None
    naming = _naming(survey, list(filter(_repeats, labels)), beside_limits or survey.value)
    if len(naming) > 1:
        raise InputError(
            f"{listed(p.column for p in naming)} could each name the characteristics. Give ",
            either(table.choice(f"One for each {p.column.name}", by=p.column) for p in naming),
            "; given together, they are crossed",
        )
    if not naming:
        if beside_limits:
            named = replace(options, value=table.word(beside_limits))
            check_one_process(Survey(table, named), beside_limits)
        return survey
    if value := beside_limits or survey.value:
        remedy = Message(
            ". If those labels name them after all, give ", table.apart(naming[0].column)
        )
        check_runs_are_alike(survey, value, naming[0].column, remedy)
    survey = Survey(table, options := replace(options, by=table.word(naming[0].column)))
    values = [p.column for p in survey.candidates if p.means(vocabulary.VALUE)]
    values = [beside_limits] if beside_limits else values
    if survey.is_open and len(values) == 1:  # and beside it a deviation, say
        return Survey(table, replace(options, value=table.word(values[0])))
    return survey


def check_runs_down(survey: Survey, columns: list[Column]) -> None:
    """Columns that are all alike, while the rows lie far apart, are parts, not features."""
    if len(columns) < _FEWEST_ACROSS or survey.dividers or not survey.infers_groups:
        return
    values = np.column_stack([survey.profile(column).numbers[:_ROWS_SEEN] for column in columns])
    if not _can_turn(survey) or not on_one_level(values.T) or on_one_level(values):
        return
    # A process that moves parts its rows too, but seldom to other scales, or under names.
    are_named = survey.profiles[0].may_name_things and all(c.heading.isdecimal() for c in columns)
    if are_named or at_other_scales(values):
        down = Choice("Each column is a characteristic", group=())
        remedy = Message(down, " if each column is a characteristic")
        if not any(p.role is Role.TEXT for p in survey.profiles[1:]):  # words would end each row
            across = Choice("Each row is a characteristic", transpose=True)
            remedy = Message(
                across, " if each row is a characteristic, or ", down, " if each column is"
            )
        raise Unclear(
            "the columns lie at one level and the rows at very different ones. Give ", remedy
        )


def _can_turn(survey: Survey) -> bool:
    grid = survey.table.grid
    return survey.is_open and grid.names is None and not grid.transposed


def _names_each_row(label: Profile) -> bool:
    is_first = label.column.position == 0 and label.means(vocabulary.CHARACTERISTIC)
    return is_first and label.text.n_unique() == len(label.text)


def _repeats(label: Profile) -> bool:
    count = label.text.drop_nulls().n_unique()
    return count > 1 and _LEAST_ROWS * count <= len(label.text)


def _naming(survey: Survey, labels: list[Profile], value: Column | None) -> list[Profile]:
    """The labels that could name the characteristics: by the values' levels, else by headings."""
    named = [p for p in labels if p.means(vocabulary.CHARACTERISTIC)]
    if value is None:
        return named
    others = f"(?:{vocabulary.GROUP}|{vocabulary.NOTES})"
    codes = {p: codes_of(p.text.forward_fill()) for p in labels if not p.mentions(others)}
    numbers = survey.profile(value).numbers
    differing = [p for p in codes if not on_one_level_by(numbers, codes[p])]
    machines = [p for p in codes if p.means(vocabulary.SOURCE)]
    if named and set(differing) <= set(machines):
        return named
    finest = [p for p in differing if not any(_sorts(codes[p], codes[q]) for q in differing)]
    return [p for p in named if p in differing] or finest or machines


def _sorts(kinds: Ints, features: Ints) -> bool:
    """Whether the kinds, such as units, merely sort features that come round again and again."""
    count = len(np.unique(features))
    are_nested = len(np.unique(kinds)) < count == len(np.unique(features + 1j * kinds))
    return are_nested and int(np.count_nonzero(np.diff(features))) >= count
