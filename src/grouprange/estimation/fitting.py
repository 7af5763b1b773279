"""A sample of any shape, put through a method and judged."""

from grouprange.data.cut import Cut, first_present
from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.methods import Fit, Method, fit_totals
from grouprange.estimation.moving import fit_moving
from grouprange.estimation.notes import doubts, wild_value
from grouprange.estimation.order import Trend, serial_correlation, sorted_subgroups
from grouprange.results import Note
from grouprange.theory.family import MAX_SIZE, Family, least_size
from grouprange.theory.search import optimal


def fit_and_judge(
    sample: Grouped | Series, method: Method, family: Family, trim: int
) -> tuple[Fit, list[Note]]:
    """The fit, and the notes on whether to trust it."""
    notes = Trend().feed(sample.values).notes() if isinstance(sample, Series) else []
    grouped = subgroups(sample, family, trim)
    fitted = fit(sample if method.statistic is None else grouped, method, family, trim)
    ranges = None
    if isinstance(sample, Ranges):
        ranges = first_present(sample.ranges)
    excerpt = grouped.excerpt()
    notes += wild_value(family, trim, excerpt) + doubts(fitted.sigma, family, excerpt, ranges)
    if isinstance(sample, Series):
        notes += serial_correlation(first_present(sample.values))
    else:
        notes += sorted_subgroups(excerpt)
    return fitted, notes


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


def subgroups(sample: Grouped | Series, family: Family, trim: int) -> Grouped:
    """The sample's own subgroups, or those that it is cut into."""
    if isinstance(sample, Grouped):
        return sample
    return Cut(sample, lambda n: best_cut(family, trim, n))


def best_cut(family: Family, trim: int, n: int) -> dict[int, int]:
    return optimal(family, trim, n, least_size(trim), MAX_SIZE).partition
