"""Adaptive interpolation and integration, on panels that are halved until a polynomial fits.

A panel's last Chebyshev coefficients measure its error, so kinks and jumps are found rather
than assumed away. SciPy has no equivalent that adapts many integrals at once, each in its own way.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.variable import distinct

_DEGREE = 24
_ORDERS = np.arange(_DEGREE + 1)
_ANGLES = np.pi * _ORDERS[::-1] / _DEGREE
_NODES = np.cos(_ANGLES)  # with both ends, so that a kink can't hide between panels
_HALVED_ENDS = np.r_[0.5, np.ones(_DEGREE - 1), 0.5]
_TO_COEFFICIENTS = (
    np.cos(np.outer(_ANGLES, _ORDERS)) * np.outer(_HALVED_ENDS, _HALVED_ENDS) * 2 / _DEGREE
)
_WEIGHTS = _TO_COEFFICIENTS[:, ::2] @ (2 / (1 - _ORDERS[::2] ** 2))
_MAX_HALVINGS = 44
_MAX_PANELS = 128  # to halve at once; more means that rounding noise is being chased


def integrate(
    integrand: Callable[[Floats, Ints], Floats],
    edges: Floats,
    tolerance: float,
    negligible: float = 0.0,
) -> tuple[Floats, Floats]:
    """One integral for each row of `edges`, to a relative tolerance, and its absolute error.

    `integrand(x, row)` gets the nodes of many panels, and the row that each panel belongs to.
    """
    count = len(edges)
    low, high = edges[:, :-1].ravel(), edges[:, 1:].ravel()
    row = np.repeat(np.arange(count), edges.shape[1] - 1)
    wide = low != high
    low, high, row = low[wide], high[wide], row[wide]
    total, total_error = np.zeros(count), np.zeros(count)
    for halvings in range(_MAX_HALVINGS + 1):
        values = integrand(_nodes(low, high), row[:, None]) * (high - low)[:, None] / 2
        area, error = values @ _WEIGHTS, _error(values)
        estimate = np.abs(total + np.bincount(row, area, count))
        again = (error > tolerance * estimate[row] + negligible) & (halvings < _MAX_HALVINGS)
        again &= np.bincount(row, again, count)[row] <= _MAX_PANELS // 4
        total += np.bincount(row[~again], area[~again], count)
        total_error += np.bincount(row[~again], error[~again], count)
        if not again.any():
            break
        low, high = _halve(low[again], high[again])
        row = np.tile(row[again], 2)
    return total, total_error


@dataclass(frozen=True, eq=False)
class Piecewise:
    """A function as a polynomial on each panel, continued in a straight line beyond the ends."""

    edges: Floats
    coefficients: Floats  # a row an order, a column a panel
    errors: Floats  # estimated, for each panel

    @classmethod
    def fit(
        cls,
        function: Callable[[Floats], Floats],
        edges: Floats,
        tolerance: Callable[[Floats, Floats], Floats],
    ) -> Self:
        """`tolerance(x, values)` is the error allowed at each node; a panel meets its least."""
        low, high = edges[:-1], edges[1:]
        fitted = []
        for halvings in range(_MAX_HALVINGS + 1):
            x = _nodes(low, high)
            values = function(x)
            error = _error(values)
            rounding = 8e-16 * np.abs(values).max(axis=1)
            again = error > tolerance(x, values).min(axis=1) + rounding
            again &= (halvings < _MAX_HALVINGS) & (again.sum() <= _MAX_PANELS)
            again &= high - low > 1e-13 * np.abs(high)
            fitted.append((low[~again], values[~again] @ _TO_COEFFICIENTS, error[~again]))
            if not again.any():
                break
            low, high = _halve(low[again], high[again])
        starts, coefficients, errors = map(np.concatenate, zip(*fitted, strict=True))
        order = np.argsort(starts)
        return cls(np.r_[starts[order], edges[-1]], coefficients[order].T.copy(), errors[order])

    def __call__(self, x: Floats) -> Floats:
        inside = np.clip(x, self.edges[0], self.edges[-1])
        line = np.where(x < inside, *self._end_slopes) * (x - inside)
        return self._evaluate(self.coefficients, inside) + line

    def slope(self, x: Floats) -> Floats:
        return self._evaluate(self._derivative, np.clip(x, self.edges[0], self.edges[-1]))

    def nodes(self) -> Floats:
        return distinct(_nodes(self.edges[:-1], self.edges[1:]))

    @cached_property
    def _derivative(self) -> Floats:
        return np.polynomial.chebyshev.chebder(self.coefficients) * 2 / np.diff(self.edges)

    @cached_property
    def _end_slopes(self) -> tuple[float, float]:
        first, last = self.slope(self.edges[[0, -1]])
        return first, last

    def _evaluate(self, coefficients: Floats, x: Floats) -> Floats:
        """Clenshaw's recurrence, with each point's coefficients fetched an order at a time."""
        panel = np.searchsorted(self.edges[1:-1], x)
        low, high = self.edges[panel], self.edges[panel + 1]
        twice = 2 * ((x - low) - (high - x)) / (high - low)
        current = previous = np.zeros_like(twice)
        for order in coefficients[:0:-1]:
            current, previous = order[panel] + twice * current - previous, current
        values: Floats = coefficients[0][panel] + twice / 2 * current - previous
        return values


def _nodes(low: Floats, high: Floats) -> Floats:
    return (low + high)[:, None] / 2 + (high - low)[:, None] / 2 * _NODES


def _error(values: Floats) -> Floats:
    tail: Floats = np.abs(values @ _TO_COEFFICIENTS[:, -3:]).sum(axis=1)
    return tail


def _halve(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    middle = (low + high) / 2
    return np.r_[low, middle], np.r_[middle, high]
