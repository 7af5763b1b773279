"""Runs each case in a process of its own, and prints a Markdown table."""

import argparse
import compileall
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import grouprange as gr
from benchmarks.cases import CASES, measure


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("only", nargs="?", default="", help="run the lines that hold this text")
    parser.add_argument("--quick", action="store_true", help="skip the runs at ten times the size")
    arguments = parser.parse_args()
    compileall.compile_dir(Path(gr.__file__).parent, quiet=1)  # as installing does
    print("| work | values | time | baseline | its time | ratio | target | memory |")
    print("| --- | --- | --- | --- | --- | --- | --- | --- |")
    for index, case in enumerate(CASES):
        if arguments.only not in f"{case.work} {case.baseline}":
            continue
        for size in sorted({case.size, case.size * (1 if arguments.quick else 10)}):
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                found = pool.submit(measure, index, size).result()
            ratio, target = found.ours / found.baseline, case.target if size == case.size else None
            cells = (
                case.work,
                f"{size:.0e}".replace("e+0", "e") if size else "",
                _duration(found.ours),
                case.baseline,
                _duration(found.baseline),
                f"{ratio:.3g}",
                f"{target:g}" + " **missed**" * int(ratio > target) if target else "",
                f"{found.megabytes:.0f} MB" if size and found.megabytes is not None else "",
            )
            print(f"| {' | '.join(cells)} |", flush=True)


def _duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 1 else f"{1000 * seconds:.3g} ms"


if __name__ == "__main__":
    main()
