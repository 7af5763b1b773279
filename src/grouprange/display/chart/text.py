"""A chart as text."""

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.display.chart import stage_words, words
from grouprange.display.kit import formats
from grouprange.display.kit.reading import inferred_lines

_LISTED = 20


def chart_lines(chart: Chart) -> list[str]:
    return _body(chart) + inferred_lines(chart.reading) + formats.notes(chart.notes)


def stages_lines(stages: Stages) -> list[str]:
    lines = [*formats.paragraph(stage_words.verdict(stages)), ""]
    lines += _section(stage_words.title(stages), stage_words.overview(stages), 1)
    if stages.changes:
        lines += [
            "",
            *_section(stage_words.changes_heading(stages), stage_words.changes(stages), 2),
        ]
    for label, chart in stages.results.items():
        heading = f"Stage {words.label(label)}"
        lines += ["", heading, "-" * len(heading), *_body(chart), *formats.notes(chart.notes)]
    return lines + inferred_lines(stages.reading) + formats.notes(stages.notes)


def panel_lines(panel: Panel) -> list[str]:
    return [*formats.table(words.limits([panel]), 1), formats.plural(len(panel.signals), "signal")]


def _body(chart: Chart) -> list[str]:
    lines = [*formats.paragraph(words.verdict(chart)), ""]
    lines += [words.title(chart), *formats.facts(words.summary(chart))]
    lines += ["", *_section("Limits", words.limits(list(chart.panels.values())), 1)]
    if signals := chart.signals:
        lines += ["", *_section("Signals", words.signals(chart, signals[:_LISTED]), 3)]
    if len(signals) > _LISTED:
        lines.append(
            f"  and {len(signals) - _LISTED:,} more; the report and the JSON list them all"
        )
    if chart.capability:
        lines += ["", "Capability", *formats.facts(words.capability(chart, chart.capability))]
    if chart.run_lengths:
        lines += ["", *_section(words.run_length_heading(chart), words.run_lengths(chart), 0)]
    return lines


def _section(heading: str, rows: words.Rows, left: int) -> list[str]:
    return [*formats.paragraph(heading), *(f"  {line}" for line in formats.table(rows, left))]


LINES = {Chart: chart_lines, Panel: panel_lines, Stages: stages_lines}
