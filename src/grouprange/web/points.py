"""What each point of a chart tells the pointer and the keyboard, and where it is in the picture."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages, Unlimited
from grouprange.charts.view import every_stage, workings_of
from grouprange.display.chart import words
from grouprange.display.chart.places import PanelPlaces
from grouprange.display.kit import formats
from grouprange.results import Floats

MOST = 2_000  # with more, a pointer can't tell them apart, and only the notable ones answer it
_MOST_VALUES = 25  # of one subgroup
_TEXT_WIDTH = 200  # characters

_Facts = list[tuple[str, str]]


def points_of(result: Chart | Stages, panels: Sequence[PanelPlaces]) -> dict[str, Any]:
    stages = list(every_stage(result).values()) if isinstance(result, Stages) else [result]
    charts = [stage for stage in stages if isinstance(stage, Chart)]
    is_long = sum(len(stage.labels) for stage in stages) > MOST
    may_stage = not {"limits", "sigma"}.intersection(workings_of(charts[0]).given)
    points, start = [], 0
    for stage in stages:
        for index, facts, signals in _described(stage, is_long, charts[-1]):
            at, label = start + index, stage.labels[index]
            point = {
                "label": label,
                "name": f"{words.noun(charts[-1]).capitalize()} {formats.label(label)}",
                "x": round(float(panels[0].x[at]), 5),
                "y": [round(float(p.y[at]), 4) for p in panels if math.isfinite(p.y[at])],
                "facts": facts,
                "signals": signals,
                "may_start": may_stage and index > 0,
            }
            points.append(point)
        start += len(stage.labels)
    excluded = [label for chart in charts for label in chart.exclude]
    return {"points": points, "exclude": excluded, "is_long": is_long}


def _described(
    stage: Chart | Unlimited, is_long: bool, last: Chart
) -> Iterator[tuple[int, _Facts, bool]]:
    """Each point's index, its facts, and whether it signals."""
    if isinstance(stage, Unlimited):
        about, remarks, plotted = stage.about, stage.about.remarks, stage.points
        signals, excluded, values = {}, set(), None
    else:
        about, remarks = workings_of(stage).about, workings_of(stage).remarks
        plotted = {name: panel.points for name, panel in stage.panels.items()}
        signals, excluded, values = _signals(stage), set(stage.exclude), _values(stage)
    indices: Sequence[int] = range(len(stage.labels))
    if is_long:
        chosen = {index for index in indices if stage.labels[index] in excluded}
        indices = sorted({*chosen, *signals, *islice(remarks, MOST)})
    for index in indices:
        label, facts = stage.labels[index], []
        if about.dates and about.dates[index] not in ("", label):
            facts.append(("date", formats.label(about.dates[index])))
        if values and len(values[index]):
            facts.append(("values", _listed(values[index])))
        for name, points in plotted.items():
            if not math.isnan(point := float(points[index])):
                facts.append((words.panel_name(name), words.measure(point, last.sigma)))
        facts += [("signal", text) for text in signals.get(index, ())]
        if label in excluded:
            facts.append(("excluded", "from the limits and the capability"))
        if index in remarks:
            facts.append(("remark", formats.label(remarks[index], _TEXT_WIDTH)))
        yield index, facts, index in signals


def _values(chart: Chart) -> list[Floats] | None:
    """Each subgroup's. An individual is its own point, which says it already."""
    workings = workings_of(chart)
    if workings.values is None or workings.standard.kind.individuals:
        return None
    return np.split(workings.values, np.cumsum(workings.sizes)[:-1])


def _listed(values: Floats) -> str:
    texts = [f"{value:.10g}" for value in values[:_MOST_VALUES]]
    if len(values) > _MOST_VALUES:
        texts.append(f"and {len(values) - _MOST_VALUES:,} more")
    return ", ".join(texts)


def _signals(chart: Chart) -> dict[int, list[str]]:
    found = defaultdict(list)
    for signal in chart.signals[:MOST]:
        text = f"{words.panel_name(signal.panel)}: {words.broken(chart, signal)}"
        found[signal.position - 1].append(text)
    return dict(found)
