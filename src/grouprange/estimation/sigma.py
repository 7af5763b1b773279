"""A sample of any shape, put through a method."""

from grouprange.data.cut import Cut
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.methods import Fit, Method, fit_totals
from grouprange.estimation.moving import fit_moving
from grouprange.theory.family import MAX_SIZE, Family, least_size
from grouprange.theory.search import optimal

_RUN = 8  # long enough to show a shape, and short enough that drift seldom does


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
    """Subgroups to read a shape from, before there is a family to cut for."""
    return Cut(series, lambda n: {_RUN: n})


def subgroups(sample: Grouped | Series, family: Family, trim: int) -> Grouped:
    """The sample's own subgroups, or those that it is cut into."""
    if isinstance(sample, Grouped):
        return sample
    return Cut(sample, lambda n: best_cut(family, trim, n))


def best_cut(family: Family, trim: int, n: int) -> dict[int, int]:
    return optimal(family, trim, n, least_size(trim), MAX_SIZE).partition
