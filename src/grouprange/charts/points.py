"""The kinds of chart, and a sample as the points of one."""

from dataclasses import dataclass

import numpy as np

from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series, Table
from grouprange.errors import InputError, one_of
from grouprange.estimation.fitting import subgroups
from grouprange.estimation.moving import moving_ranges
from grouprange.results import Floats, Ints
from grouprange.theory.family import MAX_SIZE, Family

MAX_POINTS = 10**6
MAX_SIZES = 200  # each costs an integration


@dataclass(frozen=True)
class Kind:
    name: str
    panels: tuple[str, ...]
    method: str  # the default estimator: the one that uses the plotted spread


KINDS = {
    kind.name: kind
    for kind in (
        Kind("xbar-r", ("mean", "range"), "weighted-range"),
        Kind("xbar-s", ("mean", "sd"), "weighted-sd"),
        Kind("r", ("range",), "weighted-range"),
        Kind("i-mr", ("individual", "moving_range"), "moving-range"),
    )
}


@dataclass(frozen=True)
class Points:
    """A row a point. An individual is a subgroup of 1, and its range is the moving range."""

    kind: Kind
    labels: tuple[str, ...]
    table: Table
    missing: int

    def of(self, panel: str) -> tuple[Floats, Ints]:
        """A panel's statistic, and the number of values behind each."""
        table = self.table
        columns = {"mean": table.means, "individual": table.means, "sd": table.sds}
        column = columns.get(panel, table.ranges)
        assert column is not None
        return column, np.full(len(column), 2) if panel == "moving_range" else table.sizes


def kind_of(
    name: str | None, saved: str | None, sample: Grouped | Series, family: Family, trim: int
) -> Kind:
    """The kind that was asked for, else the saved one, else the one that suits the data."""
    ungrouped = isinstance(sample, Series) and sample.size is None
    natural = "i-mr" if ungrouped else "r" if isinstance(sample, Ranges) else "xbar-r"
    kind = KINDS[one_of("kind", (saved or natural) if name is None else name, KINDS)]
    faults = {
        "is for ungrouped values, and this data is in subgroups; use kind "
        f"{natural}, or give no groups and no size": kind.name == "i-mr" and not ungrouped,
        "needs the values, and only ranges were kept; use kind r": natural == "r" != kind.name,
        "needs subgroups, and this data has none; give size or group, or use kind i-mr": (
            ungrouped and name is None and kind.name != "i-mr"
        ),
        f"holds for the normal only, and dist is {family.name}; use kind xbar-r": (
            kind.name == "xbar-s" and family.name != "normal"
        ),
        "has no subgroup ranges to trim; leave trim out, or use kind xbar-r": (
            trim > 0 and "range" not in kind.panels
        ),
    }
    for fault, found in faults.items():
        if found:
            whose = "the saved limits' kind" if saved and name is None else "the kind"
            raise InputError(f"{whose} {kind.name} {fault}")
    return kind


def points_of(sample: Grouped | Series, kind: Kind, family: Family, trim: int) -> Points:
    if isinstance(sample, Series) and kind.name == "i-mr":
        _check_count(len(sample.values))
        moving = np.r_[np.nan, moving_ranges(sample.values)]
        values = sample.values.astype(np.float64)
        if sample.values.dtype.kind != "f" and np.abs(values).max() > 2**53:
            raise InputError("the integers are too large to chart; subtract a common offset first")
        sizes = (~np.isnan(values)).astype(np.int64)
        table = Table(sample.labels, sizes, moving, values, np.full_like(values, np.nan), values)
        missing = len(values) - int(sizes.sum())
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
    labels = range(1, len(table.sizes) + 1) if table.labels is None else table.labels
    points = Points(kind, tuple(map(str, labels)), table, missing)
    if np.isnan(points.of(kind.panels[0])[0]).all():
        raise InputError("there is nothing to plot: every subgroup is empty or too small")
    return points


def _check_count(count: int) -> None:
    if count > MAX_POINTS:
        raise InputError(
            f"there are {count:,} points, above the limit of {MAX_POINTS:,} for a chart; use larger"
            " subgroups, or chart a period at a time"
        )
