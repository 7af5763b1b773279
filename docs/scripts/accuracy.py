"""Prints the tables of docs/accuracy.md: the worst relative errors against independent values."""

from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np
from scipy import stats

import grouprange as gr
from grouprange.results import BySize
from grouprange.theory.estimator import range_estimator
from grouprange.theory.families.lookup import family_of
from grouprange.theory.inference import interval

Moments = Callable[[int], tuple[Any, ...]]  # d2 and, where it is known, d3
SIZES = ((2, 3, 5, 10), (25, 100, 1000), (10**4, 10**6))
TAILS = np.geomspace(1e-6, 0.5, 25)


def exponential(j: int) -> tuple[Any, ...]:
    return mp.harmonic(j - 1), mp.sqrt(mp.zeta(2) - mp.zeta(2, j))


def uniform(j: int) -> tuple[Any, ...]:
    return mp.sqrt(12) * (j - 1) / (j + 1), mp.sqrt(mp.mpf(24) * (j - 1) / (j + 2)) / (j + 1)


def pareto(j: int) -> tuple[Any, ...]:
    """Shape 4. The minimum is Pareto, and the maximum over it is independent of it."""
    low = [mp.mpf(4 * j) / (4 * j - k) for k in (1, 2)]
    ratio = [(j - 1) * mp.beta(j - 1, 1 - k / 4) for k in (1, 2)]
    mean, square = low[0] * (ratio[0] - 1), low[1] * (ratio[1] - 2 * ratio[0] + 1)
    return mean * 3 / mp.sqrt(2), mp.sqrt(square - mean**2) * 3 / mp.sqrt(2)


def tippett(cdf: Callable[[Any], Any], variance: Any, points: list[Any]) -> Moments:
    """d2 by Tippett's integral of 1 − F^j − (1 − F)^j, and a pair's d3 from E[R²] = 2σ²."""

    def moments(j: int) -> tuple[Any, ...]:
        d2 = mp.quad(lambda x: 1 - (p := cdf(x)) ** j - (1 - p) ** j, points) / mp.sqrt(variance)
        return (d2, mp.sqrt(2 - d2**2)) if j == 2 else (d2,)

    return moments


def t5(x: Any) -> Any:
    angle = mp.atan(x / mp.sqrt(5))
    return 0.5 + (angle + mp.sin(angle) * mp.cos(angle) * (1 + 2 * mp.cos(angle) ** 2 / 3)) / mp.pi


def moment_errors() -> None:
    half = [0, *(2 ** (k / 2) for k in range(-2, 14))]
    line = [-x for x in half[:0:-1]] + half
    far = [*half, *(10**k for k in range(3, 7))]
    power = mp.mpf(10) / 7
    references: dict[str, Moments] = {
        "exponential": exponential,
        "weibull:1": exponential,
        "beta:1,1": uniform,
        "pareto:4": pareto,
        "normal": tippett(mp.ncdf, 1, line),
        "t:5": tippett(t5, mp.mpf(5) / 3, [-x for x in far[:0:-1]] + far),
        "chi2:1": tippett(
            lambda x: mp.erf(mp.sqrt(x / 2)), 2, [0, *(10.0**k for k in range(-15, 0)), *far[1:]]
        ),
        "weibull:0.7": tippett(
            lambda x: -mp.expm1(-(x ** (1 / power))),
            mp.gamma(1 + 2 * power) - mp.gamma(1 + power) ** 2,
            [0, *(10.0**k for k in range(-15, 0)), *far[1:]],
        ),
        "laplace": tippett(lambda x: mp.exp(x) / 2 if x < 0 else 1 - mp.exp(-x) / 2, 2, line),
    }
    print("| family | sizes 2 to 10 | 25 to 1000 | 10^4 and 10^6 |\n| --- | --- | --- | --- |")
    for dist, reference in references.items():
        errors = [
            max(
                abs(float(found / exact - 1))
                for row in gr.constants(sizes, dist=dist)
                for found, exact in zip((row.d2, row.d3), reference(row.size), strict=False)
            )
            for sizes in SIZES
        ]
        print(f"| `{dist}` | {' | '.join(f'{error:.0e}' for error in errors)} |")


def distribution_errors() -> None:
    print("| family | size | `cdf`, `sf` | `ppf`, `isf` | `pdf` |\n| --- | --- | --- | --- | --- |")
    for dist, size, exact in (
        ("normal", 2, stats.halfnorm(scale=2**0.5)),
        *(("weibull:1", j, stats.exponweib(j - 1, 1)) for j in (2, 10, 10**6)),
        *(("uniform", j, stats.beta(j - 1, 2, scale=12**0.5)) for j in (2, 10, 1000, 10**6)),
    ):
        law, low, high = gr.range_distribution(size, dist=dist), exact.ppf(TAILS), exact.isf(TAILS)
        both = np.r_[low, high]
        ratios = (
            np.r_[law.cdf(low) / exact.cdf(low), law.sf(high) / exact.sf(high)],
            np.r_[law.ppf(TAILS), law.isf(TAILS)] / both,
            law.pdf(both) / exact.pdf(both),
        )
        print(f"| `{dist}` | {size} | {' | '.join(f'{np.abs(r - 1).max():.0e}' for r in ratios)} |")


def interval_errors() -> None:
    """The pivot of m exponential pairs is a gamma variable."""
    levels = (0.9, 0.99, 0.999999)
    print(f"| subgroups | {' | '.join(f'level {x}' for x in levels)} |\n| --- | --- | --- | --- |")
    for count in (1, 2, 10, 100, 10**4, 10**9):
        pivot = range_estimator(family_of("weibull:1"), 0, BySize({2: count}))[1]
        exact = stats.gamma(count, scale=1 / count)
        errors = [
            np.abs(np.multiply(interval(1, pivot, x), exact.interval(x)[::-1]) - 1).max()
            for x in levels
        ]
        print(f"| {count} | {' | '.join(f'{error:.0e}' for error in errors)} |")


if __name__ == "__main__":
    mp.mp.dps = 30
    for table in (moment_errors, distribution_errors, interval_errors):
        table()
        print()
