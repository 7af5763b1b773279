"""The distribution of R/σ for any parent: one integral for each point, then a table.

Given the bottom order statistic x, the j − r − 1 values above it are independent, and the range is
at most w when no more than r of them exceed x + w.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.chebyshev import Piecewise, integrate
from grouprange.theory.moments import STEPS, beta_density, beta_edges, grid_atoms
from grouprange.theory.tabulated import Axis, Tabulated
from grouprange.theory.variable import (
    Variable,
    expit,
    log1mexp,
    log_ratio,
    logistic_density,
    softplus,
)

_DEPTH = 30.0  # the table covers probabilities from 1e-13 to 1 − 1e-13
_LIGHT_TAILS = 90.0  # the reach within which the moments' grid is fine enough to serve as atoms


@dataclass(frozen=True, eq=False)
class RangeVariable(Variable):
    parent: Variable
    reach: float
    size: int
    trim: int
    d2: float
    d3: float

    @property
    def support(self) -> tuple[float, float]:
        low, high = self.parent.support
        return 0.0, (high - low) / self.parent.sd

    @property
    def mean(self) -> float:
        return self.d2

    @property
    def sd(self) -> float:
        return self.d3

    def quantile(self, t: Floats) -> Floats:
        return self._table.quantile(t)

    def log_odds(self, x: Floats) -> Floats:
        return self._table.log_odds(x)

    def pdf(self, x: Floats) -> Floats:
        return self._table.pdf(x)

    @property
    def error(self) -> float:
        curve = self._table.curve
        t = curve(curve.edges)
        return float(curve.errors[(t[:-1] < 14) & (t[1:] > -14)].max())

    @lru_cache(maxsize=32)  # noqa: B019 (a family keeps its variables alive anyway)
    def rough_atoms(self) -> tuple[Floats, Floats]:
        """From the moments' grid where that will do, which spares tabulating."""
        for step in STEPS[1:4] if self.reach <= _LIGHT_TAILS else ():
            widths, mass = grid_atoms(self.parent, self.reach, self.size, self.trim, step)
            deviations = (widths - np.average(widths, weights=mass)) / self.parent.sd
            if math.isclose(np.average(deviations**2, weights=mass), self.d3**2, rel_tol=1e-5):
                return self.d2 + deviations, mass
        return super().rough_atoms()

    @cached_property
    def _table(self) -> Tabulated:
        axis = Axis(*self.support)

        def log_odds(y: Floats) -> Floats:
            return self._integrate(axis.restore(y).ravel()).reshape(y.shape)

        def tolerance(y: Floats, t: Floats) -> Floats:
            return 2e-11 + self._rounding + 1e-17 * np.exp(np.abs(t)) + axis.noise(y, t)

        center = np.array([self.d2])
        start = float(axis.stretch(center)[0])
        step = min(1.0, self.d3 * float(axis.slope(center)[0]))
        limits = (-600.0, 30.0 if math.isfinite(axis.high) else 600.0)
        edges = [start]
        for sign, limit in zip((-1, 1), limits, strict=True):
            # Walk out in growing strides, shortening one that leaves the depth far behind.
            y, stride = start, 3 * step
            while y != limit and stride > step / 100:
                trial = y + sign * stride if stride < abs(limit - y) else limit
                depth = sign * log_odds(np.array([trial]))[0]
                if not depth < 1.5 * _DEPTH:
                    stride /= 2
                    continue
                edges.append(y := trial)
                if depth > _DEPTH:
                    break
                stride *= 2 if depth < _DEPTH / 2 else 1
        return Tabulated(axis, Piecewise.fit(log_odds, np.sort(edges), tolerance))

    @property
    def _rounding(self) -> float:
        """A rounded probability, raised to the power of the size."""
        return 1e-15 * self.size if self.trim else 0.0

    def _integrate(self, ratios: Floats) -> Floats:
        """The log-odds of each R/σ, with each side's probability integrated on its own."""
        widths = np.tile(ratios * self.parent.sd, 2)
        bottom = (self.trim + 1, self.size - self.trim)
        edges = np.tile(beta_edges(*bottom, min(self.reach, 70)), (len(widths), 1))
        if math.isfinite(top := self.parent.support[1]):
            corner = np.clip(self.parent.log_odds(top - widths), edges[:, 0], edges[:, -1])
            edges = np.sort(np.c_[edges, corner], axis=1)

        def integrand(t: Floats, row: Ints) -> Floats:
            within = self._within(self._hazard(t, widths[row]), row[:, 0] < len(ratios))
            return within * beta_density(t, *bottom)

        sides = integrate(integrand, edges, 1e-11 + self._rounding, negligible=1e-19)[0]
        return log_ratio(*sides.reshape(2, -1))

    def _hazard(self, t: Floats, widths: Floats) -> Floats:
        """−log P(X > x + w | X > x), for the x whose log-odds are t."""
        x = self.parent.quantile(t)
        upper = self.parent.log_odds(x + widths)
        hazard = np.maximum(softplus(upper) - softplus(t), 0)
        if (close := np.abs(upper - t) < 1e-5).any():  # the difference cancels; use the density
            half = np.broadcast_to(widths / 2, t.shape)[close]
            middle = (t[close] + upper[close]) / 2
            rise = 2 * half * self.parent.pdf(x[close] + half) / logistic_density(middle)
            hazard[close] = np.where(rise < 1e-4, rise * expit(middle), hazard[close])
        return hazard

    def _within(self, hazard: Floats, below: np.typing.NDArray[np.bool_]) -> Floats:
        """P(R ≤ w | x) in the rows marked `below`, and P(R > w | x) in the others."""
        inner = self.size - 2 * self.trim - 1
        if self.trim == 0:
            log_all = inner * log1mexp(hazard)
            return np.where(below[:, None], np.exp(log_all), -np.expm1(log_all))
        from scipy.special import betainc

        chance = np.empty_like(hazard)
        chance[below] = betainc(inner, self.trim + 1, -np.expm1(-hazard[below]))
        chance[~below] = betainc(self.trim + 1, inner, np.exp(-hazard[~below]))
        return chance
