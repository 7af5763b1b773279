"""Which rows are totals, and how programs hear of the rows that are left out."""

import numpy as np
import polars as pl
import pytest

from grouprange.errors import InputError

X = np.random.default_rng(4).normal(25, 0.4, (8, 3)).round(2)  # simulated
ROWS = X.tolist()


def line(name, numbers):
    return ",".join(map(str, [name, *np.round(numbers, 3)])) + "\n"


def sheet(names):
    return "who,x1,x2,x3\n" + "".join(map(line, names, X))


NAMED, NUMBERED = sheet(["Ann", "Bob"] * 4), sheet(range(1, 9))
SUMMARIES = {
    "Max": X.max(0),
    "Min": X.min(0),
    "Total": X.sum(0),
    "Mean": X.mean(0),
    "Median": np.median(X, 0),
    "Range": np.ptp(X, axis=0),
    "SD": X.std(0, ddof=1),
    "Count": [8] * 3,
}


@pytest.mark.parametrize("name", SUMMARIES)
def test_a_row_is_a_summary_only_if_its_numbers_are(load, name):
    summary = load(NAMED + line(name, SUMMARIES[name]))
    assert summary.data == ROWS
    assert "line 10 (totals or notes" in summary.notes["rows_left_out"].message
    measured = load(NAMED + line(name, [26.1, 24.2, 25.0]))
    assert (measured.data, measured.notes) == ([*ROWS, [26.1, 24.2, 25]], {})


def test_a_wild_row_by_max_keeps_its_signal(load):
    assert load(NAMED + line("Max", [31, 19, 25]) + line("Total", [1e3] * 3)).data == [
        *ROWS,
        [31, 19, 25],
    ]


@pytest.mark.parametrize(
    "content",
    [
        NUMBERED + line("Max", [26.1, 24.2, 25]),
        NAMED + "\n" + line("Max", [26.1, 24.2, 25]),
        NAMED + line("Min", X.min(0)) + line("Max", [26.1, 24.2, 25]),
        NAMED + line("Target", [25, 25, 25]),
    ],
    ids=["among numbers", "set apart", "below a true one", "a limit"],
)
def test_where_it_stands_may_show_a_summary_too(load, content):
    loaded = load(content)
    assert (loaded.data, list(loaded.notes)) == (ROWS, ["rows_left_out"])


def test_each_subgroups_own_mean_is_left_out_and_a_supplier_called_total_is_not(load):
    means = "".join(
        "".join(line(f"L{i}", [y]) for y in row) + line("Mean", [row.mean()])
        for i, row in enumerate(X)
    )
    assert load("lot,y\n" + means).data == [(3, r) for r in np.ptp(X, axis=1).round(9)]
    names = np.repeat(["Aral", "Total", "Esso"], 3)
    assert len(load("lot,y\n" + "".join(map(line, names, X[:3].reshape(9, 1)))).data) == 3


def test_a_block_of_sums_holds_no_missing_values(load):
    rows = "".join(line(i, [*row, 26]) for i, row in enumerate(X))
    loaded = load(f"lot,x1,x2,x3,UCL\n{rows}\nComments,,,,\n,,,,1.023\n,,,,2.574\n")
    assert (loaded.data, list(loaded.notes)) == (ROWS, ["rows_left_out"])


def test_an_unfilled_row_of_the_form_is_still_missing(load):
    assert load(NUMBERED + "9,,,\n").data == [*ROWS, [None] * 3]


def test_a_rule_under_a_lone_header_is_no_missing_value(load):
    loaded = load("Speed\n-----\n1.5\n---\n2.5\n3\n-----\n")
    assert (loaded.data, loaded.notes) == ([1.5, None, 2.5, 3], {})
    assert load("Speed\n-\n1.5\n2.5\n").data == [None, 1.5, 2.5]


def test_empty_rows_and_titles_need_no_note(load):
    assert not load("Shafts\n\n" + NUMBERED.replace("\n3,", "\n\n3,") + "\n").notes


@pytest.mark.parametrize(
    "content",
    [
        'lot,y,note\n1,2.5,"\n1,2.7,"\n2,2.1,\n2,2.2,\n',
        'lot,y\n1,2.5\n",2.7\n",2.6\n2,2.1\n2,2.2\n',
        'lot,y,note\n1,2.5,"\n\n1,2.7,\n2,2.1,"\n2,2.2,\n',
    ],
)
def test_ditto_marks_never_swallow_rows(load, content):
    with pytest.raises(InputError, match="opens a quotation mark"):
        load(content)


HEADER, _, BODY = NUMBERED.partition("\n")
LSL, USL = "LSL,24,24,24\n", "USL,26,26,26\n"
LIMITS = {
    "above the header": f"{LSL}{USL}\n{NUMBERED}",
    "just above the header": f"{LSL}{USL}{NUMBERED}",
    "blank": f"{HEADER}\nLSL,,,\n{USL}{BODY}",
    "undecided": f"{HEADER}\n{LSL}USL,tbd,tbd,tbd\n{BODY}",
    "with units": f"{HEADER}\n{LSL}{USL}unit,mm,mm,mm\n{BODY}",
    "named last": f"{HEADER},\n,24,24,24,LSL\n,26,26,26,USL\n" + BODY.replace("\n", ",\n"),
    "in a frame": pl.read_csv(f"{HEADER}\n{LSL}{USL}{BODY}".encode()),
}


@pytest.mark.parametrize("kind", LIMITS)
def test_limits_above_the_data_are_no_data(load, kind):
    loaded = load(LIMITS[kind])
    assert loaded.data == ROWS
    assert "rows_left_out" not in loaded.notes
    assert "values in 'x1', 'x2' and 'x3'" in loaded.said


def test_nor_are_limits_that_change_part_way(load):
    content = NUMBERED.replace("\n5,", f"\n{USL}5,")
    for source in (content, pl.read_csv(content.encode())):
        loaded = load(source)
        assert loaded.data == ROWS
        assert "(limits or targets)" in loaded.notes["rows_left_out"].message


def test_limits_jotted_beside_the_data_take_no_row_with_them(load):
    margin = [",,24,LSL", ",,26,USL", *[",,,"] * 6]
    rows = (f"{a},{b},{c}{note}\n" for (a, b, c), note in zip(ROWS, margin, strict=True))
    assert load("x1,x2,x3,,,\n" + "".join(rows), wide=[1, 2, 3]).data == ROWS


def test_a_grade_called_average_is_data_even_where_it_matches_a_mean(load):
    values = [24.0, 25.3, 26.0, 25.0, 25.5, 24.2, 24.8, 26.1, 25.9]  # the fifth is a mean
    content = "grade,y\n" + "".join(map(line, ["Good", "Average", "Poor"] * 3, np.c_[values]))
    loaded = load(content, value="y", group=())
    assert (loaded.data, loaded.notes) == (values, {})
