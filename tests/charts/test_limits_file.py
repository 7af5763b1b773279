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
    [{}, {"kind": "xbar-s", "alpha": 0.01}, {"dist": "weibull:1.5", "origin": -1, "trim": 1}],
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
    with pytest.raises(gr.InputError, match="give size or group"):
        gr.chart(hours, limits=VERSION_1)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        ({"version": 2}, "version 2.*upgrade"),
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

    (path := tmp_path / "limits.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"limits\.json"):
        gr.chart(NEW).save_limits(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_python_overwrites_no_input(tmp_path):
    (data := tmp_path / "data.html").write_text("x\n1\n3\n2\n5\n")
    chart = gr.chart(gr.read(data))
    chart.save_limits(limits := tmp_path / "limits.json")
    for write, path in [(chart.save, data), (gr.chart([1, 2], limits=limits).save_limits, limits)]:
        with pytest.raises(gr.InputError, match="overwrite"):
            write(path)
