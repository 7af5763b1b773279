"""What each column is for, judged by its name and by the first rows."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import pairwise

import numpy as np
import polars as pl

from grouprange.reading import words
from grouprange.reading.cells import FLAWED, MOMENT, Notation, evident_decimal
from grouprange.reading.table import Column
from grouprange.results import Floats


class Role(StrEnum):
    MEASUREMENT = "other measurements"
    LABEL = "labels"
    TEXT = "text"
    TIME = "dates or times"
    CONSTANT = "constant"
    DERIVED = "derived, or a limit"
    EMPTY = "empty"


NAMING = (Role.LABEL, Role.TEXT, Role.TIME)  # the roles that can name a row or a subgroup


@dataclass
class Profile:
    column: Column
    text: pl.Series
    numbers: Floats  # NaN where the cell is no number
    numeric: bool
    dated: bool
    role: Role = Role.TEXT

    def means(self, word: str) -> bool:
        return words.means(self.column.heading, word)

    def mentions(self, word: str) -> bool:
        return words.mentions(self.column.heading, word)

    @cached_property
    def present(self) -> Floats:
        return self.numbers[np.isfinite(self.numbers)]

    @cached_property
    @np.errstate(all="ignore")
    def counts_rows(self) -> bool:
        steps = np.diff(self.present)
        if len(steps) < 2 or not np.allclose(steps, steps[0], rtol=1e-6, atol=0) or not steps[0]:
            return False
        return len(steps) >= 6 or (steps[0] == 1 and self.text[0] in ("0", "1"))

    @property
    def named_as_label(self) -> bool:
        name = words.bare(self.column.heading)
        word = f"(?:{words.LABEL}|{words.WHEN})"
        return bool(re.fullmatch(rf"{word}(?: ?{word})*|.* {words.SERIAL}|unnamed \d+", name))


def profiles(sample: pl.DataFrame, columns: list[Column], stored: bool) -> list[Profile]:
    cells = pl.concat([sample[column.key] for column in columns]).alias("cell")
    decimal, cell = evident_decimal(cells, stored) or ".", pl.col("cell")
    either = (Notation(mark, stored).parse(cell) for mark in (decimal, ".", ","))
    facts = cells.to_frame().select(
        number=pl.coalesce(either),
        flawed=cell.str.contains(FLAWED),
        dated=cell.str.contains(MOMENT),
    )
    found = []
    for column, part in zip(columns, facts.iter_slices(len(sample)), strict=True):
        text, numbers = sample[column.key], part["number"]
        dated = 2 * (part["dated"] & numbers.is_null()).sum() > text.count()
        # A few numbers suffice: a column of measurements is not to be lost for its bad cells.
        numeric = 4 * (numbers.is_not_null() | part["flawed"]).sum() > text.count() and not dated
        found.append(Profile(column, text, numbers.to_numpy(), numeric, dated))
    with np.errstate(all="ignore"):  # values near 1e308 overflow, and then are no labels
        for profile in found:
            profile.role = _role(profile)
    for left, profile in pairwise(found if any(column.heading for column in columns) else []):
        unnamed = not left.column.heading and not profile.column.heading
        if unnamed and not left.numeric and 0 < profile.text.count() <= len(sample) / 2:
            profile.role, profile.numeric = Role.TEXT, False  # jottings beside the table
    return found


def _role(profile: Profile) -> Role:
    if not profile.text.count():
        return Role.EMPTY
    if profile.dated:
        return Role.TIME
    if not profile.numeric or profile.means(words.NOTES):
        return Role.TEXT
    if profile.means(words.VALUE):
        return Role.MEASUREMENT
    if _is_label(profile):
        return Role.LABEL
    if profile.means(words.DERIVED):
        return Role.DERIVED
    if profile.text.count() > 2 and profile.text.n_unique() == 1:
        return Role.CONSTANT
    return Role.MEASUREMENT


def _is_label(profile: Profile) -> bool:
    values = profile.present
    steps, whole = np.diff(values), bool((values == np.round(values)).all())
    if profile.named_as_label or profile.mentions(words.INSTANT):
        # "time" may be what was measured; then it doesn't move one way.
        one_way = len(steps) > 3 and ((steps >= 0).all() or (steps <= 0).all())
        if one_way or (
            whole and profile.named_as_label and not profile.means("(?:time|zeit|hour)")
        ):
            return True
    if profile.counts_rows or not whole or not steps.any():
        return profile.counts_rows
    # Labels come in runs (7 7 7 8 8 8) or count round and round (1 2 3 1 2 3).
    runs = values[np.r_[True, steps != 0]]
    if len(set(runs)) == len(runs):
        return 3 * len(runs) <= 2 * len(values)
    wraps = (runs[1:] == runs[:-1] + 1) | (runs[1:] == runs.min())
    return len(values) > 5 and runs.min() in (0, 1) and bool(wraps.all())


def families(found: list[Profile]) -> list[list[Profile]]:
    """Sets of columns named in a series, like x1 to x5 or A to D, or all named alike."""
    members: dict[str, list[tuple[int, Profile]]] = defaultdict(list)
    for profile in found:
        name = words.fold(profile.column.heading)
        if parts := re.fullmatch(r"(.*?)([0-9]{1,6})(?:st|nd|rd|th|\.0+)?(\D*)", name):
            members[f"{parts[1]}1{parts[3]}"].append((int(parts[2]), profile))
        elif parts := re.fullmatch(r"(|.*[ _])([a-j])", name):
            members[f"{parts[1]}a"].append((ord(parts[2]), profile))
        elif name:
            members[name].append((0, profile))
    series: list[list[Profile]] = []
    for stem, entries in members.items():
        places, family = [place for place, _ in entries], [profile for _, profile in entries]
        close = max(places) - min(places) < 2 * len(places) - 1
        if len(family) < 2 or not close or not any(p.numeric for p in family):
            continue
        stem = stem.replace("1", " ").strip()
        other = len(stem) > 1 and words.means(stem, f"(?:{words.DERIVED}|{words.NOTES}|unnamed|id)")
        if not other and not (series and all(p.role is Role.CONSTANT for p in family)):
            series.append(family)
    return series


SUMMARIES: list[Callable[[Floats], Floats]] = [
    lambda rows: np.nanmean(rows, axis=1),
    lambda rows: np.nansum(rows, axis=1),
    lambda rows: np.nanmax(rows, axis=1) - np.nanmin(rows, axis=1),
    lambda rows: np.nanstd(rows, axis=1, ddof=1),
    lambda rows: np.nanvar(rows, axis=1, ddof=1),
    lambda rows: np.nanmedian(rows, axis=1),
    lambda rows: np.nanmin(rows, axis=1),
    lambda rows: np.nanmax(rows, axis=1),
]


def is_derived(profile: Profile, others: list[Profile]) -> bool:
    """Whether the column is, to its last digit, a summary of the others in each row."""
    if len(others) < 2:
        return False
    rows, own = np.column_stack([p.numbers[:100] for p in others]), profile.numbers[:100]
    usable = np.isfinite(own) & (np.isfinite(rows).sum(axis=1) > 1) & ~np.isinf(rows).any(axis=1)
    rows, own = rows[usable], own[usable]
    if len(own) < 3 or (rows == own[:, None]).mean(axis=0).max() > 0.9:  # a copy is no summary
        return False
    with np.errstate(all="ignore"):
        spread = float(np.mean(np.nanmax(rows, axis=1) - np.nanmin(rows, axis=1)))
        # Coarse readings lie near their own mean by chance, so rounding excuses only so much.
        slack = min(half_digit(own), spread / 8) + 1e-6 * spread
        # One column may well be the largest in a few rows.
        summaries = SUMMARIES if len(own) >= 12 and len(others) > 2 else SUMMARIES[:5]
        return any(np.mean(np.abs(summary(rows) - own) <= slack) >= 0.9 for summary in summaries)


@np.errstate(all="ignore")
def half_digit(values: Floats) -> float:
    """The most that rounding to the values' last decimal place can have moved them."""
    places = (k for k in range(12) if np.array_equal(np.round(values, k), values))
    return 0.5000001 * 10.0 ** -next(places, 12)


def on_one_level(parts: Iterable[Floats]) -> bool:
    """Whether the sets of values could be of the same quantity."""
    finite = (values[np.isfinite(values)] for values in parts)
    columns = [values for values in finite if len(values) > 2]
    if len(columns) < 2:
        return True
    with np.errstate(all="ignore"):
        levels = [np.median(values) for values in columns]
        spread = np.median([np.std(values, ddof=1) for values in columns])
        return bool(np.ptp(levels) <= 8 * max(spread, half_digit(columns[0])))
