"""A screening as text, and as CSV."""

import csv
import io

from grouprange.display.kit import formats
from grouprange.display.kit.findings import finding_lines
from grouprange.display.kit.reading import inferred_lines
from grouprange.display.screening import words
from grouprange.screening.result import COLUMNS, Screening
from grouprange.screening.view import records_of
from grouprange.wording import spoken

# The table is too wide for a terminal, so each question has its own.
_STABILITY = ("characteristic", "stable", "distribution", "mean", "sigma", "signals")
_CAPABILITY = ("characteristic", "capable", "specification", "outside", "Cp", "Cpk", "Ppk")
_NAME_WIDTH = 30
_FORMULA_STARTS = ("=", "+", "-", "@")


def screening_lines(screening: Screening) -> list[str]:
    lines = finding_lines(words.findings(screening), ())
    records = words.records(screening, _NAME_WIDTH)
    lines += ["", f"{words.title(screening)}, worst first"]
    lines += formats.facts(words.identity_of(screening).in_full) + _stability(records)
    if judged := [record for record in records if record["capable"]]:
        lines += formats.section("Capability", _columns(judged, _CAPABILITY), 3)
    lines += ["", *formats.paragraph(words.key(screening))]
    if screening.refused:
        lines += ["", "Not charted"]
    for name, why in words.refusals(screening):
        lines += [f"  {line}" for line in formats.paragraph(f"{name}: {why}", "  ")]
    return lines + inferred_lines(screening.reading) + formats.notes(words.notes(screening))


def _columns(records: list[dict[str, str]], headings: tuple[str, ...]) -> formats.Rows:
    return formats.filled([{name: record[name] for name in headings} for record in records])


def _stability(records: list[dict[str, str]]) -> list[str]:
    """The notes stand last and to the left, so that a long list of them widens only its row."""
    aligned = formats.table(_columns(records, _STABILITY), 2)
    notes = [record["notes"] for record in records]
    notes.insert(0, "notes" if any(notes) else "")
    return [f"  {line}  {codes}".rstrip() for line, codes in zip(aligned, notes, strict=True)]


def screening_csv(screening: Screening) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for record in records_of(screening):
        writer.writerow(_as_text(x) if isinstance(x, str) else x for x in record.values())
    return text.getvalue()


def _as_text(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula."""
    cell = formats.printable(spoken(cell))
    return f"'{cell}" if cell.lstrip().startswith(_FORMULA_STARTS) else cell


LINES = {Screening: screening_lines}
