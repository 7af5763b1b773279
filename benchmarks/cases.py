"""The jobs and their baselines. All data is simulated, with sigma 1."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from scipy.optimize import LinearConstraint, milp

import grouprange as gr
from benchmarks import by_hand
from benchmarks.measure import Outcome, Race, run
from grouprange.theory import estimator, search, sums
from grouprange.theory.families.normal import Normal

COMMAND = str(Path(sys.executable).with_name("grouprange"))
EXAMPLE = str(Path(__file__).parents[1] / "examples" / "proschan_hours.csv")


@dataclass(frozen=True)
class Case:
    work: str
    baseline: str
    target: float | None
    build: Callable[[int, Path], Race]  # from a size and a scratch folder
    size: int = 0  # 0: it has none, and so no tenfold run


def sigma(data: Any, **options: Any) -> float:
    """Nothing of the last call's plan or interval is reused; the family's constants are."""
    caches = (search.optimal, estimator.range_estimator, sums._remembered_quantile, sums._convolve)
    for cached in caches:
        cached.cache_clear()
    return gr.estimate(data, **options).sigma


def array(dist: str, columns: int, baseline: str, size: int, scratch: Path) -> Race:
    values = getattr(np.random.default_rng(1), dist)(size=size)
    if baseline == "mapped":
        values.astype(np.float32).tofile(scratch / "values")
        values = np.memmap(scratch / "values", np.float32, "r")
    data = values.reshape(-1, columns) if columns else values
    rows = values.reshape(-1, columns or {"normal": 8, "exponential": 4}[dist])
    sigma(data[:9999], dist=dist)
    ours = partial(sigma, data, dist=dist)
    if baseline == "pccpy":
        from pccpy._sigma import sigma_subgroups

        return Race(ours, partial(sigma_subgroups, rows, "rbar"))
    expected = np.ptp(rows, axis=1).mean(dtype=float) / gr.constants(rows.shape[1], dist=dist).d2
    return Race(ours, values.sum if baseline == "sum" else values.std, expected, 1e-7)


def labelled_rows(shuffled: bool, size: int) -> pl.DataFrame:
    generator = np.random.default_rng(1)
    order = generator.permutation(size) if shuffled else np.arange(size)
    return pl.DataFrame({"group": order // 5, "value": generator.normal(size=size).round(6)})


def labelled(shuffled: bool, size: int, _: Path) -> Race:
    frame, d2 = labelled_rows(shuffled, size), gr.constants(5).d2
    sigma(frame.head(9999), value="value", group="group")
    return Race(
        partial(sigma, frame, value="value", group="group"),
        lambda: by_hand.mean_range(frame.lazy()) / d2,
    )


def csv_file(subgroups: int | None, size: int, scratch: Path) -> Race:
    file, rows = scratch / "rows.csv", labelled_rows(False, size)
    each = size // subgroups if subgroups else 5
    rows.with_columns(group=pl.int_range(size) // each).write_csv(file)
    d2 = gr.constants(each).d2
    return Race(
        lambda: json.loads(output(COMMAND, "estimate", str(file), "--json"))["sigma"],
        lambda: float(output(sys.executable, by_hand.__file__, str(file))) / d2,
    )


def normal_constants(size: int, _: Path) -> Race:
    import pccpy

    def theirs() -> list[tuple[float, float]]:
        pccpy.d2.cache_clear()
        pccpy.d3.cache_clear()
        return [(pccpy.d2(j), pccpy.d3(j)) for j in range(2, size + 1)]

    def ours() -> list[tuple[float, float]]:  # a new family object has nothing cached
        return [(row.d2, row.d3) for row in gr.constants(range(2, size + 1), dist=Normal())]

    return Race(ours, theirs, tolerance=1e-6)


def huge_plan(dist: str, _size: int, _: Path) -> Race:
    def best_size(n: int) -> int:
        search.optimal.cache_clear()
        partition = gr.plan(n, dist=Normal() if dist == "normal" else dist).partition
        return max(partition, key=partition.__getitem__)

    return Race(partial(best_size, 10**18), partial(best_size, 100))


def against_milp(_size: int, _: Path) -> Race:
    sizes = np.arange(2, 1001)
    merits = np.array([(row.d2 / row.d3) ** 2 for row in gr.constants(sizes)])
    constraint, whole = LinearConstraint(sizes[None], 1000, 1000), np.ones(len(sizes), int)
    return Race(
        lambda: 1 / gr.plan(1000, dist=Normal()).variance,
        lambda: -float(milp(-merits, constraints=constraint, integrality=whole).fun or 0),
    )


def start_up(words: list[str], wanted: str, _size: int, _: Path) -> Race:
    numpy_alone = partial(output, sys.executable, "-c", "import numpy")
    return Race(lambda: wanted in output(COMMAND, *words), numpy_alone, expected=True)


def output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


_SHAPES = [(d, k) for d in ("exponential", "normal") for k in (0, 5)]
_EXPONENTIAL = ["--dist", "exponential"]
CASES = [
    *(
        Case(
            f"{dist}, {'5 columns' if k else '1-D'}",
            name,
            target,
            partial(array, dist, k, key),
            size,
        )
        for name, key, target, size, shapes in (
            ("`np.std`", "std", 0.8, 4 * 10**7, _SHAPES),
            ("`x.sum()`", "sum", None, 4 * 10**7, _SHAPES),
            ("pccpy", "pccpy", 0.1, 10**6, _SHAPES[2:]),
        )
        for dist, k in shapes
    ),
    Case(
        "normal, mapped float32", "`np.std`", None, partial(array, "normal", 0, "mapped"), 4 * 10**7
    ),
    Case("labelled, in runs", "Polars", 1.3, partial(labelled, False), 10**7),
    Case("labelled, shuffled", "Polars", 1.3, partial(labelled, True), 10**7),
    Case("command on a CSV, fives", "Polars script", 1.5, partial(csv_file, None), 10**7),
    Case("command on a CSV, 1000 subgroups", "Polars script", None, partial(csv_file, 1000), 10**7),
    Case(
        "normal d2 and d3, sizes 2 to 100", "pccpy", 0.01, lambda _, at: normal_constants(100, at)
    ),
    Case("`plan` at 10^18, exponential", "`plan` at 100", 2, partial(huge_plan, "exponential")),
    Case("`plan` at 10^18, normal", "`plan` at 100", 2, partial(huge_plan, "normal")),
    Case("`plan` at 1000, normal", "`milp`", None, against_milp),
    *(
        Case(f"whole process: {shown}", "`import numpy`", target, partial(start_up, words, wanted))
        for shown, target, words, wanted in (
            ("`--help`", 2.5, ["--help"], "examples"),
            ("`plan 22`", 2.5, ["plan", "22", *_EXPONENTIAL], "2940/27133"),
            ("the README's example", 6, ["estimate", EXAMPLE, *_EXPONENTIAL], "105.961"),
        )
    ),
]


def measure(index: int, size: int) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch:
        return run(CASES[index].build(size, Path(scratch)))
