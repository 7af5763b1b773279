"""One-sided specifications, long integers, and what a study says it is about."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import grouprange as gr

EXAMPLE = Path(__file__).parents[2] / "examples" / "simulated_gauge_study.csv"
LONG = 1_700_000_000_000_000_000


def text(study):
    return " ".join(repr(study).split())


def test_one_limit_takes_three_standard_deviations_against_the_room(simulate):
    values = simulate()
    for study in (gr.gauge(values, lsl=40), gr.gauge(-values, usl=-40)):
        for found in study.methods.values():
            assert found.percent_tolerance == pytest.approx(300 * found.grr / (values.mean() - 40))
        assert (study.tolerance, study.verdict.basis) == (None, "percent_tolerance")
        assert study.to_frame()["percent_tolerance"][7] == pytest.approx(found.percent_tolerance)
        assert "twice the distance from the mean to the" in text(study)
        assert len(study.plot(Figure().subplots(6))) == 6


def test_a_type_1_study_measures_the_room_from_its_reference():
    study = gr.gauge([4.9, 5.0, 5.1], reference=5.1, usl=8.1)
    assert (study.cg, study.cgk) == pytest.approx((0.2 * 6 / 0.6, (0.6 - 0.1) / 0.3))


def test_a_limit_that_the_parts_are_beyond_is_not_used(simulate):
    study = gr.gauge(simulate(), usl=40)
    assert (study.verdict.basis, study.notes[0].code) == ("percent_study", "unused_specification")


def test_long_integers_keep_every_digit(simulate):
    small = np.round(simulate((4, 2, 3)) * 10).astype(np.int64)
    rows = "".join(f"{i},{j},{LONG + int(small[i, j, k])}\n" for i, j, k in np.ndindex(4, 2, 3))
    for limits in ({"lsl": 700}, {"lsl": 1000, "usl": 1050}):
        expected = gr.gauge(small, **limits).methods["anova"].percent_tolerance
        for data in (small + LONG, io.BytesIO(f"part,operator,value\n{rows}".encode())):
            study = gr.gauge(data, **{name: LONG + x for name, x in limits.items()})
            assert study.methods["anova"].percent_tolerance == pytest.approx(expected)


def test_a_long_reference(command, tmp_path):
    (path := tmp_path / "clock.csv").write_text(
        "ns\n" + "\n".join(str(LONG + x) for x in (3, 7, 5))
    )
    arguments = ("gauge", path, "--reference", LONG + 1, "--usl", LONG + 101)
    found = json.loads(command(*arguments, "--json")[1])
    assert (found["bias"], found["sd"], found["cg"]) == pytest.approx((4, 2, 40 / 12))
    assert f"measured from {LONG + 3}" in " ".join(command(*arguments)[1].split())


def test_the_title_and_details_reach_the_report_as_text(command, tmp_path):
    about = ("--title", "Shaft <b>", "--detail", "Gauge=M4\x1b", "--detail", "By=Ann")
    status, out, _ = command("gauge", EXAMPLE, *about, "--json", "-o", tmp_path / "study.html")
    assert (status, json.loads(out)["characteristic"]) == (0, "diameter")
    page = (tmp_path / "study.html").read_text("utf-8")
    assert all(words in page for words in ("Shaft &lt;b&gt;", "M4\\x1b", "Ann", "diameter"))


def test_a_nested_study_under_reused_labels_is_suspected(simulate):
    assert "nested" in text(gr.gauge(simulate(part=0, interaction=6)))
    mild = gr.gauge(simulate((20, 3, 3), interaction=1))
    assert "interaction" in [note.code for note in mild.notes]
    assert "nested" not in text(mild)


def test_swapped_parts_and_operators_are_suspected(simulate):
    values = simulate()
    assert "swapped" in text(gr.gauge(values.swapaxes(0, 1)))
    assert "swapped" not in text(gr.gauge(values))
