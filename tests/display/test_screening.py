import re
from xml.etree import ElementTree

import numpy as np
import polars as pl
import pytest

import grouprange as gr
from grouprange.display.kit.formats import WIDTH
from grouprange.display.screening import overview
from grouprange.display.screening import report as screening_report
from grouprange.display.screening.sketches import sketch


def numbers(path):
    return [float(x) for x in re.findall(r"[\d.]+", path)]


@pytest.fixture(scope="module")
def screening(odd_labels):
    """Simulated: each is nearer its limit than the one before."""
    values = np.random.default_rng(2).normal(size=(5, 10, 3)) + np.arange(5)[:, None, None]
    return gr.screen(dict(zip(odd_labels, values, strict=True)) | {"<b>": [1, 1]}, usl=7)


def test_marks_and_rows_link_to_their_own_charts(screening, monkeypatch):
    monkeypatch.setattr(screening_report, "MOST_CHARTS", 4)
    page = screening_report.screening_html(screening)
    charts = re.findall(r'<article id="(\w+)">.*?</a>(.*?)</h3>', page)
    marks = re.findall(r'href="#(\w+)" title="(.*?)".*?--y:([\d.]+)', page)[::-1]
    assert re.findall(r'<td><a href="#(\w+)">(.*?)</a>', page) == charts
    assert [mark[:2] for mark in marks] == charts
    downs = [float(mark[2]) for mark in marks]
    indices = [y for _, y in overview.places(screening).values()][:4]
    assert np.corrcoef(downs, indices)[0, 1] == pytest.approx(-1)
    assert len(charts) == 4
    assert all(text in page for text in ("Only the worst 4", "&lt;script&gt;", "&lt;b&gt;"))
    assert "<script" not in page


def test_the_overview_plots_the_lesser_index_against_stability(screening, tmp_path):
    frame = screening.to_frame().drop_nulls("sigma")
    expected = np.c_[frame["stability_index"], frame.select("cpk", "ppk").min_horizontal()]
    np.testing.assert_allclose(list(overview.places(screening).values()), expected)
    screening.save(tmp_path / "overview.svg")
    assert r"$\bad{$" in {each.text for each in ElementTree.parse(tmp_path / "overview.svg").iter()}
    assert "<script" not in screening._repr_html_()


def test_without_specifications_it_plots_the_share_that_signals():
    screening = gr.screen({"a": [0, 1, 2.5, 3.5]}, sigma=1, center=0)
    assert overview.places(screening)["a"] == pytest.approx((np.std([0, 1, 2.5, 3.5], ddof=1), 25))


def test_a_sketch_puts_points_and_limits_on_one_scale():
    chart = gr.chart([0, 3, np.nan, 7], sigma=1, center=0)  # from -3 at 100 up to 7 at 0
    paths = sketch(chart.panels["individual"], 1, 100).paths
    assert numbers(paths["points"]) == [1, 70, 2, 40, 4, 0]
    assert numbers(paths["limits"]) == [0.5, 100, 4.5, 0.5, 40, 4.5]
    assert paths["beyond"] == "M4 0h0"


def test_a_long_sketch_is_bounded_and_keeps_its_extremes(rng):
    values = rng.normal(size=50_000)
    values[12_344], values[777] = 9, -9
    paths = sketch(gr.chart(values, rules="nelson").panels["individual"], 1, 100).paths
    assert sum(map(len, paths.values())) < 3500
    assert {(12_345, 0), (778, 100)} <= set(
        map(tuple, np.reshape(numbers(paths["points"]), (-1, 2)))
    )


def test_the_verdict_names_moving_characteristics_once():
    """Simulated: a step of six sigmas in each."""
    values = np.random.default_rng(3).normal(size=(2, 40)) + np.repeat([0, 6], 20)
    text = " ".join(repr(gr.screen({"a": values[0], "b": values[1]})).split())
    assert "The level moves in each of them." in text


def test_the_account_of_a_frame_is_wrapped():
    values = np.random.default_rng(3).normal(size=(8, 20)) + 100 * np.arange(8)[:, None]
    frame = pl.DataFrame(
        dict(zip((f"{x} of the housing" for x in "abcdefgh"), values, strict=True))
    )
    text = repr(gr.screen(frame))
    assert "is a characteristic" in " ".join(text.split())
    assert max(map(len, text.splitlines())) <= WIDTH
