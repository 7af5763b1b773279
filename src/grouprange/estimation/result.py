"""An estimate of sigma, and what can be asked of it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from grouprange.data.dataset import Reading
from grouprange.estimation.methods import Fit, Method
from grouprange.estimation.model import Fitted, Model, described
from grouprange.results import BySize, Interval, Note, Result
from grouprange.theory import inference
from grouprange.theory.inference import Alternative
from grouprange.theory.sums import WeightedSum

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Compared:
    """One method's line in `Estimate.comparison`.

    Attributes
    ----------
    method, dist : str
        The estimator, and the family that it assumes.
    sigma, standard_error : float
        Its answer.
    interval : Interval
        At the estimate's level.
    exact : bool
        Whether that interval is exact for `dist`.

    Examples
    --------
    >>> import grouprange as gr
    >>> result = gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]], compare=True)
    >>> result.comparison[-1].method
    'overall-sd'
    """

    method: str
    dist: str
    sigma: float
    standard_error: float
    interval: Interval
    exact: bool


@dataclass(frozen=True, repr=False)
class Estimate(Result):
    """Sigma, how sure it is, and the subgroups that it came from.

    Attributes
    ----------
    sigma, standard_error : float
        The standard deviation within subgroups, and that estimate's own.
    interval : Interval
        Holds the true sigma with probability `level`.
    level, alternative, trim, method
        As chosen.
    exact : bool
        Whether the interval is exact if the data follows `dist`. A fitted shape's is not.
    sigma0, p_value : float or None
        The test, if one was asked for.
    n : int
        The number of values used.
    partition : dict
        The subgroups used, from size to count.
    dist : str
        The family, shape included, as a name that `dist` accepts.
    fitted : Fitted or None
        What was fitted, if `dist` left the shape open.
    sigma_between, sigma_combined : float or None
        With `between`: the standard deviation of the subgroups' levels, and that of one value.
    sigma_between_interval, sigma_combined_interval : Interval or None
        Two-sided and approximate; they take the subgroups' means as normal.
    notes : tuple of Note
        The reasons for caution.
    comparison : tuple of Compared, or None
        With `compare`: every method's answer.
    reading : Reading or None
        How the file or frame was read.

    Examples
    --------
    >>> import grouprange as gr
    >>> result = gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]])
    >>> round(result.sigma, 3), round(result.interval.high, 3)
    (0.443, 1.214)
    """

    sigma: float
    standard_error: float
    interval: Interval
    level: float
    alternative: Alternative
    exact: bool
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
    fitted: Fitted | None = None
    sigma_between: float | None = None
    sigma_between_interval: Interval | None = None
    sigma_combined: float | None = None
    sigma_combined_interval: Interval | None = None

    def confidence_interval(
        self, level: float | None = None, *, alternative: Alternative | None = None
    ) -> Interval:
        """Another interval for sigma.

        Parameters
        ----------
        level : float, optional
            The chance that it holds sigma; by default, the estimate's own.
        alternative : {"two-sided", "less", "greater"}, optional
            "less" gives (0, high), and "greater" gives (low, inf).

        Returns
        -------
        Interval

        Examples
        --------
        >>> import grouprange as gr
        >>> result = gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]])
        >>> result.confidence_interval(0.9, alternative="less").low
        0.0
        """
        level = self.level if level is None else level
        return inference.interval(self.sigma, self._pivot, level, alternative or self.alternative)

    def test(self, sigma0: float, *, alternative: Alternative | None = None) -> float:
        """Test the hypothesis that sigma is `sigma0`.

        Parameters
        ----------
        sigma0 : float
            The claimed sigma.
        alternative : {"two-sided", "less", "greater"}, optional
            By default, the estimate's own.

        Returns
        -------
        float
            The p-value. 1e-12 stands for anything smaller.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]]).test(0.1) < 0.001
        True
        """
        return inference.p_value(self.sigma, self._pivot, sigma0, alternative or self.alternative)

    def to_frame(self) -> "pl.DataFrame":
        """The comparison as a table, a row a method; without one, this estimate's row.

        Returns
        -------
        polars.DataFrame
            Its `to_pandas()` converts it.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.estimate([[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]]).to_frame().columns
        ['method', 'dist', 'sigma', 'standard_error', 'low', 'high', 'exact']
        """
        import polars as pl

        names = ["method", "dist", "sigma", "standard_error", "low", "high", "exact"]
        lines: tuple[Compared | Estimate, ...] = self.comparison or (self,)
        rows = [(x.method, x.dist, x.sigma, x.standard_error, *x.interval, x.exact) for x in lines]
        return pl.DataFrame(rows, schema=names, orient="row")


@dataclass(frozen=True)
class Question:
    """What the caller wants to know about sigma."""

    level: float
    alternative: Alternative
    sigma0: float | None

    def interval(self, sigma: float, pivot: WeightedSum) -> Interval:
        return inference.interval(sigma, pivot, self.level, self.alternative)

    def answer(
        self, fit: Fit, method: Method, model: Model, trim: int, notes: list[Note]
    ) -> Estimate:
        family, fit, p_value = model.family, model.widened(fit), None
        if self.sigma0 is not None:
            p_value = inference.p_value(fit.sigma, fit.pivot, self.sigma0, self.alternative)
        integrated = method.statistic == "range" and not model.shape  # a fit's error dwarfs theirs
        accuracy = family.accuracy_notes(fit.partition, trim) if integrated else ()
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
            notes=(*fit.left_out(trim), *notes, *accuracy),
            comparison=None,
            reading=None,
            _pivot=fit.pivot,
            fitted=described(model.shape, self.level) if model.shape else None,
        )
