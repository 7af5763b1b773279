"""Runs each case in a process of its own, and prints the manual's table."""

import argparse
import compileall
import os
import platform
import re
import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path

import grouprange as gr
from benchmarks.cases import CASES, Case, measure
from benchmarks.measure import Outcome
from grouprange.errors import one_of

MANUAL = Path(__file__).parents[1] / "docs" / "benchmarks.md"
_RESULTS = re.compile(r"(?<=<!-- results -->\n).*(?=<!-- end of results -->)", re.DOTALL)
_HEADINGS = ("work", "values", "time", "baseline", "its time", "ratio", "target", "memory")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help=f"run only these: {', '.join(CASES)}")
    add("--quick", action="store_true", help="skip the runs at ten times the size")
    add("--write", action="store_true", help=f"put the table into docs/{MANUAL.name}")
    arguments = parser.parse_args()
    try:
        names = [one_of("case", name, CASES) for name in arguments.names]
    except gr.InputError as error:
        parser.error(str(error))
    if arguments.write and names:
        parser.error("the manual's table comes from one run of every case; give --write no names")
    compileall.compile_dir(Path(gr.__file__).parent, quiet=1)  # as installing does
    lines, failures = [], list[str]()
    for line in _table(names or CASES, arguments.quick, failures):
        print(line, flush=True)
        lines.append(line)
    if failures:
        sys.exit("\n".join(failures))
    if arguments.write:
        results = "\n" + "\n".join(lines) + "\n\n"
        MANUAL.write_text(_RESULTS.sub(lambda _: results, MANUAL.read_text("utf-8")), "utf-8")


def _table(names: Iterable[str], quick: bool, failures: list[str]) -> Iterator[str]:
    yield from (_machine(), "", _line(_HEADINGS), _line("---" for _ in _HEADINGS))
    for name in names:
        for index, case in enumerate(CASES[name]):
            for size in sorted({case.size, case.size * (1 if quick else 10)}):
                with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                    outcome = pool.submit(measure, name, index, size)
                if error := outcome.exception():  # the other cases are still worth their run
                    failures.append(f"{case.work} failed: {error} {getattr(error, 'stderr', '')}")
                else:
                    yield _line(_cells(case, size, outcome.result()))


def _cells(case: Case, size: int, found: Outcome) -> tuple[str, ...]:
    ratio, memory, targets = found.ours / found.baseline, "", []
    if case.target and size == case.size:
        targets.append(_target(f"{case.target:g}", ratio <= case.target))
    if found.megabytes is not None and (size or case.megabytes):
        memory = f"{found.megabytes:.0f} MB"
        if case.megabytes:
            targets.append(_target(f"{case.megabytes} MB", found.megabytes <= case.megabytes))
    return (
        case.work,
        f"{size:.0e}".replace("e+0", "e") if size else "",
        _duration(found.ours),
        case.baseline,
        _duration(found.baseline),
        f"{ratio:.3g}",
        ", ".join(targets),
        memory,
    )


def _target(text: str, met: bool) -> str:
    return text if met else f"{text} **missed**"


def _duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


def _line(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _machine() -> str:
    about = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.+)", about.read_text()) if about.exists() else None
    return (
        f"Measured on {os.cpu_count()} cores ({model[1] if model else platform.machine()}), with"
        f" {platform.system()}, Python {platform.python_version()}, NumPy {version('numpy')} and"
        f" Polars {version('polars')}."
    )


if __name__ == "__main__":
    main()
