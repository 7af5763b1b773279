"""Every kind of frame gives the answer of the same subgroups as a NumPy matrix."""

import os
import subprocess
import sys

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import grouprange as gr
from grouprange.data.matrix import Matrix
from grouprange.reading.intake import take

MATRIX = np.random.default_rng(3).exponential(size=(24, 6))
MATRIX[0, :2] = MATRIX[1, 1:] = MATRIX[2] = MATRIX[5, 3] = np.nan
# Missing values are NaN in even rows and null in odd ones. The last three rows lack a label.
COLUMNS = {
    "Mass": [None if np.isnan(x) and i % 2 else x for i, x in enumerate(MATRIX.ravel().tolist())]
    + [5.0, 9.0, 1.0],
    "day": [float(i // 12) for i in range(144)] + [np.nan, None, 1.0],
    "work shift": ["AB"[i // 6 % 2] for i in range(144)] + ["A", "A", None],
}


@pytest.fixture(scope="module")
def spark():
    from pyspark.sql import SparkSession

    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    session = (
        SparkSession.builder.master("local[2]")
        .config("spark.driver.host", "127.0.0.1")
        .config("spark.driver.bindAddress", "127.0.0.1")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.shuffle.partitions", "2")
        .getOrCreate()
    )
    yield lambda columns: session.createDataFrame(
        list(zip(*columns.values(), strict=True)), list(columns)
    )
    session.stop()


@pytest.fixture(scope="module")
def dask():
    import dask.dataframe as dd
    from distributed import Client, LocalCluster

    with (
        LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address="127.0.0.1:0") as cluster,
        Client(cluster),
    ):
        yield lambda columns: dd.from_pandas(pd.DataFrame(columns), npartitions=5)


LOCAL = {
    "pandas": pd.DataFrame,
    "nullable pandas": lambda columns: pd.DataFrame(
        {name: pd.array(c) for name, c in columns.items()}
    ),
    "arrow": pa.table,
    "polars": pl.DataFrame,
    "lazy polars": pl.LazyFrame,
    "duckdb": lambda columns: duckdb.from_arrow(pa.table(columns)),
}


CLUSTERS = [
    pytest.param(name, marks=[pytest.mark.cluster, pytest.mark.xdist_group(name)])
    for name in ("spark", "dask")
]


@pytest.fixture(params=[*LOCAL, *CLUSTERS])
def frame_of(request):
    return LOCAL.get(request.param) or request.getfixturevalue(request.param)


@pytest.mark.parametrize(
    "options", [{}, {"method": "mean-sd"}, {"method": "pooled-sd"}, {"trim": 1}]
)
def test_nulls_and_nan_on_every_engine(frame_of, options):
    frame = frame_of(COLUMNS)
    if "trim" in options and "dask" in type(frame).__module__:
        with pytest.raises(gr.InputError, match="drop trim"):
            gr.estimate(frame, value="mass", group=["day", "work shift"], **options)
        return
    found = gr.estimate(frame, value="mass", group=["day", "work shift"], **options)
    expected = gr.estimate(MATRIX, **options)
    assert found.sigma == pytest.approx(expected.sigma, rel=1e-12)
    assert found.partition == expected.partition
    assert found.notes[0].message.startswith("17 values are missing")
    assert found.notes[1:] == expected.notes[1:]


def test_integers_and_infinities_on_every_engine(frame_of):
    extremes = {"value": [-(2**63) + 1, 2**63 - 1, 2**62, 2**62 + 3], "g": [1, 1, 2, 2]}
    for rows, width in ((slice(2), 2.0**64), (slice(2, 4), 3)):
        frame = frame_of({name: column[rows] for name, column in extremes.items()})
        assert gr.estimate(frame, value="value", group="g", dist="exponential").sigma == width
    with pytest.raises(gr.InputError, match="infinite"):
        gr.estimate(frame_of({"x": [1.0, 2.0, np.inf], "g": [1, 1, 2]}), value="x", group="g")


def test_compare_on_every_engine(frame_of):
    found = gr.estimate(frame_of(COLUMNS), value=1, group=[2, 3], compare=True).comparison[-1]
    assert found.sigma == pytest.approx(np.nanstd(MATRIX, ddof=1))


@pytest.mark.parametrize("engine", ["lazy polars", "duckdb"])
def test_an_ungrouped_lazy_frame_is_refused(engine):
    with pytest.raises(gr.InputError, match="no order"):
        gr.estimate(LOCAL[engine](COLUMNS), value="mass")


def test_scattered_labels_still_give_notes(rng):
    frame = pl.LazyFrame({"x": rng.exponential(size=400_000), "g": rng.permutation(400_000) // 5})
    assert [note.code for note in gr.estimate(frame, value="x", group="g").notes] == ["poor_fit"]


@pytest.mark.parametrize(
    "series",
    [
        pl.Series,
        pd.Series,
        lambda x: pd.Series(x, dtype="Int64"),
        lambda x: pa.chunked_array([x]),
        pa.array,
        iter,
    ],
)
def test_series(series):
    values = [3, 1, None, 4, 1, 5, 9]
    assert gr.estimate(series(values)) == gr.estimate(values)
    labels = [1, 1, 1, None, 2, 2, 2]
    assert gr.estimate(series(values), group=series(labels)) == gr.estimate(values, group=labels)


def test_a_frame_without_names_is_read_like_a_file(rng):
    matrix = rng.normal(size=(12, 4))
    frame = pd.DataFrame(matrix)
    assert gr.estimate(frame).sigma == pytest.approx(gr.estimate(matrix).sigma)
    frame.insert(0, "sample", range(1, 13))
    assert gr.estimate(frame).sigma == pytest.approx(gr.estimate(matrix).sigma)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"value": "mas"}, "Did you mean 'Mass'"),
        ({"group": "day"}, "value="),
        ({"value": "work shift"}, "not a number"),
        ({"value": "day", "group": "day"}, "both"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.estimate(pl.DataFrame(COLUMNS), **options)


def test_neither_pandas_nor_pyarrow_is_needed(hours_file):
    program = f"""
import sys
sys.modules.update(pandas=None, pyarrow=None)
import polars as pl, grouprange as gr
frame = pl.DataFrame({{"x": [1.0, 4.0], "g": ["a", "a"]}})
print(gr.estimate(frame, value="x", group="g", dist="exponential", compare=True).sigma)
print(gr.estimate(gr.read({str(hours_file)!r})).n)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True).split() == [
        "3.0",
        "213",
    ]


def test_series_whose_indexes_differ_are_not_paired_by_position():
    frame = pd.DataFrame({"lot": [1, 1, 2, 2], "y": [1.0, 2.0, 7.0, 9.0]})
    assert gr.estimate(frame.y, group=frame.lot).partition == {2: 2}
    with pytest.raises(gr.InputError, match="different indexes"):
        gr.estimate(frame.y.iloc[[0, 2, 1, 3]], group=frame.lot)


def test_a_result_shows_what_was_inferred_of_a_frame():
    frame = pd.DataFrame({"lot": [1, 1, 2, 2], "y": [1.0, 2.5, 7.0, 9.0]})
    assert "subgroups by 'lot' (inferred)" in repr(gr.estimate(frame))
    assert "inferred" not in repr(gr.estimate(frame, value="y", group="lot"))


@pytest.mark.parametrize(
    ("labels", "shown"),
    [([1.0, 2.5, 10.0], "1"), (pd.date_range("2026-03-01", periods=3), "2026-03-01")],
)
def test_floats_and_timestamps_label_a_chart_as_people_write_them(labels, shown):
    frame = pd.DataFrame({"at": np.repeat(labels, 2), "y": [1, 2, 4, 7, 3, 5]})
    assert gr.chart(frame, value="y", group="at", exclude=[labels[0]]).exclude == (shown,)


Y, LOTS = [1.0, 2.5, 4.0, 3.5, 7.0, 9.5], [0, 0, 1, 1, 2, 2]
PAIRS = gr.estimate(np.reshape(Y, (3, 2))).sigma


@pytest.mark.parametrize(
    "lots",
    [
        pd.period_range("2026-01", periods=3, freq="M")[LOTS],
        pd.IntervalIndex.from_breaks([0, 1, 2, 3])[LOTS],
        pd.cut(LOTS, 3),
        pd.to_timedelta(LOTS, unit="h"),
        pd.Series([1, 1.0, 2.0, 2, "a", "a"], dtype=object),
        pl.Series(LOTS, dtype=pl.Int128),
    ],
    ids=["period", "interval", "bins", "timedelta", "mixed", "int128"],
)
def test_labels_of_any_type(lots):
    frame = (pl if isinstance(lots, pl.Series) else pd).DataFrame({"lot": lots, "y": Y})
    for data, options in (
        (frame, {}),
        (frame, {"value": "y", "group": "lot"}),
        (Y, {"group": frame["lot"]}),
    ):
        chart = gr.chart(data, **options)
        assert (chart.sigma, len(set(chart.labels))) == (pytest.approx(PAIRS), 3)


def test_equal_numbers_are_one_label():
    assert gr.chart(Y, group=[1, 1.0, 2.0, 2, np.float32(3), 3]).labels == ("1", "2", "3")


def test_128_bit_values_are_exact_or_refused():
    doubled = [int(2 * y) for y in Y]
    for level in (0, 10**30):
        frame = pl.DataFrame(
            {"lot": LOTS, "y": pl.Series([level + y for y in doubled], dtype=pl.Int128)}
        )
        assert gr.estimate(frame).sigma == pytest.approx(2 * PAIRS)
        assert gr.estimate(frame.lazy(), value="y", group="lot").sigma == pytest.approx(2 * PAIRS)
    with pytest.raises(gr.InputError, match="subtract a common offset"):
        gr.estimate(frame, value="y", group="lot")


def test_a_column_of_lists_is_refused():
    for library in (pd, pl):
        with pytest.raises(gr.InputError, match="holds lists"):
            gr.estimate(library.DataFrame({"y": [[1, 2], [3, 5]]}), value="y")


def test_repeated_and_like_names_stay_apart():
    first, second = Y[::2], Y[1::2]
    repeated = pd.DataFrame(np.c_[first, second], columns=["x", "x"])
    like = pd.DataFrame({1: first, "1": second})
    for frame in (repeated, like, pa.table([first, second], names=["x", "x"])):
        assert gr.estimate(frame).sigma == pytest.approx(PAIRS)
    with pytest.raises(gr.InputError, match="give a position: 1 or 2"):
        gr.estimate(repeated, value="x")
    assert gr.estimate(repeated, value=2).sigma == gr.estimate(second).sigma


def test_masks_survive_a_list_of_masked_rows():
    rows = np.ma.masked_greater([[1.0, 2.0, 99.0], [1.0, 3.0, 2.5]], 50)
    expected = gr.estimate([[1.0, 2.0, None], [1.0, 3.0, 2.5]])
    assert gr.estimate(list(rows)) == gr.estimate(tuple(rows)) == expected


def test_duckdb_needs_no_pyarrow():
    program = """
import sys
sys.modules.update(pandas=None, pyarrow=None)
import duckdb, grouprange as gr
rows = duckdb.sql("select range * 2 as x, range // 2 as g from range(2)")
print(gr.estimate(rows, value="x", group="g", dist="exponential", compare=True).sigma)
"""
    assert float(subprocess.check_output([sys.executable, "-c", program])) == 2


def test_present_values_and_the_widest_range_on_every_engine(frame_of):
    sample = take(
        frame_of(COLUMNS), value="mass", group=["day", "work shift"], size=None, shuffle=None
    )[0]
    for each in (sample, Matrix(MATRIX)):
        parts = np.split(each.present_values(), np.cumsum(each.table(0).sizes)[:-1])
        assert [sorted(part) for part in parts] == [sorted(row[~np.isnan(row)]) for row in MATRIX]
        assert each.totals("range", 0).widest[6] == np.nanmax(np.ptp(MATRIX, axis=1))
    assert Matrix(MATRIX[6:]).totals("range", 0).widest == {6: np.ptp(MATRIX[6:], axis=1).max()}
