"""A family tabulated from its density alone, or its distribution function alone."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.chebyshev import Piecewise
from grouprange.theory.families.scipy_functions import ScipyFunctions, quietly
from grouprange.theory.family import Family
from grouprange.theory.tabulated import Axis, Tabulated
from grouprange.theory.variable import expit, log_ratio

_CDF_DEPTH = 30.0  # beyond these log-odds, 1 − cdf has under three digits


class _TabulatedFamily(Family):
    def __init__(self, name: str, functions: ScipyFunctions, median: float, spread: float) -> None:
        super().__init__()
        self.name, self._functions = name, functions
        low, high = functions.support
        axis = Axis(
            self._end(median, -spread, low), self._end(median, spread, high), median, spread
        )
        center = np.array([median])
        step = min(1.0, spread * float(axis.slope(center)[0]))
        y = axis.stretch(center) + step * np.sinh(np.linspace(-6.3, 6.3, 2001))
        x = axis.restore(y)
        clear_of_ends = np.minimum(x - axis.low, axis.high - x) > 1e-8 * np.abs(x) + 1e-200
        self._table, self._error = self._tabulate(axis, y[clear_of_ends | (x == median)])

    @abstractmethod
    def _tabulate(self, axis: Axis, y: Floats) -> tuple[Tabulated, float]:
        """The table, over as much of the grid y as can be trusted, and its relative error."""

    def _end(self, median: float, spread: float, declared: float) -> float:
        """Where the density stops, if it does so short of an end declared infinite."""
        x = median + spread * np.sinh(np.linspace(0, 8, 400))
        density = np.nan_to_num(quietly(self._functions.pdf, x)) * abs(spread)
        last = np.flatnonzero(density > 0).max(initial=-1)
        faded = density[last] < (1e-60 if self._functions.has_density else 1e-8)
        if np.isfinite(declared) or last in (-1, len(x) - 1) or faded:
            return declared
        inside, outside = x[last : last + 2]
        for _ in range(100):
            middle = np.array((inside + outside) / 2)
            if self._functions.has_density:
                within = quietly(self._functions.pdf, middle) > 0
            else:
                within = np.array(0 < quietly(self._functions.cdf, middle) < 1)
            inside, outside = (middle, outside) if within else (inside, middle)
        return float(outside)

    @property
    def support(self) -> tuple[float, float]:
        return self._table.axis.low, self._table.axis.high

    def quantile(self, t: Floats) -> Floats:
        return self._table.quantile(t)

    def log_odds(self, x: Floats) -> Floats:
        return self._table.log_odds(x)

    @cached_property
    def _mean_sd_error(self) -> tuple[float, float, float]:
        mean, sd, error = super()._mean_sd_error
        return mean, sd, error + self._error


class FromDensity(_TabulatedFamily):
    def pdf(self, x: Floats) -> Floats:
        return quietly(self._functions.pdf, x)

    def _tabulate(self, axis: Axis, y: Floats) -> tuple[Tabulated, float]:
        def log_density(y: Floats) -> Floats:
            x = axis.restore(y)
            with np.errstate(all="ignore"):
                return np.log(np.fmax(self.pdf(x) / axis.slope(x), 1e-200))

        values = log_density(y)
        fitted = Piecewise.fit(
            log_density,
            _edges(y, np.flatnonzero(np.isfinite(values) & (values > -230))),
            lambda y, values: 1e-13 * (1 + np.abs(values)) + axis.noise(y, values),
        )
        table = Tabulated.from_log_density(axis, fitted)
        return table, float(fitted.errors @ np.diff(expit(table.curve(fitted.edges))))


class FromCdf(_TabulatedFamily):
    information = None  # it needs the second derivative, which rounding swamps in the tails

    def pdf(self, x: Floats) -> Floats:
        return self._table.pdf(x)

    def _tabulate(self, axis: Axis, y: Floats) -> tuple[Tabulated, float]:
        def log_odds(y: Floats) -> Floats:
            x = axis.restore(y)
            return log_ratio(quietly(self._functions.cdf, x), quietly(self._functions.sf, x))

        curve = Piecewise.fit(
            log_odds,
            _edges(y, np.flatnonzero(np.abs(log_odds(y)) < _CDF_DEPTH)),
            lambda y, t: 1e-13 + 1e-15 * np.exp(np.abs(t)) + axis.noise(y, t),
        )
        return Tabulated(axis, curve), float(curve.errors @ np.diff(expit(curve(curve.edges))))

    def _compute(self, sizes: Ints, trim: int) -> Floats:
        """The tails beyond the table are extrapolated, and a larger subgroup leans on them more."""
        found = super()._compute(sizes, trim)
        ends = self.quantile(np.array([-_CDF_DEPTH, _CDF_DEPTH]))
        guessed = (np.ptp(ends) / self.sd) ** 2 * np.exp(-_CDF_DEPTH) / 50
        found[:, 2] += guessed * sizes / found[:, 1] ** 2
        return found


def _edges(y: Floats, trusted: Ints) -> Floats:
    return np.unique(y[np.linspace(trusted[0], trusted[-1], 24).astype(int)])
