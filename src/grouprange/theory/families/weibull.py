"""The Weibull, a power of an exponential. The Rayleigh is its shape 2."""

import math

import numpy as np

from grouprange.results import Floats
from grouprange.theory.family import Family
from grouprange.theory.variable import log1mexp, softplus


class Weibull(Family):
    support = (0.0, math.inf)
    is_smooth = True

    def __init__(self, shape: float, name: str | None = None) -> None:
        super().__init__()
        self.name, self._shape = name or f"weibull:{shape:.15g}", shape

    def quantile(self, t: Floats) -> Floats:
        return softplus(t) ** (1 / self._shape)

    def log_odds(self, x: Floats) -> Floats:
        with np.errstate(over="ignore"):
            hazard = np.maximum(x, 0) ** self._shape
        return hazard + log1mexp(hazard)

    def pdf(self, x: Floats) -> Floats:
        return self._shape * x ** (self._shape - 1) * np.exp(-(x**self._shape))
