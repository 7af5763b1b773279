"""Sigma from data."""

from dataclasses import replace
from typing import Any

from grouprange.data.ranges import Ranges
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.between import components
from grouprange.estimation.checks import doubts, file_notes
from grouprange.estimation.comparison import compare_methods
from grouprange.estimation.methods import MethodName, check_method, method_named
from grouprange.estimation.model import evidence_of, model_of, refit
from grouprange.estimation.result import Estimate, Question
from grouprange.estimation.rounding import measured
from grouprange.estimation.shapes.fit import asked_to_fit
from grouprange.estimation.sigma import fit, runs
from grouprange.reading.intake import take
from grouprange.results import Note
from grouprange.theory.families.lookup import DistLike
from grouprange.theory.family import checked_trim
from grouprange.theory.inference import Alternative
from grouprange.wording import Choice, Message


def estimate(
    data: Any,
    *,
    value: str | int | None = None,
    group: Any = None,
    size: int | None = None,
    shuffle: int | None = None,
    dist: DistLike = "normal",
    trim: int = 0,
    method: MethodName = "weighted-range",
    level: float = 0.95,
    alternative: Alternative = "two-sided",
    sigma0: float | None = None,
    compare: bool = False,
    origin: float | None = None,
    between: bool = False,
) -> Estimate:
    """Estimate sigma from the ranges of subgroups, with a confidence interval.

    Parameters
    ----------
    data : array_like, data frame or Dataset
        A flat sample in the order taken; a matrix with a subgroup a row, and NaN for a missing
        value; an eager or lazy frame; or what `read` returns.
    value : str or int, optional
        A frame's column of measurements. With neither this nor `group`, its layout is inferred.
    group : str, list of str or array_like, optional
        A frame's columns of subgroup labels, or a label for each value.
    size : int, optional
        Cut an ungrouped sample into runs of this many. By default it is cut optimally.
    shuffle : int, optional
        A seed that first puts an ungrouped sample in random order.
    dist : str or SciPy distribution, default "normal"
        A family with its shape, such as "exponential" or "gamma:2". "weibull", "gamma",
        "lognormal" and "foldnorm" fit the shape, and "auto" finds the family too. "left-" before
        any family mirrors it, for data that leans left.
    trim : int, default 0
        Drop this many values from each end of every subgroup.
    method : str, default "weighted-range"
        Or "mean-range", "weighted-sd", "mean-sd", "pooled-sd", "moving-range",
        "median-moving-range" or "mssd".
    level : float, default 0.95
        The confidence level.
    alternative : {"two-sided", "less", "greater"}, default "two-sided"
        "less" gives an upper bound on sigma, and tests whether it is below `sigma0`.
    sigma0 : float, optional
        A claimed sigma to test.
    compare : bool, default False
        Add the other methods' answers.
    origin : float, optional
        The least possible value, or the greatest for a mirrored family, which sharpens a fitted
        shape. By default it is 0, unless the data contradicts that.
    between : bool, default False
        Add the sigma between subgroups, and the two combined.

    Returns
    -------
    Estimate

    Raises
    ------
    InputError
        If the data or an option is unusable. The message names the remedy.

    Examples
    --------
    >>> import grouprange as gr
    >>> result = gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]])
    >>> round(result.sigma, 4), result.partition
    (0.4431, {3: 2})
    """
    sample, reading, context = take(data, value=value, group=group, size=size, shuffle=shuffle)
    if origin is not None:
        origin = measured("origin", origin, context.offset)
        if not asked_to_fit(dist):
            raise InputError(
                "origin helps to fit a shape, and this dist has its shape already; leave it out"
            )
    question = Question(level, alternative, sigma0)
    result = _estimate(sample, dist, trim, method, question, compare, origin, not context.offset)
    if between:
        result = _with_between(result, sample)
    return replace(
        result,
        reading=reading,
        notes=(*file_notes(context, wants_specification=False), *result.notes),
    )


def estimate_from_ranges(
    ranges: Any,
    sizes: Any,
    *,
    dist: DistLike = "normal",
    trim: int = 0,
    method: MethodName = "weighted-range",
    level: float = 0.95,
    alternative: Alternative = "two-sided",
    sigma0: float | None = None,
    compare: bool = False,
) -> Estimate:
    """Estimate sigma from records that kept only ranges.

    Parameters
    ----------
    ranges : array_like
        Each subgroup's maximum less its minimum.
    sizes : int or array_like
        Each subgroup's size, or one number for all.
    dist : str or SciPy distribution, default "normal"
        A family with its shape. Ranges alone can't fit one.
    trim : int, default 0
        The number of values that were dropped from each end before the ranges were taken.
    method : {"weighted-range", "mean-range"}, default "weighted-range"
        How subgroups of different sizes are weighted.
    level, alternative, sigma0, compare
        As in `estimate`.

    Returns
    -------
    Estimate

    Raises
    ------
    InputError
        If a record or an option is unusable.

    Examples
    --------
    >>> import grouprange as gr
    >>> round(gr.estimate_from_ranges([0.6, 0.9], 3).sigma, 4)
    0.4431
    """
    question = Question(level, alternative, sigma0)
    return _estimate(Ranges.of(ranges, sizes), dist, trim, method, question, compare)


def _estimate(
    sample: Grouped | Series,
    dist: DistLike,
    trim: int,
    name: str,
    question: Question,
    compare: bool,
    origin: float | None = None,
    from_zero: bool = True,
) -> Estimate:
    method, trim = method_named(name), checked_trim(trim)
    model = model_of(dist, sample, method, trim, origin, from_zero=from_zero)
    check_method(method, model.family, trim)
    found = fit(sample, method, model.family, trim)
    evidence = evidence_of(sample, model, trim, found.sigma, found.range_totals)
    notes = doubts(replace(evidence, refit=refit(method, trim)))
    if model.shape and (finding := model.shape.against_origin):
        message = (
            f"The data contradicts an origin of {origin:.6g}: {finding}. The shape rests on it, and"
            " so does sigma. To have it fitted, leave out "
        )
        notes.append(Note("wrong_origin", Message(message, Choice(origin=None), ".")))
    result = question.answer(found, method, model, trim, notes)
    if compare:
        return replace(result, comparison=tuple(compare_methods(sample, model, trim, question)))
    return result


def _with_between(result: Estimate, sample: Grouped | Series) -> Estimate:
    if isinstance(sample, Series):
        if sample.size is None:
            raise InputError(
                "the variation between subgroups takes subgroups, and this data has none; name"
                " their labels with ",
                Choice(group=...),
                ", or their size with ",
                Choice(size=...),
            )
        sample = runs(sample)
    table = sample.table(0)
    found = components(table.means, table.sizes, result.sigma, result._pivot)
    between_interval, combined_interval = found.intervals(result.level)
    return replace(
        result,
        sigma_between=found.batches.between(result.sigma),
        sigma_between_interval=between_interval,
        sigma_combined=found.batches.combined(result.sigma),
        sigma_combined_interval=combined_interval,
    )
