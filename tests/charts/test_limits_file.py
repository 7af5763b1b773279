import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import grouprange as gr

# Written by the first release from Proschan's hours in fives. It must stay readable: never edit it.
VERSION_1 = Path(__file__).with_name("limits_v1.json")
# Version 2, with a fit: gr.chart(hours, size=5, dist="weibull"). Never edit it either.
VERSION_2 = Path(__file__).with_name("limits_v2.json")
NEW = [[50, 120, 3, 80, 9, 200, 31], [2000, 10, 40, 7, 90, 60, 15]]


def test_version_1_gives_limits_for_a_size_it_never_saw(hours):
    chart = gr.chart(NEW, limits=VERSION_1)
    sigma = gr.estimate(hours, size=5, dist="exponential").sigma
    assert (chart.dist, chart.interval, chart.panels["range"].beyond_limits) == (
        "exponential",
        None,
        ("2",),
    )
    # An exponential range is the largest of size − 1 exponentials, and a mean is a gamma.
    upper = -sigma * math.log(1 - 0.99865 ** (1 / 6))
    assert chart.panels["range"].limits[7].upper == pytest.approx(upper)
    lower = stats.gamma.ppf(0.00135, 7, scale=hours.mean() / 7)
    assert chart.panels["mean"].limits[7].lower == pytest.approx(lower)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"kind": "xbar-s", "alpha": 0.01},
        {"dist": "weibull:1.5", "origin": -1, "trim": 1},
        {"dist": "auto"},
        {"dist": "gamma", "origin": -0.5},
        {"dist": "gamma:30"},
        {"kind": "i-mr-r"},
        {"kind": "i-mr-r", "dist": "weibull"},
    ],
)
def test_limits_survive_a_file_exactly(options, rng, tmp_path):
    data = rng.weibull(1.5, (20, 6))
    chart = gr.chart(data, **options)
    chart.save_limits(tmp_path / "limits.json")
    for limits in (tmp_path / "limits.json", chart):
        assert gr.chart(data, limits=limits).to_dict()["panels"] == chart.to_dict()["panels"]
        assert gr.chart(data, limits=limits, **options).sigma == chart.sigma
    assert [path.name for path in tmp_path.iterdir()] == ["limits.json"]


def test_a_family_without_a_name_must_be_given_again(rng, tmp_path):
    class Ramp(stats.rv_continuous):
        def _pdf(self, x):
            return 2 * x

        def _cdf(self, x):
            return x**2

        def _ppf(self, q):
            return q**0.5

    ramp, data, path = Ramp(a=0, b=1), np.sqrt(rng.random((20, 2))), tmp_path / "limits.json"
    chart = gr.chart(data, dist=ramp, kind="r")
    chart.save_limits(path)
    with pytest.raises(gr.InputError, match="give the same object as dist"):
        gr.chart(data, limits=path)
    assert gr.chart(data, limits=path, dist=ramp).sigma == chart.sigma


@pytest.mark.parametrize(
    "options",
    [
        {"dist": "normal"},
        {"trim": 1},
        {"sigmas": 3},
        {"alpha": 0.01},
        {"sigma": 1},
        {"baseline": 1},
    ],
)
def test_a_conflicting_option_is_refused(options):
    for limits in (VERSION_1, gr.chart(NEW, limits=VERSION_1)):
        with pytest.raises(gr.InputError, match=next(iter(options))):
            gr.chart(NEW, limits=limits, **options)


def test_subgroup_limits_are_not_quietly_used_on_individuals(hours):
    with pytest.raises(gr.InputError, match="give size= or group="):
        gr.chart(hours, limits=VERSION_1)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"version": 4}, "version 4.*upgrade"),
        ({"version": 2}, "is damaged"),
        ({"unit": "days"}, "is damaged"),
        ({"format": "other"}, "isn't one of grouprange's"),
        ({"dist": "normal"}, "saved shape"),
        *(
            (edit, "is damaged")
            for edit in [
                *({key: None} for key in ("version", "kind", "dist", "shape", "trim", "sigma")),
                *({key: None} for key in ("center", "origin", "alpha")),
                *({"sigma": bad} for bad in (-1, "1", math.nan, 10**400)),
                {"center": -1},
                {"sigmas": 3},
                {"upper": 5},
            ]
        ),
    ],
)
def test_an_altered_file_is_refused(edit, message, tmp_path):
    (path := tmp_path / "limits.json").write_text(
        json.dumps(json.loads(VERSION_1.read_text()) | edit)
    )
    with pytest.raises(gr.InputError, match=message):
        gr.chart(NEW, limits=path)


def test_a_broken_or_absent_file_is_refused(tmp_path):
    path = tmp_path / "limits.json"
    with pytest.raises(gr.InputError, match="can't be read"):
        gr.chart(NEW, limits=path)
    for content in (b"", VERSION_1.read_bytes()[:100], b"\xff\x00\xfe", b"[" * 50_000, b"[]"):
        path.write_bytes(content)
        with pytest.raises(gr.InputError, match="limits file"):
            gr.chart(NEW, limits=path)


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "limits.json").write_bytes(VERSION_1.read_bytes())
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"limits\.json"):
        gr.chart(NEW).save_limits(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == [VERSION_1.read_text()]


def test_python_overwrites_no_input(tmp_path):
    (data := tmp_path / "data.html").write_text("x\n1\n3\n2\n5\n")
    chart = gr.chart(gr.read(data))
    chart.save_limits(limits := tmp_path / "limits.json")
    for write, path in [(chart.save, data), (gr.chart([1, 2], limits=limits).save_limits, limits)]:
        with pytest.raises(gr.InputError, match="overwrite"):
            write(path)


def test_version_1_gives_the_limits_that_the_first_release_gave():
    # Printed by release 1.0.0 for this file and NEW.
    panels = gr.chart(NEW, limits=VERSION_1).panels
    lines = [
        x for at in (panel.limits[7] for panel in panels.values()) for x in (at.lower, at.upper)
    ]
    assert lines == pytest.approx(
        [21.329440953439594, 234.5126979105639, 41.32110848053798, 858.7440423696961], rel=1e-9
    )


def test_version_2_gives_the_limits_that_its_release_gave():
    # Printed by release 1.1.0 for this file and NEW.
    panels = gr.chart(NEW, limits=VERSION_2).panels.values()
    lines = [x for panel in panels for x in (panel.limits[7].lower, panel.limits[7].upper)]
    assert lines == pytest.approx(
        [20.245682629568442, 249.23990949830605, 39.659266689500676, 933.735431510223], rel=1e-9
    )


def test_version_2_gives_the_mixture_of_its_processes():
    # Each stored process is a Weibull, so a range's tail is one integral, here by SciPy.
    saved = json.loads(VERSION_2.read_text())
    fit, upper = saved["fit"], gr.chart(NEW, limits=VERSION_2).panels["range"].limits[7].upper
    shapes = np.array([shape for _, shape in fit["shapes"]])[fit["which"], None]
    law = stats.weibull_min(shapes)
    reach = upper / (saved["sigma"] * np.array(fit["sigmas"])[:, None]) * law.std()
    above_least = (1 - (np.arange(200) + 0.5) / 200) ** (1 / 7)
    within = 1 - law.sf(law.isf(above_least) + reach) / above_least
    assert 1 - np.mean(within**6) == pytest.approx(0.00135, rel=0.03)


@pytest.mark.parametrize(
    "edit",
    [
        {"which": [0]},
        {"which": [999] * 2000},
        {"sigmas": [0] * 2000},
        {"centers": [-9] * 2000},
        {"centers": None},
        {"shapes": [["weibull", 1e-9]]},
        {"shapes": [["cauchy", 1]]},
        {"fitted": {}},
        {"asked": "beta"},
        {"origin": 1},
    ],
)
def test_a_damaged_fit_is_refused(edit, tmp_path):
    saved = json.loads(VERSION_2.read_text())
    (path := tmp_path / "limits.json").write_text(json.dumps(saved | {"fit": saved["fit"] | edit}))
    with pytest.raises(gr.InputError, match="is damaged"):
        gr.chart(NEW, limits=path)


def test_limits_in_hours_are_not_applied_to_days(rng, tmp_path):
    times = np.datetime64("2026-01-01T00:00") + np.cumsum(rng.exponential(900, 40)).astype("m8[m]")
    (file := tmp_path / "events.csv").write_text("\n".join(["time", *map(str, times)]))
    first = gr.chart(gr.read(file, times="time", unit="hours"), dist="exponential")
    first.save_limits(path := tmp_path / "limits.json")
    with pytest.raises(gr.InputError, match="in hours, and this data is in days") as stop:
        gr.chart(gr.read(file, times="time", unit="days"), limits=path)
    again = gr.chart(gr.read(file, times="time", **stop.value.choices[0].options), limits=path)
    assert again.to_dict()["panels"] == first.to_dict()["panels"]


def test_long_integers_keep_their_place_against_limits_and_a_specification(command, tmp_path):
    base, path = 10**18, tmp_path / "limits.json"
    for name, start in (("old.csv", 0), ("new.csv", 1000)):
        values = (base + start + x for x in (3, 9, 5, 1, 8, 4, 7, 2))
        (tmp_path / name).write_text("\n".join(["x", *map(str, values)]))
    flags = ("--lsl", base - 1, "--usl", base + 8, "--save-limits", path, "--json")
    found = json.loads(command("chart", tmp_path / "old.csv", *flags)[1])
    assert found["capability"]["cp"] == pytest.approx(9 / (6 * found["sigma"]))
    assert found["capability"]["observed_outside"] == 1 / 8
    later = gr.chart(gr.read(tmp_path / "new.csv"), limits=path).panels["individual"]
    assert len(later.signals) == 8
    assert later.points.mean() - later.limits[1].center == pytest.approx(1000)


@pytest.mark.parametrize("content", ["x\n1\n2\n", '{"format": "other"}', "[1]"])
def test_limits_never_replace_another_kind_of_file(content, command, hours_file, tmp_path):
    (path := tmp_path / "keep.json").write_text(content)
    with pytest.raises(gr.InputError, match="something other than limits"):
        gr.chart(NEW).save_limits(path)
    status, _, error = command("chart", hours_file, "--save-limits", path, "-o", tmp_path / "a.svg")
    assert (status, "something other" in error) == (2, True)
    assert [file.read_text() for file in tmp_path.iterdir()] == [content]


def test_damaged_limits_can_be_saved_again(tmp_path):
    (path := tmp_path / "limits.json").write_bytes(VERSION_1.read_bytes()[:100])
    gr.chart(NEW).save_limits(path)
    assert json.loads(path.read_text())["version"] == 3
