"""The distribution of R/σ, with the verbs that SciPy's users know."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from grouprange.errors import InputError
from grouprange.results import Floats, Note, Result
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family, checked_size, checked_trim
from grouprange.theory.variable import Variable, expit, logit


@dataclass(frozen=True, repr=False)
class RangeDistribution(Result):
    """The range of `size` values, in units of σ. Each method takes a number or an array."""

    size: int
    dist: str
    trim: int
    d2: float
    d3: float
    notes: tuple[Note, ...]
    _variable: Variable = field(compare=False)

    def pdf(self, x: ArrayLike) -> Any:
        """The density."""
        x, (low, high) = _numbers(x, "x"), self._variable.support
        inside = (low <= x) & (x <= high) & np.isfinite(x)
        nudged = np.clip(x, 1e-300, high * (1 - 1e-15))  # at an end, the limit from within
        return np.where(inside, self._variable.pdf(np.where(inside, nudged, self.d2)), 0.0)[()]

    def cdf(self, x: ArrayLike) -> Any:
        """P(R/σ ≤ x)."""
        return expit(self._variable.log_odds(_numbers(x, "x")))[()]

    def sf(self, x: ArrayLike) -> Any:
        """P(R/σ > x)."""
        return expit(-self._variable.log_odds(_numbers(x, "x")))[()]

    def ppf(self, q: ArrayLike) -> Any:
        """The value with probability q below it."""
        return self._quantile(logit(probabilities(q, "q")))

    def isf(self, q: ArrayLike) -> Any:
        """The value with probability q above it."""
        return self._quantile(-logit(probabilities(q, "q")))

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        random_state: int | np.random.Generator | None = None,
    ) -> Any:
        """Random ranges. As in SciPy, `size` is the shape of the output."""
        return self._quantile(np.asarray(np.random.default_rng(random_state).logistic(size=size)))

    def _quantile(self, t: Floats) -> Any:
        inside = self._variable.quantile(np.where(np.isinf(t), 0, t))
        return np.where(np.isinf(t), np.where(t < 0, *self._variable.support), inside)[()]


def range_distribution(size: int, *, dist: object = "normal", trim: int = 0) -> RangeDistribution:
    """The distribution of R/σ for subgroups of this size.

    >>> print(f"{range_distribution(5, dist='exponential').ppf(0.99865):.4f}")
    7.9934
    """
    family, trim = family_of(dist), checked_trim(trim)
    size = checked_size(size, trim)
    variable = family.range(size, trim)
    notes = family.accuracy_notes([size], trim) + _accuracy_notes(family, size, variable)
    return RangeDistribution(size, family.name, trim, variable.mean, variable.sd, notes, variable)


def _accuracy_notes(family: Family, size: int, variable: Variable) -> tuple[Note, ...]:
    if variable.error <= 1e-8:
        return ()
    message = (
        f"Tail probabilities of the range of {family.name} at size {size:,} are good to about"
        f" {variable.error:.0e}, not the usual 1e-08. Rely on no more digits than that."
    )
    return (Note("low_accuracy", message),)


def probabilities(values: ArrayLike, name: str) -> Floats:
    q = _numbers(values, name)
    if (outside := (q < 0) | (q > 1)).any():
        raise InputError(f"{name} holds {q[outside][0]:g}; a probability is between 0 and 1")
    return q


def _numbers(values: ArrayLike, name: str) -> Floats:
    try:
        x = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        x = np.array(np.nan)
    if np.isnan(x).any():
        raise InputError(f"{name} must be a number or an array of numbers, with no NaN")
    return x
