"""The answers that open a result. All the data is simulated."""

import re
import sys

import numpy as np
import pytest

import grouprange as gr
from grouprange.cli.output import show
from grouprange.display.chart import about, words
from grouprange.display.kit import formats
from grouprange.display.screening import words as screening_words


def steady(seed=5, shape=(25, 5)):
    return np.random.default_rng(seed).normal(size=shape)


def said(result):
    return [" ".join(str(finding).split()) for finding in about.findings(result)]


@pytest.mark.parametrize(
    ("usl", "tone", "opening", "grounds"),
    [
        (2, "bad", "Not capable.", "interval lies below the required 1.33"),
        (3.9, "caution", "Capability is unproven.", "more values would settle it"),
        (9, "good", "Capable.", "wholly above the required 1.33"),
        (None, "plain", "Capability isn't judged.", "no specification"),
    ],
)
def test_both_answers_open_a_chart_and_colour_follows_each(usl, tone, opening, grounds):
    chart = gr.chart(steady(), usl=usl)
    stability, capability = about.findings(chart)
    assert stability == ("good", "Stable.", "No signals in 25 subgroups.")
    assert (capability.tone, capability.headline) == (tone, opening)
    assert grounds in capability.text
    assert str(chart).startswith(f"{stability}\n{opening}")


@pytest.mark.parametrize("unwanted", ["", "1"])
def test_a_terminal_colours_the_headlines_and_nothing_else(unwanted, capsys, monkeypatch):
    chart = gr.chart(steady(), usl=2, title="[red]:smile:")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("NO_COLOR", unwanted)
    show(chart, as_json=False)
    text = capsys.readouterr().out
    assert re.sub(r"\x1b\[[\d;]*m", "", text) == f"{chart}\n"
    coloured = re.findall(r"\x1b\[1;(3\d)m(.*?)\x1b", text)
    assert coloured == ([] if unwanted else [("32", "Stable."), ("31", "Not capable.")])


def test_an_index_is_never_rounded_onto_what_is_required():
    values = steady()
    usl = values.mean() + 3 * 1.3296 * max(values.std(ddof=1), gr.chart(values).sigma)
    assert "pk is 1.3296 (" in said(gr.chart(values, usl=usl))[1]


def test_parts_outside_stay_in_sight_wherever_they_are():
    values = steady()
    values[3, :2], values[22, 0] = 20, 30
    chart = gr.chart(values, usl=9, exclude=[4], baseline=20, causes={4: "Clamp loose"})
    assert "specification: 2 of 5 excluded values and 1 of 25 later values." in said(chart)[1]
    assert "0 of 95; 2 of 5 (40%) in the excluded; 1 of 25 (4%) after" in str(chart)
    assert '4 ("Clamp loose")' in str(chart)
    assert "In 24 subgroups, 1 point is beyond" in said(chart)[0]
    assert "It is subgroup 23" in said(chart)[0]


def test_a_count_that_contradicts_the_index_is_said_beside_it():
    values = steady(shape=(200, 5))
    values[[10, 50, 90, 130], 0] = 8
    chart = gr.chart(values, usl=7.5)
    assert chart.capability.ppk_interval.low > 1.33
    assert "the parts found outside rule out" in said(chart)[1]
    assert "outside, not 4: believe the count" in dict(words.observed(chart))["caution"]


def test_ranges_alone_prove_nothing(tmp_path):
    (path := tmp_path / "ranges.csv").write_text("size,range\n" + "5,1\n5,2\n" * 10)
    chart = gr.chart(gr.read(path), lsl=0, usl=20)
    assert "it needs the single values" in said(chart)[1]
    assert [row[0] for row in words.within_and_overall(chart)[1:]] == ["sigma", "Cp"]


def test_within_and_overall_stand_side_by_side():
    values = steady() + np.linspace(0, 3, 25)[:, None]
    chart = gr.chart(values, usl=6)
    rows = {name: cells for name, *cells in words.within_and_overall(chart)}
    assert float(rows["sigma"][1].split()[0]) == pytest.approx(values.std(ddof=1), abs=1e-3)
    ppk = (6 - values.mean()) / (3 * values.std(ddof=1))
    assert float(rows["Cpk, Ppk"][1].split()[0]) == pytest.approx(ppk, abs=1e-3)
    assert all(" to " in cell for cell in rows["expected outside"])
    assert said(chart)[0].startswith("Not stable. The level rises steadily.")


def test_a_matter_is_told_once_and_wander_says_its_cost():
    level = np.convolve(steady(3, 260), 0.8 ** np.arange(60), "valid")
    moving = gr.chart(level)
    assert len(moving.notes) > len({note.message for note in moving.notes})
    assert str(moving).count("each point stays near") == 1
    assert str(gr.screen({"a": level})).count("each point stays near") == 1
    assert "a slow drift is seen later" in said(gr.chart(level, wander=True))[0]
    assert "seen later" in str(screening_words.findings(gr.screen({"a": level}, wander=True))[0])


def test_a_moving_ranges_echo_is_owned_up_to():
    values = steady(shape=60)
    values[30] = 9
    assert "1 point is beyond the limits (an odd point and its" in said(gr.chart(values))[0]


def test_a_mean_that_moved_leads_the_stages():
    values = steady(shape=(40, 5)) + 4 * (np.arange(40) >= 20)[:, None]
    change, _, capability = said(gr.chart(values, stage_at=21, usl=5.5))
    assert change.startswith("The level rose from '1 to 20' to '21 to 40'. The mean moved by ")
    shift = values[20:].mean() - values[:20].mean()
    assert float(change.split("moved by ")[1].split()[0]) == pytest.approx(shift, abs=0.01)
    assert capability.startswith("Not capable in '21 to 40'.")


def test_three_way_stages_compare_the_combined_sigma():
    values = steady(shape=(60, 4)) + steady(2, (60, 1)) * np.repeat([0.5, 4], 30)[:, None]
    assert "combined spread rose" in said(gr.chart(values, kind="i-mr-r", stage_at=31))[0]


def test_a_stage_too_new_for_limits_proves_nothing():
    stages = gr.chart(steady(shape=61), stage_at=61, usl=12)
    assert said(stages)[2].startswith("Capability is unproven. It was shown in '1 to 60'")
    assert "too new" in str(stages).partition("Stage 1 to 60")[0]


@pytest.mark.parametrize(("side", "dist", "column"), [(1, "", 2), (-1, "left-", 4)])
def test_a_limit_finer_than_the_data_is_on_the_origins_side(side, dist, column):
    values = side * np.random.default_rng(1).exponential(10, 80).round()
    chart = gr.chart(values, dist=f"{dist}exponential")
    row = words.limits([chart.panels["individual"]])[1]
    assert ("the greatest possible value" in str(chart)) == (side < 0)
    assert [index for index, cell in enumerate(row) if cell == "none (rounding)"] == [column]


def test_a_screenings_table_has_the_verdict_the_mean_and_the_count():
    data = {"good": steady() - 6, "bad": steady(2) + 2, "wild": steady(4) - 20}
    data["wild"][7] += 9
    screening = gr.screen(data, usl=3)
    header, *rows = screening_words.rows(screening)
    table = {row[0]: dict(zip(header, row, strict=True)) for row in rows}
    assert [table[name]["capable"] for name in ("bad", "good")] == ["no", "yes"]
    assert table["bad"]["outside"] == str((data["bad"] > 3).sum())
    assert float(table["bad"]["mean"]) == pytest.approx(data["bad"].mean(), abs=0.01)
    assert table["bad"]["specification"] == "at most 3"
    assert (table["wild"]["stable"], table["wild"]["signals"][0]) == ("no", "*")
    stability, capability = screening_words.findings(screening)
    assert str(stability).startswith("1 of 3 not stable: wild.")
    assert str(capability).startswith("1 of 3 not capable: bad.")


def test_wide_letters_count_double():
    assert formats.table([("内径", "1"), ("bore", "22")], 1) == ["内径   1", "bore  22"]
    assert formats.label("一二三四五六七八", 11) == "一二...七八"
    assert formats.opening("The clamp came loose again", 20) == "The clamp came..."


def test_a_fitted_origin_is_said_to_move_with_the_level():
    """Simulated: skewed values that start at 40."""
    values = 40 + np.random.default_rng(1).lognormal(0, 0.6, 150)
    still, moving = (gr.chart(values, dist="lognormal", wander=x) for x in (False, True))
    assert "at the average level" not in " ".join(str(still).split())
    assert "(fitted) at the average level" in " ".join(str(moving).split())
