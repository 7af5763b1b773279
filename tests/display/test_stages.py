import re

import numpy as np
import pytest
from matplotlib.figure import Figure

import grouprange as gr
from grouprange.display.export import rendered


@pytest.fixture(scope="module")
def stages():
    """Simulated: the spread falls, and the last subgroup has shifted."""
    values = np.random.default_rng(4).normal(size=(20, 4)) * np.repeat([3, 1], [12, 8])[:, None]
    values[-1] += 4
    return gr.chart(values, stage=["<i>old"] * 12 + ["$new$"] * 8, lsl=-12, usl=12)


def test_each_stage_has_its_own_stretch_of_the_axis(stages):
    ax = stages.plot(Figure((9, 5)).subplots(2))[0]
    drawn = {"limits": [], "beyond the limits": []}
    for line in ax.lines:
        drawn.get(line.get_label(), []).append(line.get_xydata().tolist())
    old, new = (chart.panels["mean"] for chart in stages.results.values())
    first, second = old.limits[4].upper, new.limits[4].upper
    assert drawn["limits"] == [[[0.5, first], [12.5, first]], [[12.5, second], [20.5, second]]]
    assert drawn["beyond the limits"][-1][-1] == [20, new.points[-1]]
    texts = [text.get_text() for text in ax.texts]
    assert texts[:2] == ["<i>old", "$new$"]
    assert float(texts[2].removeprefix("UCL")) == pytest.approx(second, abs=1e-3)


def test_one_report_and_one_picture_tell_of_every_stage(stages):
    page, ratio = rendered(stages, "a.html").decode(), f"{stages.changes[0].ratio:.3f}"
    assert re.findall("<h2>Stage: (.*?)</h2>", page) == ["&lt;i&gt;old", "$new$"]
    assert f'<td class="n">{ratio} (' in page
    assert 'id="histogram"' in page
    assert f"sigma ratio: {ratio}" in rendered(stages, "a.svg").decode()
    assert "in 2 stages" in stages._repr_html_()
