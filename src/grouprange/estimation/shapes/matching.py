"""The shapes that could have given the data, by generalized pivots.

Each simulated twin is taken up a family's ladder until one of its statistics equals the data's.
That shape is a draw. The twin's other statistics then say how well the family suits the data.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from grouprange.estimation.shapes.candidates import Ladder
from grouprange.estimation.shapes.lmoments import TWINS, LMoments, Twins
from grouprange.results import Floats
from grouprange.theory.curves import Shape

_IMMATERIAL = 0.012  # a difference in L-skewness or L-kurtosis that no amount of data holds up
# Logs say little of the far tail, so a family that makes it extreme needs more evidence.
_EXTREME_SKEWNESS, _EXTREME_POWER = 4.0, 2.5


@dataclass(frozen=True)
class Match:
    """One ladder's draws, a twin each."""

    ladder: Ladder
    rung: Floats
    reached: NDArray[np.bool_]  # false where the ladder ended first
    scores: Floats  # the data's other statistics, in standard errors from the twins'
    density: float  # of those statistics
    prior: float
    in_logs: bool

    @property
    def weight(self) -> float:
        return self.prior * float(self.reached.mean()) * self.density

    @property
    def misfit(self) -> float:
        return float(np.abs(self.scores).max())


def match(ladder: Ladder, twins: Twins, data: LMoments, in_logs: bool) -> Match:
    """`data` is of the logs, measured from the origin, if `in_logs`."""
    theirs = _on_ladder(ladder, twins, in_logs)
    ours = np.array(_statistics(ladder, data, in_logs))
    rung, reached = _crossing(theirs[0], float(ours[0]))
    known = [index for index in range(len(ours)) if np.isfinite(ours[index])]
    at_rung = np.array([_along(theirs[index], rung) for index in known])
    # The matched statistic misses only where the ladder ends; the others vary by chance.
    chance = np.array([_along(theirs[index], np.full(TWINS, rung.mean())).std() for index in known])
    errors = np.hypot(np.r_[chance[0], at_rung[1:].std(axis=1)], _IMMATERIAL)
    scores = (ours[known] - at_rung.mean(axis=1)) / errors
    density = math.exp(-float(scores[1:] @ scores[1:]) / 2) / float(errors[1:].prod())
    prior = ladder.prior
    if in_logs:
        skewness = Shape(ladder.quantiles[:, round(rung.mean())]).skewness
        prior /= max(skewness / _EXTREME_SKEWNESS, 1) ** _EXTREME_POWER
    return Match(ladder, rung, reached, scores, density, prior, in_logs)


def _statistics(ladder: Ladder, found: LMoments, in_logs: bool) -> list[Floats]:
    """The one that is matched comes first."""
    if in_logs:
        return [np.log(found.spread), found.skewness, found.kurtosis]
    pair = [found.skewness, found.kurtosis]
    return pair[::-1] if ladder.symmetric else pair


@lru_cache(maxsize=24)
def _on_ladder(ladder: Ladder, twins: Twins, in_logs: bool) -> list[Floats]:
    """A row a twin and a column a rung. The first is made to fall steadily, as it nearly does."""
    found = twins.under(np.log(ladder.quantiles) if in_logs else ladder.quantiles)
    matched, *others = _statistics(ladder, found, in_logs)
    return [np.minimum.accumulate(matched, axis=1), *others]


def _crossing(falling: Floats, target: float) -> tuple[Floats, NDArray[np.bool_]]:
    """The rung at which each row passes the target."""
    passed, last = (falling > target).sum(axis=1), falling.shape[1] - 1
    left, rows = np.clip(passed - 1, 0, last - 1), np.arange(len(falling))
    high, low = falling[rows, left], falling[rows, left + 1]
    part = np.clip((high - target) / np.maximum(high - low, 1e-12), 0, 1)
    return left + part, (passed > 0) & (passed <= last)


def _along(statistic: Floats, rung: Floats) -> Floats:
    """Each row's statistic at its own rung."""
    left = np.minimum(rung.astype(np.int64), statistic.shape[1] - 2)
    rows, part = np.arange(len(statistic)), rung - left
    values: Floats = statistic[rows, left] * (1 - part) + statistic[rows, left + 1] * part
    return values
