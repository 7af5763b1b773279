"""The standard deviation S of a normal sample: its bias c4, and its distribution."""

import math
from dataclasses import dataclass

import numpy as np

from grouprange.results import Floats
from grouprange.theory.variable import Variable, expit, log_ratio

_STIRLING_FROM = 40  # from here the series below are as good as the gamma function
# An interval needs a few single quantiles, and importing SciPy for them takes longer than a chart.
_SHAPES, _LEAST_TAIL = (0.5, 2000), 1e-12  # where they are found without it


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
        shape, tail = self.df / 2, expit(-np.abs(t))
        gamma, low = np.empty_like(tail), t < 0
        if tail.size == 1 and tail.item() > _LEAST_TAIL and _SHAPES[0] <= shape <= _SHAPES[1]:
            gamma.fill(_one_quantile(shape, tail.item(), upper=not low.item()))
        else:
            from scipy.special import gammainccinv, gammaincinv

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


def _one_quantile(shape: float, tail: float, *, upper: bool) -> float:
    """A gamma variable's, by Newton's method on the tail's log, which is concave in log x."""
    reach = math.sqrt(-2 * math.log(2 * tail) / shape)
    log_x = math.log1p(reach + reach**2 / 2) if upper else -reach  # of x over the shape
    for _ in range(50):
        x = shape * math.exp(log_x)
        slope = math.exp(shape * (log_x - math.expm1(log_x)) + _log_peak(shape))  # dP / d log x
        is_high = x > shape + 1
        outer = slope * (_upper_ratio(shape, x) if is_high else _lower_ratio(shape, x))
        found = outer if is_high == upper else 1 - outer
        step = math.log(found / tail) * found / slope
        log_x += step if upper else -step
        if abs(step) < 1e-10:  # the next would be its square
            break
    return shape * math.exp(log_x)


def _lower_ratio(shape: float, x: float) -> float:
    """The lower tail over x times the density, by its series."""
    total = term = 1 / shape
    while term > 1e-17 * total:
        shape += 1
        term *= x / shape
        total += term
    return total


def _upper_ratio(shape: float, x: float) -> float:
    """The same for the upper tail, by Legendre's continued fraction, from its far end."""
    rest = 0.0
    for k in range(80 + 2 * math.isqrt(int(shape)), 0, -1):
        rest = k * (shape - k) / (x + 2 * k + 1 - shape + rest)
    return 1 / (x + 1 - shape + rest)


def _log_peak(shape: float) -> float:
    """The log of the density at 1 of a gamma variable with mean 1."""
    if shape < _STIRLING_FROM:
        return shape * (math.log(shape) - 1) - math.lgamma(shape)
    x = 1 / shape  # Stirling's series
    return math.log(shape / (2 * math.pi)) / 2 - x / 12 + x**3 / 360 - x**5 / 1260
