"""The distribution of a weighted sum of independent variables, such as the pivot σ̂/σ.

Each variable is spread over a lattice in a way that keeps its first four moments. Its Fourier
transform is raised to the power of its count, so a billion terms cost no more than two.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from grouprange.results import Floats
from grouprange.theory.variable import Variable, expit, logit

LEAST_TAIL = 1e-12  # smaller probabilities drown in the transform's rounding

_POINTS = 2**15
_STENCIL = np.arange(-2, 3)
_DAMPING = 30.0  # over one period, so that what wraps around is exp(−30) of itself


@dataclass(frozen=True)
class Term:
    """`count` independent copies of a variable, each times `weight`. All weights share a sign."""

    variable: Variable
    weight: float
    count: int


@dataclass(frozen=True)
class _Lattice:
    x: Floats
    cdf: Floats
    sf: Floats


class WeightedSum:
    """Sums of the same terms are equal and share their answers, so many charts cost as one."""

    def __init__(self, terms: Iterable[Term]) -> None:
        self._terms = tuple(terms)
        self.mean = math.fsum(t.count * t.weight * t.variable.mean for t in self._terms)
        self.sd = math.sqrt(sum(t.count * (t.weight * t.variable.sd) ** 2 for t in self._terms))
        self._floor = sum(t.count * t.weight * t.variable.support[0] for t in self._terms)
        self._single = self._terms[0] if sum(t.count for t in self._terms) == 1 else None
        # The lattices look closely at a floor, so a sum with a ceiling is read from its negative.
        self._negative: WeightedSum | None = None
        if any(term.weight < 0 for term in self._terms):
            assert all(term.weight < 0 for term in self._terms)
            self._negative = WeightedSum(replace(t, weight=-t.weight) for t in self._terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WeightedSum) and self._terms == other._terms

    def __hash__(self) -> int:
        return hash(self._terms)

    def quantile(self, tail: float, *, upper: bool = False) -> float:
        """The point with probability `tail` below it, or above it if `upper`."""
        if self._negative:
            return 0.0 - self._negative.quantile(tail, upper=not upper)
        return _remembered_quantile(self, tail, upper)

    def tails(self, x: float) -> tuple[float, float]:
        """P(sum ≤ x) and P(sum > x). One below LEAST_TAIL may be rounding noise."""
        if self._negative:
            above, below = self._negative.tails(-x)
            return below, above
        return _remembered_tails(self, x)

    def tails_at(self, x: Floats) -> Floats:
        """The same, with a row for each x. A single variable answers for them all at once."""
        if self._single and not self._negative:
            t = self._single.variable.log_odds(x / self._single.weight)
            return expit(np.column_stack([t, -t]))
        return np.array([self.tails(each) for each in x.tolist()])

    def _tails(self, x: float) -> tuple[float, float]:
        if x <= self._floor or abs(x - self.mean) > 1e9 * self.sd:
            return (0.0, 1.0) if x < self.mean else (1.0, 0.0)
        if self._single:
            t = self._single.variable.log_odds(np.array([x / self._single.weight]))
            below, above = expit(np.r_[t, -t])
            return float(below), float(above)
        lattice = self._lattice(*self._view(x))
        below, above = (np.interp(x, lattice.x, tail) for tail in (lattice.cdf, lattice.sf))
        return float(below), float(above)

    def _quantile(self, tail: float, upper: bool) -> float:
        if self._single:
            t = logit(np.array([tail])) * (-1 if upper else 1)
            return self._single.weight * float(self._single.variable.quantile(t)[0])
        # Each answer says which lattice suits it; stop at one that has been tried.
        view, tried = (16 * self.sd, False), set()
        while view not in tried:
            tried.add(view)
            lattice = self._lattice(*view)
            x = (
                np.interp(-tail, -lattice.sf, lattice.x)
                if upper
                else np.interp(tail, lattice.cdf, lattice.x)
            )
            view = self._view(max(float(x), self._floor + 4 * view[0] / _POINTS))
        return float(x)

    def _view(self, x: float) -> tuple[float, bool]:
        """The span of a lattice that is accurate at x, and whether it starts at the floor."""
        if x - self._floor < 2 * self.sd:  # relative accuracy near the floor needs a closer look
            return 2.0 ** math.ceil(math.log2(max(1.5 * (x - self._floor), 1e-290))), True
        beyond = max(abs(x - self.mean) / (4 * self.sd), 1)
        return 16 * self.sd * 2.0 ** math.ceil(math.log2(beyond)), False

    def _lattice(self, span: float, from_floor: bool) -> _Lattice:
        origin = self._floor if from_floor else self.mean
        return _convolve(self._terms, self.sd, origin, span, from_floor)


_remembered_quantile = lru_cache(maxsize=4096)(WeightedSum._quantile)
_remembered_tails = lru_cache(maxsize=4096)(WeightedSum._tails)


@lru_cache(maxsize=16)
def _convolve(
    terms: tuple[Term, ...], sd: float, origin: float, span: float, from_floor: bool
) -> _Lattice:
    """The sum's tails within `span` of the origin. A term further out counts as infinite."""
    # The smaller every term is beside the sum, the smoother the sum, and the fewer points it needs.
    share = 1 if from_floor else max(t.weight * t.variable.sd for t in terms) / sd
    points = _POINTS // (8 if share < 1 / 200 else 4 if share < 1 / 50 else 1)
    step, last = 4 * span / points, points // 4
    index = np.fft.fftfreq(points, 1 / points)
    damping = np.exp(-index * _DAMPING / points) if from_floor else np.ones(points)
    log_transform = np.zeros(points // 2 + 1, complex)
    escapes = np.zeros(2)  # −log P(no term is too low), and the same for too high
    for term in terms:
        variable, unit = term.variable, step / term.weight
        start = variable.support[0] if from_floor else variable.mean
        if from_floor or term.weight * variable.sd > sd / 10:
            x, mass = variable.atoms(start + unit * (np.arange(-last, last + 1) + 0.5))
        else:
            x, mass = variable.rough_atoms()
        position = (x - start) / unit
        low, high = position < -last + 0.5, position > last + 0.5
        lost = np.minimum([mass[low].sum(), mass[high].sum()], 1 - 1e-16)
        escapes -= term.count * np.log1p(-lost)
        masses = _spread(position[~low & ~high], mass[~low & ~high], points)
        masses[0] = -masses[1:].sum() - lost.sum()  # less 1, so that a tiny term keeps its digits
        log_transform += term.count * _log1p(np.fft.rfft(masses * damping))
    masses = np.fft.fftshift(np.fft.irfft(np.exp(log_transform)) / damping)
    index = np.fft.fftshift(index)
    kept = (index >= -last // 8) & (index < last) if from_floor else np.full(points, True)
    escaped = -np.expm1(-escapes.sum()) * escapes / max(escapes.sum(), 1e-300)
    cdf = np.maximum.accumulate(np.clip(escaped[0] + np.cumsum(masses[kept]), 0, 1))
    above = escaped[1] + np.cumsum(np.r_[0, masses[:0:-1]])
    sf = 1 - cdf if from_floor else np.maximum.accumulate(np.clip(above, 0, 1))[::-1]
    return _Lattice(origin + step * (index[kept] + 0.5), cdf, sf)


def _spread(position: Floats, mass: Floats, points: int) -> Floats:
    """Share each atom among its five nearest lattice points, by Lagrange's weights."""
    nearest = np.rint(position)
    index, offset, masses = nearest.astype(int) % points, position - nearest, np.zeros(points)
    for point in _STENCIL:
        others = _STENCIL[point != _STENCIL]
        share = math.prod((offset - other for other in others), start=mass)
        masses += np.roll(np.bincount(index, share, points), point) / np.prod(point - others)
    return masses


def _log1p(z: np.typing.NDArray[np.complex128]) -> np.typing.NDArray[np.complex128]:
    """log(1 + z). NumPy's own loses the digits of a small complex z."""
    near = np.abs(z) < 0.5
    small = np.log1p(np.where(near, z.real * (2 + z.real) + z.imag**2, 0)) / 2
    modulus = np.where(near, small, np.log(np.maximum(np.abs(1 + z), 1e-300)))
    return modulus + 1j * np.arctan2(z.imag, 1 + z.real)
