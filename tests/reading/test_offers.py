"""Results above a lone column, and stops that offer only what could be right."""

import io

import numpy as np
import pytest

import grouprange as gr

X = np.random.default_rng(1).normal(10, 0.13, 30).round(2)  # simulated
Y = np.random.default_rng(2).normal(500, 9, 30).round(1)
MEAN, SD = f"{X.mean():.3f}", f"{X.std(ddof=1):.3f}"


def read(*rows, **options):
    lines = (",".join(map(str, row)) if isinstance(row, tuple) else str(row) for row in rows)
    return gr.read(io.BytesIO("\n".join(lines).encode()), **options)


def stop(*rows):
    with pytest.raises(gr.InputError) as caught:
        read(*rows)
    return caught.value


def codes(result):
    return {note.code for note in result.notes}


@pytest.mark.parametrize("header", [[], ["mass"]])
@pytest.mark.parametrize(
    "above", [[MEAN, SD], [MEAN, SD, ""], [SD, ""], [f"{X.sum():.2f}"], [30, MEAN, X.max(), SD]]
)
def test_results_above_a_lone_column_are_left_out(header, above):
    result = gr.chart(read(*header, *above, *X))
    assert result.sigma == gr.chart(X).sigma
    assert "rows_left_out" in codes(result)


@pytest.mark.parametrize(
    "first", [[0], [30], [round(X.mean(), 2)], [round(X.mean(), 2), ""], [X.max(), ""], [25.5, ""]]
)
def test_first_readings_that_are_like_results_by_chance_stay(first):
    assert f"Rows used: {len(first) + len(X)}." in read("mass", *first, *X).reading.lines


def test_a_second_maximum_far_out_is_a_reading():
    assert "Rows used: 33." in read("mass", 12.5, "", *X, 12.5).reading.lines


def test_coarse_readings_in_a_series_are_no_counts():
    rows = map(tuple, np.random.default_rng(3).poisson(9, (20, 3)))  # simulated
    table = [("x1", "x2", "flaws"), *rows]
    assert "counts" not in codes(gr.chart(read(*table, value="x1", group=())))
    assert "counts" in codes(gr.chart(read(*table, value="flaws", group=())))


def test_named_columns_are_not_offered_as_a_bare_block():
    said = str(stop(("bore", "depth"), *zip(X, X[::-1], strict=True)))
    assert "value='bore'" in said
    assert said.endswith("cells=")


def test_of_many_columns_a_few_are_offered():
    names = tuple(f"{a}{b}q" for a in "fghjkl" for b in "fghjkl")
    said = str(stop(names, *(tuple(x + 50 * np.arange(36)) for x in X)))
    assert said.startswith("36 columns could each be")
    assert said.count("value='") == 3


def test_lone_constants_are_not_offered_and_ranges_are():
    beside = [(5, 2.11, 0.58), *[("", "", "")] * 29]
    rows = [(y, 3, *constants) for y, constants in zip(Y, beside, strict=True)]
    table = [("mean of lot", "lot range", "pieces taken", "D4", "A2"), *rows]
    said = str(stop(*table))
    assert "range='lot range', size=" in said
    assert "D4" not in said
    assert gr.estimate(read(*table, range="lot range", size=5)).sigma == pytest.approx(
        3 / 2.326,
        rel=1e-3,  # the published d2
    )


def test_words_of_prose_are_not_offered_as_columns():
    prose = ["The yearly", "1 Factor", "2 Treatments", "24 Replicates", "48 Observations"]
    words = [f"{a}ing {a}ed" for a in ("weigh", "mix", "test", "sort", "pack")]
    lines = [*prose, *words, "1 2", *(f"{x} {y}" for x, y in zip(X, X[::-1], strict=True))]
    error = stop(*lines)
    assert "value=" not in str(error)
    assert "Rows used: 30." in read(*lines, cells="A11:B41").reading.lines
    assert "cells='A11:B41'" in str(error)


def test_limits_that_are_used_are_not_called_ignored():
    lines = read(("mass", "LSL", "USL"), *((x, 9, 11) for x in X)).reading.lines
    assert "Limits or targets, and not values: 'LSL' and 'USL'." in lines
    assert not any(line.startswith("Ignored") for line in lines)
