"""A chart's whole figures."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from grouprange.charts.panels import quantile_pairs
from grouprange.charts.result import Chart
from grouprange.display import chart_words as words
from grouprange.display import formats
from grouprange.display.figures import (
    GREY,
    INK,
    LITERAL,
    WIDE,
    add_legend,
    arrange,
    new_figure,
    set_heading,
    tidy,
)
from grouprange.display.plots import Charts, draw_charts, panel_names
from grouprange.wording import spoken

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def charts_of(result: Chart) -> Charts:
    return {"": result}


def draw_figure(result: Chart, figure: Figure, width: float = WIDE) -> None:
    charts = charts_of(result)
    count = len(panel_names(charts))
    figure.set_size_inches(width, 0.6 + count * (2.3 if width == WIDE else 1.9))
    draw_charts(charts, list(figure.subplots(count, squeeze=False).flat))
    add_legend(figure)


def chart_figure(result: Chart, width: float = WIDE) -> Figure:
    draw_figure(result, figure := new_figure(width, 1), width)
    arrange(figure)
    return figure


def captioned_figure(chart: Chart) -> Figure:
    """A picture travels alone, so it carries its source, the verdict, the figures and the notes."""
    rows: words.Rows = [("data", Path(chart.reading.source).name)] if chart.reading else []
    rows += words.summary(chart)
    if chart.capability:
        rows += words.capability(chart, chart.capability)
    facts = "; ".join(f"{name}: {words.label(text, 80)}" for name, text in rows)
    notes = (formats.printable(f"Note: {spoken(note.message)}") for note in chart.notes)
    figure = chart_figure(chart)
    add_caption(figure, f"{words.title(chart)}. {words.verdict(chart)}", [facts, *notes])
    return figure


def add_caption(figure: Figure, heading: str, paragraphs: list[str]) -> None:
    head = textwrap.wrap(heading, 100)
    foot = [line for text in paragraphs for line in textwrap.wrap(text, 145)]
    above, below = 0.1 + 0.2 * len(head), 0.15 + 0.14 * len(foot)
    figure.set_figheight(height := figure.get_figheight() + above + below)
    figure.text(0.012, 1 - 0.1 / height, "\n".join(head), va="top", size=11, **LITERAL)
    figure.text(0.012, 0.08 / height, "\n".join(foot), va="bottom", size=8, color=GREY, **LITERAL)
    arrange(figure, above, below)


def fit_figure(chart: Chart, width: float) -> Figure:
    """Each panel's observed quantiles against the distribution's."""
    count = len(chart.panels)
    rows, columns = (1, count) if width == WIDE else (count, 1)
    figure = new_figure(width * min(columns / 2, 1) if width == WIDE else width, 0.3 + 2.4 * rows)
    axes = figure.subplots(rows, columns, squeeze=False).flat
    for panel, ax in zip(chart.panels.values(), axes, strict=True):
        size, expected, observed = quantile_pairs(panel, chart._used)
        ax.plot(expected, expected, color=GREY, lw=1)
        ax.plot(expected, observed, "o", color=INK, ms=3, mew=0)
        which = f"subgroups of {size:,}" if size and len(panel.limits) > 1 else ""
        set_heading(ax, words.panel_name(panel.name).capitalize(), which)
        ax.set_xlabel(f"Expected for {words.label(chart.dist, 30)}", size=9, **LITERAL)
        ax.set_ylabel("Observed", size=9)
        ax.locator_params(nbins=4 if columns < 3 else 3)
        ax.ticklabel_format(axis="x", useOffset=False)
        tidy(ax)
    arrange(figure)
    return figure
