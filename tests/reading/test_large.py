"""Files that are sampled and then scanned, with the surprise far below the sample."""

import io

import numpy as np
import pytest

from grouprange.errors import InputError
from grouprange.reading.api import read

pytestmark = pytest.mark.usefixtures("scanned")

X = np.random.default_rng(2).normal(25, 0.4, (300, 4)).round(2)  # simulated
SUBGROUPS = [(4, r) for r in np.ptp(X, axis=1).round(9).tolist()]
LINES = ["lot,y,note", *(f"{i // 4 + 1},{y}," for i, y in enumerate(X.ravel()))]
TEXT = "\n".join(LINES) + "\n"
WIDE = "lot,x1,x2,x3,x4\n" + "".join(f"L{i},{a},{b},{c},{d}\n" for i, (a, b, c, d) in enumerate(X))


def with_line_700(line):
    return "\n".join([*LINES[:699], line, *LINES[699:]]) + "\n"


def test_a_tidy_file_takes_one_pass(load, tmp_path):
    (path := tmp_path / "[a].csv").write_text("Shafts\n\n" + TEXT)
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
