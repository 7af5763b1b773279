"""Columns that were computed from others, whatever they are called."""

from collections.abc import Collection, Iterator

import numpy as np

from grouprange.reading.infer.roles import Profile, Role, families, recast
from grouprange.reading.numbers.levels import on_one_level
from grouprange.reading.numbers.summaries import is_moving_range, is_summary
from grouprange.reading.table.column import Column
from grouprange.reading.words import vocabulary

_MOST_SUMMARIES = 12  # columns, at either side of the measurements


def with_derived(free: list[Profile], formulas: Collection[Column], is_open: bool) -> list[Profile]:
    """The same columns, where those that their numbers or formulas betray have that role."""
    typed = [p for p in candidates(free) if p.column not in formulas]
    # Beside one typed column, a column of formulas may be the readings, linked from elsewhere.
    if formulas and len(typed) > 1 and (families(typed) or _are_unnamed(typed)):
        written = (p for p in candidates(free) if p.column in formulas)
        free = recast(free, written, role=Role.DERIVED, computed=True)
    if len(found := families(free)) == 1:
        free = recast(free, _summaries_beside(found[0], free), role=Role.DERIVED)
    if is_open and not series(free):
        free = recast(free, _summaries_among(candidates(free)), role=Role.DERIVED, computed=True)
    return free


def candidates(free: list[Profile]) -> list[Profile]:
    """The columns that look like measurements."""
    in_series = {p for family in families(free) for p in family}
    return [p for p in free if p.role is Role.MEASUREMENT or p in in_series]


def series(free: list[Profile]) -> list[Profile]:
    """The one family x1, x2, ..., unless another column might belong with it."""
    if len(found := families(free)) != 1:
        return []
    first = [p.numbers for p in found[0] if len(p.present)][:1]
    for other in _measurements_besides(found[0], free):
        if other.means(vocabulary.VALUE) or on_one_level([*first, other.numbers]):
            return []
    return found[0]


def is_derived(profile: Profile, others: list[Profile]) -> bool:
    """Whether the column is, to its last digit, a summary of the others in each row."""
    if len(others) == 1:
        return is_moving_range(profile.numbers, others[0].numbers)
    return bool(others) and is_summary(profile.numbers, np.array([p.numbers for p in others]))


def _are_unnamed(found: list[Profile]) -> bool:
    return not any(p.column.heading for p in found)


def _measurements_besides(family: list[Profile], free: list[Profile]) -> list[Profile]:
    members = set(family)
    return [p for p in free if p.role is Role.MEASUREMENT and p not in members]


def _summaries_beside(family: list[Profile], free: list[Profile]) -> Iterator[Profile]:
    for other in _measurements_besides(family, free):
        if other.mentions(vocabulary.SUMMARY) or is_derived(other, family):
            yield other


def _summaries_among(measures: list[Profile]) -> Iterator[Profile]:
    """Those that summarise the columns on one side of them."""
    for _ in range(2):
        kept: list[Profile] = []
        for i, profile in enumerate(measures):
            near_the_end = len(measures) - i <= _MOST_SUMMARIES
            # Gross less tare is no range: unlike quantities have no summary.
            if near_the_end and is_derived(profile, kept) and on_one_level(p.numbers for p in kept):
                yield profile
            else:
                kept.append(profile)
        measures = kept[::-1]
