"""Files that are sampled and then scanned, with the surprise far below the sample."""

import gc
import io

import numpy as np
import polars as pl
import pytest

import grouprange as gr
from grouprange.errors import InputError
from grouprange.reading.api import read
from grouprange.reading.table.values import Values

pytestmark = pytest.mark.usefixtures("scanned")

X = np.random.default_rng(2).normal(25, 0.4, (300, 4)).round(2)  # simulated
SUBGROUPS = [(4, r) for r in np.ptp(X, axis=1).round(9).tolist()]
LINES = ["lot,y,note", *(f"{i // 4 + 1},{y}," for i, y in enumerate(X.ravel()))]
TEXT = "\n".join(LINES) + "\n"
WIDE = "lot,x1,x2,x3,x4\n" + "".join(f"L{i},{a},{b},{c},{d}\n" for i, (a, b, c, d) in enumerate(X))


def with_line_700(line):
    return "\n".join([*LINES[:699], line, *LINES[699:]]) + "\n"


@pytest.mark.parametrize(
    "content",
    [TEXT, TEXT + "\n", TEXT.replace(",", ";").replace(".", ","), TEXT.replace(",\n", ',"a, b"\n')],
    ids=["plain", "an empty last line", "decimal commas", "quoted"],
)
def test_a_tidy_file_takes_one_pass(load, tmp_path, monkeypatch, content):
    monkeypatch.delattr(Values, "rows")
    (path := tmp_path / "[a].csv").write_text("Shafts\n\n" + content)
    loaded = load(path)
    assert loaded.data == SUBGROUPS
    assert "Rows used: 1,200." in loaded.said


SAME_TABLE = {
    "decimal commas": TEXT.replace(",", ";").replace(".", ","),
    "UTF-16": TEXT.encode("utf-16"),
    "Windows": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "old Mac": TEXT.replace("\n", "\r"),
    "spaces": TEXT.replace(",", "  "),
    "no header": TEXT.partition("\n")[2],
    "totals": TEXT + "Total,30000,\n",
    "comment": with_line_700("# recalibrated"),
    "empty line": with_line_700(""),
    "missing value": with_line_700("175,n/a,"),
    "inch mark": with_line_700('175,,5" gauge'),
    "comma in a note": with_line_700("175,,lost, sorry"),
    "legacy character": with_line_700("175,,geprüft").encode("cp1252"),
}


@pytest.mark.parametrize("kind", SAME_TABLE)
def test_the_same_table_written_many_ways(load, kind):
    assert load(SAME_TABLE[kind]).data == SUBGROUPS


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("175,<0.5,", "line 700, column 'y': '<0.5'"),
        ("175,inf,", "line 700, column 'y': 'inf'"),
        ("175,24,5,7", "line 700 has more cells"),
    ],
)
@pytest.mark.parametrize("group", ["lot", ()])
def test_an_odd_cell_far_down_is_named(load, line, message, group):
    with pytest.raises(InputError, match=message):
        load(with_line_700(line), value="y", group=group)


def test_a_point_among_decimal_commas_is_caught(load):
    content = with_line_700("175,1@234,").replace(",", ";").replace(".", ",").replace("@", ".")
    with pytest.raises(InputError, match=r"line 700, column 'y': '1\.234'"):
        load(content)


def test_wide_rows_and_their_totals(load):
    assert load(WIDE).data == X.tolist()
    loaded = load(WIDE.replace("L200,", "Subtotal,1,2,3,4\nL200,"))
    assert loaded.data == X.tolist()
    assert "(totals): line 202" in loaded.said


def test_a_gap_in_one_column_keeps_its_place(load):
    values = X.ravel().tolist()
    values[700] = None
    assert load("y\n" + "".join(f"{value or ''}\n" for value in values)).data == values


def test_labels_that_repeat_only_beyond_the_sample_are_found():
    content = "subgroup,y\n" + "".join(f"{i % 300},{y}\n" for i, y in enumerate(X.T.ravel()))
    ranges = read(io.BytesIO(content.encode()))._sample.table(0).ranges
    assert ranges == pytest.approx(np.ptp(X, axis=1))


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_dataset_knows_that_its_file_has_changed_or_gone(tmp_path, suffix):
    frame, path = pl.read_csv(TEXT.encode()), tmp_path / f"log.{suffix}"
    getattr(frame, f"write_{suffix}")(path)
    data = read(path)
    assert gr.estimate(data).n == 1200
    getattr(frame.head(1100), f"write_{suffix}")(path)
    for use in (gr.estimate, gr.chart):
        with pytest.raises(InputError, match=f"log.{suffix} has changed.*read it again"):
            use(data)
    assert gr.estimate(read(path)).n == 1100
    path.unlink()
    with pytest.raises(InputError, match="has gone"):
        gr.estimate(data)


def test_a_copy_of_a_stream_lasts_as_long_as_its_dataset(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    data = read(io.BytesIO(TEXT.encode("utf-16")))
    gc.collect()
    assert gr.estimate(data).n == 1200
    del data
    gc.collect()
    assert not list(tmp_path.iterdir())


def test_a_clock_that_goes_round_below_the_first_rows(load):
    def log(minutes):
        times = (i // 4 % minutes for i in range(X.size))
        return "at,y\n" + "".join(
            f"{t // 60}:{t % 60:02},{y}\n" for t, y in zip(times, X.flat, strict=True)
        )

    assert "comes back in line 602" in load(log(150), group="at").notes["mixed_sources"].message
    with pytest.raises(InputError, match="the labels in 'at' repeat"):
        load(log(150))
    assert not load(log(300)).notes


def test_a_large_file_can_be_transposed(load):
    content = "\n".join(",".join(map(str, column)) for column in X.T)
    assert load(content, transpose=True).data == X.tolist()


def test_many_interleaved_labels_are_judged_by_enough_rows():
    rows = (f"{i // 4},c{k},{y}\n" for i, y in enumerate(X[:5].flat) for k in range(60))
    parts = read(io.BytesIO(("sample,feature,y\n" + "".join(rows)).encode()), by="feature")
    assert gr.estimate(parts["c59"]).partition == {4: 5}
