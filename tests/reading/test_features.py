"""Rows of several features: labels that are crossed, and features that have no names."""

import io
import json
import subprocess
import sys
from uuid import UUID

import numpy as np
import pytest

import grouprange as gr
from grouprange.cli.main import main

NOISE = np.random.default_rng(8).normal(0, 0.01, (20, 2, 3)).round(4)
NOMINALS = {"bore": 18, "depth": 32, "step": 4}


def text(*rows):
    return io.BytesIO("".join(",".join(map(str, row)) + "\n" for row in rows).encode())


CROSSED = [
    ["team", "feature", "value"],
    *(
        [team, feature, round(nominal + NOISE[i, j, k], 4)]
        for i in range(20)
        for j, team in enumerate("AB")
        for k, (feature, nominal) in enumerate(NOMINALS.items())
    ),
]
LABELS = [f"{team} / {feature}" for team in "AB" for feature in NOMINALS]
SIGMA = np.abs(np.diff(NOISE[:, 1, 1])).mean() * np.sqrt(np.pi) / 2  # d2(2) is 2 / sqrt(pi)


@pytest.mark.parametrize("is_large", [False, True])
def test_several_columns_are_crossed(is_large, request):
    if is_large:
        request.getfixturevalue("scanned")
    rows = CROSSED + CROSSED[1:] * 3
    parts = gr.read(text(*rows), by=["team", "feature"])
    assert list(parts) == LABELS
    assert parts["B / depth"]._sample.values == pytest.approx(32 + np.tile(NOISE[:, 1, 1], 4))
    assert "--by team --by feature" in " ".join(parts["B / depth"].reading.flags)


def test_the_commands_cross_a_repeated_flag(tmp_path, capsys):
    (file := tmp_path / "teams.csv").write_bytes(text(*CROSSED).read())

    def run(command, *flags):
        assert main([command, str(file), "--json", "--by", "feature", *flags]) == 0
        return json.loads(capsys.readouterr().out)

    assert run("estimate", "--no-group")["by"] == "feature"
    assert run("estimate", "--by", "team")["by"] == ["feature", "team"]
    charted = run("chart", "--by", "team", "--only", "depth / B")
    screened = run("screen", "--by", "team")["results"]["depth / B"]
    assert charted["sigma"] == screened["sigma"] == pytest.approx(SIGMA)


def test_a_specification_is_found_by_one_of_the_crossed_labels_and_an_odd_cell_stops_one():
    specs = text(["characteristic", "usl"], ["depth", 33])
    rows = [*CROSSED, ["A", "bore", "1.x"]]
    screening = gr.screen(text(*rows), by=["team", "feature"], specs=specs)
    specified = {name for name, chart in screening.results.items() if chart.capability}
    assert (specified, list(screening.refused)) == ({"A / depth", "B / depth"}, ["A / bore"])


def test_labels_that_join_alike_are_not_pooled():
    rows = [["a / b", "c", 1.5], ["a", "b / c", 2.5]] * 3
    with pytest.raises(gr.InputError, match="respell one"):
        gr.read(text(["p", "q", "value"], *rows), value="value", by=["p", "q"])


UNNAMED = [
    [i + 1, round(nominal + NOISE[i, 1, k], 4), nominal, 0.1, -0.1]
    for i in range(20)
    for k, nominal in enumerate(NOMINALS.values())
]


@pytest.mark.parametrize("function", [gr.read, gr.screen])
def test_features_with_no_names_are_taken_apart_by_their_nominals(function):
    rows = [["part", "actual", "nominal", "upper tol", "lower tol"], *UNNAMED]
    with pytest.raises(gr.InputError, match="different features") as stop:
        function(text(*rows))
    chart = gr.screen(text(*rows), **stop.value.choices[0].options).results["32"]
    assert (chart.sigma, chart.capability.usl) == pytest.approx((SIGMA, 32.1))


def test_features_with_no_nominals_either_are_pooled_only_on_request():
    rows = [["part", "actual"], *(row[:2] for row in UNNAMED)]
    with pytest.raises(gr.InputError, match="different features") as stop:
        gr.read(text(*rows))
    assert gr.estimate(gr.read(text(*rows), **stop.value.choices[0].options)).n == 60


def test_a_first_run_with_a_word_for_its_name_is_no_block_of_limits():
    runs = ["first", *(f"RUN-{i}" for i in range(19))]
    rows = ([runs[i // 3], [*NOMINALS][i % 3], row[1]] for i, row in enumerate(UNNAMED))
    parts = gr.read(text(["name", "feature", "entry"], *rows), by="feature")
    assert [len(part._sample.values) for part in parts.values()] == [20, 20, 20]


def test_dates_on_a_schedule_are_not_offered_as_events():
    rows = ([f"2026-03-{i + 1:02}", "ABBAB"[i % 5], row[0, 0]] for i, row in enumerate(NOISE))
    with pytest.raises(gr.InputError, match="aren't evident") as stop:
        gr.read(text(["date", "operator", "bore"], *rows))
    assert not any("times" in choice.options for choice in stop.value.choices)


STUDY = [
    [part + 1, who, round(20 + part + NOISE[part, j, trial], 4)]
    for part in range(10)
    for j, who in enumerate(["Ann", "Bob"])
    for trial in range(3)
]


def test_a_gauge_stop_offers_the_block_that_is_a_study():
    beside = (
        [*row, "", round(50 + 9 * np.sin(i), 2) if i < 40 else ""] for i, row in enumerate(STUDY)
    )
    rows = [["Part", "Operator", "Bore", "", "Humidity"], *beside]
    with pytest.raises(gr.InputError) as stop:
        gr.gauge(text(*rows))
    assert stop.value.choices[-1].options == {"cells": "A1:C61"}
    study = gr.gauge(text(*rows), cells="A1:C61")
    assert study.characteristic == "Bore"


def test_a_gauge_stop_offers_no_row_of_unlike_columns():
    rows = ([part, x, round(x - 19 - part, 4), 2 * x, round(x % 0.01, 4)] for part, _, x in STUDY)
    with pytest.raises(gr.InputError, match="which column") as stop:
        gr.gauge(text(["Part", "X Actual", "X Deviation", "Y Actual", "Y Deviation"], *rows))
    assert not any("wide" in choice.options for choice in stop.value.choices)


@pytest.mark.parametrize("absent", ["", "pandas=None, pyarrow=None"])
def test_duckdb_uuids_label_a_chart(absent):
    program = f"""
import sys
sys.modules.update({absent})
import duckdb, grouprange as gr
lot = "('00000000-0000-0000-0000-00000000000' || range // 3)::uuid"
rows = duckdb.sql(f"select sin(range) as x, {{lot}} as lot from range(18)")
print(gr.chart(rows, value="x", group="lot").to_dict())
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert all(str(UUID(int=i)) in printed for i in range(6))


def test_the_names_of_runs_are_not_taken_for_the_features_that_each_goes_through():
    rows = [["name", "entry"], *([f"RUN-{row[0]}", row[1]] for row in UNNAMED)]
    with pytest.raises(gr.InputError, match="different features") as stop:
        gr.screen(text(*rows))
    assert len(gr.screen(text(*rows), **stop.value.choices[0].options).results) == 20


def test_rows_called_min_and_max_in_the_last_column_are_limits():
    rows = ([round(18 + x, 4), i] for i, x in enumerate(NOISE[:, 0, 0], 1))
    data = gr.read(text(["bore", "part"], [17.9, "Min"], [18.1, "Max"], *rows))
    assert data._sample.values == pytest.approx(18 + NOISE[:, 0, 0])
