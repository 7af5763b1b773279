"""An estimate of sigma, and what can be asked of it."""

from dataclasses import dataclass, field

from grouprange.data.dataset import Reading
from grouprange.estimation.methods import Fit, Method
from grouprange.estimation.notes import left_out
from grouprange.results import BySize, Note, Result
from grouprange.theory import inference
from grouprange.theory.family import Family
from grouprange.theory.inference import Alternative
from grouprange.theory.sums import WeightedSum


@dataclass(frozen=True)
class Compared:
    """One method's line in a comparison. `dist` is the family that it assumes."""

    method: str
    dist: str
    sigma: float
    standard_error: float
    interval: tuple[float, float]
    exact: bool


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """Sigma, how sure it is, and the subgroups that it came from."""

    sigma: float
    standard_error: float
    interval: tuple[float, float]
    level: float
    alternative: Alternative
    exact: bool  # whether the interval is exact for the family, or approximate
    sigma0: float | None
    p_value: float | None
    n: int
    dist: str
    trim: int
    method: str
    partition: BySize[int]
    notes: tuple[Note, ...]
    comparison: tuple[Compared, ...] | None
    reading: Reading | None
    _pivot: WeightedSum = field(compare=False)

    def confidence_interval(
        self, level: float | None = None, *, alternative: Alternative | None = None
    ) -> tuple[float, float]:
        """The interval for sigma. "less" gives (0, high), and "greater" gives (low, inf).

        Here and in `test`, an option that is left out is the estimate's own.
        """
        level = self.level if level is None else level
        return inference.interval(self.sigma, self._pivot, level, alternative or self.alternative)

    def test(self, sigma0: float, *, alternative: Alternative | None = None) -> float:
        """The p-value of the hypothesis sigma = sigma0. 1e-12 stands for anything smaller."""
        return inference.p_value(self.sigma, self._pivot, sigma0, alternative or self.alternative)


@dataclass(frozen=True)
class Question:
    """What the caller wants to know about sigma."""

    level: float
    alternative: Alternative
    sigma0: float | None

    def interval(self, sigma: float, pivot: WeightedSum) -> tuple[float, float]:
        return inference.interval(sigma, pivot, self.level, self.alternative)

    def answer(
        self, fit: Fit, method: Method, family: Family, trim: int, notes: list[Note]
    ) -> Estimate:
        p_value = None
        if self.sigma0 is not None:
            p_value = inference.p_value(fit.sigma, fit.pivot, self.sigma0, self.alternative)
        accuracy = family.accuracy_notes(fit.partition, trim) if method.statistic == "range" else ()
        return Estimate(
            sigma=fit.sigma,
            standard_error=fit.sigma * fit.pivot.sd,
            interval=self.interval(fit.sigma, fit.pivot),
            level=self.level,
            alternative=self.alternative,
            exact=fit.exact,
            sigma0=self.sigma0,
            p_value=p_value,
            n=fit.n,
            dist=family.name,
            trim=trim,
            method=method.name,
            partition=fit.partition,
            notes=(*left_out(fit, trim), *notes, *accuracy),
            comparison=None,
            reading=None,
            _pivot=fit.pivot,
        )
