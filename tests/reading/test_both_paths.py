"""The same bytes, held whole and scanned as a large file, are read alike."""

import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from grouprange.errors import InputError
from grouprange.reading.api import read

from .conftest import contents, count_as_large

SUBGROUPS, SIZE = 330, 2
LAYOUTS = ["numbered", "named", "quoted", "remark first", "wide", "one column"]
OPTIONS = {"wide": {"wide": ["x1", "x2"]}, "one column": {"value": "y", "group": ()}}


def table(layout, x):
    if layout == "wide":
        return [["lot", "x1", "x2"], *([f"L{i}", *row] for i, row in enumerate(x))]
    if layout == "one column":
        return [["y"], *([y] for row in x for y in row)]
    label = {"named": "L{}", "quoted": '"L{}"'}.get(layout, "{}")
    rows = [["lot", "y", "note"]]
    rows += [[label.format(i + 1), y, "ok"] for i, row in enumerate(x) for y in row]
    return [row[-1:] + row[:-1] for row in rows] if layout == "remark first" else rows


def changed(row, old, new):
    """The row with the first cell for which `old` holds replaced."""
    at = next((i for i, cell in enumerate(row) if old(cell)), None)
    return row if at is None else [*row[:at], new.format(row[at]), *row[at + 1 :]]


def value(new):
    return lambda row, header: [changed(row, lambda cell: "@" in cell, new)]


def label(new):
    return lambda row, header: [changed(row, lambda cell: cell.strip('"L').isdigit(), new)]


def remark(new):
    return lambda row, header: [changed(row, lambda cell: cell == "ok", new)]


ODDITIES = {
    "total": lambda row, header: [row, ["Total", *(c.replace("@", "00@") for c in row[1:])]],
    "limit": lambda row, header: [row, ["USL", *row[1:]]],
    "called Max": lambda row, header: [["Max", *row[1:]]],
    "called Total": lambda row, header: [["Total", *row[1:]]],
    "comment": lambda row, header: [row, ["# gauge changed"]],
    "row commented out": lambda row, header: [[f"#{row[0]}", *row[1:]]],
    "empty line": lambda row, header: [row, []],
    "empty cells": lambda row, header: [row, [""] * len(row)],
    "rule": lambda row, header: [row, ["---"] * len(row)],
    "header again": lambda row, header: [row, ["Page 2"], header],
    "extra cell": lambda row, header: [[*row, "7"]],
    "short row": lambda row, header: [row[:-1]],
    **{f"value {new}": value(new) for new in ("", "NA", "nan", "inf", "<1", " {} ", '"{}"', "1e1")},
    **{f"label {new}": label(new) for new in ("", "NA", "0{}", "{}.0", " {} ", "x")},
    **{f"remark {new}": remark(new) for new in ('"', '5" bore', ' "a, b"', '"a\nb"', "é", '""')},
}


def outcome(content, options):
    try:
        data = read(io.BytesIO(content), **options)
    except InputError as error:
        return str(error)
    about = replace(data._context.about, dates=None, remarks={})  # which a large file omits
    # Its repr, in which NaN equals itself.
    return repr(contents(data)), data.reading, replace(data._context, about=about)


def check_both(layout, oddities, separator=",", newline="\n", encoding="utf-8", named=True):
    x = np.random.default_rng(5).normal(25, 0.4, (SUBGROUPS, SIZE))  # simulated
    rows = table(layout, [[f"{y:.2f}".replace(".", "@") for y in row] for row in x])
    places = {1 + round(where * (len(rows) - 2)): kind for where, kind in oddities}
    for at in sorted(places, reverse=True):
        rows[at : at + 1] = ODDITIES[places[at]](rows[at], rows[0])
    text = "".join(separator.join(row) + newline for row in rows)
    content = text.replace("@", "," if separator == ";" else ".").encode(encoding)
    options = OPTIONS.get(layout, {"value": "y", "group": "lot"}) if named else {}
    held = outcome(content, options)
    with pytest.MonkeyPatch.context() as patch:
        count_as_large(patch)
        assert outcome(content, options) == held


@pytest.fixture(autouse=True)
def short_sample(monkeypatch):
    monkeypatch.setattr("grouprange.reading.formats.grid._SAMPLE_ROWS", 200)


@pytest.mark.parametrize("kind", ODDITIES)
def test_each_oddity_alone_far_down(kind):
    """Alone, since a second one may be what turns the fast scan away."""
    check_both("numbered" if kind.startswith("label") else "named", [(0.85, kind)])


@settings(max_examples=40, derandomize=True, deadline=None, database=None)
@given(
    layout=st.sampled_from(LAYOUTS),
    oddities=st.lists(st.tuples(st.floats(0, 1), st.sampled_from(list(ODDITIES))), max_size=3),
    separator=st.sampled_from(",;\t "),
    newline=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "cp1252", "utf-16"]),
    named=st.booleans(),
)
@example("named", [(0.8, 'remark "'), (0.9, 'remark "')], ",", "\n", "utf-8", True)
@example("remark first", [(0.9, "row commented out")], ",", "\n", "utf-8", True)
@example("named", [(0.9, "label NA")], ",", "\n", "utf-8", True)
@example("one column", [], ",", "\r\r\n", "utf-8", True)
@example("wide", [(1, "empty line")], ",", "\n", "utf-8", True)
@example("numbered", [(1, "empty line")], ",", "\n", "utf-8", True)
def test_size_never_changes_a_reading(layout, oddities, separator, newline, encoding, named):
    check_both(layout, oddities, separator, newline, encoding, named)


ROWS = 900


def late(kind, start):
    """Simulated subgroups of 3, in which something is different from row `start` on."""
    values = np.random.default_rng(9).normal(300, 4, ROWS)
    rows = ["what;sample;y;z"]
    for i, y in enumerate(values):
        what, sample, cell, other = "bore", i // 3 + 1, f"{y:.0f}", ""
        if i >= start:
            match kind:
                case "characteristic":
                    what, cell = "depth", f"{y + 900:.0f}"
                case "decimal comma":
                    cell = f"{y:.3f}".replace(".", ",")
                case "column":
                    other = f"{y / 3:.0f}"
                case "counter":
                    sample -= start // 3
                case "machine":
                    what, cell = ("bore", cell) if i % 3 else ("other", f"{y + 25:.0f}")
                case "table":
                    rows += rows[:1] if i == start else []
                    cell = f"{y + 900:.0f}"
        rows.append(f"{what};{sample};{cell};{other}")
    return ("\n".join(rows) + "\n").encode()


def conclusion(content, options):
    """The numbers and the notes' codes; or, of a stop, what it offers besides a block of cells."""
    try:
        data = read(io.BytesIO(content), **options)
    except InputError as stop:
        return [choice.options for choice in stop.choices if "cells" not in choice.options]
    return repr(contents(data)), [note.code for note in data._context.notes]


@pytest.mark.parametrize(
    "kind", ["characteristic", "decimal comma", "column", "counter", "machine", "table"]
)
@settings(max_examples=4, derandomize=True, deadline=None, database=None)
@given(start=st.integers(70, 200).map(lambda subgroups: 3 * subgroups), named=st.booleans())
def test_what_first_appears_far_down_is_judged_as_in_a_short_file(kind, start, named):
    content, options = late(kind, start), {"value": "y", "group": "sample"} if named else {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("grouprange.reading.formats.grid._SAMPLE_ROWS", 2 * ROWS)
        whole = conclusion(content, options)
    assert conclusion(content, options) == whole
    with pytest.MonkeyPatch.context() as patch:
        count_as_large(patch)
        assert conclusion(content, options) == whole
