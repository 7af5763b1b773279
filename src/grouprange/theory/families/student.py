"""Student's t. Like the gamma, it needs only scipy.special."""

import math

import numpy as np

from grouprange.results import Floats
from grouprange.theory.chi import log_c4
from grouprange.theory.family import Family
from grouprange.theory.variable import expit, log_ratio


class Student(Family):
    support = (-math.inf, math.inf)
    is_smooth = True
    mean = 0.0

    def __init__(self, df: float) -> None:
        super().__init__()
        self.name, self._df = f"t:{df:.15g}", df
        self.information = 2 * df / (df + 3)

    @property
    def sd(self) -> float:
        return math.sqrt(self._df / (self._df - 2))

    def quantile(self, t: Floats) -> Floats:
        """x²/(df + x²) is a Beta variable. Whichever of it and its complement is small is found."""
        from scipy.special import betaincinv

        depth, half = np.abs(t), self._df / 2
        ratio, central = np.empty_like(depth), depth < 1
        share = betaincinv(0.5, half, np.tanh(depth[central] / 2))
        rest = betaincinv(half, 0.5, 2 * expit(-depth[~central]))
        ratio[central], ratio[~central] = share / (1 - share), (1 - rest) / rest
        return np.copysign(np.sqrt(self._df * ratio), t)

    def log_odds(self, x: Floats) -> Floats:
        from scipy.special import stdtr

        tail = np.asarray(stdtr(self._df, -np.abs(x)), np.float64)
        return np.copysign(log_ratio(tail, 1 - tail), x)

    def pdf(self, x: Floats) -> Floats:
        peak = math.exp(log_c4(self._df)) / math.sqrt(2 * math.pi)
        return peak * np.exp(-(self._df + 1) / 2 * np.log1p(x**2 / self._df))
