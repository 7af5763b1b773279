"""Intervals with rational ends, and the only way in which the proof compares them."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple, TypeVar

Key = TypeVar("Key")

SCALE = 10**9  # the certificate keeps nine decimals


class ProofError(Exception):
    """A step of the proof does not go through."""


class Interval(NamedTuple):
    low: Fraction
    high: Fraction

    def rounded_outward(self) -> "Interval":
        return Interval(
            Fraction(math.floor(self.low * SCALE), SCALE),
            Fraction(math.ceil(self.high * SCALE), SCALE),
        )


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise ProofError(failure)


def least(intervals: Mapping[Key, Interval]) -> Key:
    """The key whose interval lies wholly below every other."""
    winner = min(intervals, key=lambda key: intervals[key].high)
    for rival, interval in intervals.items():
        if rival != winner:
            require(intervals[winner].high < interval.low, f"{winner} and {rival} overlap")
    return winner
