"""Limits, false-alarm rates and run lengths, against tables, SciPy and simulation."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import grouprange as gr

FAMILIES = {
    "normal": stats.norm(10, 2),
    "exponential": stats.expon(scale=3),
    "weibull:1.5": stats.weibull_min(1.5, scale=3),
    "weibull:8": stats.weibull_min(8, scale=3),  # far from its origin, where noise hurts most
}
DESIGNS = [(dist, kind) for dist in FAMILIES for kind in ("xbar-r", "i-mr")] + [
    ("normal", "xbar-s")
]


def simulated(dist, kind, count, rng):
    return FAMILIES[dist].rvs(count if kind == "i-mr" else (count, 5), random_state=rng)


def statistics(data):
    if data.ndim == 1:
        return {"individual": data, "moving_range": np.abs(np.diff(data))}
    return {"mean": data.mean(1), "range": np.ptp(data, axis=1), "sd": data.std(1, ddof=1)}


def only(panel):
    (limits,) = panel.limits.values()
    return limits


@pytest.mark.parametrize(("dist", "kind"), DESIGNS)
def test_rate_with_known_parameters_is_as_stated(dist, kind, rng):
    law, count = FAMILIES[dist], 200_000
    data = simulated(dist, kind, count, rng)
    chart = gr.chart(data, dist=dist, kind=kind, sigma=law.std(), center=law.mean())
    for panel in chart.panels.values():
        expected = only(panel).false_alarm_rate * count
        # Four Poisson errors, widened since moving ranges signal in pairs.
        assert abs(len(panel.beyond_limits) - expected) < 4 * math.sqrt(1.5 * expected)
        assert panel.expected_false_alarms == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("dist", "kind"), DESIGNS)
def test_rate_with_limits_from_100_subgroups_is_within_a_factor_of_2(dist, kind, rng):
    fresh = {k: np.sort(x) for k, x in statistics(simulated(dist, kind, 200_000, rng)).items()}
    ratios = {}
    for _ in range(40):
        chart = gr.chart(simulated(dist, kind, 100, rng), dist=dist, kind=kind)
        for name, panel in chart.panels.items():
            limits = only(panel)
            low, high = np.searchsorted(fresh[name], [limits.lower, limits.upper])
            rate = 1 - (high - low) / len(fresh[name])
            ratios.setdefault(name, []).append(rate / limits.false_alarm_rate)
    assert all(0.5 < np.mean(each) < 2 for each in ratios.values())


def test_normal_defaults_are_the_textbook_limits(rng):
    # The usual three-decimal factors for subgroups of 10: A2, D3, D4, A3, B3, B4.
    data = rng.normal(50, 1, (30, 10))
    mean, r, s = data.mean(), np.ptp(data, axis=1).mean(), data.std(1, ddof=1).mean()
    for kind, spread, bar, a, low, high in [
        ("xbar-r", "range", r, 0.308, 0.223, 1.777),
        ("xbar-s", "sd", s, 0.975, 0.284, 1.716),
    ]:
        panels = gr.chart(data, kind=kind).panels
        limits = only(panels[spread])
        assert (only(panels["mean"]).upper - mean) / bar == pytest.approx(a, abs=5e-4)
        assert [limits.lower / bar, limits.upper / bar] == pytest.approx([low, high], abs=5e-4)


def test_individuals_have_the_textbook_limits(rng):
    values = rng.normal(size=50)
    panels, bar = gr.chart(values).panels, np.abs(np.diff(values)).mean()
    assert (only(panels["individual"]).upper - values.mean()) / bar == pytest.approx(2.66, abs=2e-3)
    assert only(panels["moving_range"]).upper / bar == pytest.approx(3.267, abs=5e-4)


def test_three_sigma_range_states_its_true_rate(rng):
    limits = only(gr.chart(rng.normal(size=(9, 5)), sigma=1).panels["range"])
    expected = stats.studentized_range.sf(limits.upper, 5, np.inf)
    assert limits.false_alarm_rate == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("dist", "shape"), [("exponential", 1), ("gamma:2.5", 2.5)])
def test_skewed_means_follow_the_gamma(dist, shape, rng):
    data = 7 + rng.gamma(shape, size=(40, 4))
    mean = stats.gamma(4 * shape, loc=7, scale=(data.mean() - 7) / (4 * shape))
    limits = only(gr.chart(data, dist=dist, origin=7, alpha=0.01).panels["mean"])
    assert mean.cdf([limits.lower, limits.upper]) == pytest.approx([0.005, 0.995], abs=1e-7)
    limits = only(gr.chart(data, dist=dist, origin=7, sigmas=3).panels["mean"])
    assert limits.lower == pytest.approx(max(7, mean.mean() - 3 * mean.std()))
    outside = mean.cdf(limits.lower) + mean.sf(mean.mean() + 3 * mean.std())
    assert limits.false_alarm_rate == pytest.approx(outside, rel=1e-4)


def test_limits_follow_the_size_and_a_gap_hides_nothing():
    nan = np.nan
    data = [[0, 1, 2, 1], [nan] * 4, [9, nan, nan, nan], [-4, nan, 4, nan], [0, 1, nan, 0]]
    chart = gr.chart(data, sigma=1, center=0)
    mean, spread = chart.panels.values()
    assert {j: at.upper for j, at in mean.limits.items()} == pytest.approx(
        {j: 3 / math.sqrt(j) for j in (1, 2, 3, 4)}
    )
    assert (mean.beyond_limits, spread.beyond_limits) == (("3",), ("4",))
    assert [note.code for note in chart.notes[:2]] == ["missing_values", "small_subgroups"]


def test_a_moving_range_never_spans_a_gap():
    panels = gr.chart([0, 1, np.nan, 9, 8], sigma=1, center=0).panels
    np.testing.assert_array_equal(panels["moving_range"].points, [np.nan, 1, np.nan, np.nan, 1])
    assert panels["individual"].beyond_limits == ("4", "5")


def test_trimmed_ranges_ignore_an_outlier(rng):
    data = rng.exponential(size=(40, 6))
    data[3, 0] = 1000
    chart = gr.chart(data, dist="exponential", trim=1, sigma=1)
    assert "4" in chart.panels["mean"].beyond_limits
    assert "4" not in chart.panels["range"].beyond_limits
    assert only(chart.panels["range"]).center == pytest.approx(1 / 2 + 1 / 3 + 1 / 4)


def test_run_lengths_match_the_exponential_closed_form(hours):
    # P(R/σ ≤ w) = (1 − exp(−w))^(size − 1), and an individual has the law of a range of 2.
    lengths = gr.chart(hours, dist="exponential", change=2).run_lengths
    for size, length in lengths.items():
        k = max(size - 1, 1)
        low, high = (-math.log(1 - p ** (1 / k)) for p in (0.00135, 0.99865))
        inside = (1 - math.exp(-high / 2)) ** k - (1 - math.exp(-low / 2)) ** k
        assert length == pytest.approx(1 / (1 - inside))
    assert {1, 2, 5, 25} <= set(lengths)


def test_run_length_of_the_standard_deviation(rng):
    chart = gr.chart(rng.normal(size=(9, 7)), kind="xbar-s", alpha=0.01, change=1.5)
    chi2 = stats.chi2(6)
    chance, _ = integrate.quad(chi2.pdf, *chi2.ppf([0.005, 0.995]) / 1.5**2)
    assert chart.run_lengths[7] == pytest.approx(1 / (1 - chance))


@given(
    seed=st.integers(0, 1000),
    shift=st.floats(-1e3, 1e3),
    scale=st.floats(1e-2, 1e3),
    dist=st.sampled_from(["normal", "exponential"]),
)
def test_units_and_order_within_a_subgroup_change_no_signal(seed, shift, scale, dist):
    rng = np.random.default_rng(seed)
    data = rng.lognormal(size=(40, 4))
    data[rng.random(data.shape) < 0.1] = np.nan
    moved = shift + scale * rng.permuted(data, axis=1)
    first = gr.chart(data, dist=dist, rules="nelson", origin=None if dist == "normal" else 0)
    second = gr.chart(moved, dist=dist, rules="nelson", origin=None if dist == "normal" else shift)
    assert second.signals == first.signals
    assert second.sigma == pytest.approx(scale * first.sigma)
    for panel in second.panels.values():
        assert all(at.lower < at.center < at.upper for at in panel.limits.values())


def test_a_point_on_a_limit_is_inside_it():
    points = [3, 0, -3, 0, math.nextafter(3, 4), 0, math.nextafter(-3, -4)]
    assert gr.chart(points, sigma=1, center=0).panels["individual"].beyond_limits == ("5", "7")


def test_expected_false_alarms_add_up_over_the_sizes():
    rows = [[1, 2, 4], [2, 3], [1, 5, 2], [3, 1, 2, 6], [4, 2]]
    panel = gr.chart(rows, alpha=0.01).panels["mean"]
    assert panel.expected_false_alarms == pytest.approx(5 * 0.01)


def test_a_limit_finer_than_the_rounding_gives_no_signal_and_states_the_rate_left(hours):
    chart = gr.chart(hours, dist="exponential")
    moving = chart.panels["moving_range"]
    assert 0 in moving.points
    assert (chart.signals, only(moving).false_alarm_rate) == ((), pytest.approx(0.00135))
    assert "none (rounding)" in str(chart)
    assert (
        gr.chart(hours, dist="exponential", size=5).panels["range"].limits[5].false_alarm_rate
        == 0.0027
    )


def test_rounding_hides_no_real_signal(rng):
    values = rng.exponential(size=200).round(1)
    values[50] = -0.1
    assert "51" in gr.chart(values, dist="exponential", origin=0).panels["individual"].beyond_limits
    fine = rng.exponential(size=200).round(6)
    fine[51] = fine[50]
    stuck = gr.chart(fine, dist="exponential")
    assert "52" in stuck.panels["moving_range"].beyond_limits
    assert "ties" in {note.code for note in stuck.notes}


def test_event_times_in_days_are_rounded_to_their_minutes(rng):
    gaps = np.ceil(rng.exponential(100, 100)) / 1440
    assert only(gr.chart(gaps, dist="exponential").panels["moving_range"]).false_alarm_rate < 0.002


def test_ties_are_rounding_though_the_step_changes_halfway(rng):
    # A gauge that steps by 1, and then by 0.98 once its unit is converted.
    values = np.rint(rng.normal(80, 5, 120)) * np.repeat([1, 0.98], 60)
    panel = gr.chart(values, alpha=0.01).panels["moving_range"]
    assert np.count_nonzero(panel.points == 0) >= 3
    assert not [each for each in panel.signals if panel.points[each.position - 1] == 0]
