"""Tables whose headings tell us nothing. Each must give its array's figures, or ask."""

import numpy as np
import pytest

import grouprange as gr
from grouprange.reading.gauge.study import is_gauge_study
from tests.gauges.test_files import (
    CELLS,
    NAMES,
    PARTS,
    SHUFFLED,
    VALUES,
    check,
    csv,
    form,
    long,
    operator_columns,
    trial_columns,
    two_headers,
    workbook,
)

OTHER = np.round(VALUES[::-1] * 0.7 + 6.1, 2)  # another characteristic, at the same level


def headed(rows, *names):
    return [[*names, *rows[0][len(names) :]], *rows[1:]]


def foreign_form(trials=("1차", "2차", "3차"), parts=tuple(f"부품{i + 1}" for i in PARTS)):
    _, *rows = form(summaries=("평균", "범위"))
    rows = [[a, trials[b - 1] if b in (1, 2, 3) else b, *rest] for a, b, *rest in rows]
    rows[-1][0] = "부품 평균"
    return [["검사원", "반복", *parts, "평균"], *rows]


def foreign_trial_columns(*headings):
    rows = [["Kto", "Detal", *headings]]
    for j, name in enumerate(NAMES):
        rows += [[name, i + 1, *VALUES[i, j]] for i in PARTS]
        rows.append([name, "Średnia", *VALUES[:, j].mean(axis=0)])
    return rows


LAYOUTS = {
    "long": long(("Osa", "Mittaaja", "Toisto", "Halkaisija")),
    "long, no header": long()[1:],
    "long, no trials": [[r[1], r[0], r[3]] for r in long(("Osa", "Mittaaja", "", "Halkaisija"))],
    "only the part is known": long(("part", "who", "trial", "value")),
    "all numbers, shuffled": [
        ["Toisto", "Mittaaja", "Osa", "Halkaisija"],
        *([k + 1, j + 1, 101 + 7 * i, VALUES[i, j, k]] for i, j, k in SHUFFLED),
    ],
    "trial columns": foreign_trial_columns("Pomiar 1", "Pomiar 2", "Pomiar 3"),
    "trial columns, unnumbered": foreign_trial_columns("Pierwszy", "Drugi", "Trzeci"),
    "trial columns, the word last": foreign_trial_columns("1回目", "2回目", "3回目"),
    "merged operators": headed([row[:5] for row in trial_columns()], "Kto", "Detal"),
    "operator columns": headed(operator_columns(), "Detal", "Próba"),
    "two headers": two_headers((1, 2, 3), ("Kto", "Detal")),
    "form": foreign_form(),
    "form, numbered parts": foreign_form((1, 2, 3), range(1, 7)),
    "form, trials in words": foreign_form("一二三"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_design_tells_the_layout_and_the_flags_repeat_it(layout, command, tmp_path):
    (path := tmp_path / "study.csv").write_bytes(csv(LAYOUTS[layout]).getvalue())
    check(study := gr.gauge(path))
    assert (len(study.parts), len(study.operators), study.trials) == (6, 3, 3)
    again = command("gauge", path, *study.reading.flags, "--json")[1]
    assert f'"grr": {study.methods["anova"].grr!r}' in again


def answers(rows, words, **options):
    """The study that each offered choice gives."""
    with pytest.raises(gr.InputError, match=words) as stop:
        gr.gauge(csv(rows), **options)
    assert stop.value.choices
    return [gr.gauge(csv(rows), **options, **choice.options) for choice in stop.value.choices]


def first_answer(rows, words):
    with pytest.raises(gr.InputError, match=words) as stop:
        gr.gauge(csv(rows))
    return gr.gauge(csv(rows), **stop.value.choices[0].options)


def stacked(heading="Feature", other=OTHER):
    both = zip(long()[1:], long(v=other)[1:], strict=True)
    rows = ([name, *row] for pair in both for name, row in zip(("H1", "H2"), pair, strict=True))
    return [[heading, *long()[0]], *rows]


@pytest.mark.parametrize("other", [OTHER, VALUES + 50])
def test_stacked_characteristics_are_studied_one_at_a_time(other):
    rows = stacked(other=other)
    for options, words in (({}, "aren't repeats"), ({"by": "Feature"}, "one label in 'Feature'")):
        first, second = answers(rows, words, **options)
        check(first)
        check(second, other)
        assert (first.characteristic, second.characteristic) == ("H1", "H2")
    assert {"--by", "--only", "H2"} <= set(second.reading.flags)
    assert is_gauge_study(csv(rows))


def test_characteristics_are_not_taken_for_operators():
    rows = [[r[0], r[1], r[4]] for r in stacked("Cecha", VALUES + 50) if r[2] in ("operator", "Bo")]
    _, first, _ = answers(rows, "aren't repeats")
    check(first, VALUES[:, 1])


def test_each_label_has_its_own_limits():
    rows = [[*r, *{"H1": (15, 25), "H2": (10, 30)}.get(r[0], ("LSL", "USL"))] for r in stacked()]
    assert gr.gauge(csv(rows), by="Feature", only="H2").tolerance == 20
    with pytest.raises(gr.InputError, match="name that column with by="):
        gr.gauge(csv(rows), only="H2")


def test_days_and_labels_that_make_no_difference_are_pooled_with_a_note():
    for rows in (stacked("Day", VALUES + 3), stacked("Fixture", VALUES[..., ::-1])):
        study = gr.gauge(csv(rows))
        assert (study.trials, study.notes[0].code) == (6, "mixed_sources")


def test_a_second_column_is_not_pooled_with_the_first():
    rows = ([i + 1, NAMES[j], f"run {k}", VALUES[i, j, k], OTHER[i, j, k]] for i, j, k in CELLS)
    first, second = answers([["part", "operator", "run", "gap1", "gap2"], *rows], "which column")
    check(first)
    check(second, OTHER)
    assert second.characteristic == "gap2"


def test_each_series_of_trials_is_offered_whole():
    header = ["Kto", "Detal", *(f"{name}{k}" for name in ("Length", "Width") for k in (1, 2, 3))]
    rows = [[NAMES[j], i + 1, *VALUES[i, j], *OTHER[i, j]] for j in range(3) for i in PARTS]
    length, width = answers([header, *rows], "which column")
    check(length)
    check(width, OTHER)
    assert width.characteristic == "Width"


def test_a_bare_matrix_is_asked_about_unless_its_columns_are_plainly_repeats():
    across, down = answers(VALUES.reshape(6, 9).T, "transpose=True for a part in each column")
    check(across, VALUES.reshape(6, 9))
    assert len(down.parts) == 9
    check(gr.gauge(csv(VALUES[:, 0])), VALUES[:, 0])
    answers((VALUES + np.array([[0], [1], [-1]])).reshape(6, 9), "If there were several")


def test_as_many_parts_as_operators_is_asked_about():
    rows = [row for row in long(("Osa", "Mittaaja", "Toisto", "mm")) if row[0] not in (4, 5, 6)]
    check(first_answer(rows, "which column is the part"), VALUES[:3])


def test_a_slip_in_the_right_column_is_named_beside_the_other_choices():
    rows = [["part", "operator", "trial", "length", "width"], *([*r, r[3] / 3] for r in long()[1:])]
    rows[5][3] = "2O.1"
    assert len(answers(rows, "As for the readings in 'length': line 6.*2O.1")) == 1


@pytest.mark.parametrize("unused", [np.s_[5], np.s_[:, 2], np.s_[..., 2]])
@pytest.mark.parametrize("layout", ["long", "trial columns"])
def test_a_templates_zeros_are_no_readings(layout, unused):
    values = VALUES + 100
    values[unused] = 0
    rows = long(v=values)
    if layout == "trial columns":
        cells = ([i + 1, NAMES[j], *values[i, j]] for i in PARTS for j in range(3))
        rows = [["part", "operator", "T1", "T2", "T3"], *cells]
    kept = values[values > 0].reshape(np.argwhere(values > 0).max(axis=0) + 1)
    check(study := gr.gauge(csv(rows)), kept, ["missing_values"])
    assert "zeros" in study.notes[0].message


def test_true_zeros_are_readings():
    values = VALUES - VALUES.min()
    values[0] = 0
    check(gr.gauge(csv(long(v=values))), values)


def test_a_lettered_part_at_the_others_mean_is_no_summary():
    values = np.array([10.0, 30.0, 20.0, 44.0])[:, None] + [0.0, 0.1, 0.2, 0.0, 0.1]
    rows = ([name, *row] for name, row in zip("ABCD", values, strict=True))
    check(gr.gauge(csv([["part", *(f"x{k}" for k in range(1, 6))], *rows])), values)


def test_a_block_is_pointed_at(command, tmp_path):
    rows = [["Notes", 1, 2], [], *(["", *row, "", 99] for row in long()), [], ["Result", 0.3]]
    (path := tmp_path / "form.xlsx").write_bytes(workbook(rows).getvalue())
    check(gr.gauge(path, cells="B3:E57"))
    check(gr.gauge(path, cells="B4:E57"))
    status, out, _ = command("gauge", path, "--cells", "E4:E12", "--reference", 20, "--json")
    assert status == 0
    assert '"n": 9' in out


def test_a_forms_details_are_not_readings_of_the_one_part():
    details = [["Size", "", 30.0], ["Upper", "", 30.1], ["Share", "", 20.5]]
    rows = [*details, *(["", x] for x in VALUES[0].ravel())]
    assert gr.gauge(workbook(rows), reference=20).sd == pytest.approx(VALUES[0].std(ddof=1))


@pytest.mark.parametrize("seed", range(6))
def test_any_sound_study_without_known_words_is_read_rightly_or_asked_about(seed):
    rng = np.random.default_rng(seed)
    p, o, r = rng.integers((4, 2, 2), (11, 4, 4))
    effects = ((rng.uniform(3, 20), (p, 1, 1)), (rng.uniform(0, 2), (1, o, 1)), (1, (p, o, r)))
    values = np.round(50 + sum(rng.normal(0, sd, size) for sd, size in effects), 1)
    cells = rng.permutation(list(np.ndindex(p, o, r)))
    order = rng.permutation(3)
    rows = [[*np.array([i + 1, "XYZ"[j], k + 1])[order], values[i, j, k]] for i, j, k in cells]
    rows.insert(0, ["Alfa", "Beta", "Gamma", "Delta"])
    try:
        study = gr.gauge(csv(rows))
    except gr.InputError:
        study = first_answer(rows, "which column is the part")
    check(study, values)


def test_whole_readings_in_runs_are_still_an_operators():
    values = np.array([[[20, 21], [20, 20], [21, 20]], [[31, 30], [30, 30], [30, 31]]] * 2, float)
    values[2:] += 25
    rows = ([i + 1, k + 1, *values[i, :, k].astype(int)] for i in range(4) for k in range(2))
    check(gr.gauge(csv([["Part", "Trial", *NAMES], *rows])), values)


def test_a_small_form_with_numbered_operators():
    values = VALUES[:, :2, :2]
    rows = (["" if k else j + 1, k + 1, *values[:, j, k]] for j in range(2) for k in range(2))
    check(gr.gauge(csv([["Kto", "Kerta", *range(1, 7)], *rows])), values)


def test_a_form_of_parts_that_hardly_differ_is_not_read_the_other_way():
    values = VALUES - VALUES.mean(axis=(1, 2), keepdims=True).round(2) + 20
    rows = ([NAMES[j], k + 1, *values[:, j, k]] for j in range(3) for k in range(3))
    with pytest.raises(gr.InputError, match=r"which column is the part.*transpose=True"):
        gr.gauge(csv([["Kto", "Kerta", *range(1, 7)], *rows]))


def test_rows_under_a_merged_name_with_a_number_are_trials():
    rows = (["" if k else f"K{j + 1}", *VALUES[:, j, k]] for j in range(3) for k in range(3))
    check(gr.gauge(csv([["Kto", *range(1, 7)], *rows])))


def test_a_part_without_its_heading_is_noted_with_a_way_to_take_it():
    rows = form(parts=("", 2, 3, 4, 5, 6))
    rows[0] = [f"Part {cell}" if isinstance(cell, int) else cell for cell in rows[0]]
    check(study := gr.gauge(csv(rows)), VALUES[1:], ["missing_values"])
    check(gr.gauge(csv(rows), **study.notes[0].choices[0].options))


def test_a_bare_blocks_own_means_and_ranges_are_no_trials():
    one = VALUES[:, 0]
    check(gr.gauge(csv(np.column_stack([one, one.mean(axis=1), np.ptp(one, axis=1)]))), one)


def test_readings_with_their_unit_are_named_as_the_fault():
    rows = [["Osa", "Kto", "Mitta"], *([r[0], r[1], f"{r[3]} mm"] for r in long()[1:])]
    with pytest.raises(gr.InputError, match="has a unit"):
        gr.gauge(csv(rows))
