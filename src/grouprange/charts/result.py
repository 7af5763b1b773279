"""A control chart, and what can be done with it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.capability.result import Capability
from grouprange.capability.verdict import ChartVerdict
from grouprange.charts import limits_file
from grouprange.charts.panels import Panel, Signal
from grouprange.charts.standard import Standard
from grouprange.charts.workings import Workings
from grouprange.data.dataset import Reading
from grouprange.estimation.model import Fitted
from grouprange.estimation.movement import Movement
from grouprange.reported import Reported
from grouprange.results import BySize, Interval, Note, jsonable, public_fields
from grouprange.writing import PathLike, checked_outputs, write_all

if TYPE_CHECKING:
    import polars as pl
    from matplotlib.axes import Axes


class Drawn(Reported, ABC):
    """What a chart and a set of stages can both do."""

    def plot(self, axes: Any = None) -> "list[Axes]":
        """Draw the chart with Matplotlib.

        Parameters
        ----------
        axes : sequence of matplotlib.axes.Axes, optional
            One for each panel. By default, a new pyplot figure is made.

        Returns
        -------
        list of matplotlib.axes.Axes

        Examples
        --------
        >>> import grouprange as gr
        >>> from matplotlib.figure import Figure
        >>> len(gr.chart([[5, 7, 6], [6, 3, 5], [7, 5, 6]]).plot(Figure().subplots(2)))
        2
        """
        drawn: list[Axes] = self._export().plot(self, axes)
        return drawn

    def save_limits(self, path: PathLike) -> None:
        """Write the limits, to judge new data by (Phase II). Of stages, the last one's.

        Parameters
        ----------
        path : str or path
            The JSON file to write.

        Raises
        ------
        InputError
            If it holds something other than limits, or is read-only.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.chart([[5, 7, 6], [6, 3, 5], [7, 5, 6]]).save_limits("limits.json")
        >>> gr.chart([[12, 14, 13]], limits="limits.json").panels["mean"].beyond_limits
        ('1',)
        """
        checked_outputs([path], self._inputs)
        limits_file.check_replaceable(path)
        write_all({path: self._limits_bytes()}, self._inputs)

    def _limits_bytes(self) -> bytes:
        return limits_file.encoded(self._standard)

    @property
    @abstractmethod
    def _standard(self) -> Standard:
        """What new data is to be judged by."""


@dataclass(frozen=True, repr=False, eq=False)
class Chart(Drawn):
    """The process behind the limits, the panels that are judged by them, and capability.

    Attributes
    ----------
    verdict : ChartVerdict
        Whether the process is stable, and whether it is capable.
    characteristic : str or None
        What was measured, where the data names it.
    panels : dict of Panel
        Those of "mean", "range", "sd", "individual" and "moving_range" that apply.
    signals : tuple of Signal
        Every panel's, in the subgroups' order.
    labels : tuple of str
        Each subgroup's.
    sigma : float
        The standard deviation within subgroups.
    method, interval, exact
        How it was estimated, as in an `Estimate`; None if it was given or saved.
    sigma_between, sigma_between_interval, sigma_combined, sigma_combined_interval
        On a three-way chart, as in an `Estimate`; otherwise None.
    sigma_overall, sigma_overall_interval : float or None, and Interval or None
        The standard deviation of all the baseline's values, whatever their subgroups. Its
        interval allows for the movement that they show.
    movement : Movement or None
        How the level moves, if it does.
    center, origin : float or None
        The process's mean, and its least possible value; for a left- family, its greatest.
    dist : str
        The family, shape included, as a name that `dist` accepts.
    fitted : Fitted or None
        What was fitted of its shape and its origin.
    kind, trim, level, alpha, sigmas, rules, wander, baseline, exclude, change
        The settings in force.
    causes : dict of str to str
        By label: those that were given, and the file's remarks on signals and exclusions.
    capability : Capability or None
        If there is a specification.
    run_lengths : dict or None
        With `change`: for each subgroup size, the mean number of subgroups to a signal.
    notes : tuple of Note
        The reasons for caution.
    reading : Reading or None
        How the file or frame was read.

    Examples
    --------
    >>> import grouprange as gr
    >>> chart = gr.chart([[5, 7, 6], [6, 4, 5], [7, 5, 6], [12, 14, 13]], baseline=3)
    >>> round(chart.panels["mean"].limits[3].upper, 2), len(chart.signals)
    (7.71, 1)
    """

    verdict: ChartVerdict
    characteristic: str | None
    kind: str
    dist: str
    fitted: Fitted | None
    trim: int
    sigma: float
    method: str | None
    interval: Interval | None
    exact: bool | None
    level: float
    sigma_between: float | None
    sigma_between_interval: Interval | None
    sigma_combined: float | None
    sigma_combined_interval: Interval | None
    sigma_overall: float | None
    movement: Movement | None
    center: float | None
    origin: float | None
    alpha: float | None
    sigmas: float | None
    rules: str | None
    wander: bool
    baseline: int | None
    exclude: tuple[str, ...]
    causes: Mapping[str, str]
    labels: tuple[str, ...]
    capability: Capability | None
    change: float | None
    run_lengths: BySize[float] | None
    notes: tuple[Note, ...]
    reading: Reading | None
    _panels: tuple[Panel, ...]
    _workings: Workings
    _inputs: tuple[Path, ...]

    @property
    def panels(self) -> dict[str, Panel]:
        return {panel.name: panel for panel in self._panels}

    @property
    def sigma_overall_interval(self) -> Interval | None:
        overall = self._workings.overall
        return overall.interval(self.level) if overall else None

    @property
    def signals(self) -> tuple[Signal, ...]:
        found = (signal for panel in self._panels for signal in panel.signals)
        return tuple(sorted(found, key=lambda signal: signal.position))

    def to_dict(self) -> dict[str, Any]:
        derived = {"sigma_overall_interval": self.sigma_overall_interval, "panels": self.panels}
        return public_fields(self) | {name: jsonable(x) for name, x in derived.items()}

    def to_frame(self) -> "pl.DataFrame":
        """The points as a table, a row for each subgroup on each panel.

        Returns
        -------
        polars.DataFrame
            Its `to_pandas()` converts it.

        Examples
        --------
        >>> import grouprange as gr
        >>> gr.chart([[5, 7, 6], [6, 3, 5], [7, 5, 6]]).to_frame().columns
        ['panel', 'subgroup', 'size', 'point', 'lower', 'center', 'upper', 'signal']
        """
        import polars as pl

        def table(panel: Panel) -> pl.DataFrame:
            points = pl.DataFrame(
                {"subgroup": self.labels, "size": panel.sizes, "point": panel.points}
            )
            lines = {
                name: pl.col("size").replace_strict(
                    {size: getattr(at, name) for size, at in panel.limits.items()}, default=None
                )
                for name in ("lower", "center", "upper")
            }
            signal = np.isin(np.arange(len(self.labels)) + 1, [s.position for s in panel.signals])
            return points.select(
                pl.lit(panel.name).alias("panel"), pl.all(), **lines, signal=signal
            )

        return pl.concat(map(table, self._panels)).fill_nan(None)

    @property
    def _standard(self) -> Standard:
        return self._workings.standard
