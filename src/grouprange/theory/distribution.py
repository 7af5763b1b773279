"""The distribution of R/σ, with the methods that SciPy's users know."""

from dataclasses import dataclass, field
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from grouprange.errors import InputError
from grouprange.results import Floats, Note, Result
from grouprange.theory.families.lookup import DistLike, family_of
from grouprange.theory.family import Family, checked_size, checked_trim
from grouprange.theory.variable import Variable, expit, logit

Seed = int | np.random.Generator | None


@dataclass(frozen=True, repr=False)
class RangeDistribution(Result):
    """The distribution of R/σ: the range of `size` values, in units of their σ.

    Attributes
    ----------
    size : int
        The subgroup size.
    dist : str
        The family's name.
    trim : int
        How many values are dropped from each end of a subgroup.
    d2, d3 : float
        The mean and the standard deviation of R/σ.
    notes : tuple of Note
        Reasons for caution.

    Examples
    --------
    >>> import grouprange as gr
    >>> five = gr.range_distribution(5)
    >>> print(f"{five.sf(five.d2 + 3 * five.d3):.4f}")  # false alarms at a three-sigma UCL
    0.0046
    """

    size: int
    dist: str
    trim: int
    d2: float
    d3: float
    notes: tuple[Note, ...]
    _variable: Variable = field(compare=False)

    @overload
    def pdf(self, x: float) -> float: ...
    @overload
    def pdf(self, x: ArrayLike) -> Floats: ...
    def pdf(self, x: ArrayLike) -> Any:
        """The density.

        Parameters
        ----------
        x : float or array_like
            Values of R/σ.

        Returns
        -------
        float or ndarray
            The density at each.

        Examples
        --------
        >>> import grouprange as gr
        >>> pair = gr.range_distribution(2, dist="exponential")  # its range is exponential too
        >>> print(f"{pair.pdf(2):.4f}")
        0.1353
        """
        x, (low, high) = _numbers(x, "x"), self._variable.support
        inside = (low <= x) & (x <= high) & np.isfinite(x)
        nudged = np.clip(x, 1e-300, high * (1 - 1e-15))  # at an end, the limit from within
        return np.where(inside, self._variable.pdf(np.where(inside, nudged, self.d2)), 0.0)[()]

    @overload
    def cdf(self, x: float) -> float: ...
    @overload
    def cdf(self, x: ArrayLike) -> Floats: ...
    def cdf(self, x: ArrayLike) -> Any:
        """P(R/σ ≤ x).

        Parameters
        ----------
        x : float or array_like
            Values of R/σ.

        Returns
        -------
        float or ndarray
            The probability at or below each.

        Examples
        --------
        >>> import grouprange as gr
        >>> pair = gr.range_distribution(2, dist="exponential")  # its range is exponential too
        >>> print(f"{pair.cdf(1):.4f}")
        0.6321
        """
        return expit(self._variable.log_odds(_numbers(x, "x")))[()]

    @overload
    def sf(self, x: float) -> float: ...
    @overload
    def sf(self, x: ArrayLike) -> Floats: ...
    def sf(self, x: ArrayLike) -> Any:
        """P(R/σ > x).

        Parameters
        ----------
        x : float or array_like
            Values of R/σ.

        Returns
        -------
        float or ndarray
            The probability above each.

        Examples
        --------
        >>> import grouprange as gr
        >>> pair = gr.range_distribution(2, dist="exponential")  # its range is exponential too
        >>> print(f"{pair.sf(1):.4f}")
        0.3679
        """
        return expit(-self._variable.log_odds(_numbers(x, "x")))[()]

    @overload
    def ppf(self, q: float) -> float: ...
    @overload
    def ppf(self, q: ArrayLike) -> Floats: ...
    def ppf(self, q: ArrayLike) -> Any:
        """The value with probability q below it.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            Values of R/σ.

        Examples
        --------
        >>> import grouprange as gr
        >>> pair = gr.range_distribution(2, dist="exponential")  # its range is exponential too
        >>> print(f"{pair.ppf(0.5):.4f}")
        0.6931
        """
        return self._quantile(logit(_probabilities(q, "q")))

    @overload
    def isf(self, q: float) -> float: ...
    @overload
    def isf(self, q: ArrayLike) -> Floats: ...
    def isf(self, q: ArrayLike) -> Any:
        """The value with probability q above it.

        Parameters
        ----------
        q : float or array_like
            Probabilities, from 0 to 1.

        Returns
        -------
        float or ndarray
            Values of R/σ.

        Examples
        --------
        >>> import grouprange as gr
        >>> pair = gr.range_distribution(2, dist="exponential")  # its range is exponential too
        >>> print(f"{pair.isf(0.01):.4f}")
        4.6052
        """
        return self._quantile(-logit(_probabilities(q, "q")))

    @overload
    def rvs(self, size: None = None, random_state: Seed = None) -> float: ...
    @overload
    def rvs(self, size: int | tuple[int, ...], random_state: Seed = None) -> Floats: ...
    def rvs(self, size: int | tuple[int, ...] | None = None, random_state: Seed = None) -> Any:
        """Random ranges.

        Parameters
        ----------
        size : int or tuple of int, optional
            The shape of the output, as in SciPy. By default, one number.
        random_state : int or numpy.random.Generator, optional
            A seed, or the generator to draw from.

        Returns
        -------
        float or ndarray
            Values of R/σ.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.range_distribution(5).rvs(1000, random_state=1).shape
        (1000,)
        """
        return self._quantile(np.asarray(np.random.default_rng(random_state).logistic(size=size)))

    def _quantile(self, t: Floats) -> Any:
        inside = self._variable.quantile(np.where(np.isinf(t), 0, t))
        return np.where(np.isinf(t), np.where(t < 0, *self._variable.support), inside)[()]


def range_distribution(size: int, *, dist: DistLike = "normal", trim: int = 0) -> RangeDistribution:
    """The distribution of R/σ for subgroups of this size.

    Parameters
    ----------
    size : int
        The subgroup size, from 2 to 10^6.
    dist : str or SciPy distribution, default "normal"
        The data's family, such as "exponential", "weibull:1.5" or `scipy.stats.gamma(2)`.
        Its location and scale don't matter.
    trim : int, default 0
        How many values to drop from each end of a subgroup before taking its range.

    Returns
    -------
    RangeDistribution
        With SciPy's methods `pdf`, `cdf`, `sf`, `ppf`, `isf` and `rvs`.

    Raises
    ------
    InputError
        If the size is too small for the trim, or the family is unknown or has no finite variance.

    Examples
    --------
    >>> import grouprange as gr
    >>> print(f"{gr.range_distribution(5, dist='exponential').ppf(0.99865):.4f}")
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


def _probabilities(values: ArrayLike, name: str) -> Floats:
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
