"""Whether the shape within subgroups contradicts a family.

Three signs are read, none of which a change of level or of spread can fake: the subgroups'
skewness, their ranges over their standard deviations, and, for the normal, whether a subgroup
that is higher than its neighbour is wider too. A seeded simulation gives the family's own.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from grouprange.estimation.shapes.lmoments import rank_weights
from grouprange.estimation.shapes.subgroups import FEWEST_VALUES
from grouprange.results import Floats
from grouprange.theory.family import Family

_SIMULATED = 8000  # subgroups of each size
_LOG_ODDS = np.linspace(-16, 16, 641)  # quantiles are slow, so they are read off a table
_LARGEST = 8  # a larger subgroup is dealt at random into several of this size
_FEWEST = 5
# In standard errors. Together they give about 1.3% false notes.
_SKEWED, _TAILED = 2.65, 3.3
_LEANING = 1.3  # the skewness that widening must have behind it
_WIDENING_WEIGHT = 0.7
_MATERIAL = 0.15  # standard deviations of one subgroup's statistic


@dataclass(frozen=True)
class _Statistics:
    """One entry a subgroup."""

    spread: Floats  # the second L-moment
    lean: Floats  # the third
    tails: Floats  # the range over the standard deviation


def contradicts(excerpt: list[Floats], family: Family, step: float) -> bool:
    """`step` is the data's rounding, in sigmas. Ties alter shapes, so it is simulated too."""
    found = [
        (rows.shape[1], _statistics(rows)) for rows in map(_dealt, excerpt) if rows.shape[1] > 2
    ]
    count = sum(len(each.spread) for _, each in found)
    if count < _FEWEST or sum(rows.size for rows in excerpt) < FEWEST_VALUES:
        return False
    lean = lean_variance = tails = 0.0
    unit = max(each.spread.max(initial=0) for _, each in found)
    for size, each in found:
        skewness, variance, tails_mean, tails_sd = _expected(family, size, round(step * 20) / 20)
        lean += float((each.lean - skewness * each.spread).sum() / unit) / variance
        lean_variance += float(((each.spread / unit) ** 2).sum()) / variance
        tails += float((each.tails - tails_mean).sum()) / tails_sd
    inflation = math.sqrt(1 + count / _SIMULATED)
    skew_score = lean / math.sqrt(lean_variance) / inflation
    tail_score = tails / math.sqrt(count) / inflation
    material = _MATERIAL * math.sqrt(count)
    if abs(tail_score) > max(_TAILED, material) or abs(skew_score) > max(_SKEWED, material):
        return True
    if not family.is_normal or abs(skew_score) < max(_LEANING, material):
        return False
    widening = _widening(max(excerpt, key=len)) * math.copysign(1, skew_score)
    both = (abs(skew_score) + _WIDENING_WEIGHT * widening) / math.hypot(1, _WIDENING_WEIGHT)
    return both > _SKEWED


def _widening(rows: Floats) -> float:
    """The rank correlation of steps in the mean with steps in the range, in standard errors."""
    if len(rows) < 2 * _FEWEST:
        return 0.0
    means, ranges = (np.diff(each.argsort().argsort()) for each in (rows.mean(1), np.ptp(rows, 1)))
    correlation = float(means @ ranges) / math.sqrt(float(means @ means) * float(ranges @ ranges))
    return correlation * math.sqrt(len(means) / 1.5)  # neighbouring steps share a subgroup


def _dealt(rows: Floats) -> Floats:
    if (size := rows.shape[1]) <= _LARGEST:
        return rows
    shuffled = np.random.default_rng(0).permuted(np.sort(rows), axis=1)
    return shuffled[:, : size - size % _LARGEST].reshape(-1, _LARGEST)


def _statistics(rows: Floats) -> _Statistics:
    size, columns = rows.shape[1], np.sort(rows).T.copy()  # NumPy is slow along short rows
    heights = (columns - columns[0])[:, columns[-1] > columns[0]]
    spread, lean = (rank_weights(size, order) @ heights for order in (2, 3))
    return _Statistics(spread, lean, 1 / (heights / heights[-1]).std(axis=0))


@lru_cache(maxsize=256)
def _expected(family: Family, size: int, step: float) -> tuple[float, float, float, float]:
    """The L-skewness and its variance for one subgroup; the mean and sd of `tails`."""
    generator = np.random.default_rng(size)
    drawn = generator.logistic(size=(_SIMULATED, size))
    rows = np.interp(drawn, _LOG_ODDS, family.quantile(_LOG_ODDS) / family.sd)
    if step:
        rows = np.round(rows / step + generator.random((_SIMULATED, 1)))
    each = _statistics(rows)
    skewness = each.lean.sum() / each.spread.sum()
    variance = ((each.lean - skewness * each.spread) ** 2).sum() / (each.spread**2).sum()
    return float(skewness), float(variance), float(each.tails.mean()), float(each.tails.std())
