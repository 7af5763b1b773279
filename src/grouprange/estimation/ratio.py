"""The ratio of two independent sigmas. Its estimate's error is a ratio of two pivots."""

import math

import numpy as np

from grouprange.results import Interval
from grouprange.theory.sums import WeightedSum
from grouprange.theory.variable import expit, logistic_density

LEAST_P = 1e-9  # smaller tails are past the nodes

_NODES = np.linspace(-22, 22, 89)  # log-odds
_MASS = logistic_density(_NODES) / logistic_density(_NODES).sum()
_MOST_STEPS, _CLOSE = 40, 1e-8


class Ratio:
    """The distribution of top / bottom, by quadrature over the narrower, which keeps it smooth."""

    def __init__(self, top: WeightedSum, bottom: WeightedSum) -> None:
        self._inverted = top.sd < bottom.sd
        narrow, self._wide = (top, bottom) if self._inverted else (bottom, top)
        tails = zip(expit(-np.abs(_NODES)).tolist(), _NODES > 0, strict=True)
        self._narrow = np.array([narrow.quantile(tail, upper=bool(side)) for tail, side in tails])
        self._spread = math.hypot(top.sd, bottom.sd)

    def tails(self, ratio: float) -> tuple[float, float]:
        """P(top / bottom ≤ ratio), and P(top / bottom > ratio)."""
        times = 1 / ratio if self._inverted else ratio
        below, above = (_MASS @ self._wide.tails_at(times * self._narrow)).tolist()
        return (above, below) if self._inverted else (below, above)

    def interval(self, estimate: float, level: float) -> Interval:
        tail = (1 - level) / 2
        return Interval(estimate / self._quantile(tail, 1), estimate / self._quantile(tail, -1))

    def p_value(self, estimate: float) -> float:
        """Two-sided, for the hypothesis that the sigmas are equal."""
        return min(max(2 * min(self.tails(estimate)), LEAST_P), 1.0)

    def _quantile(self, tail: float, side: int) -> float:
        """With `tail` beyond it: above it if `side` is 1, and below it if that is −1."""

        def excess(log: float) -> float:
            """Nearly straight in the log, so the secant finds its root in a few steps."""
            beyond = max(self.tails(math.exp(side * log))[side > 0], 1e-300)
            return math.sqrt(-math.log(min(beyond, 1))) - math.sqrt(-math.log(tail))

        near, far = -self._spread, 3 * self._spread
        low, high = excess(near), excess(far)
        while high < 0:
            near, low, far = far, high, 2 * far
            high = excess(far)
        for _ in range(_MOST_STEPS):  # the Illinois rule, which keeps the root between the two
            middle = (near * high - far * low) / (high - low)
            if abs(found := excess(middle)) < _CLOSE:
                break
            near, low = (far, high) if found * high < 0 else (near, low / 2)
            far, high = middle, found
        return math.exp(side * middle)
