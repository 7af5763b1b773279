"""Saved limits are the same process, and know where they came from. The data is simulated."""

import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

import grouprange as gr
from grouprange.charts.view import workings_of

# Version 3: gr.chart(values, wander=True, usl=54) of simulated values. Never edit it.
VERSION_3 = Path(__file__).with_name("limits_v3.json")


def codes(result):
    return [note.code for note in result.notes]


def test_version_3_gives_the_mixture_of_its_processes():
    # Each stored process is a normal, so a limit's tail is the average of theirs, here by SciPy.
    wander = json.loads(VERSION_3.read_text())["wander"]
    chart = gr.chart([50.2, 49.1, 50.6], limits=VERSION_3)
    upper = (chart.panels["individual"].limits[1].upper - wander["center"]) / wander["sigma"]
    tail = stats.norm.sf(upper, wander["centers"], wander["sigmas"]).mean()
    assert (tail, chart.wander, chart.capability.usl) == (
        pytest.approx(0.00135, rel=0.02),
        True,
        54,
    )


@pytest.mark.parametrize(
    ("key", "edit"),
    [
        ("wander", {"shares": [2] * 2584}),
        ("wander", {"shares": [0.5]}),
        ("wander", {"sigma": 0}),
        ("wander", {"dist": "other"}),
        ("wander", {"center": None}),
        ("provenance", {"characteristic": 3}),
        ("provenance", {"usl": "54"}),
        ("provenance", {"points": 0}),
        ("provenance", {"other": 1}),
    ],
)
def test_a_damaged_version_3_is_refused(key, edit, tmp_path):
    saved = json.loads(VERSION_3.read_text())
    (path := tmp_path / "limits.json").write_text(json.dumps(saved | {key: saved[key] | edit}))
    with pytest.raises(gr.InputError, match="is damaged"):
        gr.chart([50.2, 49.1], limits=path)


@pytest.mark.parametrize("version", [2, 3])
def test_a_three_way_charts_given_origin_survives(version, rng, tmp_path):
    data, options = 40 + rng.gamma(3, 0.1, (30, 5)), {"dist": "gamma", "origin": 40}
    gr.chart(data, kind="i-mr-r", **options).save_limits(path := tmp_path / "limits.json")
    if version == 2:  # which wrote no origin for this kind
        saved = json.loads(path.read_text()) | {"version": 2, "origin": None}
        added = ("origin_status", "wander", "provenance")
        path.write_text(json.dumps({key: x for key, x in saved.items() if key not in added}))
    again, direct = gr.chart(data, limits=path, kind="xbar-r"), gr.chart(data, **options)
    assert (again.origin, workings_of(again).standard.process.anchor) == pytest.approx((40, 40))
    assert vars(again.panels["mean"].limits[5]) == pytest.approx(
        vars(direct.panels["mean"].limits[5])
    )


def test_three_way_moving_ranges_follow_a_new_subgroup_size(rng):
    # With nothing between batches, means of 2 have the sigma 1/√2, and D2(2) is 3.686.
    tens, pairs = rng.normal(size=(3000, 10)), rng.normal(size=(50, 2))
    saved = gr.chart(pairs, limits=gr.chart(tens, kind="i-mr-r"))
    later = gr.chart([*tens, *pairs], kind="i-mr-r", baseline=3000)
    for chart in (saved, later):
        upper = chart.panels["moving_range"].limits[2].upper
        assert upper == pytest.approx(3.686 / 2**0.5, rel=0.03)


def test_saved_fitted_limits_seldom_doubt_an_unchanged_process_and_do_doubt_a_changed_one(rng):
    saved = [gr.chart(rng.gamma(2, size=(20, 5)), dist="auto") for _ in range(20)]
    later = [gr.chart(rng.gamma(2, size=(100, 5)), limits=each) for each in saved]
    assert sum("poor_fit" in codes(chart) for chart in later) <= 1
    assert "poor_fit" in codes(gr.chart(9 - rng.gamma(2, size=(100, 5)), limits=saved[0]))


@pytest.mark.parametrize("dist", ["exponential", "gamma", "auto"])
def test_the_offset_of_long_integers_is_never_taken_for_an_origin(dist, rng, tmp_path):
    values = np.rint(rng.exponential(1000, 100)).astype(int).tolist()
    (file := tmp_path / "ticks.csv").write_text(
        "\n".join(["x", *(str(10**18 + x) for x in values)])
    )
    assert gr.chart(gr.read(file), dist=dist).fitted.origin


def test_limits_know_their_characteristic_source_and_specification(rng, tmp_path):
    frame = pl.DataFrame({"Bore": rng.normal(25, 0.01, 60), "runout": rng.rayleigh(0.01, 60)})
    frame.write_csv(file := tmp_path / "march.csv")
    first = gr.chart(gr.read(file, value="Bore"), lsl=24.9, usl=25.1)
    first.save_limits(path := tmp_path / "limits.json")
    known = json.loads(path.read_text())["provenance"]
    assert (known["characteristic"], known["source"], known["usl"]) == ("Bore", "march.csv", 25.1)

    same = gr.chart(frame.rename({"Bore": "bore"}), value="bore", limits=path)
    assert (same.capability.lsl, same.capability.ppk) == (24.9, first.capability.ppk)
    assert not same.notes
    assert gr.chart(frame, value="Bore", limits=path, usl=26).capability.lsl is None

    other = gr.chart(frame, value="runout", limits=path)
    assert (codes(other)[0], other.capability) == ("other_characteristic", None)
    assert {"'Bore'" in note.message for note in other.notes if note.code == "poor_fit"} <= {True}
    assert gr.chart(frame, value="runout", limits=path, usl=99).verdict.grade == "unproven"


def test_a_three_way_charts_limits_can_be_saved_again_from_an_ordinary_chart(rng, tmp_path):
    data = rng.weibull(2, (30, 4))
    first = gr.chart(data, kind="xbar-r", limits=gr.chart(data, kind="i-mr-r", dist="weibull:2"))
    first.save_limits(path := tmp_path / "limits.json")
    assert gr.chart(data, limits=path).panels["mean"].limits == first.panels["mean"].limits


def test_saved_wander_and_a_specification_follow_long_integers_to_another_offset(rng, tmp_path):
    def read(values):
        (file := tmp_path / "ticks.csv").write_text("\n".join(["x", *map(str, values)]))
        return gr.read(file)

    ticks = [10**18 + int(x) for x in rng.integers(0, 100, 40)]
    first = gr.chart(read(ticks), usl=10**18 + 300, wander=True)
    later = gr.chart(read(x + 10**7 for x in ticks), limits=first)
    assert later.capability.cpk == pytest.approx(first.capability.cpk)
    assert later.capability.observed_outside == 1
    assert later.panels["individual"].limits[1].center == pytest.approx(later.center)


def test_saved_wander_follows_a_new_subgroup_size_on_a_three_way_chart(rng):
    tens, pairs = rng.normal(size=(60, 10)), rng.normal(size=(20, 2))
    still, wandering = (
        gr.chart(pairs, limits=gr.chart(tens, kind="i-mr-r", wander=each)) for each in (False, True)
    )
    assert wandering.panels["moving_range"].limits == still.panels["moving_range"].limits


def test_a_saved_process_has_no_intervals_but_the_new_data_has(rng):
    first = gr.chart(rng.normal(size=(25, 5)), usl=5)
    found = gr.chart(rng.normal(size=(25, 5)), limits=first).capability
    assert (found.cpk, found.cpk_interval) == (first.capability.cpk, None)
    assert found.ppk_interval.low < found.ppk
