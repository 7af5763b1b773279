"""Simulates the other tables of docs/coverage.md. Run: python docs/scripts/other_coverage.py"""

import math

import numpy as np

import grouprange as gr
from grouprange.theory.families.lookup import family_of
from grouprange.theory.variable import logit

RUNS = 2000
generator = np.random.default_rng(1947)


def holds(interval: gr.Interval | None, true: float) -> bool:
    return interval is not None and interval.low <= true <= interval.high


def row(name: str, hits: list[list[bool]]) -> str:
    return f"| {name} | {' | '.join(f'{share:.1%}' for share in np.mean(hits, axis=0))} |"


def batches(between: float, sizes: list[int]) -> list[bool]:
    """Whether the intervals hold the between and combined sigma, Cpk and Ppk; and the note."""
    data = [generator.normal(generator.normal(0, between), 1, size) for size in sizes]
    combined = math.hypot(between, 1)
    chart = gr.chart(data, kind="i-mr-r", usl=4 * combined)
    assert chart.capability is not None
    return [
        holds(chart.sigma_between_interval, between),
        holds(chart.sigma_combined_interval, combined),
        holds(chart.capability.cpk_interval, 4 / 3),
        holds(chart.capability.ppk_interval, 4 / 3),
        any(note.code == "between_variation" for note in gr.chart(data).notes),
    ]


def stages(truth: str, asked: str, design: tuple[int, ...]) -> list[bool]:
    """Whether the interval holds a ratio of 1."""
    data = family_of(truth).quantile(generator.logistic(size=design))
    halves = np.arange(len(data)) >= len(data) / 2
    return [holds(gr.chart(data, dist=asked, stage=halves).changes[0].interval, 1)]


def poor_fit(truth: str) -> list[bool]:
    data = family_of(truth).quantile(generator.logistic(size=(25, 5)))
    return [any(note.code == "poor_fit" for note in gr.estimate(data).notes)]


def jumps(truth: str, origin: float, design: tuple[int, ...]) -> list[bool]:
    """Whether dropping one value, chosen at random, moves Cpk and Ppk by over 15%."""
    family = family_of(truth)
    median, top = family.quantile(logit(np.array([0.5, 0.99865]))) / family.sd + origin
    whole = family.quantile(generator.logistic(size=design)) / family.sd + origin
    fewer = whole.copy()
    fewer.flat[generator.integers(whole.size)] = np.nan
    indices = []
    for data in (whole, fewer):
        found = gr.chart(data, dist="auto", usl=median + 1.33 * (top - median)).capability
        assert found is not None
        indices.append(np.array([found.cpk, found.ppk]))
    return list(np.abs(indices[1] / indices[0] - 1) > 0.15)


def steadiness() -> None:
    for truth, origin in (("normal", 10), ("gamma:2", 0), ("lognormal:0.5", 0), ("gamma:8", 1000)):
        runs = [
            [*jumps(truth, origin, (150,)), *jumps(truth, origin, (30, 5))]
            for _ in range(RUNS // 10)
        ]
        print(row(f"{truth} + {origin}σ" if origin else truth, runs))


if __name__ == "__main__":
    steadiness()
    designs = {"25 of 5": [5] * 25, "10 of 3": [3] * 10, "25 of 2 to 6": [2, 3, 4, 5, 6] * 5}
    for name, sizes in designs.items():
        for between in (0, 0.5, 2):
            print(row(f"{name} | {between}", [batches(between, sizes) for _ in range(RUNS // 2)]))
    for truth, asked, design in [
        ("normal", "normal", (100,)),
        ("weibull:1.5", "weibull", (50, 5)),
        ("gamma:2", "auto", (50, 5)),
    ]:
        name = f"{asked} | {truth} | {'50 individuals' if len(design) == 1 else '25 of 5'}"
        print(row(name, [stages(truth, asked, design) for _ in range(RUNS // 5)]))
    for truth in ("normal", "gamma:2", "lognormal:0.4", "gamma:8", "t:6"):
        print(row(truth, [poor_fit(truth) for _ in range(RUNS)]))
