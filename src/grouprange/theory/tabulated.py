"""Distribution functions that are costly to compute, tabulated once to nearly full precision."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from grouprange.results import Floats
from grouprange.theory.chebyshev import Piecewise, integrate
from grouprange.theory.variable import distinct, logistic_density


@dataclass(frozen=True)
class Axis:
    """Stretches a support over the real line, so that a power-law tail is straight in log-odds."""

    low: float
    high: float
    center: float = 0.0  # this and the scale matter only with no bound on either side
    scale: float = 1.0

    def stretch(self, x: Floats) -> Floats:
        if self._unbounded:
            return np.arcsinh((x - self.center) / self.scale)
        with np.errstate(divide="ignore"):
            left = np.log(np.maximum(x - self.low, 0)) if self.low > -math.inf else np.zeros(())
            right = np.log(np.maximum(self.high - x, 0)) if self.high < math.inf else np.zeros(())
        return left - right

    def restore(self, y: Floats) -> Floats:
        with np.errstate(over="ignore"):
            if self._unbounded:
                return self.center + self.scale * np.sinh(y)
            if self.high == math.inf:
                return self.low + np.exp(y)
            if self.low == -math.inf:
                return self.high - np.exp(-y)
            gap = (self.high - self.low) / (1 + np.exp(np.abs(y)))
        x: Floats = np.where(y < 0, self.low + gap, self.high - gap)
        return x

    def slope(self, x: Floats) -> Floats:
        """dy/dx."""
        if self._unbounded:
            return 1 / np.hypot(x - self.center, self.scale)
        with np.errstate(divide="ignore", over="ignore"):
            return 1 / (x - self.low) + 1 / (self.high - x)

    def noise(self, y: Floats, values: Floats) -> Floats:
        """What rounding x does to a function's values on each panel of y."""
        x = self.restore(y)
        steepness = 1 + np.ptp(values, axis=1) / np.ptp(y, axis=1)
        noise: Floats = 1e-15 * np.abs(x) * self.slope(x) * steepness[:, None]
        return noise

    @property
    def _unbounded(self) -> bool:
        return self.low == -math.inf and self.high == math.inf


@dataclass(frozen=True)
class Tabulated:
    """Log-odds as a curve over an axis, with the methods of a `Variable`."""

    axis: Axis
    curve: Piecewise

    @classmethod
    def from_log_density(cls, axis: Axis, log_density: Piecewise) -> Self:
        """Integrate the density of y from both sides, so that each tail keeps its precision."""

        def masses(low: Floats, high: Floats) -> Floats:
            ends = np.c_[low.ravel(), high.ravel()]
            return integrate(lambda y, _: np.exp(log_density(y)), ends, 1e-13)[0].reshape(low.shape)

        edges = log_density.edges
        ends, step = edges[[0, -1]], np.array([1, -1]) * min(1, np.ptp(edges) / 100)
        decay = (log_density(ends + step) - log_density(ends)) / np.abs(step)
        beyond = np.exp(log_density(ends)) / np.maximum(decay, 1e-3)
        each = masses(edges[:-1], edges[1:])
        below = np.cumsum(np.r_[beyond[0], each])
        above = np.cumsum(np.r_[beyond[1], each[::-1]])[::-1]

        def log_odds(y: Floats) -> Floats:
            panel = np.searchsorted(edges[1:-1], y)
            left = below[panel] + masses(edges[panel], y)
            t: Floats = np.log(left) - np.log(above[panel + 1] + masses(y, edges[panel + 1]))
            return t

        return cls(axis, Piecewise.fit(log_odds, edges, lambda y, t: 1e-13 * (1 + np.abs(t))))

    def quantile(self, t: Floats) -> Floats:
        return self.axis.restore(self._inverse(t))

    def log_odds(self, x: Floats) -> Floats:
        y = self.axis.stretch(x)
        return np.where(np.isinf(y), y, self.curve(np.where(np.isinf(y), 0, y)))

    def pdf(self, x: Floats) -> Floats:
        y = self.axis.stretch(x)
        return logistic_density(self.curve(y)) * self.curve.slope(y) * self.axis.slope(x)

    @cached_property
    def _inverse(self) -> Piecewise:
        known_y = self.curve.nodes()
        known_t = np.maximum.accumulate(self.curve(known_y))

        def solve(t: Floats) -> Floats:
            """Newton's method, kept between the two nodes that enclose the answer."""
            cell = np.searchsorted(known_t[1:-1], t)
            y = np.interp(t, known_t, known_y)
            for _ in range(5):
                y = y - (self.curve(y) - t) / np.maximum(self.curve.slope(y), 1e-200)
                y = np.clip(y, known_y[cell], known_y[cell + 1])
            return y

        def tolerance(t: Floats, y: Floats) -> Floats:
            panel = np.searchsorted(self.curve.edges[1:-1], y)
            allowed = 1e-13 * (1 + np.abs(t)) + self.curve.errors[panel] / 100
            in_y: Floats = allowed / np.maximum(self.curve.slope(y), 1e-200)
            return in_y

        edges = distinct(np.maximum.accumulate(self.curve(self.curve.edges)))
        return Piecewise.fit(solve, edges, tolerance)
