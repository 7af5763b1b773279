"""A level that wanders: each point is a level plus noise, and the level is an autoregression.

Points k apart have the correlation w·φᵏ, with a flat prior on a grid of w and φ. With R their
correlation matrix, a = 1ᵀR⁻¹1, μ the weighted mean and S the weighted sum of squares about it,
a cell's weight is |R|^−½ · a^−½ · S^−(n−1)/2. Given the cell, s² = S/χ²(n−1), and the center is
normal about μ, with the variance s²/a.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.variable import logit

FEWEST_POINTS = 8
MOST_POINTS = 1000  # more are pooled with their neighbours, which bounds the work

_LEAST = 1e-150  # a smaller spread has no square in double precision
_COULD_WELL = 0.1  # a chance
_STRETCH = 1.6  # over the root of the number of points; set by simulation, for 25 with φ = 0.8

_SHARES = np.linspace(0.05, 0.95, 10)
_MEMORIES = np.r_[np.linspace(0.1, 0.7, 7), 0.77, 0.84, 0.9, 0.95]
_W, _PHI = (grid.reshape(-1, 1) for grid in np.meshgrid(_SHARES, _MEMORIES))


@dataclass(frozen=True, eq=False)
class Levels:
    """A chart's values, or its subgroups' means, in order. Those left out leave gaps in `times`."""

    times: Ints
    means: Floats
    sizes: Ints
    squares: Floats  # each one's sum of squares about its own mean

    @property
    def within_variance(self) -> float:
        """Of a value about its subgroup's mean; 0 for individuals."""
        return float(self.squares.sum()) / max(int(self.sizes.sum()) - len(self.sizes), 1)

    @property
    def inverse_size(self) -> float:
        return float(np.mean(1 / self.sizes))

    @property
    def can_wander(self) -> bool:
        """Whether they are enough to show it, and vary."""
        return len(self.means) >= FEWEST_POINTS and bool(np.ptp(self.means) > _LEAST)

    @property
    def sd(self) -> float:
        """Of all the values."""
        n = int(self.sizes.sum())
        between = self.sizes @ (self.means - self.sizes @ self.means / n) ** 2
        return math.sqrt((between + self.squares.sum()) / (n - 1))

    def pooled(self) -> "Levels":
        """At most MOST_POINTS, each a run of neighbours."""
        if len(self.means) <= MOST_POINTS:
            return self
        run = np.arange(len(self.means)) // math.ceil(len(self.means) / MOST_POINTS)
        sizes = np.bincount(run, self.sizes)
        means = np.bincount(run, self.sizes * self.means) / sizes
        squares = np.bincount(run, self.squares + self.sizes * (self.means - means[run]) ** 2)
        return Levels(np.arange(len(means)), means, sizes.astype(np.int64), squares.astype(float))


@dataclass(frozen=True, eq=False)
class Errors:
    """Equally likely processes, in the data's units."""

    sigmas: Floats  # of one value, at any level
    centers: Floats  # less the estimate


@dataclass(frozen=True, eq=False)
class WanderDraws(Errors):
    within: Floats  # the sigma of one value about its own subgroup's level; 0 for individuals
    points: int  # that the model was fitted to

    def cautious(self, sd: float, n: int, settled: float) -> Errors:
        """For intervals, about `n` values whose standard deviation is `sd`.

        A short record understates a long memory, so the errors are stretched, and the median isn't
        let below `sd`. A shift or a trend is no accident of the wander, so as far as one is
        `settled`, from 0 to 1, only the errors of independent values are left.
        """
        median, stretch = float(np.median(self.sigmas)), 1 + _STRETCH / math.sqrt(self.points)
        logs, lift = np.log(self.sigmas / median), max(median / sd, 1) ** (1 - settled)
        logs *= (1 - settled) * stretch + settled / math.sqrt(2 * n) / logs.std()
        wide, narrow = stretch * max(sd / median, 1), sd / math.sqrt(n) / self.centers.std()
        centers = self.centers * ((1 - settled) * wide + settled * narrow)
        return Errors(sd * lift * np.exp(logs), centers)


class Wander:
    """The model, fitted. The points must vary."""

    def __init__(self, levels: Levels) -> None:
        self._subgroup_variance = levels.within_variance  # a pooled run's holds the level's too
        self._levels = levels = levels.pooled()
        self._unit = float(levels.means.std())
        y = (levels.means - levels.means.mean()) / self._unit
        # The part of the noise that comes from within subgroups is larger in the small ones.
        carried = levels.within_variance * levels.inverse_size / self._unit**2
        unevenness = 1 / (levels.sizes * levels.inverse_size) - 1
        noise = 1 - _W + np.minimum(carried, 1 - _W) * unevenness
        self._log_det, (self._a, weighted_sum, squares) = _forms(y, levels.times, noise)
        self._squares = squares - weighted_sum**2 / self._a

    @property
    def gain(self) -> float:
        """Twice the best cell's log likelihood, over that of independent points."""
        n = len(self._levels.means)
        return float(np.max(-n * np.log(self._squares / n) - self._log_det))

    @property
    def fewest_independent(self) -> float:
        """How few independent points these could well be worth, for telling the center."""
        order = np.argsort(self._a)
        return float(self._a[order][np.searchsorted(np.cumsum(self._weights[order]), _COULD_WELL)])

    def draws(self, count: int) -> WanderDraws:
        levels = self._levels
        for_cell, for_points, for_within, for_center = _scores(count)
        cell = np.searchsorted(np.cumsum(self._weights), for_cell).clip(max=len(_W) - 1)
        df = len(levels.means) - 1
        of_points = self._unit**2 * self._squares[cell] / (df * _chi_square(for_points, df))
        error = _chi_square(for_within, self._within_df)
        return WanderDraws(
            sigmas=np.sqrt(of_points + (1 - levels.inverse_size) * levels.within_variance / error),
            within=np.sqrt(self._subgroup_variance / error),
            centers=np.sqrt(of_points / self._a[cell]) * for_center,
            points=df + 1,
        )

    @cached_property
    def _weights(self) -> Floats:
        df = len(self._levels.means) - 1
        logs = -(self._log_det + np.log(self._a) + df * np.log(self._squares)) / 2
        weights: Floats = np.exp(logs - logs.max())
        weights /= weights.sum()
        return weights

    @property
    def _within_df(self) -> float:
        """Fewer than the normal's, if the subgroups' spreads scatter more than its would."""
        levels, variance = self._levels, self._levels.within_variance
        df = levels.sizes - 1
        scatter = float(np.sum((levels.squares / variance - df) ** 2)) if variance else 0.0
        by_scatter = 2 * float(df.sum()) ** 2 / scatter if scatter else math.inf
        return max(min(float(df.sum()), by_scatter), FEWEST_POINTS)


def _forms(y: Floats, times: Ints, noise: Floats) -> tuple[Floats, Floats]:
    """For each cell: log|R|, and 1ᵀR⁻¹1, 1ᵀR⁻¹y and yᵀR⁻¹y.

    R = K + D, for the level's covariance K and the noise's D. K⁻¹ is tridiagonal, and so is
    A = K⁻¹ + D⁻¹. Then R⁻¹ = D⁻¹ − D⁻¹A⁻¹D⁻¹, and |R| = |K|·|D|·|A|.
    """
    rho = _PHI ** np.diff(times)
    fresh = _W * (1 - rho**2)  # the variance that each step adds to the level
    diagonal = 1 / noise
    diagonal[:, :1] += 1 / _W
    diagonal[:, 1:] += 1 / fresh
    diagonal[:, :-1] += rho**2 / fresh
    vectors = np.array([np.ones_like(y), y])[:, None, :]
    log_det, forms = _eliminated(diagonal, -rho / fresh, vectors / noise)
    log_det += np.log(_W[:, 0]) + np.log(fresh).sum(axis=1) + np.log(noise).sum(axis=1)
    return log_det, _products(vectors, noise) - forms


def _eliminated(diagonal: Floats, beside: Floats, vectors: Floats) -> tuple[Floats, Floats]:
    """log|A| and the two vectors' products under A⁻¹, for a tridiagonal A a row.

    Each pass eliminates every other unknown (cyclic reduction), so no loop runs over the points.
    """
    pivots, gone = diagonal[:, ::2], vectors[..., ::2]
    log_det, forms = np.log(pivots).sum(axis=1), _products(gone, pivots)
    if diagonal.shape[1] == 1:
        return log_det, forms
    before, after = beside[:, ::2], beside[:, 1::2]  # the links of each kept unknown
    kept, linked = before.shape[1], after.shape[1]
    left, right = before / pivots[:, :kept], after / pivots[:, 1:]
    diagonal = diagonal[:, 1::2] - left * before
    vectors = vectors[..., 1::2] - left * gone[..., :kept]
    diagonal[:, :linked] -= right * after
    vectors[..., :linked] -= right * gone[..., 1:]
    more_log_det, more_forms = _eliminated(diagonal, -right[:, : kept - 1] * before[:, 1:], vectors)
    return log_det + more_log_det, forms + more_forms


def _products(vectors: Floats, divisors: Floats) -> Floats:
    u, v = vectors
    return np.array([np.vecdot(u / divisors, u), *np.vecdot(vectors, v / divisors)])


def _chi_square(z: Floats, df: float) -> Floats:
    """χ²/df at these normal scores (Wilson and Hilferty)."""
    return (1 - 2 / (9 * df) + z * math.sqrt(2 / (9 * df))) ** 3


@lru_cache(maxsize=4)
def _scores(count: int) -> tuple[Floats, Floats, Floats, Floats]:
    """A seeded Latin hypercube: one uniform and three normals. The last comes with both signs."""
    half = count // 2
    ranks = np.random.default_rng(1947).permuted(np.tile(np.arange(half), (4, 1)), axis=1)
    uniform = (ranks + 0.5) / half
    first, second, third = NORMAL.quantile(logit(uniform[1:]))
    return np.tile(uniform[0], 2), np.tile(first, 2), np.tile(second, 2), np.r_[third, -third]
