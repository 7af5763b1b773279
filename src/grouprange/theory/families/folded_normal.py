"""The folded normal |Z + shape|, as of runout or flatness. The half-normal is its shape 0."""

import math
from functools import cache, cached_property

import numpy as np

from grouprange.results import Floats
from grouprange.theory.chebyshev import Piecewise
from grouprange.theory.families.normal import NORMAL, upper_tail
from grouprange.theory.family import Family
from grouprange.theory.tabulated import Axis, Tabulated
from grouprange.theory.variable import log_ratio

_NEAR_ZERO = 0.3  # within this many of the density's scale lengths, the two tails cancel
_FAR_TAIL = 14.0  # standard deviations, at log-odds of 100


@cache
def _gauss_rule() -> tuple[Floats, Floats]:
    return np.polynomial.legendre.leggauss(8)


class FoldedNormal(Family):
    support = (0.0, math.inf)
    is_smooth = True

    def __init__(self, shape: float) -> None:
        super().__init__()
        self.name, self._shape = f"foldnorm:{shape:.15g}", shape

    @property
    def mean(self) -> float:
        return self._shape + self._folded_over

    @property
    def sd(self) -> float:
        """From E[X²] = 1 + shape², in a form where nothing large cancels."""
        return math.sqrt(1 - self._folded_over * (2 * self._shape + self._folded_over))

    @property
    def _folded_over(self) -> float:
        """What folding adds to the mean."""
        c = self._shape
        return math.sqrt(2 / math.pi) * math.exp(-(c**2) / 2) - c * math.erfc(c / math.sqrt(2))

    def quantile(self, t: Floats) -> Floats:
        return self._table.quantile(t)

    def log_odds(self, x: Floats) -> Floats:
        x = np.maximum(x, 0)
        nearer, folded = upper_tail(np.abs(x - self._shape)), upper_tail(x + self._shape)
        below = np.where(x < self._shape, nearer, 1 - nearer) - folded
        above = np.where(x < self._shape, 1 - nearer, nearer) + folded
        if (small := x < _NEAR_ZERO / max(self._shape, 1)).any():
            # The density is even, so Gauss's rule from −x to x gives twice the probability.
            nodes, weights = _gauss_rule()
            below[small] = x[small] * (self.pdf(np.outer(x[small], nodes)) @ weights) / 2
        return log_ratio(below, above)

    def pdf(self, x: Floats) -> Floats:
        return NORMAL.pdf(x - self._shape) + NORMAL.pdf(x + self._shape)

    @cached_property
    def _table(self) -> Tabulated:
        """Below its first edge the probability is proportional to x, as the table continues it."""
        axis, top = Axis(*self.support), self._shape + _FAR_TAIL
        edges = np.r_[-40, -16, -6, -2, np.log(np.linspace(0.5, top, math.ceil(top)))]
        curve = Piecewise.fit(
            lambda y: self.log_odds(axis.restore(y)), edges, lambda _, t: 1e-13 * (1 + np.abs(t))
        )
        return Tabulated(axis, curve)
