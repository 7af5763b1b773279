"""Stages, many columns in one pass, and the preview."""

import io

import numpy as np
import pytest

import grouprange as gr
from grouprange.errors import InputError
from grouprange.reading.characteristics.columns import read_columns
from grouprange.reading.formats.sources import Upload
from grouprange.reading.gauge.options import GaugeOptions
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import Options
from grouprange.reading.pipeline import open_table
from grouprange.reading.preview import preview

from .conftest import contents
from .test_layouts import SIX, SUBGROUPS, VALUES, X, family, table
from .test_stored import SHEET, xlsx


def stages(load, content, **options):
    loaded = load(content, stage="when", replay=True, **options)
    return {label: contents(part) for label, part in loaded.dataset._stages.items()}


def test_every_layout_is_read_in_stages(load):
    halves = ["old"] * 3 + ["new"] * 3
    long = table(when=np.repeat(halves, 4), sample=SIX[:12] * 2, y=VALUES)
    assert stages(load, long) == {"old": SUBGROUPS[:3], "new": SUBGROUPS[3:]}
    assert load(long, stage="when").data == SUBGROUPS
    wide = table(when=halves, lot=[1, 2, 3] * 2, **family())
    assert stages(load, wide, group="lot") == {"old": X[:3].tolist(), "new": X[3:].tolist()}
    ranges = table(when=[1, "", "", 2, "", ""], R=np.ptp(X, axis=1).round(2))
    assert stages(load, ranges, size=4) == {"1": SUBGROUPS[:3], "2": SUBGROUPS[3:]}
    dates = [f"2026-03-{day:02}" for day in (1, 3, 4, 20, 25, 27)]
    assert stages(load, table(when=halves, on=dates)) == {"old": [2, 1], "new": [5, 2]}


def test_runs_start_anew_in_each_stage(load):
    data = load(table(when=[1] * 10 + [2] * 14, y=VALUES), stage="when", size=4).dataset
    partitions = [gr.estimate(part).partition for part in data._stages.values()]
    assert partitions == [{4: 2, 2: 1}, {4: 3, 2: 1}]


def test_a_label_that_comes_back_is_a_new_stage_unless_labels_alternate(load):
    found = stages(load, table(when=np.repeat(list("ABA"), 8), y=VALUES))
    assert found == {"A": VALUES[:8], "B": VALUES[8:16], "A (2)": VALUES[16:]}
    with pytest.raises(InputError, match=r"changes 23 times.*--by"):
        load(table(when=list("AB") * 12, y=VALUES), stage="when")


def test_recorded_means_and_ranges_of_two(load):
    content = table(xbar=[5.5, 6.0, 5.0], R=[1.0, 0.5, 2.0])
    assert load(content, size=2).sample.table(0).means is None
    loaded = load(content, size=2, mean="xbar", replay=True)
    assert loaded.data == [(2, 1), (2, 0.5), (2, 2)]
    assert loaded.sample.table(0).means.tolist() == [5.5, 6, 5]
    assert load(table(R=[1.0, 0.5], n=[2, 2])).data == [(2, 1), (2, 0.5)]
    for options, message in (
        ({"size": 1}, "larger --size"),
        ({"value": "R", "mean": "xbar"}, "drop one"),
    ):
        with pytest.raises(InputError, match=message):
            load(content, **options)


def test_size_one_means_individuals(load):
    loaded = load(table(lot=SIX, y=VALUES), size=1, replay=True)
    assert (loaded.data, loaded.sample.size) == (VALUES, None)
    assert gr.chart(VALUES, size=1).to_dict() == gr.chart(VALUES).to_dict()


def test_labels_1_and_1_point_0_are_one_subgroup(load):
    assert load(
        "lot,y\n1,2\n1.0,3\n2.0,4\n2,7\n2.10,1\n2.10,5\n2.1,1\n2.1,2\n", group="lot"
    ).data == [(2, 1), (2, 3), (2, 4), (2, 1)]


def test_the_offset_of_long_integers_is_kept(load):
    assert load(table(y=[10**18 + k for k in (4, 1, 9)])).context.offset == 10**18 + 1


@pytest.mark.parametrize("options", [{}, {"size": 3}])
def test_many_columns_are_read_as_each_would_be(options):
    content = table(
        lot=SIX,
        plain=VALUES,
        gappy=["", *VALUES[1:]],
        grouped=[f'"{1000 * y:,.1f}"' for y in VALUES],
        long=[10**18 + round(100 * y) for y in VALUES],
        odd=[*VALUES[:5], "<1", *VALUES[6:]],
    ).encode()
    opened = open_table(io.BytesIO(content), Options())
    survey = Survey(opened, Options(**options))
    *found, (_, error) = read_columns(survey, opened.columns[1:]).items()
    assert "line 7, column 'odd'" in str(error)
    for column, data in found:
        alone = gr.read(io.BytesIO(content), value=column.name, **options)
        assert (contents(data), data._context) == (contents(alone), alone._context)
        assert data.reading.flags == alone.reading.flags


def test_a_preview_tells_the_use_of_each_row_and_column():
    content = (
        "Shafts\n" + table(lot=list("uvwxyz"), **family(), mean=X.mean(1)) + "Total,1,2,3,4,5\n"
    )
    shown = preview(Upload(content.encode(), "shafts.csv"), Options())
    assert shown.data.reading.source == "shafts.csv"
    assert [column.use for column in shown.columns] == ["label", *["wide"] * 4, None]
    reasons = [row.left_out for row in shown.rows]
    assert reasons == ["above the table", *[None] * 7, "totals or notes at the foot"]


def test_a_preview_hides_the_noise_of_a_sheets_formulas():
    rows = [["y"], [25.00160000000001], [0.01299999999999812], [1.234567890123456]]
    shown = preview(Upload(xlsx(May=rows), "a.xlsx"), Options())
    assert [row.cells for row in shown.rows[1:]] == [
        ("25.0016",),
        ("0.013",),
        ("1.23456789",),
    ]


@pytest.mark.parametrize("gap", [0, 40])
def test_labels_that_take_turns_are_offered_apart_if_their_levels_differ(gap, rng):
    values = (rng.normal(size=(20, 3)) + gap * np.arange(3)).round(3)
    content = table(char=["bore", "length", "depth"] * 20, value=values.ravel()).encode()
    with pytest.raises(InputError, match="differs widely" if gap else "aren't evident") as stop:
        gr.read(io.BytesIO(content))
    apart = [choice.options for choice in stop.value.choices if "by" in choice.options]
    assert apart == [{"by": "char"}] * bool(gap)
    assert any(choice.command == "screen" for choice in stop.value.choices) == bool(gap)
    for options in apart:
        assert list(gr.read(io.BytesIO(content), **options)) == ["bore", "length", "depth"]
        assert len(gr.screen(io.BytesIO(content)).results) == 3


def test_a_preview_survives_a_stop(tmp_path):
    shown = preview(Upload(table(oil=VALUES, water=VALUES[::-1]).encode(), "a.csv"), Options())
    assert shown.error.choices
    assert ([c.name for c in shown.columns], shown.rows[0].cells[0]) == (["oil", "water"], "oil")
    assert preview(Upload(xlsx(May=SHEET, June=SHEET), "b"), Options()).sheets == ("May", "June")
    gone = preview(Upload(tmp_path / "x1y2", "c.csv"), Options())
    assert "c.csv" in str(gone.error)
    assert "x1y2" not in str(gone.error)


def test_a_preview_of_a_gauge_study():
    content = table(operator=list("AAABBB"), part=[1, 2, 3] * 2, **family("trial {}")).encode()
    shown = preview(Upload(content, "study.csv"), GaugeOptions())
    assert [column.use for column in shown.columns] == ["operator", "part", *["wide"] * 4]
