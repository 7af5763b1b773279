import numpy as np
import pytest
from scipy import signal

import grouprange as gr


def note(code, data, **options):
    return next((n.message for n in gr.estimate(data, **options).notes if n.code == code), None)


def rate(code, samples, **options):
    return np.mean([note(code, sample, **options) is not None for sample in samples])


@pytest.mark.parametrize("shape", [(40, 5), (6, 3), (5, 25)])
@pytest.mark.parametrize("dist", ["normal", "exponential"])
def test_poor_fit_is_rarely_false_whatever_the_levels(rng, dist, shape):
    samples = getattr(rng, dist)(size=(800, *shape)) + rng.exponential(50, (800, shape[0], 1))
    assert rate("poor_fit", samples, dist=dist) <= 0.02


@pytest.mark.parametrize(
    ("draw", "assumed", "power"),
    [
        (lambda rng, size: rng.gamma(2, size=size), "normal", 0.88),
        (lambda rng, size: rng.lognormal(0, 0.4, size), "normal", 0.75),
        (lambda rng, size: -rng.gamma(2, size=size), "normal", 0.88),
        (lambda rng, size: rng.normal(size=size), "exponential", 0.9),
    ],
)
def test_poor_fit_has_power(rng, draw, assumed, power):
    assert rate("poor_fit", draw(rng, (400, 25, 5)), dist=assumed) >= power


def test_poor_fit_is_not_a_shift_in_level_and_spread(rng):
    samples = rng.normal(size=(800, 25, 5))
    samples[:, 13:] = 2 * samples[:, 13:] + 4
    assert rate("poor_fit", samples) <= 0.02


@pytest.mark.parametrize(
    ("analyse", "options"),
    [
        (gr.estimate, {}),
        (gr.estimate, {"trim": 1}),
        (gr.estimate, {"method": "mssd"}),
        (gr.estimate, {"dist": "lognormal:0.2"}),
        (gr.chart, {"kind": "xbar-s", "size": 5}),
        (gr.chart, {"method": "median-moving-range"}),
    ],
)
def test_following_poor_fit_ends_the_matter(hours, analyse, options):
    (choice,) = next(n for n in analyse(hours, **options).notes if n.code == "poor_fit").choices
    assert choice.options["dist"] == "auto"
    assert "poor_fit" not in {n.code for n in analyse(hours, **options | choice.options).notes}


def test_poor_fit_sees_tails_and_ignores_order_within_subgroups(rng):
    assert note("poor_fit", rng.random((300, 8)))
    assert note("poor_fit", rng.standard_t(3, (500, 8)))
    assert note("poor_fit", np.sort(rng.normal(size=(50, 40)))) is None
    assert note("poor_fit", np.sort(rng.normal(size=(2, 20_000)))) is None


@pytest.mark.parametrize("dist", ["normal", "exponential"])
def test_mild_rounding_is_no_misfit(rng, dist):
    samples = np.round(2.2 * getattr(rng, dist)(size=(200, 800, 5)))
    assert rate("poor_fit", samples, dist=dist) <= 0.02


def test_coarse_resolution(rng):
    values = rng.normal(20, 0.1, (25, 5))
    assert "steps of 0.1," in note("coarse_resolution", values.round(1))
    assert "Sigma holds up" in note("coarse_resolution", values.round(1))
    assert "may be well off" in note("coarse_resolution", (values / 4 + 0.03).round(1))
    assert note("coarse_resolution", values.round(2)) is None
    assert rate("coarse_resolution", rng.normal(size=(200, 3))) == 0
    kept = gr.estimate_from_ranges(np.ptp(values.round(1), axis=1), 5)
    assert [n.code for n in kept.notes] == ["coarse_resolution"]


def test_serial_correlation(rng):
    noise = rng.exponential(size=(400, 150))
    assert rate("serial_correlation", noise, dist="exponential") <= 0.02
    drifting = signal.lfilter([1], [1, -0.6], rng.normal(size=(50, 150)))
    assert rate("serial_correlation", drifting) >= 0.95
    assert "short-term" in note("serial_correlation", drifting[0], size=5)
    assert note("serial_correlation", drifting[0], shuffle=1) is None
    overcorrected = signal.lfilter([1], [1, 0.6], rng.normal(size=150))
    assert "overstates" in note("serial_correlation", overcorrected)


@pytest.mark.parametrize("dist", ["normal", "exponential"])
@pytest.mark.parametrize("shape", [(6, 2), (25, 5)])
def test_clean_data_has_no_outlier(rng, dist, shape):
    assert rate("outlier", getattr(rng, dist)(size=(500, *shape)), dist=dist) == 0


def test_a_slipped_decimal_point_is_named_unless_it_is_trimmed(rng):
    data = rng.normal(25, 0.02, (25, 5))
    data[7, 2] = 250.12
    assert "to 250.12" in note("outlier", data)
    assert not note("outlier", data, trim=1)


def test_a_sorted_sample_laid_out_in_rows(rng):
    data = rng.normal(size=(20, 5))
    assert note("sorted_sample", np.sort(data, axis=None).reshape(20, 5))
    assert not note("sorted_sample", np.sort(data, axis=1))


def test_a_templates_unfilled_ranges(rng):
    ranges = np.ptp(rng.normal(size=(25, 5)), axis=1)
    (found,) = gr.estimate_from_ranges([*ranges, *[0] * 10], 5).notes
    assert (found.code, "last 10 ranges" in found.message) == ("constant_data", True)


def everywhere(values, size):
    """The codes of an estimate, a chart and an accumulator."""
    stream = gr.Accumulator(size=size).update(values).estimate()
    results = gr.estimate(values, size=size), gr.chart(values, size=size), stream
    return [{n.code for n in result.notes} for result in results]


@pytest.mark.parametrize("n", [200, 4005, 300_000])
def test_one_slipped_decimal_point_is_found_at_any_size(rng, n):
    values = rng.normal(25, 0.02, n)
    values[-7] *= 10
    assert all("outlier" in codes for codes in everywhere(values, 5))
    assert note("outlier", values.reshape(-1, 5))
    assert note("outlier", values, group=np.arange(n) // 5, method="pooled-sd")
    assert note("outlier", values, method="moving-range")
    assert "outlier" in {n.code for n in gr.chart(values).notes}


def test_a_typing_error_is_no_long_tail_and_can_be_excluded(rng):
    data = rng.normal(25, 0.02, (25, 5))
    data[7, 2] *= 10
    fitted = gr.chart(data, dist="auto")
    assert (fitted.notes[0].code, fitted.dist) == ("outlier", "normal")
    assert fitted.panels["range"].points[7] > fitted.panels["range"].limits[5].upper
    assert not gr.chart(data, exclude=8).notes


def test_a_chart_sees_sorted_rows(rng):
    rows = np.sort(rng.normal(size=100)).reshape(20, 5)
    assert {n.code for n in gr.chart(rows).notes} - {"poor_fit", "moving_level"} == {
        "sorted_sample"
    }


def test_one_special_cause_is_no_poor_fit(rng):
    samples = rng.normal(size=(200, 25, 5))
    samples[:, 13, 0] += 9
    assert rate("poor_fit", samples) <= 0.03


def test_a_slip_is_found_in_recorded_ranges_and_in_few_subgroups(rng):
    data = rng.normal(25, 0.4, (25, 5))
    data[3, 2] *= 100
    (found,) = gr.estimate_from_ranges(np.ptp(data, axis=1), 5).notes
    assert (found.code, f"spans {np.ptp(data[3]):.10g}" in found.message) == ("outlier", True)
    assert note("outlier", data[:4])
