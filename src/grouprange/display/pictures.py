"""A chart's whole figures."""

from __future__ import annotations

import textwrap
from pathlib import Path
from typing import TYPE_CHECKING

from grouprange.charts.result import Chart
from grouprange.display import chart_words as words
from grouprange.display import formats
from grouprange.display.figures import GREY, LITERAL, WIDE, new_figure
from grouprange.display.plots import add_legend, draw_chart, draw_fit
from grouprange.wording import spoken

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def chart_figure(chart: Chart, width: float = WIDE, figure: Figure | None = None) -> Figure:
    figure = figure or new_figure(width, 1)
    figure.set_layout_engine("constrained", hspace=0.06)
    figure.set_size_inches(width, 0.6 + len(chart.panels) * (2.3 if width == WIDE else 1.9))
    draw_chart(chart, list(figure.subplots(len(chart.panels), squeeze=False)[:, 0]))
    add_legend(figure)
    return figure


def captioned_figure(chart: Chart) -> Figure:
    """A picture travels alone, so it carries its source, the verdict, the figures and the notes."""
    figure = chart_figure(chart)
    rows: words.Rows = [("data", Path(chart.reading.source).name)] if chart.reading else []
    rows += words.summary(chart)
    if chart.capability:
        rows += words.capability(chart, chart.capability)
    facts = "; ".join(f"{name}: {words.label(text, 80)}" for name, text in rows)
    notes = (formats.printable(f"Note: {spoken(note.message)}") for note in chart.notes)
    head = textwrap.wrap(f"{words.title(chart)}. {words.verdict(chart)}", 100)
    foot = [line for text in (facts, *notes) for line in textwrap.wrap(text, 145)]
    below = 0.15 + 0.14 * len(foot)
    figure.set_figheight(height := figure.get_figheight() + 0.2 * len(head) + below)
    figure.suptitle("\n".join(head), x=0.012, ha="left", size=11, **LITERAL)
    figure.text(0.012, 0.08 / height, "\n".join(foot), va="bottom", size=8, color=GREY, **LITERAL)
    figure.legends[0].set_bbox_to_anchor((0, below / height, 1, 1))
    figure.legends[0].set_in_layout(False)
    bottom = (below + 0.3) / height
    figure.set_layout_engine("constrained", hspace=0.06, rect=(0, bottom, 1, 1 - bottom))
    return figure


def fit_figure(chart: Chart, width: float) -> Figure:
    count = len(chart.panels)
    rows, columns = (1, count) if width == WIDE else (count, 1)
    size = (width * count / 2, 2.7) if width == WIDE else (width, 2.4 * count)
    figure = new_figure(*size, layout="constrained")
    draw_fit(chart, list(figure.subplots(rows, columns, squeeze=False).flat))
    return figure
