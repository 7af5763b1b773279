"""Simulated exports with a row for each feature. Sigma is the mean moving range over 1.128."""

import io

import numpy as np
import pytest

import grouprange as gr
from grouprange.wording import as_flags

FEATURES = {  # its kind, nominal and tolerances; and the level of its values
    "bore A": ("diameter,18,0.01,-0.01", 18),
    "bore B": ("diameter,32,0.02,-0.02", 32),
    "pin": ("diameter,18,0.02,0.01", 18.015),
    "top": ("flatness,0,0.03,0", 0.01),
    "step": ("distance,7,0.05,-0.05", 7),
}
NOISE = np.random.default_rng(5).normal(0, 0.002, (20, len(FEATURES)))
VALUES = dict(zip(FEATURES, (NOISE + [f[1] for f in FEATURES.values()]).round(4).T, strict=True))


def screened(text, **options):
    return gr.screen(io.BytesIO(text.encode()), **options)


def stacked(header, pattern):
    lines = [header]
    for part in range(20):
        for name, (drawn, _) in FEATURES.items():
            kind, nominal, *_ = drawn.split(",")
            x = VALUES[name][part]
            own = {"name": name, "drawn": drawn, "kind": kind, "off": f"{x - float(nominal):.4f}"}
            lines.append(pattern.format(part=part + 1, x=x, **own))
    return "\n".join(lines)


def assert_each_alone(screening):
    expected = {n: np.abs(np.diff(x)).mean() * np.sqrt(np.pi) / 2 for n, x in VALUES.items()}
    assert {n: c.sigma for n, c in screening.results.items()} == pytest.approx(expected)


def test_a_measuring_machine_s_table():
    header = "plan,partnb,id,type,nominal,uppertol,lowertol,ist,abw"
    screening = screened(stacked(header, "P7,{part},{name},{drawn},{x},{off}"))
    assert_each_alone(screening)
    limits = {n: (c.capability.lsl, c.capability.usl) for n, c in screening.results.items()}
    assert [limits[n] for n in FEATURES] == [
        (17.99, 18.01),
        (31.98, 32.02),
        (18.01, 18.02),
        (None, 0.03),
        (6.95, 7.05),
    ]


def test_the_levels_outweigh_a_heading_like_name():
    assert_each_alone(screened(stacked("name,what,units,entry", "RUN-{part},{name},{kind},{x}")))


def test_rows_that_are_features_are_asked_about_and_both_answers_work():
    lines = (f"{name},{','.join(map(str, x))}" for name, x in VALUES.items())
    text = "\n".join([",".join(["", *map(str, range(1, 21))]), *lines])
    with pytest.raises(gr.InputError, match="each row is a characteristic") as stop:
        screened(text)
    rows, columns = (screened(text, **choice.options) for choice in stop.value.choices[:2])
    assert_each_alone(rows)
    assert len(columns.results) == 20


def test_screen_never_advises_screen():
    with pytest.raises(gr.InputError) as stop:
        screened(stacked("spot,board,volume,area", "{name},B{part},{x},1{x}"))
    assert "--by spot" in stop.value.message.worded(as_flags)
    assert "grouprange screen" not in stop.value.message.worded(as_flags)
