import html
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import matplotlib
import pytest
from matplotlib.figure import Figure

import grouprange as gr
from grouprange.display.export import rendered
from grouprange.wording import Message, as_flags, speaking

DATA = [[1, 2], [2, 4], [3, 3.5]]
STYLE = {"text.usetex": True, "axes.facecolor": "black", "savefig.bbox": "tight", "font.size": 30}


def test_pictures_ignore_the_users_style_in_any_thread_and_leave_it_alone():
    chart = gr.chart(DATA)
    plain = rendered(chart, "a.svg")
    with matplotlib.rc_context(STYLE):
        with ThreadPoolExecutor(3) as pool:
            assert set(pool.map(rendered, [chart] * 3, ["a.svg"] * 3)) == {plain}
        assert {name: matplotlib.rcParams[name] for name in STYLE} == STYLE


def test_the_users_axes_follow_their_style():
    with matplotlib.rc_context({"font.family": "serif"}):
        axes = gr.chart(DATA).plot(Figure().subplots(2))
    assert axes[1].xaxis.label.get_fontfamily() == ["serif"]


@pytest.mark.parametrize(("backend", "kept"), [("not_installed", None), ("pdf", "pdf")])
def test_the_environment_neither_changes_a_picture_nor_is_changed(backend, kept, tmp_path):
    (tmp_path / "matplotlibrc").write_text("axes.facecolor: black\ntext.usetex: True\n")
    program = (
        f"import os, grouprange as gr; gr.chart({DATA}).save('a.svg'); import matplotlib as m;"
        "print(os.environ['MPLBACKEND'], m.rcParams['axes.facecolor'],"
        " m.rcParams._get_backend_or_none())"
    )
    environment = os.environ | {"MPLBACKEND": backend}
    said = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=environment)
    assert said.decode().split() == [backend, "black", str(kept)]
    assert (tmp_path / "a.svg").read_bytes() == rendered(gr.chart(DATA), "a.svg")


@pytest.mark.parametrize("path", ["a.svg", "a.html"])
def test_a_file_words_its_remedies_for_a_reader_whatever_the_front_end(path):
    remedies = "Give ", gr.Choice(size=7), ", or use ", gr.Choice("Find the shape", dist="auto")
    chart = replace(gr.chart(DATA), notes=(gr.Note("some_doubt", Message(*remedies, ".")),))
    with speaking(as_flags):
        text = html.unescape(rendered(chart, path).decode())
    assert "Give the subgroups' size “7”, or use the option “Find the shape”." in text
    assert "doubt" not in text
