import json

import numpy as np
import polars as pl
import pytest
from scipy import stats

import grouprange as gr
from docs.scripts.moving_coverage import Simulated


def labels(*counts):
    return np.repeat(["before", "after", "later"][: len(counts)], counts)


def test_each_stage_is_the_chart_of_its_own_values(rng):
    values = np.r_[rng.normal(size=30), rng.normal(9, 3, 20)]
    frame = pl.DataFrame({"phase": labels(30, 20), "x": values})
    options = {"rules": "nelson", "usl": 20}
    alone = gr.chart(values[30:], **options)
    for stages in (
        gr.chart(values, stage=labels(30, 20), **options),
        gr.chart(frame, value="x", stage="phase", **options),
        gr.chart(gr.read(frame, stage="phase"), **options),
    ):
        after = stages.results["after"]
        assert (after.sigma, after.capability, after.labels[0]) == (
            alone.sigma,
            alone.capability,
            "31",
        )
        assert np.isnan(after.panels["moving_range"].points[0])


@pytest.mark.parametrize("counts", [(12, 5), (3, 40), (1, 1)])
def test_the_ratio_of_exponential_pairs_is_fishers_f(counts, rng):
    data = rng.exponential(size=(sum(counts), 2))
    (change,) = gr.chart(
        data, dist="exponential", origin=0, stage=labels(*counts), level=0.9
    ).changes
    law, ranges = stats.f(2 * counts[1], 2 * counts[0]), np.ptp(data, axis=1)
    assert change.ratio == pytest.approx(ranges[counts[0] :].mean() / ranges[: counts[0]].mean())
    assert change.interval == pytest.approx(change.ratio / law.ppf([0.95, 0.05]), rel=1e-4)
    p = 2 * min(law.cdf(change.ratio), law.sf(change.ratio))
    assert (change.p_value, change.exact) == (pytest.approx(p, rel=1e-4), True)


def test_a_fitted_shape_widens_the_ratio(rng):
    data = rng.lognormal(0, 0.8, (40, 5))
    fitted, known = (
        gr.chart(data, dist=dist, stage=labels(20, 20)).changes[0]
        for dist in ("lognormal", "lognormal:0.8")
    )
    assert not fitted.exact
    assert (
        fitted.interval.high / fitted.interval.low > 1.1 * known.interval.high / known.interval.low
    )


@pytest.mark.parametrize(("scale", "finding"), [(0.3, "fell"), (1, "No change"), (3, "rose")])
def test_the_verdict_is_on_the_last_change(scale, finding, rng):
    rows = rng.normal(size=(20, 5))
    stages = gr.chart(np.r_[5 * rows, rows, scale * rows], stage=labels(20, 20, 20))
    assert finding in str(stages).splitlines()[0]
    assert stages.to_frame()["ratio"].to_list() == [None, pytest.approx(0.2), pytest.approx(scale)]


def test_the_command_saves_the_last_stage_and_excludes_within_one(command, rng, tmp_path):
    file, limits = tmp_path / "trial.csv", tmp_path / "limits.json"
    values = np.r_[rng.normal(size=29), 40, rng.normal(9, 3, 20)]
    pl.DataFrame({"phase": labels(30, 20), "x": values}).write_csv(file)
    flags = (
        "--stage",
        "phase",
        "--exclude",
        30,
        "--save-limits",
        limits,
        "--fail-on-signal",
        "--json",
    )
    status, out, _ = command("chart", file, *flags)
    before, after = json.loads(out)["results"].values()
    assert (status, before["exclude"], after["exclude"]) == (1, ["30"], [])
    assert json.loads(limits.read_text())["sigma"] == after["sigma"]


def test_bad_stages_are_refused(rng):
    data = rng.normal(size=(6, 3))
    for options, message in [
        ({"stage": list("aabbaa")}, "comes back"),
        ({"stage": list("aab")}, "6 rows and 3"),
        ({"stage": ["a", None, "b", "b", "b", "b"]}, "missing"),
        ({"stage": "phase"}, "column of a frame"),
        ({"stage": list("aaabbb"), "sigma": 1}, "its own sigma"),
        ({"stage": list("aaaabb"), "method": "mssd"}, "in the stage 'a'"),
        ({"stage_at": 7}, "labelled '7'"),
        ({"stage": list("aaabbb"), "exclude": 7}, "labelled '7'"),
    ]:
        with pytest.raises(gr.InputError, match=message):
            gr.chart(data, **options)


def test_limits_come_from_the_last_stage_and_never_from_a_screening(rng):
    data = rng.normal(size=(12, 3))
    stages = gr.chart(data, stage=[1] * 3 + [1.0] * 3 + [2] * 6)
    assert list(stages.results) == ["1", "2"]
    assert gr.chart(data, limits=stages).sigma == stages.results["2"].sigma
    with pytest.raises(gr.InputError, match="Screening"):
        gr.chart(data, limits=gr.screen({"a": data, "b": 2 * data}))


@pytest.mark.parametrize("shape", [60, (30, 4)])
def test_stages_by_label_are_the_stages_of_a_column(shape, rng):
    data = rng.gamma(3, size=shape)
    options = {"usl": 12, "dist": "gamma", "exclude": 14}
    by_label = gr.chart(data, stage_at="11,21", **options)
    by_column = gr.chart(data, stage=np.minimum(np.arange(len(data)) // 10, 2), **options)
    for one, other in zip(by_label.results.values(), by_column.results.values(), strict=True):
        assert one.to_dict() == other.to_dict()
    assert list(by_label.results)[-1] == f"21 to {len(data)}"


def test_the_shift_has_welchs_interval(rng):
    before, after = rng.normal(0, 1, 40), rng.normal(4, 2, 30)
    (change,) = gr.chart(np.r_[before, after], stage_at=41).changes
    welch = stats.ttest_ind(after, before, equal_var=False).confidence_interval()
    assert change.shift == pytest.approx(after.mean() - before.mean())
    assert change.shift_interval == pytest.approx(tuple(welch), abs=0.03)


def test_three_way_stages_compare_the_combined_sigma(rng):
    data = rng.normal(size=(60, 4)) + np.r_[np.zeros(30), rng.normal(0, 3, 30)][:, None]
    (change,) = gr.chart(data, kind="i-mr-r", stage_at=31).changes
    assert change.interval.low < 1 < change.interval.high
    assert 1.5 < change.combined_interval.low < 10**0.5 < change.combined_interval.high


def test_a_short_stage_uses_what_it_has_and_a_new_one_is_only_drawn(rng, tmp_path):
    values = rng.normal(size=41)
    stages = gr.chart(values, stage_at=[31, 41], baseline=20, usl=9)
    assert [chart.baseline for chart in stages.results.values()] == [20, 10]
    assert stages.results["31 to 40"].sigma == gr.chart(values[30:40]).sigma
    (note,) = stages.notes
    assert ("'41' has too few points" in note.message, stages.verdict.grade) == (True, "unproven")
    with pytest.raises(gr.InputError, match="too new"):
        stages.save_limits(tmp_path / "limits.json")
    assert list(gr.chart(values, stage_at=31, dist="auto").results) == ["1 to 30"]


def test_ragged_subgroups_are_numbered_right_through_the_stages(rng):
    rows = [rng.normal(size=size) for size in (3, 4, 3, 5, 3, 4)]
    first, second = gr.chart(rows, stage=list("aaabbb"), exclude=2).results.values()
    assert (first.exclude, second.exclude, second.labels) == (("2",), (), ("4", "5", "6"))


def test_a_new_stages_parts_outside_are_told_and_a_constant_stage_is_not_called_new(rng):
    values = rng.normal(size=40)
    (note,) = gr.chart(np.r_[values, 9], stage_at=41, usl=6).notes
    assert "Outside the specification: 1 of its 1" in note.message
    with pytest.raises(gr.InputError, match="don't differ"):
        gr.chart(np.r_[values, np.ones(25)], stage_at=41)


def test_labels_with_commas_can_be_listed(rng):
    days = np.repeat([f"May {day}, 2024" for day in range(1, 13)], 3)
    listed = "May 5, 2024,May 9, 2024"  # as the command gets a remedy's two
    stages = gr.chart(rng.normal(size=36), group=days, stage_at=listed)
    assert [chart.labels[0] for chart in stages.results.values()] == list(days[::12])


def test_the_shifts_interval_allows_for_wander_within_the_stages(rng):
    # The mean of an autoregression has (1 + φ)/(1 − φ) times the variance: 3 times the error.
    values = Simulated(400, 1, 1, 0.8).draw(rng)
    (change,) = gr.chart(values, stage_at=201).changes
    assert np.ptp(change.shift_interval) == pytest.approx(2 * 1.96 * 3 * 0.1, rel=0.5)


def test_a_files_remark_stays_with_its_point_in_a_later_stage(rng, tmp_path):
    rows = [f"{x:.3f}," for x in rng.normal(20, 1, 40)]
    rows[30] = "35,Clamp loose"
    (file := tmp_path / "bore.csv").write_text("\n".join(["bore,remark", *rows]))
    assert gr.chart(gr.read(file), stage_at=21).causes == {"31": "Clamp loose"}


def test_an_earlier_stages_capability_proves_nothing_of_a_new_one(rng):
    stages = gr.chart(rng.normal(size=61), stage_at=61, usl=9)
    assert (stages.results["1 to 60"].verdict.grade, stages.verdict.grade) == (
        "capable",
        "unproven",
    )


def test_a_stage_is_not_lost_to_another_of_the_same_name(rng):
    labels = ["a"] * 20 + ["a, 1 to 10"] * 10
    assert len(gr.chart(rng.normal(size=30), stage=labels, stage_at=11).results) == 3
