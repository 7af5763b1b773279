import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import grouprange as gr


def test_normal_indices_follow_the_textbook_formulas(rng):
    data = rng.normal(10.2, 0.3, (25, 5))
    mean, overall = data.mean(), data.std(ddof=1)
    within = np.ptp(data, axis=1).mean() / 2.3259289473  # d2(5)
    found = gr.chart(data, lsl=9, usl=11).capability
    assert [found.cp, found.pp] == pytest.approx([2 / (6 * within), 2 / (6 * overall)])
    assert [found.cpk, found.ppk] == pytest.approx(
        [(11 - mean) / (3 * s) for s in (within, overall)]
    )
    law = stats.norm(mean, within)
    assert found.out_of_specification == pytest.approx(law.cdf(9) + law.sf(11))
    lower = gr.chart(data, lsl=9).capability
    assert (lower.cp, lower.pp, lower.cp_interval) == (None, None, None)
    assert lower.cpk == pytest.approx((mean - 9) / (3 * within))


def test_skewed_indices_use_the_quantiles(rng):
    law = stats.weibull_min(1.5, scale=2)
    low, median, high = law.ppf(stats.norm.cdf([-3, 0, 3]))
    data = law.rvs((20_000, 5), random_state=rng)
    found = gr.chart(data, dist="weibull:1.5", sigma=law.std(), lsl=0.01, usl=6).capability
    assert found.cp == pytest.approx(5.99 / (high - low))
    assert found.cpk == pytest.approx((6 - median) / (high - median))
    assert found.out_of_specification == pytest.approx(law.cdf(0.01) + law.sf(6))
    assert [found.pp, found.ppk] == pytest.approx([found.cp, found.cpk], rel=0.01)
    assert found.cp_interval is None


def test_the_interval_of_cp_covers(rng):
    true = 8 / np.ptp(stats.expon.ppf(stats.norm.cdf([-3, 3])))
    options = {"dist": "exponential", "lsl": 0, "usl": 8, "level": 0.8}
    charts = (gr.chart(rng.exponential(size=(4, 4)), **options) for _ in range(300))
    low, high = np.transpose([chart.capability.cp_interval for chart in charts])
    assert [np.mean(low > true), np.mean(high < true)] == pytest.approx([0.1, 0.1], abs=0.04)


def test_normal_intervals_are_those_of_the_chi_square_and_the_noncentral_t(rng):
    values = rng.normal(10, 1, 50)
    found = gr.chart(values, lsl=0, usl=12).capability
    assert found.pp_interval == pytest.approx(
        found.pp * np.sqrt(stats.chi2.ppf([0.025, 0.975], 49) / 49), rel=1e-3
    )
    root = 3 * np.sqrt(50)
    tails = [stats.nct.sf(root * found.ppk, 49, root * end) for end in found.ppk_interval]
    assert tails == pytest.approx([0.025, 0.975], abs=0.002)


def test_the_share_outside_has_the_interval_that_cpk_implies(rng):
    found = gr.chart(rng.normal(size=(25, 5)), usl=2).capability
    implied = stats.norm.sf(3 * np.array(found.cpk_interval))[::-1]
    assert found.out_of_specification_interval == pytest.approx(implied, rel=0.01)


@pytest.mark.parametrize(
    ("dist", "law", "shape"),
    [
        ("normal", stats.norm(), (10, 4)),
        ("exponential", stats.expon(), (10, 4)),
        ("exponential", stats.expon(), 40),
        ("lognormal:0.5", stats.lognorm(0.5, 100), (10, 4)),
    ],
)
def test_the_intervals_of_a_known_shape_cover(dist, law, shape, rng):
    median, top = law.ppf(stats.norm.cdf([0, 3]))
    usl = median + 0.9 * (top - median)
    charts = (
        gr.chart(law.rvs(shape, random_state=rng), dist=dist, usl=usl, level=0.8)
        for _ in range(100)
    )
    hits = [
        [low <= true <= high for (low, high), true in pairs]
        for found in (chart.capability for chart in charts)
        for pairs in [
            [
                (found.cpk_interval, 0.9),
                (found.ppk_interval, 0.9),
                (found.out_of_specification_interval, law.sf(usl)),
            ]
        ]
    ]
    assert np.mean(hits, axis=0) == pytest.approx([0.8] * 3, abs=0.1)


def test_cpm_and_the_observed_share():
    rows = [[9, 10, 12], [8, 11, 10], [10, 13, 7], [30, 31, 32]]
    chart = gr.chart(rows, baseline=3, lsl=8, usl=12, target=11)
    root = np.hypot(chart.sigma, 1)
    assert chart.capability.cpm == pytest.approx(1 / (3 * root))  # by the nearer limit, as SAS
    assert chart.capability.observed_outside == 2 / 9  # a value on a limit is inside
    assert gr.chart(rows, baseline=3, lsl=8, target=11).capability.cpm == pytest.approx(1 / root)
    for options in ({"target": 11}, {"lsl": 8, "usl": 12, "target": 13}, {"lsl": 8, "target": 7}):
        with pytest.raises(gr.InputError, match="target"):
            gr.chart(rows, **options)


@settings(max_examples=20)
@given(
    seed=st.integers(0, 10**6),
    dist=st.sampled_from(["exponential", "lognormal:0.5", "weibull:3", "uniform"]),
    shift=st.sampled_from([0, 0.3, 50]),
    origin=st.sampled_from([None, 0]),
    place=st.floats(-1, 9),
    side=st.sampled_from(["lsl", "usl"]),
)
def test_the_scale_of_cpk_does_not_depend_on_the_specification(
    seed, dist, shift, origin, place, side
):
    # An index is then a straight line in its limit.
    data = np.random.default_rng(seed).exponential(size=(12, 4)) + shift
    limits = ({side: shift + place + step} for step in (-2, 0, 2))
    low, found, high = (gr.chart(data, dist=dist, origin=origin, **x).capability for x in limits)
    assert found.cpk == pytest.approx((low.cpk + high.cpk) / 2, abs=1e-9)
    assert found.ppk == pytest.approx((low.ppk + high.ppk) / 2, abs=1e-9)
    assert found.cpk_interval.low <= found.cpk <= found.cpk_interval.high


def test_a_files_own_specification_is_used_and_flags_win(tmp_path):
    (file := tmp_path / "bore.csv").write_text(
        "bore,LSL,USL\n9.8,9,11\n10.3,9,11\n10.1,9,11\n9.7,9,11"
    )
    assert "at most 11 (from the file)" in str(gr.chart(gr.read(file)))
    assert "at most 12 (lsl from the file)" in str(gr.chart(gr.read(file), usl=12))
    (specs := tmp_path / "specs.csv").write_text("characteristic,lsl,usl\nbore,8,13")
    found = gr.chart(gr.read(file), specs=specs).capability
    assert (found.lsl, found.usl) == (8, 13)


def test_recorded_means_and_ranges_give_what_the_values_do(rng):
    data = rng.normal(10, 1, (20, 5))
    record = pl.DataFrame({"xbar": data.mean(axis=1), "R": np.ptp(data, axis=1)})
    paper = gr.chart(gr.read(record, mean="xbar", range="R", size=5), lsl=6, usl=13)
    whole = gr.chart(data, lsl=6, usl=13)
    assert paper.panels["mean"].limits[5].upper == pytest.approx(
        whole.panels["mean"].limits[5].upper
    )
    assert paper.capability.cpk_interval == pytest.approx(whole.capability.cpk_interval)
    assert (paper.capability.ppk, paper.capability.observed_outside) == (None, None)


def test_a_lower_limit_that_nothing_can_cross_is_noted_with_cpk_without_it(rng):
    runout = rng.rayleigh(size=(25, 5))
    (note,) = gr.chart(runout, dist="rayleigh", lsl=0, usl=9).notes
    alone = gr.chart(runout, dist="rayleigh", usl=9)
    assert (note.code, f"{alone.capability.cpk:.2f}" in note.message) == ("natural_bound", True)
    for limits in ({"usl": 9}, {"lsl": 0, "usl": 3}, {"lsl": 0.01, "usl": 9}):
        assert not gr.chart(runout, dist="rayleigh", **limits).notes


def test_cpk_and_ppk_of_a_stable_process_are_seldom_far_apart():
    samples = (np.random.default_rng(seed).gamma(2, size=(30, 5)) for seed in range(12))
    found = [gr.chart(data, dist="auto", usl=12).capability for data in samples]
    assert sum(not 0.75 < each.cpk / each.ppk < 1.33 for each in found) <= 2


def test_a_cpk_of_zero_has_the_error_of_the_mean(rng):
    # At 0, sigma's error drops out, and 100 values leave z / (3·√100).
    data = rng.normal(size=(20, 5))
    found = gr.chart(data, usl=data.mean()).capability
    assert found.cpk_interval == pytest.approx((-1.96 / 30, 1.96 / 30), rel=0.05)


def test_the_overall_figures_are_the_textbooks(rng):
    values = rng.normal(10, 1, 60)
    chart, sd = gr.chart(values, lsl=7, usl=12), values.std(ddof=1)
    ends = sd * np.sqrt(59 / stats.chi2.ppf([0.975, 0.025], 59))
    assert (chart.sigma_overall, *chart.sigma_overall_interval) == pytest.approx((sd, *ends))
    law = stats.norm(values.mean(), sd)
    assert chart.capability.overall_outside == pytest.approx(law.cdf(7) + law.sf(12))
    upper = gr.chart(values, usl=12).capability
    implied = stats.norm.sf(3 * np.array(upper.ppk_interval))[::-1]
    assert upper.overall_outside_interval == pytest.approx(implied, rel=0.01)


@pytest.mark.parametrize(("dist", "origin"), [("lognormal:0.05", None), ("exponential", 0)])
def test_ppk_of_a_named_shape_describes_all_the_values(dist, origin, rng):
    # A fifth of the values are outside, so no honest Ppk is above about 0.5.
    data = rng.normal(100, 5, (40, 5)) + np.linspace(-30, 30, 40)[:, None]
    found = gr.chart(data, dist=dist, origin=origin, usl=np.quantile(data, 0.8)).capability
    assert found.ppk_interval.high < 0.8
    assert found.overall_outside > 0.08


def test_ranges_with_an_origin_give_the_share_outside_an_interval(rng):
    # The center follows from sigma, so the share is exp(−usl/σ) at each end of sigma's interval.
    record = gr.read(
        pl.DataFrame({"R": np.ptp(rng.exponential(size=(25, 5)), axis=1)}), range="R", size=5
    )
    chart = gr.chart(record, dist="exponential", origin=0, usl=5)
    implied = np.exp(-5 / np.array(chart.interval))
    assert chart.capability.out_of_specification_interval == pytest.approx(implied, rel=0.15)


def test_a_count_outside_that_contradicts_the_model_is_noted(rng):
    data = rng.normal(size=(200, 5))
    data[rng.choice(200, 8, replace=False), 2] = 4.3
    chart = gr.chart(data, usl=4.2, required=0.5)
    (note,) = (note for note in chart.notes if note.code == "poor_fit")
    assert ("8 of 1,000" in note.message, chart.verdict.grade) == (True, "unproven")
    assert not gr.chart(data, usl=2).notes


def test_too_few_outside_contradict_the_model_too(rng):
    # The normal expects 4% past the end of uniform values.
    chart = gr.chart(rng.uniform(size=(200, 5)), usl=1)
    assert "outside, not 0: believe the count" in " ".join(str(chart).split())


def test_nothing_is_expected_past_a_limit_at_the_origin_though_the_level_moves(rng):
    values = rng.exponential(np.linspace(1, 8, 200))
    found = gr.chart(values, dist="exponential", origin=0, lsl=0).capability
    assert found.overall_outside_interval == (0, 0)


def test_the_files_target_outside_a_given_specification_gives_no_cpm(tmp_path):
    (file := tmp_path / "bore.csv").write_text("bore,Target\n9.8,10\n10.3,10\n10.1,10\n9.7,10")
    assert gr.chart(gr.read(file), usl=11).capability.cpm > 0
    assert gr.chart(gr.read(file), usl=9.9).capability.cpm is None
