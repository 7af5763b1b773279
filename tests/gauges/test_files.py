"""Every layout of one simulated study must give the figures of its array."""

import io
import itertools

import numpy as np
import pandas as pd
import polars as pl
import pytest
import xlsxwriter

import grouprange as gr
from grouprange.reading.gauge.study import is_gauge_study

_rng = np.random.default_rng(5)
VALUES = np.round(
    20 + _rng.normal(0, 2, (6, 1, 1)) + [[0.0], [0.3], [-0.2]] + _rng.normal(0, 0.2, (6, 3, 3)), 2
)
PARTS, NAMES, TRIALS = range(6), ("Ann", "Bo", "Max"), range(3)
CELLS = list(itertools.product(PARTS, range(3), TRIALS))
SHUFFLED = [CELLS[i] for i in _rng.permutation(len(CELLS))]


def long(header=("part", "operator", "trial", "value"), v=VALUES):
    return [header, *([i + 1, NAMES[j], k + 1, v[i, j, k]] for i, j, k in CELLS)]


def run_order():
    rows = (
        [CELLS.index(cell) + 1, run, NAMES[cell[1]], f"P{cell[0] + 1}", VALUES[cell]]
        for run, cell in enumerate(SHUFFLED, 1)
    )
    return [["StdOrder", "RunOrder", "Operators", "Parts", "Bore (mm)"], *rows]


def merged():
    rows = (
        [i + 1 if j == k == 0 else "", "" if k else NAMES[j], VALUES[i, j, k]] for i, j, k in CELLS
    )
    return [["Teil", "Prüfer", "Messwert"], *rows]


def trial_columns(headings=("Trial 1", "Trial 2", "Trial 3")):
    rows = (
        ["" if i else NAMES[j], i + 1, *VALUES[i, j], VALUES[i, j].mean(), np.ptp(VALUES[i, j])]
        for j in range(3)
        for i in PARTS
    )
    return [["Appraiser", "Sample no.", *headings, "Average", "R"], *rows]


def two_headers(trials=("Trial 1", "Trial 2", "Trial 3"), corner=("Part", ""), ranges=False):
    upper = [cell for name in NAMES for cell in [name, "", "", *[""] * ranges]]
    rows = ([i + 1, *(x for c in VALUES[i] for x in [*c, *[np.ptp(c)] * ranges])] for i in PARTS)
    return [[corner[0], *upper], [corner[1], *[*trials, *["Range"] * ranges] * 3], *rows]


def one_header(pattern):
    headings = [pattern.format(name, k + 1) for name in NAMES for k in TRIALS]
    return [["Part", *headings], *([i + 1, *VALUES[i].ravel()] for i in PARTS)]


def operator_columns(pattern="{}"):
    rows = ([i + 1, k + 1, *VALUES[i, :, k]] for i in PARTS for k in TRIALS)
    return [["Part", "Trial", *map(pattern.format, NAMES)], *rows]


def form(parts=(1, 2, 3, 4, 5, 6), summaries=("Average", "Range"), shared=False):
    rows = [["Appraiser", "Trial", *parts, "Average"]]
    for j, name in enumerate(NAMES):
        block = [*VALUES[:, j].T, VALUES[:, j].mean(axis=1), np.ptp(VALUES[:, j], axis=1)]
        for label, row in zip([1, 2, 3, *summaries], block, strict=True):
            rows.append([name if label == 1 else "", label, *row, row.mean()])
    rows.append(["Part average", "", *VALUES.mean(axis=(1, 2)), VALUES.mean()])
    if shared:
        rows = [[f"{a} {b}".strip(), *rest] for a, b, *rest in rows]
        rows[0][0] = "Appraiser/Trial #"
    return rows


DETAILS = [["Gauge R&R data sheet"], ["Part name", "Shaft", "Parts", 6], ["Trials", 3], []]
LAYOUTS = {
    "long": long(),
    "run order": run_order(),
    "merged labels": merged(),
    "a drawing's number": [
        ["Part no" if row[0] == "Sample" else 4711, *row]
        for row in long(("Sample", "Op", "Rep", "mm"))
    ],
    "a series beside the values": [
        ["Part", "Operator", "Value", "Temp 1", "Temp 2"],
        *([*r[:2], r[3], r[3] + 1, r[3] + 1.1] for r in long()[1:]),
    ],
    "trial columns": trial_columns(),
    "numbered trials": trial_columns((1, 2, 3)),
    "ordinal trials": trial_columns(("1st trial", "2nd trial", "3rd trial")),
    "repeated names": trial_columns(("Bore 1", "Bore 2", "Bore 3")),
    "two headers": two_headers(),
    "two headers with ranges": two_headers(ranges=True),
    "two headers, numbered": two_headers((1, 2, 3)),
    "two headers, numbered, with ranges": two_headers((1, 2, 3), ("Operator", "Part"), True),
    "two headers below details": DETAILS + two_headers((1, 2, 3), ("", "Sample #")),
    "two headers, names centred": [["Part", "", *two_headers()[0][1:-1]], *two_headers()[1:]],
    "two headers, names repeated": [["", *np.repeat(NAMES, 3)], *two_headers((1.0, 2.0, 3.0))[1:]],
    "one header": one_header("{}{}"),
    "one header, in words": one_header("Operator {} - trial {} (mm)"),
    "one header, trial first": one_header("T{1}_{0}"),
    "operator columns": operator_columns(),
    "operator columns, in words": operator_columns("Operator {}"),
    "form": form(),
    "form below details": DETAILS + form(),
    "form with an unknown heading": [["Who", *form()[0][1:]], *form()[1:]],
    "form under a span": [["", "", "PART"], *form()],
    "form with serial numbers": form((101, 107, 108, 215, 216, 300), ("Xbar", "R")),
    "form with named parts": form([f"Part {i + 1}" for i in PARTS], ("Mittelwert", "Spannweite")),
    "form with one column of labels": form(shared=True),
}


def cell_text(cell):
    return f"{cell:.4f}" if isinstance(cell, float) else str(cell)


def csv(rows, separator=",", decimal=".", encoding="utf-8"):
    def written(cell):
        return cell_text(cell).replace(".", decimal) if isinstance(cell, float) else str(cell)

    lines = (separator.join(map(written, row)) + "\n" for row in rows)
    return io.BytesIO("".join(lines).encode(encoding))


def workbook(rows):
    with xlsxwriter.Workbook(buffer := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet("Study")
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
    return io.BytesIO(buffer.getvalue())


def check(study, values=VALUES, notes=()):
    expected = gr.gauge(values)
    for name, found in expected.methods.items():
        assert study.methods[name].intervals["grr"] == pytest.approx(found.intervals["grr"])
        assert study.methods[name].part == pytest.approx(found.part)
    assert {n.code for n in study.notes} == {*notes, *(n.code for n in expected.notes)}


@pytest.mark.parametrize(
    "written",
    [csv, workbook, lambda rows: csv(rows, ";", ",", "utf-16")],
    ids=["csv", "workbook", "german"],
)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_need_no_options(layout, written):
    study = gr.gauge(written(LAYOUTS[layout]))
    check(study)
    assert study.operators == NAMES


@pytest.mark.parametrize(
    "layout", ["long", "two headers", "form", "operator columns", "one header"]
)
def test_the_printed_flags_give_the_same(layout, command, tmp_path):
    (path := tmp_path / "study.csv").write_bytes(csv(LAYOUTS[layout]).getvalue())
    assert is_gauge_study(path)
    status, again, told = command("gauge", path, *gr.gauge(path).reading.flags)
    assert (status, again) == command("gauge", path)[:2]
    assert status == 0
    assert "Rows used" in told


def test_frames():
    header, *rows = run_order()
    check(gr.gauge(pd.DataFrame(rows, columns=header)))
    study = gr.gauge(pl.DataFrame(rows, schema=header, orient="row"))
    check(study)
    assert study.parts == ("P1", "P2", "P3", "P4", "P5", "P6")
    assert "the value in 'Bore (mm)' (inferred)" in repr(study)


@pytest.mark.parametrize("across", [["part"], ["trial"], ["operator"], ["operator", "trial"]])
def test_pivoted_frames(across):
    frame = pd.DataFrame(long()[1:], columns=long()[0])
    down = [name for name in ("operator", "part", "trial") if name not in across]
    pivoted = frame.pivot(index=down, columns=across, values="value")
    check(gr.gauge(pivoted))
    saved = gr.gauge(io.BytesIO(pivoted.to_csv().encode()))
    assert saved.methods["anova"].grr == pytest.approx(gr.gauge(VALUES).methods["anova"].grr)


def test_a_form_with_its_workings():
    header, *rows = form(summaries=("Xbar", "R"))
    above = [*DETAILS, ["", "", "PART", *[""] * 5, "AVERAGE"], header[:-1]]
    below = [[], ["R = (Ra + Rb + Rc) / 3", "", "", 0.34], ["Xdiff", "", 0.2, "less", 0.1]]
    for written in (csv, workbook):
        check(gr.gauge(written(above + rows + below)), notes=["rows_left_out"])
    roman = [[row[0], {1: "I", 2: "II", 3: "III"}.get(row[1], row[1]), *row[2:]] for row in rows]
    check(gr.gauge(csv([header, *roman])))


def test_whole_numbers_in_runs_are_still_readings():
    values = np.round(VALUES / 2) * 10 + np.arange(6)[:, None, None]
    rows = [[*row[:3], int(row[3])] for row in long(v=values)[1:]]
    check(gr.gauge(csv([["part", "operator", "trial", "torque"], *rows])), values)


def test_one_operator():
    one = VALUES[:, 0]
    check(gr.gauge(csv([row for row in long() if row[1] in ("operator", "Ann")])), one)
    check(gr.gauge(csv([["part", "x1", "x2", "x3"], *([i, *one[i]] for i in PARTS)])), one)
    check(gr.gauge(csv([["x1", "x2", "x3"], *one])), one)
    check(gr.gauge(csv(form()[:6])), one)
    check(gr.gauge(csv([["Trial", 1, 2, 3, 4, 5, 6], *([k + 1, *one[:, k]] for k in TRIALS)])), one)


def test_a_missing_reading_is_a_blank_or_an_absent_row():
    values, rows, sheet = VALUES.copy(), long(), form()
    values[1, 0, 1], sheet[2][3] = np.nan, ""
    del rows[1 + CELLS.index((1, 0, 1))]
    for source in (rows, sheet):
        study = gr.gauge(csv(source))
        check(study, values)
        assert "part '2' by operator 'Ann'" in study.notes[0].message


def test_a_templates_unused_room_is_left_out():
    rows = [[*row[:3], ""] if row[0] == 6 or row[1] == "Max" else row for row in long()]
    study = gr.gauge(csv(rows))
    check(study, VALUES[:5, :2], ["missing_values"])
    assert "part '6'" in study.notes[0].message
    assert "operator 'Max'" in study.notes[1].message


def test_a_forms_row_that_is_no_trial_is_noted():
    rows = form(summaries=("Moy.", "Et."))
    check(gr.gauge(csv(rows)))
    rows[5][2:] = [20.5] * 7
    check(gr.gauge(csv(rows)), notes=["rows_left_out"])


def test_a_row_without_a_label_is_noted_and_not_given_one():
    rows, values = long(), VALUES.copy()
    rows[1 + CELLS.index((1, 1, 0))][1], values[1, 1, 0] = "", np.nan
    check(gr.gauge(csv(rows)), values, ["rows_left_out"])


def test_pooled_things_are_noted():
    twice = gr.gauge(csv(long() + long(v=VALUES + 0.1)[1:]))
    assert twice.notes[0].code == "mixed_sources"
    assert "'trial' repeat" in twice.notes[0].message


def test_columns_are_named_by_position():
    check(gr.gauge(csv(long()[1:]), part=1, operator=2, value=4))


def numbered_characteristics(*header):
    rows = ([*row[: len(header)], row[3], row[3] + 50] for row in long()[1:])
    return [[*header, "dim1", "dim2"], *rows]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([[f"{r[0]}{r[1]}" if i else "part", *r[1:]] for i, r in enumerate(long())], "nested"),
        ([r for r in long() if r[:2] != [2, "Bo"]], "empty cell.*part '2' by operator 'Bo'"),
        ([r for r in long() if r[2] in ("trial", 1)], "no repeats"),
        ([*long()[:5], [1, "Bo", 2, "2O.1"], *long()[6:]], "line 6, column 'value': '2O.1'"),
        (numbered_characteristics("part", "operator", "trial"), "which column holds the readings"),
        (numbered_characteristics("part", "operator"), "which column holds the readings"),
        ([["part", "trial", "L", "W"], *([*r[::2], r[3], r[3] + 9] for r in long()[1:])], "which"),
        ([["value"], [1.5], [1.7], [1.2]], "type 1 study.*reference="),
        (
            [[*r[:3], "" if i else "value"] for i, r in enumerate(long())],
            "no column holds readings",
        ),
        ([["part", "value"], *[[1, 1.5], [2, 2.5]] * 50_001], "limit"),
    ],
)
def test_refusals(rows, words):
    with pytest.raises(gr.InputError, match=words):
        gr.gauge(csv(rows))


def test_a_process_worksheet_is_no_gauge_study():
    assert not is_gauge_study(io.BytesIO(b"no table"))
    assert not is_gauge_study(csv(long() + long()[1:] * 3))
    assert not is_gauge_study(csv([row for row in long() if row[2] in ("trial", 1)]))
    assert not is_gauge_study(csv(long(("subgroup", "operator", "shift", "value"))))
    assert not is_gauge_study(
        csv([["sample", "x1", "x2", "x3"], *([i, *VALUES[i, 0]] for i in PARTS)])
    )


@pytest.mark.parametrize(
    "header", [["value"], ["Part", "Bore"], ["Trial", "Reference", "Bore"], []]
)
def test_type_1(header):
    values = VALUES[0].ravel()
    rows = [[*[i, 20][: len(header[1:])], x] for i, x in enumerate(values, 1)]
    study = gr.gauge(csv([header, *rows] if header else rows), reference=20)
    assert (
        study.to_dict() | {"reading": None, "characteristic": None}
        == gr.gauge(values, reference=20).to_dict()
    )


def test_type_1_of_several_parts_is_refused_with_a_way_on():
    with pytest.raises(gr.InputError, match="one part") as stop:
        gr.gauge(csv(long()), reference=20)
    check(gr.gauge(csv(long()), **stop.value.choices[0].options))


def with_limits(rows, lsl=18.5, usl=22.0):
    return [[*rows[0], "LSL", "USL"], *([*row, lsl, usl] for row in rows[1:])]


@pytest.mark.parametrize("layout", [long, trial_columns, two_headers])
def test_limits_above_the_table_are_the_tolerance(layout):
    study = gr.gauge(workbook([["LSL", 18.5], ["USL", 22.0], [], *layout()]))
    check(study)
    assert (study.tolerance, study.verdict.basis) == (3.5, "percent_tolerance")
    assert "3.5, from the file's LSL and USL" in str(study)


def test_columns_of_limits_are_the_tolerance_unless_one_is_given():
    assert gr.gauge(csv(with_limits(long()), ";", ",")).tolerance == 3.5
    assert gr.gauge(csv(with_limits([["value"], [20.1], [20.3]])), reference=20).tolerance == 3.5
    given = gr.gauge(csv(with_limits(long())), tolerance=9)
    assert given.tolerance == 9
    assert "the file's" not in str(given)


def test_doubtful_limits_are_noted():
    changing = with_limits(long())
    changing[9][-1] = 23.0
    for rows in (changing, with_limits(long(), lsl=30.0)):
        check(study := gr.gauge(csv(rows)), notes=["unused_specification"])
        assert study.tolerance is None
        check(gr.gauge(csv(rows), tolerance=9))


def test_a_files_lone_limit_is_offered_and_completes_a_given_one():
    rows = with_limits(long(), lsl="", usl=30.0)
    study = gr.gauge(csv(rows))
    assert (study.verdict.basis, study.notes[0].code) == ("percent_study", "unused_specification")
    (choice,) = study.notes[0].choices
    check(study := gr.gauge(csv(rows), **choice.options))
    expected = gr.gauge(VALUES, usl=30).methods["anova"].percent_tolerance
    assert study.methods["anova"].percent_tolerance == pytest.approx(expected)
    assert gr.gauge(csv(rows), lsl=12).tolerance == 18
