"""The stop where several columns could be the measurement, with each real candidate."""

import numpy as np

from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.infer.mixing import inflation_across
from grouprange.reading.infer.roles import Profile, Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.levels import on_one_level
from grouprange.reading.phrases import SCREEN, either, listed
from grouprange.wording import Choice, Message

_MOST_OFFERED = 30  # columns; beyond that, a list helps nobody
_FORM_COLUMNS = 12  # with more, the table may be a paper form, with a subgroup in each
_LIKE_SPREADS = 4  # the largest ratio of standard deviations within one quantity


def which_column(survey: Survey, measures: list[Profile], why: str = "") -> InputError:
    table = survey.table
    varied = [p for p in measures if not p.is_setting]
    # A difference such as a gain may be the very thing of interest.
    derived = (p for p in survey.candidates if p.role is Role.DERIVED)
    computed = {p for p in derived if not p.mentions(vocabulary.SUMMARY)}
    wanted = {*(varied if len(varied) > 1 else measures), *computed}
    real = [p for p in survey.profiles if p in wanted]
    offered = real[:_MOST_OFFERED]
    values = [table.choice(f"Measurements in {p.column.name}", value=p.column) for p in offered]
    parts: list[str | Choice] = [
        f"{listed(p.column for p in real)} could each be the measurement{why}. Give ",
        either(values + [Choice(value=...)] * (len(real) > len(offered))),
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
        parts += [
            ". To chart each column on its own, use ",
            SCREEN,
        ]
    return InputError(Message(*parts))


def _subgroup_choices(survey: Survey, measures: list[Profile]) -> list[Choice]:
    """All the columns, or else each series among them, if they could be of one quantity."""
    if survey.options.size is not None:
        return []
    sets = [measures] if _are_alike(measures) else list(filter(_are_alike, survey.families))
    return [
        survey.table.choice(
            f"Each row of {listed((p.column.name for p in members), 3)} is a subgroup",
            wide=[p.column for p in members],
        )
        if len(members) <= _MOST_OFFERED
        else Choice(wide=...)
        for members in sets[:_MOST_OFFERED]
    ]


@np.errstate(all="ignore")
def _are_alike(columns: list[Profile]) -> bool:
    if len(columns) < 2 or not on_one_level(p.numbers for p in columns):
        return False
    spreads = [p.present.std() for p in columns if len(p.present) > _FORM_COLUMNS]
    if spreads and max(spreads) > _LIKE_SPREADS * min(spreads):
        return False
    return not inflation_across(np.column_stack([p.numbers for p in columns]))
