"""A screening as one HTML page: an overview and a table, which both link to each chart."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

from grouprange.charts.result import Chart
from grouprange.display.chart import words as chart_words
from grouprange.display.kit.figures import NARROW, WIDE, picture_url
from grouprange.display.kit.pages import page
from grouprange.display.screening import overview, words
from grouprange.display.screening.sketches import HEIGHT, Sketch, sketch
from grouprange.results import Note
from grouprange.screening.result import Screening

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MOST_CHARTS = 1000
_POINTS_IN_ALL = 150_000  # for each panel of the charts; longer ones are drawn in outline
_POINTS_EACH = 1000


@dataclass(frozen=True)
class Section:
    name: str
    verdict: str
    facts: chart_words.Rows
    ends: tuple[str, str]
    sketches: list[Sketch]
    notes: tuple[Note, ...]
    spots: list[tuple[float, float]]  # on the wide overview and the narrow one, if it is on them


def screening_html(screening: Screening) -> str:
    places, spots = overview.places(screening), list[overview.Places]()

    def drawn(width: float) -> Figure:
        figure = overview.overview_figure(screening, width)
        spots.append(overview.fractions(figure.axes[0], places))
        return figure

    urls = [picture_url(partial(drawn, width)) for width in (WIDE, NARROW)]
    charts = list(islice(screening.results.items(), MOST_CHARTS))
    most = min(_POINTS_EACH, _POINTS_IN_ALL // len(charts))
    return page(
        "screening/report.html",
        screening.reading,
        title=words.title(screening),
        verdict=words.verdict(screening),
        alarm=words.is_alarm(screening),
        overview=urls,
        caption=overview.caption(screening),
        rows=words.rows(screening),
        key=words.key(screening),
        refusals=words.refusals(screening),
        notes=words.notes(screening),
        sections=[_section(name, chart, most, spots) for name, chart in charts],
        height=HEIGHT,
    )


def _section(name: str, chart: Chart, most: int, spots: list[overview.Places]) -> Section:
    facts = chart_words.summary(chart)
    if chart.capability:
        facts += chart_words.capability(chart, chart.capability)
    return Section(
        chart_words.label(name, 100),
        f"{chart_words.title(chart)}. {chart_words.verdict(chart)}",
        facts,
        (chart_words.label(chart.labels[0], 25), chart_words.label(chart.labels[-1], 25)),
        [sketch(panel, chart.sigma, most) for panel in chart.panels.values()],
        chart.notes,
        [each[name] for each in spots if name in each],
    )
