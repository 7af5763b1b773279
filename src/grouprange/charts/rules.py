"""Run rules. They read normal scores, so each zone holds the same probability for any family."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from grouprange.charts.baseline import Mask
from grouprange.results import Floats

BEYOND_LIMITS = "beyond_limits"  # rule 1 of both sets


@dataclass(frozen=True)
class Rule:
    words: str
    broken: Callable[[Floats], Mask]  # true at each point that completes the pattern


def _at_least(count: int, window: int, hits: Mask) -> Mask:
    """Whether a point is a hit, and at least `count` of the `window` that end with it are."""
    recent = np.convolve(hits.astype(np.int64), np.ones(window, np.int64))[: len(hits)]
    return hits & (recent >= count)


def _one_side(count: int, window: int, edge: float, z: Floats) -> Mask:
    return _at_least(count, window, z > edge) | _at_least(count, window, z < -edge)


def _steps(z: Floats) -> Floats:
    return np.sign(np.diff(z, prepend=z[0]))


def _trend(z: Floats) -> Mask:
    return _one_side(5, 5, 0, _steps(z))  # 6 points make 5 steps


def _sawtooth(z: Floats) -> Mask:
    steps = _steps(z)
    return _at_least(12, 12, steps * np.r_[0, steps[:-1]] < 0)  # 14 points make 12 turns


def _hugging(z: Floats) -> Mask:
    return _at_least(15, 15, np.abs(z) < 1)


def _mixture(z: Floats) -> Mask:
    return _at_least(8, 8, np.abs(z) > 1) & ~_one_side(8, 8, 1, z)


_TWO_OF_THREE = Rule("2 of 3 in zone A or beyond, on one side", partial(_one_side, 2, 3, 2))
_FOUR_OF_FIVE = Rule("4 of 5 in zone B or beyond, on one side", partial(_one_side, 4, 5, 1))

RULES = {
    "western-electric": {
        "western_electric_2": _TWO_OF_THREE,
        "western_electric_3": _FOUR_OF_FIVE,
        "western_electric_4": Rule("8 in a row on one side", partial(_one_side, 8, 8, 0)),
    },
    "nelson": {
        "nelson_2": Rule("9 in a row on one side", partial(_one_side, 9, 9, 0)),
        "nelson_3": Rule("6 in a row rising, or falling", _trend),
        "nelson_4": Rule("14 in a row alternating up and down", _sawtooth),
        "nelson_5": _TWO_OF_THREE,
        "nelson_6": _FOUR_OF_FIVE,
        "nelson_7": Rule("15 in a row in zone C", _hugging),
        "nelson_8": Rule("8 in a row outside zone C, on both sides", _mixture),
    },
}


def broken_rules(rules: str, scores: Floats) -> list[tuple[int, str]]:
    """Pairs of an index and a rule. A run goes on across a missing point."""
    present = np.flatnonzero(~np.isnan(scores))
    z = scores[present].round(9)  # so that rounding in a mean doesn't break a tie
    return [
        (index, name)
        for name, rule in RULES[rules].items()
        for index in present[rule.broken(z)].tolist()
    ]
