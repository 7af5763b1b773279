"""A chart's panels on Matplotlib axes. Stages follow one another along the same axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import about_of, every_stage, points_on, unjudged, zone_edges
from grouprange.display.chart import marks, words
from grouprange.display.chart.about import latest
from grouprange.display.chart.ticks import subgroup_ticks
from grouprange.display.kit import figures, formats
from grouprange.display.kit.figures import BITMAP, BLACK, GREY, INK, LITERAL, PALE, RED, size_of
from grouprange.display.kit.identity import measured
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_JOINED = 600  # more points than this are drawn as dots, in a bitmap of bounded size
_STEPS = 150  # limits that change more often than this would fill the panel with risers
_ROOMY = 4.0  # inches of a panel that can spare a margin for its limits' numbers
_LINE_HEIGHT = 0.15  # inches, of those numbers
_LOWEST_ZONE = 0.09  # inches, of one that has room for its letter
_CHARACTERS_AN_INCH = 13  # of a stage's name
_BASELINE, _ZONES = "#eef1f4", "#b9c1c9"


def panel_names(result: Chart | Stages) -> list[str]:
    charts = [result] if isinstance(result, Chart) else result.results.values()
    return list(dict.fromkeys(name for chart in charts for name in chart.panels))


def draw_charts(result: Chart | Stages, axes: Sequence[Axes], stacked: bool = False) -> None:
    """The points lie at 1, 2, 3 and so on, through all the stages.

    Of `stacked` axes, only the lowest names them.
    """
    stages, last = every_stage(result), latest(result)
    labels = [label for stage in stages.values() for label in stage.labels]
    starts = np.cumsum([0, *(len(stage.labels) for stage in stages.values())]).tolist()
    total = len(labels)
    for name, ax in zip(panel_names(result), axes, strict=True):
        figures.tidy(ax)
        drawn = []
        for stage, start in zip(stages.values(), starts, strict=False):
            _draw_points(ax, points_on(stage, name), start, total)
            if isinstance(stage, Chart) and name in stage.panels:
                drawn.append((stage, stage.panels[name], start))
                _draw_judged(ax, stage, stage.panels[name], start, total)
        for start in starts[1:-1]:
            ax.axvline(start + 0.5, color=GREY, lw=0.8, ls=":")
        ax.margins(y=0.16 if last.rules else 0.1)
        ax.locator_params(axis="y", nbins=5)
        positions, texts = subgroup_ticks(labels, size_of(ax)[0])
        if stacked and ax is not axes[-1]:
            positions, texts = [], []
        ax.set_xticks(positions, texts, **LITERAL)
        ax.set_xlim(0.5 - total / 200, total + 0.5 + total / 200)
        if ax is axes[0] and len(stages) > 1:
            _name_stages(ax, list(stages), starts)
        _annotate(ax, drawn)
    figures.name_axis(axes[-1], "x", words.noun(last).capitalize())


def _draw_judged(ax: Axes, chart: Chart, panel: Panel, start: int, total: int) -> None:
    marks.mark_points(ax, chart, panel, start, dense=total > _JOINED)
    _draw_limits(ax, panel, start, total)
    if _has_zones(chart, panel):
        _draw_zones(ax, panel, start)
    if chart.baseline and chart.baseline < len(panel.points):
        ends = start + 0.5, start + chart.baseline + 0.5
        ax.axvspan(*ends, color=_BASELINE, lw=0, label="baseline", zorder=0)


def _annotate(ax: Axes, drawn: list[tuple[Chart, Panel, int]]) -> None:
    """The text of a panel whose scales are settled. Its numbers are the last stage's."""
    chart, panel, _ = drawn[-1]
    marks.write_remarks(ax, [remark for each in drawn for remark in marks.remarks_on(*each)])
    remark = _false_alarms([panel for _, panel, _ in drawn])
    if size_of(ax)[0] >= _ROOMY:
        size = usual_size(panel)
        _number_limits(ax, panel, size, chart.sigma)
        if len(panel.limits) > 1:
            remark += f"; numbers for size {size:,}"
        if _has_zones(*drawn[0][:2]):
            _letter_zones(ax, drawn[0][1])
    figures.name_axis(ax, "y", measured(about_of(chart)))
    figures.set_heading(ax, words.panel_name(panel.name).capitalize(), remark)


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


def _draw_points(ax: Axes, points: Floats, start: int, total: int) -> None:
    x = start + np.arange(1, len(points) + 1)
    if total > _JOINED:
        size = 2.0 if total < 10 * _JOINED else 1.0
        ax.plot(x, points, "s", color=PALE, ms=size, mew=0, **BITMAP)
    else:
        ax.plot(x, points, "o-", color=INK, ms=3.5 if total < 100 else 2, mew=0, lw=0.8)


def _draw_limits(ax: Axes, panel: Panel, start: int, total: int) -> None:
    edges, sizes = limit_steps(panel)
    x, too_fine = np.add(edges, start), unjudged(panel)
    crowded = len(sizes) * total > _STEPS * len(panel.points) and len(sizes) > 1
    limits = "limits, a line for each size" if crowded else "limits"
    for line, name, color, dashes in (
        ("upper", limits, RED, "--"),
        ("center", "center", BLACK, "-"),
        ("lower", limits, RED, "--"),
    ):
        heights = [getattr(panel.limits[size], line) for size in sizes]
        style: dict[str, Any] = {"color": color, "ls": dashes, "label": name, "zorder": 3}
        if all(too_fine.get(size) == line for size in set(sizes)):
            style |= {"color": GREY, "ls": ":", "label": "too fine to judge"}
        elif line == "lower" and "upper" not in too_fine.values():
            del style["label"]  # the upper one stands for both
        if crowded:
            ax.hlines(sorted(set(heights)), x[0], x[-1], lw=0.7, **style)
        else:
            ax.step(x, [*heights, heights[-1]], where="post", lw=1, **style)


def _has_zones(chart: Chart, panel: Panel) -> bool:
    """Whether run rules judge it, and its size changes seldom enough to show how."""
    if not chart.rules or panel.name == "moving_range":
        return False
    return len(limit_steps(panel)[1]) <= _STEPS


def _draw_zones(ax: Axes, panel: Panel, start: int) -> None:
    edges, sizes = limit_steps(panel)
    by_size = {size: zone_edges(panel, size) for size in set(sizes)}
    heights = np.array([by_size[size] for size in [*sizes, sizes[-1]]])
    lines = ax.step(np.add(edges, start), heights, where="post", color=_ZONES, lw=0.6, zorder=1)
    lines[0].set_label("zones' edges")


def _letter_zones(ax: Axes, panel: Panel) -> None:
    """At the left, where the first size's zones are."""
    size = limit_steps(panel)[1][0]
    edges = [panel.limits[size].lower, *zone_edges(panel, size), panel.limits[size].upper]
    least = float(np.ptp(ax.get_ylim())) * _LOWEST_ZONE / size_of(ax)[1]
    for letter, low, high in zip("ABCCBA", edges, edges[1:], strict=False):
        if high - low > least:
            place = "axes fraction", "data"
            at = 0.003, (low + high) / 2
            ax.annotate(letter, at, xycoords=place, va="center", size=6.5, color=GREY)


def _number_limits(ax: Axes, panel: Panel, size: int, sigma: float) -> None:
    lines, too_fine = panel.limits[size], unjudged(panel).get(size)
    # On skewed data one limit lies close to the center; keep their numbers apart.
    apart = float(np.ptp(ax.get_ylim())) * _LINE_HEIGHT / size_of(ax)[1]
    for name, line, height, color in (
        ("UCL", "upper", max(lines.upper, lines.center + apart), RED),
        ("CL", "center", lines.center, BLACK),
        ("LCL", "lower", min(lines.lower, lines.center - apart), RED),
    ):
        text = f"{name} {words.measure(getattr(lines, line), sigma)}"
        style: dict[str, Any] = {"size": 8, "color": GREY if line == too_fine else color}
        ax.text(1.006, height, text, transform=ax.get_yaxis_transform(), va="center", **style)


def _name_stages(ax: Axes, names: list[str], starts: list[int]) -> None:
    low, high = ax.get_ylim()
    ax.set_ylim(low, high + 0.12 * (high - low))
    for name, start, end in zip(names, starts, starts[1:], strict=False):
        room = int(_CHARACTERS_AN_INCH * size_of(ax)[0] * (end - start) / starts[-1])
        if room >= min(formats.width_of(name), 7):
            text, place = formats.label(name, room), ax.get_xaxis_transform()
            style: dict[str, Any] = {"ha": "center", "va": "top", "size": 9, "color": INK}
            ax.text((start + end + 1) / 2, 0.99, text, transform=place, **style, **LITERAL)


def _false_alarms(panels: list[Panel]) -> str:
    rates = [lines.false_alarm_rate for panel in panels for lines in panel.limits.values()]
    span = dict.fromkeys(formats.percent(rate, 2) for rate in (min(rates), max(rates)))
    return f"false alarms {' to '.join(span)}"
