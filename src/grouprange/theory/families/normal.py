"""The normal and the lognormal."""

import math
from collections.abc import Callable
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from grouprange.results import Floats
from grouprange.theory.family import Family
from grouprange.theory.sums import Term
from grouprange.theory.variable import expit, log_ratio

_MOST_REMEMBERED = 20_000  # points


class Normal(Family):
    name = "normal"
    is_normal = True
    support = (-math.inf, math.inf)
    mean = 0.0
    sd = 1.0
    information = 2.0

    def quantile(self, t: Floats) -> Floats:
        tail = np.maximum(expit(-np.abs(t)), 1e-300)
        return np.copysign(_each(NormalDist().inv_cdf, tail), t)

    def log_odds(self, x: Floats) -> Floats:
        tail = upper_tail(np.abs(x))
        return np.copysign(log_ratio(tail, 1 - tail), x)

    def pdf(self, x: Floats) -> Floats:
        return np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)

    def sample_mean(self, size: int) -> Term:
        return Term(self, size**-0.5, 1)


NORMAL = Normal()


def upper_tail(z: Floats) -> Floats:
    return _each(math.erfc, z / math.sqrt(2)) / 2


def _each(function: Callable[[float], float], x: Floats) -> Floats:
    """The standard library's functions: importing SciPy's takes longer than most jobs do."""
    return np.fromiter(map(function, np.ravel(x).tolist()), np.float64).reshape(np.shape(x))


@lru_cache(maxsize=128)
def _normal_scores(log_odds: bytes) -> Floats:
    """Every fitted lognormal is integrated at the same points, and these are most of the cost."""
    return NORMAL.quantile(np.frombuffer(log_odds))


class Lognormal(Family):
    support = (0.0, math.inf)
    is_smooth = True

    def __init__(self, shape: float) -> None:
        super().__init__()
        self.name, self._shape = f"lognormal:{shape:.15g}", shape

    def quantile(self, t: Floats) -> Floats:
        if np.size(t) > _MOST_REMEMBERED:
            return np.exp(self._shape * NORMAL.quantile(t))
        scores = _normal_scores(np.asarray(t, np.float64).tobytes())
        return np.exp(self._shape * scores.reshape(np.shape(t)))

    def log_odds(self, x: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return NORMAL.log_odds(np.log(np.maximum(x, 0)) / self._shape)

    def pdf(self, x: Floats) -> Floats:
        return NORMAL.pdf(np.log(x) / self._shape) / (self._shape * x)
