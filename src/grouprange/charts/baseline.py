"""The subgroups that set the limits, and what is estimated from them alone."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from grouprange.charts.points import Points
from grouprange.data.samples import Grouped, Series, Table, Totals
from grouprange.errors import InputError, did_you_mean, whole_number
from grouprange.estimation.comparison import overall
from grouprange.estimation.fitting import fit
from grouprange.estimation.methods import Fit, Method, fit_totals
from grouprange.theory.family import Family

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Overall:
    """The values used, whatever their subgroups. One value has no standard deviation."""

    n: int
    mean: float
    sd: float | None
    least: float


def excluded_labels(exclude: object, labels: tuple[str, ...]) -> tuple[str, ...]:
    """Each item is a label, or several with commas between."""
    many = isinstance(exclude, Iterable) and not isinstance(exclude, str)
    items = [] if exclude is None else exclude if many else [exclude]
    assert isinstance(items, Iterable)
    known, names = set(labels), list[str]()
    for item in map(str, items):
        plain = item.removesuffix(" 00:00:00").removesuffix(".0")  # from a timestamp or a float
        found = [name for name in (item, plain) if name in known]
        names += found[:1] or [part.strip() for part in item.split(",")]
    for name in names:
        if name not in known:
            raise InputError(
                f"no subgroup is labelled {name[:60]!r}.{did_you_mean(name, labels[:2000])} Give"
                f" exclude labels as the chart shows them, from {labels[0][:60]!r} to"
                f" {labels[-1][:60]!r}"
            )
    return tuple(dict.fromkeys(names))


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


def fit_used(
    sample: Grouped | Series, points: Points, used: Mask, method: Method, family: Family, trim: int
) -> Fit:
    table = points.table
    if points.kind.name == "i-mr":
        assert table.means is not None
        # As gaps, so that no moving range spans an excluded value.
        found = fit(Series(np.where(used, table.means, np.nan)), method, family, trim)
    elif method.statistic is None:
        raise InputError(
            f"the method {method.name} is for a chart of individuals; use {points.kind.method}"
        )
    elif method.statistic != "range" and table.sds is None:
        raise InputError(f"only ranges were kept, and {method.name} needs the values; leave it out")
    else:
        each = points.of("range" if method.statistic == "range" else "sd")[0][used]
        totals = Totals(missing=points.missing)
        totals.add_each(table.sizes[used], each**2 if method.statistic == "variance" else each)
        found = fit_totals(method, totals, family, trim)
    if found.sigma == 0:
        raise InputError(
            "the values that were compared don't differ, so sigma is 0 and sets no limits; check"
            " the column, measure with a finer gauge, or give a known sigma"
        )
    return found


def overall_used(table: Table, used: Mask) -> Overall | None:
    """None where only ranges were kept."""
    if table.means is None or table.sds is None or table.minima is None:
        return None
    least = float(np.nanmin(table.minima[used]))
    if table.sizes[used].sum() == 1:
        return Overall(1, least, None, least)
    kept = Table(None, table.sizes[used], table.ranges[used], table.means[used], table.sds[used])
    with np.errstate(over="ignore"):  # an overflow is refused inside
        return Overall(*overall(kept), least)
