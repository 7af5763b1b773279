"""A chart's panels, and the fit of its family, on Matplotlib axes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.panels import Panel, quantile_pairs
from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS
from grouprange.display import chart_words as words
from grouprange.display import formats
from grouprange.display.figures import AMBER, GREY, INK, LITERAL, PALE, RED, tidy

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_JOINED = 600  # more points than this are drawn as dots, in a bitmap of bounded size
_STEPS = 150  # limits that change more often than this would fill the panel with risers
_BITMAP: dict[str, Any] = {"rasterized": True, "antialiased": False}  # flat colours compress
_NARROW = 5.0  # inches


def draw_chart(chart: Chart, axes: Sequence[Axes]) -> None:
    for panel, ax in zip(chart.panels.values(), axes, strict=True):
        _draw_points(chart, panel, ax)
        _draw_limits(chart, panel, ax)
        _label_subgroups(chart, ax)
        rates = [lines.false_alarm_rate for lines in panel.limits.values()]
        span = dict.fromkeys(formats.percent(rate, 2) for rate in (min(rates), max(rates)))
        ax.set_title(words.panel_name(panel.name).capitalize(), loc="left", size=10, weight="bold")
        ax.set_title(f"false alarms {' to '.join(span)}", loc="right", size=8, color=GREY)
        tidy(ax)
    axes[-1].set_xlabel(words.noun(chart).capitalize(), size=9)


def add_legend(figure: Figure) -> None:
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        handles, names = ax.get_legend_handles_labels()
        entries |= dict(zip(names, handles, strict=True))
    columns = 2 if figure.get_figwidth() < _NARROW else 6
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
        fontsize=8,
    )


def draw_fit(chart: Chart, axes: Sequence[Axes]) -> None:
    for panel, ax in zip(chart.panels.values(), axes, strict=True):
        size, expected, observed = quantile_pairs(panel, chart._used)
        ax.plot(expected, expected, color=GREY, lw=1)
        ax.plot(expected, observed, "o", color=INK, ms=3, mew=0)
        which = f", subgroups of {size:,}" if size and chart.kind != "i-mr" else ""
        name = words.panel_name(panel.name).capitalize()
        ax.set_title(name + which, loc="left", size=10, weight="bold")
        ax.set_xlabel(f"Expected for {words.label(chart.dist, 30)}", size=9, **LITERAL)
        ax.set_ylabel("Observed", size=9)
        ax.locator_params(nbins=4)
        ax.ticklabel_format(axis="x", useOffset=False)
        tidy(ax)


def _draw_points(chart: Chart, panel: Panel, ax: Axes) -> None:
    y, dense = panel.points, len(panel.points) > _JOINED
    x = np.arange(1, len(y) + 1)
    if dense:
        size = 2.0 if len(y) < 10 * _JOINED else 1.0
        ax.plot(x, y, "s", color=PALE, ms=size, mew=0, **_BITMAP)
    else:
        ax.plot(x, y, "o-", color=INK, ms=3.5 if len(y) < 100 else 2, mew=0, lw=0.8)
    beyond = {s.position - 1 for s in panel.signals if s.rule == BEYOND_LIMITS}
    runs = {s.position - 1 for s in panel.signals} - beyond
    names = set(chart.exclude)
    excluded = {i for i, label in enumerate(chart.labels) if label in names}
    scale = 1 if not dense else 0.6 if len(panel.signals) < _JOINED else 0.4
    for name, indices, marker, size, color, fill in (
        ("breaks a run rule", runs, "^", 7.5, AMBER, "white"),
        ("beyond the limits", beyond, "D", 6, RED, RED),
        ("excluded", excluded, "o", 11, GREY, "none"),
    ):
        if at := sorted(indices):
            style: dict[str, Any] = {"ms": size * scale, "mew": 1.2 * scale}
            style |= _BITMAP if dense else {}
            ax.plot(x[at], y[at], marker, label=name, zorder=4, mec=color, mfc=fill, **style)
    if chart.baseline and chart.baseline < len(y):
        ax.axvspan(0.5, chart.baseline + 0.5, color="#eceff2", lw=0, label="baseline", zorder=0)
    ax.margins(y=0.08)


def _draw_limits(chart: Chart, panel: Panel, ax: Axes) -> None:
    # A subgroup without a point takes the limits before it, so that a gap never blanks them.
    present = np.flatnonzero(~np.isnan(panel.points))
    starts = present[np.diff(panel.sizes[present], prepend=-1) != 0]
    edges = np.r_[0, starts[1:], len(panel.points)] + 0.5
    steps = [panel.limits[size] for size in panel.sizes[starts].tolist()]
    for line, name, color, dashes in (
        ("upper", "limits", RED, "--"),
        ("center", "center", "#222222", "-"),
        ("lower", None, RED, "--"),
    ):
        heights = [getattr(step, line) for step in steps]
        style: dict[str, Any] = {"color": color, "ls": dashes, "lw": 1, "label": name, "zorder": 3}
        if len(steps) > _STEPS:
            style |= {
                "lw": 0.7,
                "label": f"{name}, a line for each size" if line == "upper" else name,
            }
            ax.hlines(sorted(set(heights)), edges[0], edges[-1], **style)
        else:
            ax.step(edges, [*heights, heights[-1]], where="post", **style)
        if _inches(ax) >= _NARROW - 1:
            # On skewed data the lower limit lies close to the center; keep their numbers apart.
            ax.annotate(
                words.measure(heights[-1], chart.sigma),
                (1, heights[-1]),
                xycoords=("axes fraction", "data"),
                xytext=(3, 0),
                textcoords="offset points",
                va={"upper": "bottom", "center": "center", "lower": "top"}[line],
                size=8,
                color=color,
            )


def _label_subgroups(chart: Chart, ax: Axes) -> None:
    from matplotlib.ticker import MaxNLocator

    count = len(chart.labels)
    width = max(len(words.label(text, 25)) for text in chart.labels[:: count // 200 + 1])
    bins = min(10, max(1, int(_inches(ax) * 10 / (width + 3))))
    ticks = MaxNLocator(bins, integer=True, steps=[1, 2, 5, 10]).tick_values(1, max(count, 2))
    shown = sorted({max(int(tick), 1) for tick in ticks if tick <= count})
    ax.set_xticks(shown, [words.label(chart.labels[i - 1], 25) for i in shown], **LITERAL)
    ax.set_xlim(0.5 - count / 200, count + 0.5 + count / 200)


def _inches(ax: Axes) -> float:
    return ax.bbox.width / ax.figure.dpi if ax.figure else 0.0
