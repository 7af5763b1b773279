"""The subgroups that a shape is read from: not too large, none wild, and enough."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from grouprange.errors import InputError
from grouprange.estimation.rounding import without_dust
from grouprange.estimation.shapes.lmoments import RUN, LMoments, Twins, observed, runs_of, twins_of
from grouprange.results import BySize, Floats
from grouprange.wording import Choice

FEWEST_VALUES = 20
MOST_VALUES = 2000  # in a subgroup or a twin; more would sharpen the shape little, and slow the fit

_WILD = (8.0, 4.0)  # times a typical range, of the values and of their logs
_LENGTH_BITS = 6  # series whose lengths agree this far, or to 3%, share their twins


@dataclass(frozen=True, eq=False)
class Subgroups:
    blocks: list[Floats]  # a matrix for each size, with a subgroup a row
    individuals: int  # whose every run they are, but for wild ones; 0 for true subgroups

    @cached_property
    def values(self) -> Floats:
        return np.concatenate([rows.ravel() for rows in self.blocks])

    @property
    def n(self) -> int:
        if self.individuals and self.blocks:
            count, size = self.blocks[0].shape
            return int(count + size - 1)
        return sum(rows.size for rows in self.blocks)

    @cached_property
    def moments(self) -> LMoments:
        return observed(self.blocks)

    @cached_property
    def twins(self) -> Twins:
        if self.individuals:
            n = min(self.individuals, MOST_VALUES)
            spare = max(n.bit_length() - _LENGTH_BITS, 0)
            return twins_of(BySize({1: n >> spare << spare}))
        counts = dict.fromkeys((rows.shape[1] for rows in self.blocks), 0)
        for rows in self.blocks:
            counts[rows.shape[1]] += len(rows)
        kept = min(1, MOST_VALUES / self.n)
        return twins_of(BySize({size: math.ceil(count * kept) for size, count in counts.items()}))

    def side_from(self, origin: float) -> int:
        """1 if the values lie mostly above the origin, and −1 if below."""
        return -1 if self.moments.mean < origin else 1

    def logs_from(self, origin: float, side: int) -> list[Floats]:
        """Of each value's distance from the origin."""
        heights = [side * (rows - origin) for rows in self.blocks]
        least = min(rows.min(where=rows > 0, initial=np.inf) for rows in heights)
        if math.isinf(least):
            beyond, remedy = ("above", "lower") if side > 0 else ("below", "higher")
            raise InputError(
                f"no value lies {beyond} the origin, {origin:g}; give a {remedy} ",
                Choice(origin=...),
            )
        # A recorded 0 stands for anything up to half the next value, and this is its mean log.
        return [np.log(np.maximum(rows, least / (2 * math.e))) for rows in heights]


def usable(blocks: list[Floats], origin: float) -> Subgroups:
    """A flat block holds individuals in order."""
    individuals = sum(len(block) for block in blocks if block.ndim == 1)
    if not individuals:
        blocks = [_thinned(rows) for rows in blocks if rows.size]
    _check_count(sum(rows.size for rows in blocks))
    values = without_dust(np.concatenate([rows.ravel() for rows in blocks]), origin)
    if individuals:
        blocks = [runs_of(values, RUN, 1)]
    else:
        parts = np.split(values, np.cumsum([rows.size for rows in blocks])[:-1])
        blocks = [part.reshape(rows.shape) for part, rows in zip(parts, blocks, strict=True)]
    found = _without_wild(Subgroups(blocks, individuals), origin)
    _check_count(found.individuals or found.n)
    if not np.isfinite(found.moments.skewness):
        raise InputError(
            "the values within subgroups don't differ, so there is no shape to fit;"
            " check the column, or measure with a finer gauge"
        )
    return found


def _thinned(rows: Floats) -> Floats:
    """Each subgroup in order; of a large one, evenly spaced ranks, alike from either end."""
    ordered, size = np.sort(rows), rows.shape[1]
    if size <= MOST_VALUES:
        return ordered
    lower = ((np.arange(MOST_VALUES // 2) + 0.5) * size / MOST_VALUES).astype(np.int64)
    return ordered[:, np.r_[lower, size - 1 - lower[::-1]]]


def _without_wild(found: Subgroups, origin: float) -> Subgroups:
    """A typing error would pass for a long tail, and then hide behind it."""

    def wild(blocks: list[Floats], times: float) -> list[NDArray[np.bool_]]:
        widths = [np.ptp(rows, axis=1) / math.log(rows.shape[1] + 1) for rows in blocks]
        typical = np.quantile(np.concatenate(widths), 0.7)
        return [(each > times * typical) & (typical > 0) for each in widths]

    flags = wild(found.blocks, _WILD[0])
    if not any(each.any() for each in flags):
        return found
    side = found.side_from(origin)
    if (side * (found.values - origin)).min() >= 0:  # a long tail is at home among the logs
        in_logs = wild(found.logs_from(origin, side), _WILD[1])
        flags = [one & other for one, other in zip(flags, in_logs, strict=True)]
    kept = [rows[~each] for rows, each in zip(found.blocks, flags, strict=True) if not each.all()]
    return Subgroups(kept, found.individuals)


def _check_count(n: int) -> None:
    if n < FEWEST_VALUES:
        raise InputError(
            f"fitting a shape takes at least {FEWEST_VALUES} values in subgroups of 2 or more, and"
            f" there are {n}; collect more, or name a family with its shape, as in ",
            Choice("Assume the normal", dist="normal"),
            " or ",
            Choice(dist="weibull:1.5"),
        )
