"""Which column of a table each of its limits is meant for."""

import re
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from grouprange.reading.infer.roles import NAMING
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import Options
from grouprange.reading.specifications.margins import entries_in_margins
from grouprange.reading.specifications.statements import Statement
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.limits import LIMITS, limit_named

_CLOSELY = 1 / 4  # of how much the nominals differ among themselves


@dataclass(frozen=True)
class Place:
    """Which column a limit is meant for. With no `owner`, it is meant for the table's only one."""

    owner: Column | None = None
    lost: bool = False  # it names a characteristic that the table lacks


def limit_rows(survey: Survey) -> dict[Place, list[Statement]]:
    """What the rows above and below the data state, by the column that it is meant for."""
    found: dict[Place, list[Statement]] = defaultdict(list)
    entries = entries_in_margins(survey.table)
    owners = _owners(survey.table) if entries else {}
    for statement, under, about in entries:
        if under is not None and under < len(survey.profiles):
            profile = survey.profiles[under]
            names_rows = profile.role in NAMING
            if names_rows and profile.named_as_label and re.search("[0-9]", statement.text):
                found[Place()].append(statement)
            else:
                found[Place(profile.column)].append(statement)
        elif not about or about in owners or statement.limit in LIMITS:
            found[_place(about, owners)].append(statement)
    return found


def limit_columns(table: SourceTable) -> dict[Column, Place]:
    """The columns of limits. They name their characteristic, or each set follows its own."""
    named = {column: name for column in table.columns if (name := limit_named(column.heading))}
    owners = _owners(table) if named else {}
    plain = [limit for limit, about in named.values() if not about]
    repeated = len(set(plain)) < len(plain) and len({c.heading for c in named}) < len(named)
    found, last = {}, None
    for column in table.columns:
        if column not in named:
            last = column
            continue
        limit, about = named[column]
        bracket = re.search(r"[(\[](.+)[)\]]", column.heading)
        if not about and bracket and vocabulary.bare(bracket[1]) in owners:
            about = vocabulary.bare(bracket[1])
        if not about and repeated:
            # Sets that come before their columns would leave the last column without any.
            follow = table.columns[-1] in named or vocabulary.means(
                table.columns[-1].heading, vocabulary.NOTES
            )
            found[column] = Place(last) if follow and last else Place(lost=True)
        elif not about or about in owners or limit in LIMITS:
            found[column] = _place(about, owners)
    return found


def _owners(table: SourceTable) -> dict[str, list[Column]]:
    """The columns by the words that a limit's name may have for them."""
    found = defaultdict(list)
    for column in table.columns:
        if not limit_named(column.heading):
            words = vocabulary.bare(column.heading)
            for name in {words, re.sub(r" (?:value|reading|result|mm)$", "", words)}:
                found[name].append(column)
    return dict(found)


def _place(about: str, owners: dict[str, list[Column]]) -> Place:
    if not about:
        return Place()
    return Place(owners[about][0]) if len(owners.get(about, ())) == 1 else Place(lost=True)


@np.errstate(all="ignore")
def follower(table: SourceTable) -> Column | None:
    """Where each row has its own nominal or limits, the one column that keeps close to them."""
    limits = limit_columns(table)
    guides = [c for c, place in limits.items() if place == Place()]
    guides = [c for c in guides if table.sample[c.key].drop_nulls().n_unique() > 1]
    if not guides:
        return None
    profiles, found = Survey(table, Options()).profiles, set()
    for name in ("target", *LIMITS):
        for guide in (profiles[c.position] for c in guides if limit_named(c.heading) == (name, "")):
            if len(guide.present):
                reach = _CLOSELY * np.abs(guide.present - guide.present.mean()).mean()
                gaps = {p.column: np.abs(p.numbers - guide.numbers) for p in profiles}
                gaps = {c: gap[np.isfinite(gap)] for c, gap in gaps.items() if c not in limits}
                found |= {c for c, gap in gaps.items() if len(gap) and gap.mean() < reach}
        if found:
            break
    return found.pop() if len(found) == 1 else None
