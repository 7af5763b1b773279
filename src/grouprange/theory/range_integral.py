"""The probability that a range is below a width, by one integral; and that integral's inverse.

Given the bottom order statistic x, the j − r − 1 values above it are independent, and the range is
at most w when no more than r of them exceed x + w.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from grouprange.results import Floats, Ints
from grouprange.theory.chebyshev import integrate
from grouprange.theory.moments import beta_density, beta_edges
from grouprange.theory.tabulated import Axis
from grouprange.theory.variable import (
    Variable,
    expit,
    log1mexp,
    log_ratio,
    logistic_density,
    softplus,
)

Mask = NDArray[np.bool_]

_TOLERANCE = 1e-11
_DEEPEST = 70.0  # log-odds of the bottom order statistic
_LOPSIDED = 0.75  # past this probability, its complement is integrated, to keep the digits
_SOLVED = 1e-10  # the miss in log-odds at which a quantile is found
_MAX_SECANTS = 12
_GAUSS_POINTS = (0.5 - 12**-0.5, 0.5 + 12**-0.5)
_LOGISTIC_SD = math.pi / math.sqrt(3)


@dataclass(frozen=True, eq=False)
class RangeIntegral:
    """For several sizes at once. `which` says, for each ratio R/σ, the position of its size."""

    parent: Variable
    reach: float
    sizes: Ints
    trim: int

    @property
    def axis(self) -> Axis:
        low, high = self.parent.support
        return Axis(0.0, (high - low) / self.parent.sd)

    @property
    def rounding(self) -> float:
        """A rounded probability, raised to the power of the size."""
        return 1e-15 * float(self.sizes.max()) if self.trim else 0.0

    def log_odds(self, ratios: Floats, which: Ints, low: Mask) -> Floats:
        """Only the smaller tail is integrated, and `low` guesses where that is the lower one."""
        tail = self._tail(ratios, which, low)
        if (wrong := tail > _LOPSIDED).any():
            low = low ^ wrong
            tail[wrong] = self._tail(ratios[wrong], which[wrong], low[wrong])
        return np.where(low, 1, -1) * log_ratio(tail, 1 - tail)

    def quantiles(self, t: float, d2: Floats, d3: Floats) -> Floats:
        """Each size's ratio with log-odds t, by the secant method; NaN where that fails."""
        axis, found = self.axis, np.full(len(self.sizes), np.nan)
        which = np.arange(len(self.sizes))

        def miss_at(y: Floats) -> Floats:
            return self.log_odds(axis.restore(y), which, np.full(len(y), t <= 0)) - t

        run_per_rise = np.minimum(d3 * axis.slope(d2), 1) / _LOGISTIC_SD  # as for a logistic
        y = axis.stretch(d2) + np.clip(t, -3, 3) * run_per_rise
        miss = miss_at(y)
        for _ in range(_MAX_SECANTS):
            solved = np.abs(miss) < _SOLVED
            step = -miss * run_per_rise
            found[which[solved]] = axis.restore((y + step)[solved])
            going = ~solved & (np.abs(step) < 100) & (run_per_rise > 0)
            if not going.any():
                break
            which, y, step, previous = which[going], (y + step)[going], step[going], miss[going]
            miss = miss_at(y)
            with np.errstate(all="ignore"):
                run_per_rise = step / np.where(miss == previous, np.nan, miss - previous)
                miss[np.isinf(miss)] = np.nan
        return found

    @cached_property
    def _edges(self) -> Floats:
        """A row of panels for each size. Short rows are filled with panels of no width."""
        reach = min(self.reach, _DEEPEST)
        rows = [beta_edges(self.trim + 1, j - self.trim, reach) for j in self.sizes.tolist()]
        places = np.arange(max(map(len, rows)))
        return np.array([row.take(places, mode="clip") for row in rows])

    @cached_property
    def _masses(self) -> Floats:
        return integrate(self._bottom_density, self._edges, 1e-14)[0]

    def _bottom_density(self, t: Floats, which: Ints) -> Floats:
        return beta_density(t, self.trim + 1, self.sizes[which] - self.trim)

    def _tail(self, ratios: Floats, which: Ints, low: Mask) -> Floats:
        """P(R/σ ≤ ratio) where `low`, and P(R/σ > ratio) elsewhere."""
        widths, edges = ratios * self.parent.sd, self._edges[which]
        if math.isfinite(top := self.parent.support[1]):
            corner = np.clip(self.parent.log_odds(top - widths), edges[:, 0], edges[:, -1])
            edges = np.sort(np.c_[edges, corner], axis=1)

        def integrand(t: Floats, row: Ints) -> Floats:
            hazard = self._hazard(t, widths[row])
            chance = self._chance(hazard, self.sizes[which[row]], low[row[:, 0]])
            return chance * self._bottom_density(t, which[row])

        areas = integrate(integrand, edges, _TOLERANCE + self.rounding, negligible=1e-19)[0]
        tail: Floats = areas / self._masses[which]
        return tail

    def _hazard(self, t: Floats, widths: Floats) -> Floats:
        """−log P(X > x + w | X > x), for the x whose log-odds are t."""
        # Quantiles are costly, and the integrals of one size share most of their panels.
        ends = t[:, 0] + 1j * t[:, -1]
        _, firsts, copies = np.unique(ends, return_index=True, return_inverse=True)
        x = self.parent.quantile(t[firsts])[copies]
        upper = self.parent.log_odds(x + widths)
        hazard = np.maximum(softplus(upper) - softplus(t), 0)
        if (close := np.abs(upper - t) < self._least_gap).any():
            # The difference has cancelled, so integrate the density, by Gauss's two-point rule.
            start, width = x[close], np.broadcast_to(widths, t.shape)[close]
            mass = width * sum(self.parent.pdf(start + width * at) for at in _GAUSS_POINTS) / 2
            plausible = mass < 10 * self._least_gap * logistic_density(t[close])
            share = np.where(plausible, mass, 0) / expit(-t[close])
            hazard[close] = np.where(plausible, -np.log1p(-share), hazard[close])
        return hazard

    @cached_property
    def _least_gap(self) -> float:
        """The least difference of log-odds that keeps its digits: more where x is far from zero.

        A density that may have a kink or a jump can't be trusted over a wider gap.
        """
        offset = abs(self.parent.mean) / self.parent.sd if self.parent.is_smooth else 0
        return min(max(1e-4 * offset, 1e-5), 1e-2)

    def _chance(self, hazard: Floats, sizes: Ints, low: Mask) -> Floats:
        """P(R ≤ w | x) in the rows marked `low`, and P(R > w | x) in the others."""
        inner = sizes - 2 * self.trim - 1
        if self.trim == 0:
            log_all = inner * log1mexp(hazard)
            return np.where(low[:, None], np.exp(log_all), -np.expm1(log_all))
        from scipy.special import betainc

        chance = np.empty_like(hazard)
        chance[low] = betainc(inner[low], self.trim + 1, -np.expm1(-hazard[low]))
        chance[~low] = betainc(self.trim + 1, inner[~low], np.exp(-hazard[~low]))
        return chance
