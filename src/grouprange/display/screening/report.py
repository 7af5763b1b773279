"""A screening as one HTML page: an overview and a table, which both link to each chart."""

from dataclasses import dataclass
from itertools import islice

from grouprange.charts.result import Chart
from grouprange.display.chart import verdict
from grouprange.display.chart import words as chart_words
from grouprange.display.kit import figures, formats, reader
from grouprange.display.kit.findings import Finding
from grouprange.display.kit.formats import Rows, label
from grouprange.display.kit.pages import page
from grouprange.display.screening import overview, words
from grouprange.display.screening.sketches import HEIGHT, Sketch, sketch
from grouprange.screening.result import Screening

MOST_CHARTS = 1000
_POINTS_IN_ALL = 150_000  # for each panel of the charts; longer ones are drawn in outline
_POINTS_EACH = 1000


@dataclass(frozen=True)
class Section:
    name: str
    findings: list[Finding]
    facts: Rows
    ends: tuple[str, str]
    sketches: list[Sketch]
    notes: list[str]
    spot: tuple[float, float] | None  # on the overview, as fractions from its top left


def screening_html(screening: Screening) -> str:
    with figures.own_style():
        figure = overview.overview_figure(screening)
        url = figures.picture_url(lambda: figure)
    spots = overview.spots(figure.axes[0], overview.places(screening))
    charts = list(islice(screening.results.items(), MOST_CHARTS))
    most = min(_POINTS_EACH, _POINTS_IN_ALL // len(charts))
    records = words.records(screening, 60)
    for record, chart in zip(records, screening.results.values(), strict=True):
        count = len(formats.told_once(chart.notes))  # a reader has no use for their codes
        record["notes"] = str(count) if count else ""
    return page(
        "screening/report.html",
        screening.reading,
        identity=words.identity_of(screening),
        findings=words.findings(screening),
        notes=reader.messages(words.notes(screening)),
        overview=url,
        caption=overview.caption(screening),
        rows=formats.filled(records),
        key=words.key(screening),
        refusals=words.refusals(screening),
        sections=[_section(name, chart, most, spots.get(name)) for name, chart in charts],
        height=HEIGHT,
    )


def _section(name: str, chart: Chart, most: int, spot: tuple[float, float] | None) -> Section:
    facts = [("chart", chart_words.title(chart)), *chart_words.figures_in_brief(chart)]
    return Section(
        label(name, 100),
        verdict.findings(chart),
        facts + chart_words.method(chart),
        (label(chart.labels[0], 25), label(chart.labels[-1], 25)),
        [sketch(panel, chart.sigma, most) for panel in chart.panels.values()],
        reader.messages(chart.notes),
        spot,
    )
