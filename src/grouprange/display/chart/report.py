"""A chart, or its stages, as one HTML page."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from grouprange.charts.result import Chart
from grouprange.charts.rules import rule_words
from grouprange.charts.stages import Stages
from grouprange.display.chart import histogram, pictures, stage_words, words
from grouprange.display.chart.plots import charts_of
from grouprange.display.kit.figures import wide_and_narrow
from grouprange.display.kit.pages import page

_ONE_A_ROW = 200  # more signals than this are listed by rule, with consecutive ones as spans
_LABEL_BYTES = 400_000  # and by position, if their labels would take more than this


@dataclass(frozen=True)
class Part:
    """What the report says of one chart."""

    chart: Chart
    name: str
    verdict: str
    summary: words.Rows
    capability: words.Rows
    limits: words.Rows
    signals: words.Rows  # one a row, if they are few
    signals_by_rule: words.Rows  # if they are many
    run_length_heading: str
    run_lengths: words.Rows


def report_html(result: Chart | Stages) -> str:
    charts = charts_of(result)
    parts = [_part(name, chart, len(charts)) for name, chart in charts.items()]
    title, verdict = pictures.title_and_verdict(result)
    histograms = len(histogram.drawable(result))
    tables: dict[str, object] = {}
    if isinstance(result, Stages):
        tables = {
            "overview": stage_words.overview(result),
            "changes": stage_words.changes(result),
            "changes_heading": stage_words.changes_heading(result),
        }
    return page(
        "chart/stages.html" if isinstance(result, Stages) else "chart/report.html",
        result.reading,
        title=title,
        verdict=verdict,
        alarm=any(map(words.is_alarm, charts.values())),
        notes=result.notes,
        parts=parts,
        charts=wide_and_narrow(partial(pictures.chart_figure, result)),
        histograms=histograms and wide_and_narrow(partial(histogram.histogram_figure, result)),
        fits=wide_and_narrow(partial(pictures.fit_figure, parts[-1].chart)),
        most_histograms=histogram.MOST_STAGES,
        **tables,
    )


def _part(name: str, chart: Chart, count: int) -> Part:
    signals = chart.signals
    few = len(signals) <= _ONE_A_ROW
    return Part(
        chart=chart,
        name=words.label(name),
        verdict=words.verdict(chart),
        summary=words.summary(chart),
        capability=words.capability(chart, chart.capability) if chart.capability else [],
        limits=words.limits(list(chart.panels.values())),
        signals=words.signals(chart, signals) if signals and few else [],
        signals_by_rule=[] if few else _by_rule(chart, _LABEL_BYTES // count),
        run_length_heading=words.run_length_heading(chart) if chart.run_lengths else "",
        run_lengths=words.run_lengths(chart),
    )


def _by_rule(chart: Chart, most_bytes: int) -> words.Rows:
    found: dict[tuple[str, str], list[int]] = {}
    for panel in chart.panels.values():
        for signal in sorted(panel.signals, key=lambda signal: signal.rule):
            found.setdefault((panel.name, signal.rule), []).append(signal.position)
    heading = "at"
    listed = [_spans(positions, chart.labels) for positions in found.values()]
    # Escaping can make 5 bytes of a character.
    if sum(len(text.encode()) + 4 * sum(map(text.count, "<>&'\"")) for text in listed) > most_bytes:
        heading = "at these positions, counted from 1"
        listed = [_spans(positions, None) for positions in found.values()]
    return [
        ("panel", "rule", "count", heading),
        *(
            (words.panel_name(panel), rule_words(rule), f"{len(positions):,}", text)
            for ((panel, rule), positions), text in zip(found.items(), listed, strict=True)
        ),
    ]


def _spans(positions: list[int], labels: Sequence[str] | None) -> str:
    """Such as "3, 7 to 9"."""
    spans = []
    for _, pairs in groupby(enumerate(positions), lambda pair: pair[1] - pair[0]):
        run = [position for _, position in pairs]
        ends = sorted({run[0], run[-1]})
        names = (words.label(labels[end - 1]) if labels else str(end) for end in ends)
        spans.append((" to " if len(run) > 2 else ", ").join(names))
    return ", ".join(spans)
