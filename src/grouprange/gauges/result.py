"""The two kinds of gauge study, and what can be done with them."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict

from grouprange.data.crossed import Crossed
from grouprange.data.dataset import About, Reading
from grouprange.gauges.by_anova import Anova
from grouprange.gauges.tolerance import Tolerance
from grouprange.gauges.type1 import Type1Figures
from grouprange.gauges.variation import SOURCES, Variation, of_tolerance
from grouprange.gauges.verdict import Verdict
from grouprange.reported import Reported
from grouprange.results import Note

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.axes import Axes


class Methods(TypedDict):
    range: Variation
    anova: Anova


class _Study(Reported):
    def plot(self, axes: Any = None) -> "list[Axes]":
        """Draw the study's plots.

        Parameters
        ----------
        axes : Matplotlib axes, optional
            Six for a crossed study (four with one operator), or one for a type 1 study. By
            default, a new pyplot figure.

        Returns
        -------
        list of Axes

        Examples
        --------
        >>> import grouprange as gr
        >>> from matplotlib.figure import Figure
        >>> study = gr.gauge([[[1.0, 1.2], [1.1, 1.4]], [[4.0, 4.1], [4.3, 4.2]]])
        >>> len(study.plot(Figure().subplots(3, 2)))
        6
        """
        drawn: list[Axes] = self._export().plot(self, axes)
        return drawn


@dataclass(frozen=True, repr=False, eq=False)
class GaugeStudy(_Study):
    """A crossed study of repeatability and reproducibility, by ranges and by ANOVA.

    Attributes
    ----------
    methods : dict
        The figures under "range" (a `Variation`) and "anova" (an `Anova`).
    verdict : Verdict
        ANOVA's figures against AIAG's lines, and how to narrow their interval.
    parts, operators : tuple of str
        Their labels.
    trials : int
        The usual number of readings of one part by one operator.
    n : int
        The number of readings.
    tolerance : float or None
        The width of the specification. None if it is one-sided.
    level : float
        The confidence level of every interval.
    notes : tuple of Note
        Reasons for caution.
    reading : Reading or None
        How the file or frame was read.
    characteristic : str or None
        What was measured, as the table names it.

    Examples
    --------
    >>> import grouprange as gr
    >>> study = gr.gauge([[[1.0, 1.2], [1.1, 1.4]], [[4.0, 4.1], [4.3, 4.2]]])
    >>> round(study.methods["anova"].percent_study, 1), study.verdict.grade
    (7.8, 'acceptable')
    """

    methods: Methods
    verdict: Verdict
    parts: tuple[str, ...]
    operators: tuple[str, ...]
    trials: int
    n: int
    tolerance: float | None
    level: float
    notes: tuple[Note, ...]
    reading: Reading | None
    characteristic: str | None
    _data: Crossed
    _tolerance: Tolerance
    _about: About
    _inputs: tuple[Path, ...]

    def to_frame(self) -> "pl.DataFrame":
        """The components of variation, with a row for each method and source.

        Returns
        -------
        polars.DataFrame
            `method`, `source`, the standard deviation `sd` and its interval's `low` and `high`,
            `percent_study`, `percent_contribution` (to the variance) and `percent_tolerance`.

        Examples
        --------
        >>> import grouprange as gr
        >>> study = gr.gauge([[[1.0, 1.2], [1.1, 1.4]], [[4.0, 4.1], [4.3, 4.2]]])
        >>> study.to_frame().select("method", "source").row(0)
        ('range', 'repeatability')
        """
        import polars as pl

        schema = dict.fromkeys(("method", "source"), pl.String) | dict.fromkeys(
            _FIGURES, pl.Float64
        )
        return pl.DataFrame(self._components(), schema=schema)

    def _components(self) -> list[dict[str, Any]]:
        rows, tolerance = [], self._tolerance.width
        for method, found in (("range", self.methods["range"]), ("anova", self.methods["anova"])):
            for source in SOURCES:
                if (interval := found.intervals[source]) is not None:
                    sd = getattr(found, source)
                    share = sd / found.total if found.total else 0.0
                    width = of_tolerance(sd, tolerance) if tolerance else None
                    figures = (sd, *interval, 100 * share, 100 * share**2, width)
                    named = dict(zip(_FIGURES, figures, strict=True))
                    rows.append({"method": method, "source": source, **named})
        return rows


_FIGURES = ("sd", "low", "high", "percent_study", "percent_contribution", "percent_tolerance")


@dataclass(frozen=True, repr=False, eq=False)
class Type1Study(Type1Figures, _Study):
    """A type 1 study: one part of known size, measured many times.

    Attributes
    ----------
    n : int
        The number of readings.
    mean, sd : float
        Their mean and standard deviation.
    bias : float
        The mean less the reference.
    bias_p : float or None
        The p-value of the t test for no bias. None if every reading is the same.
    cg, cgk : float or None
        0.2·tolerance / (6·sd), and (0.1·tolerance − |bias|) / (3·sd). They need a tolerance.
    intervals : dict of str to Interval
        For "bias", "sd", "cg" and "cgk"; None where there is none.
    grade : {"acceptable", "unacceptable", "unknown"}
        Whether Cg and Cgk reach 1.33.
    reference, tolerance, level : float
        Those in force. With a one-sided specification `tolerance` is None, and Cg and Cgk take
        twice the distance from the reference to the limit.
    notes : tuple of Note
        Reasons for caution.
    reading : Reading or None
        How the file or frame was read.
    characteristic : str or None
        What was measured, as the table names it.

    Examples
    --------
    >>> import grouprange as gr
    >>> study = gr.gauge([20.1, 20.3, 20.2, 20.2, 20.1, 20.3], reference=20, tolerance=8)
    >>> round(study.bias, 3), round(study.cgk, 2), study.grade
    (0.2, 2.24, 'acceptable')
    """

    reference: float
    tolerance: float | None
    level: float
    notes: tuple[Note, ...]
    reading: Reading | None
    characteristic: str | None
    _data: Crossed
    _reference: float  # on the readings' scale, which for long integers has an offset taken off
    _tolerance: Tolerance
    _about: About
    _inputs: tuple[Path, ...]

    def to_frame(self) -> "pl.DataFrame":
        """The bias, the standard deviation, Cg and Cgk, with their intervals.

        Returns
        -------
        polars.DataFrame
            The columns are `figure`, `value`, `low` and `high`.

        Examples
        --------
        >>> import grouprange as gr
        >>> study = gr.gauge([20.1, 20.3, 20.2, 20.2, 20.1, 20.3], reference=20, tolerance=8)
        >>> study.to_frame()["figure"].to_list()
        ['bias', 'sd', 'cg', 'cgk']
        """
        import polars as pl

        rows = [
            (name, getattr(self, name), *(interval or (None, None)))
            for name, interval in self.intervals.items()
        ]
        schema = {"figure": pl.String} | dict.fromkeys(("value", "low", "high"), pl.Float64)
        return pl.DataFrame(rows, schema=schema, orient="row")
