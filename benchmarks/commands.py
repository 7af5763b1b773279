"""Races between whole commands, from start to exit, on simulated files."""

import json
import math
import subprocess
import sys
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from numpy.testing import assert_allclose
from scipy import stats

import grouprange as gr
from benchmarks import by_hand
from benchmarks.calls import labelled_rows, wandering
from benchmarks.measure import Race

COMMAND = str(Path(sys.executable).with_name("grouprange"))
EXAMPLE = str(Path(__file__).parents[1] / "examples" / "proschan_hours.csv")
README_EXAMPLE = ["estimate", EXAMPLE, "--dist", "exponential"]

_SKEWED = stats.weibull_min(1.5)


def output(*command: object) -> str:
    return subprocess.run(
        list(map(str, command)), capture_output=True, text=True, check=True
    ).stdout


def answer(*words: object) -> Any:
    return json.loads(output(COMMAND, *words, "--json"))


def beside_the_example(*words: object) -> Race:
    """What is timed is the text that people ask for. The caller checks the numbers, as JSON."""
    example = partial(output, COMMAND, *README_EXAMPLE)
    return Race(lambda: bool(output(COMMAND, *words)), example, expected=True)


def start_up(words: list[str], wanted: str, _size: int, _: Path) -> Race:
    numpy_alone = partial(output, sys.executable, "-c", "import numpy")
    return Race(lambda: wanted in output(COMMAND, *words), numpy_alone, expected=True)


def csv_file(subgroups: int | None, size: int, scratch: Path) -> Race:
    file, rows = scratch / "rows.csv", labelled_rows(False, size)
    each = size // subgroups if subgroups else 5
    rows.with_columns(group=pl.int_range(size) // each).write_csv(file)
    d2 = gr.constants(each).d2
    return Race(
        lambda: answer("estimate", file)["sigma"],
        lambda: float(output(sys.executable, by_hand.__file__, str(file))) / d2,
    )


def constants(last: int, _size: int, _: Path) -> Race:
    words = "constants", f"2-{last}"
    median = answer(*words)["rows"][-1]["median"]
    assert_allclose(stats.studentized_range.cdf(median, last, np.inf), 0.5, rtol=1e-8)
    return beside_the_example(*words)


def gamma(_size: int, _: Path) -> Race:
    words = "estimate", EXAMPLE, "--dist", "gamma:2"
    same_shape = gr.estimate(gr.read(EXAMPLE), dist="chi2:4")  # which goes through scipy.stats
    assert_allclose(answer(*words)["sigma"], same_shape.sigma, rtol=1e-9)
    return beside_the_example(*words)


def report(_size: int, scratch: Path) -> Race:
    values, page = _normal(25, 5), scratch / "report.html"
    words = "chart", _worksheet(values, scratch), "--lsl", 6, "--usl", 14, "-o", page
    assert_allclose(answer(*words)["sigma"], _mean_range_sigma(values), rtol=1e-9)
    assert "</html>" in page.read_text(encoding="utf-8")
    return beside_the_example(*words)


def fitted_chart(_size: int, scratch: Path) -> Race:
    values = _SKEWED.rvs((25, 5), random_state=1).round(4)
    words = "chart", _worksheet(values, scratch), "--dist", "auto", "--usl", 5
    found = answer(*words)
    assert_allclose(found["sigma"], _mean_range_sigma(values, found["dist"]), rtol=1e-6)
    return beside_the_example(*words)


def wander(_size: int, scratch: Path) -> Race:
    values = (_normal(25, 5) + wandering(25)[:, None]).round(4)
    words = "chart", _worksheet(values, scratch), "--wander", "--lsl", 4, "--usl", 16
    found = answer(*words)
    assert_allclose(found["sigma"], _mean_range_sigma(values), rtol=1e-9)
    assert found["wander"]
    return beside_the_example(*words)


def fit_by_size(_size: int, scratch: Path) -> Race:
    """The fit's cost is the command's time with it, less the time with the shape given."""
    fitted, given = [], []
    for size in 10**7, 10**4:
        file = scratch / f"{size}.parquet"
        _wide(_SKEWED.rvs((size // 5, 5), random_state=1)).write_parquet(file)
        found = answer("estimate", file, "--dist", "auto")
        assert_allclose(found["sigma"], _SKEWED.std(), rtol=0.05)
        fitted.append(partial(output, COMMAND, "estimate", file, "--dist", "auto"))
        given.append(partial(output, COMMAND, "estimate", file, "--dist", "weibull:1.5"))
    return Race(lambda: bool(fitted[0]()), fitted[1], expected=True, less=(given[0], given[1]))


def screen(_size: int, scratch: Path) -> Race:
    values, file = _normal(1000, 125), scratch / "characteristics.csv"
    columns = {f"bore {i}": column for i, column in enumerate(values, 1)}
    pl.DataFrame({"subgroup": np.arange(125) // 5 + 1} | columns).write_csv(file)
    words = "screen", file, "--group", "subgroup", "--lsl", 6, "--usl", 14
    results = answer(*words)["results"]
    expected = [_mean_range_sigma(column.reshape(25, 5)) for column in values]
    assert_allclose([results[name]["sigma"] for name in columns], expected, rtol=1e-9)
    return beside_the_example(*words)


def fitted_screen(_size: int, scratch: Path) -> Race:
    """A third of the characteristics are normal, and the others lean each way."""
    generator, file = np.random.default_rng(1), scratch / "characteristics.csv"
    skewed = generator.gamma(generator.uniform(1, 9, (96, 1)), size=(96, 457))
    values = np.vstack([skewed[:48], 50 - skewed[48:], _normal(47, 457)]).round(4)
    pl.DataFrame({f"test {i}": column for i, column in enumerate(values, 1)}).write_csv(file)
    words = "screen", file, "--dist", "auto"
    results = answer(*words)["results"]
    found = [results[f"test {i + 1}"]["sigma"] for i in range(len(values))]
    assert_allclose(found, values.std(axis=1), rtol=0.15)
    return beside_the_example(*words)


def wide_table(_size: int, scratch: Path) -> Race:
    values, file = _normal(30, 2000), scratch / "wide.csv"
    _wide(values).write_csv(file)
    assert_allclose(answer("estimate", file)["sigma"], _mean_range_sigma(values), rtol=1e-9)
    return beside_the_example("estimate", file)


def gauge(_size: int, scratch: Path) -> Race:
    values, file = _normal(10, 3, 3) + 3 * np.arange(10)[:, None, None], scratch / "gauge.csv"
    part, operator, trial = np.indices(values.shape).reshape(3, -1) + 1
    columns = {"part": part, "operator": operator, "trial": trial, "value": values.ravel()}
    pl.DataFrame(columns).write_csv(file)
    words = "gauge", file, "--tolerance", 60
    found = answer(*words)["methods"]["range"]["repeatability"]
    assert_allclose(found, np.ptp(values, axis=2).mean() * math.sqrt(math.pi) / 3, rtol=0.01)
    return beside_the_example(*words)


def _normal(*shape: int) -> Any:
    return np.random.default_rng(1).normal(10, 1, shape).round(4)


def _wide(values: Any) -> pl.DataFrame:
    return pl.DataFrame(values, [f"x{i + 1}" for i in range(values.shape[1])], orient="row")


def _worksheet(values: Any, scratch: Path) -> Path:
    file = scratch / "worksheet.xlsx"
    _wide(values).with_row_index("subgroup", 1).write_excel(file, float_precision=4)
    return file


def _mean_range_sigma(rows: Any, dist: str = "normal") -> float:
    return float(np.ptp(rows, axis=1).mean() / gr.constants(rows.shape[1], dist=dist).d2)
