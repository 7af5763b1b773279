"""Simulates the main table of docs/coverage.md: python docs/scripts/fit_coverage.py [RUNS [WORD]]

Each row charts seeded samples from a true process whose Cpk is 1.33, on the side of its long tail.
A limit's false-alarm rate on new data comes from the true process's exact distribution. Rows of
auto get half of the runs.
"""

import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

import grouprange as gr
from grouprange.theory.families.lookup import family_of
from grouprange.theory.sums import Term, WeightedSum
from grouprange.theory.variable import logit

CPK, FAR = 1.33, 1000.0
FIVES, FEW, INDIVIDUALS = (25, 5), (10, 5), (50,)
SKEWED = (
    *("weibull:0.8", "exponential", "weibull:2", "weibull:4", "gamma:2", "gamma:8"),
    *("lognormal:0.25", "lognormal:0.75", "foldnorm:1"),
)
MIRRORED = ("left-weibull:2", "left-gamma:2", "left-lognormal:0.5")
NAMED = ("weibull:0.8", "weibull:2", "gamma:2", "lognormal:0.4", "lognormal:0.75")


@dataclass(frozen=True)
class Row:
    asked: str
    truth: str
    origin: float = 0.0  # in sigmas; the mean, for a family with no least value
    design: tuple[int, ...] = FIVES

    def __str__(self) -> str:
        data = " of ".join(map(str, self.design)) if len(self.design) > 1 else "50 individuals"
        truth = f"{self.truth} + {self.origin:g}σ" if self.origin else self.truth
        return f"{self.asked} | {truth} | {data}"


def rows() -> Iterator[Row]:
    yield from (Row(truth.partition(":")[0], truth) for truth in NAMED)
    yield from (Row(truth.partition(":")[0], truth, FAR) for truth in ("gamma:2", "lognormal:0.4"))
    yield from (Row("foldnorm", "foldnorm:2"), Row("left-lognormal", "left-lognormal:0.4", FAR))
    yield from (Row("auto", "normal", mean) for mean in (0, 4, 10))
    yield from (Row("auto", truth, origin) for origin in (0, FAR) for truth in SKEWED)
    yield Row("auto", "left-exponential")
    yield from (Row("auto", truth, FAR) for truth in MIRRORED)
    yield from (Row("auto", "gamma:2", 1), Row("auto", "lognormal:1.2"), Row("auto", "t:6"))
    for design in (FEW, INDIVIDUALS):
        yield Row("weibull", "weibull:2", design=design)
        for truth, origin in (("normal", 10), ("exponential", 0), ("gamma:2", FAR)):
            yield Row("auto", truth, origin, design)
    for truth, origin in (("normal", 0), ("exponential", 0), ("lognormal:0.5", FAR)):
        yield Row(truth, truth, origin)


def measured(row: Row, runs: int) -> list[float]:
    """Coverage of sigma, its interval's high over low, coverage of Cpk and Ppk, and each panel's
    false alarms over the stated rate."""
    family = family_of(row.truth)
    generator = np.random.default_rng(zlib.crc32(str(row).encode()))
    median, far = family.quantile(family.side * logit(np.array([0.5, 0.99865]))) / family.sd
    limit = row.origin + median + CPK * (far - median)
    lsl, usl = (None, limit) if family.side > 0 else (limit, None)

    def beyond(panel: str, size: int, at: gr.Limits) -> float:
        if panel in ("mean", "individual"):
            law = WeightedSum([family.sample_mean(size)])
            lower, upper = ((end - row.origin) * family.sd for end in (at.lower, at.upper))
        else:
            law, lower, upper = WeightedSum([Term(family.range(size, 0), 1, 1)]), at.lower, at.upper
        return law.tails(lower)[0] + law.tails(upper)[1]

    found = []
    for _ in range(runs):
        data = family.quantile(generator.logistic(size=row.design)) / family.sd + row.origin
        chart = gr.chart(data, dist=row.asked, lsl=lsl, usl=usl)
        sigma, capability = chart.interval, chart.capability
        assert sigma is not None
        assert capability is not None
        ends = (capability.cpk_interval, capability.ppk_interval)
        alarms = [
            beyond(panel.name, size, at) / at.false_alarm_rate
            for panel in chart.panels.values()
            for size, at in panel.limits.items()
        ]
        covered = [each is not None and each.low <= CPK <= each.high for each in ends]
        found.append([sigma.low <= 1 <= sigma.high, sigma.high / sigma.low, *covered, *alarms])
    means: list[float] = np.mean(found, axis=0).tolist()
    return [means[0], float(np.median(np.array(found)[:, 1])), *means[2:]]


def line(row: Row, runs: int) -> str:
    sigma, width, cpk, ppk, level, spread = measured(row, runs)
    figures = f"{sigma:.1%} | {width:.2f} | {cpk:.1%} | {ppk:.1%} | {level:.2f} | {spread:.2f}"
    return f"| {row} | {figures} |"


if __name__ == "__main__":
    runs, word = int(sys.argv[1]) if sys.argv[1:] else 1000, "".join(sys.argv[2:3])
    print("| `--dist` | truth | data | sigma | high/low | Cpk | Ppk | level | spread |")
    print("| --- " * 9 + "|")
    for row in rows():
        if word in str(row):
            print(line(row, runs // 2 if row.asked == "auto" else runs), flush=True)
