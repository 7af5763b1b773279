"""Whether the level moves, and how: one shift, a trend, wander, or batches that differ.

Quick tests say whether it moves. Then each pattern's gain, which is twice its log likelihood over
that of a level that stands still, pays a penalty times log n, and the greatest names it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from grouprange.estimation.wander import FEWEST_POINTS, Levels, Wander
from grouprange.results import Floats
from grouprange.theory.variable import expit

Pattern = Literal["shift", "trend", "wander", "batches"]

_PENALTIES = {"shift": 2.5, "trend": 1.7, "wander": 1.5, "batches": 1.5}
_WANDERING_BATCHES = 3.0  # a gain that independent batches reach once in 20
_DECISIVE = 9.0  # a lead over wander that wander itself seldom gives a shift or a trend
# What chance seldom reaches. Together they find movement in about 2% of stable charts.
_SHIFT_GAIN, _TREND_GAIN = 16.0, 10.0
_UNLIKELY, _FAR = 2.25, 2.6  # normal scores
_MATERIAL = 0.1  # of the points' variance; less is left alone, however long the record
_CLIP = 2.5  # mean distances from the median, so that a spike or a long tail is no movement
_SHORTEST_STAGE = 3


@dataclass(frozen=True)
class Movement:
    """How the level moves among the subgroups that set the limits.

    Attributes
    ----------
    pattern : {"shift", "trend", "wander", "batches"}
        One step, a steady slope, a level that stays near its last place, or one that differs
        from subgroup to subgroup at random.
    at : str or None
        The first label after a shift.
    slope : float or None
        A trend's change for each point.

    Examples
    --------
    >>> import numpy as np, grouprange as gr
    >>> values = np.random.default_rng(1).normal(size=60) + 5 * (np.arange(60) >= 40)  # simulated
    >>> gr.chart(values).movement
    Movement(pattern='shift', at='41', slope=None)
    """

    pattern: Pattern
    at: str | None = None
    slope: float | None = None
    _step: float = field(default=0.0, repr=False)  # a shift's size
    _settled: float = field(default=0.0, repr=False)  # how surely it isn't wander, from 0 to 1


def movement_of(levels: Levels, labels: Sequence[str], known_to_move: bool) -> Movement | None:
    """`labels` are by time. `known_to_move` says that another check has found movement."""
    if not levels.can_wander:
        return None
    calm = replace(levels, means=_clipped(levels.means))
    (shift, first), trend = _best_shift(calm), _trend(calm)
    stands_out = _is_clear(shift, _SHIFT_GAIN, calm) or _is_clear(trend, _TREND_GAIN, calm)
    if not (known_to_move or stands_out or _is_restless(calm)):
        return None
    pattern, lead = _likeliest(calm, shift, trend)
    settled = float(expit(np.array(lead - _DECISIVE) / 2))
    if pattern == "shift":
        step = float(levels.means[first:].mean() - levels.means[:first].mean())
        return Movement(pattern, at=labels[levels.times[first]], _step=step, _settled=settled)
    if pattern == "trend":
        return Movement(pattern, slope=_slope(levels), _settled=settled)
    return Movement(pattern)


def few_and_scattered(levels: Levels) -> bool:
    """Whether subgroups too few to show a pattern differ by more than their values explain."""
    return 1 < len(levels.means) < FEWEST_POINTS and _scatter(levels) > _FAR


def _clipped(y: Floats) -> Floats:
    middle = np.sort(y)[[(len(y) - 1) // 2, len(y) // 2]].mean()
    reach = _CLIP * np.abs(y - middle).mean()
    return np.clip(y, middle - reach, middle + reach)


def _deviations(levels: Levels) -> Floats:
    deviations: Floats = levels.means - levels.means.mean()
    return deviations


def _best_shift(levels: Levels) -> tuple[float, int]:
    """The share of the points' variance that one step explains, and the first point after it."""
    y, n = _deviations(levels), len(levels.means)
    before = np.arange(_SHORTEST_STAGE, n - _SHORTEST_STAGE + 1)
    explained = np.cumsum(y)[before - 1] ** 2 * (1 / before + 1 / (n - before))
    return float(explained.max() / (y @ y)), int(before[explained.argmax()])


def _slope(levels: Levels) -> float:
    t = levels.times - levels.times.mean()
    return float(t @ _deviations(levels) / (t @ t))


def _trend(levels: Levels) -> float:
    """The share of the points' variance that a line explains."""
    return _slope(levels) ** 2 * float(levels.times.var() / levels.means.var())


def _gain(share: float, n: int) -> float:
    return -n * math.log(max(1 - share, 1e-12))


def _is_clear(share: float, least_gain: float, levels: Levels) -> bool:
    return share > _MATERIAL and _gain(share, len(levels.means) - 3) > least_gain


def _correlation(levels: Levels) -> float:
    """The normal score of r₁ + r₂/2, which sees a slow wander better than r₁ alone."""
    y, n = _deviations(levels), len(levels.means)
    first, second = (float(y[lag:] @ y[:-lag] / (y @ y)) for lag in (1, 2))
    score = (first + second / 2 + 1.5 / n) * math.sqrt(n / 1.25)
    return score if first > _MATERIAL else min(score, 0)


def _scatter(levels: Levels, explained: float = 0.0) -> float:
    """The normal score of ANOVA's F: how much more means vary than the values within them allow.

    A share of their variance may be `explained` already. For individuals it is 0.
    """
    if not levels.within_variance:
        return 0.0
    n, values = len(levels.means), int(levels.sizes.sum())
    y = levels.means - levels.sizes @ levels.means / values
    ratio = (1 - explained) * float(levels.sizes @ y**2) / (n - 1) / levels.within_variance
    top, bottom, root = 2 / (9 * (n - 1)), 2 / (9 * (values - n)), abs(ratio) ** (1 / 3)
    score = ((1 - bottom) * root - (1 - top)) / math.sqrt(top + bottom * root**2)  # Paulson's
    return score if ratio * (1 - _MATERIAL) > 1 else min(score, 0)


def _is_restless(levels: Levels) -> bool:
    """A wander scatters subgroups' means and correlates them too, so the two scores add up."""
    correlation, scatter = _correlation(levels), _scatter(levels)
    if not levels.within_variance:
        return correlation > _UNLIKELY
    return scatter > _FAR or (scatter > 0 and (correlation + scatter) / math.sqrt(2) > _UNLIKELY)


def _likeliest(levels: Levels, shift: float, trend: float) -> tuple[Pattern, float]:
    """The pattern, and its lead over wander."""
    pooled = levels.pooled()
    n, wander = len(pooled.means), Wander(pooled).gain
    gains: dict[Pattern, float] = {
        "shift": _gain(_best_shift(pooled)[0], n),
        "trend": _gain(_trend(pooled), n),
        "wander": wander,
    }
    # A pattern that leaves the means scattered needs batches too, and pays for both.
    incomplete = {"shift": _scatter(levels, shift) > _FAR, "trend": _scatter(levels, trend) > _FAR}
    for name in gains:
        penalty = _PENALTIES[name] + (_PENALTIES["batches"] if incomplete.get(name) else 0)
        gains[name] -= penalty * math.log(n)
    best = max(gains, key=gains.__getitem__)
    if gains[best] > 0:
        return best, gains[best] - max(gains["wander"], 0)
    independent = wander < _WANDERING_BATCHES and _correlation(levels) < _UNLIKELY
    if independent and levels.within_variance:
        return "batches", 0.0
    return "wander", 0.0
