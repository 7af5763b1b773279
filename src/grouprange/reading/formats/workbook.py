"""A sheet of an xlsx, xls or ods workbook, to a grid."""

import io
import logging
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import fastexcel
import numpy as np
import polars as pl

from grouprange.errors import InputError, did_you_mean
from grouprange.reading.addresses import Block
from grouprange.reading.formats import ods, xls, xlsx
from grouprange.reading.formats.extent import MAX_CELLS, Extent
from grouprange.reading.formats.grid import (
    MAX_COLUMNS,
    SURROUNDING_ROWS,
    Format,
    Grid,
    Placement,
    Row,
    as_rows,
    check_width,
    keys_of,
    numbered,
    stacked,
    unstacked,
)
from grouprange.reading.formats.marks import either_way, evident_decimal
from grouprange.reading.formats.sources import Content, opened
from grouprange.reading.formats.times import sheet_times
from grouprange.reading.options import Options
from grouprange.reading.words.cells import ANY_NUMBER, MOMENT
from grouprange.reading.words.phrases import either
from grouprange.reading.words.vocabulary import fold
from grouprange.wording import Choice, Message

MAX_UNPACKED = 500_000_000  # bytes
_REMEDY = "Save the table alone, or as CSV"
_ROWS_SEEN = 200  # of each sheet, to find the one with the table
_SURROUNDING_COLUMNS = 100
_ROWS_OF_A_TABLE = 3  # fewer rows with numbers may be notes

# With no handler, Python would print the parser's remarks on old files' number formats.
logging.getLogger("calamine").addHandler(logging.NullHandler())


def workbook_grid(content: Content, options: Options) -> Grid:
    with _failing_clearly():
        book, extents = _open(content, options.block)
        if options.sheet is None:
            name, passed_over = _only_table(book, extents)
        else:
            name, passed_over = _named(book.sheet_names, str(options.sheet)), []
        if name in extents:
            _check_room(name, extents[name], options.block)
        block = _filled_part(book, name, options.block)
        cells, stored = _cells(book, name, block, options.decimal)
        around = _surroundings(book, name) if options.block else []
    extent, first = extents.get(name, Extent()), block.left
    form = Format(
        "workbook",
        sheet=name,
        sheets=tuple(book.sheet_names),
        oversized_sheets=tuple(passed_over),
        block=options.block,
        hidden_lines=tuple(extent.hidden_rows),
        hidden_columns=tuple(range(c.start - first, c.stop - first) for c in extent.hidden_columns),
    )
    return Grid(
        numbered(cells.lazy(), block.top),
        form,
        stored=stored,
        placement=Placement(first),
        formulas=np.array(extent.formulas, np.int64).reshape(-1, 2) if name in extents else None,
        first_line=block.top,
        surroundings=around,
    )


def sheet_names(content: Content) -> tuple[str, ...]:
    with _failing_clearly():
        return tuple(_open(content)[0].sheet_names)


@contextmanager
def _failing_clearly() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # zipfile, zlib and a panicking parser share no other base
        raise InputError(
            "the file is damaged, protected by a password, or not a workbook."
            " Save it again as xlsx or CSV"
        ) from error


def _open(
    content: Content, wanted: Block | None = None
) -> tuple[fastexcel.ExcelReader, dict[str, Extent]]:
    """The workbook with as much of each sheet as there is room for; and their extents, if known."""
    with opened(content) as file:
        zipped, size = file.read(2) == b"PK", file.seek(0, io.SEEK_END)
        if zipped:
            size = max(size, sum(part.file_size for part in zipfile.ZipFile(file).infolist()))
        if size > MAX_UNPACKED:
            raise InputError(
                f"the workbook unpacks to {size / 1e6:,.0f} MB, above the limit of"
                f" {MAX_UNPACKED / 1e6:,.0f} MB. {_REMEDY}"
            )
        file.seek(0)
        data = file.read()  # given a path, fastexcel would trust its extension
    if not zipped:
        extents, data = xls.examined(data, wanted)
        return fastexcel.read_excel(data), extents
    archive = zipfile.ZipFile(io.BytesIO(data))
    examined = ods.examined if "content.xml" in archive.namelist() else xlsx.examined
    extents, mended = examined(archive, wanted)
    if mended:
        with zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
            for part in archive.namelist():
                new.writestr(part, mended.get(part) or archive.read(part))
        data = copy.getvalue()
    return fastexcel.read_excel(data), extents


def _check_room(name: str, extent: Extent, wanted: Block | None) -> None:
    whole, table = extent.whole, extent.table
    if extent.has_strays and not (wanted and extent.is_loaded) and table.size <= MAX_CELLS:
        raise InputError(
            f"sheet {name!r} spans {whole}, but seems to hold only stray cells outside {table}."
            " Delete them, or give ",
            Choice("Leave out the stray cells", sheet=name, cells=str(table)),
        )
    if not extent.is_loaded:
        raise InputError(
            f"sheet {name!r} spans {whole.bottom:,} rows and {whole.right:,} columns, above the"
            f" limit of {MAX_CELLS:,} cells. {_REMEDY}"
        )


def _choices(names: list[str]) -> Message:
    return either(Choice(f"Sheet {name}", sheet=name) for name in names)


def _named(names: list[str], wanted: str) -> str:
    by_position = {str(i): name for i, name in enumerate(names, 1)}
    name = (by_position | {fold(name): name for name in names}).get(fold(wanted))
    if name is None:
        raise InputError(
            f"there is no sheet {wanted!r}.{did_you_mean(wanted, names)} Give ", _choices(names)
        )
    return name


def _only_table(book: fastexcel.ExcelReader, extents: dict[str, Extent]) -> tuple[str, list[str]]:
    """The one visible sheet with several rows of numbers; and those too large to be looked at."""
    if len(book.sheet_names) == 1:
        return book.sheet_names[0], []
    rows, oversized = {}, []
    for name in book.sheet_names:
        sheet = book.load_sheet(name, header_row=None, n_rows=_ROWS_SEEN, dtypes="string")
        if sheet.width > MAX_COLUMNS or (name in extents and not extents[name].is_loaded):
            oversized.append(name)
        elif sheet.visible == "visible" and sheet.width:
            cells = pl.DataFrame(sheet)
            data = stacked(cells, cells.columns).str.contains(f"{ANY_NUMBER}|{MOMENT}")
            found = (data.arg_true() % max(len(cells), 1)).n_unique()
            rows[name] = min(found, _ROWS_OF_A_TABLE)
    tables = [name for name in rows if rows[name] == max(rows.values()) > 0]
    if oversized and max(rows.values(), default=0) < _ROWS_OF_A_TABLE:
        return oversized[0], []  # to be refused
    if not tables:
        raise InputError("no visible sheets hold numbers. Choose one with ", Choice(sheet=...))
    if len(tables) > 1:
        raise InputError(f"{len(tables)} visible sheets hold numbers. Give ", _choices(tables))
    return tables[0], oversized


def _filled_part(book: fastexcel.ExcelReader, name: str, wanted: Block | None) -> Block:
    """The sheet from its first row and its first filled column, or as much of that as is wanted."""
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    if not sheet.width:
        raise _empty(name, wanted)
    left = sheet.selected_columns[0].absolute_index + 1
    filled = Block(1, left, sheet.height, left + sheet.width - 1)
    block = wanted.within(filled) if wanted else filled
    if block is None:
        raise InputError(
            f"the cells {wanted} lie outside sheet {name!r}, whose own are {filled}; correct ",
            Choice(cells=...),
        )
    check_width(block.width)
    return block


def _surroundings(book: fastexcel.ExcelReader, name: str) -> list[Row]:
    sheet = book.load_sheet(
        name,
        header_row=None,
        skip_rows=0,
        n_rows=SURROUNDING_ROWS,
        use_columns=lambda column: column.absolute_index < _SURROUNDING_COLUMNS,
        dtypes="string",
    )
    if not sheet.selected_columns:
        return []
    cells = pl.DataFrame(sheet).select(pl.all().str.strip_chars())
    blanks = [""] * sheet.selected_columns[0].absolute_index
    return [Row(line, blanks + row) for line, row in as_rows(numbered(cells.lazy()).collect())]


def _empty(name: str, block: Block | None) -> InputError:
    if block is None:
        return InputError(f"sheet {name!r} is empty; choose another with ", Choice(sheet=...))
    return InputError(
        f"the cells {block} of sheet {name!r} hold nothing; check ",
        Choice(cells=...),
        " and ",
        Choice(sheet=...),
    )


def _cells(
    book: fastexcel.ExcelReader, name: str, block: Block, decimal: str | None
) -> tuple[pl.DataFrame, bool]:
    """The cells as text, and whether the sheet's own numbers still have their decimal point."""

    def loaded(dtype: Literal["string", "float", "boolean"]) -> pl.DataFrame:
        sheet = book.load_sheet(
            name,
            header_row=None,
            skip_rows=0,
            n_rows=block.bottom,
            use_columns=lambda column: block.left <= column.absolute_index + 1 <= block.right,
            dtypes=dtype,
        )
        return pl.DataFrame(sheet).slice(block.top - 1)

    # As text, fastexcel rounds numbers to nine places; as numbers, it drops the text.
    texts, numbers = loaded("string"), pl.concat(loaded("float").get_columns())
    cells = stacked(texts, texts.columns).str.strip_chars().fill_null("")
    if not (cells != "").any():
        raise _empty(name, block)
    rounded = (cells.cast(pl.Float64, strict=False) != numbers).fill_null(False)
    cells = numbers.cast(pl.String).zip_with(rounded, cells)
    # Where the comma is decimal, the text 1.256 and the number 1.256 must not look alike.
    commas = (decimal or evident_decimal(cells.filter(numbers.is_null()))) == ","
    if commas:
        typed = pl.concat(loaded("boolean").get_columns()).is_null()  # any number is true or false
        commas = cells.filter(typed).str.contains(either_way(".")).any()
    if commas:
        cells = cells.zip_with(typed | numbers.is_null(), cells.str.replace(r"\.", ","))
    keys = keys_of(texts.width)
    return pl.DataFrame(unstacked(sheet_times(cells, len(texts)), keys)), not commas
