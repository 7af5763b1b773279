"""Any family turned round: the law of −X, for data that leans left, as purity or yield does."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

from grouprange.results import Floats, Ints
from grouprange.theory.family import Family, Moments
from grouprange.theory.sums import Term
from grouprange.theory.variable import Variable

LEFT = "left-"


class Mirrored(Family):
    """A range is the same either way round, so all that concerns ranges is the original's."""

    side = -1

    def __init__(self, original: Family) -> None:
        super().__init__()
        self.name, self._original = LEFT + original.name, original
        self.is_smooth = original.is_smooth

    @property
    def upright(self) -> Family:
        return self._original

    @property
    def support(self) -> tuple[float, float]:
        low, high = self._original.support
        return 0.0 - high, 0.0 - low  # never −0.0

    @property
    def mean(self) -> float:
        return 0.0 - self._original.mean

    @property
    def sd(self) -> float:
        return self._original.sd

    def quantile(self, t: Floats) -> Floats:
        return -self._original.quantile(-t)

    def log_odds(self, x: Floats) -> Floats:
        return -self._original.log_odds(-x)

    def pdf(self, x: Floats) -> Floats:
        return self._original.pdf(-x)

    def sample_mean(self, size: int) -> Term:
        term = self._original.sample_mean(size)
        return replace(term, weight=-term.weight)

    def moments(self, sizes: Iterable[int], trim: int) -> dict[int, Moments]:
        return self._original.moments(sizes, trim)

    def d2(self, size: int) -> float:
        return self._original.d2(size)

    def merits(self, sizes: Ints, trim: int, tolerance: float = 1e-6) -> Floats:
        return self._original.merits(sizes, trim, tolerance)

    def exact_moments(self, size: int, trim: int) -> tuple[Fraction, Fraction] | None:
        return self._original.exact_moments(size, trim)

    def range(self, size: int, trim: int) -> Variable:
        return self._original.range(size, trim)

    def range_quantiles(self, sizes: Ints, trim: int, t: float) -> Floats:
        return self._original.range_quantiles(sizes, trim, t)

    @cached_property
    def information(self) -> float | None:
        return self._original.information

    @cached_property
    def reach(self) -> float:
        return self._original.reach


def on_side(name: str, side: int) -> str:
    """The name of an upright family, once it is turned to this side."""
    return name if side > 0 else LEFT + name


def side_of(name: str) -> tuple[str, int]:
    """The inverse of `on_side`."""
    return name.removeprefix(LEFT), -1 if name.startswith(LEFT) else 1
