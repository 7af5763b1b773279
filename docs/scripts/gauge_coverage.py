"""Prints the coverage tables of docs/gauge.md. Run `python -m docs.scripts.gauge_coverage`."""

import math
from typing import NamedTuple

import numpy as np

import grouprange as gr
from docs.scripts.subgroup_size import markdown
from grouprange.results import Floats

RUNS = 2_000
FIGURES = {
    "repeatability": "EV",
    "reproducibility": "AV",
    "grr": "GRR",
    "part": "PV",
    "total": "TV",
    "percent_study": "% study",
    "ndc": "ndc",
}


class Truth(NamedTuple):
    """A design, and standard deviations in units of repeatability."""

    shape: tuple[int, int, int]
    operator: float
    interaction: float
    missing: int = 0
    part: float = 6.0

    def draw(self, rng: np.random.Generator) -> Floats:
        p, o, _ = self.shape
        values = (
            rng.normal(0, self.part, (p, 1, 1))
            + rng.normal(0, self.operator, (1, o, 1))
            + rng.normal(0, self.interaction, (p, o, 1))
            + rng.normal(size=self.shape)
        )
        values[..., 0].flat[rng.choice(p * o, self.missing, replace=False)] = np.nan
        return values

    def figures(self) -> dict[str, float]:
        reproducibility = math.hypot(self.operator, self.interaction)
        grr = math.hypot(1, reproducibility)
        total = math.hypot(grr, self.part)
        ndc = max(1, math.floor(1.41 * self.part / grr))
        values = (1, reproducibility, grr, self.part, total, 100 * grr / total, ndc)
        return dict(zip(FIGURES, values, strict=True))


TRUTHS = (
    Truth((10, 3, 3), 0, 0),
    Truth((10, 3, 3), 1, 0),
    Truth((10, 3, 3), 1, 0, missing=5),
    Truth((5, 2, 2), 1, 0),
    Truth((20, 6, 3), 2, 0),
    Truth((10, 1, 3), 0, 0),
    Truth((10, 3, 3), 0.5, 0.5),
    Truth((10, 3, 3), 1, 1),
    Truth((10, 3, 3), 0, 1.5),
    Truth((5, 2, 2), 0.5, 1),
    Truth((20, 6, 3), 0.5, 1),
)


def coverage(truth: Truth, runs: int) -> dict[str, dict[str, float]]:
    """For each method and figure, the share of 95% intervals that hold the true value."""
    rng, true = np.random.default_rng(14), truth.figures()
    hits: dict[str, dict[str, float]] = {"anova": {}, "range": {}}
    for _ in range(runs):
        methods = gr.gauge(truth.draw(rng)).methods
        for method, found in (("anova", methods["anova"]), ("range", methods["range"])):
            for name, interval in found.intervals.items():
                if interval:
                    holds = interval.low <= true[name] <= interval.high
                    hits[method][name] = hits[method].get(name, 0) + holds / runs
    return hits


def crossed_tables() -> list[list[list[str]]]:
    header = ["design", "operator", "interaction", *FIGURES.values()]
    tables = {"anova": [header], "range": [header]}
    for truth in TRUTHS:
        design = " × ".join(map(str, truth.shape)) + f", {truth.missing} missing" * bool(
            truth.missing
        )
        for method, shares in coverage(truth, RUNS).items():
            cells = (f"{100 * shares[name]:.0f}" if name in shares else "" for name in FIGURES)
            tables[method].append([design, f"{truth.operator:g}", f"{truth.interaction:g}", *cells])
    return list(tables.values())


def type1_table() -> list[list[str]]:
    """The standard deviation is 1 and the tolerance 50, so that Cg is 1.67."""
    rng, rows = np.random.default_rng(14), [["readings", "true bias", "bias", "Cg", "Cgk"]]
    for n, bias in ((10, 0), (10, 1), (50, 0), (50, 1)):
        true = {"bias": bias, "cg": 5 / 3, "cgk": (5 - bias) / 3}
        studies = [gr.gauge(rng.normal(bias, 1, n), reference=0, tolerance=50) for _ in range(RUNS)]
        row = [str(n), str(bias)]
        for name, value in true.items():
            intervals = filter(None, (study.intervals[name] for study in studies))
            row.append(f"{100 * np.mean([low <= value <= high for low, high in intervals]):.0f}")
        rows.append(row)
    return rows


if __name__ == "__main__":
    print(*map(markdown, (*crossed_tables(), type1_table())), sep="\n\n")
