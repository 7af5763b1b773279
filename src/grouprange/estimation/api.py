"""Sigma from data."""

from dataclasses import replace
from typing import Any

from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series
from grouprange.estimation.comparison import compare_methods
from grouprange.estimation.fitting import fit_and_judge
from grouprange.estimation.methods import method_of
from grouprange.estimation.result import Estimate, Question
from grouprange.reading.intake import take
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import checked_trim
from grouprange.theory.inference import Alternative


def estimate(
    data: Any,
    *,
    value: str | int | None = None,
    group: Any = None,
    size: int | None = None,
    shuffle: int | None = None,
    dist: object = "normal",
    trim: int = 0,
    method: str = "weighted-range",
    level: float = 0.95,
    alternative: Alternative = "two-sided",
    sigma0: float | None = None,
    compare: bool = False,
) -> Estimate:
    """Estimate sigma from the ranges of subgroups, with an exact interval.

    `data` is one of:

    - a flat sample in the order taken, cut optimally or into runs of `size`
      (`shuffle` is a seed that first puts it in random order);
    - the same with a label for each value in `group`;
    - a matrix with a subgroup a row, and NaN for a missing value;
    - an eager or lazy frame, whose columns `value` and `group` name (with `value` alone it is
      ungrouped; with neither, `read` infers the layout of an eager one);
    - what `read` returns.

    `trim` drops that many values from each end of every subgroup. `sigma0` adds a test, and
    `compare` adds the other methods' answers.

    >>> result = estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]])
    >>> round(result.sigma, 4), result.partition
    (0.4431, {3: 2})
    """
    sample, reading, context = take(data, value=value, group=group, size=size, shuffle=shuffle)
    result = _estimate(sample, dist, trim, method, Question(level, alternative, sigma0), compare)
    return replace(result, reading=reading, notes=(*context.notes, *result.notes))


def estimate_from_ranges(
    ranges: Any,
    sizes: Any,
    *,
    dist: object = "normal",
    trim: int = 0,
    method: str = "weighted-range",
    level: float = 0.95,
    alternative: Alternative = "two-sided",
    sigma0: float | None = None,
    compare: bool = False,
) -> Estimate:
    """Estimate sigma from records that kept only ranges (or maxima less minima).

    `sizes` has each subgroup's size, or is one number for all. With `trim`, the ranges are taken
    to be quasi-ranges already. The other options are those of `estimate`.

    >>> round(estimate_from_ranges([0.6, 0.9], 3).sigma, 4)
    0.4431
    """
    question = Question(level, alternative, sigma0)
    return _estimate(Ranges.of(ranges, sizes), dist, trim, method, question, compare)


def _estimate(
    sample: Grouped | Series, dist: object, trim: int, name: str, question: Question, compare: bool
) -> Estimate:
    family, trim = family_of(dist), checked_trim(trim)
    method = method_of(name, family, trim)
    fit, notes = fit_and_judge(sample, method, family, trim)
    result = question.answer(fit, method, family, trim, notes)
    if compare:
        return replace(result, comparison=tuple(compare_methods(sample, family, trim, question)))
    return result
