"""Inputs, phases, notes and refusals."""

import json
import subprocess
import sys

import numpy as np
import polars as pl
import pytest

import grouprange as gr
from grouprange.estimation.methods import METHODS


@pytest.fixture
def data(rng):
    return rng.normal(10, 1, (30, 5))


def codes(chart):
    return [note.code for note in chart.notes]


def ranges_only(data):
    return gr.read(pl.DataFrame({"R": np.ptp(data, axis=1)}), range="R", size=5)


def test_every_form_of_the_data_gives_one_chart(data):
    values, labels = data.ravel(), np.repeat(np.arange(1, 31), 5)
    frame = pl.DataFrame({"x": values, "lot": labels})
    expected = gr.chart(data)
    for chart in (
        gr.chart(values, size=5),
        gr.chart(values, group=labels),
        gr.chart(frame, value="x", group="lot"),
        gr.chart(frame.lazy(), value="x", group="lot"),
    ):
        assert chart.labels == expected.labels
        assert chart.panels["mean"].points == pytest.approx(data.mean(1))
        assert chart.panels["mean"].limits[5].upper == pytest.approx(
            expected.panels["mean"].limits[5].upper
        )
    chart = gr.chart(ranges_only(data), lsl=4, usl=16)
    assert list(chart.panels) == ["range"]
    assert (chart.capability.cp, chart.capability.cpk) == (pytest.approx(2 / expected.sigma), None)


@pytest.mark.parametrize("method", METHODS)
def test_sigma_is_that_of_estimate(method, data):
    data[3, 1] = np.nan
    for sample in [data.ravel()] + [data] * bool(METHODS[method].statistic):
        chart, estimate = gr.chart(sample, method=method), gr.estimate(sample, method=method)
        assert [chart.sigma, *chart.interval] == pytest.approx([estimate.sigma, *estimate.interval])
        assert chart.exact == estimate.exact


def test_baseline_and_exclusions_set_sigma_center_and_capability(data):
    data[[2, 6, 25]] *= 5
    chart = gr.chart(data, baseline=20, exclude=[3, "7"], lsl=5, usl=14)
    alone = gr.chart(np.delete(data[:20], [2, 6], axis=0), lsl=5, usl=14)
    assert (chart.sigma, chart.center) == (alone.sigma, alone.center)
    assert chart.capability == alone.capability
    assert {"3", "7", "26"} <= set(chart.panels["mean"].beyond_limits)
    assert gr.chart(data, exclude="3, 7").exclude == ("3", "7")


def test_no_moving_range_reaches_an_excluded_value():
    chart = gr.chart([1, 3, 100, 7, 3], exclude=3)
    assert (chart.sigma, chart.center) == pytest.approx((3 / (2 / np.sqrt(np.pi)), 3.5))


def test_a_sorted_sample_sets_no_limits_but_can_be_judged(hours):
    with pytest.raises(gr.InputError, match="sorted"):
        gr.chart(np.sort(hours))
    assert gr.chart(np.sort(hours), sigma=100, center=90).signals
    assert "shuffled" in codes(gr.chart(np.sort(hours), shuffle=1))


def test_other_doubts_are_noted(hours):
    assert "poor_fit" in codes(gr.chart(hours, size=5))
    assert "short_baseline" in codes(gr.chart(hours, size=5, dist="exponential", baseline=5))


def test_a_chart_is_immutable_and_leaves_the_data_alone(data):
    values = data.ravel()
    chart = gr.chart(values, usl=14, rules="nelson", change=2)
    with pytest.raises(ValueError, match="read-only"):
        chart.panels["individual"].points[0] = 0
    with pytest.raises(AttributeError):
        chart.sigma = 1
    chart.panels.clear()
    before = json.dumps(chart.to_dict(), allow_nan=False)
    values[:] = 0
    assert json.dumps(chart.to_dict()) == before
    assert json.loads(before)["panels"]["moving_range"]["points"][0] is None


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 0.01, "sigmas": 3}, "one of them"),
        ({"alpha": 5}, "alpha is 5"),
        ({"sigma": 0}, "above 0"),
        ({"kind": "xbar"}, "Did you mean"),
        ({"kind": "i-mr"}, "ungrouped"),
        ({"kind": "xbar-s", "dist": "exponential"}, "normal only"),
        ({"kind": "xbar-s", "trim": 1}, "leave trim out"),
        ({"method": "mssd"}, "individuals"),
        ({"method": "mean-sd", "sigma": 1}, "leave method out"),
        ({"rules": "nelsen"}, "'nelson'"),
        ({"baseline": 31}, "30 subgroups"),
        ({"baseline": 1, "exclude": 1}, "leave no values"),
        ({"exclude": [99]}, "labelled '99'"),
        ({"origin": 0}, "normal has none"),
        ({"dist": "exponential", "center": -1}, "above its origin"),
        ({"dist": "exponential", "center": 5, "sigma": 1, "origin": 0}, "two of the three"),
        ({"center": 1e20}, "double precision"),
        ({"lsl": 2, "usl": 1}, "isn't below the upper"),
        ({"change": 0}, "change is 0"),
        ({"limits": 3}, "file's path"),
    ],
)
def test_bad_options_are_refused(options, message, data):
    with pytest.raises(gr.InputError, match=message):
        gr.chart(data, **options)


def test_unusable_data_is_refused(data):
    sizes = np.arange(1, 203)
    for sample, options, message in [
        (np.ones((5, 5)), {}, "sigma is 0"),
        ([np.nan] * 3, {"sigma": 1}, "nothing to plot"),
        ([1, np.inf, 2], {}, "infinite"),
        (2**62 + np.array([1, 5, 2]), {}, "common offset"),
        (np.zeros(10**6 + 1), {}, "limit of 1,000,000"),
        (np.zeros(sizes.sum()), {"group": np.repeat(sizes, sizes)}, "202 different sizes"),
        (ranges_only(data), {"kind": "xbar-r"}, "use kind='r'"),
        (ranges_only(data), {"method": "mean-sd"}, "needs the values"),
        (ranges_only(data), {"usl": 3}, "give center"),
    ]:
        with pytest.raises(gr.InputError, match=message):
            gr.chart(sample, **options)


def test_printing_a_chart_loads_no_drawing_library():
    code = (
        "import sys, grouprange.cli.main, grouprange as gr; str(gr.chart([1, 3, 2, 5]));"
        "print({'matplotlib', 'jinja2', 'polars'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_estimated_limits_beside_a_greatest_value_are_doubted(rng):
    values = rng.random(1000)
    assert "short_baseline" in codes(gr.chart(values, dist="uniform"))
    assert "short_baseline" not in codes(gr.chart(values, dist="uniform", sigma=12**-0.5))
    assert "short_baseline" not in codes(gr.chart(-np.log(values), dist="exponential"))


def test_the_text_says_what_changed_and_what_capability_rests_on():
    data = [[5, 7, 6], [6, 4, 5], [7, 5, 6], [-3, 6, 15]]
    text = " ".join(repr(gr.chart(data, baseline=3, lsl=0, usl=12)).split())
    assert "It is subgroup 4: its spread is high." in text
    assert "the baseline, not the subgroups after it" in text


def test_exclude_says_that_it_ignores_a_pandas_index(rng):
    import pandas as pd

    series = pd.Series(rng.normal(size=30), index=range(100, 130))
    assert "row_numbers" in codes(gr.chart(series, exclude=3))
    assert "row_numbers" not in codes(gr.chart(series))
    assert "row_numbers" not in codes(gr.chart(series.set_axis(range(1, 31)), exclude=3))
    assert gr.chart(series, exclude=series.index.get_indexer([102]) + 1).exclude == ("3",)


def test_a_chart_as_a_frame():
    chart = gr.chart([[5, 7, 6], [6, 4], [7, 5, 6], [12, 14, 13], [6]], baseline=3)
    rows = chart.to_frame().to_dicts()
    assert [(row["panel"], row["subgroup"]) for row in rows if row["signal"]] == [("mean", "4")]
    assert rows[1]["upper"] == chart.panels["mean"].limits[2].upper
    assert (rows[-1]["point"], rows[-1]["upper"]) == (None, None)


def test_the_default_is_never_called_exact_without_its_condition(rng):
    data = rng.normal(size=(20, 5))
    for text in (str(gr.estimate(data)), str(gr.chart(data, lsl=-4, usl=4))):
        assert text.count("exact") == text.count("exact if the data is normal") == 1


def test_an_excluded_signal_is_explained_and_another_is_not(rng):
    values = rng.uniform(size=40)
    values[9] = 50
    calm = str(gr.chart(values, exclude=10, usl=5))
    assert calm.startswith("Stable. No signals in 39 observations, apart from the excluded.")
    assert "caution" not in calm
    values[10] = 50
    assert "caution" in str(gr.chart(values, exclude=10, usl=5))
