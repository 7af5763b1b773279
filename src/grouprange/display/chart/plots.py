"""A chart's panels on Matplotlib axes. Stages follow one another along the same axes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS
from grouprange.charts.stages import Stages
from grouprange.charts.view import unjudged
from grouprange.display.chart import words
from grouprange.display.chart.ticks import subgroup_ticks
from grouprange.display.kit import formats
from grouprange.display.kit.figures import (
    AMBER,
    BLACK,
    GREY,
    INK,
    LITERAL,
    PALE,
    RED,
    set_heading,
    size_of,
    tidy,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Charts = Mapping[str, Chart]  # by stage; a chart without stages stands alone, under ""

_JOINED = 600  # more points than this are drawn as dots, in a bitmap of bounded size
_STEPS = 150  # limits that change more often than this would fill the panel with risers
_BITMAP: dict[str, Any] = {"rasterized": True, "antialiased": False}  # flat colours compress
_ROOMY = 4.0  # inches of a panel that can spare a margin for its limits' numbers
_LINE_HEIGHT = 0.15  # inches, of those numbers
_CHARACTERS_AN_INCH = 13  # of a stage's name
_SHADE = "#eceff2"


def charts_of(result: Chart | Stages) -> Charts:
    return result.results if isinstance(result, Stages) else {"": result}


def panel_names(charts: Charts) -> list[str]:
    return list(dict.fromkeys(name for chart in charts.values() for name in chart.panels))


def draw_charts(charts: Charts, axes: Sequence[Axes]) -> None:
    labels = [label for chart in charts.values() for label in chart.labels]
    starts = np.cumsum([0, *(len(chart.labels) for chart in charts.values())]).tolist()
    for name, ax in zip(panel_names(charts), axes, strict=True):
        drawn = [
            (chart, chart.panels[name], start)
            for chart, start in zip(charts.values(), starts, strict=False)
            if name in chart.panels
        ]
        for chart, panel, start in drawn:
            _draw_points(ax, panel, start, len(labels))
            _mark_points(ax, chart, panel, start, len(labels))
            _draw_limits(ax, panel, start, len(labels))
        for start in starts[1:-1]:
            ax.axvline(start + 0.5, color=GREY, lw=0.8, ls=":")
        ax.margins(y=0.08)
        positions, texts = subgroup_ticks(labels, size_of(ax)[0])
        ax.set_xticks(positions, texts, **LITERAL)
        ax.set_xlim(0.5 - len(labels) / 200, len(labels) + 0.5 + len(labels) / 200)
        tidy(ax)
        if ax is axes[0] and len(charts) > 1:
            _name_stages(ax, list(charts), starts)
        last_chart, last_panel, _ = drawn[-1]
        remark = _false_alarms([panel for _, panel, _ in drawn])
        if size_of(ax)[0] >= _ROOMY:
            size = usual_size(last_panel)
            _number_limits(ax, last_panel, size, last_chart.sigma)
            remark += f"; numbers for size {size:,}" * (len(last_panel.limits) > 1)
        set_heading(ax, words.panel_name(name).capitalize(), remark)
    axes[-1].set_xlabel(words.noun(last_chart).capitalize(), size=9)


def usual_size(panel: Panel) -> int:
    """The commonest size of the plotted subgroups; of two as common, the larger."""
    sizes, counts = np.unique(panel.sizes[~np.isnan(panel.points)], return_counts=True)
    return int(sizes[counts == counts.max()].max())


def limit_steps(panel: Panel) -> tuple[list[float], list[int]]:
    """The edges between which the limits stay the same, and the size that holds between each."""
    # A subgroup without a point takes the limits before it, so that a gap never blanks them.
    present = np.flatnonzero(~np.isnan(panel.points))
    starts = present[np.diff(panel.sizes[present], prepend=-1) != 0]
    edges = np.r_[0, starts[1:], len(panel.points)] + 0.5
    return edges.tolist(), panel.sizes[starts].tolist()


def marked(panel: Panel) -> tuple[list[int], list[int]]:
    """The indices of the points beyond the limits, and of the others that break a run rule."""
    beyond = {signal.position - 1 for signal in panel.signals if signal.rule == BEYOND_LIMITS}
    return sorted(beyond), sorted({signal.position - 1 for signal in panel.signals} - beyond)


def _draw_points(ax: Axes, panel: Panel, start: int, total: int) -> None:
    x = start + np.arange(1, len(panel.points) + 1)
    if total > _JOINED:
        size = 2.0 if total < 10 * _JOINED else 1.0
        ax.plot(x, panel.points, "s", color=PALE, ms=size, mew=0, **_BITMAP)
    else:
        ax.plot(x, panel.points, "o-", color=INK, ms=3.5 if total < 100 else 2, mew=0, lw=0.8)


def _mark_points(ax: Axes, chart: Chart, panel: Panel, start: int, total: int) -> None:
    beyond, runs = marked(panel)
    names = set(chart.exclude)
    excluded = [i for i, label in enumerate(chart.labels) if label in names]
    dense = total > _JOINED
    scale = 1 if not dense else 0.6 if len(panel.signals) < _JOINED else 0.4
    for name, at, marker, size, color, fill in (
        ("breaks a run rule", runs, "^", 7.5, AMBER, "white"),
        ("beyond the limits", beyond, "D", 6, RED, RED),
        ("excluded", excluded, "o", 11, GREY, "none"),
    ):
        if at:
            style: dict[str, Any] = {"ms": size * scale, "mew": 1.2 * scale, "zorder": 4}
            style |= _BITMAP if dense else {}
            x = np.add(at, start + 1)
            ax.plot(x, panel.points[at], marker, label=name, mec=color, mfc=fill, **style)
    if chart.baseline and chart.baseline < len(panel.points):
        ends = start + 0.5, start + chart.baseline + 0.5
        ax.axvspan(*ends, color=_SHADE, lw=0, label="baseline", zorder=0)


def _draw_limits(ax: Axes, panel: Panel, start: int, total: int) -> None:
    edges, sizes = limit_steps(panel)
    x = np.add(edges, start)
    crowded = len(sizes) * total > _STEPS * len(panel.points) and len(sizes) > 1
    for line, name, color, dashes in (
        ("upper", "limits" + ", a line for each size" * crowded, RED, "--"),
        ("center", "center", BLACK, "-"),
        ("lower", None, RED, "--"),
    ):
        heights = [getattr(panel.limits[size], line) for size in sizes]
        style: dict[str, Any] = {"color": color, "ls": dashes, "label": name, "zorder": 3}
        if line == "lower" and unjudged(panel).keys() >= set(sizes):
            style |= {"color": GREY, "ls": ":", "label": "too fine to judge"}
        if crowded:
            ax.hlines(sorted(set(heights)), x[0], x[-1], lw=0.7, **style)
        else:
            ax.step(x, [*heights, heights[-1]], where="post", lw=1, **style)


def _number_limits(ax: Axes, panel: Panel, size: int, sigma: float) -> None:
    lines = panel.limits[size]
    lower_color = GREY if size in unjudged(panel) else RED
    # On skewed data the lower limit lies close to the center; keep their numbers apart.
    apart = float(np.ptp(ax.get_ylim())) * _LINE_HEIGHT / size_of(ax)[1]
    for name, value, height, color in (
        ("UCL", lines.upper, max(lines.upper, lines.center + apart), RED),
        ("CL", lines.center, lines.center, BLACK),
        ("LCL", lines.lower, min(lines.lower, lines.center - apart), lower_color),
    ):
        text, place = f"{name} {words.measure(value, sigma)}", ax.get_yaxis_transform()
        ax.text(1.006, height, text, transform=place, va="center", size=8, color=color)


def _name_stages(ax: Axes, names: list[str], starts: list[int]) -> None:
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.12 * (high - low))
    for name, start, end in zip(names, starts, starts[1:], strict=False):
        room = int(_CHARACTERS_AN_INCH * size_of(ax)[0] * (end - start) / starts[-1])
        if room >= min(len(name), 7):
            text, place = words.label(name, room), ax.get_xaxis_transform()
            style: dict[str, Any] = {"ha": "center", "va": "top", "size": 9, "color": INK}
            ax.text((start + end + 1) / 2, 0.99, text, transform=place, **style, **LITERAL)


def _false_alarms(panels: list[Panel]) -> str:
    rates = [lines.false_alarm_rate for panel in panels for lines in panel.limits.values()]
    span = dict.fromkeys(formats.percent(rate, 2) for rate in (min(rates), max(rates)))
    return f"false alarms {' to '.join(span)}"
