"""The lines of the table, under the names that select them."""

import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from benchmarks import calls, commands
from benchmarks.measure import Outcome, Race, run

Build = Callable[[int, Path], Race]  # from a size and a scratch folder


@dataclass(frozen=True)
class Case:
    work: str
    baseline: str
    target: float | None  # for the ratio
    build: Build
    size: int = 0  # 0: it has none, and so no tenfold run
    megabytes: int | None = None  # a target for memory


def _arrays(
    baseline: str, key: str, target: float | None, size: int, dists: tuple[str, ...]
) -> list[Case]:
    return [
        Case(f"{dist}, {shape}", baseline, target, partial(calls.array, dist, columns, key), size)
        for dist in dists
        for shape, columns in (("1-D", 0), ("5 columns", 5))
    ]


def _start_up(work: str, target: float, words: list[str], wanted: str) -> Case:
    build = partial(commands.start_up, words, wanted)
    return Case(f"whole process: {work}", "`import numpy`", target, build)


def _command(work: str, target: float | None, build: Build, megabytes: int | None = None) -> Case:
    return Case(work, "the README's example", target, build, megabytes=megabytes)


_LONG = 4 * 10**7
_BOTH = ("exponential", "normal")
_MAPPED = partial(calls.array, "normal", 0, "mapped")
_FIVES, _THOUSAND = partial(commands.csv_file, None), partial(commands.csv_file, 1000)

CASES = {
    "arrays": [
        *_arrays("`np.std`", "std", 0.8, _LONG, _BOTH),
        *_arrays("`x.sum()`", "sum", None, _LONG, _BOTH),
        *_arrays("pccpy", "pccpy", 0.1, 10**6, ("normal",)),
        Case("normal, mapped float32", "`np.std`", None, _MAPPED, _LONG),
    ],
    "labelled": [
        Case("labelled, in runs", "Polars", 1.3, partial(calls.labelled, False), 10**7),
        Case("labelled, shuffled", "Polars", 1.3, partial(calls.labelled, True), 10**7),
    ],
    "csv": [
        Case("command on a CSV, fives", "Polars script", 1.5, _FIVES, 10**7),
        Case("command on a CSV, 1000 subgroups", "Polars script", None, _THOUSAND, 10**7),
    ],
    "moments": [
        Case("normal d2 and d3, sizes 2 to 100", "pccpy", 0.01, partial(calls.moments, False)),
        Case("the same, a call for each size", "pccpy", 0.01, partial(calls.moments, True)),
    ],
    "plan": [
        *(
            Case(f"`plan` at 10^18, {dist}", "`plan` at 100", 2, partial(calls.huge_plan, dist))
            for dist in _BOTH
        ),
        Case("`plan` at 1000, normal", "`milp`", None, calls.against_milp),
    ],
    "start": [
        _start_up("`--help`", 2.5, ["--help"], "examples"),
        _start_up("`plan 22`", 2.5, ["plan", "22", "--dist", "exponential"], "2940/27133"),
        _start_up("the README's example", 6, commands.README_EXAMPLE, "105.961"),
    ],
    "constants": [
        _command("`constants 2-100`", 1, partial(commands.constants, 100)),
        _command("`constants 2-1000`", 4, partial(commands.constants, 1000)),
    ],
    "gamma": [_command("`estimate --dist gamma:2`", 2, commands.gamma)],
    "report": [_command("`chart -o report.html`, on a workbook", 2.5, commands.report)],
    "auto": [_command("`chart --dist auto`, on a workbook", 4, commands.fitted_chart)],
    "fit": [Case("the fit at 10^7 values", "the fit at 10^4", 1, commands.fit_by_size)],
    "moving": [
        Case("`chart`, 25 subgroups of 5", "with no check for movement", 1.1, calls.movement_check),
        _command("`chart --wander`, on a workbook", 3, commands.wander),
        Case("`chart` with wander, 10^6 values", "the same at 10^5", 10, calls.wander_by_size),
    ],
    "screen": [
        _command("`screen`, 1,000 characteristics of 125", 10, commands.screen),
        _command("`screen --dist auto`, 143 of 457", 8, commands.fitted_screen),
    ],
    "wide": [_command("`estimate`, 30 rows of 2,000 columns", 4, commands.wide_table, 300)],
    "gauge": [_command("`gauge`, 10 parts, 3 operators, 3 trials", None, commands.gauge)],
}


def measure(name: str, index: int, size: int) -> Outcome:
    with tempfile.TemporaryDirectory() as scratch:
        return run(CASES[name][index].build(size, Path(scratch)))
