"""The standard deviation S of a normal sample: its bias c4, and its distribution."""

import math
from dataclasses import dataclass

import numpy as np

from grouprange.results import Floats
from grouprange.theory.variable import Variable, expit, log_ratio


def log_c4(df: float) -> float:
    """The log of E[S]/σ, for S on any positive number of degrees of freedom."""
    if df < 40:
        return math.lgamma((df + 1) / 2) - math.lgamma(df / 2) + math.log(2 / df) / 2
    x = 1 / df  # Stirling's series, since the two gammas above would cancel
    return -x / 4 + x**3 / 24 - x**5 / 20 + 17 * x**7 / 112


def c4(size: float) -> float:
    return math.exp(log_c4(size - 1))


def matching_df(relative_variance: float) -> float:
    """The degrees of freedom at which S has this variance over its squared mean (Patnaik)."""
    target, low, high = -math.log1p(relative_variance) / 2, 1e-40, 1e40
    for _ in range(64):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if log_c4(middle) < target else (low, middle)
    return low


@dataclass(frozen=True)
class Chi(Variable):
    """S/σ on `df` degrees of freedom, or its square, which is a gamma variable with mean 1."""

    df: float
    squared: bool = False
    support = (0.0, math.inf)

    @property
    def mean(self) -> float:
        return 1.0 if self.squared else math.exp(log_c4(self.df))

    @property
    def sd(self) -> float:
        return math.sqrt(2 / self.df if self.squared else -math.expm1(2 * log_c4(self.df)))

    def quantile(self, t: Floats) -> Floats:
        from scipy.special import gammainccinv, gammaincinv

        shape, tail = self.df / 2, expit(-np.abs(t))
        square = np.where(t < 0, gammaincinv(shape, tail), gammainccinv(shape, tail)) / shape
        return square if self.squared else np.sqrt(square)

    def log_odds(self, x: Floats) -> Floats:
        from scipy.special import gammainc, gammaincc

        shape, square = self.df / 2, np.maximum(x, 0) ** (1 if self.squared else 2)
        return log_ratio(gammainc(shape, shape * square), gammaincc(shape, shape * square))

    def pdf(self, x: Floats) -> Floats:
        shape, power = self.df / 2, 1 if self.squared else 2
        y = shape * x**power
        return power / x * np.exp(shape * np.log(y) - y - math.lgamma(shape))
