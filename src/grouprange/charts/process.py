"""The stable process that a chart compares its points with. It gives limits for any size."""

import math
from dataclasses import dataclass

from grouprange.charts.law import Law, Limits
from grouprange.errors import InputError, real_number
from grouprange.theory.chi import Chi
from grouprange.theory.family import Family
from grouprange.theory.sums import Term, WeightedSum

LEVELS = ("mean", "individual")  # the other panels show spread


@dataclass(frozen=True)
class Process:
    family: Family
    trim: int
    sigma: float
    center: float | None  # None where only ranges were kept
    origin: float | None  # the least possible value, for a family that is bounded below
    alpha: float | None  # one of these two sets the limits' width
    sigmas: float | None

    def limits(self, panel: str, size: int) -> Limits:
        law = self.law(panel, size)
        if not (math.ulp(law.mean) < law.sd / 100 and math.isfinite(law.mean + 100 * law.sd)):
            raise InputError(
                f"the level is {law.mean:.3g} and sigma is {self.sigma:.3g}, and double precision"
                " can't hold limits for that; subtract a common offset, or change the units"
            )
        if self.sigmas is not None:
            return law.sigma_limits(self.sigmas)
        assert self.alpha is not None
        return law.probability_limits(self.alpha)

    def law(self, panel: str, size: int) -> Law:
        family = self.family
        if panel not in LEVELS:
            spread = Chi(size - 1) if panel == "sd" else family.range(size, self.trim)
            return Law(WeightedSum([Term(spread, 1.0, 1)]), self.sigma)
        assert self.center is not None
        mean = WeightedSum([_mean_of(family, size)])
        if self.origin is None:
            return Law(mean, self.sigma / family.sd, self.center, family.mean, -math.inf)
        # The origin and the center fix the scale, so the center's noise shrinks with the limit.
        least = family.support[0]
        scale = (self.center - self.origin) / (family.mean - least)
        return Law(mean, scale, self.origin, least, self.origin)


def _mean_of(family: Family, size: int) -> Term:
    if family.name == "normal":
        return Term(family, size**-0.5, 1)
    if family.name == "exponential":
        return Term(Chi(2 * size, squared=True), 1.0, 1)
    return Term(family, 1 / size, size)


def headroom(family: Family) -> float:
    """How many sigmas the mean lies above the origin; infinite if the family has none."""
    return (family.mean - family.support[0]) / family.sd


@dataclass(frozen=True)
class Known:
    """What the caller has fixed about the process; None is left to the data or to a default."""

    sigma: float | None
    center: float | None
    origin: float | None
    alpha: float | None
    sigmas: float | None

    def __post_init__(self) -> None:
        bounds = {"sigma": (0, math.inf), "alpha": (1e-9, 1), "sigmas": (0, 7)}
        for name, number in vars(self).items():
            if number is not None:
                object.__setattr__(self, name, real_number(name, number, *bounds.get(name, ())))
        if self.alpha is not None and self.sigmas is not None:
            raise InputError("alpha and sigmas each set the width of the limits; give one of them")

    def process(self, family: Family, trim: int, sigma: float, mean: float | None) -> Process:
        """Fill in the rest. `sigma` is the known one or an estimate; `mean` is the data's."""
        alpha, sigmas = self.alpha, self.sigmas
        if alpha is None and sigmas is None:
            alpha, sigmas = (None, 3.0) if family.name == "normal" else (0.0027, None)
        return Process(family, trim, sigma, *self._place(family, sigma, mean), alpha, sigmas)

    def _place(
        self, family: Family, sigma: float, mean: float | None
    ) -> tuple[float | None, float | None]:
        """The center and the origin."""
        if math.isinf(headroom(family)):
            if self.origin is not None:
                raise InputError(
                    f"origin is for a family with a least value, and {family.name} has none; give"
                    " center, or another dist"
                )
            return mean if self.center is None else self.center, None
        origin, rise = self.origin or 0.0, sigma * headroom(family)
        if self.center is None:
            if mean is None and self.origin is None:
                return None, None
            if self.sigma is not None or mean is None or mean <= origin:
                return origin + rise, origin
            return mean, origin
        if self.sigma is not None and abs(self.center - rise - origin) > 0.01 * rise:
            if self.origin is not None:
                raise InputError(
                    f"for {family.name}, this sigma and origin put the center at"
                    f" {origin + rise:.6g}, not {self.center:g}; give two of the three"
                )
            return self.center, self.center - rise
        if self.center <= origin:
            raise InputError(
                f"center is {self.center:g}, but {family.name} data lies above its origin,"
                f" {origin:g}; give the least possible value as origin"
            )
        return self.center, origin
