"""Charts of a fitted shape, or a fitted origin."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.capability.indices import Indices
from grouprange.charts.view import workings_of


def codes(result):
    return {note.code for note in result.notes}


def test_false_alarms_average_the_stated_rate_and_capability_covers(rng):
    # Exponential truth: a range is the largest of 4 values, and a mean is a gamma.
    top = stats.expon.ppf(stats.norm.cdf(3))
    found = []
    for _ in range(70):
        options = {"dist": "weibull", "alpha": 0.05, "usl": top, "level": 0.7}
        chart = gr.chart(rng.exponential(size=(10, 5)), **options)
        mean, spread = (panel.limits[5] for panel in chart.panels.values())
        inside = np.diff(stats.gamma.cdf([mean.lower, mean.upper], 5, scale=0.2))
        inside = np.r_[inside, np.diff(stats.expon.cdf([spread.lower, spread.upper]) ** 4)]
        ends = (chart.capability.cpk_interval, chart.capability.ppk_interval)
        found.append([*(1 - inside), *(low <= 1 <= high for low, high in ends)])
    assert np.mean(found, axis=0)[:2] == pytest.approx([0.05, 0.05], abs=0.013)
    assert np.mean(found, axis=0)[2:] == pytest.approx([0.7, 0.7], abs=0.15)


@pytest.mark.parametrize("shift", [0, 74])
def test_a_shift_still_signals(shift, rng):
    data = rng.gamma(4, size=(30, 5))
    data[24:] += 8
    beyond = gr.chart(data + shift, dist="auto").panels["mean"].beyond_limits
    assert len({"25", "26", "27", "28", "29", "30"} & set(beyond)) >= 5
    data[24:] = (data[24:] - 8) * 4
    assert gr.chart(data + shift, dist="auto").panels["range"].beyond_limits


def test_only_the_baseline_is_fitted_and_it_is_the_estimates_fit(rng):
    data = rng.weibull(1.5, (30, 5))
    data[3, 0] = np.nan
    chart = gr.chart(data, dist="auto", baseline=25, exclude=[2])
    alone = gr.estimate(np.delete(data[:25], 1, axis=0), dist="auto")
    assert (chart.fitted, chart.interval) == (alone.fitted, pytest.approx(alone.interval))


@pytest.mark.parametrize("dist", ["lognormal:0.5", "lognormal", "auto"])
def test_diameters_far_from_zero_get_their_origin_fitted(dist, rng):
    law = stats.lognorm(0.5, 40, 0.005)
    data = law.rvs((60, 5), random_state=rng)
    chart = gr.chart(data, dist=dist, usl=law.ppf(stats.norm.cdf(3)))
    assert 39.995 < chart.origin < data.min()
    assert chart.capability.cpk_interval.low < 1 < chart.capability.cpk_interval.high
    assert (chart.fitted.origin, codes(chart), "(fitted)" in str(chart)) == (True, set(), True)


def test_a_fitted_origin_keeps_the_datas_center(rng):
    data = rng.uniform(-6, 2, (40, 5))
    for options in ({}, {"sigma": 2.3}, {"trim": 1}):
        assert gr.chart(data, dist="uniform", **options).center == pytest.approx(data.mean())


def test_limits_on_a_fitted_origin_give_the_stated_rate(rng):
    lines = [
        gr.chart(50 + rng.exponential(size=(8, 4)), dist="exponential", alpha=0.1)
        .panels["mean"]
        .limits[4]
        for _ in range(100)
    ]
    law = stats.gamma(4, 50, 0.25)
    rates = np.mean([[law.cdf(at.lower), law.sf(at.upper)] for at in lines], axis=0)
    assert rates == pytest.approx([0.05, 0.05], abs=0.013)


@pytest.mark.parametrize(
    ("dist", "shift", "finding"),
    [
        ("exponential", -5, "below"),
        ("exponential", -0.1, "below"),
        ("exponential", 0.3, "too far"),
        ("weibull", -0.1, "below"),
        ("weibull", 3, "too skewed"),
        ("auto", 30, "too skewed"),
    ],
)
def test_a_given_origin_is_kept_with_a_note_whose_value_works(dist, shift, finding, rng):
    data = rng.exponential(size=(40, 5)) + shift
    data[0, 0] = shift + 1e-3
    if shift < -1:
        with pytest.raises(gr.InputError, match="origin"):
            gr.chart(data, dist="weibull", origin=0)
    chart = gr.chart(data, dist=dist, origin=0)
    note = next(note for note in chart.notes if note.code == "wrong_origin")
    assert (chart.origin, finding in note.message) == (0, True)
    assert note.choices[0].options["origin"] == pytest.approx(shift, abs=0.2)
    assert "wrong_origin" not in codes(gr.chart(data, dist=dist, **note.choices[0].options))


@pytest.mark.parametrize("least", [5.0001, 5.00037, 5.0042, 5.06])
def test_the_origin_that_is_offered_is_never_above_a_value(least, rng):
    data = least + rng.exponential(size=(40, 5))
    data[0, 0] = least
    (note,) = gr.chart(data, dist="exponential", origin=0).notes
    assert least - 0.02 < note.choices[0].options["origin"] < least


def test_a_value_of_zero_does_not_contradict_an_origin_of_zero(rng):
    data = rng.exponential(size=(40, 5)).round(2)
    data[0, 0] = 0
    chart = gr.chart(data, dist="exponential")
    assert (chart.origin, chart.fitted, codes(chart)) == (0, None, set())


@pytest.mark.parametrize("dist", ["auto", "gamma", "weibull"])
def test_an_origin_given_far_below_the_data_still_gives_its_sigma(dist, rng):
    chart = gr.chart(rng.normal(5000, 1, (40, 5)), dist=dist, origin=0)
    assert (chart.origin, chart.sigma) == (0, pytest.approx(1, rel=0.15))


def test_a_mean_that_contradicts_the_spread_moves_the_origin(rng):
    data = rng.weibull(8, (100, 5)) - 0.25
    assert "sigma above it" in gr.chart(data, dist="weibull:8", origin=0).notes[-1].message
    assert gr.chart(data, dist="weibull:8").origin == pytest.approx(-0.25, abs=0.1)


def test_a_wrong_family_does_not_move_an_origin_that_the_least_value_bears_out(rng):
    chart = gr.chart(rng.weibull(2, (200, 5)) ** 4, dist="exponential")
    assert (chart.origin, chart.fitted, "poor_fit" in codes(chart)) == (0, None, True)


def test_a_true_origin_is_seldom_doubted(rng):
    charts = (gr.chart(rng.weibull(1.5, (25, 4)), dist="weibull:1.5") for _ in range(100))
    assert sum(chart.origin != 0 for chart in charts) <= 1


def test_a_stray_value_after_the_baseline_or_against_a_known_sigma_moves_nothing(rng):
    values = np.r_[rng.exponential(size=99), -0.2]
    for options in ({"baseline": 90}, {"sigma": 1}):
        chart = gr.chart(values, dist="exponential", **options)
        assert (chart.origin, chart.panels["individual"].beyond_limits[-1]) == (0, "100")


def test_known_values_are_kept_beside_a_fitted_shape(rng):
    data = rng.gamma(2, size=(25, 5))
    chart = gr.chart(data, dist="gamma", sigma=1.5, center=2.1)
    assert (chart.sigma, chart.center, chart.interval) == (1.5, 2.1, None)
    shape = gr.chart(data, dist="gamma", sigma=1.5, origin=0)
    assert shape.center == pytest.approx(1.5 * shape.fitted.shape**0.5)


def test_the_whole_job_on_proschans_hours(command, hours_file, tmp_path):
    flags = ("--dist", "auto", "--usl", 900, "-o", tmp_path / "report.html")
    status, out, _ = command("chart", hours_file, *flags)
    assert (status, out.splitlines()[0]) == (0, "Stable. No signals in 213 observations.")
    assert "pins the shape down" in (tmp_path / "report.html").read_text("utf-8")


def test_a_change_of_scale_is_not_blamed_on_a_saved_origin(rng):
    data = rng.gamma(3, size=(40, 5))
    assert "wrong_origin" not in codes(gr.chart(3 * data, limits=gr.chart(data, dist="auto")))


def figures(capability):
    names = ("cp", "cpk", "ppk", "out_of_specification", "overall_outside")
    each = [[getattr(capability, x), *getattr(capability, f"{x}_interval")] for x in names]
    return np.array(each)


@pytest.mark.parametrize("law", [stats.gamma(2), stats.lognorm(0.5, 40), stats.norm(4.5)])
@pytest.mark.parametrize("design", [150, (30, 5)])
def test_mirroring_the_data_and_the_specification_changes_no_figure(law, design, rng):
    data, (lsl, usl) = law.rvs(design, random_state=rng), law.interval(0.999)
    right = gr.chart(data, dist="auto", lsl=lsl, usl=usl)
    left = gr.chart(-data, dist="auto", lsl=-usl, usl=-lsl)
    assert figures(left.capability) == pytest.approx(figures(right.capability), rel=1e-4)
    again = gr.chart(-data, limits=left, lsl=-usl, usl=-lsl).capability
    assert again.cpk == pytest.approx(left.capability.cpk)


def test_a_found_familys_indices_are_steady_and_clear_of_their_intervals_ends(rng):
    law, moves, places = stats.gamma(2), [], []
    for _ in range(20):
        values = law.rvs(150, random_state=rng)
        whole, fewer = (
            figures(gr.chart(x, dist="auto", lsl=-1, usl=12).capability)[:3]
            for x in (values, values[1:])
        )
        moves.append(np.abs(fewer[:, 0] / whole[:, 0] - 1).max())
        places += list((whole[:, 0] - whole[:, 1]) / (whole[:, 2] - whole[:, 1]))
    assert sum(move > 0.15 for move in moves) <= 1
    assert 0.1 < min(places) < max(places) < 0.9


def test_a_found_normal_keeps_the_textbooks_indices(rng):
    half = rng.normal(size=(15, 5))
    data = 50 + np.r_[half, -half]  # with no skewness at all
    found, plain = (gr.chart(data, dist=x, usl=54).capability for x in ("auto", "normal"))
    assert (found.cpk, found.ppk) == pytest.approx((plain.cpk, plain.ppk))


def test_large_subgroups_in_order_give_the_same_ppk(rng):
    data = rng.gamma(2, size=(2000, 5))
    found = [gr.chart(x, dist="auto", usl=12).capability.ppk for x in (data, -np.sort(-data))]
    median, top = stats.gamma(2).ppf([0.5, 0.99865])
    assert found[0] == pytest.approx(found[1])
    assert found[0] == pytest.approx((12 - median) / (top - median), rel=0.1)


def test_intervals_go_on_widening_and_a_share_stays_a_share(rng):
    data = rng.gamma(2, size=(10, 5))
    levels = (0.999, 0.9999, 0.999999)
    found = [gr.chart(data, dist="gamma", usl=2, level=x).capability for x in levels]
    assert (np.diff([each.ppk_interval for each in found], axis=0) * [-1, 1] > 0).all()
    assert 0 < found[-1].overall_outside_interval.low < found[-1].overall_outside_interval.high <= 1


def test_a_found_familys_index_is_halfway_to_the_median_of_its_rivals(rng):
    chart = gr.chart(rng.gamma(2, size=(20, 5)), dist="auto", usl=12)
    output = workings_of(chart).judgement.within.for_indices()
    own = Indices(replace(output, rivals=None), None, 12, level=1e-9)
    median = np.median(own._drawn_side(output.rivals, 1))
    assert abs(median - own.actual) > 0.01
    assert chart.capability.cpk == pytest.approx((own.actual + median) / 2)
