"""A sheet of an xlsx, xls or ods workbook, to a grid."""

import re
import zipfile
from pathlib import Path

import fastexcel
import polars as pl

from grouprange.errors import InputError, did_you_mean
from grouprange.reading.cells import ANY_NUMBER, MOMENT
from grouprange.reading.grid import Grid, check_width, listed, numbered
from grouprange.reading.sources import Content, opened
from grouprange.reading.words import fold

MAX_UNPACKED = 500_000_000  # bytes
MAX_CELLS = 30_000_000  # from A1 to the far corner, since the empty ones take memory too
_REMEDY = "Save the table alone, or as CSV"


def workbook_grid(content: Content, sheet: str | int | None) -> Grid:
    try:
        _check_size(content)
        # Given a path, fastexcel would trust its extension.
        book = fastexcel.read_excel(content.read_bytes() if isinstance(content, Path) else content)
        name = _only_table(book) if sheet is None else _named(book.sheet_names, str(sheet))
        cells = _cells(book, name)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # zipfile, zlib and a panicking parser share no other base
        raise InputError(
            "the file is damaged, protected by a password, or not a workbook."
            " Save it again as xlsx or CSV"
        ) from error
    return Grid(numbered(cells.lazy()), f"A workbook, sheet {name!r}", ("--sheet", name))


def _check_size(content: Content) -> None:
    with opened(content) as file:
        zipped = file.read(2) == b"PK"
        archive = zipfile.ZipFile(file) if zipped else None
        size = sum(part.file_size for part in archive.infolist()) if archive else file.seek(0, 2)
        if size > MAX_UNPACKED:
            raise InputError(
                f"the workbook unpacks to {size / 1e6:,.0f} MB, above the limit of"
                f" {MAX_UNPACKED / 1e6:,.0f} MB. {_REMEDY}"
            )
        for part in archive.namelist() if archive else []:
            if archive and re.search(r"worksheets/[^/]*$|^content\.xml$", part):
                extent = _ods_extent if part == "content.xml" else _xlsx_extent
                rows, columns = extent(archive.read(part))
                if rows * columns > MAX_CELLS:
                    raise InputError(
                        f"a sheet spans {rows:,} rows and {columns:,} columns, above the limit"
                        f" of {MAX_CELLS:,} cells. {_REMEDY}"
                    )


def _xlsx_extent(xml: bytes) -> tuple[int, int]:
    rows, letters = 0, set()
    for cell in re.finditer(rb' r="([A-Z]+)([0-9]+)"[^<>/]*>', xml):
        letters.add(cell[1])
        rows = max(rows, int(cell[2]))
    columns = (sum((c - 64) * 26**i for i, c in enumerate(name[::-1])) for name in letters)
    return rows, max(columns, default=0)


def _ods_extent(xml: bytes) -> tuple[int, int]:
    """The format counts repeats, so that a small file can describe a vast sheet."""
    rows = columns = row = column = 0
    for tag, rest in re.findall(rb"<table:(table|table-row|table-cell)([ />][^<>]*)", xml):
        repeats = int(found[1]) if (found := re.search(rb'-repeated="([0-9]+)"', rest)) else 1
        if tag == b"table-cell":
            column += repeats
            if b"value-type" in rest:
                rows, columns = max(rows, row), max(columns, column)
        else:
            row, column = (row + repeats if tag == b"table-row" else 0), 0
    return rows, columns


def _named(names: list[str], wanted: str) -> str:
    by_position = {str(i): name for i, name in enumerate(names, 1)}
    name = (by_position | {fold(name): name for name in names}).get(fold(wanted))
    if name is None:
        raise InputError(
            f"there is no sheet {wanted!r}.{did_you_mean(wanted, names)}"
            f" --sheet takes one of {listed(map(repr, names))}"
        )
    return name


def _only_table(book: fastexcel.ExcelReader) -> str:
    """The one visible sheet with several rows of numbers; the others are notes."""
    if len(book.sheet_names) == 1:
        return book.sheet_names[0]
    rows = {}
    for name in book.sheet_names:
        sheet = book.load_sheet(name, header_row=None, n_rows=200, dtypes="string")
        if sheet.visible == "visible" and check_width(sheet.width):
            data = pl.any_horizontal(pl.all().str.contains(f"{ANY_NUMBER}|{MOMENT}"))
            rows[name] = min(pl.DataFrame(sheet).select(data.sum()).item(), 3)
    tables = [name for name in rows if rows[name] == max(rows.values()) > 0]
    if len(tables) != 1:
        raise InputError(
            f"{len(tables) or 'no'} visible sheets hold numbers."
            f" Choose with --sheet among {listed(map(repr, tables or book.sheet_names))}"
        )
    return tables[0]


def _cells(book: fastexcel.ExcelReader, name: str) -> pl.DataFrame:
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if not check_width(sheet.width):
        raise InputError(f"sheet {name!r} is empty; choose another with --sheet")
    # As text, fastexcel rounds numbers to nine places; as numbers, it drops the text.
    numbers = pl.DataFrame(book.load_sheet(name, header_row=None, skip_rows=0, dtypes="float"))
    columns = []
    for i, (texts, floats) in enumerate(zip(pl.DataFrame(sheet), numbers, strict=True)):
        text, number = pl.lit(texts).str.strip_chars(), pl.lit(floats)
        rounded = text.cast(pl.Float64, strict=False) != number
        cell = pl.when(rounded).then(number.cast(pl.String)).otherwise(text)
        # A time of day is stored on the calendar's day zero, and a date at midnight.
        cell = cell.str.replace(r"^1899-12-3[01] | 00:00:00$", "").fill_null("")
        columns.append(cell.alias(str(i)))
    return pl.select(columns)
