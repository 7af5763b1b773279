"""What is drawn on a panel's points: signals, exclusions, the rules' numbers and remarks."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS
from grouprange.charts.view import workings_of
from grouprange.display.kit import formats
from grouprange.display.kit.figures import (
    AMBER,
    BACKING,
    BITMAP,
    BLACK,
    GREY,
    LITERAL,
    RED,
    size_of,
)

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_CROWD = 600  # signals; more are drawn smaller still
_MOST_NUMBERED = 60  # signals of a panel
_MOST_REMARKS, _REMARK_WIDTH = 8, 28
_CHARACTER = 0.06  # inches, of a remark


def marked(panel: Panel) -> tuple[list[int], list[int]]:
    """The indices of the points beyond the limits, and of the others that break a run rule."""
    beyond = {signal.position - 1 for signal in panel.signals if signal.rule == BEYOND_LIMITS}
    return sorted(beyond), sorted({signal.position - 1 for signal in panel.signals} - beyond)


def excluded_points(chart: Chart) -> list[int]:
    names = set(chart.exclude)
    return [index for index, name in enumerate(chart.labels) if name in names]


def mark_points(ax: Axes, chart: Chart, panel: Panel, start: int, dense: bool) -> None:
    """`start` points lie before the chart's first."""
    beyond, runs = marked(panel)
    scale = 1.0
    if dense:
        scale = 0.6 if len(panel.signals) < _CROWD else 0.4
    for name, at, marker, size, color, fill in (
        ("breaks a run rule", runs, "^", 7.5, AMBER, "white"),
        ("beyond the limits", beyond, "D", 6, RED, RED),
        ("excluded", excluded_points(chart), "o", 11, GREY, "none"),
    ):
        if at:
            style: dict[str, Any] = {"ms": size * scale, "mew": 1.2 * scale, "zorder": 4}
            style |= BITMAP if dense else {}
            x = np.add(at, start + 1)
            ax.plot(x, panel.points[at], marker, label=name, mec=color, mfc=fill, **style)
    if chart.rules and not dense and len(panel.signals) <= _MOST_NUMBERED:
        _number_rules(ax, panel, start)


def rule_number(rule: str) -> str:
    """Its number in its set; S or T for a run of the user's own length."""
    if rule == BEYOND_LIMITS:
        return "1"
    kind, _, number = rule.rpartition("_")
    return {"side": "S", "trend": "T"}.get(kind, number)


def _number_rules(ax: Axes, panel: Panel, start: int) -> None:
    """Each point has its first rule's, on its side away from the center."""
    first: dict[int, str] = {}
    for signal in panel.signals:
        first.setdefault(signal.position - 1, signal.rule)
    for index, rule in first.items():
        point = panel.points[index]
        above = point >= panel.limits[int(panel.sizes[index])].center
        ax.annotate(
            rule_number(rule),
            (start + index + 1, point),
            (0, 8.5 if above else -9.5),
            textcoords="offset points",
            ha="center",
            va="center",
            size=7,
            color=RED if rule == BEYOND_LIMITS else AMBER,
        )


def remarks_on(chart: Chart, panel: Panel, start: int) -> list[tuple[int, float, str]]:
    """Each remark goes on the first panel where its point signals, or else on the top one."""
    if not (remarks := workings_of(chart).remarks):
        return []
    homes = dict.fromkeys(excluded_points(chart), next(iter(chart.panels)))
    homes |= {signal.position - 1: signal.panel for signal in reversed(chart.signals)}
    return [
        (start + index + 1, float(panel.points[index]), remarks[index])
        for index in sorted(homes.keys() & remarks.keys())
        if homes[index] == panel.name and not np.isnan(panel.points[index])
    ]


def write_remarks(ax: Axes, remarks: Iterable[tuple[int, float, str]]) -> None:
    """Beside their points, towards the middle. One that would cover another is left to the text."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    width, height = size_of(ax)
    taken: list[tuple[float, float, float]] = []
    for x, y, remark in remarks:
        text = formats.opening(remark, _REMARK_WIDTH)
        across, up = width * (x - left) / (right - left), height * (y - bottom) / (top - bottom)
        side = 1 if across < width / 2 else -1
        start, end = sorted([across, across + side * _CHARACTER * (formats.width_of(text) + 2)])
        if any(abs(up - at) < 0.14 and start < to and since < end for since, to, at in taken):
            continue
        style: dict[str, Any] = {"ha": "left" if side > 0 else "right", "va": "center", "size": 7.5}
        style |= {"color": BLACK, "bbox": BACKING | {"alpha": 0.85}, "zorder": 5, **LITERAL}
        ax.annotate(text, (x, y), (8 * side, 0), textcoords="offset points", **style)
        taken.append((start, end, up))
        if len(taken) == _MOST_REMARKS:
            break
