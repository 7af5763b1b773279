"""The subgroups that set the limits (Phase I)."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grouprange.charts.points import Points
from grouprange.data.ranges import Ranges
from grouprange.data.samples import (
    EXCERPT_VALUES,
    Grouped,
    Series,
    Statistic,
    Table,
    Totals,
    excerpt_of,
)
from grouprange.errors import InputError, did_you_mean, whole_number
from grouprange.estimation.comparison import overall
from grouprange.estimation.methods import Fit, Method
from grouprange.estimation.sigma import fit, runs
from grouprange.estimation.wander import Levels
from grouprange.processes.summary import Summary
from grouprange.results import Floats, Mask
from grouprange.theory.family import Family
from grouprange.wording import Choice

_FEW_VALUES = 10**6  # so few are fetched for the histogram, even if no figure needs them


def labels_in(given: object, labels: tuple[str, ...], option: str) -> tuple[str, ...]:
    """Those that an option names. Each item is a label, or several with commas between."""
    if given is None:
        return ()
    items = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    known, names = set(labels), list[str]()
    for item in map(str, items):
        plain = item.removesuffix(" 00:00:00").removesuffix(".0")  # from a timestamp or a float
        found = [name for name in (item, plain) if name in known]
        names += found[:1] or _listed(item, known)
    for name in names:
        if name not in known:
            raise InputError(
                f"no subgroup is labelled {name[:60]!r}.{did_you_mean(name, labels[:2000])} Give ",
                Choice(command=None, **{option: ...}),
                f" labels as the chart shows them, from {labels[0][:60]!r} to {labels[-1][:60]!r}",
            )
    return tuple(dict.fromkeys(names))


def _listed(text: str, known: set[str]) -> list[str]:
    """Cut at the commas, but for those inside a known label, such as "May 3, 2024"."""
    most = 1 + max(label.count(",") for label in known)
    pieces, names, start = text.split(","), [], 0
    while start < len(pieces):
        for stop in range(min(start + most, len(pieces)), start, -1):
            if (name := ",".join(pieces[start:stop]).strip()) in known:
                break
        names.append(name)
        start = stop
    return names


def used_points(points: Points, baseline: int | None, excluded: tuple[str, ...]) -> Mask:
    """The first `baseline` points, less the excluded ones."""
    count = len(points.labels)
    if baseline is not None and whole_number("baseline", baseline, 1) > count:
        raise InputError(f"baseline is {baseline}, and there are {count:,} subgroups; lower it")
    used = np.arange(count) < (baseline or count)
    if names := set(excluded):
        used &= [label not in names for label in points.labels]
    if not points.table.sizes[used].any():
        raise InputError("baseline and exclude leave no values; keep more subgroups")
    return used


@dataclass(frozen=True, eq=False)
class Baseline(Grouped):
    """The used points, as a sample of their own."""

    points: Points
    used: Mask

    def table(self, trim: int = 0) -> Table:
        whole = self.points.table
        means, sds, minima = (
            None if column is None else column[self.used]
            for column in (whole.means, whole.sds, whole.minima)
        )
        return Table(None, whole.sizes[self.used], whole.ranges[self.used], means, sds, minima)

    def totals(self, statistic: Statistic, trim: int) -> Totals:
        table, totals = self.table(), Totals(missing=self.points.missing)
        each = table.ranges if statistic == "range" else table.sds
        if each is None:
            raise InputError(
                "only ranges were kept, and this method needs the values; leave it out"
            )
        totals.add_each(table.sizes, each**2 if statistic == "variance" else each)
        return totals

    def excerpt(self) -> list[Floats]:
        if self.used.all() or self.values is None:
            return self.points.grouped.excerpt()
        ends = np.cumsum(sizes := self.table().sizes)
        stride = len(self.values) // EXCERPT_VALUES + 1
        spans = zip((ends - sizes)[::stride], ends[::stride], strict=True)
        return excerpt_of(self.values[start:end] for start, end in spans)

    def present_values(self) -> Floats | None:
        return self.values

    @cached_property
    def values(self) -> Floats | None:
        return self.points.values_of(self.used)

    @property
    def subgroups(self) -> Grouped:
        """What a shape is read from, and what the checks look at."""
        if self.points.table.minima is None:
            table = self.table()
            return Ranges.of(table.ranges, table.sizes)
        if self.points.kind.individuals:
            assert self.values is not None
            return runs(Series(self.values))
        return self

    @property
    def means(self) -> Floats | None:
        """With gaps, so that no moving range spans a point that is left out."""
        means = self.points.table.means
        return None if means is None else np.where(self.used, means, np.nan)

    def fit(self, method: Method, family: Family, trim: int) -> Fit:
        if self.points.kind.individuals:
            assert self.means is not None
            found = fit(Series(self.means), method, family, trim)
        elif method.statistic is None:
            raise InputError(
                f"the method {method.name} is for a chart of individuals; use ",
                Choice(method=self.points.kind.method),
            )
        else:
            found = fit(self, method, family, trim)
        if found.sigma == 0:
            raise InputError(
                "the values that were compared don't differ, so sigma is 0 and sets no limits;"
                " check the column, measure with a finer gauge, or, if sigma is known, give ",
                Choice(sigma=...),
            )
        return found

    def summary(self, sigma: float, *, with_values: bool, from_zero: bool) -> Summary | None:
        """None where only ranges were kept. `sigma` stands in for spreads that weren't."""
        table = self.points.table
        if table.means is None:
            return None
        times = np.flatnonzero(self.used & (table.sizes > 0) & ~np.isnan(table.means))
        if not len(times):
            raise InputError("none of the subgroups that set the limits has a mean; keep more")
        means, sizes = table.means[times], table.sizes[times]
        n, mean = int(sizes.sum()), float(np.average(means, weights=sizes))
        sd = least = greatest = values = None
        with np.errstate(over="ignore"):  # an overflow is refused inside
            spreads = sigma if table.sds is None else np.nan_to_num(table.sds[times])
            levels = Levels(times, means, sizes, (sizes - 1.0) * np.square(spreads))
            if table.minima is not None:
                sd = overall(self.table())[2] if n > 1 else None
                least = float(table.minima[times].min())
        if (with_values or n <= _FEW_VALUES) and (values := self.values) is not None:
            greatest = float(values.max())
        return Summary(n, mean, sd, least, greatest, levels, values, from_zero)
