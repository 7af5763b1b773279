"""A chart as text."""

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.display import chart_words as words
from grouprange.display import formats
from grouprange.display.data_text import inferred_lines

_LISTED = 20


def chart_lines(chart: Chart) -> list[str]:
    lines = [*formats.paragraph(words.verdict(chart)), ""]
    lines += _section(words.title(chart), words.summary(chart), 2)
    lines += ["", *_section("Limits", words.limits(list(chart.panels.values())), 1)]
    if signals := chart.signals:
        lines += ["", *_section("Signals", words.signals(chart, signals[:_LISTED]), 3)]
    if len(signals) > _LISTED:
        lines.append(
            f"  and {len(signals) - _LISTED:,} more; the report and the JSON list them all"
        )
    if chart.capability:
        lines += ["", *_section("Capability", words.capability(chart, chart.capability), 2)]
    if chart.run_lengths:
        lines += ["", *_section(words.run_length_heading(chart), words.run_lengths(chart), 0)]
    return lines + inferred_lines(chart.reading) + formats.notes(chart.notes)


def panel_lines(panel: Panel) -> list[str]:
    return [*formats.table(words.limits([panel]), 1), formats.plural(len(panel.signals), "signal")]


def _section(heading: str, rows: words.Rows, left: int) -> list[str]:
    return [*formats.paragraph(heading), *(f"  {line}" for line in formats.table(rows, left))]


LINES = {Chart: chart_lines, Panel: panel_lines}
