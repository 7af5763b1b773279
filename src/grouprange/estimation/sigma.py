"""A sample of any shape, put through a method."""

from grouprange.data.cut import Cut
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.methods import Fit, Method, fit_totals
from grouprange.estimation.moving import fit_moving
from grouprange.estimation.shapes.lmoments import RUN
from grouprange.theory.family import MAX_SIZE, Family, least_size
from grouprange.theory.search import optimal


class Runs(Cut):
    """Subgroups for the checks to look at, before there is a family to cut for."""

    def __init__(self, series: Series) -> None:
        super().__init__(series, lambda n: {RUN: n})
        self.series = series


def fit(sample: Grouped | Series, method: Method, family: Family, trim: int) -> Fit:
    if method.statistic is not None:
        totals = subgroups(sample, family, trim).totals(method.statistic, trim)
        return fit_totals(method, totals, family, trim)
    if not isinstance(sample, Series) or sample.size is not None:
        raise InputError(
            f"the method {method.name} is for an ungrouped sample, and this data is in subgroups;"
            " use weighted-range, or give the values with no groups and no size"
        )
    return fit_moving(method, sample.values, family)


def runs(series: Series) -> Grouped:
    return Runs(series)


def subgroups(sample: Grouped | Series, family: Family, trim: int) -> Grouped:
    """The sample's own subgroups, or those that it is cut into."""
    if isinstance(sample, Grouped):
        return sample
    return Cut(sample, lambda n: best_cut(family, trim, n))


def best_cut(family: Family, trim: int, n: int) -> dict[int, int]:
    return optimal(family, trim, n, least_size(trim), MAX_SIZE).partition
