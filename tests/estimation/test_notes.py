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
    ("truth", "assumed"), [("normal", "exponential"), ("exponential", "normal")]
)
def test_poor_fit_has_power_and_names_the_family(rng, truth, assumed):
    messages = [note("poor_fit", x, dist=assumed) for x in getattr(rng, truth)(size=(300, 40, 5))]
    assert np.mean([f"--dist {truth}" in (message or "") for message in messages]) >= 0.9


def test_poor_fit_sees_tails_and_ignores_order_within_subgroups(rng):
    assert "uniform" in note("poor_fit", rng.random((300, 8)))
    assert "t:3" in note("poor_fit", rng.standard_t(3, (500, 8)))
    assert note("poor_fit", np.sort(rng.normal(size=(50, 40)))) is None
    assert note("poor_fit", np.sort(rng.normal(size=(2, 20_000)))) is None


@pytest.mark.parametrize("dist", ["normal", "exponential"])
def test_mild_rounding_is_no_misfit(rng, dist):
    samples = np.round(2.2 * getattr(rng, dist)(size=(200, 800, 5)))
    assert rate("poor_fit", samples, dist=dist) <= 0.02


def test_coarse_resolution(rng):
    values = rng.normal(20, 0.1, (25, 5))
    assert "steps of 0.1," in note("coarse_resolution", values.round(1))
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
