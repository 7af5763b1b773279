"""The shapes that could have given the data, by generalized pivots.

Each simulated twin is taken up a family's ladder until one of its statistics equals the data's.
That shape is a draw. The twin's other statistics then say how well the family suits the data.
A mirrored family is matched as the original, to the mirror image of the data.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from grouprange.estimation.shapes.candidates import Ladder, family_name
from grouprange.estimation.shapes.lmoments import TWINS, LMoments, Twins
from grouprange.results import Floats
from grouprange.theory.curves import Shape
from grouprange.theory.families.mirrored import on_side

_IMMATERIAL = 0.012  # a difference in L-skewness or L-kurtosis that no amount of data holds up
# Logs say little of the far tail, so a family that makes it extreme needs more evidence.
_EXTREME_SKEWNESS, _EXTREME_POWER = 4.0, 2.5


@dataclass(frozen=True, eq=False)
class Match:
    """One ladder's draws, a twin each."""

    ladder: Ladder
    side: int
    rung: Floats
    reached: NDArray[np.bool_]  # false where the ladder ended first
    scores: Floats  # the data's other statistics, in standard errors from the twins'
    density: float  # of those statistics
    prior: float
    in_logs: bool

    @property
    def family(self) -> str:
        return family_name(self.member)

    @property
    def member(self) -> str:
        """What `shape_of` calls it. Even a symmetric shape has its twins turned round."""
        return on_side(self.ladder.family, self.side)

    @cached_property
    def weight(self) -> float:
        return self.prior * float(self.reached.mean()) * self.density

    @cached_property
    def misfit(self) -> float:
        return float(np.abs(self.scores).max())


def match(ladder: Ladder, side: int, twins: Twins, data: LMoments, in_logs: bool) -> Match:
    """`data` is of the logs of the distances from the origin, if `in_logs`."""
    theirs = _on_ladder(ladder, twins, in_logs)
    ours = _statistics(ladder, data, in_logs, side)
    ours = ours[np.isfinite(ours)]  # subgroups of 3 have no kurtosis, which comes last
    rung, reached = _crossing(theirs[0], float(ours[0]))
    at_rung, usual = _along(theirs[: len(ours)], rung), round(rung.mean())
    # The matched statistic misses only where the ladder ends; the others vary by chance.
    at_rung_errors = at_rung.std(axis=1)
    at_rung_errors[0] = theirs[0, usual].std()
    errors = np.hypot(at_rung_errors, _IMMATERIAL)
    scores = (ours - at_rung.mean(axis=1)) / errors
    density = math.exp(-float(scores[1:] @ scores[1:]) / 2) / float(errors[1:].prod())
    prior = ladder.prior
    if in_logs:
        skewness = Shape(ladder.quantiles[:, usual]).skewness
        prior /= max(skewness / _EXTREME_SKEWNESS, 1) ** _EXTREME_POWER
    return Match(ladder, side, rung, reached, scores, density, prior, in_logs)


def reaches(ladder: Ladder, side: int, twins: Twins, data: LMoments) -> bool:
    """Whether any twin, with a free origin, is matched before the ladder's last rung."""
    last = _on_ladder(ladder, twins, False)[0, -1]
    return bool(last.min() <= _statistics(ladder, data, False, side)[0])


def _statistics(ladder: Ladder, found: LMoments, in_logs: bool, side: int = 1) -> Floats:
    """The one that is matched comes first."""
    if in_logs:
        return np.array([np.log(found.spread), found.skewness, found.kurtosis])
    pair = np.array([side * found.skewness, found.kurtosis])
    return pair[::-1] if ladder.symmetric else pair


@lru_cache(maxsize=24)
def _on_ladder(ladder: Ladder, twins: Twins, in_logs: bool) -> Floats:
    """By statistic, rung and twin. The first is made to fall steadily, as it nearly does."""
    found = twins.under(np.log(ladder.quantiles) if in_logs else ladder.quantiles)
    statistics = _statistics(ladder, found, in_logs).transpose(0, 2, 1).copy()
    statistics[0] = np.minimum.accumulate(statistics[0])
    return statistics


def _crossing(falling: Floats, target: float) -> tuple[Floats, NDArray[np.bool_]]:
    """The rung at which each twin passes the target."""
    passed, last = (falling > target).sum(axis=0, dtype=np.uint8), len(falling) - 1
    left = np.clip(passed, 1, last).astype(np.int64) - 1
    at = left * TWINS + np.arange(TWINS)
    high, low = falling.take(at), falling.take(at + TWINS)
    part = np.clip((high - target) / np.maximum(high - low, 1e-12), 0, 1)
    return left + part, (passed > 0) & (passed <= last)


def _along(statistics: Floats, rung: Floats) -> Floats:
    """Each twin's statistics at its own rung."""
    left = np.minimum(rung.astype(np.int64), statistics.shape[1] - 2)
    flat, at = statistics.reshape(len(statistics), -1), left * TWINS + np.arange(TWINS)
    here, above = flat.take(at, axis=1), flat.take(at + TWINS, axis=1)
    values: Floats = here + (above - here) * (rung - left)
    return values
