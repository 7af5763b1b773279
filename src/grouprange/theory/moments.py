"""The mean and standard deviation of a range, by quadrature that measures its own error.

The top order statistic is Q(V) and the bottom one Q(V·W), where Q is the parent's quantile
function, V ~ Beta(j − r, r + 1) and W ~ Beta(r + 1, j − 2r − 1) are independent, j is the size and
r the trim. The matrix Q(v) − Q(v·w) is the same for every size; only the weights change.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from grouprange.results import Floats, Ints
from grouprange.theory.chebyshev import integrate
from grouprange.theory.variable import Variable, distinct, softplus

STEPS = (1 / 8, 1 / 16, 1 / 32, 1 / 64, 1 / 128)
_BATCH = 512


def grid_moments(
    parent: Variable, reach: float, sizes: Ints, trim: int, tolerance: float
) -> Floats:
    """Rows of mean, sd and relative error. The tanh-sinh step is halved until they settle."""
    found = np.full((len(sizes), 3), np.inf)
    for step in STEPS:
        if not len(open_rows := np.flatnonzero(~(found[:, 2] <= tolerance))):
            break
        for rows in _octaves(sizes, open_rows):
            latest = _on_grid(*_grid(parent, reach, step), sizes[rows], trim)
            with np.errstate(invalid="ignore", divide="ignore"):
                found[rows] = np.c_[latest, np.abs(found[rows, :2] / latest - 1).max(axis=1)]
    return found


def adaptive_moments(
    parent: Variable, reach: float, size: int, trim: int, center: float
) -> tuple[float, float, float]:
    """The same for one size, by nested adaptive rules: slower, but not upset by a kink."""
    top, bottom = (size - trim, trim + 1), (trim + 1, size - 2 * trim - 1)
    outer_edges, inner_edges = beta_edges(*top, reach), beta_edges(*bottom, reach)

    def expect(power: int) -> tuple[float, float]:
        def given_top(tv: Floats, _: Ints) -> Floats:
            v, high = tv.ravel(), parent.quantile(tv.ravel())

            def integrand(tw: Floats, row: Ints) -> Floats:
                width = high[row] - parent.quantile(_product(v[row], tw))
                return (width - center * (power == 2)) ** power * beta_density(tw, *bottom)

            inner = integrate(integrand, np.tile(inner_edges, (len(v), 1)), 1e-12)[0]
            return inner.reshape(tv.shape) * beta_density(tv, *top)

        total, error = integrate(given_top, outer_edges[None], 2e-12)
        return total[0] / (beta_mass(*top) * beta_mass(*bottom)), error[0] / total[0]

    (mean, mean_error), (square, square_error) = expect(1), expect(2)
    return mean, math.sqrt(square - (mean - center) ** 2), max(mean_error, square_error)


def mean_range(parent: Variable, reach: float, size: int) -> tuple[float, float]:
    """With no trim, it takes one integral: the mean of the maximum less that of the minimum.

    Returns it with its relative error.
    """

    def integrand(t: Floats, _: Ints) -> Floats:
        gap = beta_density(t, size, 1) - beta_density(-t, size, 1)
        return (parent.quantile(t) - parent.quantile(-t)) * gap

    edges = distinct(np.maximum(np.r_[0, beta_edges(size, 1, reach)], 0))
    (total,), (error,) = integrate(integrand, edges[None], 1e-13)
    peak = (size / (size + 1)) ** (size + 1)  # of the maximum's density
    return float(total * peak), float(error / total)


def grid_atoms(
    parent: Variable, reach: float, size: int, trim: int, step: float
) -> tuple[Floats, Floats]:
    """The grid's ranges and their probabilities."""
    t, widths = _grid(parent, reach, step)
    top, bottom = _weights(t, np.array([size]), trim)
    mass = np.outer(top, bottom)
    return widths[mass > 1e-20], mass[mass > 1e-20]


def beta_density(t: Floats, a: Ints | int, b: Ints | int) -> Floats:
    """The density of a Beta(a, b) variable's log-odds, as a fraction of its peak."""
    mode = np.log(a / b)
    density: Floats = np.exp(
        a * (softplus(-mode) - softplus(-t)) + b * (softplus(mode) - softplus(t))
    )
    return density


def beta_edges(a: int, b: int, reach: float) -> Floats:
    """Panels that hold all of a Beta(a, b) variable's log-odds, narrowest at its mode."""
    steps = math.sqrt(1 / a + 1 / b) * np.array([2, 6, 16, 40, 100, 250, 700])
    mode = math.log(a / b)
    edges = distinct(np.clip(np.r_[mode - steps, mode + steps], -reach, reach))
    alive = np.flatnonzero(beta_density(edges, a, b) > math.exp(-reach))
    return edges[max(alive[0] - 1, 0) : alive[-1] + 2]


def beta_mass(a: int, b: int) -> float:
    """The integral of `beta_density`. The gamma function would lose digits at large sizes."""
    return float(
        integrate(lambda t, _: beta_density(t, a, b), beta_edges(a, b, 60)[None], 1e-14)[0][0]
    )


def _octaves(sizes: Ints, rows: Ints) -> Iterator[Ints]:
    """Batches of sizes whose mean ranges are close enough to share a centre."""
    octave = np.log2(sizes[rows]).astype(int)
    for power in set(octave.tolist()):
        members = rows[octave == power]
        yield from np.array_split(members, math.ceil(len(members) / _BATCH))


def _on_grid(t: Floats, widths: Floats, sizes: Ints, trim: int) -> Floats:
    top, bottom = _weights(t, sizes, trim)
    means = ((top @ widths) * bottom).sum(axis=1)
    center = means[0]  # squaring about zero would cancel most digits of a narrow variance
    squares = ((top @ (widths - center) ** 2) * bottom).sum(axis=1)
    return np.column_stack([means, np.sqrt(np.maximum(squares - (means - center) ** 2, 0))])


def _weights(t: Floats, sizes: Ints, trim: int) -> tuple[Floats, Floats]:
    j, spacing = sizes[:, None], np.hypot(5, t)
    top = beta_density(t, j - trim, trim + 1) * spacing
    bottom = beta_density(t, trim + 1, j - 2 * trim - 1) * spacing
    for weights in (top, bottom):
        weights[weights < 1e-305] = 0  # subnormal numbers slow a matrix product a hundredfold
        weights /= weights.sum(axis=1, keepdims=True)
    return top, bottom


@lru_cache(maxsize=2 * len(STEPS))
def _grid(parent: Variable, reach: float, step: float) -> tuple[Floats, Floats]:
    last = math.ceil(math.asinh(reach / 5) / step)
    t = 5 * np.sinh(step * np.arange(-last, last + 1))
    blocks = np.array_split(np.clip(t, -reach, reach)[:, None], 1 + len(t) // 64)
    widths = [
        parent.quantile(v) - parent.quantile(np.maximum(_product(v, t), -reach)) for v in blocks
    ]
    return t, np.concatenate(widths)


def _product(tv: Floats, tw: Floats) -> Floats:
    """The log-odds of v·w, from those of v and w."""
    return -np.logaddexp(-tv, softplus(-tv) - tw)
