"""Which columns are taken for what, with flags and without."""

import inspect
import io
import subprocess
import sys

import numpy as np
import pytest

from grouprange.errors import InputError
from grouprange.reading.api import _Keywords, read
from grouprange.reading.options import OPTION_NAMES

X = np.random.default_rng(1).normal(25, 0.4, (6, 4)).round(2)  # simulated
VALUES = X.ravel().tolist()
SUBGROUPS = [(4, r) for r in np.ptp(X, axis=1).round(9).tolist()]
SIX = [i // 4 + 1 for i in range(24)]


def table(header=True, **columns):
    rows = zip(*(np.asarray(cells).tolist() for cells in columns.values()), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [*[columns] * header, *rows]) + "\n"


def family(stem="x{}"):
    return {stem.format(i + 1): X[:, i] for i in range(4)}


LONG = {
    "numbers": table(y=VALUES, sample=SIX),
    "no header": table(False, g=SIX, y=VALUES),
    "any name": table(furnace=[f"F{i}" for i in SIX], temperature=VALUES),
    "dates": table(when=[f"2026-03-0{i}" for i in SIX], mass=VALUES),
    "a row number and a phase": table(i=range(24), lot=SIX, mass=VALUES, trial=np.less(SIX, 4)),
    "a position": table(subgroup=SIX, sample=[1, 2, 3, 4] * 6, mass=VALUES),
    "limits": table(lot=SIX, mass=VALUES, USL=[26] * 24, spec=[25] * 24),
    "day and shift": table(day=np.repeat([1, 2], 12), shift=list("AAAABBBBCCCC") * 2, y=VALUES),
    "a restarting count": table(day=np.repeat([1, 2], 12), sample=SIX[:12] * 2, y=VALUES),
    "merged cells": table(lot=[g if i % 4 == 0 else "" for i, g in enumerate(SIX)], y=VALUES),
    "interleaved": table(subgroup=[1, 2, 3, 4, 5, 6] * 4, y=X.T.ravel()),
}


@pytest.mark.parametrize("kind", LONG)
def test_long(load, kind):
    assert load(LONG[kind], replay=True).data == SUBGROUPS


WIDE = {
    "ids, dates and notes": table(
        id=[7, 3, 9, 12, 5, 8], date=["2026-03-01"] * 6, **family(), notes=["", "5", *[""] * 4]
    ),
    "derived by name": table(
        **family(), Mean=X.mean(1), R=np.ptp(X, axis=1), UCL=[26] * 6, n=[4] * 6
    ),
    "derived by value": table(keskiarvo=X.mean(1).round(2), **family(), väli=np.ptp(X, axis=1)),
    "derived, no header": table(False, i=range(1, 7), **family(), a=X.mean(1), b=np.ptp(X, axis=1)),
    "another quantity": table(**family("Sample {}"), humidity=[61, 58, 64, 60, 57, 66]),
    "units in names": table(**family("Max force {} (N)")),
    "letters": table(A=X[:, 0], B=X[:, 1], C=X[:, 2], D=X[:, 3]),
    "jottings": ",".join([*family(), "", "\n"])
    + table(False, **family(), a=["USL", *[""] * 5], b=[26, *[""] * 5]),
    "numbered, and derived": table(
        Sample=range(1, 7), **family("{}"), Mean=X.mean(1), Range=np.ptp(X, axis=1)
    ),
    "a shift called Day": table(shift=["Day", "Night"] * 3, **family()),
    "limits under the header": table(Sample=range(1, 7), **family()).replace(
        "\n", "\nNominal,25,25,25,25\nUpper Tol,1,1,1,1\nLSL,24,24,24,24\n", 1
    ),
    "an unknown word below a mean": table(Sample=range(1, 7), **family())
    + "Mean,25,25,25,25\nHajonta,0.4,0.4,0.4,0.4\n",
    "a second page": "Page 2\n".join(
        table(Sample=[1, 2, 3], **{k: x[rows] for k, x in family().items()})
        for rows in (slice(3), slice(3, 6))
    ),
    "down the columns": "Form 7\n"
    + table(
        Subgroup=[*family("Reading {}"), "Range"],
        **{str(i + 1): [*row, np.ptp(row)] for i, row in enumerate(X)},
    ),
    "one name": "d,d,d,d\n" + table(False, **family()),
}


@pytest.mark.parametrize("kind", WIDE)
def test_wide(load, kind):
    assert load(WIDE[kind], replay=True).data == X.tolist()


def test_transpose_on_request_names_a_bad_cell_where_it_is(load):
    content = table(False, **{str(i): row for i, row in enumerate(X)})
    assert load(content, transpose=True, replay=True).data == X.tolist()
    with pytest.raises(InputError, match="column 4, row 'Reading 2': '<1'"):
        load(WIDE["down the columns"].replace(f",{X[2, 1]},", ",<1,"))


def test_cautions(load):
    assert "--by machine" in load(table(lot=SIX, machine=np.repeat([1, 2], 12), y=VALUES)).said
    dates = [f"0{day}/03/2026" for day in range(1, 7)]
    assert "newest to oldest" in load(table(date=dates[::-1], **family())).said
    assert "Caution" not in load(table(date=dates, **family())).said


def test_rows_are_labelled_and_ignored_columns_named(load):
    loaded = load(table(lot=list("uvwxyz"), **family(), mean=X.mean(1)))
    assert list(loaded.sample.labels) == list("uvwxyz")
    assert "Ignored (derived, or a limit): 'mean'" in loaded.said


UNGROUPED = {
    "a counter": table(obs=range(1, 25), mass=VALUES),
    "a clock": table(t=np.arange(24) / 2, mass=VALUES),
    "a measured time": table(run=range(24), time=VALUES),
    "a moving range": table(mass=VALUES, MR=["", *np.abs(np.diff(VALUES))]),
    "a status": table(mass=VALUES, status=["ok"] * 20 + ["redo"] * 4),
    "a box of summaries": "mass,,\n"
    + table(False, mass=VALUES, a=["Mean", "SD", "USL", *[""] * 21], b=[25, 1, 26, *[""] * 21]),
    "a remark": table(mass=VALUES, what=["start", *[""] * 8, "new tool", *[""] * 14]),
}


@pytest.mark.parametrize("kind", UNGROUPED)
def test_ungrouped(load, kind):
    assert load(UNGROUPED[kind], replay=True).data == VALUES


def test_value_alone_infers_the_group_unless_told_not_to(load):
    content = table(lot=SIX, mass=VALUES, length=VALUES[::-1])
    assert "subgroups by 'lot' (inferred)" in load(content, value=" MASS ").said
    assert load(content, value=2, group=()).data == VALUES
    assert load(content, value="mass", size=3).sample.size == 3


def test_a_row_without_a_label_is_left_out_and_reported(load):
    loaded = load("lot,y\nA,1\nA,3\n,9\nB,2\nB,7\n")
    assert loaded.data == [(2, 2), (2, 5)]
    assert "(nothing in 'lot'): line 4" in loaded.said


def test_names_are_text_and_come_before_positions(load):
    content = "^a$,*,1,line\n1.5,2.5,3.5,4.5\n5,6,7,8\n"
    for name, first in {"^a$": 1.5, "*": 2.5, "1": 3.5, "line": 4.5, 2: 2.5}.items():
        assert load(content, value=name).data[0] == first


def test_ranges_and_extremes(load):
    low, high = X.min(1), X.max(1)
    ranges = table(lot=range(6), mean=X.mean(1), range=(high - low).round(2))
    assert load(ranges, size=4, replay=True).data == SUBGROUPS
    assert load(table(min=low, max=high, n=[4] * 6)).data == SUBGROUPS
    assert load(table(p=low, q=high, k=[4] * 6), min="p", max="q", count="k").data == SUBGROUPS


def test_long_integers_keep_their_differences(load):
    loaded = load(table(lot=[1, 1, 2, 2], ticks=[10**18 + k for k in (1, 4, 9, 2)]))
    assert loaded.data == [(2, 3), (2, 7)]
    assert f"measured from {10**18 + 1}" in loaded.said


def test_by_infers_the_layout_within_each_part():
    rows = {"machine": list("BA") * 24, "sample": np.repeat(SIX, 2)}
    content = table(**rows, y=np.column_stack([VALUES, np.multiply(VALUES, 2)]).ravel())
    parts = read(io.BytesIO(content.encode()), by="machine")
    assert list(parts) == ["B", "A"]
    for part, scale in zip(parts.values(), (1, 2), strict=True):
        assert part._sample.table(0).ranges == pytest.approx(scale * np.ptp(X, axis=1))


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (table(lot=SIX, oil=VALUES, water=VALUES[::-1]), {}, "'oil' and 'water'.*--value"),
        (table(lot=SIX, x1=VALUES, x2=VALUES[::-1]), {}, "labels in 'lot' repeat"),
        (table(x1=X[:, 0], x2=X[:, 1] + 100), {}, "levels differ"),
        (table(**family(), last=X[::-1, 0]), {}, "--wide x1,x2,x3,x4,last"),
        (table(machine=list("AB") * 12, y=VALUES), {}, "--group machine.*--no-group"),
        (table(sample=[1, 2, 3, 4] * 6, y=VALUES), {}, "--group sample.*--size"),
        (table(lot=np.repeat([1, 2], 12), hour=SIX, y=VALUES), {}, "--group lot or --group hour"),
        (table(lot=SIX, what=list("dl") * 12, y=np.add(VALUES, [0, 90] * 12)), {}, "--by what"),
        (table(**family("Subgroup {}")), {}, "down a column"),
        (table(row=[f"x{i}" for i in range(6)], **family("{}")), {}, "down a column"),
        (table(mass=X[:, 0], range=X[:, 1] - 24), {"size": 4}, "--range range.*--value"),
        (table(**family()) + table(**{k: x + 9 for k, x in family().items()}), {}, "own file"),
        (table(**{"oil a": VALUES, "water": VALUES[::-1]}), {}, "--wide .oil a,water."),
        (table(mass=[f"{x} g" for x in VALUES]), {}, "has a unit"),
        (table(mass=[*VALUES, '"25,013"']), {}, "line 26, column 'mass': '25,013'"),
        (table(R=[1.5, 2, 1]), {}, "--size.*--count"),
        (table(R=[1.5, -2, 1]), {"size": 3}, "line 3, column 'R': '-2' is negative"),
        (table(min=[1, 5], max=[2, 4]), {"size": 3}, "line 3, column 'max': '4' is below 'min'"),
        (table(R=[1.5, 2], n=[3, 2.5]), {}, "line 3, column 'n': '2.5'"),
        (table(lot=[1, 1], y=["", "NA"]), {"value": "y"}, "no values in 'y'"),
        (table(lot=[1, 1, 2, 2], who=list("abcd")), {}, "no column holds measurements"),
        (table(diameter=VALUES), {"value": "diamter"}, "Did you mean 'diameter'"),
        ("y,y\n1.5,2\n", {"value": "y"}, "position of one: --value 1 or --value 2"),
        (table(**family()), {"size": 3}, "Drop --size"),
        (table(**family(), g=[1, 1, 2, 2, 3, 3]), {"group": "g"}, "several have the label '1'"),
        (table(g=range(10_001), y=[1.5] * 10_001), {"by": "g"}, "limit of 10,000"),
        (LONG["numbers"], {"value": "y", "group": "y"}, "named twice"),
        (LONG["numbers"], {"size": 2, "group": "sample"}, "--size and --group"),
        (LONG["numbers"], {"value": "y", "times": "sample"}, "--value and --times"),
        (LONG["numbers"], {"min": "y"}, "--min and --max"),
        (LONG["numbers"], {"wide": ["y"]}, "two columns or more"),
        (LONG["numbers"], {"unit": "days"}, "add --times"),
        (LONG["numbers"], {"sheet": "Data"}, "drop --sheet"),
        (LONG["numbers"], {"separator": "::"}, "--separator takes"),
        (LONG["numbers"], {"encoding": "hex"}, "unknown encoding"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_a_doubt_or_a_clash_names_the_flag(load, content, options, message):
    with pytest.raises(InputError, match=message):
        load(content, **options)


def test_importing_the_reader_does_not_import_polars():
    code = "import sys, grouprange.reading.api; print('polars' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_signature_and_its_overloads_list_every_option():
    assert list(inspect.signature(read).parameters) == ["source", *OPTION_NAMES]
    assert {*_Keywords.__annotations__, "by"} == set(OPTION_NAMES)


@pytest.mark.parametrize("name", ["USG", "UGW", "tgt", "setpoint", "spec_max", "bore_USL"])
def test_the_only_numbers_that_vary_are_measurements_though_named_like_a_limit(name):
    text = table(lot=SIX, **{name: VALUES}, LSL=[24] * 24)
    assert read(io.BytesIO(text.encode())).reading.flags[:4] == ("--value", name, "--group", "lot")


def test_pairs_labelled_1_and_1_point_0_are_found():
    text = table(lot=[f"{i // 2 + 1}{'.0' * (i % 2)}" for i in range(24)], x=VALUES)
    assert read(io.BytesIO(text.encode()))._sample.table(0).sizes.tolist() == [2] * 12


@pytest.mark.parametrize("limits", [{"UCL": VALUES}, {"setpoint": [25] * 24}])
def test_limits_alone_are_no_measurements(limits):
    with pytest.raises(InputError, match="no column holds measurements"):
        read(io.BytesIO(table(lot=SIX, **limits).encode()))
