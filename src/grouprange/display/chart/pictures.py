"""A chart's whole figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from grouprange.charts.panels import quantile_pairs
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import workings_of
from grouprange.display.chart import about, stage_words, words
from grouprange.display.chart.plots import draw_charts, panel_names
from grouprange.display.kit import figures
from grouprange.display.kit.captions import add_caption, run_in
from grouprange.display.kit.figures import GREY, INK, NARROW, WIDE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CAPTIONED = 8  # stages; the report has them all


def draw_figure(
    result: Chart | Stages, figure: Figure, width: float = WIDE, height: float | None = None
) -> None:
    count = len(panel_names(result))
    figure.set_size_inches(width, height or 0.6 + count * (2.3 if width > NARROW else 1.9))
    draw_charts(result, list(figure.subplots(count, squeeze=False).flat), stacked=True)
    figures.add_legend(figure)


def chart_figure(
    result: Chart | Stages, width: float = WIDE, height: float | None = None
) -> Figure:
    draw_figure(result, figure := figures.new_figure(width, 1), width, height)
    figures.arrange(figure)
    return figure


def captioned_figure(result: Chart | Stages) -> Figure:
    paragraphs = []
    if isinstance(result, Stages):
        notes = stage_words.notes(result)[:_CAPTIONED]
        for header, *rows in (stage_words.overview(result), stage_words.changes(result)):
            paragraphs += [run_in(zip(header, row, strict=True)) for row in rows[-_CAPTIONED:]]
    else:
        notes = list(result.notes)
        paragraphs += map(run_in, [words.figures_in_brief(result), words.method(result)])
    figure = chart_figure(result)
    add_caption(figure, about.identity_of(result), about.findings(result), paragraphs, notes)
    return figure


def fit_figure(chart: Chart, width: float) -> Figure:
    """Each panel's observed quantiles against the distribution's."""
    count, workings = len(chart.panels), workings_of(chart)
    rows, columns = (1, count) if width > NARROW else (count, 1)
    figure = figures.new_figure(width, 0.2 + 2.05 * rows)
    axes = figure.subplots(rows, columns, squeeze=False).flat
    for panel, ax in zip(chart.panels.values(), axes, strict=True):
        figures.tidy(ax)
        size, expected, observed = quantile_pairs(panel, workings.used)
        ax.plot(expected, expected, color=GREY, lw=1)
        ax.plot(expected, observed, "o", color=INK, ms=3, mew=0)
        which = f"subgroups of {size:,}" if size and len(panel.limits) > 1 else ""
        figures.set_heading(ax, words.panel_name(panel.name).capitalize(), which)
        dist = "normal" if workings.standard.kind.between and panel.name != "range" else chart.dist
        figures.name_axis(ax, "x", f"Expected for {dist}")
        figures.name_axis(ax, "y", "Observed")
        ax.locator_params(nbins=4 if columns < 3 else 3)
        ax.ticklabel_format(axis="x", useOffset=False)
    figures.arrange(figure)
    return figure
