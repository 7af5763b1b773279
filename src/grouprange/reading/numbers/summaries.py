"""Whether a row or a column is computed from its neighbours, whatever it is called."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from grouprange.reading.numbers.levels import half_digit
from grouprange.reading.words import vocabulary
from grouprange.results import Floats

Summary = Callable[..., Any]  # of a matrix, along an `axis`, passing over NaN

_FEWEST, _COMPARED = 3, 100  # places at which a line is compared with the others
_FEWEST_FOR_RANKS = 12
_NEARLY_ALL = 0.9
_MOST_ROUNDING = 1 / 8  # of the others' range


def _range(values: Floats, axis: int) -> Floats:
    return np.asarray(np.fmax.reduce(values, axis) - np.fmin.reduce(values, axis))


def _count(values: Floats, axis: int) -> Floats:
    return np.asarray(np.isfinite(values).sum(axis), dtype=float)


_SPREADS: list[Summary] = [partial(f, ddof=d) for d in (1, 0) for f in (np.nanstd, np.nanvar)]
SUMMARIES: Mapping[str, tuple[Summary, ...]] = {  # under what people call them
    vocabulary.TOTAL: (np.nansum,),
    vocabulary.MEAN: (np.nanmean,),
    vocabulary.RANGE: (_range,),
    vocabulary.SPREAD: (*_SPREADS,),
    vocabulary.COUNT: (_count,),
    vocabulary.MIN: (np.nanmin,),
    vocabulary.MAX: (np.nanmax,),
    "median": (np.nanmedian,),
}
TOTALS = (vocabulary.TOTAL, vocabulary.MEAN)
MOMENTS = (vocabulary.MEAN, vocabulary.RANGE, vocabulary.TOTAL, vocabulary.SPREAD)
_RANKS = (vocabulary.MIN, vocabulary.MAX, "median")


def summaries_of(lines: Floats, words: Iterable[str]) -> Iterator[Floats]:
    """Each of those summaries, of the first axis."""
    for summary in (summary for word in words for summary in SUMMARIES[word]):
        with warnings.catch_warnings(action="ignore"):  # of too few values, which give NaN
            found = summary(lines, axis=0)
        yield found


@np.errstate(all="ignore")
def is_summary(own: Floats, others: Floats) -> bool:
    """Whether a line of numbers is, to its last digit, a summary of the other lines."""
    own, others = own[:_COMPARED], others[:, :_COMPARED]
    usable = np.isfinite(own) & (np.isfinite(others).sum(0) > 1) & ~np.isinf(others).any(0)
    own, others = own[usable], others[:, usable]
    if len(own) < _FEWEST or (others == own).mean(axis=1).max() > _NEARLY_ALL:  # as a copy is
        return False
    spread = float(_range(others, 0).mean())
    # Coarse readings lie near their own mean by chance, so rounding excuses only so much.
    slack = min(half_digit(own), spread * _MOST_ROUNDING) + 1e-6 * spread
    # One line may well be the largest at a few places.
    may_be_ranked = len(own) >= _FEWEST_FOR_RANKS and len(others) > 2
    found = summaries_of(others, MOMENTS + _RANKS if may_be_ranked else MOMENTS)
    return any(np.mean(np.abs(each - own) <= slack) >= _NEARLY_ALL for each in found)


@np.errstate(all="ignore")
def is_moving_range(own: Floats, other: Floats) -> bool:
    own, steps = own[1:_COMPARED], np.abs(np.diff(other[:_COMPARED]))
    usable = np.isfinite(own) & np.isfinite(steps)
    own, steps = own[usable], steps[usable]
    if len(own) < 2 * _FEWEST or len(set(own)) < _FEWEST:
        return False
    return bool((np.abs(own - steps) <= min(half_digit(own), steps.mean() * _MOST_ROUNDING)).all())
