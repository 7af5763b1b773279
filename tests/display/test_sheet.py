"""A report's first page: what it says, and that it is one page in print. The data is simulated."""

import base64
import html
import re
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import grouprange as gr
from benchmarks.serving import CHROMIUM, chromium
from grouprange.data.dataset import About
from grouprange.display.export import rendered
from grouprange.display.kit.identity import Identity, source_rows
from grouprange.wording import as_flags, speaking

CROWDED = {
    "title": "シリンダー内径の工程能力調査報告書" * 9,
    "details": {f"Detail {i}": "W" * 90 + " とても長い説明" * 9 for i in range(30)},
}
NOTES = tuple(gr.Note(f"code_{i}", f"Matter {i} " + "goes on and on " * 60) for i in range(9))


def words_of(page):
    return " ".join(html.unescape(re.sub(r"(?s)<style.*?</style>|<.*?>", "", page)).split())


@pytest.fixture(scope="module")
def bores(tmp_path_factory):
    values = (
        np.random.default_rng(1).normal(25, 0.01, (30, 4)) + 0.04 * (np.arange(30) >= 20)[:, None]
    )
    rows = (f"{i + 1},{x:.4f}" for i, row in enumerate(values) for x in row)
    (path := tmp_path_factory.mktemp("bores") / "march.csv").write_text(
        "\n".join(["sample,Bore (mm)", *rows])
    )
    return gr.read(path)


def test_it_says_what_it_is_about_and_has_no_flags_or_codes(bores):
    options = {"title": "Housing <A>", "details": {"Gauge": "BG-7"}, "causes": {21: "New tool"}}
    chart = gr.chart(bores, usl=25.05, **options)
    with speaking(as_flags):
        page = rendered(chart, "a.html").decode()
    sheet, _, rest = words_of(page).partition("Signature")
    assert "<h1>Housing &lt;A&gt;: Bore (mm)</h1>" in page
    for text in ("Gauge: BG-7", "Data: march.csv", "Not stable.", "Not capable.", '("New tool")'):
        assert text in sheet
    assert "the option “Start a stage at 21”" in rest
    assert "moving_level" in [note.code for note in chart.notes]
    assert not re.search(r"--[a-z]|[a-z]_[a-z]|[a-z]=", sheet + rest)
    pictures = [base64.b64decode(url).decode() for url in re.findall('base64,(.*?)"', page)]
    assert [picture.count(">Bore (mm)<") for picture in pictures[:2]] == [2, 2]


def test_a_report_on_saved_limits_names_them(bores, tmp_path):
    gr.chart(bores, baseline=20, lsl=24.9, usl=25.1).save_limits(path := tmp_path / "limits.json")
    chart = gr.chart([[25, 25.01, 24.99, 25.02]] * 2, limits=path)
    named = "for Bore (mm), from march.csv, specified as 24.9 to 25.1"
    assert f"Saved limits: {named}" in words_of(rendered(chart, "a.html").decode())
    assert named in " ".join(str(chart).split())


@pytest.mark.parametrize(
    ("about", "heading"),
    [
        (About(), "Kind"),
        (About("bore", "mm"), "bore (mm)"),
        (About("Bore [mm]", "mm", "Line 2"), "Line 2: Bore [mm]"),
        (About("bore", None, "Bore"), "Bore"),
        (About("x", None, "Box 7"), "Box 7: x"),
    ],
)
def test_the_heading_names_each_thing_once(about, heading):
    identity = Identity("Kind", about, source_rows(None, ["", "2026-03-01", "2026-03-09", ""]))
    assert (identity.heading, identity.is_cut) == (heading, False)
    assert identity.details == [("Dates", "2026-03-01 to 2026-03-09")]


@pytest.mark.parametrize("name", ["Bore", "Bore (mm)"])
def test_a_title_that_names_the_characteristic_stands_alone(name):
    identity = Identity("Kind", About(name, "mm", "Housing, bore diameter"), [])
    assert (identity.heading, identity.is_cut) == ("Housing, bore diameter", False)
    assert identity.details == [("Characteristic", "Bore (mm)")]


def crowded_results():
    rng = np.random.default_rng(2)
    values = rng.normal(size=(48, 4)) + np.linspace(0, 9, 48)[:, None]
    causes = dict.fromkeys(range(1, 49), "締め付けが緩んでいた " * 20)
    options = {"lsl": -1, "usl": 8, "target": 3, "rules": "nelson", "causes": causes, **CROWDED}
    stage = np.repeat([f"Stage {i} " + "段階" * 30 for i in range(6)], 8).tolist()
    yield gr.chart(values, kind="i-mr-r", exclude=[3, 9, 27], baseline=40, **options)
    yield gr.chart(values, kind="i-mr-r", stage=stage, **options)
    readings = rng.normal(size=(10, 3, 3)) + 5 * rng.normal(size=(10, 1, 1))
    yield gr.gauge(readings, tolerance=40, **CROWDED)


@pytest.mark.skipif(
    CHROMIUM is None or not shutil.which("pdftotext"), reason="it needs Chromium and pdftotext"
)
def test_nothing_pushes_the_signature_off_the_first_page(tmp_path):
    with chromium() as browser:
        page = browser.new_page()
        for result in crowded_results():
            page.set_content(rendered(replace(result, notes=NOTES), "a.html").decode())
            assert page.text_content("#about").count("W" * 90) == 30
            for paper in ("A4", "Letter"):
                page.pdf(path=(path := tmp_path / "first.pdf"), format=paper, page_ranges="1")
                first = subprocess.check_output(["pdftotext", "-layout", path, "-"]).decode()
                needed = ("Histogram", "Probability plot", "How they were computed", "in brief")
                assert all(text in first.partition("Signature")[0] for text in needed)
                assert "Signature" in first
                assert "About the data" not in first
        browser.close()
