import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.display.chart.histogram import histogram_figure
from grouprange.display.kit.distribution import bar_edges


def test_bars_and_curves_share_a_scale(rng):
    values = rng.normal(10, 1, (30, 4))
    chart = gr.chart(values, lsl=5, usl=14, target=10.5, baseline=25)
    (ax,) = histogram_figure(chart).axes
    counts, edges, _ = ax.patches[0].get_data()
    assert counts.sum() == 100
    within, overall, *limits = ax.lines
    for line, sd in ((within, chart.sigma), (overall, values[:25].std(ddof=1))):
        expected = 100 * np.diff(edges)[0] * stats.norm.pdf(line.get_xdata(), chart.center, sd)
        assert line.get_ydata() == pytest.approx(expected, rel=0.01)
    assert [line.get_xdata()[0] for line in limits] == [5, 10.5, 14]
    assert [text.get_text() for text in ax.texts] == ["LSL 5", "Target 10.5", "USL 14"]


def test_a_distant_limit_is_pointed_to(rng):
    (ax,) = histogram_figure(gr.chart(rng.normal(size=50), usl=1000)).axes
    assert ax.get_xlim()[1] < 10
    assert ax.texts[0].get_text() == "USL 1000 → "


@pytest.mark.parametrize("levels", [4, 23, 37, 500])
def test_rounded_values_make_no_comb(levels):
    values = np.tile(25 + 0.01 * np.arange(levels), 9)
    counts = np.histogram(values, bar_edges(values))[0]
    assert counts.sum() == len(values)
    assert len(set(counts[:-1])) == 1
    assert bar_edges(values)[0] == pytest.approx(24.995, abs=1e-6)  # between two readings


def test_it_needs_no_specification():
    (ax,) = histogram_figure(gr.chart([1, 2, 4])).axes
    assert ax.patches[0].get_data()[0].sum() == 3
    assert not ax.texts
