"""Is it stable, and is it capable? The data is simulated and seeded."""

import json

import numpy as np
import polars as pl
import pytest
from scipy import stats

import grouprange as gr
from grouprange.capability.counts import chance_of_at_least
from grouprange.charts.view import workings_of


def grounds(chart):
    return workings_of(chart).judgement.grounds


@pytest.mark.parametrize("count", [0, 1, 3, 40, 5000])
def test_the_chance_of_a_count_is_scipys(count):
    means = np.array([1e-4, 0.3, 3, 35, 4800, 5300, 1e6])
    expected = stats.poisson.sf(count - 1, means)
    assert chance_of_at_least(count, means) == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_the_grade_follows_the_intervals_of_cpk_and_ppk(rng):
    data = rng.normal(size=(25, 5))
    found = gr.chart(data, usl=5).capability
    (low, _), (high, _) = map(sorted, zip(found.cpk_interval, found.ppk_interval, strict=True))
    grades = [gr.chart(data, usl=5, required=x).verdict.grade for x in (low - 0.001, low + 0.001)]
    grades += [
        gr.chart(data, usl=5, required=x).verdict.grade for x in (high - 0.001, high + 0.001)
    ]
    assert grades == ["capable", "unproven", "unproven", "incapable"]
    assert gr.chart(data).to_dict()["verdict"] == {"stable": True, "grade": None, "required": 1.33}


def test_parts_outside_rule_it_out_unless_they_are_excluded_and_then_they_are_counted(rng):
    data = rng.normal(size=(25, 5))
    data[6, 0] = 6.2
    chart = gr.chart(data, usl=6)
    assert (chart.capability.ppk > 1.33, chart.verdict.grade) == (True, "incapable")
    without = gr.chart(data, usl=6, exclude=7, baseline=20)
    counts = {name: (x.outside, x.of) for name, x in workings_of(without).judgement.counts.items()}
    assert counts == {"baseline": (0, 95), "excluded": (1, 5), "later": (0, 25)}
    assert without.verdict == gr.ChartVerdict(True, "capable", 1.33)
    # 1 of 125 is no surprise at a Cpk of 1, which puts 0.135% outside.
    assert gr.chart(data, usl=6, required=1).verdict.grade != "incapable"


@pytest.mark.parametrize("usl", [3.5, 4.6])
def test_the_values_that_are_asked_for_do_settle_it(usl, rng):
    # The same subgroups again leave the estimates as they are, and only narrow the intervals.
    data = rng.permutation(stats.norm.ppf((np.arange(100) + 0.5) / 100)).reshape(20, 5)
    data = (data - data.mean()) / data.std()
    chart = gr.chart(data, usl=usl)
    assert chart.verdict.grade == "unproven"
    needed = (100 + grounds(chart).more) / 5
    again = np.concatenate([sign * rng.permutation(data) for sign in (1, -1) * 30])
    assert gr.chart(again[: round(0.6 * needed)], usl=usl).verdict.grade == "unproven"
    assert gr.chart(again[: round(1.4 * needed)], usl=usl).verdict.grade != "unproven"


def test_a_poor_fit_or_a_record_without_values_proves_nothing(rng):
    skewed = rng.exponential(size=(60, 5))
    assert grounds(gr.chart(skewed, usl=20)).reason == "poor_fit"
    assert gr.chart(skewed, usl=20, dist="exponential").verdict.grade == "capable"
    record = gr.read(pl.DataFrame({"R": np.ptp(skewed, axis=1)}), range="R", size=5)
    assert grounds(gr.chart(record, lsl=-20, usl=20)).reason == "no_values"
    assert gr.chart(record, lsl=-2, usl=2).verdict.grade == "incapable"


@pytest.mark.parametrize(
    ("shape", "options"),
    [
        (100, {}),
        (400, {"baseline": 25}),
        ((200, 5), {"baseline": 10}),
        ((25, 5), {"rules": "nelson"}),
    ],
)
def test_chance_explains_the_signals_of_a_stable_process(shape, options, rng):
    charts = [gr.chart(rng.normal(size=shape), **options) for _ in range(150)]
    assert sum(bool(chart.signals) for chart in charts) > 20
    assert sum(not workings_of(chart).stability.explained for chart in charts) <= 4


def test_one_far_point_many_near_ones_or_a_long_run_is_not_chance(rng):
    data = rng.normal(size=(80, 5))
    near, far, run = data.copy(), data.copy(), data.copy()
    center, upper = (
        getattr(gr.chart(data).panels["mean"].limits[5], x) for x in ("center", "upper")
    )
    far[30] += 4
    run[50:] += 0.8
    assert not gr.chart(far).verdict.stable
    assert gr.chart(far, exclude=31).verdict.stable
    assert not gr.chart(run, baseline=50, rules="nelson").verdict.stable
    for count, stable in ((1, True), (5, False)):
        near[5 : 15 * count : 15] += 1.1 * upper - near[5 : 15 * count : 15].mean(axis=1)[:, None]
        chart = gr.chart(near, sigma=1, center=center)
        assert (len(chart.panels["mean"].beyond_limits), chart.verdict.stable) == (count, stable)


def test_a_screening_has_the_worst_verdict_and_stages_the_last(rng):
    good, bad = rng.normal(0, 0.5, (25, 5)), rng.normal(0, 2, (25, 5))
    screening = gr.screen({"good": good, "bad": bad}, usl=4, required=1.5)
    assert screening.verdict == gr.ChartVerdict(True, "incapable", 1.5)
    assert screening.results["good"].characteristic == "good"
    assert screening.to_frame()["grade"].to_list() == ["incapable", "capable"]
    assert gr.chart(np.r_[bad, good], usl=4, stage_at=26).verdict.grade == "capable"
    assert gr.chart(np.r_[good, bad], usl=4, stage_at=26).verdict.grade == "incapable"


def test_causes_are_kept_by_label(command, tmp_path):
    (file := tmp_path / "bore.csv").write_text("bore 5 7 6 4 6 5 19 6 5 7".replace(" ", "\n"))
    flags = ("--cause", "7=Clamp loose", "--cause", "7=x=1", "--exclude", 7, "--json")
    found = json.loads(command("chart", file, *flags)[1])
    assert (found["causes"], found["characteristic"]) == ({"7": "Clamp loose; x=1"}, "bore")
    for cause, words in (("11=Late", "labelled '11'"), ("Clamp", "then =")):
        status, _, error = command("chart", file, "--cause", cause)
        assert (status, words in error) == (2, True)


def test_a_saved_cpk_can_hold_a_pass_back_but_fails_nothing(rng):
    wide, narrow = rng.normal(0, 1, (25, 5)), rng.normal(0, 0.5, (25, 5))
    first = gr.chart(wide)
    usl = first.center + 3 * 1.3 * first.sigma
    assert gr.chart(wide, usl=usl, limits=first).verdict == gr.chart(wide, usl=usl).verdict
    better = gr.chart(narrow, usl=usl, limits=first)
    assert (better.verdict.grade, "Set new limits" in str(better)) == ("unproven", True)
    assert gr.chart(narrow, usl=usl).verdict.grade == "capable"
    assert gr.chart(2 * wide, usl=usl, limits=first).verdict.grade == "incapable"


@pytest.mark.parametrize("unit", [1e-200, 1e-100, 1e100])
def test_extreme_units_give_no_warning(unit, rng):
    data = rng.normal(rng.normal(size=(30, 1)), 1, (30, 4))
    assert gr.chart(unit * data, usl=9 * unit).sigma == pytest.approx(unit * gr.chart(data).sigma)


def test_parts_outside_after_the_baseline_rule_it_out_too(rng):
    values = rng.normal(6.0 * (np.arange(200) >= 100))
    assert gr.chart(values[:100], usl=6.5).verdict.grade == "capable"
    assert grounds(gr.chart(values, usl=6.5, baseline=100)).reason == "observed"


def test_two_limits_allow_twice_the_parts_outside(rng):
    # At a Cpk of 1.33, 500 values put 0.0165 past each limit, and 2.5% is the line.
    values = rng.normal(size=500)
    values[9] = 6.1
    assert grounds(gr.chart(values, usl=6)).reason == "observed"
    assert grounds(gr.chart(values, lsl=-6, usl=6)).reason != "observed"


def test_it_takes_the_slower_index_to_pass_and_one_on_the_line_is_never_settled(rng):
    data = rng.normal(size=(25, 5))
    found = gr.chart(data, usl=4.5).capability
    least, name = min((found.cpk, "Cpk"), (found.ppk, "Ppk"))
    assert grounds(gr.chart(data, usl=4.5, required=least - 0.06)).index == name
    assert grounds(gr.chart(data, usl=4.5, required=least - 0.001)).more is None


def test_a_screening_is_stable_only_if_every_chart_is(rng):
    steady = rng.normal(size=50)
    assert not gr.screen({"steady": steady, "spiked": np.r_[steady, 9]}).verdict.stable


def test_one_odd_value_counts_once_and_not_at_all_if_it_is_excluded(rng):
    values = rng.uniform(-1, 1, 50)
    values[20] = 9
    assert workings_of(gr.chart(values)).stability.beyond == 1
    assert workings_of(gr.chart(values, exclude=21)).stability.beyond == 0


def test_a_long_run_inside_the_limits_is_not_chance():
    chart = gr.chart(1.2 + 0.5 * np.sin(np.arange(40) * 2), sigma=1, center=0, rules="nelson")
    assert (workings_of(chart).stability.beyond, chart.verdict.stable) == (0, False)


@pytest.mark.parametrize(
    ("kind", "between", "size", "wider"), [("xbar-r", 0, 5, 1.4), ("i-mr-r", 3, 40, 1.7)]
)
def test_new_data_is_judged_with_the_errors_of_the_saved_limits(kind, between, size, wider, rng):
    # Limits from 10 subgroups can well be off by this much, and those from 1,000 can't.
    usual = stats.norm.ppf((np.arange(size) + 0.5) / size)
    for count, explained in ((10, True), (1000, False)):
        data = rng.normal(rng.normal(0, between, (count, 1)), 1, (count, size))
        first = gr.chart(data, kind=kind)
        lines = first.panels["mean"].limits[size]
        means = rng.normal(lines.center, wider * (lines.upper - lines.center) / 3, (600, 1))
        later = gr.chart(means + first.sigma * usual, limits=first)
        assert workings_of(later).stability.explained is explained


def test_beside_an_origin_the_centers_error_stretches_the_limits_and_moves_nothing_past_it(rng):
    # An exponential is under 1e-9 once in a billion, whatever its scale.
    first = gr.chart(rng.exponential(size=30), dist="exponential")
    later = gr.chart(np.r_[rng.exponential(size=20), 1e-9], limits=first)
    assert (len(later.panels["individual"].beyond_limits), later.verdict.stable) == (1, False)
