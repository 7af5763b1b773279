"""The values behind capability, against the specification and the distribution's curves."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.capability.result import Capability
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import densities, every_stage, workings_of
from grouprange.display.kit import distribution, figures, formats
from grouprange.display.kit.figures import BACKING, BLACK, GREEN, INK, LITERAL, RED, WIDE
from grouprange.display.kit.identity import measured
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_STAGES = 6
_FARTHEST = 8  # spans of the values; a limit further off would squeeze them into a sliver
_TOP = 0.99  # of the axes, for the names of the limits
_ROOMY = 5.0  # inches of a histogram that can spare room for the limits' numbers
_CURVES = {"within": ("if stable", INK, "-"), "overall": ("overall", BLACK, ":")}


def drawable(result: Chart | Stages) -> dict[str, Chart]:
    """The last few stages whose values are at hand."""
    found = [
        (name, stage)
        for name, stage in every_stage(result).items()
        if isinstance(stage, Chart)
        and (summary := workings_of(stage).summary)
        and summary.values is not None
    ]
    return dict(found[-MOST_STAGES:])


def values_of(chart: Chart) -> Floats:
    """The baseline's, of a chart that is `drawable`."""
    summary = workings_of(chart).summary
    assert summary is not None
    assert summary.values is not None
    return summary.values


def histogram_figure(result: Chart | Stages, width: float = WIDE) -> Figure:
    """For a result that is `drawable`. Its stages lie one above another, on one scale."""
    stages = drawable(result)
    figure = figures.new_figure(width, 0.9 + len(stages) * (2.3 if len(stages) == 1 else 1.8))
    span = span_of(list(stages.values()))
    axes = figure.subplots(len(stages), squeeze=False).flat
    for (name, chart), ax in zip(stages.items(), axes, strict=True):
        figures.tidy(ax)
        draw(ax, chart, span, formats.label(name, int(4 * width)) or "Histogram")
    figures.add_legend(figure)
    figures.arrange(figure)
    return figure


def draw(ax: Axes, chart: Chart, span: tuple[float, float], title: str) -> None:
    values = values_of(chart)
    most, area = distribution.draw_bars(ax, values, measured(workings_of(chart).about))
    tallest = float(most)
    for name, (x, density) in densities(chart).items():
        label, color, dashes = _CURVES[name]
        ax.plot(x, area * density, dashes, color=color, lw=1.3, label=label)
        tallest = max(tallest, min(area * density.max(), 1.6 * most))  # a density may be infinite
    ax.set(xlim=span, ylim=(0, 1.25 * tallest))
    if chart.capability:
        _draw_specification(ax, chart.capability)
    figures.set_heading(ax, title, formats.plural(len(values), "value"))


def limits_of(capability: Capability) -> dict[str, float]:
    limits = {"LSL": capability.lsl, "Target": capability.target, "USL": capability.usl}
    return {name: x for name, x in limits.items() if x is not None}


def span_of(charts: Sequence[Chart]) -> tuple[float, float]:
    values = np.concatenate([values_of(chart) for chart in charts])
    return span_about(values, [chart.capability for chart in charts if chart.capability])


def span_about(values: Floats, capabilities: list[Capability]) -> tuple[float, float]:
    """It holds the values, and the limits that are near them."""
    low, high = distribution.bar_edges(values)[[0, -1]].tolist()
    reach = _FARTHEST * (high - low)
    limits = (x for each in capabilities for x in limits_of(each).values())
    near = [x for x in limits if low - reach <= x <= high + reach]
    low, high = min([low, *near]), max([high, *near])
    return low - 0.1 * (high - low), high + 0.1 * (high - low)


def _draw_specification(ax: Axes, capability: Capability) -> None:
    (low, high), inches = ax.get_xlim(), figures.size_of(ax)[0]
    numbered = inches > _ROOMY
    name_width = (high - low) * (1.0 if numbered else 0.5) / inches
    last_place, height = -math.inf, _TOP
    for name, x in limits_of(capability).items():
        color, place = GREEN if name == "Target" else RED, min(max(x, low), high)
        crowded = place - last_place < name_width and height == _TOP
        last_place, height = place, _TOP - 0.1 if crowded else _TOP
        text = f"{name} {x:.10g}" if numbered or not low < x < high else name
        style: dict[str, Any] = {"va": "top", "size": 8, "color": color, **LITERAL}
        style["transform"] = ax.get_xaxis_transform()
        if x <= low:
            ax.text(low, height, f" ← {text}", ha="left", **style)
        elif x >= high:
            ax.text(high, height, f"{text} → ", ha="right", **style)
        else:
            ax.axvline(x, 0, height - 0.1, color=color, ls="--" if color == RED else "-.", lw=1.1)
            ax.text(x, height, text, ha="center", bbox=BACKING, **style)
