"""What is known of a table's columns before its layout is chosen."""

from functools import cached_property
from itertools import pairwise

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.formats.grid import codes_of
from grouprange.reading.infer.derived import is_derived, without_derived
from grouprange.reading.infer.groups import find_groups, is_merged
from grouprange.reading.infer.roles import NAMING, Profile, Role, families, profiles
from grouprange.reading.levels import on_one_level
from grouprange.reading.options import MEASURED, SECONDS, Options
from grouprange.reading.table.column import Column
from grouprange.reading.table.dates import duration_seconds
from grouprange.reading.table.table import SourceTable
from grouprange.results import Ints

FEW_LABELS = 25  # a column with more is no set of machines or set points
_LABELLED_SHARE = 0.9  # of the rows, for a column to name them
_CLOCK_SHARE = 0.75  # of the steps between times of day go one way, in spite of midnights
_PART_ROWS = 200  # of one label, to judge the layout by


class Survey:
    """The columns that the user named, and what the first rows show of the others."""

    def __init__(self, table: SourceTable, options: Options) -> None:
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
        self.profiles = profiles(self._one_part(), table.columns, table.grid.stored)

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
    def free(self) -> list[Profile]:
        """The columns that no option names."""
        taken = self._taken | {c for c in self.table.columns if c.key in self.table.unheaded}
        return [p for p in self.profiles if p.column not in taken]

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
    def series(self) -> list[Profile]:
        """The one family x1, x2, ..., unless another column might belong with it."""
        if len(self.families) != 1:
            return []
        (family,) = self.families
        filled = [p for p in family if len(p.present)]
        for other in self.besides(*(p.column for p in family)):
            if other.role is Role.MEASUREMENT:
                if other.mentions(vocabulary.SUMMARY) or is_derived(other, family):
                    other.role = Role.DERIVED
                elif other.means(vocabulary.VALUE) or on_one_level(
                    p.numbers for p in [*filled[:1], other]
                ):
                    return []
        return family

    @cached_property
    def candidates(self) -> list[Profile]:
        """The columns that look like measurements."""
        in_series = {p for family in self.families for p in family}
        return [p for p in self.free if p.role is Role.MEASUREMENT or p in in_series]

    @cached_property
    def measures(self) -> list[Profile]:
        """Those that aren't computed from the others; failing any, the next best."""
        found = without_derived(self.candidates)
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
        value, others = self.profile(self.value), self.besides(self.value)
        return tuple(find_groups(self.table, value, others, insist=self.is_open))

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

    def _one_part(self) -> pl.DataFrame:
        """The sample's rows of one machine and one stage, within which the layout is judged."""
        sample = self.table.sample
        for column in self.dividers:
            cells = sample[column.key]
            cells = cells.forward_fill() if self.is_merged(column) else cells
            if cells.count():
                label = cells.drop_nulls().mode().sort()[0]
                sample = sample.filter(cells == label)
                thin = self.table.is_sampled and len(sample) < _PART_ROWS
                if thin and column in self.named("by") and not self.is_merged(column):
                    sample = self.table.sample_labelled(column, label, _PART_ROWS)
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
        return unlike or uncounted or numeric[len(filled) > 2 :][-1:]
