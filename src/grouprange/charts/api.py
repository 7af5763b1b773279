"""A control chart from data."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack, overload

from grouprange.capability.verdict import REQUIRED
from grouprange.charts.assembly import assemble, points_for
from grouprange.charts.kinds import KindName
from grouprange.charts.notes import SHUFFLED, row_numbers
from grouprange.charts.options import ChartOptions
from grouprange.charts.result import Chart
from grouprange.charts.settings import Settings, settings_of
from grouprange.charts.stages import Stages
from grouprange.charts.staging import chart_stages
from grouprange.data.dataset import Dataset
from grouprange.estimation.methods import MethodName
from grouprange.reading import staging
from grouprange.reading.intake import take
from grouprange.theory.families.lookup import DistLike
from grouprange.writing import PathLike

_Stage = str | int | Iterable[Any]


@overload
def chart(
    data: Any, *, stage: None = None, stage_at: None = None, **options: Unpack[ChartOptions]
) -> Chart: ...
@overload
def chart(
    data: Any, *, stage: _Stage, stage_at: Any = None, **options: Unpack[ChartOptions]
) -> Stages: ...
@overload
def chart(
    data: Any, *, stage: None = None, stage_at: _Stage, **options: Unpack[ChartOptions]
) -> Stages: ...
def chart(
    data: Any,
    *,
    value: str | int | None = None,
    group: Any = None,
    size: int | None = None,
    shuffle: int | None = None,
    dist: DistLike | None = None,
    trim: int | None = None,
    method: MethodName | None = None,
    level: float = 0.95,
    kind: KindName | None = None,
    alpha: float | None = None,
    sigmas: float | None = None,
    rules: str | None = None,
    wander: bool = False,
    baseline: int | None = None,
    exclude: Any = None,
    sigma: float | None = None,
    center: float | None = None,
    origin: float | None = None,
    limits: PathLike | Chart | Stages | None = None,
    lsl: float | None = None,
    usl: float | None = None,
    target: float | None = None,
    required: float = REQUIRED,
    change: float | None = None,
    specs: Any = None,
    stage: str | int | Iterable[Any] | None = None,
    stage_at: Any = None,
    title: str | None = None,
    details: Mapping[str, object] | None = None,
    causes: Mapping[Any, str] | None = None,
) -> Chart | Stages:
    """A control chart with limits, and false-alarm rates, from the data's real distribution.

    Parameters
    ----------
    data, value, group, size, shuffle
        As in `estimate`. For records of ranges, the data is `read(frame, range="R", size=5)`.
    dist : str or SciPy distribution, optional
        As in `estimate`; by default the normal, or that of `limits`. A SciPy object's own
        location and scale are not used.
    trim : int, optional
        Drop this many values from each end of a subgroup before taking its range.
    method : str, optional
        The estimator of sigma; by default, the one that uses the plotted spread.
    level : float, default 0.95
        The confidence level of every interval.
    kind : {"xbar-r", "xbar-s", "r", "i-mr", "i-mr-r"}, optional
        By default, the one that suits the data. "i-mr-r" is for batches that differ by nature.
    alpha : float, optional
        The false-alarm rate of probability limits. The default is 0.0027, but for the normal.
    sigmas : float, optional
        Limits at this many standard deviations instead. The normal's default is 3.
    rules : str, optional
        Run rules: "western-electric", "nelson", or your own, such as "side:7,trend:6".
    wander : bool, default False
        Take the level's routine wander as part of the process, so that its limits hold it.
    baseline : int, optional
        Only this many first subgroups set the limits and the capability. All are judged.
    exclude : label or list of labels, optional
        Subgroups that don't set them. Unlabelled ones count from 1.
    sigma, center : float, optional
        Known values, in place of estimates.
    origin : float, optional
        The least possible value; for a left- family, the greatest. By default it is 0, and is
        fitted if the data contradicts that.
    limits : path, Chart or Stages, optional
        Judge this data by saved or earlier limits.
    lsl, usl : float, optional
        The specification limits, for capability. By default, those that the file gives.
    target : float, optional
        The target, for Cpm.
    required : float, default 1.33
        The least Cpk and Ppk that the verdict calls capable.
    change : float, optional
        Add the run lengths to a signal, once sigma is this many times as large.
    specs : path or data frame, optional
        A table with the columns characteristic, lsl, usl and target, to look this one up in.
    stage : str, int or array_like, optional
        A frame's column of stages, or a label for each row. Each stage gets its own limits.
    stage_at : label or list of labels, optional
        A stage starts at each of these points.
    title : str, optional
        The report's. By default, the worksheet's own.
    details : dict, optional
        Lines under that title, such as {"Part": "A-113"}.
    causes : dict, optional
        A remark for each of some labels, to stand beside its signal or its exclusion.

    Returns
    -------
    Chart or Stages
        Stages with `stage` or `stage_at`, or for data that `read` was given a `stage` for.

    Raises
    ------
    InputError
        If the data or an option is unusable. The message names the remedy.

    Examples
    --------
    >>> import grouprange as gr
    >>> result = gr.chart([[5, 7, 6], [6, 4, 5], [7, 5, 6], [12, 14, 13]], baseline=3)
    >>> result.panels["mean"].beyond_limits
    ('4',)
    """
    settings = settings_of(locals())
    if isinstance(stage, str | int):
        data = staging.read_in_stages(data, stage, value, group, size)
        value = group = size = stage = None
    parts: dict[str | None, tuple[Any, Any]] = {}
    if stage is not None:
        parts.update(staging.split(data, group, stage).items())
    elif isinstance(data, Dataset) and data._stages:
        parts.update((label, (part, group)) for label, part in data._stages.items())
    elif stage_at is not None:
        parts[None] = data, group
    else:
        return chart_one(data, settings, value=value, group=group, size=size, shuffle=shuffle)
    samples = {}
    for label, (part, groups) in parts.items():
        sample, reading, context = take(part, value=value, group=groups, size=size, shuffle=shuffle)
        samples[label] = sample, settings.completed(context)
    reading = data.reading if isinstance(data, Dataset) else reading
    result = chart_stages(samples, stage_at, reading, settings)
    return result if shuffle is None else replace(result, notes=(*result.notes, SHUFFLED))


def chart_one(
    data: Any,
    settings: Settings,
    *,
    value: object = None,
    group: object = None,
    size: int | None = None,
    shuffle: int | None = None,
) -> Chart:
    sample, reading, context = take(data, value=value, group=group, size=size, shuffle=shuffle)
    context = settings.completed(context)
    points = points_for(sample, context, settings)
    result = assemble(points, reading, context, settings)
    more = row_numbers(data, result.exclude, numbered=points.table.labels is None)
    if shuffle is not None:
        more.append(SHUFFLED)
    return replace(result, notes=(*result.notes, *more)) if more else result
