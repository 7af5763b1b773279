"""The families that can be fitted, each as a ladder of shapes, with its prior weight."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from grouprange.results import Floats
from grouprange.theory.curves import GRID, Shape
from grouprange.theory.families.mirrored import on_side, side_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.variable import expit, log_ratio, softplus

_TAIL = expit(-np.abs(GRID))


def _weibull(shape: float) -> Floats:
    return softplus(GRID) ** (1 / shape)


@lru_cache(maxsize=1)
def _normal_scores() -> Floats:
    return NORMAL.quantile(GRID)


def _lognormal(shape: float) -> Floats:
    return np.exp(shape * _normal_scores())


def _gamma(shape: float) -> Floats:
    from scipy.special import gammainccinv, gammaincinv

    low = GRID < 0
    quantiles: Floats = np.r_[
        gammaincinv(shape, _TAIL[low]), gammainccinv(shape, _TAIL[~low])
    ].clip(1e-300)
    return quantiles


def _generalized_gamma(power: float) -> Floats:
    """Its logs are half as skewed as the Weibull's, and the lognormal's aren't skewed at all."""
    return shape_of("gamma", 4.0).x ** (1 / power)


def _folded_normal(shape: float) -> Floats:
    """|Z + shape|, by turning a table of its distribution function round."""
    from scipy.special import ndtr

    x = np.r_[np.geomspace(1e-9, 0.05, 40), shape + np.linspace(-9, 9, 721)]
    x = np.unique(x[x > 0])
    t = log_ratio(ndtr(x - shape) - ndtr(-x - shape), ndtr(shape - x) + ndtr(-x - shape))
    x, t = x[np.isfinite(t)], t[np.isfinite(t)]
    quantiles: Floats = np.exp(np.interp(GRID, t, np.log(x)) + np.minimum(GRID - t[0], 0))
    return quantiles


def _student(shape: float) -> Floats:
    from scipy.special import stdtrit

    quantiles: Floats = np.copysign(stdtrit(shape, _TAIL), GRID)
    return quantiles


_UPRIGHT: dict[str, Callable[[float], Floats]] = {
    "weibull": _weibull,
    "gamma": _gamma,
    "lognormal": _lognormal,
    "gengamma": _generalized_gamma,
    "foldnorm": _folded_normal,
    "t": _student,
}
QUANTILES = tuple(on_side(name, side) for side in (1, -1) for name in _UPRIGHT)  # their names


@lru_cache(maxsize=4096)
def shape_of(family: str, shape: float) -> Shape:
    name, side = side_of(family)
    return Shape(_UPRIGHT[name](shape)) if side > 0 else shape_of(name, shape).mirrored


def family_name(member: str) -> str:
    """Student's t is its own mirror image."""
    return "t" if member == on_side("t", -1) else member


@dataclass(frozen=True)
class Ladder:
    """Shapes of one family. Between each two `marks` lie `rungs` of them, evenly in logs."""

    family: str
    marks: tuple[float, ...]
    prior: float = 1.0
    symmetric: bool = False  # so that its shapes differ in kurtosis, not in skewness
    named: bool = True  # if not, it only fills the gap between those that are
    rungs: int = 20

    @cached_property
    def _log_shapes(self) -> Floats:
        steps = np.arange((len(self.marks) - 1) * self.rungs + 1) / self.rungs
        return np.interp(steps, np.arange(len(self.marks)), np.log(self.marks))

    @cached_property
    def quantiles(self) -> Floats:
        """A column a rung, with sigma 1."""
        shapes = np.exp(self._log_shapes).tolist()
        return np.column_stack([Shape(_UPRIGHT[self.family](shape)).x for shape in shapes])

    def shape_at(self, rung: Floats) -> Floats:
        return np.exp(np.interp(rung, np.arange(len(self._log_shapes)), self._log_shapes))


# The priors were set by simulation, for false alarms near the stated rate across the families.
# From a known origin, the spread of the logs fixes the shape, however small it is.
FROM_ORIGIN = (
    Ladder("weibull", (0.25, 1.5, 12, 1e6), prior=0.23),
    Ladder("gamma", (0.08, 1.5, 100, 1e10), prior=0.07),
    Ladder("lognormal", (3, 0.7, 0.1, 1e-6), prior=0.42),
    Ladder("gengamma", (0.17, 0.8, 6, 5e5), prior=0.07, named=False),
    Ladder("foldnorm", (0.2, 1.5, 10, 1e6), prior=0.21),
)
# With no origin, only the skewness does. These lean right, and their mirror images left.
FREE = (
    Ladder("weibull", (0.4, 3.6), prior=0.05),
    Ladder("gamma", (0.15, 10, 4000), prior=0.1),
    Ladder("lognormal", (1.6, 0.3, 0.01), prior=0.31),
    Ladder("foldnorm", (0.3, 3), prior=0.13),
    Ladder("t", (3.5, 100), prior=0.15, symmetric=True),
)
FREE_BY_NAME = {
    "weibull": Ladder("weibull", (0.4, 3.6, 100)),
    "gamma": Ladder("gamma", (0.15, 10, 4000)),
    "lognormal": Ladder("lognormal", (1.6, 0.3, 0.01)),
    "foldnorm": Ladder("foldnorm", (0.3, 3)),
}


def shape_bounds(family: str) -> tuple[float, float]:
    """A little past the family's ladders."""
    name, _ = side_of(family)
    marks = [x for each in (*FROM_ORIGIN, *FREE) if each.family == name for x in each.marks]
    return min(marks) / 1.1, max(marks) * 1.1
