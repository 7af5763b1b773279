"""The verdict, the notes and the refusals."""

import json
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import grouprange as gr
from grouprange.gauges.verdict import grade_of


def notes(study):
    return {note.code: note.message for note in study.notes}


def text(study):
    return " ".join(repr(study).split())


def test_aiags_lines_belong_to_the_middle_grade():
    grades = [grade_of(percent) for percent in (9.99, 10, 30, 30.01)]
    assert grades == ["acceptable", "marginal", "marginal", "unacceptable"]


@pytest.mark.parametrize(
    ("percent", "grade", "spans", "words"),
    [
        (1, "acceptable", (), "lies wholly under 10%"),
        (9.5, "acceptable", (10,), "10% line, so the gauge may really be marginal."),
        (20, "marginal", (), "lies wholly between 10% and 30%"),
        (31, "unacceptable", (30,), "30% line, so the gauge may really be marginal."),
    ],
)
def test_the_verdict_is_on_the_tolerance_if_there_is_one(simulate, percent, grade, spans, words):
    values = simulate((10, 8, 3), operator=0.2)
    tolerance = 600 * gr.gauge(values).methods["anova"].grr / percent
    study = gr.gauge(values, tolerance=tolerance)
    assert (study.verdict.grade, study.verdict.spans) == (grade, spans)
    assert text(study).startswith(f"{grade.capitalize()}: by ANOVA, measuring takes {percent:.1f}%")
    assert words in text(study)
    assert ("would narrow" in text(study)) == bool(spans)
    assert ("Against the study's variation" in text(study)) == (grade != "marginal")


@pytest.mark.parametrize(
    ("shape", "operator", "tolerance", "more"),
    [
        ((10, 3, 3), 2, None, "operators"),
        ((3, 12, 3), 0, None, "parts"),
        ((10, 1, 2), 0, 30, "trials"),
    ],
)
def test_what_would_help_most_is_what_is_scarce(simulate, shape, operator, tolerance, more):
    assert gr.gauge(simulate(shape, operator=operator), tolerance=tolerance).verdict.more == more


def test_the_expected_interval_is_that_of_a_study_with_the_expected_mean_squares(simulate, rng):
    study = gr.gauge(simulate(operator=2, interaction=1))
    found = study.methods["anova"]
    cell = found.repeatability**2 + 3 * found.interaction**2

    def effect(shape, axes, sum_of_squares):
        values = rng.normal(size=shape)
        for axis in axes:
            values -= values.mean(axis=axis, keepdims=True)
        return values * np.sqrt(sum_of_squares / np.sum(np.broadcast_to(values, (10, 6, 3)) ** 2))

    larger = (
        effect((10, 1, 1), [0], 9 * (cell + 18 * found.part**2))
        + effect((1, 6, 1), [1], 5 * (cell + 30 * found.operator**2))
        + effect((10, 6, 1), [0, 1], 45 * cell)
        + effect((10, 6, 3), [2], 120 * found.repeatability**2)
    )
    expected = gr.gauge(larger).methods["anova"].intervals["percent_study"]
    assert study.verdict.expected_interval == pytest.approx(expected)
    assert "More operators would narrow the interval most: with 6 in place of 3" in text(study)
    assert "Reproducibility is the larger source" in text(study)


def test_anova_fails_a_gauge_that_ranges_pass(built):
    crossing = np.array([[1, -1], [-1, 1]] * 3) * 2.5
    study = gr.gauge(built(np.arange(6) * 5, [0, 0], [0, 0.13, 0.3], crossing))
    assert study.methods["range"].percent_study < 10
    assert study.verdict.grade == "unacceptable"
    assert "95% lower" in notes(study)["interaction"]
    assert "Ranges alone would call it acceptable" in text(study)


def test_a_clean_study_has_no_notes(built):
    assert notes(gr.gauge(built([0, 10, 30], [0, 4], [0, 0.13, 0.3]))) == {}


def test_a_wide_range_is_named(built):
    values = built(np.arange(10) * 5, [0, 1, 2], [0, 0.13, 0.3])
    values[6, 1, 2] += 0.6
    message = notes(gr.gauge(values))["range_beyond_limit"]
    assert message.startswith("Measure part '7' by operator '2' again. Its range, 0.9,")
    assert f"of {2.5746 * 0.32:.4g}" in message  # D4 for three trials, from the usual tables
    values[1, 0, 2] += 0.8
    assert "part '2' by operator '1', part '7'" in notes(gr.gauge(values))["range_beyond_limit"]


@pytest.mark.parametrize(
    ("ranges", "coarse"),
    [
        ([1] * 7 + [0], True),  # the limit is 2.86: three possible values
        ([1] * 5 + [2, 0, 0], True),
        ([1] * 4 + [2, 2, 0, 0], False),  # 3.27: four values, and a quarter are 0
        ([1] * 2 + [2, 2, 2, 0, 0, 0], True),
        ([1, 2, 2, 2, 3, 0, 0, 0], False),  # 4.08: five values
    ],
)
def test_aiags_rule_for_a_coarse_gauge(ranges, coarse):
    values = 0.1 * np.array([[7 * i, 7 * i + each] for i, each in enumerate(ranges)])
    assert ("coarse_resolution" in notes(gr.gauge(values))) == coarse


def test_a_gauge_that_never_varies_gets_no_verdict(built):
    study = gr.gauge(built([0.1, 0.7, 1.3], [0, 0, 0], [0, 0, 0]), tolerance=1)
    assert (study.verdict.grade, study.methods["anova"].ndc) == ("unknown", None)
    assert list(notes(study)) == ["coarse_resolution"]
    assert text(study).startswith("No verdict")
    assert "-0.0" not in text(study)
    json.dumps(study.to_dict(), allow_nan=False)
    apart = gr.gauge(built([0.1, 0.7, 1.3], [0, 0.9], [0, 0, 0]))
    assert (apart.verdict.grade, list(notes(apart))) == ("unacceptable", ["coarse_resolution"])


def test_missing_and_extra_readings_are_named(simulate):
    values = simulate((5, 2, 4))
    values[1:, :, 3] = values[0, 0, 3] = values[3, 1, 0] = np.nan
    message = notes(gr.gauge(values))["missing_values"]
    assert "missing for part '4' by operator '2'." in message
    assert "more for part '1' by operator '2':" in message


def test_type_1_verdicts(rng):
    values = rng.normal(size=50)
    values = (values - values.mean()) / values.std(ddof=1)
    good = gr.gauge(values, reference=0, tolerance=40)
    assert (good.grade, good.notes) == ("acceptable", ())
    assert "spans that line" in text(good)
    assert "no more than chance" in text(good)
    biased = gr.gauge(values, reference=2, tolerance=40)
    assert biased.grade == "unacceptable"
    assert "reads low by 2.00" in text(biased)
    assert "lies wholly below" in text(biased)
    assert "Cg and Cgk need tolerance=" in text(gr.gauge(values, reference=0))


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ([5.0] * 20, "coarse_resolution"),
        ([5.0] * 15 + [5.1] * 5, "coarse_resolution"),
        ([5.01, None, 5.2, 5.13], "missing_values"),
        ([[[5.01, 5.2], [5.13, 5.3]]], "mixed_sources"),
    ],
)
def test_type_1_notes(values, code):
    study = gr.gauge(values, reference=5, tolerance=1)
    assert list(notes(study)) == [code]
    assert code in text(study)
    json.dumps(study.to_dict(), allow_nan=False)


NAN = [np.nan] * 2
GOOD = [[[1, 2], [2, 4]], [[7, 8], [9, 9]]]


@pytest.mark.parametrize(
    ("values", "options", "words"),
    [
        ([[[1, 2], NAN], [[7, 8], NAN], [NAN, [3, 4]]], {}, "nested study"),
        ([[[1, 2], NAN], [[7, 8], [9, 9]]], {}, "empty cell: .* part '1' by operator '2'"),
        ([[[1], [2]], [[7], [9]]], {}, "no repeats"),
        ([1, 2, 3], {}, "one part.*reference="),
        (GOOD, {"reference": 1}, "type 1 study is of one part"),
        ([1], {"reference": 1}, "needs repeats"),
        ([], {}, "no readings"),
        (np.ones((3, 2, 2)), {}, "every reading is the same"),
        ([[1, np.inf], [2, 3]], {}, "infinite"),
        (np.multiply(GOOD, 1e200), {}, "another unit"),
        (np.multiply(GOOD, 1e-200), {}, "another unit"),
        (np.ones((2, 2, 2, 2)), {}, "4 dimensions"),
        (np.ones((1000, 100, 2)), {}, "limit"),
        (GOOD, {"part": 1}, "drop part="),
        (GOOD, {"tolerance": 0}, "above 0"),
        (GOOD, {"tolerance": 1, "lsl": 0}, "not both"),
        (GOOD, {"usl": np.inf}, "finite"),
        (GOOD, {"cells": "A1:B2"}, "drop cells="),
        (GOOD, {"details": "A"}, "give a dict"),
        (GOOD, {"lsl": 1, "usl": 1}, "isn't below"),
        (GOOD, {"level": 95}, "fraction"),
        ([1, 2], {"reference": np.nan}, "finite"),
    ],
)
def test_refusals(values, options, words):
    with pytest.raises(gr.InputError, match=words):
        gr.gauge(values, **options)


def test_a_result_is_its_own(simulate):
    values = simulate()
    study = gr.gauge(values)
    before = study._data.values.copy()
    values += 1
    assert np.array_equal(study._data.values, before)
    assert pickle.loads(pickle.dumps(study)).to_dict() == study.to_dict()


def test_frames(simulate):
    study = gr.gauge(simulate(), tolerance=60)
    frame = study.to_frame()
    assert frame["method"].to_list() == ["range"] * 5 + ["anova"] * 5
    anova, grr = study.methods["anova"], frame.row(7, named=True)
    assert (grr["source"], grr["low"], grr["high"]) == ("grr", *anova.intervals["grr"])
    assert grr["percent_study"] == pytest.approx(anova.percent_study)
    assert grr["percent_tolerance"] == pytest.approx(10 * anova.grr)
    assert frame["percent_contribution"][[5, 6, 8]].sum() == pytest.approx(100)
    one = gr.gauge([1.0, 2.0, 3.0], reference=1).to_frame()
    assert one["value"].to_list() == [1, 1, None, None]


@given(
    arrays(
        float,
        st.tuples(*map(st.integers, (2, 1, 2), (3, 3, 3))),
        elements=st.sampled_from([0, 0.1, 0.3, np.nan]),
    ),
    st.sampled_from([None, 1]),
)
def test_any_coarse_little_study_is_refused_or_can_be_shown(values, tolerance):
    try:
        study = gr.gauge(values, tolerance=tolerance)
    except gr.InputError:
        return
    assert "nan" not in text(study).split()
    json.dumps(study.to_dict(), allow_nan=False)
    if not np.nanmax(study._data.ranges):
        assert study.verdict.grade in ("unknown", "unacceptable")
