"""A chart, or its stages, as one HTML page."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from grouprange.charts.result import Chart
from grouprange.charts.rules import rule_words
from grouprange.charts.stages import Stages
from grouprange.charts.view import workings_of
from grouprange.display.chart import about, histogram, pictures, stage_words, values, verdict, words
from grouprange.display.chart.marks import excluded_points
from grouprange.display.chart.plots import panel_names
from grouprange.display.kit import reader
from grouprange.display.kit.figures import WIDE, picture_url
from grouprange.display.kit.findings import in_a_line
from grouprange.display.kit.formats import Rows, label, opening
from grouprange.display.kit.pages import page

_ONE_A_ROW = 200  # more signals than this are listed by rule, with consecutive ones as spans
_LABEL_BYTES = 400_000  # and by position, if their labels would take more than this
_MOST_REMARKS = 200
_ON_THE_SHEET = 4  # points, and stages
_HEIGHTS = {1: 3.9, 2: 5.1, 3: 5.6}  # inches of the chart, by its panels
_FOR_STAGES, _FOR_CAPABILITY = 0.7, 0.9  # inches that it gives up to their tables


@dataclass(frozen=True)
class Part:
    """The detail of one chart."""

    chart: Chart
    name: str
    verdict: str
    summary: Rows
    figures: Rows
    capability: Rows
    limits: Rows
    signals: Rows  # one a row, if they are few
    signals_by_rule: Rows  # if they are many
    remarks: Rows
    run_length_heading: str
    run_lengths: Rows


def report_html(result: Chart | Stages) -> str:
    charts = result.results if isinstance(result, Stages) else {"": result}
    last, height = about.latest(result), _HEIGHTS[len(panel_names(result))]
    if isinstance(result, Stages):
        height -= _FOR_STAGES
    if last.capability:
        height -= _FOR_CAPABILITY
    urls = {"charts": picture_url(partial(pictures.chart_figure, result, WIDE, height))}
    if values.has_values(last):
        urls["values"] = picture_url(partial(values.values_figure, last))
    if "values" not in urls or _shape_matters(last):
        urls["fit"] = picture_url(partial(pictures.fit_figure, last, WIDE))
    if len(histogram.drawable(result)) > 1:
        urls["histogram"] = picture_url(partial(histogram.histogram_figure, result))
    shared = {
        "identity": about.identity_of(result),
        "findings": about.findings(result),
        "urls": urls,
        "parts": [_part(name, chart, len(charts)) for name, chart in charts.items()],
        "observed": words.observed(last),
        "method": [(name, opening(text, 110)) for name, text in words.method(last)],
    }
    if isinstance(result, Chart):
        notes = reader.messages(result.notes)
        return page(
            "chart/report.html", result.reading, notes=notes, events=_events(last), **shared
        )
    header, *rows = stage_words.overview(result, 20)
    return page(
        "chart/stages.html",
        result.reading,
        notes=reader.messages(stage_words.notes(result)),
        latest=[header, *rows[-_ON_THE_SHEET:]],
        overview=stage_words.overview(result),
        changes=stage_words.changes(result),
        changes_heading=stage_words.changes_heading(result),
        most_histograms=histogram.MOST_STAGES,
        **shared,
    )


def _shape_matters(chart: Chart) -> bool:
    """Whether each panel's own fit is worth a plot, besides that of the values."""
    return not words.is_normal(chart) or any(note.code == "poor_fit" for note in chart.notes)


def _events(chart: Chart) -> tuple[Rows, int]:
    """The first few points that signal or are excluded, those with a remark first; and the rest."""
    found = {index: ["excluded"] for index in excluded_points(chart)}
    signals, remarks = chart.signals, workings_of(chart).remarks
    every = found.keys() | {signal.position - 1 for signal in signals}
    shown = sorted(sorted(every, key=lambda index: (index not in remarks, index))[:_ON_THE_SHEET])
    rows = Rows()
    for index in shown:
        told = list(found.get(index, []))
        if signal := next((each for each in signals if each.position == index + 1), None):
            told.append(f"{words.panel_name(signal.panel)}, {words.broken(chart, signal)}")
        rows.append((label(chart.labels[index], 25), words.remarked("; ".join(told), chart, index)))
    return rows, len(every) - len(shown)


def _part(name: str, chart: Chart, count: int) -> Part:
    signals = chart.signals
    few = len(signals) <= _ONE_A_ROW
    return Part(
        chart=chart,
        name=label(name),
        verdict=in_a_line(verdict.findings(chart)),
        summary=words.summary(chart),
        figures=words.within_and_overall(chart),
        capability=words.capability(chart),
        limits=words.limits(list(chart.panels.values())),
        signals=words.signals(chart, signals) if signals and few else [],
        signals_by_rule=[] if few else _by_rule(chart, _LABEL_BYTES // count),
        remarks=_remarks(chart),
        run_length_heading=words.run_length_heading(chart) if chart.run_lengths else "",
        run_lengths=words.run_lengths(chart),
    )


def _remarks(chart: Chart) -> Rows:
    """Of too many, those on signals and exclusions come first."""
    remarks = workings_of(chart).remarks
    ordered = sorted(remarks, key=lambda index: (chart.labels[index] not in chart.causes, index))
    shown = sorted(ordered[:_MOST_REMARKS])
    rows: Rows = [(label(chart.labels[index]), opening(remarks[index], 500)) for index in shown]
    if rest := len(remarks) - len(shown):
        rows.append(("", f"and {rest:,} more"))
    return rows


def _by_rule(chart: Chart, most_bytes: int) -> Rows:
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
        names = (label(labels[end - 1]) if labels else str(end) for end in ends)
        spans.append((" to " if len(run) > 2 else ", ").join(names))
    return ", ".join(spans)
