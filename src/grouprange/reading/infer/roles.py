"""The role of each column, taken alone, and the series that columns' names form."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import polars as pl

from grouprange.data.labels import plain_label
from grouprange.reading.formats.grid import stacked
from grouprange.reading.table.column import Column
from grouprange.reading.table.numbers import any_number
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import DURATION, FLAWED, MOMENT
from grouprange.reading.words.matching import narrowed
from grouprange.results import Floats


class Role(StrEnum):
    MEASUREMENT = "other measurements"
    LABEL = "labels"
    TEXT = "text"
    TIME = "dates or times"
    CONSTANT = "constant"
    DERIVED = "derived, or a limit"
    EMPTY = "empty"

    @property
    def kind(self) -> str:
        """What a column of this role holds, whether it is used or not."""
        return "measurements" if self is Role.MEASUREMENT else self.value


NAMING = (Role.LABEL, Role.TEXT, Role.TIME)  # the roles that can name a row or a subgroup
FEW_LABELS = 25  # a column with more is no set of machines or set points
_EVEN_STEPS = 6  # so many equal steps are a counter, wherever it starts
_SHUFFLED_ROWS = 8  # so many rows that hold 1 to n once each are numbered, not measured
_ONE_WAY_STEPS = 4  # so many steps in one direction are a clock's, not a measurement's
_ROWS_A_LABEL = 1.5  # on average, for whole numbers in runs to be labels
_CYCLING_ROWS = 6  # fewer may count round and round by chance
_NUMERIC_SHARE = 1 / 4  # a column of measurements is not to be lost for its bad cells
_ROWS_A_SETTING = 4  # a set point is held for at least so many rows


@dataclass(frozen=True, eq=False)
class Profile:
    column: Column
    text: pl.Series
    numbers: Floats  # NaN where the cell is no number
    numeric: bool
    dated: bool
    unbroken: int  # how many of its first rows follow one another in the file
    role: Role = Role.TEXT
    computed: bool = False  # derived from the others, yet perhaps the very thing of interest

    def means(self, word: str) -> bool:
        return vocabulary.means(self.column.heading, word)

    def mentions(self, word: str) -> bool:
        return vocabulary.mentions(self.column.heading, word)

    @property
    def holds_labels(self) -> bool:
        return self.role in (Role.LABEL, Role.TEXT)

    @property
    def may_name_things(self) -> bool:
        """Whether the cells are words that could name characteristics, for all its heading says."""
        return self.role is Role.TEXT and not self.named_as_label

    @cached_property
    def present(self) -> Floats:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    def in_sequence(self) -> Floats:
        """The numbers with no rows skipped between them, unless those show nothing."""
        first = self.numbers[: self.unbroken]
        first = first[np.isfinite(first)]
        return first if (first[1:] != first[:-1]).any() else self.present

    @cached_property
    @np.errstate(all="ignore")
    def counts_rows(self) -> bool:
        steps = self.in_sequence[1:] - self.in_sequence[:-1]
        if len(steps) < 2 or not steps[0] or not steps.max() - steps.min() <= 1e-6 * abs(steps[0]):
            return False
        return len(steps) >= _EVEN_STEPS or (steps[0] == 1 and self.text[0] in ("0", "1"))

    @property
    def is_instant(self) -> bool:
        """Whether the numbers are points in time, such as decimal years or epoch seconds."""
        return self.role is Role.LABEL and self.mentions(vocabulary.INSTANT)

    @property
    def is_run_order(self) -> bool:
        """Whether the rows are numbered, though not in order."""
        count = len(self.present)
        numbered = count >= _SHUFFLED_ROWS and self.present.max() == count
        return bool(numbered and (np.sort(self.present) == np.arange(1, count + 1)).all())

    @cached_property
    def is_setting(self) -> bool:
        """Whether the numbers stay as they are for rows on end, as a set point does."""
        changes = np.count_nonzero(self.present[1:] != self.present[:-1])
        return bool(_ROWS_A_SETTING * (changes + 1) <= len(self.present))

    @cached_property
    def holds_durations(self) -> bool:
        """Whether the cells are like 1:30:00, which may as well be times of day."""
        return self.dated and 2 * self.text.str.contains(DURATION).sum() > self.text.count()

    @cached_property
    def named_as_label(self) -> bool:
        name = vocabulary.bare(self.column.heading)
        word = narrowed(f"{vocabulary.LABEL}|{vocabulary.WHEN}", name)
        if word is None:
            return False
        return bool(re.fullmatch(rf"(?:{word} ?)+|.* {vocabulary.SERIAL}|unnamed \d+", name))


def profiles(
    sample: pl.DataFrame, columns: list[Column], stored: bool, unbroken: int
) -> list[Profile]:
    cells = stacked(sample, [column.key for column in columns])
    unread = pl.when(pl.col("number").is_null()).then("cell")
    facts = pl.DataFrame({"cell": cells, "number": any_number(cells, stored)}).select(
        "number",
        numeric=pl.col("number").is_not_null() | unread.str.contains(FLAWED).fill_null(False),
        dated=unread.str.contains(f"{MOMENT}|^-?[0-9]+:[0-5][0-9][0-9:.,]*$").fill_null(False),
    )
    numbers, numeric, dated = (fact.to_numpy().reshape(len(columns), -1) for fact in facts)
    filled = cells.is_not_null().to_numpy().reshape(len(columns), -1).sum(axis=1)
    are_dated = 2 * dated.sum(axis=1) > filled
    are_numeric = (numeric.sum(axis=1) > _NUMERIC_SHARE * filled) & ~are_dated
    found = [
        Profile(c, sample[c.key], numbers[i], bool(are_numeric[i]), bool(are_dated[i]), unbroken)
        for i, c in enumerate(columns)
    ]
    with np.errstate(all="ignore"):  # values near 1e308 overflow, and then are no labels
        found = [replace(profile, role=_role(profile)) for profile in found]
    if any(column.heading for column in columns):
        return recast(found, _jottings(found), role=Role.TEXT, numeric=False)
    return recast(found, _coarse_measurements(found), role=Role.MEASUREMENT)


def recast(found: list[Profile], some: Iterable[Profile], **changes: Any) -> list[Profile]:
    chosen = set(some)
    return [replace(profile, **changes) if profile in chosen else profile for profile in found]


def _jottings(found: list[Profile]) -> Iterator[Profile]:
    """A few numbers without a heading, beside words without one, are notes in the margin."""
    left_is_words = False
    for profile in found:
        unnamed = not profile.column.heading
        jotted = unnamed and left_is_words and 0 < profile.text.count() <= len(profile.text) / 2
        if jotted:
            yield profile
        left_is_words = unnamed and (jotted or not profile.numeric)


def _coarse_measurements(found: list[Profile]) -> Iterator[Profile]:
    """Whole numbers fall into runs by chance. Amid others at their level they are no labels."""
    measured = [p.present for p in found if p.role is Role.MEASUREMENT]
    values = np.concatenate(measured or [np.empty(0)])
    if not len(values) or (values != np.round(values)).any():
        return
    for profile in found:
        own = profile.present
        if profile.role is Role.LABEL and len(own) and not profile.counts_rows:
            at_their_level = values.min() - 1 <= own.min() and own.max() <= values.max() + 1
            counts_from_one = own[0] == own.min() <= 1
            if at_their_level and not counts_from_one and len(found) > 2:
                yield profile


def _role(profile: Profile) -> Role:
    if not profile.text.count():
        return Role.EMPTY
    if profile.dated:
        return Role.TIME
    if not profile.numeric or profile.means(vocabulary.NOTES):
        return Role.TEXT
    if profile.means(vocabulary.VALUE):
        return Role.MEASUREMENT
    if _is_label(profile):
        return Role.LABEL
    if profile.means(vocabulary.DERIVED):
        return Role.DERIVED
    if profile.mentions(vocabulary.LIMIT) and profile.is_setting and np.ptp(profile.present):
        return Role.DERIVED
    text = profile.text
    if text.count() > 2 and text[0] == text[-1] and text.n_unique() == 1:
        return Role.CONSTANT
    return Role.MEASUREMENT


def _is_label(profile: Profile) -> bool:
    values = profile.in_sequence
    steps, whole = values[1:] - values[:-1], bool((values == np.rint(values)).all())
    if profile.named_as_label or profile.mentions(vocabulary.INSTANT):
        # "time" may be what was measured; then it doesn't move one way.
        one_way = len(steps) >= _ONE_WAY_STEPS and ((steps >= 0).all() or (steps <= 0).all())
        if one_way or (
            whole and profile.named_as_label and not profile.means("(?:time|zeit|hour)")
        ):
            return True
    if profile.counts_rows or (whole and profile.is_run_order):
        return True
    if not whole or not steps.any():
        return False
    # Labels come in runs (7 7 7 8 8 8) or count round and round (1 2 3 1 2 3).
    runs = values[np.r_[True, steps != 0]]
    if len(set(runs)) == len(runs):
        return len(values) >= _ROWS_A_LABEL * len(runs)
    wraps = (runs[1:] == runs[:-1] + 1) | (runs[1:] == runs.min())
    return len(values) >= _CYCLING_ROWS and runs.min() in (0, 1) and bool(wraps.all())


def families(found: list[Profile]) -> list[list[Profile]]:
    """Sets of columns named in a series, like x1 to x5 or A to D, or all named alike."""
    members: dict[str, list[tuple[int, Profile]]] = defaultdict(list)
    for profile in found:
        if profile.dated or profile.computed:
            continue
        stem, place = _place_in_series(profile.column.heading)
        if stem:
            members[stem].append((place, profile))
    series: list[list[Profile]] = []
    for stem, entries in members.items():
        places, family = [place for place, _ in entries], [profile for _, profile in entries]
        close = max(places) - min(places) < 2 * len(places) - 1
        if len(family) < 2 or not close or not any(p.numeric for p in family):
            continue
        stem = stem.replace("1", " ").strip()
        other = len(stem) > 1 and vocabulary.means(
            stem, f"(?:{vocabulary.DERIVED}|{vocabulary.NOTES}|unnamed|id)"
        )
        if not other and not all(_is_factor(p) for p in family):
            series.append(family)
    varied = [family for family in series if any(p.role is not Role.CONSTANT for p in family)]
    return varied or series[:1]


@lru_cache(maxsize=1 << 14)
def _place_in_series(heading: str) -> tuple[str, int]:
    """What the first of its series would be called, and its own number there."""
    name = plain_label(vocabulary.fold(heading))
    if parts := re.fullmatch(r"(.*?)([0-9]{1,6})(?:st|nd|rd|th)?(\D*)", name):
        return f"{parts[1]}1{parts[3]}", int(parts[2])
    if parts := re.fullmatch(r"(|.*[ _])([a-j])", name):
        return f"{parts[1]}a", ord(parts[2])
    return name, 0


def _is_factor(profile: Profile) -> bool:
    is_fixed = profile.role is Role.CONSTANT or profile.text.count() <= 1 < len(profile.text)
    return is_fixed and profile.means(vocabulary.FACTOR)
