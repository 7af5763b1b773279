"""A chart for each stage of a process, and how sigma changed from one to the next."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING

from grouprange.charts.assembly import assemble, points_for
from grouprange.charts.baseline import excluded_labels
from grouprange.charts.panels import Signal
from grouprange.charts.result import Chart, Drawn
from grouprange.charts.settings import Settings
from grouprange.data.dataset import MAX_STAGES, Context, Reading
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.estimation.ratio import Ratio
from grouprange.results import Interval, Note

if TYPE_CHECKING:
    import polars as pl


Stage = tuple[Grouped | Series, Context]


@dataclass(frozen=True)
class Change:
    """How sigma changed from one stage to the next.

    Attributes
    ----------
    before, after : str
        The two stages' labels.
    ratio : float
        The later sigma over the earlier.
    interval : Interval
        For that ratio.
    p_value : float
        For the hypothesis of no change. 1e-9 stands for anything smaller.
    exact : bool
        Whether those two are exact if the data follows its distribution.

    Examples
    --------
    >>> import grouprange as gr
    >>> rows = [[5, 9, 6], [8, 4, 5], [6, 5, 6], [6, 7, 6]]
    >>> change = gr.chart(rows, stage=["old", "old", "new", "new"]).changes[0]
    >>> change.ratio, change.p_value < 0.1
    (0.25, True)
    """

    before: str
    after: str
    ratio: float
    interval: Interval
    p_value: float
    exact: bool


@dataclass(frozen=True, repr=False, eq=False)
class Stages(Drawn):
    """What `chart` returns for data in stages. Each has its own limits and capability.

    Attributes
    ----------
    results : dict of Chart
        By the stage's label, in order.
    changes : tuple of Change
        For each stage after the first.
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

    results: Mapping[str, Chart]
    changes: tuple[Change, ...]
    level: float
    notes: tuple[Note, ...]
    reading: Reading | None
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

        numbers = ("sigma", "center", "cpk", "ratio", "ratio_low", "ratio_high", "p_value")
        changes = [(None,) * 4, *((c.ratio, *c.interval, c.p_value) for c in self.changes)]
        rows = [
            (
                label,
                len(one.signals),
                one.sigma,
                one.center,
                one.capability and one.capability.cpk,
                *change,
            )
            for (label, one), change in zip(self.results.items(), changes, strict=True)
        ]
        schema = [
            ("stage", pl.String),
            ("signals", pl.Int64),
            *((name, pl.Float64) for name in numbers),
        ]
        return pl.DataFrame(rows, schema=schema, orient="row")

    @property
    def _last(self) -> Chart:
        return list(self.results.values())[-1]

    def _limits_bytes(self) -> bytes:
        return self._last._limits_bytes()


def chart_stages(
    stages: Mapping[str, Stage],
    reading: Reading | None,
    notes: tuple[Note, ...],
    settings: Settings,
) -> Stages:
    """`notes` are the whole file's."""
    if settings.saved or settings.known.sigma is not None:
        raise InputError(
            "each stage estimates its own sigma, and this one is given or saved; leave out the"
            " stages, or the sigma and the limits"
        )
    if len(stages) > MAX_STAGES:
        raise InputError(
            f"there are {len(stages):,} stages, above the limit of {MAX_STAGES}; name a column that"
            " changes only when the process does"
        )
    points, results, first = {}, {}, 1
    try:
        for label, (sample, _) in stages.items():
            points[label] = points_for(sample, settings, first)
            first += len(points[label].labels)
    except InputError as error:
        raise InputError(f"in the stage {label!r:.60}, ", error.message) from None
    every_label = tuple(name for each in points.values() for name in each.labels)
    excluded = excluded_labels(settings.exclude, every_label)
    try:
        for label, (sample, context) in stages.items():
            own = replace(settings, exclude=[x for x in excluded if x in points[label].labels])
            context = replace(context, notes=tuple(x for x in context.notes if x not in notes))
            results[label] = assemble(sample, points[label], reading, context, own)
    except InputError as error:
        raise InputError(f"in the stage {label!r:.60}, ", error.message) from None
    changes = tuple(_change(results, *pair, settings.level) for pair in pairwise(results))
    inputs = next(iter(results.values()))._inputs
    return Stages(results, changes, settings.level, notes, reading, inputs)


def _change(results: Mapping[str, Chart], before: str, after: str, level: float) -> Change:
    old, new = results[before], results[after]
    assert old._pivot is not None
    assert new._pivot is not None
    ratio, error = new.sigma / old.sigma, Ratio(new._pivot, old._pivot)
    exact = bool(old.exact and new.exact)
    return Change(before, after, ratio, error.interval(ratio, level), error.p_value(ratio), exact)
