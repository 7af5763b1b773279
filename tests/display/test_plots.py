from itertools import pairwise
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy import stats

import grouprange as gr
from grouprange.display.chart.pictures import chart_figure, fit_figure
from grouprange.display.chart.ticks import subgroup_ticks
from grouprange.display.kit.figures import NARROW, WIDE


def drawn(chart):
    ax = chart.plot(Figure().subplots(2))[0]
    return {line.get_label(): line for line in ax.lines}


def test_signals_differ_by_shape_not_only_colour():
    lines = drawn(gr.chart([0, 2.5, 2.5, 0, 4, 0], sigma=1, center=0, rules="nelson", exclude=1))
    marks = [lines[name] for name in ("beyond the limits", "breaks a run rule", "excluded")]
    assert [mark.get_xydata().tolist() for mark in marks] == [[[5, 4]], [[3, 2.5]], [[1, 0]]]
    assert len({mark.get_marker() for mark in marks}) == 3


def test_limits_step_with_the_size_and_cross_a_gap():
    data = [[np.nan] * 4, [0, 1, 0, 1], [np.nan] * 4, [1, np.nan, np.nan, np.nan]]
    upper = drawn(gr.chart(data, sigma=1, center=0))["limits"]
    assert upper.get_xydata().tolist() == [[0.5, 1.5], [3.5, 3], [4.5, 3]]


def test_every_signal_of_a_long_chart_is_marked(rng):
    values = rng.normal(size=20_000)
    marked = drawn(gr.chart(values, sigma=1, center=0))["beyond the limits"].get_ydata()
    np.testing.assert_array_equal(marked, values[np.abs(values) > 3])


def test_the_fit_plots_the_baseline_against_the_familys_quantiles(hours):
    chart = gr.chart(hours, dist="exponential", baseline=50)
    expected, observed = fit_figure(chart, WIDE).axes[0].lines[1].get_data()
    assert observed == pytest.approx(np.sort(hours[:50]))
    probabilities = (np.arange(50) + 0.5) / 50
    assert expected == pytest.approx(stats.expon.ppf(probabilities, scale=hours[:50].mean()))


def test_without_axes_it_draws_on_pyplot(odd_chart):
    matplotlib.use("agg")
    from matplotlib import pyplot

    axes = odd_chart.plot()
    assert axes == pyplot.gcf().axes
    pyplot.close()
    with pytest.raises(gr.InputError, match="mean, range"):
        odd_chart.plot(axes[0])


def test_labels_stay_text(odd_labels, tmp_path):
    labels = odd_labels[1:]
    chart = gr.chart(np.arange(8) % 3, group=np.repeat(labels, 2), center=9, exclude=labels[:2])
    chart.save(tmp_path / "chart.svg")
    texts = {element.text for element in ElementTree.parse(tmp_path / "chart.svg").iter()}
    assert {"$x$", r"$\bad{$", r"a&b\x1b[2J"} <= texts
    assert r"a&b\x1b[2J" in str(chart)


def test_a_notebook_gets_the_picture_and_escaped_text(odd_chart):
    html = odd_chart._repr_html_()
    assert '<b style="color: #b3261e">Not stable.</b>' in html
    assert '<img src="data:image/svg+xml' in html
    assert "&lt;script&gt;" in html
    assert "<script" not in html


def test_the_margin_has_the_numbers_of_the_usual_size():
    data = [[0, 1, 0, 1]] * 2 + [[0] * 9, [1], [1]]
    ax = gr.chart(data, sigma=1, center=0).plot(Figure((9, 5)).subplots(2))[0]
    assert [text.get_text() for text in ax.texts] == ["UCL 1.500", "CL 0.000", "LCL -1.500"]
    assert ax.get_title("right").endswith("size 4")


@pytest.mark.parametrize(
    ("labels", "shown"),
    [
        (["2026-03-01 00:00:00.000000", "2026-03-02T00:00:00Z"], ["2026-03-01", "2026-03-02"]),
        (
            ["2026-03-01 00:00:00", "2026-03-01 10:00:00"],
            ["2026-03-01\n00:00", "2026-03-01\n10:00"],
        ),
        (["2026-03-01 06:00:30+01:00"], ["2026-03-01\n06:00:30"]),
        (["2026-03-01 06:00:00.250000"], ["2026-03-01\n06:00:00.250"]),
        (["2026-03-01 06:00", "lot 7"], ["2026-03-01 06:00", "lot 7"]),
    ],
)
def test_dates_keep_only_the_clock_that_they_use(labels, shown):
    assert subgroup_ticks(labels, 7)[1] == shown


@pytest.mark.parametrize("width", [WIDE, NARROW])
@pytest.mark.parametrize(("level", "label"), [(0, "{}"), (-1234567, "Lot number {} of the year")])
def test_text_stays_on_the_figure_and_clear_of_other_text(width, level, label, rng):
    labels = np.repeat([label.format(i) for i in range(40)], 3)
    chart = gr.chart(level + rng.exponential(size=120), group=labels, rules="nelson", baseline=9)
    figure = chart_figure(chart, width)
    boxes = [ax.get_tightbbox() for ax in figure.axes] + [figure.legends[0].get_tightbbox()]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    ax = figure.axes[0]
    titles = [each for each in ax.get_children() if getattr(each, "get_text", str)() == "Mean"]
    assert (
        not titles[0].get_window_extent().overlaps(ax.yaxis.get_offset_text().get_window_extent())
    )
    ticks = [text.get_window_extent() for text in figure.axes[-1].get_xticklabels()]
    assert not any(a.overlaps(b) for row in (boxes, ticks) for a, b in pairwise(row))
