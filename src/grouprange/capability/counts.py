"""The chance of a count of rare events: parts outside a specification, or false alarms."""

import math
from dataclasses import dataclass

import numpy as np

from grouprange.results import Floats


@dataclass(frozen=True)
class Count:
    outside: int
    of: int


def chance_of_at_least(count: int, means: Floats | float) -> Floats:
    """The Poisson's upper tail, for each mean. Importing SciPy's takes longer than a chart does."""
    means = np.maximum(np.atleast_1d(means), 1e-300)[:, None]
    if count <= 0:
        return np.ones(len(means))
    reach = 20 + 10 * math.isqrt(count)  # terms; the rest are nothing
    k = np.arange(max(count - reach, 0), count + reach)
    log_factorials = math.lgamma(k[0] + 1) + np.r_[0, np.cumsum(np.log(k[1:]))]
    terms = np.exp(k * np.log(means) - means - log_factorials)
    above, below = terms[:, k >= count].sum(axis=1), terms[:, k < count].sum(axis=1)
    chances: Floats = np.where(means[:, 0] < count, above, 1 - below)
    return chances
