import html
import json
import os
import re
import shutil
import subprocess

import numpy as np
import pytest

import grouprange as gr
from grouprange.display.chart import report

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]
# The report allows no script, so a page around it does the measuring.
MEASURE = """
onload = () => document.body.textContent = JSON.stringify([0, 1].map(i => {
  const page = frames[i].document;
  return {
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    pictures: [...page.images].map(image => image.naturalWidth),
    scripts: page.scripts.length,
    labels: [...page.querySelectorAll(".signals td:first-child")].map(cell => cell.innerText),
  };
}));
"""


@pytest.fixture(scope="module")
def page(odd_chart, tmp_path_factory):
    odd_chart.save(path := tmp_path_factory.mktemp("report") / "report.html")
    return path.read_text("utf-8")


def listed(page):
    """The positions in each list of a long report."""
    return [
        [
            position
            for ends in (re.findall(r"\d+", span) for span in text.split(","))
            for position in range(int(ends[0]), int(ends[-1]) + 1)
        ]
        for text in re.findall(r'<td class="list">(.*?)</td>', page)
    ]


def test_the_page_is_complete_and_needs_no_network(page, odd_chart):
    headings = ["Notes", "Signals", "Limits", "Process", "Run lengths"]
    assert re.findall("<h2>(.*?)</h2>", page.partition("Signature")[2])[:5] == headings
    assert "In 4 subgroups, 4 points are beyond the limits" in page
    assert f"{odd_chart.interval[0]:.3f}"[:-1] in page
    assert set(re.findall(r'(?:src|srcset|href)="(\w+)', page)) == {"data"}
    assert "<script" not in page


def test_100_000_subgroups_fit_in_2_mb_with_every_signal(rng, tmp_path):
    data = rng.normal(size=(100_000, 5))
    data[rng.random(data.shape) < 0.05] = np.nan
    data[90_000:] += 1
    chart = gr.chart(data, baseline=50_000, rules="nelson")
    chart.save(path := tmp_path / "report.html")
    assert path.stat().st_size < 2_000_000
    found = sorted(position for each in listed(path.read_text("utf-8")) for position in each)
    assert found == [signal.position for signal in chart.signals]


def test_positions_stand_in_for_labels_that_would_not_fit(monkeypatch, tmp_path):
    rows = "\n".join(f"L{i + 5000},{9 * (i % 2) + j}" for i in range(500) for j in (0, 1))
    (path := tmp_path / "a&b.csv").write_text("lot,x\n" + rows)
    monkeypatch.setattr(report, "_LABEL_BYTES", 1000)
    page = report.report_html(gr.chart(gr.read(path, value="x", group="lot"), center=0))
    assert listed(page) == [list(range(2, 501, 2))]
    assert all(text in page for text in ("counted from 1", "a&amp;b.csv"))


@pytest.mark.skipif(CHROMIUM is None, reason="Chromium isn't on the PATH")
def test_a_browser_shows_it_wide_and_narrow(page, odd_labels, tmp_path):
    frames = (f'<iframe width="{w}" srcdoc="{html.escape(page)}"></iframe>' for w in (1200, 360))
    outer = f'<!doctype html><meta charset="utf-8"><script>{MEASURE}</script>{"".join(frames)}'
    (path := tmp_path / "outer.html").write_text(outer, "utf-8")
    words = [CHROMIUM, *FLAGS, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    dom = subprocess.run([*words, path.as_uri()], capture_output=True, check=True, timeout=120)
    body = re.search("<body>(.*)</body>", dom.stdout.decode(), re.DOTALL)[1]
    wide, narrow = json.loads(html.unescape(body))
    for view in (wide, narrow):
        assert (view["overflow"], view["scripts"]) == (0, 0)
        assert {odd_labels[0], "$x$ (excluded)", odd_labels[2]} <= set(view["labels"])
        assert len(view["pictures"]) == 2
        assert all(view["pictures"])


def test_the_verdict_is_no_alarm_where_only_the_excluded_signal(tmp_path):
    rows = [[5, 7, 6], [6, 4, 5], [7, 5, 6], [6, 5, 7], [5, 6, 7], [12, 14, 13]]
    for options, alarm in (({"baseline": 5}, True), ({"exclude": [6]}, False)):
        chart = gr.chart(rows, **options)
        assert chart.signals
        chart.save(path := tmp_path / "report.html")
        assert ('<p class="bad">' in path.read_text("utf-8")) == alarm
