"""Workbooks, Parquet and data frames: sources that store numbers as numbers."""

import datetime as dt
import io
import logging
import re
import uuid
import zipfile

import polars as pl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table, text

from grouprange.errors import InputError
from grouprange.reading.formats import workbook as workbooks
from grouprange.reading.formats.detect import open_grid
from grouprange.reading.options import Options

ROWS = [[4.5, 4.25, 5.123456789012], [3.5, 4.75, 4], [5.25, 4.5, 3.75]]
SHEET = [
    [],
    [None, "Shafts"],
    [None, "Sample", "Readings", None, None, "Mean"],
    [None, None, 1, 2, 3],
    *([None, i, *row, sum(row) / 3] for i, row in enumerate(ROWS, 1)),
    [None, "Average", 4.4, 4.5, 4.3],
]
NOTES = [["Measured by the day shift"], ["Revision", 3]]


def xlsx(**sheets):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"default_date_format": "yyyy-mm-dd"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for i, row in enumerate(rows):
                sheet.write_row(i, 0, row)
    return file.getvalue()


def xls(**sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(repeats=1, **sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow(numberrowsrepeated=repeats))
            for cell in row or [None]:
                kind = {"valuetype": "string"} if isinstance(cell, str) else {}
                if isinstance(cell, int | float):
                    kind = {"valuetype": "float", "value": cell}
                line.addElement(box := table.TableCell(**kind))
                box.addElement(text.P(text=cell or ""))
    book.write(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_the_sheet_with_the_table_is_read_to_the_last_digit(load, workbook):
    loaded = load(workbook(Notes=NOTES, Data=SHEET))
    assert loaded.data == ROWS
    assert "sheet 'Data'" in loaded.said
    assert "The header is rows 3 and 4" in loaded.said


def test_two_tables_are_a_choice(load):
    book = xlsx(May=SHEET, June=[["y"], [1.5e-12], [2.5e-12], [2e-12]], Blank=[])
    with pytest.raises(InputError, match="--sheet May or --sheet June"):
        load(book)
    assert load(book, sheet="june").data == load(book, sheet=2).data == [1.5e-12, 2.5e-12, 2e-12]
    with pytest.raises(InputError, match="Did you mean 'June'"):
        load(book, sheet="Juen")
    with pytest.raises(InputError, match="is empty"):
        load(book, sheet="Blank")


def test_text_among_a_sheets_numbers(load):
    assert load(xlsx(S=[["y"], [1.234], ["1,5"], [None], ["2"]])).data == [1.234, 1.5, None, 2]
    with pytest.raises(InputError, match=r"row 3, column 'y': '<0\.5'"):
        load(xlsx(S=[["y"], [1.5], ["<0.5"], [2]]))


def test_a_sheets_dates(load):
    times = [dt.datetime(2026, 3, 1), dt.datetime(2026, 3, 2, 6), dt.datetime(2026, 3, 4)]
    assert load(xlsx(S=[["failed"], *([time] for time in times)])).data == [1.25, 1.75]


def test_oversized_workbooks_are_refused_before_they_are_loaded(load, monkeypatch):
    far_corner = xlsx(S=[*[[]] * 5000, [*[None] * 16000, 2.5]])
    for book in (far_corner, ods(repeats=1_000_000, S=[[1.5] * 40])):
        with pytest.raises(InputError, match="limit of 30,000,000 cells"):
            load(book)
    monkeypatch.setattr(workbooks, "MAX_UNPACKED", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        load(xlsx(S=SHEET))


@pytest.mark.parametrize("workbook", [xlsx, xls, ods])
def test_a_truncated_workbook(load, workbook):
    with pytest.raises(InputError, match="damaged"):
        load(workbook(S=SHEET)[:700])


LONG = {"id": [1, 2, 3, 4], "lot": ["a", "a", "b", "b"], "^y$": [1.5, 4.5, 2.0, 7.0]}


def test_parquet(load, tmp_path):
    pl.DataFrame(LONG | {"tags": [[1], [2], [], None]}).write_parquet(file := io.BytesIO())
    (path := tmp_path / "[a].data").write_bytes(file.getvalue())
    assert load(path).data == [(2, 3), (2, 5)]


@pytest.mark.parametrize(
    ("module", "maker"), [("polars", "DataFrame"), ("pandas", "DataFrame"), ("pyarrow", "table")]
)
def test_frames(load, module, maker):
    frame = getattr(pytest.importorskip(module), maker)
    assert load(frame(LONG)).data == [(2, 3), (2, 5)]
    assert load(frame({"left": [1.5, 2.5], "right": [2.0, None]})).data == [[1.5, 2], [2.5, None]]
    assert load(frame({"sample": [7, 9], "x1": [1, 4], "x2": [3, 2]})).data == [[1, 3], [4, 2]]
    with pytest.raises(InputError, match=r"row 2, column 'y': '<0\.5'"):
        load(frame({"y": ["1.5", "<0.5", "2"]}))


def test_a_pandas_frame_with_numbered_or_mixed_columns(load):
    pandas = pytest.importorskip("pandas")
    assert load(pandas.DataFrame(ROWS)).data == ROWS
    assert load(pandas.DataFrame({"y": [1.5, "2.5", None]})).data == [1.5, 2.5, None]


def test_what_is_no_source_is_refused(load):
    for source in (None, 3, pl.LazyFrame(LONG), pl.DataFrame()):
        with pytest.raises(InputError, match="give"):
            load(source)


def built(fill, **settings):
    """An xlsx workbook whose first sheet holds ROWS from B1, after `fill(book, sheet)`."""
    with xlsxwriter.Workbook(file := io.BytesIO(), settings) as book:
        sheet = book.add_worksheet("R&D")
        for i, row in enumerate([["x1", "x2", "x3", "note"], *ROWS]):
            sheet.write_row(i, 1, row)
        fill(book, sheet)
    return file.getvalue()


HIDDEN = {"hidden": True}


@pytest.mark.parametrize(
    ("fill", "named"),
    [
        (lambda _, sheet: sheet.set_row(2, options=HIDDEN), "row 3."),
        (lambda _, sheet: sheet.set_column(2, 2, options=HIDDEN), "'x2'."),
        (lambda _, sheet: sheet.set_column(4, 4, options=HIDDEN), None),
        (lambda _, sheet: sheet.set_row(0, options=HIDDEN), None),
        (lambda book, _: book.add_worksheet().set_row(2, options=HIDDEN), None),
    ],
)
def test_hidden_data_is_counted_and_noted(load, fill, named):
    loaded = load(built(fill))
    assert loaded.data == ROWS
    assert list(loaded.notes) == ["hidden_cells"] * bool(named)
    assert not named or f"data: {named}" in loaded.notes["hidden_cells"].message


def test_a_filtered_row_of_an_ods_sheet_is_noted(load):
    book = opendocument.load(io.BytesIO(ods(S=ROWS)))
    book.getElementsByType(table.TableRow)[1].setAttribute("visibility", "filter")
    book.write(file := io.BytesIO())
    assert "data: row 2." in load(file.getvalue()).notes["hidden_cells"].message


def test_trouble_on_another_sheet_does_no_harm(load):
    def far_corner(book, _):
        book.add_worksheet("Scratch").write(5000, 16000, 1)

    def error(book, _):
        book.add_worksheet("Scratch").write_formula(0, 0, "=A2:A3", value="#NULL!")

    loaded = load(built(far_corner))
    assert loaded.data == ROWS
    assert "(too large to open): sheet 'Scratch'" in loaded.said
    with (
        zipfile.ZipFile(io.BytesIO(built(error))) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for part in old.namelist():
            new.writestr(part, old.read(part).replace(b"#NULL!", b"#SPILL!"))
    assert load(file.getvalue()).data == ROWS


@pytest.mark.parametrize("date_1904", [False, True])
def test_times_and_durations_in_both_date_systems(load, date_1904):
    def sheet_of(*columns):
        with xlsxwriter.Workbook(file := io.BytesIO(), {"date_1904": date_1904}) as book:
            sheet = book.add_worksheet()
            for j, (name, form, cells) in enumerate(columns):
                sheet.write(0, j, name)
                sheet.write_column(1, j, cells, book.add_format({"num_format": form}))
        return file.getvalue()

    dates = [dt.date(2026, 3, day) for day in (1, 2, 2)]
    events = sheet_of(("date", "yyyy-mm-dd", dates), ("time", "hh:mm", [0.75, 0, 0.25]))
    assert load(events, unit="hours").data == [6, 6]
    hours = [1.5, 0, 26.25, 24, 1500, 0.5]
    repairs = sheet_of(("took", "[h]:mm:ss", [each / 24 for each in hours]))
    assert load(repairs, unit="hours").data == pytest.approx(hours)


def test_a_sheets_text_obeys_the_decimal_mark_and_its_numbers_do_not(load):
    book = xlsx(S=[["y"], ["1.256"], ["1.198"], [1204.5], [999.125]])
    assert load(book, decimal=",", replay=True).data == [1256, 1198, 1204.5, 999.125]
    assert load(xlsx(S=[["y"], ["1.256"], [1.198]])).data == [1.256, 1.198]
    assert load(xlsx(S=[["y"], [1.256], [1.198]]), decimal=",").data == [1.256, 1.198]
    with pytest.raises(InputError, match=r"row 4, column 'y': '25\.512'"):
        load(xlsx(S=[["y"], ["25,498"], ["25,431"], ["25.512"]]), decimal=",")


def rewritten(book, pattern, replacement):
    with (
        zipfile.ZipFile(io.BytesIO(book)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for part in old.namelist():
            new.writestr(part, re.sub(pattern, replacement, old.read(part)))
    assert file.getvalue() != book
    return file.getvalue()


def with_stray(kind):
    rows = [["x1", "x2", "x3"], *ROWS]
    if kind == "xlsx":
        return rewritten(xlsx(S=[*rows, ["x"]]), rb'"5"(.{,30})"A5"', rb'"999999"\1"AC999999"')
    if kind == "xls":
        return xls(Notes=NOTES, S=[*rows, *[[]] * 65_000, [*[None] * 255, "x"]])
    gap = (
        b'<table:table-row table:number-rows-repeated="999999"><table:table-cell/>'
        b"</table:table-row><table:table-row>"
        b'<table:table-cell table:number-columns-repeated="28"/>'
        b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    )
    return rewritten(ods(S=rows), b"(?=</table:table>)", gap)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_stray_far_cell_is_never_loaded(load, kind):
    book = with_stray(kind)
    for options in ({}, {"cells": "A:IV"}):
        with pytest.raises(InputError, match=r"only stray cells.* --cells A1:C4") as stop:
            load(book, **options)
    assert load(book, **stop.value.choices[0].options).data == ROWS
    assert load(book, cells="A:C").data == ROWS


def test_a_cell_with_only_a_style_is_no_data(load):
    far = b'<row r="1048576"><c r="AZ1048576" s="0"></c></row>'
    assert load(rewritten(xlsx(S=ROWS), b"(?=</sheetData>)", far)).data == ROWS


def test_rows_and_cells_need_no_addresses(load):
    def fill(_, sheet):
        sheet.write_column(0, 0, ["sample", 1, 2, 3])
        sheet.write_formula(3, 3, "=15/4", value=3.75)
        sheet.set_row(2, options=HIDDEN)
        sheet.set_column(2, 2, options=HIDDEN)

    book = rewritten(built(fill), rb' r="\w+"', b"")
    assert load(book).data == ROWS
    assert "row 3, and 'x2'" in load(book).notes["hidden_cells"].message
    assert open_grid(io.BytesIO(book), Options()).formulas.tolist() == [[4, 4]]


@pytest.mark.parametrize(
    "cell",
    [
        b'office:value-type="float" office:value="0" table:formula="of:=1/0"><text:p>#DIV/0!',
        b'table:formula="of:=A1" office:value-type="float" office:value="0"><text:p>Err:502',
        b'xmlns:x="x" office:value-type="string" x:value-type="error"><text:p>#WERT!',
    ],
)
def test_an_error_in_an_ods_sheet_is_a_missing_value(load, cell):
    book = rewritten(
        ods(S=ROWS), rb'office:value-type="float" office:value="4.75"><text:p>4.75', cell
    )
    assert load(book).data == [ROWS[0], [3.5, None, 4], ROWS[2]]


def test_the_formulas_of_ods_and_xls_sheets_are_known():
    books = (
        rewritten(ods(S=ROWS), b'(?=office:value="4.75")', b'table:formula="of:=19/4" '),
        xls(S=[ROWS[0], [3.5, xlwt.Formula("19/4"), 4]]),
    )
    for book in books:
        assert open_grid(io.BytesIO(book), Options()).formulas.tolist() == [[2, 2]]


def test_the_xls_parser_is_not_heard(load, capfd, monkeypatch):
    # A number format with the index of a built-in one, as old programs write.
    book = xls(S=ROWS).replace(b"\xa4\0\x07\0\0General", b"\x01\0\x07\0\0General")
    monkeypatch.setattr(logging.root, "handlers", [])  # pytest's would catch the remark
    assert load(book).data == ROWS
    assert capfd.readouterr() == ("", "")


def test_uuids_in_parquet_are_labels(load):
    first, second = uuid.UUID(int=2**127), uuid.UUID(int=7)
    lots = [first.bytes, first.bytes, second.bytes, second.bytes]
    pl.DataFrame({"lot": lots, "y": LONG["^y$"]}).write_parquet(file := io.BytesIO())
    loaded = load(file.getvalue())
    assert loaded.data == [(2, 3), (2, 5)]
    assert loaded.sample.table(0).labels == [str(first), str(second)]
