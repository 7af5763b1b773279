"""A control chart from data."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypedDict, Unpack, overload

from grouprange.charts import staging
from grouprange.charts.assembly import assemble, points_for
from grouprange.charts.kinds import KindName
from grouprange.charts.notes import SHUFFLED, row_numbers
from grouprange.charts.result import Chart
from grouprange.charts.settings import Settings, settings_of
from grouprange.charts.stages import Stages, chart_stages
from grouprange.data.dataset import Dataset
from grouprange.estimation.methods import MethodName
from grouprange.reading.intake import take
from grouprange.theory.families.lookup import DistLike
from grouprange.writing import PathLike


class _Options(TypedDict, total=False):
    """Those of `chart` but `stage`, which decides what it returns."""

    value: str | int | None
    group: Any
    size: int | None
    shuffle: int | None
    dist: DistLike | None
    trim: int | None
    method: MethodName | None
    level: float
    kind: KindName | None
    alpha: float | None
    sigmas: float | None
    rules: str | None
    baseline: int | None
    exclude: Any
    sigma: float | None
    center: float | None
    origin: float | None
    limits: PathLike | Chart | Stages | None
    lsl: float | None
    usl: float | None
    target: float | None
    change: float | None
    specs: Any


@overload
def chart(data: Any, *, stage: None = None, **options: Unpack[_Options]) -> Chart: ...
@overload
def chart(
    data: Any, *, stage: str | int | Iterable[Any], **options: Unpack[_Options]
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
    baseline: int | None = None,
    exclude: Any = None,
    sigma: float | None = None,
    center: float | None = None,
    origin: float | None = None,
    limits: PathLike | Chart | Stages | None = None,
    lsl: float | None = None,
    usl: float | None = None,
    target: float | None = None,
    change: float | None = None,
    specs: Any = None,
    stage: str | int | Iterable[Any] | None = None,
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
    baseline : int, optional
        Only this many first subgroups set the limits and the capability. All are judged.
    exclude : label or list of labels, optional
        Subgroups that don't set them. Unlabelled ones count from 1.
    sigma, center : float, optional
        Known values, in place of estimates.
    origin : float, optional
        The least possible value. By default it is 0, and is fitted if the data contradicts that.
    limits : path, Chart or Stages, optional
        Judge this data by saved or earlier limits.
    lsl, usl : float, optional
        The specification limits, for capability. By default, those that the file gives.
    target : float, optional
        The target, for Cpm.
    change : float, optional
        Add the run lengths to a signal, once sigma is this many times as large.
    specs : path or data frame, optional
        A table with the columns characteristic, lsl, usl and target, to look this one up in.
    stage : str, int or array_like, optional
        A frame's column of stages, or a label for each row. Each stage gets its own limits.

    Returns
    -------
    Chart or Stages
        Stages with `stage`, or for data that `read` was given a `stage` for.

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
    settings = settings_of(
        dist=dist,
        trim=trim,
        method=method,
        level=level,
        kind=kind,
        alpha=alpha,
        sigmas=sigmas,
        rules=rules,
        baseline=baseline,
        exclude=exclude,
        sigma=sigma,
        center=center,
        origin=origin,
        limits=limits,
        lsl=lsl,
        usl=usl,
        target=target,
        change=change,
        specs=specs,
    )
    if isinstance(stage, str | int):
        data = staging.read_in_stages(data, stage, value, group, size)
        value = group = size = stage = None
    if stage is not None:
        parts = staging.split(data, group, stage)
    elif isinstance(data, Dataset) and data._stages:
        parts = {label: (part, group) for label, part in data._stages.items()}
    else:
        return chart_one(data, settings, value=value, group=group, size=size, shuffle=shuffle)
    stages = {}
    for label, (part, groups) in parts.items():
        sample, _, context = take(part, value=value, group=groups, size=size, shuffle=shuffle)
        stages[label] = sample, settings.specified(context, value)
    # A note is the whole file's if every stage has it; stages that differ are no mixture.
    first, *others = (context.notes for _, context in stages.values())
    notes = [note for note in first if all(note in each for each in others)]
    reading = data.reading if stage is None else None
    return chart_stages(stages, reading, (*notes, *[SHUFFLED] * (shuffle is not None)), settings)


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
    points = points_for(sample, settings)
    result = assemble(sample, points, reading, settings.specified(context, value), settings)
    more = row_numbers(data, result.exclude, numbered=points.table.labels is None)
    more += [SHUFFLED] * (shuffle is not None)
    return replace(result, notes=(*result.notes, *more)) if more else result
