"""The gamma. It needs scipy.special, which loads in a fraction of the time of scipy.stats."""

import math

from grouprange.results import Floats
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term


class Gamma(Family):
    support = (0.0, math.inf)
    is_smooth = True

    def __init__(self, shape: float) -> None:
        super().__init__()
        self.name, self._shape = f"gamma:{shape:.15g}", shape
        self._with_mean_one = Chi(2 * shape, squared=True)
        self.information = min(shape, 2.0)  # I_ss is the shape; above 2, I_ls²/I_ll is shape − 2

    @property
    def mean(self) -> float:
        return self._shape

    @property
    def sd(self) -> float:
        return math.sqrt(self._shape)

    def quantile(self, t: Floats) -> Floats:
        return self._shape * self._with_mean_one.quantile(t)

    def log_odds(self, x: Floats) -> Floats:
        return self._with_mean_one.log_odds(x / self._shape)

    def pdf(self, x: Floats) -> Floats:
        return self._with_mean_one.pdf(x / self._shape) / self._shape

    def sample_mean(self, size: int) -> Term:
        return Term(Chi(2 * size * self._shape, squared=True), self._shape, 1)
