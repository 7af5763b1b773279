"""A family of distributions, known up to location and scale."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

import numpy as np

from grouprange.errors import InputError, whole_number
from grouprange.results import Floats, Ints, Note
from grouprange.theory.chebyshev import integrate
from grouprange.theory.information import scale_information
from grouprange.theory.moments import adaptive_moments, grid_moments, mean_range
from grouprange.theory.range_integral import RangeIntegral
from grouprange.theory.range_variable import RangeVariable
from grouprange.theory.sums import Term
from grouprange.theory.variable import Variable, logistic_density
from grouprange.wording import Choice

MAX_SIZE = 10**6
MAX_TRIM = 100
DEPTHS = (10.0, 20.0, 35.0, 50.0, 60.0, 90.0, 130.0, 200.0, 300.0, 450.0, 690.0)

_BATCH = 64  # sizes whose integrals fit in the processor's cache together
_AIM, _PROMISE, _USELESS = 5e-12, 1e-10, 1e-4  # relative errors of d2 and d3


@dataclass(frozen=True)
class Moments:
    """The mean and standard deviation of R/σ, and an estimate of their relative error."""

    d2: float
    d3: float
    error: float

    @property
    def merit(self) -> float:
        """C(j): one over the relative variance of the estimate from one range."""
        return (self.d2 / self.d3) ** 2


class Family(Variable):
    """A subclass gives a name, the support, `quantile`, `log_odds` and `pdf` of any one member.

    All else follows from those numerically. A subclass overrides what it has in closed form.
    """

    name: str  # for people: a user's own SciPy class may be called anything
    is_normal = False
    is_exponential = False
    side = 1  # −1 if it is mirrored, so that its origin is its greatest value

    def __init__(self) -> None:
        self._moments: dict[tuple[int, int], Moments] = {}
        self._merits: dict[tuple[int, float], dict[int, float]] = {}
        self._ranges: dict[tuple[int, int], Variable] = {}

    @property
    def upright(self) -> "Family":
        """The family that it mirrors; itself, if it is no mirror image."""
        return self

    @property
    def bound(self) -> float:
        """The end of the support where the origin lies; infinite if there is no origin."""
        low, high = self.support
        return low if self.side > 0 else high

    @property
    def mean(self) -> float:
        return self._mean_sd_error[0]

    @property
    def sd(self) -> float:
        return self._mean_sd_error[1]

    def moments(self, sizes: Iterable[int], trim: int) -> dict[int, Moments]:
        """d2 and d3 for each size, at full accuracy."""
        sizes = list(sizes)
        if new := [size for size in sizes if (size, trim) not in self._moments]:
            for size, row in zip(new, self._compute(np.array(new), trim).tolist(), strict=True):
                if not row[2] < _USELESS:
                    raise InputError(
                        f"d2 and d3 of {self.name} at size {size:,} can't be computed in double"
                        " precision; use a smaller size or a less extreme shape"
                    )
                self._moments[size, trim] = Moments(*row)
        return {size: self._moments[size, trim] for size in sizes}

    def d2(self, size: int) -> float:
        """With no trim. Alone, it is far quicker than with d3."""
        if known := self._moments.get((size, 0)):
            return known.d2
        return mean_range(self, self.reach, size)[0] / self.sd

    def merits(self, sizes: Ints, trim: int, tolerance: float = 1e-6) -> Floats:
        """C(j) for many sizes, quickly, and accurately enough to compare partitions."""
        known = self._merits.setdefault((trim, tolerance), {})
        if new := [size for size in sizes.tolist() if size not in known]:
            mean, sd, _ = grid_moments(self, self.reach, np.array(new), trim, tolerance).T
            known.update(zip(new, (mean / np.maximum(sd, 1e-150)) ** 2, strict=True))
        return np.array([known[size] for size in sizes.tolist()])

    def exact_moments(self, size: int, trim: int) -> tuple[Fraction, Fraction] | None:
        """d2 and d3² as fractions, if they are rational and of a length worth showing."""
        return None

    def range(self, size: int, trim: int) -> Variable:
        """The distribution of R/σ."""
        if (size, trim) not in self._ranges:
            moments = self.moments([size], trim)[size]
            variable = RangeVariable(self, self.reach, size, trim, moments.d2, moments.d3)
            self._ranges[size, trim] = variable
        return self._ranges[size, trim]

    def range_quantiles(self, sizes: Ints, trim: int, t: float) -> Floats:
        """The R/σ with log-odds t for each size, without tabulating each. NaN where that fails."""
        moments = self.moments(sizes.tolist(), trim)
        d2, d3 = np.array([(moments[size].d2, moments[size].d3) for size in sizes.tolist()]).T
        batches = np.array_split(np.arange(len(sizes)), math.ceil(len(sizes) / _BATCH))
        return np.concatenate(
            [
                RangeIntegral(self, self.reach, sizes[rows], trim).quantiles(t, d2[rows], d3[rows])
                for rows in batches
            ]
        )

    def sample_mean(self, size: int) -> Term:
        """The mean of `size` values, as the one term of a `WeightedSum`."""
        return Term(self, 1 / size, size)

    @cached_property
    def information(self) -> float | None:
        """One value's Fisher information for log scale; None where it sets no bound."""
        return scale_information(self, self.reach)

    @cached_property
    def reach(self) -> float:
        """The log-odds beyond which the tails add nothing to any range's variance."""
        deep_enough = (depth for depth in DEPTHS if self.tails_end_by(depth))
        return next(deep_enough, DEPTHS[-1])

    def tails_end_by(self, depth: float) -> bool:
        return bool(self._log_tail(depth) < math.log(1e-14 / MAX_SIZE))

    def accuracy_notes(self, sizes: Iterable[int], trim: int) -> tuple[Note, ...]:
        size, worst = max(self.moments(sizes, trim).items(), key=lambda item: item[1].error)
        if worst.error <= _PROMISE:
            return ()
        message = (
            f"d2 and d3 of {self.name} at size {size:,} are good to about {worst.error:.0e},"
            f" not the usual {_PROMISE:.0e}. Rely on no more digits than that."
        )
        return (Note("low_accuracy", message),)

    def _compute(self, sizes: Ints, trim: int) -> Floats:
        """Rows of d2, d3 and their relative error."""
        if trim == 0 and sizes.tolist() == [2]:  # a pair's mean square range is 2σ²
            mean, error = mean_range(self, self.reach, 2)
            d2 = mean / self.sd
            error = (error + self._mean_sd_error[2]) * max(1, d2**2 / (2 - d2**2))
            return np.array([[d2, math.sqrt(2 - d2**2), error]])
        found = grid_moments(self, self.reach, sizes, trim, _AIM)
        for row, size in zip(found, sizes, strict=True):
            if not row[2] <= _AIM + self._mean_sd_error[2]:
                row[:] = adaptive_moments(self, self.reach, int(size), trim, row[0])
        found[:, :2] /= self.sd
        found[:, 2] += self._mean_sd_error[2]
        return found

    def _log_tail(self, depth: float) -> float:
        """The log of what the tails add to the variance at this depth, in quartile units."""
        with np.errstate(all="ignore"):
            low, first, third, high = self.quantile(np.array([-depth, -1, 1, depth]))
            return float(2 * np.log((high - low) / (third - first)) - depth)

    @cached_property
    def _mean_sd_error(self) -> tuple[float, float, float]:
        last = self._log_tail(self.reach)
        decay = (self._log_tail(self.reach - 5) - last) / 5
        if not decay > 1e-4:
            raise no_variance(self.name)
        median, first, third = self.quantile(np.array([0.0, -1, 1]))
        half = np.array([0, 3, *(depth for depth in DEPTHS if depth <= self.reach)])
        edges = np.array([-half[::-1], half])

        def moment(power: int) -> tuple[float, float]:
            def integrand(t: Floats, _: Ints) -> Floats:
                values: Floats = (self.quantile(t) - median) ** power * logistic_density(t)
                return values

            totals, errors = integrate(integrand, edges, 1e-14)
            return totals.sum(), errors.sum()

        offset, (square, error) = moment(1)[0], moment(2)
        variance = square - offset**2
        error = (error + math.exp(last) * (third - first) ** 2 / decay) / variance
        if not error < _USELESS:
            raise no_variance(self.name)
        return float(median + offset), math.sqrt(variance), float(error)


def no_variance(name: str) -> InputError:
    return InputError(
        f"{name} has no finite variance (or tails too heavy to integrate), so there is no sigma"
        " to estimate; choose a family with lighter tails, such as ",
        Choice(dist="t:5"),
    )


def checked_trim(trim: object) -> int:
    return whole_number("trim", trim, 0, MAX_TRIM)


def least_size(trim: int) -> int:
    """The smallest subgroup that still has a range when `trim` values go from each end."""
    return 2 * trim + 2


def checked_size(size: object, trim: int, name: str = "size") -> int:
    return whole_number(
        f"with trim {trim}, {name}" if trim else name, size, least_size(trim), MAX_SIZE
    )
