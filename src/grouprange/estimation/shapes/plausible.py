"""Processes that could have given the data: each a shape, a sigma and a center.

A twin errs by a known amount, so taking its error off the data's estimates gives one of them.
An interval is a pair of their quantiles, and a chart's limit a quantile of their mixture.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from statistics import NormalDist

import numpy as np

from grouprange.estimation.shapes.lmoments import TWINS, Twins
from grouprange.results import Floats, Interval, Ints
from grouprange.theory.curves import GRID, Curve, Shape
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum
from grouprange.theory.variable import logit

_LATTICE = 2584  # points, whose ranks step by these in each dimension, to fill a cube evenly
_STEPS = (1, 1597, 1091)
_SCORES = np.linspace(-3.75, 3.75, 11)


@dataclass(frozen=True, eq=False)
class Plausible:
    """Equally likely processes, in estimated sigmas from the estimated center."""

    shapes: tuple[Shape, ...]
    which: Ints  # each one's shape
    sigmas: Floats
    centers: Floats
    origin: float | None = None  # where they all share one; above 0 if they are mirrored

    @cached_property
    def by_shape(self) -> list[tuple[Shape, Ints]]:
        return [(shape, np.flatnonzero(self.which == at)) for at, shape in enumerate(self.shapes)]

    def placed(self) -> tuple[Floats, Floats]:
        """The shift and the scale that turn each one's shape into its values."""
        means = np.array([shape.mean for shape in self.shapes])[self.which]
        if self.origin is None:
            return self.centers - self.sigmas * means, self.sigmas
        return np.full(len(means), self.origin), (self.centers - self.origin) / means

    def pivot(self) -> WeightedSum:
        """The distribution of σ̂/σ. Past the last draws, its logs go on as a wide normal's do."""
        logs = np.sort(-np.log(self.sigmas))
        t = logit((np.arange(len(logs)) + 0.5) / len(logs))
        far = GRID[t[-1] + 1 < GRID]
        beyond = 1.5 * logs.std() * (NORMAL.quantile(far) - NORMAL.quantile(t[-1:]))
        x = np.exp(np.r_[logs[0] - beyond[::-1], logs, logs[-1] + beyond])
        curve = Curve(x, np.r_[-far[::-1], t, far], (1.0, float(logs.std())))
        return WeightedSum([Term(curve, 1.0, 1)])


@dataclass(frozen=True, eq=False)
class Draws:
    """Shapes, and for each draw the twin that it came from."""

    shapes: tuple[Shape, ...]
    which: Ints  # rising
    twin: Ints
    twins: Twins
    best: Shape  # the one that the estimates assume

    @classmethod
    def of_known(cls, family: Family, twins: Twins) -> "Draws":
        shape = known_shape(family)
        return cls((shape,), np.zeros(TWINS, np.int64), np.arange(TWINS), twins, shape)

    def within(self, partition: Mapping[int, int], error: float) -> Floats:
        """Sigmas over an estimate from ranges, whose relative standard error is `error`.

        σ/σ̂ = (d2 of the best shape / d2 of the draw's) / (the twin's estimate over its truth).
        The twin's spread stands in for its ranges, and its log is scaled to have that error.
        """

        def mean_range(shape: Shape) -> float:
            return sum(count * shape.d2(size) for size, count in partition.items())

        errors = self._spreads ** (error / self._own_error)
        sigmas: Floats = mean_range(self.best) / self._each(mean_range) / errors
        return sigmas

    def overall(self, n: int) -> Floats:
        """Sigmas over the standard deviation of n values. A twin's log error shrinks as 1/√n."""
        return self._of_twins(self.twins.sd) ** -math.sqrt(self.twins.n / n)

    def processes(self, sigmas: Floats, n: float, origin: float | None) -> Plausible:
        """With these sigmas, and centers about the mean of n values; infinite if it is known.

        A twin's mean errs by so many sigmas or, from a known origin, by such a factor.
        """
        true, shrink = self._each(lambda shape: shape.mean), math.sqrt(self.twins.n / n)
        if origin is None:
            centers = sigmas * (true - self._means) * shrink
        else:
            centers = origin * (1 - (true / self._means) ** shrink)
        return Plausible(self.shapes, self.which, sigmas, centers, origin)

    @cached_property
    def _means(self) -> Floats:
        return self._of_twins(self.twins.mean) * self._each(lambda shape: shape.side)

    @cached_property
    def _spreads(self) -> Floats:
        """Over the true ones."""
        return self._of_twins(self.twins.spread) / self._each(lambda shape: shape.d2(2) / 2)

    @cached_property
    def _own_error(self) -> float:
        spreads = self.twins.spread(slice(None), self.best.upright.x)
        return float(spreads.std()) / (self.best.d2(2) / 2)

    def _of_twins(self, statistic: Callable[[Ints, Floats], Floats]) -> Floats:
        """Upright, since a mirrored shape's twin is the mirror image of the original's."""
        ends = np.searchsorted(self.which, np.arange(len(self.shapes) + 1))
        spans = zip(self.shapes, pairwise(ends.tolist()), strict=True)
        return np.concatenate([statistic(self.twin[a:b], one.upright.x) for one, (a, b) in spans])

    def _each(self, of: Callable[[Shape], float]) -> Floats:
        return np.array([of(shape) for shape in self.shapes])[self.which]


@lru_cache(maxsize=32)
def known_shape(family: Family) -> Shape:
    return Shape.of(family)


def normal_processes(sigmas: Floats, center_errors: Floats) -> Plausible:
    """A normal mean is independent of the spread, so it needs no twins."""
    centers = center_errors * lattice_scores(0)
    return Plausible((known_shape(NORMAL),), np.zeros(_LATTICE, np.int64), sigmas, centers)


@lru_cache(maxsize=64)
def sigmas_from(pivot: WeightedSum | None, dimension: int = 1) -> Floats:
    """Sigmas over an estimate with this pivot, or over a known one. Dimensions are independent."""
    if pivot is None:
        return np.ones(_LATTICE)
    tails = (math.erfc(abs(z) / math.sqrt(2)) / 2 for z in _SCORES)
    ends = [pivot.quantile(tail, upper=z > 0) for z, tail in zip(_SCORES, tails, strict=True)]
    curve = np.polynomial.Polynomial.fit(_SCORES, np.log(ends), 6)
    sigmas: Floats = np.exp(-curve(lattice_scores(dimension)))
    return sigmas


@lru_cache(maxsize=len(_STEPS))
def lattice_scores(dimension: int) -> Floats:
    ranks = np.arange(_LATTICE) * _STEPS[dimension] + _LATTICE // 3 * dimension
    return NORMAL.quantile(logit((ranks % _LATTICE + 0.5) / _LATTICE))


def interval_of(draws: Floats, level: float, estimate: float, most: float = math.inf) -> Interval:
    """The middle of the draws, stretched if need be to hold the estimate.

    Past the outermost draws, it goes on widening as a normal's would, but never beyond `most`.
    """
    ordered, tail = np.sort(draws), (1 - level) / 2
    place = max(len(draws) * tail - 0.5, 0)
    outside, part = int(place), place % 1
    low = float(ordered[outside] * (1 - part) + ordered[outside + 1] * part)
    high = float(ordered[-1 - outside] * (1 - part) + ordered[-2 - outside] * part)
    if not place:
        score, middle = NormalDist().inv_cdf, float(np.median(ordered))
        stretch = score(tail) / score(0.5 / len(draws))
        if low >= 0 and middle > 0:  # in logs, so that what can't be negative never is
            low, high = (middle * (end / middle) ** stretch for end in (low, high))
        else:
            low, high = (middle + (end - middle) * stretch for end in (low, high))
    return Interval(min(low, estimate), max(min(high, most), estimate))
