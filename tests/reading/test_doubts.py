"""Notes on what is pooled and on the decimal mark, and stops whose choices work."""

import io

import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.errors import InputError
from grouprange.reading.numbers.levels import _normal_deviate, inflation

from .test_layouts import table

X = np.random.default_rng(6).normal(25, 0.4, (20, 4)).round(2)  # simulated
VALUES, LOTS = X.ravel(), np.repeat(np.arange(1, 21), 4)
LEVELS = np.array([0, 0.5, 1.5, 0.2])


def columns(matrix, stem="x"):
    return {f"{stem}{i + 1}": column.round(2) for i, column in enumerate(matrix.T)}


def read(content, **options):
    return gr.read(io.BytesIO(content.encode()), **options)


CLOCK = [f"{6 + lot % 12}:05" for lot in LOTS]
MIXED = {
    "columns": (table(**columns(X + LEVELS)), {}),
    "columns in rising order": (table(**columns(X + np.arange(4) * 2)), {"wide": [1, 2, 3, 4]}),
    "columns far apart, though named": (table(a=X[:3, 0], b=X[:3, 1] + 90), {"wide": "a,b"}),
    "cavities": (table(lot=LOTS, cavity=list("ABCD") * 20, y=(X + LEVELS).ravel()), {}),
    "cavities, ungrouped": (table(nest=list("ABCD") * 20, y=(X + LEVELS).ravel()), {"group": ()}),
    "set points": (
        table(
            oven=LOTS > 10,
            aim=np.tile(np.repeat([0, 5], 20), 2),
            y=VALUES + np.tile(np.repeat([0, 5], 20), 2),
        ),
        {"value": "y", "group": "oven"},
    ),
    "a clock that recurs": (table(at=CLOCK, y=VALUES), {"group": "at"}),
}


@pytest.mark.parametrize("kind", MIXED)
def test_different_things_pooled_are_noted_with_a_remedy_that_works(kind):
    content, options = MIXED[kind]
    (note,) = [n for n in gr.estimate(read(content, **options)).notes if n.code == "mixed_sources"]
    (choice,) = note.choices
    if choice.command is None:
        again = read(content, **options | choice.options)
        for part in again.values() if isinstance(again, dict) else [again]:
            assert not part._context.notes
    else:
        assert choice.command == "screen"


UNMIXED = {
    "one level": table(**columns(X)),
    "rows at different levels": table(**columns(X + np.arange(20)[:, None] / 4)),
    "rows put in order": table(**columns(np.sort(X))),
    "a position": table(lot=LOTS, piece=[1, 2, 3, 4] * 20, y=VALUES),
    "machines between subgroups": table(lot=LOTS, machine=LOTS > 10, y=VALUES + (LOTS > 10)),
    "a class of the value": table(lot=LOTS, bin=np.where(VALUES > 25, "hi", "lo"), y=VALUES),
    "a late entry": table(lot=np.roll(LOTS, -1), y=VALUES),
}


@pytest.mark.parametrize("kind", UNMIXED)
def test_one_process_gets_no_note(load, kind):
    assert not load(UNMIXED[kind]).notes


def test_the_inflation_is_that_of_a_two_way_analysis_of_variance():
    x = X + LEVELS
    residuals = x - x.mean(0) - x.mean(1)[:, None] + x.mean()
    expected = np.sqrt(x.var(axis=1, ddof=1).mean() / ((residuals**2).sum() / (19 * 3)))
    assert inflation(x.ravel(), *map(np.ravel, np.indices(x.shape))) == pytest.approx(expected)
    # Against SciPy's F distribution.
    assert _normal_deviate(9, 3, 57) == pytest.approx(stats.norm.isf(stats.f.sf(9, 3, 57)), abs=0.1)


def test_a_difference_must_be_both_clear_and_notable():
    rng = np.random.default_rng(0)
    slight = rng.normal([0, 0.3], 1, (4000, 2))
    unclear = np.array([[0, 1.0], [0, 2.0], [0, 3.5], [0, 1.5]])
    for x in (slight, unclear):
        assert inflation(x.ravel(), *map(np.ravel, np.indices(x.shape))) is None


def test_before_and_after_are_not_two_subgroups(load):
    for name in ("phase", "tool"):
        loaded = load(table(**{name: ["old"] * 20 + ["new"] * 20}, y=VALUES[:40]))
        assert loaded.data == VALUES[:40].tolist()
        assert f"--stage {name}" in loaded.said
    assert len(load(table(lot=["old"] * 20 + ["new"] * 20, y=VALUES[:40])).data) == 2


POINTS = "lot;y\n1;25.138\n1;25.329\n2;25.132\n2;24.479\n"


def test_a_decimal_flag_that_no_cell_bears_out_is_obeyed_and_noted(load):
    loaded = load(POINTS, decimal=",")
    assert loaded.data == [(2, 191), (2, 653)]
    (other,) = loaded.notes["ambiguous_decimal"].choices
    mended = load(POINTS, **other.options)
    assert (mended.data, mended.notes) == ([(2, 0.191), (2, 0.653)], {})
    assert "ambiguous_decimal" in load(POINTS.replace(".", ","), decimal=".").notes
    assert not load(POINTS.replace(".", ","), decimal=",").notes
    assert not load(POINTS + "2;24.479,5\n", decimal=",").notes
    with pytest.raises(InputError, match=r"'24\.5' is not written like"):
        load(POINTS + "2;24.5\n", decimal=",")


@pytest.mark.parametrize("decimal", [None, ",", "."])
@pytest.mark.parametrize("level", ["25", "425"])
@pytest.mark.parametrize("marks", [",.", ".,"])
def test_one_cell_with_the_other_mark_is_refused_whatever_the_flag(load, decimal, level, marks):
    usual, other = marks
    cells = [f"{level}{usual}498", f"{level}{usual}431", f"{level}{other}512", f"{level}{usual}466"]
    with pytest.raises(InputError, match=f"line 4, column 'y': '{level}[{other}]512'"):
        load("i;y\n" + "".join(f"{i};{c}\n" for i, c in enumerate(cells)), decimal=decimal)


ORDER = np.random.default_rng(0).permutation(20) + 1
TARE = 10 * X[:, 1]
STOPS = {
    "yield and purity": (
        table(order=ORDER, crop=X[:, 0] + 70, purity=X[:, 1] + 72, D3=[0] * 20, D4=[2.114] * 20),
        [{"value": "crop"}, {"value": "purity"}],
    ),
    "gross, tare and net": (
        table(gross=(TARE + X[:, 0]).round(2), tare=TARE.round(1), net=X[:, 0]),
        [{"value": "gross"}, {"value": "tare"}, {"value": "net"}],
    ),
    "alike columns": (
        table(left=X[:, 0], right=X[:, 1]),
        [{"value": "left"}, {"value": "right"}, {"wide": ["left", "right"]}],
    ),
    "two series": (
        table(**columns(X[:, :2], "a"), **columns(X[:, 2:] + 50, "b")),
        [
            *({"value": c} for c in ("a1", "a2", "b1", "b2")),
            {"wide": ["a1", "a2"]},
            {"wide": ["b1", "b2"]},
        ],
    ),
    "a clock": (table(at=CLOCK, y=VALUES), [{"group": ["at"]}, {"size": 4}, {"group": ()}]),
    "crossed labels": (
        table(who=list("AB") * 6, part=list("uvw") * 4, y=VALUES[:12]),
        [{"group": ["who"]}, {"group": ["part"]}, {"group": ["who", "part"]}, {"group": ()}],
    ),
    "stacked": (
        table(lot=LOTS, what=list("dl") * 40, y=VALUES + [0, 90] * 40),
        [{"by": "what"}, {"group": ["what"]}, {"group": ()}],
    ),
    "a mark": ("y\n1,234\n1,300\n", [{"decimal": ","}, {"decimal": "."}]),
    "day or month": (
        "on\n01/02/2026\n01/03/2026\n02/04/2026\n",
        [{"day_first": True}, {"day_first": False}],
    ),
    "a form": (
        table(**columns(X[:4], "Subgroup ")),
        [{"transpose": True}, {"wide": [f"Subgroup {i}" for i in (1, 2, 3, 4)]}],
    ),
}


@pytest.mark.parametrize("kind", STOPS)
def test_a_stop_offers_the_real_candidates_and_each_works(kind):
    content, expected = STOPS[kind]
    with pytest.raises(InputError) as stop:
        read(content)
    assert "--" not in str(stop.value)
    choices = [choice for choice in stop.value.choices if choice.command is None]
    assert [choice.options for choice in choices if "cells" not in choice.options] == expected
    for choice in choices:
        assert choice.about
        assert read(content, **choice.options)
    screens = any(choice.command == "screen" for choice in stop.value.choices)
    assert screens == bool({"value", "by"} & set(expected[0]))


def test_a_run_order_and_chart_factors_raise_no_question(load):
    content = table(std=ORDER, D3=[0] * 20, D4=[2.114] * 20, mass=X[:, 0])
    assert load(content).data == X[:, 0].tolist()
