"""Checks on the order of an ungrouped sample, which decides what is compared with what."""

import math

import numpy as np

from grouprange.data.cut import blocks, present
from grouprange.data.samples import EXCERPT_VALUES, Numbers
from grouprange.errors import InputError
from grouprange.results import Floats, Note
from grouprange.wording import Choice, Message

SHUFFLE = Choice("Shuffle the values", shuffle=1)
_REFUSED_FROM = 12  # a random order of 12 is sorted once in 240 million
_FEWEST_CORRELATED = 20
_MATERIAL_CORRELATION = 0.1


class Trend:
    """Whether values that arrive in chunks have only risen, or only fallen."""

    def __init__(self) -> None:
        self._rose = self._fell = False
        self._count = 0
        self._last: Numbers | None = None

    def feed(self, values: Numbers) -> "Trend":
        for block in map(present, blocks(values, EXCERPT_VALUES)):
            if self._rose and self._fell:
                break
            self._count += len(block)
            if self._last is not None:
                block = np.concatenate([self._last, block])
            self._rose |= bool((block[1:] > block[:-1]).any())
            self._fell |= bool((block[1:] < block[:-1]).any())
            self._last = block[-1:].copy()
        return self

    def note(self) -> Note | None:
        """Refuses a sorted sample, or notes one that is short enough to be so by chance."""
        if self._rose == self._fell or self._count < 3:
            return None
        finding = f"the {self._count:,} values are sorted ({'rising' if self._rose else 'falling'})"
        remedy = Message("Restore the order in which they were taken, or use ", SHUFFLE, ".")
        if self._count >= _REFUSED_FROM:
            raise InputError(
                f"{finding}, and cutting them would give a sigma many times too small. ", remedy
            )
        risk = "Unless that is chance, comparing neighbours understates sigma."
        return Note("sorted_sample", Message(f"{finding.capitalize()}. {risk} ", remedy))


def in_order(excerpt: list[Floats]) -> bool:
    """Whether the values only rise, or only fall, right across their subgroups."""
    rows = max(excerpt, key=len, default=np.empty((0, 0)))
    steps = np.diff(rows.ravel())
    one_way = bool((steps > 0).any() != (steps < 0).any())
    return one_way and len(rows) >= 3 and rows.size >= _REFUSED_FROM


def serial_correlation(head: Numbers) -> float:
    """The lag-1 correlation of ranks, if it is significant and material; otherwise 0.

    Its distribution by chance is the same for any family.
    """
    n = len(head)
    if n < _FEWEST_CORRELATED:
        return 0.0
    _, distinct, ties = np.unique(head, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - (ties + n) / 2)[distinct]  # mid-ranks, about their mean
    if not ranks.any():
        return 0.0
    correlation = float(ranks[1:] @ ranks[:-1] / (ranks @ ranks))
    by_chance = abs(correlation + 1 / n) < max(3 / math.sqrt(n), _MATERIAL_CORRELATION)
    return 0.0 if by_chance else correlation
