"""A gauge study's plots, each on one of Matplotlib's axes."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.display.gauge.words import Study, p_is
from grouprange.display.kit import formats
from grouprange.display.kit.figures import (
    AMBER,
    BLACK,
    GREY,
    INK,
    LITERAL,
    NARROW,
    PALE,
    RED,
    name_axis,
    set_heading,
    size_of,
    tidy,
)
from grouprange.display.kit.formats import label
from grouprange.display.kit.identity import measured
from grouprange.gauges.by_anova import interacts
from grouprange.gauges.limits import CellChart
from grouprange.gauges.result import GaugeStudy, Type1Study
from grouprange.gauges.type1 import BAND
from grouprange.gauges.verdict import ACCEPTABLE_BELOW, UNACCEPTABLE_ABOVE
from grouprange.gauges.view import view_of
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_COLORS = (INK, "#d98a1f", "#3d8f6b", "#8a5fa8", "#5aa9d6", GREY)
_FAINT = "#d5dae0"
_MARKERS = "os^Dv"  # so that operators differ in grey print too; 5 and 6 make 30 pairs
_IN_LEGEND = 8  # operators
_NAMED_POINTS = 6
_CHARACTERS_AN_INCH, _SHORTEST_NAME = 14, 7
_DENSE = 2_000  # more points than this are drawn as a bitmap
_BARS = {"grr": "GRR", "repeatability": "Repeat.", "reproducibility": "Reprod.", "part": "Part"}


def plots_of(study: Study) -> Sequence[Callable[[Any, Axes], None]]:
    """In the order of a grid of two columns, the one that Minitab's users know."""
    if isinstance(study, Type1Study):
        return [_run_chart]
    if len(study.operators) == 1:
        return [_components, _by_part, _ranges, _means]
    return [_components, _by_part, _ranges, _by_operator, _means, _interaction]


def draw(study: Study, axes: Sequence[Axes]) -> None:
    for plot, ax in zip(plots_of(study), axes, strict=True):
        tidy(ax)
        plot(study, ax)


def _components(study: GaugeStudy, ax: Axes) -> None:
    basis, anova = study.verdict.basis, study.methods["anova"]
    rows = {(row["method"], row["source"]): row[basis] for row in view_of(study).components}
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
    ax.set_ylim(0, 1.25 * top)
    ax.set_ylabel(basis.replace("percent_", "% of "), size=8)
    _legend(ax, 3)
    set_heading(ax, "Components of variation")


def _ranges(study: GaugeStudy, ax: Axes) -> None:
    chart = view_of(study).range_chart
    x = _cell_chart(study, chart, ax)
    wide = np.argwhere(chart.beyond).tolist()
    ax.plot(x[chart.beyond], chart.points[chart.beyond], "D", color=RED, ms=5, zorder=4)
    for i, j in wide if len(wide) <= _NAMED_POINTS else []:
        name, point = f"part {label(study.parts[i], 12)}", (x[i, j], chart.points[i, j])
        style: dict[str, Any] = {"textcoords": "offset points", "ha": "center", **LITERAL}
        ax.annotate(name, point, (0, 5), size=7, color=RED, **style)
    ax.margins(y=0.14)
    set_heading(ax, "Range chart", f"UCL {_usual(study, chart.upper)}")


def _means(study: GaugeStudy, ax: Axes) -> None:
    _cell_chart(study, chart := view_of(study).mean_chart, ax)
    lower, upper = _usual(study, chart.lower), _usual(study, chart.upper)
    set_heading(ax, "Mean chart", f"limits {lower} to {upper}")


def _usual(study: GaugeStudy, limit: Floats) -> str:
    """The limit for a cell with no reading missing."""
    number = formats.rounded_to(study.methods["range"].repeatability, 2)
    return number(limit[view_of(study).readings.counts == study.trials][0])


def _cell_chart(study: GaugeStudy, chart: CellChart, ax: Axes) -> Floats:
    """Each operator's parts in turn. Returns where the cells lie along the axis."""
    parts, operators = chart.points.shape
    x = np.arange(parts * operators, dtype=np.float64).reshape(operators, parts).T
    for j in range(operators):
        ax.plot(x[:, j], chart.points[:, j], **_operator_style(j, x.size))
        if j and operators <= 4 * _IN_LEGEND:
            ax.axvline(x[0, j] - 0.5, color=_FAINT, lw=0.8, zorder=0)
    _steps(ax, chart.upper, RED, "--")
    _steps(ax, chart.lower, RED, "--")
    _steps(ax, chart.center, BLACK, "-")
    _at_right(ax, chart.upper[-1, -1], "UCL", RED, "bottom")
    _at_right(ax, chart.lower[-1, -1], "LCL", RED, "top")
    if operators > 1:
        _name_ticks(ax, study.operators, x.mean(axis=0), "Operator")
    else:
        _name_ticks(ax, study.parts, x[:, 0], "Part")
    ax.set_xlim(-0.5, x.size - 0.5)
    name_axis(ax, "y", measured(view_of(study).about))
    return x


def _steps(ax: Axes, line: Floats, color: str, dashes: str) -> None:
    heights = line.T.ravel()
    edges = np.arange(heights.size + 1) - 0.5
    ax.step(edges, np.r_[heights, heights[-1]], where="post", color=color, ls=dashes, lw=0.8)


def _by_part(study: GaugeStudy, ax: Axes) -> None:
    readings = view_of(study).readings
    _readings(ax, readings.values, readings.means.mean(axis=1), 0.0)
    _name_ticks(ax, study.parts, np.arange(len(study.parts)), "Part")
    name_axis(ax, "y", measured(view_of(study).about))
    set_heading(ax, "Readings by part")


def _by_operator(study: GaugeStudy, ax: Axes) -> None:
    readings = view_of(study).readings
    _readings(ax, readings.values.swapaxes(0, 1), readings.means.mean(axis=0), 0.3)
    _name_ticks(ax, study.operators, np.arange(len(study.operators)), "Operator")
    name_axis(ax, "y", measured(view_of(study).about))
    set_heading(ax, "Readings by operator")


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
    means, x = view_of(study).readings.means, np.arange(len(study.parts))
    offsets = means - means.mean(axis=1, keepdims=True)
    ax.axhline(0, color=_FAINT, lw=0.8, zorder=0)
    for j, operator in enumerate(study.operators):
        # The space keeps a name that starts with an underscore in the legend.
        name = f" {label(operator, 12)}"
        ax.plot(x, offsets[:, j], label=name, **_operator_style(j, means.size))
    if len(study.operators) <= _IN_LEGEND:
        columns, (low, high) = 3, ax.get_ylim()
        ax.set_ylim(low, high + 0.15 * (high - low) * math.ceil(len(study.operators) / columns))
        _legend(ax, columns)
    ax.set_xlim(-0.5, len(x) - 0.5)
    ax.set_ylabel("Off the part's mean", size=8)
    _name_ticks(ax, study.parts, x, "Part")
    p = study.methods["anova"].interaction_p
    finding = "significant" if interacts(p) else "may be chance"
    set_heading(ax, "Interaction", "" if p is None else f"{finding} (p {p_is(p)})")


def _run_chart(study: Type1Study, ax: Axes) -> None:
    view = view_of(study)
    y, number = view.readings, formats.rounded_to(study.sd, 3)
    style = _operator_style(0, len(y))
    ax.plot(np.arange(1, len(y) + 1), y, **style)
    ax.axhline(view.reference, color=BLACK, lw=1, label=f"reference {view.reference:.10g}")
    ax.axhline(view.mean, color=INK, ls=":", lw=1.2, label=f"mean {number(view.mean)}")
    if view.tolerance.width:
        band, name = BAND * view.tolerance.width, f"reference ± {BAND:.0%} of the tolerance"
        ax.axhline(view.reference + band, color=RED, ls="--", lw=1, label=name)
        ax.axhline(view.reference - band, color=RED, ls="--", lw=1)
    ax.margins(x=0.02, y=0.25)
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("Reading", size=8)
    name_axis(ax, "y", measured(view.about))
    _legend(ax, 3 if size_of(ax)[0] > NARROW else 2)
    set_heading(ax, "Readings in order")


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
    """The names, shortened if they are long, or as many of them as fit."""
    room = int(_CHARACTERS_AN_INCH * size_of(ax)[0])
    width = max(room // len(names) - 1, _SHORTEST_NAME)
    ends = zip(min(names), max(names), strict=False)  # what these two share, all do
    shared = "".join(a for a, _ in takewhile(lambda pair: pair[0] == pair[1], ends))
    shared = shared[: min(map(len, names)) - 1]
    if len(shared) > 1 and max(map(len, names)) > room // len(names) - 1:  # such as SN-2026-00
        names, noun = [name[len(shared) :] for name in names], f"{noun} {label(shared, 20)}…"
    shown = [label(name) for name in names]
    shown = [name if len(name) <= width else f"{name[: width - 1]}…" for name in shown]
    every = math.ceil(len(shown) * (max(map(len, shown)) + 0.5) / max(room, 1))
    ax.set_xticks(places[::every], shown[::every], **LITERAL)
    ax.set_xlabel(noun, size=8, **LITERAL)


def _at_right(ax: Axes, y: float, text: str, color: str, side: str) -> None:
    ax.text(1.01, y, text, transform=ax.get_yaxis_transform(), va=side, size=7, color=color)


def _legend(ax: Axes, columns: int) -> None:
    spacing: dict[str, Any] = {"columnspacing": 1, "handletextpad": 0.4, "borderaxespad": 0}
    legend = ax.legend(loc="upper right", ncols=columns, frameon=False, fontsize=7, **spacing)
    for text in legend.get_texts():
        text.set(**LITERAL)
