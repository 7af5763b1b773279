"""The standard deviation S of a normal sample: its bias c4, and its distribution."""

import math
from dataclasses import dataclass

import numpy as np

from grouprange.results import Floats
from grouprange.theory.variable import Variable, expit, log_ratio

_STIRLING_FROM = 40  # from here the series below are as good as the gamma function


def log_c4(df: float) -> float:
    """The log of E[S]/σ, for S on any positive number of degrees of freedom."""
    if df < _STIRLING_FROM:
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
        gamma, low = np.empty_like(tail), t < 0
        gamma[low], gamma[~low] = gammaincinv(shape, tail[low]), gammainccinv(shape, tail[~low])
        return gamma / shape if self.squared else np.sqrt(gamma / shape)

    def log_odds(self, x: Floats) -> Floats:
        from scipy.special import gammainc, gammaincc

        shape = self.df / 2
        gamma = shape * np.maximum(x, 0) ** (1 if self.squared else 2)
        tail, low = np.empty_like(gamma), gamma < shape
        tail[low], tail[~low] = gammainc(shape, gamma[low]), gammaincc(shape, gamma[~low])
        return np.where(low, 1, -1) * log_ratio(tail, 1 - tail)

    def pdf(self, x: Floats) -> Floats:
        shape, power = self.df / 2, 1 if self.squared else 2
        log_square = power * np.log(x)
        # In this form no large terms cancel, however large the shape.
        height: Floats = np.exp(shape * (log_square - np.expm1(log_square)) + _log_peak(shape))
        return power / x * height


def _log_peak(shape: float) -> float:
    """The log of the density at 1 of a gamma variable with mean 1."""
    if shape < _STIRLING_FROM:
        return shape * (math.log(shape) - 1) - math.lgamma(shape)
    x = 1 / shape  # Stirling's series
    return math.log(shape / (2 * math.pi)) / 2 - x / 12 + x**3 / 360 - x**5 / 1260
