"""The shape of a set of values: their histogram's bars, and their probability plot."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from grouprange.display.kit.figures import BLACK, INK, name_axis, size_of
from grouprange.estimation.rounding import resolution
from grouprange.results import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FEWEST_BARS, _MOST_BARS = 5, 60
_BARS = "#c5d6e6"
_MOST_POINTS = 150
_PERCENTS = (1, 10, 50, 90, 99)
_FAR_PERCENTS = (0.01, 1, 50, 99, 99.99)  # for thousands of values
_TICKS_AN_INCH = 1.3


def bar_edges(values: Floats) -> Floats:
    """Each bar spans a whole number of the gauge's steps, or rounding would make a comb of them."""
    least, span = float(values.min()), float(np.ptp(values))
    if not span:
        half = abs(least) / 2000 or 0.5
        return np.array([least - half, least + half])
    width = span / min(max(math.isqrt(len(values)) + 1, _FEWEST_BARS), _MOST_BARS)
    if 0 < (step := resolution(values)) < math.inf:
        width, least, span = step * max(round(width / step), 1), least - step / 2, span + step / 2
    return np.asarray(least + width * np.arange(int(span / width) + 2))


def draw_bars(ax: Axes, values: Floats, name: str) -> tuple[int, float]:
    """Returns the tallest bar's count, and the bars' area, which scales a density to them."""
    counts, edges = np.histogram(values, bar_edges(values))
    ax.stairs(counts, edges, fill=True, color=_BARS)
    ax.vlines(edges[1:-1], 0, np.minimum(counts[1:], counts[:-1]), color="white", lw=0.7)
    ax.locator_params(axis="y", nbins=4, integer=True)
    name_axis(ax, "y", "Count")
    _values_along(ax, name)
    return int(counts.max()), len(values) * float(edges[1] - edges[0])


def ranked(values: Floats) -> tuple[Floats, Floats]:
    """The values to plot, in order, and the share of all that lies below each."""
    ranks = np.arange(n := len(values))
    if n > _MOST_POINTS:  # every extreme one, and ever fewer towards the middle
        half = np.geomspace(1, n / 2, _MOST_POINTS // 2).astype(np.int64) - 1
        ranks = np.unique(np.r_[half, n - 1 - half])
    return np.sort(values)[ranks], (ranks + 0.5) / n


def draw_probability(
    ax: Axes, observed: Floats, shares: Floats, expected: Floats, name: str
) -> None:
    """On the normal's scale, so that the line is straight for it, and curved for any other."""
    score = NormalDist().inv_cdf
    scores = [score(share) for share in shares.tolist()]
    ax.plot(expected, scores, color=BLACK, lw=0.9)
    ax.plot(observed, scores, "o", color=INK, ms=2.6, mew=0)
    percents = _PERCENTS if shares[0] > 1e-3 else _FAR_PERCENTS
    ax.set_yticks([score(percent / 100) for percent in percents], [f"{x:g}" for x in percents])
    name_axis(ax, "y", "Percent below")
    _values_along(ax, name)


def _values_along(ax: Axes, name: str) -> None:
    ax.locator_params(axis="x", nbins=max(4, int(_TICKS_AN_INCH * size_of(ax)[0])))
    ax.ticklabel_format(axis="x", useOffset=False)
    name_axis(ax, "x", name)
