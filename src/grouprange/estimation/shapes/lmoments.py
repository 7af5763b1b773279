"""L-moments within subgroups (Hosking 1990), of the data and of simulated twins of it.

They are weighted sums of each subgroup's ordered values. So a twin, which is a set of ranks, is a
weight on each point of a quantile table, and one matrix product gives it under every shape.

Individuals, and pairs, are read in runs that overlap. Runs side by side would all change when one
value was dropped, and the answer with them.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from grouprange.results import BySize, Floats, Ints
from grouprange.theory.curves import GRID, grid_position
from grouprange.theory.variable import logit

TWINS = 2000
RUN = 8  # individuals: enough to show a shape, and so few that drift seldom does

# The shifted Legendre polynomials, whose terms weight the ranks.
_POLYNOMIALS = {1: (1,), 2: (-1, 2), 3: (1, -6, 6), 4: (-1, 12, -30, 20)}
_BATCH = 100  # twins that are built together, within the processor's cache
_RUN_OF_PAIRS = 6  # values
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

    def moments(blocks: list[Floats]) -> dict[int, Floats]:
        # From each subgroup's least value, so that a far origin costs no digits.
        heights = (np.sort(rows - rows.min(axis=1, keepdims=True)) for rows in blocks)
        return _pooled(
            _Runs(rows.shape[1], len(rows), _rank_powers(rows.shape[1]) @ rows.sum(axis=0))
            for rows in heights
        )

    within = shape = moments(blocks)
    pairs = [rows for rows in blocks if rows.shape[1] == 2]
    n = sum(rows.size for rows in blocks)
    if _mostly_pairs(sum(rows.size for rows in pairs), n):
        joined = runs_of(np.concatenate(pairs).ravel(), _RUN_OF_PAIRS, 2)
        shape = moments([joined, *(rows for rows in blocks if rows.shape[1] > 2)])
    mean = np.array(sum(rows.sum() for rows in blocks) / n)
    with np.errstate(invalid="ignore", divide="ignore"):
        return LMoments(mean, within[2], shape[3] / shape[2], shape[4] / shape[2])


def runs_of(values: Floats, size: int, step: int) -> Floats:
    return sliding_window_view(values, size)[::step]


class Twins:
    """Seeded data sets with the data's subgroup sizes, and no shape yet. Size 1 is individuals."""

    def __init__(self, design: BySize[int]) -> None:
        self.n = sum(size * count for size, count in design.items())
        generator = np.random.default_rng(1947)
        strata = generator.permuted(np.tile(np.arange(TWINS), (self.n, 1)), axis=1)
        batches = [
            _weights(design, grid_position(logit((some + generator.random(some.shape)) / TWINS)))
            for some in np.split(strata, TWINS // _BATCH, axis=1)
        ]
        self._mean, self._spread, *self._shape = np.concatenate(batches, axis=1)

    def under(self, quantiles: Floats) -> LMoments:
        """A row a twin, and a column for each column of quantiles on GRID."""
        second, third, fourth = (weights @ quantiles for weights in self._shape)
        mean, spread = self._mean @ quantiles, self._spread @ quantiles
        with np.errstate(invalid="ignore", divide="ignore"):
            return LMoments(mean, spread, third / second, fourth / second)

    # These take some twins, and one shape's quantiles.

    def mean(self, twin: Ints | slice, quantiles: Floats) -> Floats:
        means: Floats = self._mean[twin] @ quantiles
        return means

    def spread(self, twin: Ints | slice, quantiles: Floats) -> Floats:
        spreads: Floats = self._spread[twin] @ quantiles
        return spreads

    def sd(self, twin: Ints | slice, quantiles: Floats) -> Floats:
        """Of all of a twin's values."""
        centered, weights = quantiles - quantiles[len(GRID) // 2], self._mean[twin]
        variance = weights @ centered**2 - (weights @ centered) ** 2
        sds: Floats = np.sqrt(variance * self.n / (self.n - 1))
        return sds


@lru_cache(maxsize=8)
def twins_of(design: BySize[int]) -> Twins:
    return Twins(design)


def twins_like(sizes: Ints) -> Twins:
    """For a known shape, whose errors are scaled to the data's: so one size, and few, will do."""
    n = int(np.clip(sizes.sum(), 2, _MOST_FOR_KNOWN))
    usual = int(np.bincount(np.minimum(sizes[sizes > 0], n)).argmax())
    size = min(n, _RUN_FOR_INDIVIDUALS) if usual == 1 else usual
    return twins_of(BySize({size: n // size}))


def rank_weights(size: int, order: int) -> Floats:
    """The weights of ordered values that estimate this L-moment without bias."""
    return _moment(order, size, _rank_powers(size))


@dataclass(frozen=True)
class _Runs:
    """Subgroups of one size."""

    size: int
    count: int
    sums: Floats  # entry k adds up the values, each times the kth falling power of its rank


def _mostly_pairs(in_pairs: int, n: int) -> bool:
    """A pair has no skewness, so then neighbouring ones are joined."""
    return 2 * in_pairs > n and in_pairs >= _RUN_OF_PAIRS


def _pooled(parts: Iterable[_Runs]) -> dict[int, Floats]:
    """The L-moments of orders 2 to 4. A subgroup counts by its degrees of freedom."""
    sums, counts = dict.fromkeys((2, 3, 4), np.zeros(())), dict.fromkeys((2, 3, 4), 0)
    for part in parts:
        for order in range(2, min(part.size, 4) + 1):
            freedom = part.size - order + 1
            sums[order] = sums[order] + freedom * _moment(order, part.size, part.sums)
            counts[order] += freedom * part.count
    return {order: sums[order] / (counts[order] or np.nan) for order in sums}


def _moment(order: int, size: int, sums: Floats) -> Floats:
    terms = enumerate(_POLYNOMIALS[order])
    return np.asarray(sum(each / math.perm(size, k + 1) * sums[k] for k, each in terms))


def _falling_powers(rank: NDArray[Any]) -> list[NDArray[Any]]:
    return [np.ones_like(rank), rank, rank * (rank - 1), rank * (rank - 1) * (rank - 2)]


@lru_cache(maxsize=256)
def _rank_powers(size: int) -> Floats:
    return np.array(_falling_powers(np.arange(size, dtype=np.float64)))


# Below, `places` has a column a twin, and a row for each of its values' positions on GRID.


def _weights(design: BySize[int], places: Floats) -> Floats:
    """On GRID: for the mean, the spread, and the three L-moments that give the shape."""
    ends = np.cumsum([size * count for size, count in design.items()])[:-1]
    parts = dict(zip(design, np.split(places, ends), strict=True))
    runs = [
        _overlapping(part, RUN, 1) if size == 1 else _apart(part, size)
        for size, part in parts.items()
    ]
    within = shape = _pooled(runs)
    if _mostly_pairs(2 * design.get(2, 0), len(places)):
        joined = _overlapping(parts[2], _RUN_OF_PAIRS, 2)
        shape = _pooled([joined, *(each for each in runs if each.size > 2)])
    (mean,) = _on_grid(places, [np.ones(1) / len(places)])
    return np.array(np.broadcast_arrays(mean, within[2], *shape.values()))


def _apart(places: Floats, size: int) -> _Runs:
    count = len(places) // size
    ordered = np.sort(places.reshape(count, size, -1), axis=1).reshape(places.shape)
    return _Runs(size, count, _on_grid(ordered, np.tile(_rank_powers(size), count)[..., None]))


def _overlapping(places: Floats, size: int, step: int) -> _Runs:
    """Ranks are counted, and added up for each value, which is far quicker than sorting runs."""
    count = (len(places) - size) // step + 1
    members = [slice(start, start + step * count, step) for start in range(size)]
    ranks = np.zeros((size, count, _BATCH), np.int8)
    for one, other in combinations(range(size), 2):
        higher = places[members[one]] > places[members[other]]
        ranks[one] += higher
        ranks[other] += ~higher
    powers = np.zeros((4, *places.shape), np.int16)
    for member, rank in zip(members, ranks, strict=True):
        for total, power in zip(powers, _falling_powers(rank.astype(np.int16)), strict=True):
            total[member] += power
    return _Runs(size, count, _on_grid(places, powers))


def _on_grid(places: Floats, weightings: Iterable[NDArray[Any]]) -> Floats:
    """Each twin's weight on each point of GRID. A value shares its own between two points."""
    left, cells = places.astype(np.int64), _BATCH * len(GRID)
    index, part = (left + len(GRID) * np.arange(_BATCH)).ravel(), places - left
    found = []
    for weights in weightings:
        right_share = part * weights
        total = np.bincount(index, (weights - right_share).ravel(), cells)
        total[1:] += np.bincount(index, right_share.ravel(), cells)[:-1]
        found.append(total.reshape(_BATCH, len(GRID)))
    return np.array(found)
