"""Any continuous SciPy distribution as a family.

Its own quantiles are used if they prove accurate as deep into the tails as matters. Many aren't
(`isf` is often just `ppf(1 − q)`), and then the family is tabulated from what it does define.
"""

import numpy as np

from grouprange.errors import InputError
from grouprange.results import Floats
from grouprange.theory.families.scipy_functions import ScipyFunctions, quietly
from grouprange.theory.families.scipy_tabulated import FromCdf, FromDensity
from grouprange.theory.family import DEPTHS, Family
from grouprange.theory.variable import expit, log_ratio, logistic_density

_FAR_FROM_ZERO = 1000  # interquartile ranges


def scipy_family(name: str, functions: ScipyFunctions) -> Family:
    first, median, third = quietly(functions.ppf, np.array([0.25, 0.5, 0.75])).tolist()
    if not first < median < third:
        raise InputError(f"{name} has no distinct quartiles; check its shapes and its density")
    if functions.has_quantiles:
        family = _FromQuantiles(name, functions, median, third - first)
        if family.is_accurate():
            return family
    tabulated = FromDensity if functions.has_density else FromCdf
    return tabulated(name, functions, median, third - first)


class _FromQuantiles(Family):
    def __init__(self, name: str, functions: ScipyFunctions, median: float, spread: float) -> None:
        super().__init__()
        self.name, self._functions, self._median, self._spread = name, functions, median, spread
        # Far from zero, x is too coarse for its spread: work in x − median, and put back by one
        # Newton step what rounding x loses.
        self._offset = median if abs(median) > _FAR_FROM_ZERO * spread else 0.0
        self._depth = DEPTHS[-1]

    def is_accurate(self) -> bool:
        """Whether the distribution function undoes the quantiles, out to the family's reach."""
        for depth in DEPTHS:
            t = np.array([-depth, -depth / 7, depth / 7, depth])
            x = self._native_quantile(t)
            with np.errstate(invalid="ignore"):
                slack = 2e-12 * (np.abs(x - self._median) + self._spread) + 1e-15 * np.abs(x)
                below, above = self._native_log_odds(x - slack), self._native_log_odds(x + slack)
            if not (np.isfinite(x) & (below <= t) & (t <= above)).all():
                return False
            if self.tails_end_by(depth):
                self._depth = depth
                break
        return True

    @property
    def support(self) -> tuple[float, float]:
        low, high = self._functions.support
        return low - self._offset, high - self._offset

    def quantile(self, t: Floats) -> Floats:
        t = np.clip(t, -self._depth, self._depth)
        x = self._native_quantile(t)
        if not self._offset:
            return x
        at, slope = self._tangent(x)
        return x - self._offset + np.where(np.isfinite(at), t - at, 0) / np.where(slope, slope, 1)

    def log_odds(self, x: Floats) -> Floats:
        if not self._offset:
            return self._native_log_odds(x)
        at, slope = self._tangent(x + self._offset)
        return at + slope * (x - ((x + self._offset) - self._offset))

    def pdf(self, x: Floats) -> Floats:
        return quietly(self._functions.pdf, x + self._offset)

    def _native_quantile(self, t: Floats) -> Floats:
        x, tail = np.empty(t.shape), expit(-np.abs(t))
        x[t < 0] = quietly(self._functions.ppf, tail[t < 0])
        x[t >= 0] = quietly(self._functions.isf, tail[t >= 0])
        return x

    def _native_log_odds(self, x: Floats) -> Floats:
        tail, left = np.empty(x.shape), x < self._median
        tail[left] = quietly(self._functions.cdf, x[left])
        tail[~left] = quietly(self._functions.sf, x[~left])
        tail[np.isnan(tail)] = 0  # as some are, a rounding error away from an end
        return np.where(left, 1, -1) * log_ratio(tail, 1 - tail)

    def _tangent(self, x: Floats) -> tuple[Floats, Floats]:
        at = self._native_log_odds(x)
        with np.errstate(all="ignore"):
            slope = quietly(self._functions.pdf, x) / logistic_density(at)
        return at, np.where(np.isfinite(slope), slope, 0)
