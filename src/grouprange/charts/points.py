"""A sample as the points of a chart."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from grouprange.charts.kinds import Kind
from grouprange.data.dataset import About
from grouprange.data.samples import EXACT_INTEGERS, Grouped, Series, Table
from grouprange.errors import InputError
from grouprange.estimation.moving import moving_ranges
from grouprange.estimation.sigma import runs, subgroups
from grouprange.results import Floats, Ints, Mask
from grouprange.theory.family import MAX_SIZE, Family

MAX_POINTS = 10**6
MAX_SIZES = 200  # each costs an integration
_MOST_FETCHED = 5 * 10**7  # values; a lazy frame may hold far more than memory does


@dataclass(frozen=True)
class Points:
    """A row a point. An individual is a subgroup of 1, and its range is the moving range."""

    kind: Kind
    labels: tuple[str, ...]
    table: Table
    missing: int
    grouped: Grouped  # the subgroups, or runs of the individuals
    ungrouped: bool  # whether the data came as one series
    about: About = field(default_factory=About)  # with its dates and remarks by point

    @cached_property
    def values(self) -> Floats | None:
        """In the points' order; None where they weren't kept, or are too many to fetch."""
        table = self.table
        if self.kind.individuals:
            assert table.means is not None
            return table.means[table.sizes > 0]
        return self.grouped.present_values() if table.sizes.sum() <= _MOST_FETCHED else None

    def values_of(self, chosen: Mask) -> Floats | None:
        return None if self.values is None else self.values[np.repeat(chosen, self.table.sizes)]

    def of(self, panel: str) -> tuple[Floats, Ints]:
        """A panel's statistic, and the number of values behind each."""
        table = self.table
        if panel == "moving_range" and self.kind.between:
            assert table.means is not None
            return np.r_[np.nan, moving_ranges(table.means)], np.full(len(table.means), 2)
        columns = {"mean": table.means, "individual": table.means, "sd": table.sds}
        column = columns.get(panel, table.ranges)
        assert column is not None
        return column, np.full(len(column), 2) if panel == "moving_range" else table.sizes


def points_of(
    sample: Grouped | Series, kind: Kind, family: Family, trim: int, first: int, about: About
) -> Points:
    """`family` chooses the cut of an ungrouped sample. Unlabelled points count from `first`."""
    if isinstance(sample, Series) and kind.individuals:
        _check_count(len(sample.values))
        moving = np.r_[np.nan, moving_ranges(sample.values)]
        values = sample.values.astype(np.float64)
        if sample.values.dtype.kind != "f" and np.abs(values).max() > EXACT_INTEGERS:
            raise InputError("the integers are too large to chart; subtract a common offset first")
        sizes = (~np.isnan(values)).astype(np.int64)
        table = Table(sample.labels, sizes, moving, values, np.full_like(values, np.nan), values)
        grouped, missing = runs(sample), len(values) - int(sizes.sum())
    else:
        grouped = subgroups(sample, family, trim)
        totals = grouped.totals("range", trim)
        _check_count(totals.counts.total())
        if len(totals.counts) > MAX_SIZES or max(totals.counts, default=0) > MAX_SIZE:
            raise InputError(
                f"the subgroups have {len(totals.counts):,} different sizes, up to"
                f" {max(totals.counts):,}, and a chart takes {MAX_SIZES} sizes, up to"
                f" {MAX_SIZE:,}; check the groups, or cut runs of one size"
            )
        table, missing = grouped.table(trim), totals.missing
    labels = range(first, first + len(table.sizes)) if table.labels is None else table.labels
    if isinstance(sample, Series) and not kind.individuals:
        about = _by_run(about, sample, table.sizes)
    ungrouped = isinstance(sample, Series)
    return Points(kind, tuple(map(str, labels)), table, missing, grouped, ungrouped, about)


def _by_run(about: About, series: Series, sizes: Ints) -> About:
    """A run of values has the date of its first, and the remarks on all of them."""
    if not (about.dates or about.remarks):
        return about
    if series.size is None:
        starts = np.flatnonzero(~np.isnan(series.values))[np.cumsum(sizes) - sizes]
    else:
        starts = np.arange(len(sizes)) * series.size
    remarks: dict[int, list[str]] = {}
    for place, text in about.remarks.items():
        run = max(int(np.searchsorted(starts, place, "right")) - 1, 0)
        remarks.setdefault(run, []).append(text)
    return replace(
        about,
        dates=about.dates and tuple(about.dates[start] for start in starts),
        remarks={run: "; ".join(dict.fromkeys(texts)) for run, texts in remarks.items()},
    )


def _check_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"there are {count:,} points, above the limit of {MAX_POINTS:,} for a chart; use larger"
            " subgroups, or chart a period at a time"
        )
