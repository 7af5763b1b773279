"""A file's first rows, with the columns used and the rows left out marked."""

from collections.abc import Container
from typing import NamedTuple

from grouprange.data.dataset import Reading
from grouprange.display.chart.words import label
from grouprange.reading.options import MEASURED
from grouprange.reading.preview import Preview
from grouprange.web.markup import render
from grouprange.web.settings import SETTINGS

_COLUMNS_SHOWN = 60
_CELL_WIDTH = 40  # characters
_USES = {"wide": "measurements", "label": "labels"}


class Heading(NamedTuple):
    name: str
    use: str  # in words; empty if it has none
    mark: str


def first_rows(preview: Preview, measured: Container[object], reading: Reading | None) -> str:
    """`measured` names further columns of measurements, as a screening has."""
    names = [column.name for column in preview.columns]
    width = max([len(names), *(len(row.cells) for row in preview.rows)])
    headings = [_heading(c.name, "value" if c.word in measured else c.use) for c in preview.columns]
    headings += [_heading(str(i + 1), None) for i in range(len(names), width)]
    return render(
        "rows.html",
        headings=headings[:_COLUMNS_SHOWN],
        hidden=max(width - _COLUMNS_SHOWN, 0),
        rows=[
            row
            for row in preview.rows
            if not row.is_header and (any(row.cells) or not row.left_out)
        ],
        cell=lambda text, width=_CELL_WIDTH: label(text, width),
        account=reading.lines if reading else (),
    )


def menus(preview: Preview) -> dict[str, list[tuple[str, str]]]:
    """The value and the text of each entry, for the controls that list what the file has."""
    return {
        "column": [(column.word, label(column.name)) for column in preview.columns],
        "sheet": [(sheet, label(sheet)) for sheet in preview.sheets],
    }


def _heading(name: str, use: str | None) -> Heading:
    if use is None:
        return Heading(name, "", "")
    words = _USES.get(use) or SETTINGS[use].label.lower()
    return Heading(name, words, "measured" if use in (*MEASURED, "mean") else "labels")
