"""A gauge study as text."""

from grouprange.display.gauge import words
from grouprange.display.kit import formats
from grouprange.display.kit.findings import finding_lines
from grouprange.display.kit.formats import Rows
from grouprange.display.kit.reading import inferred_lines
from grouprange.gauges.result import GaugeStudy, Type1Study


def study_lines(study: words.Study) -> list[str]:
    lines = finding_lines(words.findings(study), study.notes)
    if advice := words.advice(study):
        lines += ["", *formats.paragraph(advice)]
    lines += ["", words.title(study), *_indented(words.summary(study), 2), ""]
    if isinstance(study, GaugeStudy):
        lines += ["Standard deviations, and GRR's share", *_indented(words.figures(study), 1)]
        tables = (_indented(rows, 1) for rows in words.percentages(study).values())
        lines += ["", "Each source's share", *map("  ".join, zip(*tables, strict=True))]
        if pooling := words.pooling(study):
            lines += ["", *formats.paragraph(pooling)]
    else:
        lines += _indented(words.figures(study), 1)
    return lines + inferred_lines(study.reading) + formats.notes(study.notes)


def _indented(rows: Rows, left: int) -> list[str]:
    return [f"  {line}" for line in formats.table(rows, left)]


LINES = {GaugeStudy: study_lines, Type1Study: study_lines}
