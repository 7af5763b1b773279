"""How the level and the spread changed from one stage to the next."""

from dataclasses import dataclass

import numpy as np

from grouprange.charts.result import Chart
from grouprange.estimation.ratio import Ratio
from grouprange.estimation.shapes.plausible import interval_of
from grouprange.results import Floats, Interval

_QUANTILES = 256  # of each stage's draws


@dataclass(frozen=True)
class Change:
    """How the center and sigma changed from one stage to the next.

    Attributes
    ----------
    before, after : str
        The two stages' labels.
    ratio : float
        The later sigma over the earlier.
    interval : Interval
        For that ratio.
    p_value : float
        For the hypothesis that sigma didn't change. 1e-9 stands for anything smaller.
    exact : bool
        Whether those two are exact if the data follows its distribution.
    shift, shift_interval : float or None, and Interval or None
        The later mean less the earlier; None where only ranges were kept. The interval allows
        for the movement within each stage.
    combined_ratio, combined_interval : float or None, and Interval or None
        On a three-way chart, the later combined sigma over the earlier.

    Examples
    --------
    >>> import grouprange as gr
    >>> rows = [[5, 9, 6], [8, 4, 5], [6, 5, 6], [6, 7, 6]]
    >>> change = gr.chart(rows, stage=["old", "old", "new", "new"]).changes[0]
    >>> change.ratio, change.p_value < 0.1, round(change.shift, 2)
    (0.25, True, -0.17)
    """

    before: str
    after: str
    ratio: float
    interval: Interval
    p_value: float
    exact: bool
    shift: float | None
    shift_interval: Interval | None
    combined_ratio: float | None
    combined_interval: Interval | None


def change_of(before: str, old: Chart, after: str, new: Chart) -> Change:
    first, second, level = old._workings, new._workings, new.level
    assert first.pivot is not None
    assert second.pivot is not None
    ratio, error = new.sigma / old.sigma, Ratio(second.pivot, first.pivot)
    shift = shift_interval = combined_ratio = combined_interval = None
    if first.summary and second.summary:
        shift = second.summary.mean - first.summary.mean
        if (earlier := _errors(old)) is not None and (later := _errors(new)) is not None:
            earlier, later = _paired(earlier, later)
            shift_interval = interval_of(shift + later - earlier, level, shift)
    if first.components and second.components and old.sigma_combined and new.sigma_combined:
        earlier, later = _paired(first.components.combined_draws, second.components.combined_draws)
        combined_ratio = new.sigma_combined / old.sigma_combined
        combined_interval = interval_of(later / earlier, level, combined_ratio)
    return Change(
        before=before,
        after=after,
        ratio=ratio,
        interval=error.interval(ratio, level),
        p_value=error.p_value(ratio),
        exact=bool(old.exact and new.exact),
        shift=shift,
        shift_interval=shift_interval,
        combined_ratio=combined_ratio,
        combined_interval=combined_interval,
    )


def _errors(chart: Chart) -> Floats | None:
    """The plausible centers, less the data's mean."""
    workings = chart._workings
    if workings.overall:
        return workings.overall.center_errors
    output = workings.standard.process.output()
    return None if output.plausible is None else output.plausible.centers * output.sigma


def _paired(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """Evenly spread pairs of the two, as if drawn apart: each quantile meets every other."""
    at = (np.arange(_QUANTILES) + 0.5) / _QUANTILES
    earlier, later = np.meshgrid(np.quantile(first, at), np.quantile(second, at))
    return earlier.ravel(), later.ravel()
