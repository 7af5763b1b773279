"""A level that moves. The data is simulated and seeded, so its pattern and its truth are known."""

import numpy as np
import polars as pl
import pytest
from scipy import stats

import grouprange as gr
from docs.scripts.moving_coverage import Simulated
from grouprange.charts.view import workings_of
from grouprange.estimation import wander

T = np.arange(100)


def codes(result):
    return [note.code for note in result.notes]


def told(chart):
    return next(note for note in chart.notes if note.code == "moving_level")


def level_lines(chart, size=1):
    return next(iter(chart.panels.values())).limits[size]


@pytest.mark.parametrize("n", [8, 9, 22])
def test_the_likelihood_is_that_of_the_full_correlation_matrix(n, rng):
    y, times = rng.normal(size=n), np.cumsum(rng.integers(1, 4, n))
    noise = (1 - wander._W) * rng.uniform(0.5, 2, n)
    log_det, forms = wander._forms(y, times, noise)
    for cell in (0, 57, 109):
        level = wander._W[cell] * wander._PHI[cell] ** np.abs(times[:, None] - times)
        inverse = np.linalg.inv(level + np.diag(noise[cell]))
        expected = [
            -np.linalg.slogdet(inverse)[1],
            inverse.sum(),
            (inverse @ y).sum(),
            y @ inverse @ y,
        ]
        assert [log_det[cell], *forms[:, cell]] == pytest.approx(expected)


@pytest.mark.parametrize("shape", [100, (25, 5)])
def test_stable_data_is_left_alone_skewed_or_not(shape, rng):
    draws = (draw(size=shape) for draw in (rng.normal, rng.exponential) for _ in range(150))
    assert np.mean([gr.chart(data).movement is None for data in draws]) >= 0.96


@pytest.mark.parametrize(
    ("pattern", "draw"),
    [
        ("shift", lambda rng: rng.normal(2.0 * (T >= 40))),
        ("trend", lambda rng: rng.normal(0.03 * T)),
        ("wander", Simulated(100, 1, 1, 0.5).draw),
        ("batches", Simulated(25, 5, 0.5, 0).draw),
        ("shift", lambda rng: rng.normal(-2.0 * (T[:25, None] >= 12), 1, (25, 5))),
        ("trend", lambda rng: rng.normal(0.2 * T[:25, None], 1, (25, 5))),
    ],
)
def test_clear_patterns_are_named_and_their_remedies_end_the_matter(pattern, draw, rng):
    named = ended = 0
    for _ in range(20):
        chart = gr.chart(data := draw(rng))
        if chart.movement and chart.movement.pattern == pattern:
            named += 1
            assert not chart.verdict.stable
            for choice in told(chart).choices:
                then = gr.chart(data, **choice.options)
                charts = getattr(then, "results", {"": then}).values()
                ended += not any("moving_level" in codes(each) for each in charts)
    assert named >= 17
    assert ended >= 0.85 * named if pattern != "trend" else ended == 0


def test_a_shift_is_placed_by_its_label_across_gaps_and_exclusions(rng):
    values = rng.normal(6.0 * (T >= 70))
    values[[5, 6, 30]] = np.nan
    chart = gr.chart(values, exclude=[2, 50])
    assert chart.movement.at == "71"
    step = np.nanmean(values[70:]) - np.nanmean(np.delete(values[:70], [1, 49]))
    assert f"shifted up by {step:.3g}" in told(chart).message
    assert gr.chart(values, baseline=60).movement is None


def test_a_trend_says_how_many_points_are_left_and_is_not_sent_to_the_three_way_chart(rng):
    data = rng.normal(0.1 * T[:, None], 0.2, (100, 4))  # it ends at 9.9
    chart = gr.chart(data, lsl=-5, usl=15)
    assert chart.movement.slope == pytest.approx(np.polyfit(T, data.mean(axis=1), 1)[0])
    assert (
        "in about 51 more points, and comes within 3 sigma of it in about 45" in told(chart).message
    )
    assert not any(note.choices for note in chart.notes)
    assert "already passed the lower" in told(gr.chart(-data, lsl=-9)).message
    assert "within 3 sigma of it already" in told(gr.chart(data, usl=10.2)).message
    assert "give usl=" in told(gr.chart(data, lsl=-5)).message
    assert not gr.chart(data, wander=True).verdict.stable
    found = chart.capability
    assert found.ppk_interval.low < found.ppk < found.ppk_interval.high < 2 * found.ppk


def test_released_codes_still_come_and_a_reader_is_told_once(rng):
    chart = gr.chart(Simulated(200, 1, 1, 0.7).draw(rng))
    assert codes(chart) == ["moving_level", "serial_correlation"]
    assert str(chart).count("set limits that hold") <= 1
    assert len({note.message for note in chart.notes}) == 1
    share = 1 - (chart.sigma / chart.sigma_overall) ** 2
    assert f"about {share:.0%} of the variance" in told(chart).message


@pytest.mark.parametrize("process", [Simulated(100, 1, 1, 0.8), Simulated(25, 5, 0.5, 0.7)])
def test_intervals_cover_and_wander_limits_keep_their_rate(process, rng):
    rows, spread = [], np.sqrt(process.share + (1 - process.share) / process.size)
    for _ in range(60):
        data = process.draw(rng)
        chart = gr.chart(data, usl=23)
        lines = level_lines(gr.chart(data, wander=True, alpha=0.05), process.size)
        inside = np.diff(stats.norm.cdf([lines.lower, lines.upper], 20, spread))[0]
        ends = chart.capability.ppk_interval, chart.sigma_overall_interval
        rows.append([*(low <= 1 <= high for low, high in ends), 1 - inside])
    *covered, alarms = np.mean(rows, axis=0)
    assert min(covered) >= 0.9
    assert 0.02 < alarms < 0.08


def test_wander_leaves_sigma_and_the_spread_panel_so_a_jump_still_signals(rng):
    values = Simulated(150, 1, 1, 0.9).draw(rng)
    values[100] += 2.5 * np.sign(20 - values[100])
    plain, wandering = (gr.chart(values, wander=each, usl=25) for each in (False, True))
    assert wandering.panels["moving_range"].limits == plain.panels["moving_range"].limits
    assert (wandering.sigma, wandering.capability) == (plain.sigma, plain.capability)
    assert "101" in wandering.panels["moving_range"].beyond_limits
    assert not wandering.panels["individual"].beyond_limits
    assert "moving_level" not in codes(wandering)


def test_wander_limits_follow_a_subgroups_size(rng):
    # The level has half the variance, so a mean of n has (1 + 1/n)/2 of it.
    data = Simulated(900, 8, 0.5, 0.5).draw(rng)
    data[::3, 2:] = data[1::3, 1:] = np.nan
    data[40:50] = np.nan
    chart = gr.chart(data, wander=True)
    for size in (1, 2, 8):
        lines = level_lines(chart, size)
        expected = 6 * np.sqrt((1 + 1 / size) / 2)
        assert lines.upper - lines.lower == pytest.approx(expected, rel=0.07)


def test_wander_takes_a_baseline_exclusions_stages_and_a_screening(rng):
    values = Simulated(160, 1, 1, 0.6).draw(rng)
    spoilt = np.r_[values[:100], values[100:] + 9]
    alone = level_lines(gr.chart(values[:100], wander=True))
    assert level_lines(gr.chart(spoilt, wander=True, baseline=100)) == alone
    assert level_lines(gr.chart(spoilt, wander=True, exclude=range(101, 161))) == alone
    assert level_lines(gr.chart(spoilt, wander=True, stage_at=101).results["1 to 100"]) == alone
    assert level_lines(gr.screen({"a": values[:100]}, wander=True).results["a"]) == alone
    assert level_lines(gr.chart(values[:100], wander=True, center=21)).center == 21


def test_a_record_of_means_and_ranges_can_wander(rng):
    data = Simulated(60, 5, 0.5, 0.6).draw(rng)
    record = pl.DataFrame({"xbar": data.mean(axis=1), "R": np.ptp(data, axis=1)})
    paper = gr.chart(gr.read(record, mean="xbar", range="R", size=5), wander=True)
    assert level_lines(paper, 5).upper == pytest.approx(
        level_lines(gr.chart(data, wander=True), 5).upper, abs=0.05
    )


def test_a_long_series_is_pooled_and_keeps_its_truth(rng):
    chart = gr.chart(Simulated(20_000, 1, 1, 0.8).draw(rng), wander=True)
    assert (chart.movement.pattern, level_lines(chart).upper) == (
        "wander",
        pytest.approx(23, abs=0.15),
    )
    # The sample sd of an autoregression has the variance (1 + φ²)/(1 − φ²) / 2n.
    error = np.sqrt(1.64 / 0.36 / 40_000)
    assert np.ptp(chart.sigma_overall_interval) == pytest.approx(2 * 1.96 * error, rel=0.35)


def test_a_baseline_that_is_short_beside_the_wander_is_called_so(rng):
    def short(process):
        charts = (gr.chart(process.draw(rng), wander=True) for _ in range(15))
        return sum(any("how far the level" in note.message for note in c.notes) for c in charts)

    assert short(Simulated(25, 5, 0.8, 0.9)) >= 11
    assert short(Simulated(200, 1, 1, 0.5)) == 0


def test_what_wander_cannot_go_with_is_refused_and_the_remedy_works(rng):
    data = Simulated(30, 4, 0.5, 0.7).draw(rng)
    for options, words in [
        ({"rules": "nelson"}, "run rules assume independent"),
        ({"baseline": 5}, "at least 8 points"),
    ]:
        with pytest.raises(gr.InputError, match=words) as stop:
            gr.chart(data, wander=True, **options)
        gr.chart(data, **{"wander": True} | options | dict(stop.value.choices[0].options))
    for options, words in [
        ({"kind": "r", "wander": True}, "no level"),
        ({"limits": gr.chart(data, wander=True), "rules": "nelson"}, "run rules"),
        ({"limits": gr.chart(data), "wander": True}, "no wander"),
        ({"wander": "yes"}, "True or False"),
    ]:
        with pytest.raises(gr.InputError, match=words):
            gr.chart(data, **options)


def test_a_remedy_says_what_to_leave_out_beside_it(rng):
    wandering, stepped = Simulated(100, 1, 1, 0.7).draw(rng), rng.normal(4.0 * (T >= 50))
    saved = gr.chart(rng.normal(size=100))
    for data, options in [
        (wandering, {"rules": "nelson"}),
        (wandering, {"limits": saved}),
        (stepped, {"sigma": 1}),
        (stepped, {"limits": saved}),
    ]:
        remedy, left_out = told(gr.chart(data, **options)).choices
        assert gr.chart(data, **options | remedy.options | left_out.options).verdict.stable


def test_a_second_shift_keeps_the_first_stage_and_a_screening_sends_to_chart(rng):
    values = rng.normal(5.0 * (T >= 30) + 5.0 * (T >= 70))
    (choice,) = told(gr.chart(values, stage_at=31).results["31 to 100"]).choices
    assert list(gr.chart(values, **choice.options).results) == ["1 to 30", "31 to 70", "71 to 100"]
    frame = pl.DataFrame({"bore": values[:70], "mass": rng.normal(50, 1, 70)})
    (choice,) = told(gr.screen(frame).results["bore"]).choices
    assert choice.command == "chart"
    assert gr.chart(frame, **choice.options).verdict.stable


def test_a_steady_trend_or_a_plain_step_is_not_given_the_benefit_of_a_wanders_doubt(rng):
    # The noise alone leaves a Ppk of 0.9 within about 0.15, by Bissell's formula.
    for level in (0.1 * T, 5.0 * (T > 60)):
        values = rng.normal(level)
        chart = gr.chart(values, usl=values.mean() + 2.7 * values.std(ddof=1))
        assert chart.capability.ppk_interval == pytest.approx((0.76, 1.04), abs=0.05)


def test_where_wander_is_routine_only_a_plain_shift_is_called_one(rng):
    draws = [Simulated(25, 5, 0.5, 0.8).draw(rng) for _ in range(40)]

    def shifts(**options):
        found = (gr.chart(data, **options).movement for data in draws)
        return sum(bool(each and each.pattern in ("shift", "trend")) for each in found)

    assert shifts(wander=True) <= 2 < shifts()
    assert gr.chart(rng.normal(4.0 * (T >= 50)), wander=True).movement.at == "51"


def test_a_long_record_of_subgroups_keeps_the_levels_share_though_it_is_pooled(rng):
    # The level's variance is 1, and a mean of 5 adds 1/5.
    data = rng.normal(rng.normal(size=(4000, 1)), 1, (4000, 5))
    lines = level_lines(gr.chart(data, wander=True), 5)
    assert lines.upper - lines.lower == pytest.approx(6 * 1.2**0.5, rel=0.05)


def test_the_movements_share_is_of_this_data_whatever_sigma_is_given(rng):
    values = rng.normal(4.0 * (T >= 50))
    own = np.abs(np.diff(values)).mean() / 1.128379  # d2(2)
    share = f"about {1 - own**2 / values.var(ddof=1):.0%} of the variance"
    for options in ({}, {"sigma": 0.1}, {"sigma": 9}, {"limits": gr.chart(values / 7)}):
        message = told(gr.chart(values, **options)).message
        assert (share in message, "Cpk" in message) == (True, not options)


def test_a_three_way_chart_sets_the_movement_against_its_combined_sigma(rng):
    data = rng.normal(rng.normal(12.0 * (T[:40, None] >= 20), 3), 1, (40, 5))
    chart = gr.chart(data, kind="i-mr-r")
    assert f"Cpk, counts only {chart.sigma_combined:.3g}" in told(chart).message


def test_the_points_left_are_counted_from_the_baselines_end(rng):
    values = rng.normal(0.1 * T, 0.3)
    assert "Counting from '50'" in told(gr.chart(values, baseline=50, usl=8)).message
    assert "Counting" not in told(gr.chart(values[:50], usl=8)).message


def test_a_range_charts_remedy_for_wander_brings_the_means_in(rng):
    data = Simulated(80, 4, 0.7, 0.7).draw(rng)
    (choice,) = told(gr.chart(data, kind="r")).choices
    assert gr.chart(data, **{"kind": "r"} | choice.options).wander


def test_correlated_values_are_noted_though_their_subgroups_are_too_few_for_a_pattern(rng):
    chart = gr.chart(np.cumsum(rng.normal(size=35)), size=5)
    assert (chart.movement, "serial_correlation" in codes(chart)) == (None, True)


@pytest.mark.parametrize("dist", ["normal", "lognormal:0.01"])
def test_a_few_large_batches_count_as_few_in_the_overall_intervals(dist, rng):
    # Between 4 batches, the mean square has 3 degrees of freedom, and here it is nearly all.
    data = rng.normal([[70], [90], [110], [130]], 1, (4, 30))
    chart = gr.chart(data, dist=dist, usl=240)
    ends = chart.sigma_overall * np.sqrt(3 / stats.chi2.ppf([0.975, 0.025], 3) * 119 / 90)
    assert chart.sigma_overall_interval == pytest.approx(ends, rel=0.15)
    assert chart.verdict.grade == "unproven"
    alike = gr.chart(data - data.mean(axis=1, keepdims=True))
    assert np.ptp(alike.sigma_overall_interval) < 0.3


def test_a_three_way_chart_keeps_the_released_note_on_correlated_values(rng):
    chart = gr.chart(Simulated(25, 5, 0.7, 0).draw(rng).ravel(), size=5, kind="i-mr-r")
    assert (chart.movement.pattern, codes(chart)) == ("batches", ["serial_correlation"])


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.normal(0.3 * (np.arange(10_000) >= 5000)),
        Simulated(20_000, 1, 1, 0.06).draw,
        Simulated(10_000, 5, 0.033, 0).draw,
    ],
)
def test_a_movement_that_is_sure_but_slight_is_left_alone(draw, rng):
    assert gr.chart(draw(rng)).movement is None


def test_one_spike_is_no_movement(rng):
    data = rng.normal(size=(60, 5))
    data[20] += 5
    assert gr.chart(data).movement is None


def test_ranks_that_are_correlated_are_movement_however_long_the_tail(rng):
    values = np.exp(Simulated(300, 1, 1, 0.3).draw(rng) * 8 - 160)
    values[::25] *= -1e6
    assert "serial_correlation" in codes(gr.estimate(values))
    assert {"serial_correlation", "moving_level"} <= set(codes(gr.chart(values)))


def test_a_slope_is_for_each_point_though_some_are_left_out(rng):
    chart = gr.chart(rng.normal(0.1 * T, 0.3), exclude=range(31, 71))
    assert chart.movement.slope == pytest.approx(0.1, rel=0.03)


def test_a_slight_step_among_batches_that_differ_is_not_the_matter(rng):
    # The step explains a quarter of the means' variance, and leaves them as scattered as before.
    levels = np.tile([1, -1, -1, 1, 0], 8) + 1.1 * (T[:40] >= 20)
    chart = gr.chart(rng.normal(levels[:, None], 0.2, (40, 5)))
    assert chart.movement.pattern == "batches"


def test_the_wanders_gain_is_the_dense_normals_with_gaps_and_unequal_sizes(rng):
    times, sizes = np.cumsum(rng.integers(1, 4, 20)), rng.integers(1, 9, 20)
    y = np.cumsum(rng.normal(size=20))
    y = (y - y.mean()) / y.std()
    levels = wander.Levels(times, y, sizes, 0.05 * (sizes - 1))  # a variance of 0.05 within

    def gain(w, phi):
        noise = 1 - w + 0.05 / sizes - np.mean(0.05 / sizes)
        matrix = w * phi ** np.abs(times[:, None] - times) + np.diag(noise)
        inverse = np.linalg.inv(matrix)
        rest = y - (inverse @ y).sum() / inverse.sum()
        return -20 * np.log(rest @ inverse @ rest / 20) - np.linalg.slogdet(matrix)[1]

    best = max(map(gain, wander._W.ravel(), wander._PHI.ravel()))
    assert wander.Wander(levels).gain == pytest.approx(best)


def test_wander_limits_for_one_value_count_the_variance_within_pairs_once(rng):
    first = gr.chart(Simulated(900, 2, 0.3, 0.5).draw(rng), wander=True)
    lines = level_lines(gr.chart([[20, np.nan], [20, 21]], limits=first))
    assert lines.upper - lines.lower == pytest.approx(6, rel=0.05)


def test_long_tails_within_subgroups_widen_a_moving_levels_interval(rng):
    # A variance's error grows as the root of (kurtosis − 1): about 1.6 times, for the Laplace.
    level = Simulated(300, 1, 1, 0.3).draw(rng).reshape(-1, 1) / 3
    normal, laplace = rng.normal(size=(300, 10)), rng.laplace(0, 0.5**0.5, (300, 10))
    light, heavy = (np.ptp(gr.chart(level + x).sigma_overall_interval) for x in (normal, laplace))
    assert 1.25 < heavy / light < 1.8


def test_means_that_hardly_share_a_level_lose_their_skew_under_wander(rng):
    data = rng.exponential(size=(400, 10))
    lines = level_lines(gr.chart(data, dist="exponential", wander=True), 10)
    exact = stats.gamma.ppf([0.00135, 0.99865], 10, scale=0.1)
    assert (lines.lower, lines.upper) == pytest.approx(exact, abs=0.1)


def test_a_skewed_process_spreads_as_its_level_rises_and_a_mirrored_one_as_it_falls(rng):
    values = stats.expon.ppf(stats.norm.cdf(Simulated(100, 1, 1, 0.7).draw(rng) - 20))
    for side, dist in ((1, "exponential"), (-1, "left-exponential")):
        drawn = workings_of(gr.chart(side * values, dist=dist)).overall.output.plausible
        assert side * stats.spearmanr(drawn.centers, drawn.sigmas).statistic > 0.4


def test_overall_intervals_allow_for_wander_on_a_three_way_chart_and_where_it_is_declared(rng):
    def width(data, **options):
        return np.ptp(gr.chart(data, **options).sigma_overall_interval)

    data, stable = Simulated(60, 4, 0.8, 0.8).draw(rng), rng.normal(size=30)
    assert width(data, kind="i-mr-r") > 1.5 * width(rng.permutation(data), kind="i-mr-r")
    assert width(stable, wander=True) > 1.2 * width(stable)


def test_the_remedy_for_batches_leaves_out_an_origin(rng):
    data, options = Simulated(40, 5, 0.6, 0).draw(rng), {"dist": "weibull:3", "origin": 15}
    remedy, left_out = told(gr.chart(data, **options)).choices
    assert gr.chart(data, **options | remedy.options | left_out.options).kind == "i-mr-r"


def test_a_short_records_errors_are_stretched_for_the_memory_that_it_understates(rng):
    # By 1 + 1.6/√25, as docs/method.md has it.
    drawn = workings_of(gr.chart(Simulated(25, 1, 1, 0.8).draw(rng), wander=True)).overall.drawn
    cautious = drawn.cautious(float(np.median(drawn.sigmas)), 25, settled=0)
    assert cautious.centers == pytest.approx(1.32 * drawn.centers)
    assert np.log(cautious.sigmas).std() == pytest.approx(1.32 * np.log(drawn.sigmas).std())


def test_drift_that_hides_the_skew_does_not_raise_a_fitted_ppk(rng):
    drift = np.linspace(-2, 2, 25)[:, None]
    for _ in range(8):
        data = rng.gamma(2, 0.5**0.5, (25, 5))
        still, moved = (gr.chart(x, dist="auto", usl=7.4).capability for x in (data, data + drift))
        assert moved.ppk < min(1.05 * still.ppk, moved.cpk)  # the two fits differ by chance too
        assert moved.ppk_interval.low < moved.ppk < moved.ppk_interval.high


def test_means_that_vary_no_more_than_sigma_explains_are_not_called_wander(hours):
    # In fives, Proschan's neighbouring means are correlated, but ANOVA's F is below 1.
    assert stats.f_oneway(*hours[:210].reshape(-1, 5)).statistic < 1
    assert gr.chart(hours, dist="exponential", size=5).verdict.stable
