"""Rows and columns just on either side of a rule. The answers follow from their making."""

import io

import numpy as np
import pytest

import grouprange as gr
from grouprange.reading.infer.survey import Survey
from grouprange.reading.numbers.levels import half_digit, half_digits
from grouprange.reading.numbers.summaries import is_summary
from grouprange.reading.options import Options
from grouprange.reading.pipeline import open_table
from grouprange.reading.table import verdicts

X = np.random.default_rng(8).normal(25, 0.4, (20, 4)).round(2)  # simulated


def source(*rows):
    return io.BytesIO("".join(",".join(map(str, row)) + "\n" for row in rows).encode())


def flags(count, *at):
    return np.isin(np.arange(count), at)


def test_formulas_above_typed_values_are_results_whatever_they_compute():
    values = np.r_[1.41, 25.3, X[:, 0]]
    assert verdicts.opening_results(values, flags(22), flags(22, 0, 1)) == 2
    assert verdicts.opening_results(values, flags(22), flags(22, 0, 1, 9)) == 0


def test_equal_readings_at_the_mean_are_not_several_results():
    values = np.r_[[X[:, 0].mean().round(2)] * 6, X[:, 0]]
    assert verdicts.opening_results(values, flags(26), flags(26)) == 0


def test_the_last_digit_of_each_row():
    rows = np.array([[1, 20], [0.5, np.nan], [0.125, 3], [np.pi, 1]])
    assert half_digits(rows) == pytest.approx([0.5, 0.05, 5e-4, 5e-13], rel=1e-6, abs=0)
    assert half_digit(rows[3]) == half_digits(rows)[3]


def test_a_row_beyond_the_data_is_a_limit_only_with_one_on_the_other_side():
    low, high = X.min(axis=0) - 0.13, X.max(axis=0) + 0.13
    assert verdicts.leading_limits(np.array([low, high]).round(2), X) == 2
    assert verdicts.leading_limits(np.array([high]).round(2), X) == 0


@pytest.mark.parametrize(("first", "count"), [(X[0], 1), ([25.07] * 4, 0)])
def test_a_constant_last_row_stands_out_only_if_no_other_is(first, count):
    rows = np.vstack([first, X[1:], [25.31] * 4])
    assert verdicts.closing_rows(rows, flags(21, 20), flags(21), flags(21)) == count


@pytest.mark.parametrize(
    ("row", "count", "unlabelled", "expected"),
    [
        (X[0], 3, False, False),
        (X[0], 1, True, False),
        (0 * X[0], 1, False, False),
        (0 * X[0], 3, False, True),
        (X[0], 3, True, True),
    ],
)
def test_filler_takes_two_signs(row, count, unlabelled, expected):
    assert verdicts.is_filler(row, count, X, unlabelled) == expected


def test_whole_readings_near_their_neighbours_mean_are_no_summary():
    others = np.array(
        [[5, 6, 7, 5, 6, 7], [6, 7, 8, 6, 5, 6], [6, 6, 7, 5, 6, 7], [5, 7, 8, 6, 5, 6.0]]
    )
    assert not is_summary(np.array([6, 6, 8, 5, 5, 7.0]), others)
    assert is_summary(others.mean(axis=0), others)


def test_a_column_named_as_a_mean_is_no_reading_though_out_of_date():
    stale = (X.mean(axis=1)[::-1]).round(2)
    table = source(["x1", "x2", "x3", "x4", "mean of lot"], *np.c_[X, stale])
    assert gr.estimate(gr.read(table)).sigma == pytest.approx(gr.estimate(X).sigma)


def test_a_set_point_named_as_a_target_is_no_measurement():
    table = source(["fill", "fill target"], *np.c_[X[:, 0], np.repeat([25.0, 25.1], 10)])
    assert gr.read(table).reading.flags[:2] == ("--value", "fill")


def test_a_block_that_is_wider_than_tall_is_offered_down_its_columns_first():
    with pytest.raises(gr.InputError) as stop:
        gr.read(source(*([i + 1, *row, 900 + 7 * i**2] for i, row in enumerate(X.T))))
    offers = [choice.options for choice in stop.value.choices if "cells" in choice.options]
    assert offers == [{"cells": "B1:U4", "transpose": True}, {"cells": "B1:U4"}]


def test_a_block_is_offered_where_rows_were_left_out():
    rows = [["bore", "depth"], *np.c_[X[:, 0], X[:, 1] + 40].round(2), [], ["checked by Ann"]]
    with pytest.raises(gr.InputError) as stop:
        gr.read(source(*rows))
    assert any("cells" in choice.options for choice in stop.value.choices)


def test_a_study_with_no_repeats_may_be_of_one_part():
    rows = [["sample", "dm", "copy1", "copy49", "copy25"]]
    rows += ([i, x, x, x if i == 9 else "", x if i < 12 else ""] for i, x in enumerate(X[:, 0], 1))
    with pytest.raises(gr.InputError, match="reference="):
        gr.gauge(source(*rows))
    assert gr.gauge(source(*rows), value="dm", reference=25, tolerance=10).reading


def test_a_difference_of_unlike_quantities_is_not_taken_for_their_range():
    gross, tare = (X[:, 0] + 100).round(2), X[:, 1]
    rows = [["gross", "tare", "net"], *np.c_[gross, tare, gross - tare].round(2)]
    survey = Survey(open_table(source(*rows), Options()), Options())
    assert [p.column.name for p in survey.measures] == ["gross", "tare", "net"]


def test_a_header_of_numbers_that_do_not_count_from_one_is_known_by_its_corner():
    rows = [["lot", 21, 24, 26, 27], *([f"L{i}", *row] for i, row in enumerate(X))]
    data = gr.read(source(*rows), wide=["21", "24", "26", "27"])
    assert gr.estimate(data).sigma == pytest.approx(gr.estimate(X).sigma)


def test_limits_that_are_yet_to_be_decided_are_no_second_header():
    rows = [["part", "x1", "x2"], ["LSL", "tbd", "tbd"], ["USL", "tbd", "tbd"]]
    data = gr.read(source(*rows, *([i + 1, *row[:2]] for i, row in enumerate(X))))
    assert data.reading.flags[:2] == ("--wide", "x1,x2")
