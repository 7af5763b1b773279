"""The expected charts come from `read` and `chart`, on one characteristic at a time."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import grouprange as gr
from docs.scripts import simulated_characteristics

EXAMPLE = Path(__file__).parents[2] / "examples" / "simulated_characteristics.csv"
LEVELS = {"bore": 25, "length": 120, "mass": 310}


def table(seed=1, count=20):
    """Simulated, in samples of 4."""
    rng = np.random.default_rng(seed)
    columns = {name: rng.normal(level, 1, count).round(3) for name, level in LEVELS.items()}
    return pl.DataFrame({"sample": np.arange(count) // 4 + 1} | columns)


def stacked(frame, label="characteristic"):
    return frame.unpivot(index="sample", variable_name=label).sort("sample", maintain_order=True)


def file(frame):
    return io.BytesIO((frame if isinstance(frame, str) else frame.write_csv()).encode())


def figures(chart):
    return chart.to_dict() | {"reading": None}


@settings(max_examples=8)
@given(
    st.integers(0, 999),
    st.sampled_from([{}, {"size": 5}, {"group": ()}]),
    st.sampled_from([{}, {"rules": "side:3", "baseline": 3}, {"usl": 400, "exclude": "2"}]),
)
def test_each_result_is_that_of_chart_alone(seed, layout, options):
    frame = table(seed).with_columns(pl.col("mass").replace(table(seed)["mass"][6], None))
    wide = gr.screen(file(frame), **layout, **options).results
    long = gr.screen(file(stacked(frame)), **layout, **options).results
    parts = gr.read(file(stacked(frame)), by="characteristic", **layout)
    assert wide.keys() == long.keys() == LEVELS.keys()
    for name in LEVELS:
        alone = gr.chart(gr.read(file(frame), value=name, **layout), **options)
        assert figures(wide[name]) == figures(alone)
        assert figures(long[name]) == figures(gr.chart(parts[name], **options))


def test_the_example_is_current_and_its_limits_reach_the_charts():
    assert EXAMPLE.read_text() == simulated_characteristics.simulated()
    results = gr.screen(EXAMPLE).results
    for name, *stated, _ in simulated_characteristics.CHARACTERISTICS:
        found = results[name].capability
        assert [found.lsl, found.target, found.usl] == [x or None for x in stated]
    assert figures(results["mass"]) == figures(gr.chart(gr.read(EXAMPLE, value="mass")))


@pytest.mark.parametrize(
    ("data", "options", "names"),
    [
        (table(), {}, LEVELS),
        (stacked(table(), "what"), {}, LEVELS),
        (stacked(table()).with_columns(deviation=pl.col("value") % 1), {}, LEVELS),
        (
            stacked(table()).select("characteristic", x1="value", x2=pl.col("value").shift(3)),
            {},
            LEVELS,
        ),
        (table().drop("sample").transpose(include_header=True, header_name="feature"), {}, LEVELS),
        (table().rename({"mass": "S"}), {}, ["bore", "length", "S"]),
        (table().with_columns(mean=pl.mean_horizontal(*LEVELS), UCL=9), {}, LEVELS),
        (table(), {"value": "mass"}, ["mass"]),
        (
            table().drop("mass").with_columns(line=pl.col("sample") // 4),
            {"by": "line"},
            ["0 bore", "1 bore", "0 length", "1 length"],
        ),
    ],
    ids=["columns", "levels", "deviation", "subgroups", "rows", "S", "derived", "one", "lines"],
)
def test_the_characteristics_are_found(data, options, names):
    screening = gr.screen(file(data), **options)
    assert (set(screening.results), screening.refused) == (set(names), {})
    name, chart = next(iter(screening.results.items()))
    selection = dict(screening._selections[name])
    only = selection.pop("only", None)
    alone = gr.read(file(data), **selection)
    assert gr.chart(alone if only is None else alone[only]).sigma == chart.sigma


def test_worksheets_of_one_characteristic_are_recognised(rng):
    values = rng.normal(10, 1, (12, 3)).round(2)
    worksheet = pl.DataFrame(values, schema=["x1", "x2", "x3"])
    assert "If each row is a subgroup" in str(gr.screen(worksheet))
    assert "If each row" not in str(gr.screen(worksheet.with_columns(x3=pl.col("x3") + 99)))
    records = pl.DataFrame({"n": [3, 4] * 6, "min": values.min(1), "max": values.max(1)})
    assert [chart.kind for chart in gr.screen(records).results.values()] == ["r"]


def test_a_doubt_about_the_labels_is_a_question_whose_answers_work():
    frame = stacked(table(), "what").with_columns(room=pl.col("what").str.to_uppercase())
    with pytest.raises(gr.InputError, match="could each name") as stop:
        gr.screen(frame)
    names = [min(gr.screen(frame, **choice.options).results) for choice in stop.value.choices]
    assert names == ["bore", "BORE"]


def test_one_that_cannot_be_charted_does_not_stop_the_rest():
    spoilt = pl.when(pl.int_range(20) == 7).then(pl.lit("12..5")).otherwise(pl.col("mass"))
    frame = table().with_columns(mass=spoilt, flat=3.5).cast(pl.String)
    for data in (frame, stacked(frame)):
        screening = gr.screen(file(data))
        assert set(screening.results) == {"bore", "length"}
        assert "'12..5' is not a finite number" in screening.refused["mass"]
        assert "sigma is 0" in screening.refused["flat"]
        assert screening.to_frame()["refused"].is_null().to_list() == [True, True, False, False]


def test_a_label_spelt_two_ways_gets_a_caution():
    text = stacked(table()).write_csv()
    assert "Caution" not in str(gr.screen(file(text)).reading)
    assert "'Bore.' and 'bore'" in str(gr.screen(file(text.replace("bore", "Bore.", 8))).reading)


def test_columns_of_one_name_are_kept_apart():
    results = gr.screen(file(table().write_csv().replace("mass", "bore"))).results
    assert round(results["bore (column 4)"].center, -1) == 310


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (table(), {"rules": "side"}, "^the rule"),
        (table(), {"stage": "sample"}, "one characteristic"),
        ({"a": [1, 1, 1], "b": []}, {}, "no characteristic can be charted. Of 'a'"),
        ({}, {}, "needs characteristics"),
        ({1: [1, 2], "1": [1, 3]}, {}, "differ as text"),
        ({"a": [1, 2]}, {"sheet": "x"}, "not a mapping"),
        (dict.fromkeys(range(10_001)), {}, "above the limit"),
    ],
)
def test_refusals(data, options, cause):
    with pytest.raises(gr.InputError, match=cause):
        gr.screen(data, **options)


def test_specs_are_matched_by_name_flags_win_and_strays_are_reported():
    specs = pl.DataFrame({"name": ["Bore", "mass", "lenght"], "lsl": [20, 300, 1], "usl": 500})
    for data in (table(), stacked(table()), table().drop("sample").to_dict(as_series=False)):
        screening = gr.screen(data, specs=specs, usl=400)
        found = {
            name: (c.capability.lsl, c.capability.usl) for name, c in screening.results.items()
        }
        assert found == {"bore": (20, 400), "mass": (300, 400), "length": (None, 400)}
        spare, missing = (note.message for note in gr.screen(data, specs=specs).notes)
        assert ("'lenght'" in spare, "'length'" in missing) == (True, True)


def test_the_incapable_come_first_and_then_those_that_signal():
    calm = np.tile([-0.9, 0.9, 0.0, 0.5, -0.5], 6)
    data = {"free": calm, "roomy": calm, "snug": calm, "tight": calm, "bad": calm}
    data |= {"once": np.r_[calm, 3.1], "twice": np.r_[calm, 3.1, 3.1]}
    usl = {"roomy": 9, "snug": 4, "tight": 3.9, "bad": 1, "twice": 20}
    specs = pl.DataFrame({"name": list(usl), "usl": list(usl.values())}, strict=False)
    done = []
    screening = gr.screen(data, specs=specs, sigma=1, center=0, progress=lambda *n: done.append(n))
    assert list(screening.results) == ["bad", "tight", "twice", "once", "snug", "roomy", "free"]
    assert done == [(i, 7) for i in range(1, 8)]
    assert "2 of 5 not capable: bad and tight" in " ".join(str(screening).split())


@pytest.mark.parametrize(("beyond", "rare"), [(3, False), (4, False), (5, True)])
def test_more_than_chance_is_the_poissons_last_half_percent(beyond, rare):
    """With a mean of 1, four or more have a chance of 1.9%, and five or more 0.37%."""
    rows = np.random.default_rng(1).uniform(0.4, 0.5, (50, 1)) * [-1, 1]
    rows += np.random.default_rng(0).normal(0, 0.01, rows.shape)  # ties would pass for rounding
    rows[5 : 10 * beyond : 10] += 2.0
    screening = gr.screen({"a": rows}, sigma=1, center=0, alpha=0.01)
    assert screening.to_frame().select("beyond_limits", "expected_false_alarms").row(0) == (
        beyond,
        pytest.approx(1),
    )
    assert ("*" in str(screening)) == rare


def test_signals_rank_by_their_share():
    calm = np.tile([-0.5, 0.5], 50)
    data = {"seldom": np.r_[calm, 3.1, calm, 3.1], "often": np.r_[calm[:20], 3.1]}
    screening = gr.screen(data, sigma=1, center=0)
    assert list(screening.results) == ["often", "seldom"]


def test_an_index_just_below_1_33_is_not_rounded_up_to_it():
    text = str(gr.screen({"a": [0, 0.5, 0]}, sigma=1, center=0, usl=3 * 1.328))
    assert "1.328" in text.split()


def test_batches_are_judged_by_their_combined_sigma(rng):
    batches = rng.normal(size=(200, 4)) + rng.normal(0, 5, (200, 1))
    frame = gr.screen({"a": batches}, kind="i-mr-r").to_frame()
    assert frame["stability_index"][0] == pytest.approx(1, abs=0.15)


def test_recorded_ranges_are_judged_by_cp():
    ranges = gr.read(pl.DataFrame({"R": [2.0, 3.1, 2.4]}), range="R", size=5)
    assert "1 of 1 not capable" in str(gr.screen({"a": ranges}, lsl=0, usl=5))


def test_the_frame_holds_the_charts_figures():
    screening = gr.screen(EXAMPLE, rules="nelson")
    row = screening.to_frame().row(by_predicate=pl.col("characteristic") == "depth", named=True)
    chart = screening.results["depth"]
    values = np.loadtxt(EXAMPLE, delimiter=",", skiprows=4)[:, 3]
    assert row["stability_index"] == pytest.approx(values.std(ddof=1) / chart.sigma)
    assert (row["sigma_low"], row["sigma_high"]) == chart.interval
    assert (row["ppk_low"], row["ppk_high"]) == chart.capability.ppk_interval
    assert row["signals"] > row["beyond_limits"] == 7  # the samples after the change of tool


def test_the_command(command, tmp_path):
    status, out, err = command("screen", EXAMPLE, "--json", "--fail-on-signal")
    assert (status, json.loads(out)) == (1, gr.screen(str(EXAMPLE)).to_dict())
    assert "as flags: --group sample" in err
    status, out, _ = command("screen", EXAMPLE, "--sigmas", 6.9, "--fail-on-signal")
    assert (status, out.isascii()) == (0, True)
    (specs := tmp_path / "specs.html").write_text("name,usl\nbore,26\n")
    assert command("screen", EXAMPLE, "--specs", specs, "-o", specs)[0] == 2
    assert command("screen", EXAMPLE, "--csv", "--json")[0] == 2


def test_csv_is_exact_and_names_stay_text(command, tmp_path):
    frame = table().with_columns(pl.col("bore").reverse().alias("+d"))
    frame = frame.rename({"bore": "=1+1", "length": "-a, b", "mass": "@c"})
    frame.write_csv(path := tmp_path / "odd.csv")
    status, out, _ = command("screen", path, "--csv", "--usl", 100)
    rows = {row["characteristic"]: row for row in csv.DictReader(io.StringIO(out))}
    assert (status, set(rows)) == (0, {"'=1+1", "'-a, b", "'@c", "'+d"})
    assert float(rows["'@c"]["cpk"]) == gr.screen(path, usl=100).results["@c"].capability.cpk < 0
