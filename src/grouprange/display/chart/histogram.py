"""The values behind capability, against the specification and the distribution's curves."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.capability.result import Capability
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import densities, workings_of
from grouprange.display.chart import words
from grouprange.display.chart.plots import charts_of
from grouprange.display.kit import formats
from grouprange.display.kit.figures import (
    BACKING,
    BLACK,
    GREEN,
    INK,
    LITERAL,
    RED,
    WIDE,
    add_legend,
    arrange,
    new_figure,
    set_heading,
    tidy,
)
from grouprange.estimation.rounding import resolution
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_STAGES = 6
_FEWEST_BARS, _MOST_BARS = 5, 60
_FARTHEST = 8  # spans of the values; a limit further off would squeeze them into a sliver
_TOP, _NAME_WIDTH = 0.99, 0.14  # of the axes, for the names of the limits
_BARS = "#c5d6e6"
_CURVES = {"within": ("if stable (Cpk)", INK, "-"), "overall": ("overall (Ppk)", BLACK, ":")}


def drawable(result: Chart | Stages) -> dict[str, tuple[Floats, Capability, Chart]]:
    """The values and the capability of the last few stages that have both."""
    found = [
        (name, (summary.values, chart.capability, chart))
        for name, chart in charts_of(result).items()
        if chart.capability
        and (summary := workings_of(chart).summary)
        and summary.values is not None
    ]
    return dict(found[-MOST_STAGES:])


def histogram_figure(result: Chart | Stages, width: float = WIDE) -> Figure:
    """For a result that is `drawable`. Its stages lie one above another, on one scale."""
    stages = drawable(result)
    figure = new_figure(width, 0.9 + len(stages) * (2.3 if len(stages) == 1 else 1.8))
    every_value = np.concatenate([values for values, *_ in stages.values()])
    span = _span(every_value, [capability for _, capability, _ in stages.values()])
    axes = figure.subplots(len(stages), squeeze=False).flat
    for (name, (values, capability, chart)), ax in zip(stages.items(), axes, strict=True):
        _draw_values(ax, values, chart)
        ax.set_xlim(span)
        _draw_specification(ax, capability, numbered=width == WIDE)
        title = words.label(name, int(4 * width)) if isinstance(result, Stages) else "Histogram"
        set_heading(ax, title, formats.plural(len(values), "value"))
        ax.set_ylabel("Count", size=9)
        ax.locator_params(axis="x", nbins=int(width))
        ax.locator_params(axis="y", nbins=4, integer=True)
        ax.ticklabel_format(axis="x", useOffset=False)
        tidy(ax)
    add_legend(figure)
    arrange(figure)
    return figure


def bar_edges(values: Floats) -> Floats:
    """Each bar spans a whole number of the gauge's steps, or rounding would make a comb of them."""
    least, span = float(values.min()), float(np.ptp(values))
    if not span:
        half = abs(least) / 2000 or 0.5
        return np.array([least - half, least + half])
    width = span / min(max(math.isqrt(len(values)) + 1, _FEWEST_BARS), _MOST_BARS)
    if 0 < (step := resolution(values)) < math.inf:
        width, least, span = step * max(round(width / step), 1), least - step / 2, span + step / 2
    return np.asarray(least + width * np.arange(int(span / width) + 2))


def _draw_values(ax: Axes, values: Floats, chart: Chart) -> None:
    counts, edges = np.histogram(values, bar_edges(values))
    ax.stairs(counts, edges, fill=True, color=_BARS)
    ax.vlines(edges[1:-1], 0, np.minimum(counts[1:], counts[:-1]), color="white", lw=0.7)
    tallest = float(counts.max())
    for name, (x, density) in densities(chart).items():
        label, color, dashes = _CURVES[name]
        expected = density * len(values) * (edges[1] - edges[0])
        ax.plot(x, expected, dashes, color=color, lw=1.3, label=label)
        tallest = max(tallest, min(expected.max(), 1.6 * counts.max()))  # a density may be infinite
    ax.set_ylim(0, 1.25 * tallest)


def _span(values: Floats, capabilities: list[Capability]) -> tuple[float, float]:
    low, high = bar_edges(values)[[0, -1]].tolist()
    reach = _FARTHEST * (high - low)
    limits = (x for each in capabilities for x in (each.lsl, each.target, each.usl))
    near = [x for x in limits if x is not None and low - reach <= x <= high + reach]
    low, high = min([low, *near]), max([high, *near])
    return low - 0.1 * (high - low), high + 0.1 * (high - low)


def _draw_specification(ax: Axes, capability: Capability, numbered: bool) -> None:
    low, high = ax.get_xlim()
    limits = {"LSL": capability.lsl, "Target": capability.target, "USL": capability.usl}
    last_place, height = -math.inf, _TOP
    for name, x in limits.items():
        if x is None:
            continue
        color, place = GREEN if name == "Target" else RED, min(max(x, low), high)
        crowded = place - last_place < _NAME_WIDTH * (high - low) and height == _TOP
        last_place, height = place, _TOP - 0.09 * crowded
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
