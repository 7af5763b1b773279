"""Pointing at a block, and the facts of a grid's cells."""

import io

import polars as pl
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from grouprange.errors import InputError
from grouprange.reading.addresses import Block, column_of, letters_of
from grouprange.reading.api import read
from grouprange.reading.formats.detect import open_grid
from grouprange.reading.formats.sources import Upload
from grouprange.reading.options import Options
from grouprange.reading.preview import preview

READINGS = [[2.1, 2.6, 2.2], [2.4, 2.3, 2.9], [2.8, 2.05, 2.5], [2.7, 2.45, 2.15]]  # at C4:E7
ROWS = [
    [],
    ["", "Two\nlines", 99.5],
    [],
    *(["", "note", *row, "", 1000.5] for row in READINGS),
    ["", "mean", "=C4+1", "=D4+1", "=E4+1"],
]


def as_xlsx():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(ROWS):
            sheet.write_row(i, 0, row)
    return file.getvalue()


def as_csv(first_line=""):
    lines = (",".join(f'"{cell}"' if "\n" in str(cell) else str(cell) for cell in r) for r in ROWS)
    return (first_line + "\n".join(lines) + "\n").encode()


@pytest.fixture(params=["xlsx", "csv", "declared", "large"])
def form(request):
    if request.param == "large":
        request.getfixturevalue("scanned")
        return as_csv() + b",,1.5,1.5,1.5\n" * 300
    return {"xlsx": as_xlsx(), "csv": as_csv(), "declared": as_csv("sep=,\n")}[request.param]


def test_the_block_is_the_table(load, form):
    assert load(form, cells="C4:E7", wide=[1, 2, 3], replay=True).data == READINGS
    assert load(form, cells="$e$7:c4", wide=[1, 2, 3]).flags.count("--cells C4:E7") == 1


def test_one_row_or_column_is_individuals_transposed_or_not(load, form):
    for transpose in (False, True):
        row = load(form, cells="C5:E5", transpose=transpose, replay=True)
        assert (row.data, "--transpose" in row.flags) == (READINGS[1], False)
        assert load(form, cells="D4:D7", transpose=transpose).data == [r[1] for r in READINGS]


def test_a_block_may_run_to_the_last_row(load):
    for address in ("B2:B", "B2:C900"):
        assert load("x,y\n1,2.5\n2,2.1\n3,2.9\n", cells=address).data == [2.5, 2.1, 2.9]


def test_a_grid_knows_its_addresses(form):
    for options in (Options(), Options(cells="B3:G7")):
        grid = open_grid(io.BytesIO(form), options)
        assert grid.pointed == bool(options.cells)
        for each in (grid, grid.swapped()):
            rows = each.cells.collect().rows()
            (first, left), (last, right) = (
                next((row[0], row.index(text) - 1) for row in rows if text in row)
                for text in ("2.1", "2.15")
            )
            assert str(each.block(first, last, left, right)) == "C4:E7"


def test_a_grid_knows_its_formulas():
    grid = open_grid(io.BytesIO(as_xlsx()), Options(cells="B7:D8"))
    expected = [[False, False, False], [False, True, True]]
    assert grid.are_formulas([7, 8], [0, 1, 2]).tolist() == expected
    assert grid.swapped().are_formulas([2, 3, 4], [0, 1]).T.tolist() == expected
    assert open_grid(io.BytesIO(as_csv()), Options()).are_formulas([1], [0]) is None


@pytest.mark.parametrize(
    ("address", "cause"),
    [
        ("B4", "two corners"),
        ("4:8", "two corners"),
        ("Sheet1!B4:M8", "two corners"),
        ("A0:B4", "rows start at 1"),
        ("A1:XFE4", "columns end at XFD"),
        ("X4:Z9", "X4:Z9 (lie outside|hold nothing)"),
        ("A2000:C3000", "(lie outside|hold nothing)"),
        ("F4:F7", "hold nothing"),
    ],
)
def test_a_bad_block_is_refused(load, form, address, cause):
    with pytest.raises(InputError, match=f"{cause}.*--cells|--cells takes {cause}"):
        load(form, cells=address)


def test_a_frame_has_no_addresses():
    with pytest.raises(InputError, match="drop cells="):
        read(pl.DataFrame({"x": [1.0, 2.0]}), cells="A1:A2")


def test_letters_are_those_of_a_sheet():
    assert " ".join(map(letters_of, (1, 26, 27, 702, 703, 16_384))) == "A Z AA ZZ AAA XFD"


@given(st.integers(1, 16_384), st.integers(1, 10**7))
def test_an_address_reads_back(column, row):
    assert column_of(letters_of(column)) == column
    assert Block.parse(str(block := Block(1, 1, row, column))) == block


@pytest.mark.parametrize(
    ("cells", "columns"),
    [("C4:E7", ["C4:C7", "D4:D7", "E4:E7"]), ("C5:E5", ["C5:E5"]), ("X4:Z9", [])],
)
def test_a_preview_shows_the_whole_sheet_and_the_block_that_was_read(form, cells, columns):
    shown = preview(Upload(form, "form"), Options(cells=cells))
    assert [row.number for row in shown.rows[:8]] == list(range(1, 9))
    assert shown.rows[3].cells[:3] == ("", "note", "2.1")
    assert [str(column.cells) for column in shown.columns] == columns
    assert shown.block == (Block.parse(cells) if columns else None)


def test_a_preview_finds_the_table_in_the_sheet():
    content = b"Shafts\n\nsample,x1,x2\n1,2.5,2.1\n2,2.2,2.7\n3,2.4,2.9\nTotal,7.1,7.7\n"
    shown = preview(Upload(content, "shafts.csv"), Options())
    assert str(shown.block) == "A3:C6"
    assert [row.number for row in shown.rows if row.left_out] == [1, 2, 7]
