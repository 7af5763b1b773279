"""A simulated table, written in a random dialect, reads back as it was."""

import csv
import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

dialects = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "decimal": st.sampled_from(".,"),
        "thousands": st.booleans(),
        "minus": st.sampled_from("-−"),
        "missing": st.sampled_from(["", "NA", "n/a", "#N/A", "*"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "newline": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
        "above": st.sampled_from([[], [["Prüfplan 7"], []], [["# export"]], [["Part", "4711"]]]),
        "below": st.sampled_from(
            [[], [[], []], [["Total", "9e9", "9e9"]], [[], ["Signed: A. Smith"]]]
        ),
        "margin": st.booleans(),
    }
)


def written(rows, dialect):
    other = {".": ",", ",": "."}[dialect["decimal"]] * dialect["thousands"]
    minus = "-" if dialect["encoding"] == "cp1252" else dialect["minus"]
    marks = str.maketrans({".": dialect["decimal"], ",": other, "-": minus})

    def cell(value):
        if not isinstance(value, float):
            return value
        return dialect["missing"] if np.isnan(value) else f"{value:,.2f}".translate(marks)

    rows = [[*map(cell, row), *[""] * dialect["margin"]] for row in rows]
    below = [row[: len(rows[0])] for row in dialect["below"]]
    csv.writer(
        text := io.StringIO(),
        delimiter=dialect["separator"],
        quoting=dialect["quoting"],
        lineterminator=dialect["newline"],
    ).writerows([*dialect["above"], *rows, *below])
    return text.getvalue().encode(dialect["encoding"])


@settings(max_examples=20, derandomize=True, deadline=None, database=None)
@given(
    dialect=dialects,
    seed=st.integers(0, 2**32),
    shape=st.tuples(st.integers(4, 12), st.integers(3, 6)),
    level=st.sampled_from([0, 25, -5000, 2e6]),
    wide=st.booleans(),
)
def test_round_trip(load, dialect, seed, shape, level, wide):
    rng = np.random.default_rng(seed)
    x = rng.normal(level, 3, shape).round(2)
    x[rng.integers(shape[0]), rng.integers(shape[1])] = np.nan
    if wide:
        header = ["Sample", *(f"Maß {j + 1}" for j in range(shape[1]))]
        rows = [[i + 1, *row] for i, row in enumerate(x.tolist())]
        expected = np.where(np.isnan(x), None, x).tolist()
    else:
        header = ["Lot", "Maß"]
        rows = [[f"L{i}", value] for i, row in enumerate(x.tolist()) for value in row]
        ranges = (np.nanmax(x, axis=1) - np.nanmin(x, axis=1)).round(9)
        expected = list(zip(np.isfinite(x).sum(axis=1).tolist(), ranges.tolist(), strict=True))
    assert load(written([header, *rows], dialect), replay=True).data == expected
