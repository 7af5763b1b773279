"""A continuous random variable, as a rising map between its values x and their log-odds t.

t = log(p / (1 − p)) with p = P(X ≤ x). Unlike p, it keeps its precision in both tails.
"""

from abc import ABC, abstractmethod

import numpy as np

from grouprange.results import Floats

_ATOM_CELLS = np.linspace(-40, 40, 1601)


class Variable(ABC):
    is_smooth = False  # whether the density is known to have no kink or jump inside the support

    @property
    @abstractmethod
    def support(self) -> tuple[float, float]: ...

    @property
    @abstractmethod
    def mean(self) -> float: ...

    @property
    @abstractmethod
    def sd(self) -> float: ...

    @abstractmethod
    def quantile(self, t: Floats) -> Floats:
        """The values whose log-odds are t."""

    @abstractmethod
    def log_odds(self, x: Floats) -> Floats:
        """The inverse of `quantile`, and −inf or inf outside the support."""

    @abstractmethod
    def pdf(self, x: Floats) -> Floats:
        """The density inside the support."""

    @property
    def error(self) -> float:
        """The estimated relative error of probabilities from 1e-6 to 1 − 1e-6."""
        return 0.0

    def atoms(self, cuts: Floats) -> tuple[Floats, Floats]:
        """Points and probabilities that stand in for the variable, and are exact at each cut."""
        extra = self.log_odds(cuts) if len(cuts) else cuts
        edges = distinct(np.r_[_ATOM_CELLS, extra[np.abs(extra) < _ATOM_CELLS[-1]]])
        middle, width = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
        t = np.r_[middle - width / 12**0.5, middle + width / 12**0.5]  # two-point Gauss
        mass = logistic_density(t) * np.r_[width, width]
        return self.quantile(t), mass / mass.sum()

    def rough_atoms(self) -> tuple[Floats, Floats]:
        """Atoms good enough for one term among very many, which smooth each other."""
        return self.atoms(np.empty(0))


def distinct(x: Floats) -> Floats:
    """As np.unique, which imports numpy.ma: a twentieth of a short command's time."""
    ordered = np.sort(x, axis=None)
    return ordered[np.r_[True, ordered[1:] != ordered[:-1]]]


def softplus(t: Floats) -> Floats:
    """log(1 + exp(t)), which is −log(1 − p)."""
    return np.maximum(t, 0) + np.log1p(np.exp(-np.abs(t)))


def expit(t: Floats) -> Floats:
    """The probability whose log-odds are t."""
    small = np.exp(-np.abs(t))
    p: Floats = np.where(t < 0, small, 1) / (1 + small)
    return p


def logit(p: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(p) - np.log1p(-p)


def log_ratio(below: Floats, above: Floats) -> Floats:
    """The log-odds, from the probabilities of both sides."""
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(below, 0)) - np.log(np.maximum(above, 0))


def logistic_density(t: Floats) -> Floats:
    """dp/dt, which is p(1 − p)."""
    small = np.exp(-np.abs(t))
    density: Floats = small / (1 + small) ** 2
    return density


def log1mexp(x: Floats) -> Floats:
    """log(1 − exp(−x)), and −inf for x ≤ 0."""
    x = np.maximum(x, 0)
    with np.errstate(divide="ignore"):
        return np.where(x < 0.7, np.log(-np.expm1(-x)), np.log1p(-np.exp(-x)))
