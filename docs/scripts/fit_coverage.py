"""Simulates the main table of docs/coverage.md: python docs/scripts/fit_coverage.py [RUNS [WORD]]

Each row charts seeded samples from a true process whose Cpk is 1.33. A limit's false-alarm rate
on new data comes from the true process's exact distribution. Rows of auto get half of the runs.
"""

import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from multiprocessing import Pool

import numpy as np
from grouprange.charts.process import Process

import grouprange as gr
from grouprange.theory.families.lookup import family_of
from grouprange.theory.variable import logit

CPK, FAR = 1.33, 1000.0
FIVES, FEW, INDIVIDUALS = (25, 5), (10, 5), (50,)
SKEWED = (
    *("weibull:0.8", "exponential", "weibull:2", "weibull:4", "gamma:2", "gamma:8"),
    *("lognormal:0.25", "lognormal:0.75", "foldnorm:1"),
)
NAMED = ("weibull:0.8", "weibull:2", "gamma:2", "lognormal:0.4", "lognormal:0.75")


@dataclass(frozen=True)
class Row:
    asked: str
    truth: str
    origin: float = 0.0  # in sigmas; the mean, for a family with no least value
    design: tuple[int, ...] = FIVES

    def __str__(self) -> str:
        data = " of ".join(map(str, self.design)) if len(self.design) > 1 else "50 individuals"
        return f"{self.asked} | {self.truth}{f' + {self.origin:g}σ' * bool(self.origin)} | {data}"


def rows() -> Iterator[Row]:
    yield from (Row(truth.partition(":")[0], truth) for truth in NAMED)
    yield from (Row(truth.partition(":")[0], truth, FAR) for truth in ("gamma:2", "lognormal:0.4"))
    yield from (Row("auto", "normal", mean) for mean in (0, 4, 10))
    yield from (Row("auto", truth, origin) for origin in (0, FAR) for truth in SKEWED)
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
    median, top = family.quantile(logit(np.array([0.5, 0.99865]))) / family.sd + row.origin
    true = Process(family, 0, 1.0, family.mean / family.sd + row.origin, None, None, None)
    found = []
    for _ in range(runs):
        data = family.quantile(generator.logistic(size=row.design)) / family.sd + row.origin
        chart = gr.chart(data, dist=row.asked, usl=median + CPK * (top - median))
        sigma, capability = chart.interval, chart.capability
        assert sigma is not None
        assert capability is not None
        ends = (capability.cpk_interval, capability.ppk_interval)
        alarms = [
            (law.below(at.lower) + law.above(at.upper)) / at.false_alarm_rate
            for panel in chart.panels.values()
            for size, at in panel.limits.items()
            for law in [true.law(panel.name, size)]
        ]
        covered = [each is not None and each.low <= CPK <= each.high for each in ends]
        found.append([sigma.low <= 1 <= sigma.high, sigma.high / sigma.low, *covered, *alarms])
    means: list[float] = np.mean(found, axis=0).tolist()
    return [means[0], float(np.median(np.array(found)[:, 1])), *means[2:]]


def line(job: tuple[Row, int]) -> str:
    sigma, width, cpk, ppk, level, spread = measured(*job)
    figures = f"{sigma:.1%} | {width:.2f} | {cpk:.1%} | {ppk:.1%} | {level:.2f} | {spread:.2f}"
    return f"| {job[0]} | {figures} |"


if __name__ == "__main__":
    runs, word = int(sys.argv[1]) if sys.argv[1:] else 1000, "".join(sys.argv[2:3])
    print("| `--dist` | truth | data | sigma | high/low | Cpk | Ppk | level | spread |")
    print("| --- " * 9 + "|")
    with Pool() as pool:
        for text in pool.imap(
            line, [(row, runs // (1 + (row.asked == "auto"))) for row in rows() if word in str(row)]
        ):
            print(text, flush=True)
