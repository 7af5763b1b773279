"""Fisher information for log scale with the location unknown: the yardstick for efficiency."""

import math

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.chebyshev import Piecewise, integrate
from grouprange.theory.variable import Variable, logistic_density


def scale_information(parent: Variable, reach: float) -> float | None:
    """I_ss − I_ls²/I_ll, or I_ss where an end of the support makes I_ll infinite.

    None if both ends do, or the density jumps: scale can then be learnt faster than 1/√n.
    """
    low, high = parent.support
    t = np.linspace(-min(reach, 130), min(reach, 130), 131)
    x = parent.quantile(t)
    t = t[np.minimum(x - low, high - x) > 1e-6 * np.abs(x) + 1e-200]  # where rounding is harmless

    def log_density(t: Floats) -> Floats:
        return np.log(np.maximum(parent.pdf(parent.quantile(t)), 1e-300))

    if len(t) < 2:
        return None
    curve = Piecewise.fit(log_density, np.linspace(t[0], t[-1], 8), lambda t, _: t * 0 + 1e-10)
    if curve.errors.max() > 1e-3:
        return None
    # The integrand of I_ll falls like exp(−decay·|t|) towards a finite end.
    ends, bounded = t[[0, -1]], np.isfinite(parent.support)
    decay = np.where(bounded, 2 * curve.slope(ends) * np.array([1, -1]) - 1, math.inf)
    sharp = decay < 1e-4
    if sharp.all():
        return None
    origin = high if sharp[1] else low if bounded[0] else parent.mean
    decay[sharp] = 1  # I_ss alone is wanted, and its integrand falls like the probability

    def expect(location: int, scale: int) -> float:
        def integrand(t: Floats, _: Ints | None = None) -> Floats:
            mass = logistic_density(t)
            score = curve.slope(t) * np.exp(curve(t)) / mass  # d log f / dx
            return score**location * (1 + (parent.quantile(t) - origin) * score) ** scale * mass

        panels = np.c_[curve.edges[:-1], curve.edges[1:]]
        inside = integrate(integrand, panels, 1e-10, negligible=1e-14)[0].sum()
        return float(inside + (integrand(ends) / decay).sum())

    return expect(0, 2) - (0 if sharp.any() else expect(1, 1) ** 2 / expect(2, 0))
