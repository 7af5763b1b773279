"""A gauge study's plots, each on one of Matplotlib's axes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.display import formats
from grouprange.display.chart_words import label
from grouprange.display.figures import AMBER, GREY, INK, LITERAL, PALE, RED, tidy
from grouprange.display.gauge_words import BASIS_NAMES, Study
from grouprange.gauges.limits import CellChart
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.gauges.type1 import BAND
from grouprange.gauges.verdict import ACCEPTABLE_BELOW, UNACCEPTABLE_ABOVE
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLORS = (INK, "#d98a1f", "#3d8f6b", "#8a5fa8", "#5aa9d6", GREY)
_MARKERS = "os^Dv"  # so that operators differ in grey print too; 5 and 6 make 30 pairs
_IN_LEGEND = 8  # operators
_NAMED_POINTS = 6
_DENSE = 2_000  # more points than this are drawn as a bitmap
_BARS = {"grr": "GRR", "repeatability": "Repeat.", "reproducibility": "Reprod.", "part": "Part"}


def plots_of(study: Study) -> Sequence[Callable[[Any, Axes], None]]:
    """In the order of a grid of two columns, the one that Minitab's users know."""
    if isinstance(study, Type1Study):
        return [_run_chart]
    return [_components, _by_part, _ranges, _by_operator, _means, _interaction]


def draw(study: Study, axes: Sequence[Axes]) -> None:
    for plot, ax in zip(plots_of(study), axes, strict=True):
        plot(study, ax)
        tidy(ax)


def _components(study: GaugeStudy, ax: Axes) -> None:
    basis, anova = study.verdict.basis, study.methods["anova"]
    rows = {(row["method"], row["source"]): row[basis] for row in study._components()}
    sources = [source for source in _BARS if ("anova", source) in rows]
    for method, name, color, shift in (
        ("range", "ranges", PALE, -0.2),
        ("anova", "ANOVA", INK, 0.2),
    ):
        heights = [rows[method, source] for source in sources]
        ax.bar(np.arange(len(sources)) + shift, heights, 0.38, color=color, label=name, zorder=2)
    top = max(UNACCEPTABLE_ABOVE, *(rows[key] for key in rows if key[1] in sources))
    if interval := anova.intervals[basis]:
        name = f"{formats.percent(study.level, 10)} interval"
        ax.plot([0.2, 0.2], interval, marker="_", label=name, color=_COLORS[1], lw=1.4, zorder=4)
        top = max(top, min(interval.high, 2 * top))  # a longer one runs off the plot
    for line, color in ((ACCEPTABLE_BELOW, AMBER), (UNACCEPTABLE_ABOVE, RED)):
        ax.axhline(line, color=color, ls="--", lw=0.8, zorder=1)
        _at_right(ax, line, f"{line}%", color, "top" if line == ACCEPTABLE_BELOW else "bottom")
    ax.set_xticks(range(len(sources)), [_BARS[source] for source in sources])
    ax.set_ylim(0, 1.2 * top)
    ax.set_ylabel(f"% of {BASIS_NAMES[basis]}", size=8)
    _legend(ax, 3)
    _title(ax, "Components of variation")


def _ranges(study: GaugeStudy, ax: Axes) -> None:
    chart = study._range_chart
    x = _cell_chart(study, chart, ax)
    wide = np.argwhere(chart.beyond).tolist()
    ax.plot(x[chart.beyond], chart.points[chart.beyond], "D", color=RED, ms=5, zorder=4)
    for i, j in wide if len(wide) <= _NAMED_POINTS else []:
        name, point = f"part {label(study.parts[i], 12)}", (x[i, j], chart.points[i, j])
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", **LITERAL}
        ax.annotate(name, point, (0, 5), size=7, color=RED, **style)
    ax.margins(y=0.14)
    _title(ax, "Range chart by operator", "all should be inside")


def _means(study: GaugeStudy, ax: Axes) -> None:
    _cell_chart(study, study._mean_chart, ax)
    _title(ax, "Mean chart by operator", "most should be outside")


def _cell_chart(study: GaugeStudy, chart: CellChart, ax: Axes) -> Floats:
    """Each operator's parts in turn. Returns where the cells lie along the axis."""
    parts, operators = chart.points.shape
    x = np.arange(parts * operators, dtype=np.float64).reshape(operators, parts).T
    for j in range(operators):
        ax.plot(x[:, j], chart.points[:, j], **_operator_style(j, x.size))
        if j and operators <= 4 * _IN_LEGEND:
            ax.axvline(x[0, j] - 0.5, color="#d5dae0", lw=0.8, zorder=0)
    number = formats.rounded_to(study.methods["range"].repeatability, 3)
    usual = np.unravel_index(np.argmax(study._data.counts == study.trials), x.shape)
    _steps(ax, chart.upper, RED, "--")
    _steps(ax, chart.lower, RED, "--")
    _steps(ax, chart.center, "#222222", "-")
    _at_right(ax, chart.upper[usual], f"UCL {number(chart.upper[usual])}", RED, "bottom")
    _at_right(ax, chart.lower[usual], f"LCL {number(chart.lower[usual])}", RED, "top")
    _name_ticks(ax, study.operators, x.mean(axis=0), "Operator")
    ax.set_xlim(-0.5, x.size - 0.5)
    return x


def _steps(ax: Axes, line: Floats, color: str, dashes: str) -> None:
    heights = line.T.ravel()
    edges = np.arange(heights.size + 1) - 0.5
    ax.step(edges, np.r_[heights, heights[-1]], where="post", color=color, ls=dashes, lw=0.8)


def _by_part(study: GaugeStudy, ax: Axes) -> None:
    _readings(ax, study._data.values, study._data.means.mean(axis=1), 0.0)
    _name_ticks(ax, study.parts, np.arange(len(study.parts)), "Part")
    _title(ax, "Readings by part", "a line joins the means")


def _by_operator(study: GaugeStudy, ax: Axes) -> None:
    _readings(ax, study._data.values.swapaxes(0, 1), study._data.means.mean(axis=0), 0.3)
    _name_ticks(ax, study.operators, np.arange(len(study.operators)), "Operator")
    _title(ax, "Readings by operator", "the line should be level")


def _readings(ax: Axes, groups: Floats, means: Floats, spread: float) -> None:
    """Each group's readings about its place on the axis, and a line through the means."""
    x = np.arange(len(groups))
    across = x[:, None, None] + spread * np.linspace(-0.5, 0.5, groups.shape[1])[:, None]
    present, dense = ~np.isnan(groups), groups.size > _DENSE
    places = np.broadcast_to(across, groups.shape)[present]
    ax.plot(places, groups[present], "o", color=PALE, ms=3, mew=0, alpha=0.75, rasterized=dense)
    ax.plot(x, means, "o-", color=INK, ms=4 if len(x) < 50 else 0, mew=0, lw=1)
    ax.set_xlim(-0.5, len(x) - 0.5)


def _interaction(study: GaugeStudy, ax: Axes) -> None:
    """Less each part's mean: the parts' own differences would hide those between operators."""
    means, x = study._data.means, np.arange(len(study.parts))
    offsets = means - means.mean(axis=1, keepdims=True)
    ax.axhline(0, color="#d5dae0", lw=0.8, zorder=0)
    for j, operator in enumerate(study.operators):
        # The space keeps a name that starts with an underscore in the legend.
        name = f" {label(operator, 12)}"
        ax.plot(x, offsets[:, j], label=name, **_operator_style(j, means.size))
    if 1 < len(study.operators) <= _IN_LEGEND:
        ax.margins(y=0.32)
        _legend(ax, 4)
    ax.set_xlim(-0.5, len(x) - 0.5)
    ax.set_ylabel("Mean, less the part's mean", size=8)
    _name_ticks(ax, study.parts, x, "Part")
    hint = "lines should be parallel" if len(study.operators) > 1 else "none, with one operator"
    _title(ax, "Interaction", hint)


def _run_chart(study: Type1Study, ax: Axes) -> None:
    y, number = study._values, formats.rounded_to(study.sd, 3)
    style = _operator_style(0, len(y))
    ax.plot(np.arange(1, len(y) + 1), y, **style)
    ax.axhline(study.reference, color="#222222", lw=1, label=f"reference {study.reference:.10g}")
    ax.axhline(study.mean, color=INK, ls=":", lw=1.2, label=f"mean {number(study.mean)}")
    if study.tolerance:
        band, name = BAND * study.tolerance, f"reference ± {BAND:.0%} of the tolerance"
        ax.axhline(study.reference + band, color=RED, ls="--", lw=1, label=name)
        ax.axhline(study.reference - band, color=RED, ls="--", lw=1)
    ax.margins(x=0.02, y=0.25)
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("Reading", size=8)
    _legend(ax, 3 if _inches(ax) > 5 else 2)
    _title(ax, "Readings in order")


def _operator_style(j: int, points: int) -> dict[str, Any]:
    return {
        "color": _COLORS[j % len(_COLORS)],
        "marker": _MARKERS[j % len(_MARKERS)],
        "ms": 3.5 if points <= 100 else 1.5,
        "mew": 0,
        "lw": 0.9,
        "zorder": 3,
        "rasterized": points > _DENSE,
    }


def _name_ticks(ax: Axes, names: Sequence[str], places: Any, noun: str) -> None:
    """As many of the names as fit."""
    shown = [label(name, 14) for name in names]
    room = max(1, int(_inches(ax) * 15 / (max(map(len, shown)) + 1.5)))
    every = math.ceil(len(shown) / room)
    if every > 1 and len(shown) <= 25:
        ax.set_xticks(places, shown, rotation=45, ha="right", rotation_mode="anchor", **LITERAL)
    else:
        ax.set_xticks(places[::every], shown[::every], **LITERAL)
    ax.set_xlabel(noun, size=8)


def _at_right(ax: Axes, y: float, text: str, color: str, side: str) -> None:
    place: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
    ax.annotate(text, (1, y), (3, 0), va=side, size=7, color=color, **place)


def _legend(ax: Axes, columns: int) -> None:
    spacing: dict[str, Any] = {"columnspacing": 1, "handletextpad": 0.4, "borderaxespad": 0}
    legend = ax.legend(loc="upper right", ncols=columns, frameon=False, fontsize=7, **spacing)
    for text in legend.get_texts():
        text.set(**LITERAL)


def _title(ax: Axes, text: str, hint: str = "") -> None:
    ax.set_title(text, loc="left", size=9, weight="bold")
    ax.set_title(hint, loc="right", size=7, color=GREY)


def _inches(ax: Axes) -> float:
    return ax.bbox.width / ax.figure.dpi
