"""What is known of a table's columns before its layout is chosen."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.formats.grid import codes_of
from grouprange.reading.infer import census, derived
from grouprange.reading.infer.groups import (
    find_groups,
    is_merged,
    labels_of,
    repeating_labels,
    which_labels,
)
from grouprange.reading.infer.roles import FEW_LABELS, NAMING, Profile, Role, families, profiles
from grouprange.reading.numbers.levels import at_other_scales, on_one_level_by, split_by
from grouprange.reading.options import MEASURED, SECONDS, Options
from grouprange.reading.table.column import Column
from grouprange.reading.table.dates import are_evenly_spaced, duration_seconds
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.results import Ints

_LABELLED_SHARE = 0.9  # of the rows, for a column to name them
_CLOCK_SHARE = 0.75  # of the steps between times of day go one way, in spite of midnights
_PART_ROWS = 200  # of one label, to judge the layout by


class Survey:
    """The columns that the user named, and what the first rows show of the others."""

    def __init__(
        self, table: SourceTable, options: Options, alone: list[Profile] | None = None
    ) -> None:
        """`alone` are the columns' profiles, each taken alone, if they are known already."""
        self.table, self.options = table, options
        self.given = {
            option: tuple(table.find(name, option) for name in names)
            for option, names in options.names.items()
        }
        self._taken: set[Column] = set()
        for column in (column for columns in self.given.values() for column in columns):
            if column in self._taken:
                raise InputError(f"{column} is named twice; give each column one use")
            self._taken.add(column)
        self.dividers = self.named("by") + self.named("stage")
        self.size = None if options.size == 1 else options.size
        self.sample = self._one_part()
        unbroken = int((self.sample["line"] <= table.head["line"][-1]).sum())
        self._alone = alone or profiles(self.sample, table.columns, table.grid.stored, unbroken)
        taken = self._taken | {c for c in table.columns if c.key in table.unheaded}
        free = [p for p in self._alone if p.column not in taken]  # which no option names
        self.free = derived.with_derived(free, self._formulas(), self.is_open)
        settled = {p.column: p for p in self.free}
        self.profiles = [settled.get(p.column, p) for p in self._alone]

    def with_value(self, column: Column) -> "Survey":
        return Survey(self.table, replace(self.options, value=self.table.word(column)), self._alone)

    def named(self, option: str) -> tuple[Column, ...]:
        return self.given.get(option, ())

    def profile(self, column: Column) -> Profile:
        return self.profiles[column.position]

    def is_merged(self, column: Column) -> bool:
        """Whether a blank in this column of labels stands for the label above it."""
        given = column in self._taken
        return is_merged(self.table.sample[column.key] if given else self.profile(column).text)

    @property
    def is_open(self) -> bool:
        """Whether the measurements are left for us to find."""
        return not any(option in self.given for option in MEASURED)

    @cached_property
    def filled_columns(self) -> int:
        return sum(p.role is not Role.EMPTY for p in self.profiles)

    def besides(self, *columns: Column) -> list[Profile]:
        chosen = set(columns)
        return [p for p in self.free if p.column not in chosen]

    @cached_property
    def families(self) -> list[list[Profile]]:
        return families(self.free)

    @cached_property
    def in_series(self) -> set[Column]:
        """The columns of every family, though options name them."""
        return {p.column for family in families(self.profiles) for p in family}

    @cached_property
    def series(self) -> list[Profile]:
        return derived.series(self.free)

    @cached_property
    def candidates(self) -> list[Profile]:
        """The columns that look like measurements, or are computed from such."""
        found = set(derived.candidates(self.free))
        return [p for p in self.free if p in found or p.computed]

    @cached_property
    def measures(self) -> list[Profile]:
        """Those that aren't computed from the others; failing any, the next best."""
        found = [p for p in self.candidates if not p.computed]
        return found or self._perhaps_limits() or self._durations() or self._least_like_labels()

    @cached_property
    def value(self) -> Column | None:
        """The column of measurements, if there is just one."""
        if not self.is_open:
            return next(iter(self.named("value")), None)
        return self.measures[0].column if len(self.measures) == 1 else None

    @property
    def infers_groups(self) -> bool:
        return "group" not in self.given and self.options.size is None

    @cached_property
    def groups(self) -> tuple[Column, ...]:
        """The labels of that column's subgroups."""
        if not self.infers_groups or self.value is None:
            return self.named("group")
        others = self.besides(self.value)
        labels = repeating_labels(self.table, others)
        found = find_groups(labels, self.profile(self.value).unbroken, insist=self.is_open)
        if found is None:
            dates = (p for p in others if p.role is Role.TIME and not p.holds_durations)
            uneven = (p.column for p in dates if not are_evenly_spaced(p.text))
            events = next(uneven, None) if self.is_open else None
            stacked = [p.column for p in self.stacking(self.value) if p.column in labels]
            raise which_labels(self.table, self.options, self.value, labels, stacked, events)
        return tuple(found)

    def stacking(self, value: Column, groups: Sequence[Column] = ()) -> list[Profile]:
        """The labels under which the values lie at such different levels as to be different things.

        Subgroups, and labels too many to be machines, differ as a process moves. They count only if
        they are words of no known meaning, at different scales.
        """
        numbers, found = self.profile(value).numbers, []
        for profile, codes in self._label_codes.items():
            if codes.max() <= FEW_LABELS and profile.column not in groups[-1:]:
                differ = not on_one_level_by(numbers, codes)
            else:
                differ = profile.may_name_things and at_other_scales(split_by(numbers, codes))
            if differ and profile.column != value:
                found.append(profile)
        return found

    @cached_property
    def _label_codes(self) -> dict[Profile, Ints]:
        able = (p for p in self.free if p.holds_labels and not p.mentions(vocabulary.NOTES))
        codes = {p: codes_of(labels_of(p)) for p in able}
        return {p: each for p, each in codes.items() if 0 < each.max() < len(each)}

    def row_labels(self, *measured: Column) -> tuple[Column, ...]:
        """The columns that tell the rows apart, for charts to name them by."""
        if self.named("group"):
            return self.named("group")
        able = [
            p
            for p in self.besides(*measured)
            if p.role in NAMING and not p.mentions(vocabulary.NOTES)
            if p.text.count() >= _LABELLED_SHARE * len(p.text)
            if not p.text.drop_nulls().is_duplicated().any()
        ]
        able.sort(key=lambda p: (not p.means(vocabulary.GROUP), not p.named_as_label))
        return tuple(p.column for p in able[:1])

    def clock_beside(self, dates: Column) -> tuple[Column, ...]:
        """The time of day, where it has the column after the dates."""
        return tuple(
            right.column
            for left, right in pairwise(self.profiles)
            if left.column == dates and left.dated and not left.text.str.contains(":").any()
            if right.dated and right.text.str.contains("^[0-9]{1,2}:").all()
        )

    @cached_property
    def sources(self) -> dict[Column, Ints]:
        """Columns of a few labels or set points, as a code for each row of the table's sample."""
        found = {}
        for profile in self.free:
            is_label = profile.holds_labels
            is_set = profile.role in (Role.MEASUREMENT, Role.DERIVED) and profile.is_setting
            if (is_label or is_set) and not profile.mentions(vocabulary.NOTES):
                cells = self.table.sample[profile.column.key]
                if 1 < cells.n_unique() <= FEW_LABELS:
                    found[profile.column] = codes_of(cells)
        return found

    def _formulas(self) -> set[Column]:
        table = self.table
        written = table.grid.are_formulas(self.sample["line"].to_numpy(), range(len(table.columns)))
        if written is None:
            return set()
        counts = zip(table.columns, written.sum(axis=0), strict=True)
        return {c for c, count in counts if 2 * count > self.sample[c.key].count()}

    def _one_part(self) -> pl.DataFrame:
        """The sample's rows of one machine and one stage, within which the layout is judged."""
        sample, labels = self.table.sample, {}
        for column in self.dividers:
            cells = sample[column.key]
            cells = cells.forward_fill() if self.is_merged(column) else cells
            if cells.count():
                labels[column] = cells.drop_nulls().mode().sort()[0]
                sample = sample.filter(cells == labels[column])
                thin = self.table.is_sampled and len(sample) < _PART_ROWS
                if thin and column in self.named("by") and not any(map(self.is_merged, labels)):
                    sample = census.labelled(self.table, labels, _PART_ROWS)
        return sample

    def _perhaps_limits(self) -> list[Profile]:
        """Columns that vary, and whose names needn't be those of limits."""
        return [
            p
            for p in self.free
            if p.role is Role.DERIVED and p.text.drop_nulls().n_unique() > 1
            if p.means(vocabulary.LIMIT) and not p.means(vocabulary.PLAINLY_LIMIT)
        ]

    def _durations(self) -> list[Profile]:
        """Columns like 1:30:00 that can't well be times of day."""
        found = []
        for profile in (p for p in self.free if p.holds_durations):
            seconds = pl.select(duration_seconds(pl.lit(profile.text))).to_series().drop_nulls()
            steps = seconds.diff().drop_nulls()
            one_way = max((steps >= 0).sum(), (steps <= 0).sum()) >= _CLOCK_SHARE * len(steps)
            dated = any(p.dated and not p.holds_durations for p in self.free)
            beyond_a_day = (seconds > SECONDS["days"]).any() and not seconds.is_sorted()
            if profile.mentions(vocabulary.DURATION) or beyond_a_day or not (one_way or dated):
                found.append(profile)
        return found

    def _least_like_labels(self) -> list[Profile]:
        numeric = [p for p in self.free if p.numeric and not p.is_instant]
        filled = [p for p in self.free if p.role is not Role.EMPTY or p.column.heading]
        if len(filled) == 1:
            return numeric
        numeric = [p for p in numeric if not p.named_as_label and not p.means(vocabulary.LIMIT)]
        unlike = [p for p in numeric if p.role is not Role.LABEL]
        uncounted = [p for p in numeric if not p.counts_rows]
        if len(filled) > 2:
            numeric = numeric[1:]  # the first counts the rows
        return unlike or uncounted or numeric[-1:]
