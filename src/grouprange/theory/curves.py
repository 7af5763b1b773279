"""Distributions as short tables of quantiles: quick, and good to a few percent of a tail.

A fitted process is a mixture of dozens of shapes. The exact integrals would take seconds for
those, and their digits would drown in the uncertainty of the fit.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.family import Family
from grouprange.theory.variable import (
    Variable,
    distinct,
    expit,
    log_ratio,
    logistic_density,
    softplus,
)

_STRETCH, _END, _POINTS = 6.0, 2.6, 161
GRID = _STRETCH * np.sinh(np.linspace(-_END, _END, _POINTS))  # log-odds to ±40, dense near 0
_NODES = GRID[::2]
_FEW_TERMS = 16
_STRIDE = 27  # between those points of a mixture that are always worked out
_AROUND = np.arange(-2, 4)


def _masses(t: Floats) -> Floats:
    mass = logistic_density(t) * np.gradient(t)
    masses: Floats = mass / mass.sum()
    return masses


MASS, _NODE_MASS = _masses(GRID), _masses(_NODES)


def grid_position(t: Floats) -> Floats:
    """Where log-odds fall on GRID, as a fractional index."""
    return (np.arcsinh(t / _STRETCH) / _END + 1) * (_POINTS - 1) / 2


@dataclass(frozen=True, eq=False)
class Curve(Variable):
    """Values `x` with their log-odds `t`, both rising, and straight lines between."""

    x: Floats
    t: Floats
    moments: tuple[float, float]  # the mean and the standard deviation

    @property
    def support(self) -> tuple[float, float]:
        return float(self.x[0]), float(self.x[-1])

    @property
    def mean(self) -> float:
        return self.moments[0]

    @property
    def sd(self) -> float:
        return self.moments[1]

    def quantile(self, t: Floats) -> Floats:
        return np.interp(t, self.t, self.x)

    def log_odds(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.t, -np.inf, np.inf)

    def pdf(self, x: Floats) -> Floats:
        step = self.sd / 20
        return (expit(self.log_odds(x + step)) - expit(self.log_odds(x - step))) / (2 * step)


class Shape:
    """A family's member with sigma 1, by its quantiles on GRID. Its origin, if any, is 0."""

    side = 1

    def __init__(self, quantiles: Floats) -> None:
        mean = MASS @ quantiles
        self.x: Floats = quantiles / np.sqrt(MASS @ (quantiles - mean) ** 2)
        self.mean = float(MASS @ self.x)
        self._sums, self._ranges = {1: self.x}, dict[int, Floats]()

    @classmethod
    def of(cls, family: Family) -> "Shape":
        if family.side < 0:
            return cls.of(family.upright).mirrored
        origin = family.bound if np.isfinite(family.bound) else family.mean
        quantiles = family.quantile(GRID) - origin
        known = np.isfinite(quantiles)  # a SciPy object may give up in its far tails
        return cls(np.maximum.accumulate(np.interp(GRID, GRID[known], quantiles[known])))

    @cached_property
    def mirrored(self) -> "Shape":
        return _MirroredShape(self)

    @property
    def upright(self) -> "Shape":
        return self if self.side > 0 else self.mirrored

    @cached_property
    def skewness(self) -> float:
        return float(MASS @ (self.x - self.mean) ** 3)

    def quantile(self, t: Floats) -> Floats:
        return np.interp(t, GRID, self.x)

    def d2(self, size: int) -> float:
        """The mean range: the mean of the maximum less that of the minimum."""
        return float(_range_weights(size) @ self.x)

    def sample_mean(self, size: int) -> Floats:
        """The quantiles of the mean of `size` values."""
        return self._sum(size) / size

    def range(self, size: int) -> Floats:
        """The quantiles of the range: given the minimum, all the others must lie within r of it."""
        if size not in self._ranges:
            low, high = (self.quantile(side * _of_maximum(GRID, size)) for side in (-1, 1))
            widths = (high - low)[high > low]
            r = np.r_[widths[0] * np.geomspace(1e-30, 0.9, 10), widths]
            r = np.union1d(r, np.median(widths) * np.exp(-(np.linspace(0.1, 6, 70) ** 2)))
            least = -_of_maximum(_NODES, size)
            reach = np.interp(self.quantile(least) + r[:, None], self.x, GRID)
            outside = np.minimum(np.exp(softplus(least) - softplus(reach)), 1 - 1e-16)
            within = (size - 1) * np.log1p(-outside)
            below, above = np.exp(within) @ _NODE_MASS, -np.expm1(within) @ _NODE_MASS
            self._ranges[size] = _on_grid(r, below, above)
        return self._ranges[size]

    def _sum(self, size: int) -> Floats:
        if size not in self._sums:
            total = _added(self._sum(size // 2), self._sum(size - size // 2))
            if size > _FEW_TERMS:  # the straight lines' slight bias would build up
                deviations = total - MASS @ total
                total = size * self.mean + deviations * np.sqrt(size / (MASS @ deviations**2))
            self._sums[size] = total
        return self._sums[size]


class _MirroredShape(Shape):
    """That of −X. It reads its tables from the original, so the two agree to the last digit."""

    side = -1

    def __init__(self, original: Shape) -> None:
        self.x, self.mean = -original.x[::-1], -original.mean
        self.mirrored, self.skewness = original, -original.skewness

    def d2(self, size: int) -> float:
        return self.mirrored.d2(size)

    def sample_mean(self, size: int) -> Floats:
        return -self.mirrored.sample_mean(size)[::-1]

    def range(self, size: int) -> Floats:
        return self.mirrored.range(size)


@lru_cache(maxsize=256)
def _range_weights(size: int) -> Floats:
    highest = MASS * np.exp(-(size - 1) * softplus(-GRID))
    weights: Floats = (highest - highest[::-1]) / highest.sum()
    return weights


def _of_maximum(t: Floats, size: int) -> Floats:
    """One value's log-odds, at the point where the maximum of `size` has log-odds t."""
    log_below = -softplus(-t) / size
    return log_below - np.log(-np.expm1(log_below))


def _added(first: Floats, second: Floats) -> Floats:
    """The quantiles of X + Y.

    Split s as a + b, two quantiles of the same rank. Then X + Y > s if both pass their part, or
    if one falls short and the other makes up for it; and each of those integrands is smooth.
    """
    total, p = first + second, expit(GRID)
    short = np.log(p)[:, None] - softplus(-_NODES)  # the log of the rank, given that it falls short
    short = short - np.log(-np.expm1(short))
    below, above = -(p**2), expit(-GRID) ** 2
    for one, other in ((first, second), (second, first)):
        t = np.interp(total[:, None] - np.interp(short, GRID, one), other, GRID)
        below = below + p * (expit(t) @ _NODE_MASS)
        above = above + p * (expit(-t) @ _NODE_MASS)
    return _on_grid(total, below, above)


def _on_grid(x: Floats, below: Floats, above: Floats) -> Floats:
    t = np.clip(log_ratio(below, above), -700, 700)
    return np.interp(GRID, np.maximum.accumulate(t), x)


def mixture(parts: Iterable[tuple[Floats, Floats, Floats]], moments: tuple[float, float]) -> Curve:
    """Equal shares of many variables. A part is quantiles on GRID, with shifts and scales."""
    return _Mixture(list(parts), moments)


class _Mixture(Curve):
    """A chart asks for a few points, so log-odds are worked out only around those."""

    def __init__(
        self, parts: list[tuple[Floats, Floats, Floats]], moments: tuple[float, float]
    ) -> None:
        self._tables, shifts, scales = zip(*parts, strict=True)
        self._shifts, self._scales = np.concatenate(shifts), np.concatenate(scales)
        counts = [len(each) for each in shifts]
        self._ends = np.cumsum([0, *counts]).tolist()
        each = np.repeat(np.array(self._tables)[:, ::2].T, counts, axis=1)
        each *= self._scales
        each += self._shifts
        x = distinct(np.array([each.min(axis=1), each.mean(axis=1), each.max(axis=1)]))
        super().__init__(x, np.full(len(x), np.nan), moments)
        self._work_out(np.r_[0 : len(x) : _STRIDE, len(x) - 1])

    def quantile(self, t: Floats) -> Floats:
        while True:  # look where each t seems to lie, until it is between neighbouring points
            known = np.flatnonzero(~np.isnan(self.t))
            rising = np.maximum.accumulate(self.t[known])
            above = np.clip(np.searchsorted(rising, t, "right"), 1, len(known) - 1)
            low, high = np.ravel(known[above - 1]), np.ravel(known[above])
            if (high - low == 1).all():
                return np.interp(t, rising, self.x[known])
            guesses = np.interp(np.ravel(t), rising, known).astype(np.int64)
            self._work_out((np.clip(guesses, low, high) + _AROUND[:, None]).clip(low, high).ravel())

    def log_odds(self, x: Floats) -> Floats:
        above = np.clip(np.searchsorted(self.x, np.ravel(x)), 1, len(self.x) - 1)
        self._work_out(np.r_[above - 1, above])
        known = ~np.isnan(self.t)
        return np.interp(x, self.x[known], self.t[known], -np.inf, np.inf)

    def _work_out(self, wanted: Ints) -> None:
        """The log-odds at these points of x."""
        new = np.flatnonzero(np.isnan(self.t) & (np.bincount(wanted, minlength=len(self.t)) > 0))
        if not len(new):
            return
        t = (self.x[new, None] - self._shifts) / self._scales
        for table, (start, end) in zip(self._tables, pairwise(self._ends), strict=True):
            t[:, start:end] = np.interp(t[:, start:end], table, GRID)
        odds = np.exp(t, out=t)
        rest = 1 / (1 + odds)
        self.t[new] = log_ratio(np.vecdot(odds, rest), rest.sum(axis=1))
