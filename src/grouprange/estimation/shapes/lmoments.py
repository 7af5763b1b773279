"""L-moments within subgroups (Hosking 1990), of the data and of simulated twins of it.

They are weighted sums of each subgroup's ordered values. So a twin, which is a set of ranks, is a
weight on each point of a quantile table, and one matrix product gives it under every shape.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from grouprange.results import BySize, Floats, Ints
from grouprange.theory.curves import GRID, grid_position
from grouprange.theory.variable import logit

TWINS = 2000

# The shifted Legendre polynomials, whose terms weight the ranks.
_POLYNOMIALS = {1: (1,), 2: (-1, 2), 3: (1, -6, 6), 4: (-1, 12, -30, 20)}
_PAIRS_JOINED = 3
_MOST_FOR_KNOWN = 200  # values
_RUN_FOR_INDIVIDUALS = 3  # whose spread is about as precise as moving ranges


@dataclass(frozen=True)
class LMoments:
    """Each is NaN where the subgroups are too small to have it."""

    mean: Floats
    spread: Floats  # half the mean distance between two values of a subgroup
    skewness: Floats
    kurtosis: Floats


def observed(blocks: list[Floats]) -> LMoments:
    """`blocks` has a matrix for each size, with a subgroup a row."""

    def moment(order: int, blocks: list[Floats]) -> Floats:
        sums = [(rows @ weights).sum() for rows, weights in _weighted(blocks, order)]
        return np.array(sum(sums) if sums else np.nan)

    joined = _for_shape(blocks)
    with np.errstate(invalid="ignore", divide="ignore"):
        ratios = (moment(order, joined) / moment(2, joined) for order in (3, 4))
        return LMoments(moment(1, blocks), moment(2, blocks), *ratios)


class Twins:
    """Seeded data sets with the data's subgroup sizes, and no shape yet."""

    def __init__(self, design: BySize[int]) -> None:
        self.n = sum(size * count for size, count in design.items())
        generator = np.random.default_rng(1947)
        strata = generator.permuted(np.tile(np.arange(TWINS), (self.n, 1)), axis=1)
        places = grid_position(logit((strata.T + generator.random((TWINS, self.n))) / TWINS))
        ends = np.cumsum([size * count for size, count in design.items()])[:-1]
        parts = zip(np.split(places, ends, axis=1), design, strict=True)
        blocks = [part.reshape(TWINS, -1, size) for part, size in parts]
        joined = _for_shape(blocks)
        self._mean, self._spread = _on_grid(blocks, 1), _on_grid(blocks, 2)
        self._shape = [
            self._spread if joined is blocks else _on_grid(joined, 2),
            *(_on_grid(joined, order) for order in (3, 4)),
        ]

    def under(self, quantiles: Floats) -> LMoments:
        """A row a twin, and a column for each column of quantiles on GRID."""
        second, third, fourth = (weights @ quantiles for weights in self._shape)
        mean, spread = self._mean @ quantiles, self._spread @ quantiles
        with np.errstate(invalid="ignore", divide="ignore"):
            return LMoments(mean, spread, third / second, fourth / second)

    # These take some twins, and a row of quantiles for each or one for all.

    def mean(self, twin: Ints, quantiles: Floats) -> Floats:
        means: Floats = np.vecdot(self._mean[twin], quantiles)
        return means

    def spread(self, twin: Ints, quantiles: Floats) -> Floats:
        spreads: Floats = np.vecdot(self._spread[twin], quantiles)
        return spreads

    def sd(self, twin: Ints, quantiles: Floats) -> Floats:
        """Of all of a twin's values."""
        centered = quantiles - quantiles[..., [len(GRID) // 2]]
        variance = self.mean(twin, centered**2) - self.mean(twin, centered) ** 2
        return np.sqrt(variance * self.n / (self.n - 1))


@lru_cache(maxsize=8)
def twins_of(design: BySize[int]) -> Twins:
    return Twins(design)


def twins_like(sizes: Ints) -> Twins:
    """For a known shape, whose errors are scaled to the data's: so one size, and few, will do."""
    n = int(np.clip(sizes.sum(), 2, _MOST_FOR_KNOWN))
    usual = int(np.bincount(np.minimum(sizes[sizes > 0], n)).argmax())
    size = min(n, _RUN_FOR_INDIVIDUALS) if usual == 1 else usual
    return twins_of(BySize({size: n // size}))


def design_of(blocks: list[Floats]) -> BySize[int]:
    counts = dict.fromkeys((rows.shape[1] for rows in blocks), 0)
    for rows in blocks:
        counts[rows.shape[1]] += len(rows)
    return BySize(counts)


def _for_shape(blocks: list[Floats]) -> list[Floats]:
    """A pair has no skewness. Where most values are in pairs, neighbouring ones are joined."""
    pairs = [rows for rows in blocks if rows.shape[-1] == 2]
    if 2 * sum(rows.size for rows in pairs) <= sum(rows.size for rows in blocks):
        return blocks
    together = np.concatenate(pairs, axis=-2)
    count = together.shape[-2] // _PAIRS_JOINED
    shape = (*together.shape[:-2], count, 2 * _PAIRS_JOINED)
    joined = together[..., : count * _PAIRS_JOINED, :].reshape(shape)
    return [joined] * bool(count) + [rows for rows in blocks if rows.shape[-1] > 2]


def _weighted(blocks: list[Floats], order: int) -> Iterator[tuple[Floats, Floats]]:
    """Ordered subgroups and their values' weights. A subgroup counts by its degrees of freedom."""
    usable = [rows for rows in blocks if rows.shape[-1] >= order]
    total = sum(rows.shape[-2] * (rows.shape[-1] - order + 1) for rows in usable)
    for rows in usable:
        size = rows.shape[-1]
        yield np.sort(rows, axis=-1), rank_weights(size, order) * (size - order + 1) / total


@lru_cache(maxsize=256)
def rank_weights(size: int, order: int) -> Floats:
    """The weights of ordered values that estimate this L-moment without bias."""
    rank, weights = np.arange(size), np.zeros(size)
    for power, coefficient in enumerate(_POLYNOMIALS[order]):
        weights += coefficient * math.prod((rank - k) / (size - 1 - k) for k in range(power))
    return weights / size


def _on_grid(blocks: list[Floats], order: int) -> Floats:
    """Each twin's weight on each point of GRID. A value shares its own between two points."""
    cells = TWINS * len(GRID)
    parts = list(_weighted(blocks, order))
    total = np.full(cells, 0.0 if parts else np.nan)
    for places, weights in parts:
        left = places.astype(np.int64)
        index = (left + len(GRID) * np.arange(TWINS)[:, None, None]).ravel()
        right_share = (places - left) * weights
        total += np.bincount(index, (weights - right_share).ravel(), cells)
        total += np.bincount(index + 1, right_share.ravel(), cells)
    return total.reshape(TWINS, len(GRID))
