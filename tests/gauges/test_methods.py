"""The two methods' figures and intervals."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, stats

import grouprange as gr
from docs.scripts.gauge_coverage import Truth, coverage
from grouprange.gauges.intervals import Variance, sd_interval, share_interval

# Closed forms: E[R] and E[R²] of two and of three normal values.
D2 = {2: 2 / math.sqrt(math.pi), 3: 3 / math.sqrt(math.pi)}
MEAN_SQUARE = {2: 2.0, 3: 2 + 3 * math.sqrt(3) / math.pi}
SDS = ("repeatability", "reproducibility", "grr", "part", "total")


def residual_squares(values, *factors):
    """By least squares on indicator columns, which shares nothing with the product's formulas."""
    index = np.indices(values.shape).reshape(3, -1)
    labels = {"part": index[0], "operator": index[1], "cell": index[0] * 1000 + index[1]}
    columns = [labels[name][:, None] == np.unique(labels[name]) for name in factors]
    present = ~np.isnan(values.ravel())
    x, y = np.hstack([np.ones((values.size, 1)), *columns])[present], values.ravel()[present]
    return np.sum((y - x @ np.linalg.lstsq(x, y)[0]) ** 2)


def large_sample_ends(terms, df):
    """Graybill and Wang's 95% interval for the root of a sum of positive terms."""
    g, h = 1 - df / stats.chi2.ppf(0.975, df), df / stats.chi2.ppf(0.025, df) - 1
    return np.sqrt(terms.sum() + np.array([-np.linalg.norm(g * terms), np.linalg.norm(h * terms)]))


def test_ranges_by_hand(built):
    values = built([0, 10, 30], [0, 4], [0, 1])
    found = gr.gauge(values, tolerance=50).methods["range"]
    ev = 1 / D2[2]
    av = math.sqrt(4**2 / MEAN_SQUARE[2] - ev**2 / 6)
    pv, grr = 30 / math.sqrt(MEAN_SQUARE[3]), math.hypot(ev, av)
    assert [getattr(found, name) for name in SDS] == pytest.approx(
        [ev, av, grr, pv, math.hypot(grr, pv)]
    )
    assert found.percent_study == pytest.approx(100 * grr / math.hypot(grr, pv))
    assert found.percent_tolerance == pytest.approx(600 * grr / 50)
    assert found.ndc == math.floor(1.41 * pv / grr) == 7


@pytest.mark.parametrize("interaction", [0, 2])
def test_anova_against_least_squares(simulate, interaction):
    values = simulate((7, 4, 3), operator=3, interaction=interaction)
    found = gr.gauge(values).methods["anova"]
    error, additive = residual_squares(values, "cell"), residual_squares(values, "part", "operator")
    part = (residual_squares(values, "operator") - additive) / 6
    operator = (residual_squares(values, "part") - additive) / 3
    cell, repeat = (additive - error) / 18, error / 56
    assert [row.mean_square for row in found.table.values()] == pytest.approx(
        [part, operator, cell, repeat]
    )
    assert found.interaction_p == pytest.approx(stats.f.sf(cell / repeat, 18, 56))
    assert found.table["operator"].p_value == pytest.approx(stats.f.sf(operator / cell, 3, 18))
    assert found.table["part"].f == pytest.approx(part / cell)
    assert (found.interaction_p < 0.05) == bool(interaction)
    if not interaction:
        cell = repeat = additive / 74
    assert found.repeatability**2 == pytest.approx(repeat)
    assert found.reproducibility**2 == pytest.approx((operator - cell) / 21 + (cell - repeat) / 3)
    assert found.part**2 == pytest.approx((part - cell) / 12)


def test_a_negative_component_is_zero(built):
    study = gr.gauge(built([0, 0.01, 0.02], [0, 0.01], [0, 1, 2]))
    assert study.methods["range"].reproducibility == study.methods["anova"].reproducibility == 0
    assert (study.methods["anova"].part, study.methods["anova"].percent_study) == (0, 100)
    assert study.methods["anova"].ndc == 1  # never 0
    assert all(min(found.intervals["ndc"]) == 1 for found in study.methods.values())


def test_repeatability_has_the_exact_intervals(simulate):
    values = simulate()
    methods = gr.gauge(values, level=0.9).methods
    exact = gr.estimate(values.reshape(-1, 3), level=0.9).interval
    assert methods["range"].intervals["repeatability"] == pytest.approx(exact)
    chi = np.sqrt(residual_squares(values, "cell") / stats.chi2.ppf([0.95, 0.05], 60))
    assert methods["anova"].intervals["repeatability"] == pytest.approx(chi)


def test_grr_has_graybill_and_wangs_interval(simulate):
    found = gr.gauge(simulate(interaction=1), tolerance=40).methods["anova"]
    squares = [
        found.table[name].mean_square for name in ("operator", "interaction", "repeatability")
    ]
    terms, df = np.array([1, 9, 20]) / 30 * squares, np.array([2, 18, 60])
    ends = large_sample_ends(terms, df)
    assert found.intervals["grr"] == pytest.approx(ends)
    assert found.intervals["percent_tolerance"] == pytest.approx(600 * ends / 40)
    terms = np.array([3, 17, 60, 10]) / 90 * [*squares, found.table["part"].mean_square]
    assert found.intervals["total"] == pytest.approx(large_sample_ends(terms, np.r_[df, 9]))


def test_a_difference_is_bounded_by_zero_just_where_the_f_test_is_borderline():
    low, high = stats.f.ppf([0.025, 0.975], 4, 11)
    assert (Variance.of(high, 4) - Variance.of(1, 11)).lower(0.025) == pytest.approx(0, abs=1e-9)
    assert (Variance.of(low, 4) - Variance.of(1, 11)).upper(0.025) == pytest.approx(0, abs=1e-9)
    assert sd_interval(Variance.of(1, 4) - Variance.of(1, 11), 0.95).low == 0


def test_a_share_of_two_mean_squares_has_the_exact_f_interval():
    ratios = 3 / stats.f.ppf([0.975, 0.025], 4, 11)
    assert share_interval(Variance.of(3, 4), Variance.of(1, 11), 0.95) == pytest.approx(
        ratios / (1 + ratios)
    )


def test_one_operator_is_a_one_way_analysis(simulate):
    values = simulate((8, 1, 3))[:, 0]
    study = gr.gauge(values)
    anova, f = study.methods["anova"], stats.f_oneway(*values)
    assert anova.table["part"].p_value == pytest.approx(f.pvalue)
    assert (anova.part / anova.grr) ** 2 == pytest.approx((f.statistic - 1) / 3)
    # The exact interval for an intraclass correlation.
    ratios = (f.statistic / stats.f.ppf([0.025, 0.975], 7, 16) - 1) / 3
    assert anova.intervals["percent_study"] == pytest.approx(100 / np.sqrt(1 + ratios))
    for found in study.methods.values():
        assert found.reproducibility is found.intervals["reproducibility"] is None
        assert found.grr == found.repeatability
        assert found.intervals["grr"] == found.intervals["repeatability"]
    assert [note.code for note in study.notes] == ["one_operator"]


def test_missing_readings(simulate):
    values = simulate((6, 3, 3), operator=3, interaction=3)
    values[0, 0, 0] = values[2, 1, :2] = np.nan
    study = gr.gauge(values)
    assert (study.n, study.trials) == (51, 3)
    assert study.methods["range"].repeatability == pytest.approx(
        gr.estimate(values.reshape(-1, 3)).sigma
    )
    anova, means = study.methods["anova"], np.nanmean(values, axis=2)
    assert anova.repeatability**2 == pytest.approx(residual_squares(values, "cell") / 33)
    # A cell's mean varies by the interaction, and by repeatability over its count.
    of_means = residual_squares(means[..., None], "part", "operator") / 10
    assert anova.interaction**2 == pytest.approx(
        of_means - anova.repeatability**2 * (16 / 3 + 1.5) / 18
    )


@pytest.mark.parametrize(
    ("truth", "method"), [(Truth((10, 3, 3), 0.5, 1), "anova"), (Truth((8, 4, 2), 1, 0), "range")]
)
def test_intervals_cover_simulated_truths(truth, method):
    shares = coverage(truth, 150)[method]
    assert len(shares) == 7
    assert min(shares.values()) > 0.9
    assert shares["part"] < 0.99
    assert shares["percent_study"] < 0.99


def test_the_ranges_interval_for_parts_allows_for_the_error_in_their_means(built):
    found = gr.gauge(built([0, 0.1, 0.2], [0, 0.01], [0, 1])).methods["range"]
    assert found.intervals["part"].low == 0 < found.part


@settings(max_examples=25)
@given(
    shape=st.tuples(st.integers(2, 6), st.integers(1, 4), st.integers(2, 3)),
    seed=st.integers(0, 10**6),
    scale=st.sampled_from([1e-9, -3.0, 1e12]),
    level=st.sampled_from([0.6, 0.95, 0.999]),
)
def test_figures_follow_the_unit_and_ignore_the_order(shape, seed, scale, level):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=shape) + rng.normal(0, seed % 5, (shape[0], 1, 1))
    moved = scale * (rng.permuted(values, axis=2)[::-1, ::-1] + 1000)
    first, second = gr.gauge(values, level=level), gr.gauge(moved, level=level)
    for name, found in first.methods.items():
        other = second.methods[name]
        assert other.grr == pytest.approx(abs(scale) * found.grr)
        assert other.intervals["percent_study"] == pytest.approx(
            found.intervals["percent_study"], rel=1e-5
        )
        for figure, interval in found.intervals.items():
            assert interval is None or 0 <= interval.low <= getattr(found, figure) <= interval.high


def test_type_1(rng):
    values = rng.normal(19.998, 0.002, 30)
    study = gr.gauge(values, reference=20, lsl=19.95, usl=20.05, level=0.9)
    test, s = stats.ttest_1samp(values - 20, 0), values.std(ddof=1)
    assert (study.bias, study.bias_p) == pytest.approx((values.mean() - 20, test.pvalue))
    assert study.intervals["bias"] == pytest.approx(test.confidence_interval(0.9))
    assert (study.cg, study.cgk) == pytest.approx((0.02 / (6 * s), (0.01 + study.bias) / (3 * s)))
    assert study.intervals["cg"] == pytest.approx(
        study.cg * np.sqrt(stats.chi2.ppf([0.05, 0.95], 29) / 29)
    )
    # Each end of the exact interval puts the statistic at a 5% point of the noncentral t.
    ends = 3 * math.sqrt(30) * np.array(study.intervals["cgk"])
    assert stats.nct.cdf(3 * math.sqrt(30) * study.cgk, 29, ends) == pytest.approx(
        [0.95, 0.05], abs=0.01
    )


def test_a_squared_range_is_a_mean_square_on_patnaiks_degrees_of_freedom(built):
    def patnaik(mean_over_rms):
        return optimize.brentq(lambda df: stats.chi.mean(df) / df**0.5 - mean_over_rms, 0.5, 99)

    found = gr.gauge(built([0, 10, 30], [0, 1, 4], [0, 1])).methods["range"]
    terms = np.array([4**2 / MEAN_SQUARE[3], (1 - 1 / 6) / D2[2] ** 2])
    nine_pairs = D2[2] / math.sqrt(D2[2] ** 2 + (MEAN_SQUARE[2] - D2[2] ** 2) / 9)
    df = np.array([patnaik(D2[3] / math.sqrt(MEAN_SQUARE[3])), patnaik(nine_pairs)])
    assert found.intervals["grr"] == pytest.approx(large_sample_ends(terms, df))


def test_an_interval_is_stretched_to_a_pooled_estimate(built):
    found = gr.gauge(built(np.arange(20), np.arange(5), [0, 1])).methods["anova"]
    # No interaction at all: 100 degrees of freedom of error are pooled with 76 of nothing.
    assert found.intervals["repeatability"].low == pytest.approx(math.sqrt(50 / 176))
