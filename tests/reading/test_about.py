"""What a file says that its data is. Each expected text was written into the file by the test."""

import io
import json
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import pytest
import xlsxwriter

import grouprange as gr
from grouprange.data.dataset import About

X = np.random.default_rng(5).normal(25, 0.01, (12, 3)).round(4)
EXAMPLES = Path(__file__).parents[2] / "examples"


def text(*rows):
    return io.BytesIO("".join(",".join(map(str, row)) + "\n" for row in rows).encode())


def sheet(*rows, name="Sheet1"):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        page = book.add_worksheet(name)
        for i, row in enumerate(rows):
            page.write_row(i, 0, row)
    return io.BytesIO(file.getvalue())


def about(source, **options):
    return gr.read(source, **options)._context.about


WIDE = [["x1", "x2", "x3"], *X.tolist()]
LONE = X[:, :1].tolist()


@pytest.mark.parametrize(
    ("rows", "name", "unit"),
    [
        ([["value"], *LONE], "value", None),
        (LONE, None, None),
        ([["Bore (mm)"], *LONE], "Bore (mm)", "mm"),
        ([["Hardness [HRC]"], *LONE], "Hardness [HRC]", "HRC"),
        ([["Bore (left)"], *LONE], "Bore (left)", None),
        ([["Bore"], ["mm"], *LONE], "Bore", "mm"),
        ([["Bore", "Unit"], *([x, "mm"] for (x,) in LONE)], "Bore", "mm"),
        ([["Bore", "Unit"], *([x, f"U{i}"] for i, (x,) in enumerate(LONE))], "Bore", None),
        ([["feature", "value"], *(["Bore", x] for (x,) in LONE)], "Bore", None),
        (WIDE, None, None),
        ([["Reading 1", "Reading 2", "Reading 3"], *X], None, None),
        ([["Cavity 1", "Cavity 2", "Cavity 3"], *X], None, None),
        ([["Bore 1 (mm)", "Bore 2 (mm)", "Bore 3 (mm)"], *X], "Bore", "mm"),
        ([["Characteristic: Bore"], ["Unit: mm"], [], *WIDE], "Bore", "mm"),
    ],
)
def test_the_characteristic_and_its_unit(rows, name, unit):
    data = gr.read(text(*rows), **({"group": ()} if len(rows[-1]) == 2 else {}))
    assert (gr.chart(data).characteristic, data._context.about.unit) == (name, unit)


@pytest.mark.parametrize("name", ["Sheet1", "Tabelle", "Raw data", "April", "Line 2", "Bore"])
def test_a_sheet_names_the_characteristic_unless_any_sheet_might_be_called_so(name):
    assert about(sheet(*WIDE, name=name)).characteristic == (name if name == "Bore" else None)


def test_a_frames_column_and_a_series_name_the_characteristic():
    frame = pl.DataFrame({"bore": X[:, 0]})
    assert gr.chart(frame, value="bore").characteristic == "bore"
    assert gr.chart(frame["bore"]).characteristic == "bore"


def test_a_label_names_the_characteristic_but_a_machine_is_a_detail():
    rows = [[f"M{i % 2}", "Lead", "ppm", x] for i, x in enumerate(X.ravel())]
    parts = gr.read(text(["machine", "what", "units", "result"], *rows), by=["machine", "what"])
    assert parts["M1 / Lead"]._context.about == About("Lead", "ppm", details=(("machine", "M1"),))


FORM = [
    ["Pump housing"],
    ["Part:", "A-113", "", "Gauge: G7", "Signed:", "____"],
    ["LSL:", 24.9, "", "USL:", 25.1],
    [],
    ["No.", "x1", "x2", "x3"],
    *([i, *row] for i, row in enumerate(X.tolist(), 1)),
]


@pytest.mark.parametrize("write", [text, sheet])
@pytest.mark.parametrize("cells", [None, "A5:D17", "B6:D17", "B9:D17"])
def test_the_title_and_details_above_a_table_or_a_block(write, cells):
    context = gr.read(write(*FORM), cells=cells)._context
    details = ("Part", "A-113"), ("Gauge", "G7")
    assert context.about == About(title="Pump housing", details=details)
    offered = [note.choices[0].options for note in context.notes]
    assert offered == ([{"lsl": 24.9, "usl": 25.1}] if cells else [])


def test_the_title_of_a_transposed_table():
    rows = [["Sample", *range(1, 13)], *([f"Reading {i}", *c] for i, c in enumerate(X.T, 1))]
    assert about(text(["Pump housing"], [], *rows)).title == "Pump housing"


def test_a_pointed_column_has_the_heading_and_the_limits_that_stand_over_it():
    rows = [["part", "mass", "bore"], ["LSL", 1, 24.9], ["USL", 9, 25.1]]
    rows += ([i, 5, x] for i, x in enumerate(X[:, 0], 1))
    chart = gr.chart(gr.read(text(*rows), cells="C4:C15"))
    (note,) = (note for note in chart.notes if note.code == "unused_specification")
    assert (chart.characteristic, note.choices[0].options) == ("bore", {"lsl": 24.9, "usl": 25.1})


@pytest.mark.parametrize(
    ("form", "options", "first"),
    [
        ("%Y-%m-%d", {}, "2026-03-01"),
        ("%d.%m.%Y %H:%M", {}, "2026-03-01 08:30:00"),
        ("%Y-%m-%dT%H:%M:%S+09:00", {}, "2026-03-01 08:30:00"),
        ("%d/%m/%Y", {}, None),
        ("%m/%d/%Y", {"day_first": False}, "2026-03-01"),
    ],
)
def test_dates_are_iso_or_unknown(form, options, first):
    rows = ([f"{datetime(2026, 3, i, 8, 30):{form}}", *row] for i, row in enumerate(X, 1))
    dates = about(text(["date", "x1", "x2", "x3"], *rows), **options).dates
    assert (dates and dates[0]) == first


def test_dates_and_remarks_follow_their_subgroups_past_gaps_and_late_entries():
    rows = [[f"L{9 - i}", f"2026-03-0{i + 1}", x, ""] for i in range(8) for x in X[i]]
    for row in rows[3:6]:
        row[2] = ""
    rows[13][3] = "Clamp loose"
    rows.append(["L7", "2026-03-20", 25.0, "Remeasured"])
    data = gr.read(text(["lot", "date", "bore", "event"], *rows), value="bore", group="lot")
    assert data._context.about.dates == tuple(f"2026-03-0{i}" for i in range(1, 9))
    assert gr.chart(data, exclude=["L7", "L5"]).causes == {"L7": "Remeasured", "L5": "Clamp loose"}


def test_an_events_remark_belongs_to_the_gap_that_it_ends():
    days = [(20, ""), (1, ""), (9, "Seal"), (4, ""), (27, ""), (11, "")]
    found = about(text(["date", "note"], *([f"2026-03-{d:02}", n] for d, n in days)), times="date")
    assert (found.dates[1], found.remarks) == ("2026-03-09", {1: "Seal"})


def test_each_characteristic_of_a_screening_has_its_unit_and_the_rows_remarks():
    rows = [[a, 10 * b, "New tool" if i == 4 else ""] for i, (a, b, _) in enumerate(X)]
    results = gr.screen(text(["bore", "mass", "Remark"], ["mm", "kg", ""], *rows)).results
    assert {k: c._workings.about.unit for k, c in results.items()} == {"bore": "mm", "mass": "kg"}
    assert [chart._workings.about.remarks for chart in results.values()] == [{4: "New tool"}] * 2


def test_a_large_file_keeps_its_name_and_title(scanned):
    rows = ([i // 3, "2026-03-01", x] for i, x in enumerate(np.tile(X.ravel(), 20)))
    found = about(text(["Pump housing"], ["sample", "date", "Bore (mm)"], *rows))
    assert (found.characteristic, found.unit, found.title) == ("Bore (mm)", "mm", "Pump housing")


def test_the_example_worksheet_from_the_file_to_the_saved_limits(tmp_path):
    chart = gr.chart(gr.read(EXAMPLES / "simulated_worksheet.xlsx"))
    assert (chart.characteristic, chart.causes) == ("Bore", {"14": "Clamp loose"})
    chart.save_limits(tmp_path / "limits.json")
    saved = json.loads((tmp_path / "limits.json").read_text())["provenance"]
    assert {"Bore", "2026-02-23", "2026-03-27"} <= set(saved.values())
