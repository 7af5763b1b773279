"""Prints the tables of docs/moving.md: simulated processes whose level moves.

Usage: python -m docs.scripts.moving_coverage [RUNS [named | fitted | patterns]]
"""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

import grouprange as gr
from grouprange.results import Floats

STATED = 0.0027
TRUTH = 10**6  # independent points, for the true distribution


@dataclass(frozen=True)
class Simulated:
    """The level is an autoregression with this `memory`, and this `share` of a value's variance."""

    points: int
    size: int
    share: float
    memory: float
    skew: str = ""  # "noise": gamma noise about a normal level; "all": the exponential of it all

    def __str__(self) -> str:
        data = f"{self.points} values" if self.size == 1 else f"{self.points} of {self.size}"
        skew = {"": "", "noise": ", gamma noise", "all": ", lognormal"}[self.skew]
        return f"{data}{skew} | {self.share:g} | {self.memory:g}"

    def draw(self, rng: np.random.Generator) -> Floats:
        level = rng.normal(size=self.points)
        level[1:] *= np.sqrt(1 - self.memory**2)
        for t in range(1, self.points):
            level[t] += self.memory * level[t - 1]
        return self.around(level, rng)

    def around(self, level: Floats, rng: np.random.Generator) -> Floats:
        shape = len(level), self.size
        noise = rng.gamma(2, 0.5**0.5, shape) if self.skew == "noise" else rng.normal(size=shape)
        values: Floats = np.sqrt(self.share) * level[:, None] + np.sqrt(1 - self.share) * noise
        if self.skew == "all":
            return np.exp(0.4 * values)
        return 20 + values


NAMED = [
    Simulated(100, 1, 0, 0),
    *(Simulated(100, 1, *pair) for pair in [(1, 0.5), (1, 0.8), (0.5, 0.8), (0.25, 0.8)]),
    *(Simulated(25, 5, *pair) for pair in [(0.5, 0), (0.5, 0.7), (0.5, 0.8), (0.2, 0.8)]),
    Simulated(100, 1, 0.7, 0.9),
    Simulated(50, 1, 0.7, 0.95),
    Simulated(25, 5, 0.5, 0.9),
]
FITTED = [
    Simulated(*design, skew)
    for skew in ("", "noise", "all")
    for design in [(100, 1, 0.5, 0.8), (100, 1, 1, 0.8), (25, 5, 0.5, 0.7)]
    if not (skew == "noise" and design[2] == 1)
]


def coverage(process: Simulated, dist: str, runs: int) -> str:
    """The upper limit is the 99.865% point, so the true Ppk is 1."""
    rng = np.random.default_rng(20)
    values = process.around(rng.normal(size=TRUTH), rng)
    means, tail = np.sort(values.mean(axis=1)), stats.norm.sf(3)
    usl, sd, spread = np.quantile(values, 1 - tail), values.std(), means.std()
    rows = []
    for _ in range(runs):
        data = process.draw(rng)
        chart = gr.chart(data, dist=dist, usl=usl)
        assert chart.capability is not None
        found = chart.capability
        truths = {sd: chart.sigma_overall_interval, 1: found.ppk_interval}
        truths[tail] = found.overall_outside_interval
        covered = [bool(ends and ends.low <= true <= ends.high) for true, ends in truths.items()]
        wandering = gr.chart(data, dist=dist, wander=True)
        lines = next(iter(wandering.panels.values())).limits[process.size]
        inside = np.diff(np.searchsorted(means, [lines.lower, lines.upper]))[0] / TRUTH
        short = any("too short to show" in note.message for note in wandering.notes)
        width = (lines.upper - lines.lower) / 2 / spread
        rows.append((*covered, short, (1 - inside) / STATED, width))
    *shares, alarms, width = np.mean(rows, axis=0)
    return f"| {process} | {' | '.join(f'{x:.0%}' for x in shares)} | {alarms:.2f} | {width:.1f} |"


def patterns(runs: int) -> None:
    rng, t = np.random.default_rng(21), np.arange(100)
    cases: dict[str, tuple[str | None, Callable[[], Floats]]] = {
        "100 normal values": (None, lambda: rng.normal(size=100)),
        "100 exponential values": (None, lambda: rng.exponential(size=100)),
        "25 normal subgroups of 5": (None, lambda: rng.normal(size=(25, 5))),
        "25 lognormal subgroups of 5": (None, lambda: rng.lognormal(0, 0.8, (25, 5))),
        "A step of 2 sigma": ("shift", lambda: rng.normal(2.0 * (t >= rng.integers(25, 75)))),
        "A trend of 3 sigma": ("trend", lambda: rng.normal(0.03 * t)),
        "w = 1, φ = 0.5": ("wander", lambda: Simulated(100, 1, 1, 0.5).draw(rng)),
        "w = 1, φ = 0.8": ("wander", lambda: Simulated(100, 1, 1, 0.8).draw(rng)),
        "w = 0.5, φ = 0.8": ("wander", lambda: Simulated(100, 1, 0.5, 0.8).draw(rng)),
        "25 of 5, w = 0.5, φ = 0": ("batches", lambda: Simulated(25, 5, 0.5, 0).draw(rng)),
        "25 of 5, w = 0.5, φ = 0.7": ("wander", lambda: Simulated(25, 5, 0.5, 0.7).draw(rng)),
    }
    print("| data | truth | named rightly | left alone |\n| --- | --- | --- | --- |")
    for name, (truth, draw) in cases.items():
        found = (gr.chart(draw()).movement for _ in range(runs))
        counts = Counter[str | None](movement.pattern if movement else None for movement in found)
        right = f"{counts[truth] / runs:.0%}" if truth else ""
        print(f"| {name} | {truth or 'stable'} | {right} | {counts[None] / runs:.1%} |", flush=True)


def main(runs: str = "500", only: str | None = None) -> None:
    for name, processes, dist in (("named", NAMED, "normal"), ("fitted", FITTED, "auto")):
        if only in (None, name):
            print("| data | w | φ | overall sigma | Ppk | share outside | told it is short", end="")
            print(" | alarms | limits |\n" + "| --- " * 9 + "|")
            for process in processes:
                print(coverage(process, dist, int(runs)), flush=True)
            print()
    if only in (None, "patterns"):
        patterns(4 * int(runs))


if __name__ == "__main__":
    main(*sys.argv[1:])
