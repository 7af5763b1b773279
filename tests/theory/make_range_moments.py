"""Run this to write range_moments.csv, the tests' reference for d2 and d3.

It shares nothing with the package, which integrates order statistics over probabilities. Here the
range is the length of the x that it covers, so its mean is the integral of P(x is covered), after
Tippett (1925), and its variance is the double integral of the covariance of two such events. The
distributions are SciPy's, and the rule is Gauss-Legendre on fixed panels.
"""

import csv
import math
from pathlib import Path

import numpy as np
from scipy import special, stats

TABLE = Path(__file__).with_name("range_moments.csv")
DISTRIBUTIONS = {
    "normal": stats.norm(),
    "exponential": stats.expon(),
    "rayleigh": stats.rayleigh(),
    "chi2:1": stats.chi2(1),
    "chi2:4": stats.chi2(4),
    "weibull:1.5": stats.weibull_min(1.5),
    "lognormal:0.5": stats.lognorm(0.5),
    "uniform": stats.uniform(),
}
SIZES = (*range(2, 26), 50, 100, 1000)
TRIMS = (0, 1)

NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)
EDGES = np.r_[0:16:1.0, 16:52:4.0]  # of the panels, as log-odds on each side of the median


def gauss_rule(edges):
    """Nodes and weights for the panels between the edges, along the last axis."""
    low, half = edges[..., :-1, None], np.diff(edges)[..., None] / 2
    shape = (*edges.shape[:-1], -1)
    return (low + half * (NODES + 1)).reshape(shape), (half * WEIGHTS).reshape(shape)


def at_most(trim, size, below, above):
    """P(no more than `trim` values fall in each of two disjoint tails with these probabilities)."""
    between = np.maximum(-below - above, -1)
    return sum(
        math.comb(size, i)
        * math.comb(size - i, j)
        * below**i
        * above**j
        * np.exp(special.xlog1py(size - i - j, between))
        for i in range(trim + 1)
        for j in range(trim + 1)
    )


class Quadrature:
    def __init__(self, distribution):
        tails = special.expit(-EDGES)
        edges = np.unique(np.r_[distribution.ppf(tails), distribution.isf(tails)])
        y, self.dy = gauss_rule(edges)
        x, self.dx = gauss_rule(np.minimum(edges, y[:, None]))  # a row of x < y for each y
        self.x_tails = distribution.cdf(x), distribution.sf(x)
        self.y_tails = distribution.cdf(y)[:, None], distribution.sf(y)[:, None]
        self.sd = distribution.std()

    def moments(self, size, trim):
        """d2 and d3. A point is missed if it is short of the range, or past it."""
        short_x, past_x = (at_most(trim, size, tail, 0) for tail in self.x_tails)
        short_y, past_y = (at_most(trim, size, tail, 0) for tail in self.y_tails)
        both_missed = at_most(trim, size, self.x_tails[0], self.y_tails[1]) + past_x + short_y
        covariance = both_missed - (short_x + past_x) * (short_y + past_y)
        mean = self.dy @ (1 - short_y - past_y)[:, 0]
        variance = 2 * self.dy @ (self.dx * covariance).sum(axis=1)
        return mean / self.sd, math.sqrt(variance) / self.sd


def rows():
    for name, distribution in DISTRIBUTIONS.items():
        quadrature = Quadrature(distribution)
        for trim in TRIMS:
            for size in SIZES:
                if size >= 2 * trim + 2:
                    yield name, trim, size, *(f"{d:.13g}" for d in quadrature.moments(size, trim))


if __name__ == "__main__":
    lines = [("dist", "trim", "size", "d2", "d3"), *rows()]
    with TABLE.open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(lines)
