"""The plots of single values, and the marks on a chart. All the data is simulated."""

import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import grouprange as gr
from grouprange.display.chart.places import placed_chart
from grouprange.display.chart.values import values_figure
from grouprange.display.gauge.errors import errors_figure


def test_the_probability_plot_has_the_baseline_against_the_overall_distribution(rng):
    values = rng.normal(10, 2, (30, 4))
    line, dots = values_figure(gr.chart(values, baseline=25)).axes[1].lines
    used, scores = values[:25].ravel(), stats.norm.ppf((np.arange(100) + 0.5) / 100)
    np.testing.assert_allclose(dots.get_xydata(), np.c_[np.sort(used), scores], atol=1e-9)
    np.testing.assert_allclose(line.get_xdata(), used.mean() + used.std(ddof=1) * scores)


def test_a_mirrored_familys_line_is_its_originals_reflection(hours):
    right, left = (
        values_figure(gr.chart(side * hours[:100], dist=dist)).axes[1].lines[0].get_xdata()
        for side, dist in ((1, "exponential"), (-1, "left-exponential"))
    )
    np.testing.assert_allclose(left, -right[::-1], atol=1e-6)
    shape = stats.expon.ppf((np.arange(100) + 0.5) / 100)
    assert np.corrcoef(right, shape)[0, 1] == pytest.approx(1)


def test_every_value_is_drawn_against_the_specification(rng):
    values = rng.normal(size=(20, 3))
    values[4, 0], values[18, 1], values[2, 2] = 9, -8, np.nan
    ax = values_figure(gr.chart(values, lsl=-6, usl=6, exclude=[5], baseline=15)).axes[2]
    inside, outside, *limits = ax.lines
    assert len(inside.get_xdata()) == 57
    assert outside.get_xydata().tolist() == [[5, 9], [19, -8]]
    assert [line.get_ydata()[0] for line in limits] == [-6, 6]


def test_run_rules_show_their_zones_and_numbers_and_remarks_their_points():
    causes = {5: "$Tool$ broke", 2: "no signal here"}
    chart = gr.chart([0, 2.5, 2.5, 0, 4, 0], sigma=1, center=0, rules="nelson", causes=causes)
    top, bottom = chart.plot(Figure((9, 6)).subplots(2))
    levels = [line.get_ydata()[0] for line in top.lines if line.get_linewidth() == 0.6]
    assert levels == pytest.approx([-2, -1, 0, 1, 2], abs=1e-9)
    placed = [(text.get_text(), tuple(text.xy)) for text in top.texts if hasattr(text, "xy")]
    assert placed[:3] == [("5", (3, 2.5)), ("1", (5, 4)), ("$Tool$ broke", (5, 4))]
    assert "".join(text for text, _ in placed[3:]) == "ABCCBA"
    assert not [line for line in bottom.lines if line.get_linewidth() == 0.6]


def test_a_stage_too_new_for_limits_is_drawn_without_them(rng):
    values = rng.normal(size=41)
    stages = gr.chart(values, stage_at=41)
    ax = stages.plot(Figure((9, 5)).subplots(2))[0]
    assert [[41, values[-1]]] in [line.get_xydata().tolist() for line in ax.lines]
    assert {line.get_xdata()[-1] for line in ax.lines if line.get_label() == "limits"} == {40.5}
    _, (top, moving) = placed_chart(stages, 9)
    assert np.corrcoef(top.y, values)[0, 1] == pytest.approx(-1)
    assert np.flatnonzero(np.isnan(moving.y)).tolist() == [0, 40]
    assert top.box[0] < top.x[0] < top.x[-1] < top.box[2]


def test_a_gauges_probability_plot_has_its_repeat_errors(rng):
    values = rng.normal(size=(5, 2, 3)) + 10 * np.arange(5)[:, None, None]
    dots = errors_figure(gr.gauge(values)).axes[1].lines[1]
    errors = values - values.mean(axis=2, keepdims=True)
    np.testing.assert_allclose(dots.get_xdata(), np.sort(errors.ravel()), atol=1e-12)
