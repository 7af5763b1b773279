"""Every method that suits a sample, side by side with the estimates that ignore subgroups."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series, Table
from grouprange.estimation.methods import METHODS, finite, fit_totals
from grouprange.estimation.model import Model
from grouprange.estimation.moving import moving_ranges
from grouprange.estimation.result import Compared, Question
from grouprange.estimation.sigma import fit, subgroups
from grouprange.theory.chi import Chi
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.sums import Term, WeightedSum


def compare_methods(
    sample: Grouped | Series, model: Model, trim: int, question: Question
) -> Iterator[Compared]:
    family = model.family

    def line(method: str, dist: str, sigma: float, pivot: WeightedSum, exact: bool) -> Compared:
        return Compared(
            method, dist, sigma, sigma * pivot.sd, question.interval(sigma, pivot), exact
        )

    grouped = subgroups(sample, family, trim)
    has_neighbours = (
        isinstance(sample, Series)
        and sample.size is None
        and not np.isnan(moving_ranges(sample.values)).all()
    )
    totals = cache(grouped.totals)  # methods that share a statistic share its pass over the data
    for method in METHODS.values():
        if model.shape and method.median:
            continue
        assumed = NORMAL if method.normal_only else family
        if method.statistic == "range":
            found = fit_totals(method, totals("range", trim), assumed, trim)
        elif method.statistic and not isinstance(sample, Ranges):
            found = fit_totals(method, totals(method.statistic, 0), assumed, 0)
        elif not method.statistic and has_neighbours:
            found = fit(sample, method, assumed, 0)
        else:
            continue
        found = found if method.normal_only else model.widened(found)
        yield line(method.name, assumed.name, found.sigma, found.pivot, found.exact)
    table = grouped.table(0)
    if table.minima is not None:
        n, mean, sd = overall(table)
        yield line("overall-sd", "normal", sd, WeightedSum([Term(Chi(n - 1), 1, 1)]), True)
        if family.is_exponential and np.nanmin(table.minima) >= 0:
            gamma = WeightedSum([Term(Chi(2 * n, squared=True), 1, 1)])
            yield line("overall-mean", family.name, mean, gamma, True)


def overall(table: Table) -> tuple[int, float, float]:
    """The count, mean and standard deviation of all the values, whatever their subgroups."""
    if table.means is None or table.sds is None:
        raise ValueError("only ranges were kept")
    filled = table.sizes > 0
    sizes, means, sds = table.sizes[filled], table.means[filled], table.sds[filled]
    n, mean = int(sizes.sum()), float(np.average(means, weights=sizes))
    squares = np.nansum((sizes - 1) * sds**2) + sizes @ (means - mean) ** 2
    return n, mean, finite(math.sqrt(squares / (n - 1)))
