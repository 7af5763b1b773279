"""A chart as text."""

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.display.chart import about, stage_words, verdict, words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import finding_lines
from grouprange.display.kit.formats import Rows, section
from grouprange.display.kit.reading import inferred_lines

_LISTED = 20


def chart_lines(chart: Chart) -> list[str]:
    lines = _body(chart, _identity(chart))
    return lines + inferred_lines(chart.reading) + formats.notes(chart.notes)


def stages_lines(stages: Stages) -> list[str]:
    lines = finding_lines(stage_words.findings(stages), stage_words.notes(stages))
    lines += ["", stage_words.title(stages), *formats.facts(_identity(stages))]
    lines += [f"  {line}" for line in formats.table(stage_words.overview(stages), 2)]
    if stages.changes:
        lines += section(stage_words.changes_heading(stages), stage_words.changes(stages), 2)
    for name, chart in stages.results.items():
        heading = f"Stage {formats.label(name)}"
        lines += ["", heading, "-" * len(heading), *_body(chart, []), *formats.notes(chart.notes)]
    return lines + inferred_lines(stages.reading) + formats.notes(stages.notes)


def panel_lines(panel: Panel) -> list[str]:
    return [*formats.table(words.limits([panel]), 1), formats.plural(len(panel.signals), "signal")]


def _identity(result: Chart | Stages) -> Rows:
    """The command names the file, and the capability its specification."""
    identity = about.identity_of(result)
    told = [row for row in identity.source if row[0] not in ("Data", "Specification")]
    own = [(formats.label(name, 24), text) for name, text in identity.in_full]
    return [*own, *((name.lower(), text) for name, text in told)]


def _body(chart: Chart, identity: Rows) -> list[str]:
    lines = finding_lines(verdict.findings(chart), chart.notes)
    lines += ["", words.title(chart), *formats.facts(identity + words.summary(chart))]
    lines += section("Limits", words.limits(list(chart.panels.values())), 1)
    if signals := chart.signals:
        lines += section("Signals", words.signals(chart, signals[:_LISTED]), 3)
    if (rest := len(signals) - _LISTED) > 0:
        lines.append(f"  and {rest:,} more; the report and the JSON list them all")
    if chart.capability:
        header, *figures = words.within_and_overall(chart)
        columns = formats.table([row[1:] for row in (header, *figures)], 2)
        named = zip((row[0] for row in (header, *figures)), columns, strict=True)
        lines += ["", "Capability", *formats.facts([*named, *words.capability(chart)])]
    if chart.run_lengths:
        lines += section(words.run_length_heading(chart), words.run_lengths(chart), 0)
    return lines


LINES = {Chart: chart_lines, Panel: panel_lines, Stages: stages_lines}
