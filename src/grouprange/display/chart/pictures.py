"""A chart's whole figures."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from grouprange.charts.panels import quantile_pairs
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import workings_of
from grouprange.data.dataset import Reading
from grouprange.display.chart import stage_words, words
from grouprange.display.chart.plots import charts_of, draw_charts, panel_names
from grouprange.display.kit import formats
from grouprange.display.kit.figures import (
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
from grouprange.wording import spoken

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CAPTIONED = 8  # stages; the report has them all


def draw_figure(result: Chart | Stages, figure: Figure, width: float = WIDE) -> None:
    charts = charts_of(result)
    count = len(panel_names(charts))
    figure.set_size_inches(width, 0.6 + count * (2.3 if width == WIDE else 1.9))
    draw_charts(charts, list(figure.subplots(count, squeeze=False).flat))
    add_legend(figure)


def chart_figure(result: Chart | Stages, width: float = WIDE) -> Figure:
    draw_figure(result, figure := new_figure(width, 1), width)
    arrange(figure)
    return figure


def captioned_figure(result: Chart | Stages) -> Figure:
    """A picture travels alone, so it carries its source, the verdict, the figures and the notes."""
    paragraphs = source_line(result.reading)
    notes = list(result.notes)
    if isinstance(result, Stages):
        for header, *rows in (stage_words.overview(result), stage_words.changes(result)):
            paragraphs += (_in_a_line(zip(header, row, strict=True)) for row in rows[-_CAPTIONED:])
        notes += {n.code: n for chart in result.results.values() for n in chart.notes}.values()
    else:
        paragraphs.append(_in_a_line(words.summary(result)))
        if result.capability:
            paragraphs.append(_in_a_line(words.capability(result, result.capability)))
    paragraphs += (formats.printable(f"Note: {spoken(note.message)}") for note in notes)
    figure = chart_figure(result)
    add_caption(figure, ". ".join(title_and_verdict(result)), paragraphs)
    return figure


def title_and_verdict(result: Chart | Stages) -> tuple[str, str]:
    if isinstance(result, Chart):
        return words.title(result), words.verdict(result)
    return stage_words.title(result), stage_words.verdict(result)


def source_line(reading: Reading | None) -> list[str]:
    return [f"Data: {words.label(Path(reading.source).name)}"] if reading else []


def _in_a_line(facts: Iterable[Sequence[str]]) -> str:
    return "; ".join(f"{name}: {words.label(text, 200)}" for name, text in facts if text)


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
    figure = new_figure(width, 0.3 + 2.4 * rows)
    axes = figure.subplots(rows, columns, squeeze=False).flat
    for panel, ax in zip(chart.panels.values(), axes, strict=True):
        size, expected, observed = quantile_pairs(panel, workings_of(chart).used)
        ax.plot(expected, expected, color=GREY, lw=1)
        ax.plot(expected, observed, "o", color=INK, ms=3, mew=0)
        which = f"subgroups of {size:,}" if size and len(panel.limits) > 1 else ""
        set_heading(ax, words.panel_name(panel.name).capitalize(), which)
        dist = (
            "normal"
            if workings_of(chart).standard.kind.between and panel.name != "range"
            else chart.dist
        )
        ax.set_xlabel(f"Expected for {words.label(dist, 30)}", size=9, **LITERAL)
        ax.set_ylabel("Observed", size=9)
        ax.locator_params(nbins=4 if columns < 3 else 3)
        ax.ticklabel_format(axis="x", useOffset=False)
        tidy(ax)
    arrange(figure)
    return figure
