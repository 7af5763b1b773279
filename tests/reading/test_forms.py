"""Forms are read by their numbers, in words that the reader doesn't know; and every offer works."""

import io
from uuid import UUID

import numpy as np
import polars as pl
import pytest

import grouprange as gr
from grouprange.errors import InputError
from grouprange.reading.formats.detect import open_grid
from grouprange.reading.infer.survey import Survey
from grouprange.reading.options import Options
from grouprange.reading.table.table import SourceTable

from .conftest import contents

X = np.random.default_rng(8).normal(25, 0.4, (12, 4)).round(2)  # simulated
HEADER = ["nro", "x1", "x2", "x3", "x4"]
BODY = [[i + 1, *row] for i, row in enumerate(X.tolist())]
NAMES = ["Aino", "Eero", "Väinö"] * 4


def text(*rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def named(name, numbers):
    return [name, *np.round(numbers, 3).tolist()]


def with_subtotals(rows, name, summary):
    first, second = (named(name, summary(half, axis=0)) for half in (X[:6], X[6:]))
    return text(HEADER, *rows[:6], first, *rows[6:], second)


FORMS = {
    "sums": with_subtotals(BODY, "yhteensä", np.sum),
    "means": with_subtotals(BODY, "keskiarvo", np.mean),
    "sums among names": with_subtotals([*map(named, NAMES, X)], "yhteensä", np.sum),
    "nameless sums": with_subtotals(BODY, "", np.sum),
    "a legacy code page": with_subtotals(BODY, "小計", np.sum).encode("shift_jis"),
    "extremes": text(HEADER, *BODY, named("pienin", X.min(0)), named("suurin", X.max(0))),
    "constant": text(HEADER, *BODY, named("keski", [25.01] * 4), named("ylä", [25.6] * 4)),
    "another scale": text(HEADER, *BODY, named("kerroin", [1.3, 1.5, 1.2, 1.1])),
    "filler": text(HEADER, *BODY, *[["", 0, 0, 0, 0]] * 300),
    "limits": text(HEADER, named("ala", X.min(0) - 0.01), named("ylä", X.max(0) + 0.01), *BODY),
    "a nominal": text(HEADER, ["nimellis", 25, 25, 25, 25], *BODY),
    "results above": text(["hajonta", 0.4, 0.3, 0.5, 0.4], [], *BODY),
    "details above": text(["", "osa", 77, "kone", 3], ["vuoro", 2], [], HEADER, *BODY),
}


@pytest.mark.parametrize("kind", FORMS)
def test_rows_that_are_no_readings_are_left_out_and_reported(load, kind):
    loaded = load(FORMS[kind], replay=True)
    assert loaded.data == X.tolist()
    assert "Left out" in loaded.said


@pytest.mark.parametrize("at", [0, 6, 12])
@pytest.mark.parametrize("row", [["uusinta", 25.13, 24.62, 25.31, 24.88], [13, 91.2, 3.5, 70, 0]])
def test_a_row_with_only_an_odd_name_or_only_odd_numbers_is_data(load, row, at):
    loaded = load(text(HEADER, *BODY[:at], row, *BODY[at:]), wide=HEADER[1:])
    assert loaded.data[at] == row[1:]


@pytest.mark.parametrize("digits", [0, 1, 3])
def test_sound_readings_lose_no_row(load, digits):
    generator = np.random.default_rng(digits)
    for width in (1, 2, 5) * 4:
        values = generator.exponential(2, (generator.integers(6, 15), width)).round(digits)
        content = text(
            HEADER[:1] + [f"x{i + 1}" for i in range(width)], *map(named, range(1, 99), values)
        )
        assert np.size(load(content).data) == values.size


def test_names_come_before_units(load):
    content = text(["", "Stiffness", "Hardness"], ["", "GPa", "HRC"], *(row[:3] for row in BODY))
    assert load(content, value="HRC").flags.startswith("--value Hardness")


def test_a_moving_range_is_known_by_its_numbers(load):
    steps = ["", *np.abs(np.diff(X[:, 0])).round(2)]
    assert load(text(["paino", "askel"], *zip(X[:, 0], steps, strict=True))).data == [*X[:, 0]]


def test_roles_do_not_depend_on_what_was_asked_first():
    content = text([*HEADER, "väli"], *([*row, np.ptp(row[1:]).round(2)] for row in BODY))
    survey = Survey(SourceTable(open_grid(io.BytesIO(content.encode()), Options())), Options())
    roles = [profile.role for profile in survey.profiles]
    assert len(survey.measures) == len(survey.series) == 4
    assert [profile.role for profile in survey.profiles] == roles


POISSON = np.random.default_rng(1).poisson(6, 30)  # simulated


@pytest.mark.parametrize(
    ("heading", "values", "is_noted"),
    [
        ("viat", POISSON, True),
        ("rejects", 40 * POISSON, True),
        ("mass", POISSON + 500, False),
        ("wait (min)", POISSON, False),
        ("viat", POISSON + 0.5, False),
    ],
)
def test_counts_are_told_that_they_need_another_chart(load, heading, values, is_noted):
    assert ("counts" in load(text([heading], *np.c_[values])).notes) == is_noted


def test_labels_that_are_uuids_are_written_as_such():
    labels = [UUID(int=i // 4) for i in range(X.size)]
    frame = pl.LazyFrame({"y": X.ravel(), "lot": [label.bytes for label in labels]})
    assert str(labels[4]) in str(gr.chart(frame, value="y", group="lot").to_dict())


DOWN = [named(i + 1, column) for i, column in enumerate(X.T)]
FEATURES = [named(name, X[:, i] * 3**i) for i, name in enumerate(["a", "b", "c", "d"])]
STOPS = {  # each with the block of its readings
    "down the columns": (
        text(["mittaus", *range(1, 13)], *DOWN, named("ka", X.mean(1)), named("r", np.ptp(X, 1))),
        "B2:M5",
    ),
    "across one row": (
        text(["n", *range(1, 13)], named("arvo", X[:, 0]), named("ero", X[:, 1] - 23)),
        "B2:M2",
    ),
    "rows that are features": (text(["", *(f"x{i}" for i in range(12))], *FEATURES), "B2:M2"),
    "two tables": (
        text(["n", "x1", "x2", "n", "x3", "x4"], *([*r[:3], r[0] + 12, *r[3:]] for r in BODY)),
        "B2:C13",
    ),
    "unnamed summaries": (
        text(["eka", "", "", "vika", "r", "q"], *([*x, np.ptp(x).round(2), x[0] / 9] for x in X)),
        "A2:D13",
    ),
    "things in blocks": (
        text(["mikä", "y"], *([row[0], y] for row in FEATURES for y in row[1:])),
        "B2:B49",
    ),
}


@pytest.mark.parametrize("kind", STOPS)
def test_a_stop_offers_the_likeliest_block_and_every_offer_leads_on(kind):
    content, block = STOPS[kind]

    def follow(command, options):
        return (gr.screen if command == "screen" else gr.read)(
            io.BytesIO(content.encode()), **options
        )

    with pytest.raises(InputError) as stop:
        follow(None, {})
    choices = stop.value.choices
    assert {choice.options["cells"] for choice in choices if "cells" in choice.options} == {block}
    for choice in choices:
        try:
            found = follow(choice.command, choice.options)
        except InputError as second:
            assert "cells" not in choice.options
            assert second.choices  # noqa: PT017
            assert choice not in second.choices  # noqa: PT017
        else:
            assert "cells" not in choice.options or contents(found)
    spans = [choice.options.get("wide", ()) for choice in choices]
    assert kind != "two tables" or not any(spans)


def test_a_cell_is_not_blamed_where_the_separator_is_wrong(load):
    content = text(*X).replace(",", ";")
    with pytest.raises(InputError) as stop:
        load("1\n" * 2 + content, separator="none")
    (choice,) = stop.value.choices
    assert load(content, **choice.options).data == X.tolist()
