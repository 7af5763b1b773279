"""Times changes of setting on the page, beside the README's example as a whole command.

A time runs from the change to the frame that shows its answer and picture, in Chromium. The
histogram follows a chart's answer, and has a line of its own. Each round opens new simulated files,
so that no answer has been computed before.
"""

import json
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import polars as pl
from playwright.sync_api import Page

from benchmarks.commands import COMMAND, README_EXAMPLE, output
from benchmarks.serving import chromium, served, settled

ROUNDS = 7
_FINDING_A_FILE = 8  # seconds that a user takes, in which the server warms up
_TIMED_CHANGE = """async ([name, value, last]) => {
  const start = performance.now(), main = document.querySelector("main");
  const control = document.getElementById(`set-${name}`);
  control.value = value;
  control.dispatchEvent(new Event("change", { bubbles: true }));
  await new Promise((done) => {
    const observer = new MutationObserver(() => main.ariaBusy === "false" && done());
    observer.observe(main, { attributes: true });
  });
  const picture = document.querySelector(last);
  while (picture.hidden) await new Promise(requestAnimationFrame);
  await picture.decode();
  await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def main() -> None:
    times = defaultdict(list)
    with served() as server, chromium() as browser, tempfile.TemporaryDirectory() as scratch:
        page = browser.new_page()
        page.goto(server.address)
        time.sleep(_FINDING_A_FILE)
        for seed in range(ROUNDS):
            for work, seconds in _round(page, Path(scratch), seed):
                times[work].append(seconds)
    example = np.median(times.pop("example"))
    print(f"The README's example takes {1000 * example:.0f} ms.\n")
    print("| change | time | ratio | the first time |\n| --- | --- | --- | --- |")
    for work, found in times.items():
        ratio = np.median(found) / example
        missed = " **missed**" if ratio > 1 else ""
        cells = f"{1000 * np.median(found):.0f} ms", f"{ratio:.2f}{missed}"
        print(f"| {work} | {' | '.join(cells)} | {1000 * found[0]:.0f} ms |")


def _round(page: Page, scratch: Path, seed: int) -> Iterator[tuple[str, float]]:
    rng = np.random.default_rng(seed)
    _open(page, scratch, {f"x{i}": rng.weibull(1.5, 25) for i in range(1, 6)})
    yield "specification, on 25 subgroups of 5", _change(page, "usl", "5")
    yield "the same, to its histogram", _change(page, "usl", "5.5", last="#next img")
    yield "run rules", _change(page, "rules", "nelson", menu=True)
    yield "distribution, to the exponential", _change(page, "dist", "exponential", menu=True)
    yield 'distribution, to "Find it for me"', _change(page, "dist", "auto", menu=True)
    yield "specification, with that", _change(page, "usl", "6")
    yield "baseline, with that", _change(page, "baseline", "20")

    names = ("bore", "length", "depth", "mass", "flatness", "hardness")
    columns = {name: rng.normal(10 * level, 1, 125) for level, name in enumerate(names)}
    _open(page, scratch, {"subgroup": np.arange(125) // 5, **columns})
    yield "run rules, on 6 characteristics", _change(page, "rules", "nelson", menu=True)

    part, operator, _ = np.indices((10, 3, 3)).reshape(3, -1) + 1
    _open(page, scratch, {"part": part, "operator": operator, "value": rng.normal(3 * part)})
    yield "tolerance, on a gauge study", _change(page, "tolerance", "60")

    start = time.perf_counter()
    output(COMMAND, *README_EXAMPLE)
    yield "example", time.perf_counter() - start


def _open(page: Page, scratch: Path, columns: dict[str, object]) -> None:
    file = scratch / f"worksheet{len(list(scratch.iterdir()))}.xlsx"  # a name keeps its settings
    pl.DataFrame(columns).write_excel(file)
    page.set_input_files("#file", file)
    settled(page)


def _change(page: Page, name: str, value: str, menu: bool = False, last: str = "#picture") -> float:
    page.wait_for_selector("#next img[hidden]", state="detached")  # the last change's histogram
    typed = json.dumps(value) if menu else value
    seconds: float = page.evaluate(_TIMED_CHANGE, [name, typed, last])
    assert f"--{name} {value}" in page.inner_text("#command"), page.inner_text("#error")
    return seconds


if __name__ == "__main__":
    main()
