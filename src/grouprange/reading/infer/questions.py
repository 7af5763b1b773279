"""The stop where several columns could be the measurement, with each real candidate."""

from itertools import pairwise

import numpy as np

from grouprange.reading import vocabulary
from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.levels import are_alike
from grouprange.reading.phrases import either, listed
from grouprange.reading.specifications.names import limit_named
from grouprange.reading.stops import Unclear, or_screen
from grouprange.wording import Choice

_MOST_OFFERED = 30  # columns; beyond that, a list helps nobody
_FORM_COLUMNS = 12  # with more, the table may be a paper form, with a subgroup in each


def which_column(survey: Survey, measures: list[Profile], why: str = "") -> Unclear:
    table = survey.table
    varied = [p for p in measures if not p.is_setting]
    # A difference such as a gain may be the very thing of interest.
    computed = {p for p in survey.free if p.computed and not p.mentions(vocabulary.SUMMARY)}
    wanted = {*(varied if len(varied) > 1 else measures), *computed}
    real = [p for p in survey.profiles if p in wanted and p.role is not Role.EMPTY]
    unlike_limits = [p for p in real if not _holds_limits(p)]
    real = unlike_limits if len(unlike_limits) > 1 else real
    offered = real[:_MOST_OFFERED]
    values = [table.choice(f"Measurements in {p.column.name}", value=p.column) for p in offered]
    if len(real) > len(offered):
        values.append(Choice(value=...))
    parts: list[str | Choice] = [
        f"{listed(p.column for p in real)} could each be the measurement{why}. Give ",
        either(values),
    ]
    if rows := _subgroup_choices(survey, [p for p in real if p not in computed]):
        parts += ["; or ", either(rows), " if each row is a subgroup"]
    if table.grid.names is None and not table.grid.transposed and len(real) > _FORM_COLUMNS:
        parts += [
            "; or ",
            Choice("Each column is a subgroup", transpose=True),
            " if each column is",
        ]
    if len(real) > 1:
        parts.append(or_screen(survey.options, ". To chart each column on its own, use "))
    return Unclear(*parts)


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
