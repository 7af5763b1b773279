"""Distributions as short tables of quantiles: quick, and good to a few percent of a tail.

A fitted process is a mixture of dozens of shapes. The exact integrals would take seconds for
those, and their digits would drown in the uncertainty of the fit.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from grouprange.results import Floats
from grouprange.theory.family import Family
from grouprange.theory.variable import Variable, expit, log_ratio, logistic_density, softplus

_STRETCH, _END, _POINTS = 6.0, 2.6, 161
GRID = _STRETCH * np.sinh(np.linspace(-_END, _END, _POINTS))  # log-odds to ±40, dense near 0
_NODES = GRID[::2]
_FEW_TERMS = 16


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
        highest = MASS * np.exp(-(size - 1) * softplus(-GRID))
        return float((highest - highest[::-1]) @ self.x / highest.sum())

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
    parts = list(parts)
    each = np.vstack([shift[:, None] + scale[:, None] * q[::2] for q, shift, scale in parts])
    x = np.unique(np.r_[each.min(axis=0), each.mean(axis=0), each.max(axis=0)])
    below = above = np.zeros(len(x))
    for quantiles, shift, scale in parts:
        odds = np.exp(np.interp((x - shift[:, None]) / scale[:, None], quantiles, GRID))
        rest = 1 / (1 + odds)
        below, above = below + (odds * rest).sum(axis=0), above + rest.sum(axis=0)
    return Curve(x, np.maximum.accumulate(log_ratio(below, above)), moments)
