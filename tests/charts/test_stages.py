import json

import numpy as np
import polars as pl
import pytest
from scipy import stats

import grouprange as gr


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
        ({"stage": list("aaaabb"), "baseline": 3}, "in the stage 'b'"),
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
