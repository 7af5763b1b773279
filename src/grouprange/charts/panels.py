"""One statistic's points, judged against their limits."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from grouprange.charts.points import Points
from grouprange.charts.rules import BEYOND_LIMITS, broken_rules
from grouprange.processes.law import Law, Limits
from grouprange.processes.process import Process
from grouprange.results import BySize, Floats, Ints, Mask, Result
from grouprange.theory.family import least_size

Array = TypeVar("Array", bound=NDArray[Any])

_USUAL_SIZES = (2, 3, 4, 5, 6, 8, 10, 15, 25)
_PLOTTED_RANKS = 150
_FLOAT_NOISE = 1e-6  # of a step


@dataclass(frozen=True, slots=True)
class Signal:
    """A point that breaks a rule.

    Attributes
    ----------
    panel, subgroup : str
        Where it is: the panel's name, and the subgroup's label.
    position : int
        The subgroup's place, from 1.
    rule : str
        "beyond_limits", or a run rule such as "nelson_2" or "side_7".

    Examples
    --------
    >>> import grouprange as gr
    >>> gr.chart([[5, 7, 6], [6, 4, 5], [7, 5, 6], [12, 14, 13]], baseline=3).signals
    (Signal(panel='mean', subgroup='4', position=4, rule='beyond_limits'),)
    """

    panel: str
    subgroup: str
    position: int
    rule: str


@dataclass(frozen=True, repr=False, eq=False)
class Panel(Result):
    """One statistic of every subgroup, judged against its limits.

    Attributes
    ----------
    name : str
        "mean", "range", "sd", "individual" or "moving_range".
    limits : dict of Limits
        By subgroup size.
    points, sizes : ndarray
        Each subgroup's statistic, NaN where it has none, and the size that picks its limits.
    beyond_limits : tuple of str
        The labels of the points outside them.
    expected_false_alarms : float
        How many a stable process would put there.
    signals : tuple of Signal
        Those points, and the ones that break a run rule.

    Examples
    --------
    >>> import grouprange as gr
    >>> gr.chart([[5, 7, 6], [6, 3, 5], [7, 5, 6]]).panels["range"].points
    array([2., 3., 2.])
    """

    name: str
    limits: BySize[Limits]
    points: Floats
    sizes: Ints
    beyond_limits: tuple[str, ...]
    expected_false_alarms: float
    signals: tuple[Signal, ...]
    _process: Process = field(compare=False)
    _unjudged: frozenset[int]  # the sizes whose limit beside the origin is finer than the data


def panel_of(
    name: str, points: Points, process: Process, rules: str | None, step: Callable[[], float]
) -> Panel:
    """`step` gives the data's resolution, which is seldom needed."""
    values, sizes = points.of(name)
    limits, unjudged, expected = {}, set(), 0.0
    beyond, scores = np.zeros(len(values), bool), np.full(len(values), np.nan)
    # Moving ranges overlap, so runs of them come by chance far too often.
    rules = None if name == "moving_range" else rules
    for size in np.unique(sizes[~np.isnan(values)]).tolist():
        here = (sizes == size) & ~np.isnan(values)
        law, lines = process.law(name, size), process.limits(name, size)
        judged = _judged(law, lines, step)
        if judged is not lines:
            unjudged.add(size)
        limits[size] = lines = replace(lines, false_alarm_rate=judged.false_alarm_rate)
        beyond[here] = (values[here] < judged.lower) | (values[here] > judged.upper)
        expected += lines.false_alarm_rate * int(here.sum())
        if rules:
            scores[here] = law.scores(values[here])
    outside = np.flatnonzero(beyond).tolist()
    broken = [(index, BEYOND_LIMITS) for index in outside]
    broken += broken_rules(rules, scores) if rules and limits else []
    return Panel(
        name=name,
        limits=BySize(limits),
        points=read_only(values),
        sizes=read_only(sizes),
        beyond_limits=tuple(points.labels[index] for index in outside),
        expected_false_alarms=expected,
        signals=tuple(Signal(name, points.labels[i], i + 1, rule) for i, rule in sorted(broken)),
        _process=process,
        _unjudged=frozenset(unjudged),
    )


def _judged(law: Law, lines: Limits, step: Callable[[], float]) -> Limits:
    """Rounding alone puts points at the law's end, so a limit finer than the data moves past it."""
    rate = lines.false_alarm_rate
    if 0 < lines.lower - law.floor < math.inf and lines.lower - law.floor < step():
        lower = law.floor - step() * _FLOAT_NOISE
        return replace(lines, lower=lower, false_alarm_rate=rate - law.below(lines.lower))
    if 0 < law.ceiling - lines.upper < math.inf and law.ceiling - lines.upper < step():
        upper = law.ceiling + step() * _FLOAT_NOISE
        return replace(lines, upper=upper, false_alarm_rate=rate - law.above(lines.upper))
    return lines


def run_lengths(points: Points, process: Process, change: float) -> BySize[float]:
    """The mean number of subgroups to the first spread beyond the limits, once sigma has changed.

    For the data's sizes and the usual ones. Size 1 stands for the panel of individuals.
    """
    spread = "sd" if "sd" in points.kind.panels else "range"
    sizes = {*_USUAL_SIZES, *np.unique(points.table.sizes).tolist()}
    panels = {size: spread for size in sizes if size >= least_size(process.within.trim)}
    if "individual" in points.kind.panels:
        panels[1] = "individual"
    lengths = {}
    for size, panel in panels.items():
        limits, law = process.limits(panel, size), process.law(panel, size).stretched(change)
        chance = law.below(limits.lower) + law.above(limits.upper)
        lengths[size] = 1 / chance if chance > 1e-12 else math.inf
    return BySize(lengths)


def quantile_pairs(panel: Panel, used: Mask) -> tuple[int, Floats, Floats]:
    """The commonest size, and its used points' expected and observed quantiles."""
    usable = used & ~np.isnan(panel.points)
    if panel.name == "moving_range":
        usable &= np.roll(used, 1)
    if not usable.any():
        return 0, np.empty(0), np.empty(0)
    size = int(np.bincount(panel.sizes[usable]).argmax())
    observed = np.sort(panel.points[usable & (panel.sizes == size)])
    ranks = np.arange(n := len(observed))
    if n > _PLOTTED_RANKS:  # every extreme point, and ever fewer towards the middle
        half = np.geomspace(1, n / 2, _PLOTTED_RANKS // 2).astype(np.int64) - 1
        ranks = np.unique(np.r_[half, n - 1 - half])
    law = panel._process.best_law(panel.name, size)
    expected = [law.quantile(min(p, 1 - p), upper=p > 0.5) for p in (ranks + 0.5) / n]
    return size, np.array(expected), observed[ranks]


def read_only(array: Array) -> Array:
    copy = array.copy()
    copy.flags.writeable = False
    return copy
