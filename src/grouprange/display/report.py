"""A chart as one HTML page that needs no network and no script."""

from collections.abc import Sequence
from functools import partial
from itertools import groupby

from grouprange.charts.result import Chart
from grouprange.charts.rules import rule_words
from grouprange.display import chart_words as words
from grouprange.display import pictures
from grouprange.display.figures import wide_and_narrow
from grouprange.display.pages import page

_ONE_A_ROW = 200  # more signals than this are listed by rule, with consecutive ones as spans
_LABEL_BYTES = 400_000  # and by position, if their labels would take more than this


def report_html(chart: Chart) -> str:
    signals = chart.signals
    few = len(signals) <= _ONE_A_ROW
    return page(
        "report.html",
        chart.reading,
        title=words.title(chart),
        alarm=bool(signals),
        verdict=words.verdict(chart),
        summary=words.summary(chart),
        capability=chart.capability and words.capability(chart, chart.capability),
        charts=wide_and_narrow(partial(pictures.chart_figure, chart)),
        fits=wide_and_narrow(partial(pictures.fit_figure, chart)),
        limits=words.limits(list(chart.panels.values())),
        signals=signals and (words.signals(chart, signals) if few else _by_rule(chart)),
        few=few,
        run_length_heading=chart.run_lengths and words.run_length_heading(chart),
        run_lengths=words.run_lengths(chart),
        notes=chart.notes,
        estimated=chart.method is not None,
        rules=chart.rules,
    )


def _by_rule(chart: Chart) -> words.Rows:
    found: dict[tuple[str, str], list[int]] = {}
    for panel in chart.panels.values():
        for signal in sorted(panel.signals, key=lambda signal: signal.rule):
            found.setdefault((panel.name, signal.rule), []).append(signal.position)
    heading = "at"
    listed = [_spans(positions, chart.labels) for positions in found.values()]
    # Escaping can make 5 bytes of a character.
    if (
        sum(len(text.encode()) + 4 * sum(map(text.count, "<>&'\"")) for text in listed)
        > _LABEL_BYTES
    ):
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
