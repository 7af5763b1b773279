"""Whether the shape within subgroups fits the family.

Each subgroup gives its skewness, and its range over its standard deviation. Neither depends on
the subgroup's level or spread. Their sums are compared with a seeded simulation of the family.
"""

import math
from functools import lru_cache

import numpy as np

from grouprange.results import Floats, Note
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family

_SIMULATED = 8000  # subgroups of each size
_LARGEST = 8  # a larger subgroup is dealt at random into several of this size
_FEWEST = 5
_SIGNIFICANT = 3.1  # standard errors; about 0.4% false notes from the two statistics
_MATERIAL = 0.15  # standard deviations of one subgroup's statistic
_FAMILIAR = ("normal", "exponential")
_OTHERS = (
    *("rayleigh", "weibull:1.5", "weibull:0.7", "weibull:0.5", "weibull:10"),
    *("lognormal:0.25", "lognormal:0.5", "lognormal:1", "uniform"),
)
_SLOW_TO_LOAD = ("t:5", "t:3", "gumbel_l", "beta:5,1")


def poor_fit(excerpt: list[Floats], family: Family, step: float) -> list[Note]:
    """`step` is the data's rounding, in sigmas. Ties alter shapes, so it is simulated too."""
    shapes = [(rows.shape[1], _shapes(rows)) for rows in map(_dealt, excerpt) if rows.shape[1] > 2]
    count = sum(len(each) for _, each in shapes)
    if count < _FEWEST:
        return []

    def misfit(candidate: Family) -> float:
        """The larger of the two departures; above 1 is both significant and material."""
        total = np.zeros(2)
        for size, each in shapes:
            mean, sd = _simulated(candidate, size, round(step * 20) / 20)
            total += (each.sum(axis=0) - len(each) * mean) / sd
        allowed = max(_SIGNIFICANT * math.sqrt(1 / count + 1 / _SIMULATED), _MATERIAL)
        return float(np.abs(total).max() / count / allowed)

    if (own := misfit(family)) <= 1:
        return []
    misfits: dict[str, float] = {}
    for names in (_FAMILIAR, _OTHERS, _SLOW_TO_LOAD):
        misfits |= {name: misfit(family_of(name)) for name in names}
        if min(misfits.values()) < 0.8:
            break
    better = min(misfits, key=misfits.__getitem__)
    remedy = (
        f"{better} fits better: try --dist {better}."
        if misfits[better] < own
        else "No common family fits better: look for outliers or mixed sources."
    )
    finding = f"The shape within subgroups contradicts {family.name}, so sigma may be biased."
    return [Note("poor_fit", f"{finding} {remedy}")]


def _dealt(rows: Floats) -> Floats:
    if (size := rows.shape[1]) <= _LARGEST:
        return rows
    shuffled = np.random.default_rng(0).permuted(np.sort(rows), axis=1)
    return shuffled[:, : size - size % _LARGEST].reshape(-1, _LARGEST)


def _shapes(rows: Floats) -> Floats:
    columns = np.ascontiguousarray(rows.T)
    low = columns.min(axis=0)
    ranges = columns.max(axis=0) - low
    unit = (columns - low)[:, ranges > 0] / ranges[ranges > 0]
    unit -= unit.mean(axis=0)
    squares = unit * unit
    sd = np.sqrt(squares.mean(axis=0))
    return np.column_stack([(squares * unit).mean(axis=0) / sd**3, 1 / sd])


@lru_cache(maxsize=256)
def _simulated(family: Family, size: int, step: float) -> tuple[Floats, Floats]:
    generator = np.random.default_rng(size)
    rows = family.quantile(generator.logistic(size=(_SIMULATED, size))) / family.sd
    if step:
        rows = np.round(rows / step + generator.random((_SIMULATED, 1)))
    shapes = _shapes(rows)
    return shapes.mean(axis=0), shapes.std(axis=0)
