"""Variation between subgroups: its estimate, its chart and its note."""

import numpy as np
import pytest

import grouprange as gr

D2 = {2: 1.1283791671, 3: 1.6925687506}


def batches(rng, between, count=25, size=3):
    return rng.normal(100, between, (count, 1)) + rng.normal(size=(count, size))


def noted(data, **options):
    return "between_variation" in {note.code for note in gr.chart(data, **options).notes}


def test_the_figures_follow_their_formulas(rng):
    data = batches(rng, 2)
    within = np.ptp(data, axis=1).mean() / D2[3]
    of_means = np.abs(np.diff(data.mean(axis=1))).mean() / D2[2]
    between = np.sqrt(of_means**2 - within**2 / 3)
    chart = gr.chart(data, kind="i-mr-r", lsl=90, usl=112)
    for result in (chart, gr.estimate(data, between=True)):
        found = [result.sigma, result.sigma_between, result.sigma_combined]
        assert found == pytest.approx([within, between, np.hypot(within, between)])
    assert list(chart.panels) == ["mean", "moving_range", "range"]
    assert chart.panels["mean"].limits[3].upper == pytest.approx(data.mean() + 3 * of_means)
    assert chart.panels["moving_range"].limits[2].center == pytest.approx(D2[2] * of_means)
    assert chart.capability.cp == pytest.approx(22 / (6 * chart.sigma_combined))


def test_unequal_sizes_have_their_own_limits(rng):
    rows = [row[: 2 + i % 4] for i, row in enumerate(batches(rng, 1, 40, 5))]
    chart = gr.chart(rows, kind="i-mr-r")
    for size, lines in chart.panels["mean"].limits.items():
        sd = np.sqrt(chart.sigma_between**2 + chart.sigma**2 / size)
        assert lines.upper - lines.center == pytest.approx(3 * sd)
    of_means = np.abs(np.diff([row.mean() for row in rows])).mean() / D2[2]
    carried = np.mean([chart.sigma**2 / len(row) for row in rows])
    assert chart.sigma_between == pytest.approx(np.sqrt(of_means**2 - carried))


def test_no_moving_range_spans_an_excluded_batch():
    rows = [[1, 2], [2, 4], [50, 52], [5, 6], [7, 9]]
    chart = gr.chart(rows, kind="i-mr-r", exclude=3)
    assert chart.panels["moving_range"].limits[2].center == pytest.approx((1.5 + 2.5) / 2)


@pytest.mark.parametrize("between", [0.7, 3])
def test_the_intervals_cover(between, rng):
    combined, hits = np.hypot(between, 1), []
    for _ in range(120):
        chart = gr.chart(batches(rng, between), kind="i-mr-r", usl=100 + 3 * combined, level=0.8)
        pairs = [(chart.sigma_between_interval, between), (chart.sigma_combined_interval, combined)]
        pairs += [(chart.capability.cpk_interval, 1), (chart.capability.ppk_interval, 1)]
        hits.append([low <= true <= high for (low, high), true in pairs])
    assert np.mean(hits, axis=0) == pytest.approx([0.8] * 4, abs=0.08)


def test_an_index_of_zero_has_the_error_of_the_mean_of_the_batches(rng):
    # At 0, sigma's error drops out, and 100 batches that swamp their values leave z / (3·√100).
    data = batches(rng, 30, count=100)
    found = gr.chart(data, kind="i-mr-r", usl=data.mean()).capability
    for interval in (found.cpk_interval, found.ppk_interval):
        assert interval == pytest.approx((-1.96 / 30, 1.96 / 30), rel=0.05)


def test_the_combined_interval_draws_its_two_parts_apart(rng):
    # By the delta method, for pairs whose combined variance is σ_means² + σ²/2.
    data = batches(rng, 0.7, count=400, size=2)
    result, means = gr.estimate(data, between=True), gr.chart(data.mean(axis=1))
    low, high = means.interval
    errors = means.sigma * (high - low) / (2 * 1.96), result.sigma * result.standard_error / 2
    low, high = result.sigma_combined_interval
    assert high - low == pytest.approx(
        2 * 1.96 * np.hypot(*errors) / result.sigma_combined, rel=0.05
    )


def test_the_note_is_for_variation_throughout_and_not_for_a_shift(rng):
    assert np.mean([noted(batches(rng, 2)) for _ in range(60)]) > 0.9
    assert np.mean([noted(batches(rng, 0)) for _ in range(200)]) <= 0.01
    shift = np.where(np.arange(25)[:, None] > 12, 30, 0)
    assert np.mean([noted(batches(rng, 0) + shift) for _ in range(100)]) <= 0.02


def test_following_the_note_calms_the_chart(rng):
    data = batches(rng, 4, 30, 4)
    note, released = gr.chart(data).notes
    assert (released.code, released.message) == ("between_variation", note.message)
    calm = gr.chart(data, **note.choices[0].options)
    assert (len(gr.chart(data).signals) > 10, len(calm.signals) < 2, calm.notes) == (True, True, ())
    assert "taken as normal" in " ".join(str(calm).split())


def test_what_shows_nothing_between_is_refused(rng):
    for data, message in [(rng.normal(size=30), "subgroups"), ([[1, 2, 4]], "at least 2")]:
        with pytest.raises(gr.InputError, match=message):
            gr.estimate(data, between=True)
        with pytest.raises(gr.InputError, match=message):
            gr.chart(data, kind="i-mr-r")
    with pytest.raises(gr.InputError, match="no variation between"):
        gr.chart(batches(rng, 1), kind="i-mr-r", limits=gr.chart(batches(rng, 1)))


def test_three_way_limits_serve_an_ordinary_chart(rng):
    data = batches(rng, 3)
    plain = gr.chart(data, kind="xbar-r", limits=gr.chart(data, kind="i-mr-r"))
    assert plain.panels["mean"].limits == gr.chart(data).panels["mean"].limits


def test_skew_within_batches_is_noted_unless_they_swamp_it(rng):
    within = rng.exponential(size=(40, 5))
    (note,) = gr.chart(within, dist="exponential", kind="i-mr-r").notes
    assert not gr.chart(within, dist="exponential", **note.choices[0].options).notes
    swamped = within + rng.normal(0, 3, (40, 1))
    assert not gr.chart(swamped, dist="exponential", kind="i-mr-r").notes


def test_a_known_center_leaves_an_index_of_zero_no_error(rng):
    data = rng.normal(rng.normal(size=(20, 1)), 1, (20, 4))
    found = gr.chart(data, kind="i-mr-r", center=0, usl=0).capability
    assert found.cpk_interval == pytest.approx((0, 0), abs=1e-9)
