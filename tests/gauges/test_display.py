"""The pictures, the report and the command."""

import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from matplotlib.figure import Figure

import grouprange as gr
from docs.scripts.gauge_example import study_text

EXAMPLE = Path(__file__).parents[2] / "examples" / "simulated_gauge_study.csv"


def drawn(study, count):
    return {ax.get_title("left"): ax for ax in study.plot(Figure().subplots(count))}


def has_line(ax, y):
    heights = (np.asarray(line.get_ydata(), dtype=float) for line in ax.lines)
    return any(len(each) == len(y) and np.allclose(each, y, rtol=1e-4) for each in heights)


def test_the_example_is_what_its_script_writes():
    assert EXAMPLE.read_text("utf-8") == study_text()


def test_the_plots_show_the_study(simulate):
    values = simulate() - 100
    study, means, ranges = gr.gauge(values), values.mean(axis=2), np.ptp(values, axis=2)
    axes = drawn(study, 6)
    assert has_line(axes["Range chart"], ranges[:, 1])
    assert has_line(axes["Range chart"], [2.5746 * ranges.mean()] * 31)  # D4, from the usual tables
    assert has_line(axes["Mean chart"], means[:, 2])
    assert has_line(axes["Mean chart"], [values.mean() - 1.02333 * ranges.mean()] * 31)  # A2
    assert has_line(axes["Readings by part"], means.mean(axis=1))
    assert has_line(axes["Readings by operator"], means.mean(axis=0))
    assert has_line(axes["Interaction"], means[:, 0] - means.mean(axis=1))
    bars = [bar.get_height() for bar in axes["Components of variation"].patches]
    assert bars[::4] == pytest.approx([found.percent_study for found in study.methods.values()])


def test_fewer_plots_where_there_is_less_to_show(simulate):
    assert "Interaction" not in drawn(gr.gauge(simulate((5, 1, 2))), 4)
    (ax,) = drawn(gr.gauge([4.9, 5.2, 5.1], reference=5, tolerance=4), 1).values()
    assert all(has_line(ax, y) for y in ([4.9, 5.2, 5.1], [4.6, 4.6], [5.4, 5.4]))
    with pytest.raises(gr.InputError, match="give 6 Matplotlib axes"):
        drawn(gr.gauge(simulate()), 4)


def test_labels_stay_text(simulate, tmp_path):
    values, names = simulate((4, 2, 2)), ["<script>\x1b[31m", r"_$\oops$"]
    rows = [(f"SN-2026-000{i}", names[j], values[i, j, k]) for i, j, k in np.ndindex(4, 2, 2)]
    study = gr.gauge(pl.DataFrame(rows[1:], schema=["part", "operator", "value"], orient="row"))
    study.save(tmp_path / "report.html")
    for page in ((tmp_path / "report.html").read_text("utf-8"), study._repr_html_()):
        assert "&lt;script&gt;" in page
        assert "<script" not in page
        assert "\x1b" not in page


def test_a_figure_is_not_rounded_onto_the_line_that_judges_it(simulate):
    values = simulate()
    study = gr.gauge(values, tolerance=600 * gr.gauge(values).methods["anova"].grr / 9.97)
    assert "Acceptable: by ANOVA, measuring takes 9.97%" in repr(study)


def test_the_command_writes_its_outputs(command, tmp_path):
    report, picture = tmp_path / "study.html", tmp_path / "study.svg"
    status, out, _ = command(
        *("gauge", EXAMPLE, "--lsl", 24.94, "--usl", 25.06, "--level", "90%"),
        *("--json", "-o", report, "-o", picture),
    )
    study = gr.gauge(EXAMPLE, lsl=24.94, usl=25.06, level=0.9)
    assert (status, json.loads(out)) == (0, study.to_dict())
    low, high = study.methods["range"].intervals["percent_tolerance"]
    assert f"{low:.1f} to {high:.1f}" in report.read_text("utf-8")
    assert "Analysis of variance" in report.read_text("utf-8")
    assert "simulated_gauge_study.csv" in picture.read_text("utf-8")


def test_the_command_on_one_part(command, tmp_path):
    (data := tmp_path / "master.csv").write_text("value\n4.9\n5.23\n5.1\n")
    status, out, _ = command("gauge", data, "--reference", 5, "-o", tmp_path / "master.html")
    assert status == 0
    assert "need --tolerance" in out
    assert "need a tolerance" in (tmp_path / "master.html").read_text("utf-8")


def test_nothing_is_written_over_the_data_or_in_part(command, tmp_path):
    (data := tmp_path / "data.svg").write_bytes(EXAMPLE.read_bytes())
    for bad in (data, tmp_path / "study.doc"):
        assert command("gauge", data, "-o", tmp_path / "good.png", "-o", bad)[0] == 2
    with pytest.raises(gr.InputError, match="overwrite"):
        gr.gauge(data).save(data)
    assert list(tmp_path.iterdir()) == [data]
    assert data.read_bytes() == EXAMPLE.read_bytes()


def test_limits_follow_a_cells_count(simulate):
    values = simulate((2, 2, 3)) - 100
    values[0, 0, 0] = np.nan
    study = gr.gauge(values)
    sigma, axes = study.methods["range"].repeatability, drawn(study, 6)
    center = np.nanmean(values, axis=2).mean()
    assert has_line(axes["Mean chart"], center + 3 * sigma / np.sqrt([2, 3, 3, 3, 3]))
    assert has_line(axes["Range chart"], sigma * np.array([3.6859, *[4.3577] * 4]))  # tables' D2


def test_parts_are_in_their_natural_order():
    assert gr.gauge(EXAMPLE).parts == tuple(str(part) for part in range(1, 11))
