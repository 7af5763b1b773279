"""A chart's single values in a row of plots: their histogram, probability plot and order."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.result import Chart
from grouprange.charts.view import outputs, quantiles, values_by_point, workings_of
from grouprange.display.chart import histogram, words
from grouprange.display.chart.marks import excluded_points
from grouprange.display.chart.ticks import subgroup_ticks
from grouprange.display.kit import distribution, figures
from grouprange.display.kit.figures import BITMAP, GREEN, INK, LITERAL, NARROW, RED, SHADE, WIDE
from grouprange.display.kit.formats import label
from grouprange.display.kit.identity import measured

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DENSE = 1000  # more values than this are drawn small, in a bitmap
_MOST_DRAWN = 20_000  # of those inside the specification


def has_values(chart: Chart) -> bool:
    return bool(histogram.drawable(chart))


def values_figure(chart: Chart, width: float = WIDE) -> Figure:
    """For a chart that `has_values`."""
    plots = [_histogram, _probability]
    if chart.capability and values_by_point(chart):
        plots.append(_in_order)
    rows, columns = (1, len(plots)) if width > NARROW else (len(plots), 1)
    figure = figures.new_figure(width, 0.2 + 2.05 * rows)
    for plot, ax in zip(plots, figure.subplots(rows, columns), strict=True):
        figures.tidy(ax)
        plot(chart, ax)
    figures.add_legend(figure)
    figures.arrange(figure)
    return figure


def _histogram(chart: Chart, ax: Axes) -> None:
    histogram.draw(ax, chart, histogram.span_of([chart]), "Histogram")


def _probability(chart: Chart, ax: Axes) -> None:
    """Against the distribution behind Ppk, which is the one that describes these values."""
    found = outputs(chart)
    output = found.get("overall") or found["within"]
    observed, shares = distribution.ranked(histogram.values_of(chart))
    name = measured(workings_of(chart).about)
    distribution.draw_probability(ax, observed, shares, quantiles(output, shares), name)
    figures.set_heading(ax, "Probability plot", label(output.family.name.partition(":")[0], 16))


def _in_order(chart: Chart, ax: Axes) -> None:
    """Every value against the specification: the excluded, and those after the baseline, too."""
    found, spec = values_by_point(chart), chart.capability
    assert found is not None
    assert spec is not None
    x, values = found[0] + 1, found[1]
    limits = histogram.limits_of(spec)
    outside = (values < limits.get("LSL", -np.inf)) | (values > limits.get("USL", np.inf))
    style: dict[str, Any] = {"ms": 1.2, **BITMAP} if len(values) > _DENSE else {"ms": 2.4}
    inside = np.flatnonzero(~outside)[:: len(values) // _MOST_DRAWN + 1]
    ax.plot(x[inside], values[inside], "o", color=INK, mew=0, **style)
    if outside.any():
        style["ms"] *= 1.5
        name = "outside the specification"
        ax.plot(x[outside], values[outside], "s", color=RED, mew=0, label=name, **style)
    if excluded := excluded_points(chart):
        bars = [(index + 0.5, 1) for index in excluded]
        place = ax.get_xaxis_transform()
        ax.broken_barh(bars, (0, 1), transform=place, color=SHADE, label="excluded", zorder=0)
    low, high = histogram.span_about(values, [spec])
    for name, y in limits.items():
        if low < y < high:
            color, dashes = (GREEN, "-.") if name == "Target" else (RED, "--")
            ax.axhline(y, color=color, ls=dashes, lw=1)
    ax.set(xlim=(0.5 - x[-1] / 50, len(chart.labels) + 0.5 + x[-1] / 50), ylim=(low, high))
    ax.locator_params(axis="y", nbins=4)
    ax.set_xticks(*subgroup_ticks(chart.labels, 0.7 * figures.size_of(ax)[0]), **LITERAL)
    figures.name_axis(ax, "x", words.noun(chart).capitalize())
    figures.set_heading(ax, "Every value", "and the specification")
