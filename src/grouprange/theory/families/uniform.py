"""The uniform, whose range is a Beta(size − 2·trim − 1, 2·trim + 2) variable."""

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.family import Family
from grouprange.theory.variable import expit, log_ratio


class Uniform(Family):
    name = "uniform"
    support = (0.0, 1.0)
    mean = 0.5
    sd = 12**-0.5
    information = None

    def quantile(self, t: Floats) -> Floats:
        return expit(t)

    def log_odds(self, x: Floats) -> Floats:
        return log_ratio(x, 1 - x)

    def pdf(self, x: Floats) -> Floats:
        return np.ones_like(x)

    def merits(self, sizes: Ints, trim: int, tolerance: float = 0) -> Floats:
        return (sizes - 2 * trim - 1) * (sizes + 2) / (2 * trim + 2)

    def _compute(self, sizes: Ints, trim: int) -> Floats:
        d2 = (sizes - 2 * trim - 1) / (sizes + 1) / self.sd
        return np.column_stack([d2, d2 / np.sqrt(self.merits(sizes, trim)), np.zeros_like(d2)])
