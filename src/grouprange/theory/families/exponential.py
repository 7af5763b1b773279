"""The exponential, whose range is Σ Eᵢ/i for trim < i < size − trim, with Eᵢ independent."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term
from grouprange.theory.variable import Variable, log1mexp, softplus

_SUMMED = 400  # past this, Euler–Maclaurin is exact to rounding
_FRACTIONS = 60  # past this, no one wants to read them


class Exponential(Family):
    name = "exponential"
    is_exponential = True
    support = (0.0, math.inf)
    mean = 1.0
    sd = 1.0
    information = 1.0

    def quantile(self, t: Floats) -> Floats:
        return softplus(t)

    def log_odds(self, x: Floats) -> Floats:
        return x + log1mexp(x)

    def pdf(self, x: Floats) -> Floats:
        return np.exp(-x)

    def merits(self, sizes: Ints, trim: int, tolerance: float = 0) -> Floats:
        d2, d3, _ = self._compute(sizes, trim).T
        merits: Floats = (d2 / d3) ** 2
        return merits

    def exact_moments(self, size: int, trim: int) -> tuple[Fraction, Fraction] | None:
        if size > _FRACTIONS:
            return None
        terms = [Fraction(1, i) for i in range(trim + 1, size - trim)]
        return sum(terms, Fraction()), sum((term**2 for term in terms), Fraction())

    def range(self, size: int, trim: int) -> Variable:
        if trim:
            return super().range(size, trim)
        moments = self.moments([size], 0)[size]
        return _Maximum(size - 1, moments.d2, moments.d3)

    def range_quantiles(self, sizes: Ints, trim: int, t: float) -> Floats:
        if trim:
            return super().range_quantiles(sizes, trim, t)
        return np.array([self.range(size, 0).quantile(np.array(t)) for size in sizes.tolist()])

    def sample_mean(self, size: int) -> Term:
        return Term(Chi(2 * size, squared=True), 1.0, 1)

    def _compute(self, sizes: Ints, trim: int) -> Floats:
        last, terms = sizes - trim - 1, 1 / np.arange(trim + 1, _SUMMED + 1)
        summed = np.minimum(last, _SUMMED) - trim - 1
        x = 1 / np.array([np.maximum(last, _SUMMED), np.full_like(last, _SUMMED)])
        harmonic = -np.log(x) + x / 2 - x**2 / 12 + x**4 / 120
        squares = -x + x**2 / 2 - x**3 / 6 + x**5 / 30
        d2 = np.cumsum(terms)[summed] + (harmonic[0] - harmonic[1])
        variance = np.cumsum(terms**2)[summed] + (squares[0] - squares[1])
        return np.column_stack([d2, np.sqrt(variance), np.zeros_like(d2)])


@dataclass(frozen=True)
class _Maximum(Variable):
    """The largest of `count` exponentials. Lacking memory, so is the range of one more."""

    count: int
    mean: float = 0.0
    sd: float = 0.0
    support = (0.0, math.inf)

    def quantile(self, t: Floats) -> Floats:
        return -log1mexp(softplus(-t) / self.count)

    def log_odds(self, x: Floats) -> Floats:
        log_cdf = self.count * log1mexp(x)
        return log_cdf - log1mexp(-log_cdf)

    def pdf(self, x: Floats) -> Floats:
        return self.count * np.exp((self.count - 1) * log1mexp(x) - x)
