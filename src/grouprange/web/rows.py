"""A file's first rows as a spreadsheet shows them, marked with what became of them."""

from collections.abc import Container, Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from grouprange.display.kit.formats import label
from grouprange.reading.addresses import Block, letters_of
from grouprange.reading.options import MEASURED
from grouprange.reading.preview import SHEET_ROWS, Preview, SheetRow
from grouprange.web.markup import render
from grouprange.web.settings import SETTINGS

_COLUMNS, _CELLS = 120, 7_000  # the most that are shown
_CELL_WIDTH, _EMPTY_WIDTH, _TITLE_WIDTH = 40, 7, 90  # characters
_USES = {"value": "readings", "wide": "readings", "label": "labels"}


class Use(NamedTuple):
    """What a column of the table is used for. Transposed, it is a row of the sheet."""

    cells: Block
    words: str
    mark: str


class Cell(NamedTuple):
    text: str
    mark: str


class Line(NamedTuple):
    number: int
    cells: list[Cell]
    left_out: str | None


def first_rows(preview: Preview, measured: Container[object]) -> str:
    """`measured` names further columns of measurements, as a screening has."""
    uses = tuple(
        _use(column.cells, use)
        for column in preview.columns
        if (use := "value" if column.word in measured else column.use)
    )
    names = None if preview.has_addresses else tuple(column.name for column in preview.columns)
    return _sheet(preview.rows, uses, names) if preview.rows else ""


def _use(cells: Block, option: str) -> Use:
    words = _USES.get(option) or SETTINGS[option].label.lower()
    return Use(cells, words, "measured" if option in (*MEASURED, "mean") else "labels")


@lru_cache(maxsize=2)  # most changes of setting leave it as it is
def _sheet(rows: tuple[SheetRow, ...], uses: tuple[Use, ...], names: tuple[str, ...] | None) -> str:
    whole_width = max(max(len(row.cells) for row in rows), 1)
    width = min(whole_width, _COLUMNS)
    shown = rows[: _CELLS // width]
    heads = names or [letters_of(column + 1) for column in range(width)]
    by_column = {use.cells.left: use for use in uses if use.cells.is_one_column}
    return render(
        "rows.html",
        heads=[(label(x, _CELL_WIDTH), by_column.get(i)) for i, x in enumerate(heads[:width], 1)],
        lines=[_line(row, width, uses) for row in shown],
        more_columns=whole_width - width,
        more_rows=len(shown) < len(rows) or len(rows) == SHEET_ROWS,
        has_addresses=names is None,
    )


def _line(row: SheetRow, width: int, uses: tuple[Use, ...]) -> Line:
    left_out = row.left_out if any(row.cells) else None
    return Line(row.number, list(_cells(row, width, uses)), left_out)


def _cells(row: SheetRow, width: int, uses: tuple[Use, ...]) -> Iterator[Cell]:
    marks = {
        column: use.mark
        for use in uses
        if not row.left_out and use.cells.top <= row.number <= use.cells.bottom
        for column in range(use.cells.left, min(use.cells.right, width) + 1)
    }
    texts = (*(text.replace("\n", " ") for text in row.cells), *[""] * width)[:width]
    for column, text in enumerate(texts, 1):
        if column in marks or len(text) <= 2 * _EMPTY_WIDTH or texts[column : column + 1] != ("",):
            yield Cell(label(text, _CELL_WIDTH), marks.get(column, ""))
        else:  # a title runs on over empty cells, and doesn't widen its column
            empty = next((i for i, x in enumerate(texts[column:]) if x), _TITLE_WIDTH)
            yield Cell(label(text, min(_EMPTY_WIDTH * (empty + 1), _TITLE_WIDTH)), "spills")


def menus(preview: Preview) -> dict[str, list[tuple[str, str]]]:
    """The value and the text of each entry, for the controls that list what the file has."""
    return {
        "column": [(column.word, label(column.name)) for column in preview.columns],
        "sheet": [(sheet, label(sheet)) for sheet in preview.sheets],
    }


def subject_of(view: str, preview: Preview, only: object) -> dict[str, Any] | None:
    """What tells one characteristic from another, for the tab that keeps each one's settings.

    A screening's has no name. It is None while the file can't be read.
    """
    if view == "screen":
        return {"sheet": preview.sheet, "label": None, "name": None, "blocks": []}
    if preview.error:
        return None
    measured = [column for column in preview.columns if column.use in MEASURED]
    name = ", ".join(column.name for column in measured)
    blocks = [column.cells for column in measured]
    return {"sheet": preview.sheet, "label": only, "name": name, "blocks": blocks}
