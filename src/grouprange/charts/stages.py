"""A chart for each stage of a process."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from grouprange.capability.verdict import ChartVerdict
from grouprange.charts.changes import Change
from grouprange.charts.panels import Signal
from grouprange.charts.result import Chart, Drawn
from grouprange.charts.standard import Standard
from grouprange.data.dataset import About, Reading
from grouprange.errors import InputError
from grouprange.results import Floats, Note

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True, eq=False)
class Unlimited:
    """A stage that is too new for limits."""

    labels: tuple[str, ...]
    points: Mapping[str, Floats]  # by panel
    about: About  # with its dates and remarks by point


@dataclass(frozen=True, repr=False, eq=False)
class Stages(Drawn):
    """What `chart` returns for data in stages. Each has its own limits and capability.

    Attributes
    ----------
    verdict : ChartVerdict
        The last stage's, since that is the process as it is now.
    characteristic : str or None
        What was measured, where the data names it.
    results : dict of Chart
        By the stage's label, in order. One that is too new for limits is only drawn, and noted.
    changes : tuple of Change
        For each of those after the first.
    causes : dict of str to str
        Those of every stage, by label.
    signals : tuple of Signal
        Those of every stage. A position counts from 1 within its stage.
    level : float
        Of the intervals.
    notes : tuple of Note
        On the data as a whole; each chart has its own too.
    reading : Reading or None
        How the file or frame was read.

    Examples
    --------
    >>> import grouprange as gr
    >>> rows = [[5, 9, 6], [8, 4, 5], [6, 5, 6], [6, 7, 6]]
    >>> gr.chart(rows, stage=["old", "old", "new", "new"]).results["new"].labels
    ('3', '4')
    """

    verdict: ChartVerdict
    characteristic: str | None
    results: Mapping[str, Chart]
    changes: tuple[Change, ...]
    causes: Mapping[str, str]
    level: float
    notes: tuple[Note, ...]
    reading: Reading | None
    _every: Mapping[str, Chart | Unlimited]  # in order
    _inputs: tuple[Path, ...]

    @property
    def signals(self) -> tuple[Signal, ...]:
        return tuple(signal for chart in self.results.values() for signal in chart.signals)

    def to_frame(self) -> "pl.DataFrame":
        """The stages as a table: sigma, the center, and the change from the stage before.

        Returns
        -------
        polars.DataFrame
            Its `to_pandas()` converts it.

        Examples
        --------
        >>> import grouprange as gr
        >>> rows = [[5, 9, 6], [8, 4, 5], [6, 5, 6], [6, 7, 6]]
        >>> gr.chart(rows, stage=["old", "old", "new", "new"]).to_frame()["ratio"].to_list()
        [None, 0.25]
        """
        import polars as pl

        changes, rows = {change.after: change for change in self.changes}, []
        for label, chart in self.results.items():
            cpk = chart.capability.cpk if chart.capability else None
            row = {"stage": label, "signals": len(chart.signals)}
            row |= {"sigma": chart.sigma, "center": chart.center, "cpk": cpk}
            if change := changes.get(label):
                low, high = change.interval
                row |= {"ratio": change.ratio, "ratio_low": low, "ratio_high": high}
                row |= {"p_value": change.p_value, "shift": change.shift}
            rows.append(row)
        numbers = ("sigma", "center", "cpk", "ratio", "ratio_low", "ratio_high", "p_value", "shift")
        schema = {"stage": pl.String, "signals": pl.Int64, **dict.fromkeys(numbers, pl.Float64)}
        return pl.DataFrame(rows, schema=schema)

    @property
    def _standard(self) -> Standard:
        label, last = list(self._every.items())[-1]
        if isinstance(last, Unlimited):
            raise InputError(
                f"the last stage, {label!r:.60}, is too new to have limits; wait for more of its"
                " points, or leave its rows out to keep those of the stage before"
            )
        return last._standard
