"""The distribution of R/σ for any parent: its integral, tabulated once."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.results import Floats
from grouprange.theory.chebyshev import Piecewise
from grouprange.theory.moments import STEPS, grid_atoms
from grouprange.theory.range_integral import RangeIntegral
from grouprange.theory.tabulated import Tabulated
from grouprange.theory.variable import Variable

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
        integral = RangeIntegral(self.parent, self.reach, np.array([self.size]), self.trim)
        axis = integral.axis

        def log_odds(y: Floats) -> Floats:
            ratios = axis.restore(y).ravel()
            which = np.zeros(len(ratios), np.int64)
            return integral.log_odds(ratios, which, ratios < self.d2).reshape(y.shape)

        def tolerance(y: Floats, t: Floats) -> Floats:
            return 2e-11 + integral.rounding + 1e-17 * np.exp(np.abs(t)) + axis.noise(y, t)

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
