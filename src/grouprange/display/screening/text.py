"""A screening as text, and as CSV."""

import csv
import io

from grouprange.display.kit import formats
from grouprange.display.kit.reading import inferred_lines
from grouprange.display.screening import words
from grouprange.screening.result import COLUMNS, Screening
from grouprange.screening.view import records_of
from grouprange.wording import spoken

_NAME_WIDTH = 30
_FORMULA_STARTS = ("=", "+", "-", "@")


def screening_lines(screening: Screening) -> list[str]:
    lines = [*formats.paragraph(words.verdict(screening)), ""]
    lines += [f"{words.title(screening)}, worst first", *_table(screening)]
    lines += ["", *formats.paragraph(words.key(screening))]
    if screening.refused:
        lines += ["", "Not charted"]
    for name, why in words.refusals(screening):
        lines += [f"  {line}" for line in formats.paragraph(f"{name}: {why}", "  ")]
    return lines + inferred_lines(screening.reading) + formats.notes(words.notes(screening))


def _table(screening: Screening) -> list[str]:
    """The notes stand last and to the left, so that a long list of them widens only its row."""
    rows = words.rows(screening, _NAME_WIDTH)
    if rows[0][-1] != "notes":
        rows = [(*row, "") for row in rows]
    aligned = formats.table([row[:-1] for row in rows], 1)
    width = max(map(len, aligned))
    return [
        f"  {line:{width}}  {row[-1]}".rstrip() for line, row in zip(aligned, rows, strict=True)
    ]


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
    return "'" * cell.lstrip().startswith(_FORMULA_STARTS) + cell


LINES = {Screening: screening_lines}
