"""Run rules. They read normal scores, so each zone holds the same probability for any family."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from grouprange.errors import InputError, did_you_mean
from grouprange.results import Floats, Mask

BEYOND_LIMITS = "beyond_limits"  # rule 1 of both sets


@dataclass(frozen=True)
class Rule:
    words: str
    broken: Callable[[Floats], Mask]  # true at each point that completes the pattern


def _at_least(count: int, window: int, hits: Mask) -> Mask:
    """Whether a point is a hit, and at least `count` of the `window` that end with it are."""
    recent = np.cumsum(hits)
    recent[window:] = recent[window:] - recent[:-window]
    return hits & (recent >= count)


def _one_side(count: int, window: int, edge: float, z: Floats) -> Mask:
    return _at_least(count, window, z > edge) | _at_least(count, window, z < -edge)


def _steps(z: Floats) -> Floats:
    return np.sign(np.diff(z, prepend=z[0]))


def _side(length: int) -> Rule:
    return Rule(f"{length} in a row on one side", partial(_one_side, length, length, 0))


def _trend(length: int) -> Rule:
    steps = length - 1
    return Rule(
        f"{length} in a row rising, or falling", lambda z: _one_side(steps, steps, 0, _steps(z))
    )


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
        "western_electric_4": _side(8),
    },
    "nelson": {
        "nelson_2": _side(9),
        "nelson_3": _trend(6),
        "nelson_4": Rule("14 in a row alternating up and down", _sawtooth),
        "nelson_5": _TWO_OF_THREE,
        "nelson_6": _FOUR_OF_FIVE,
        "nelson_7": Rule("15 in a row in zone C", _hugging),
        "nelson_8": Rule("8 in a row outside zone C, on both sides", _mixture),
    },
}
_NAMED = {name: rule for rules in RULES.values() for name, rule in rules.items()}

_RUNS = {"side": _side, "trend": _trend}  # of the user's own length
_SHORTEST_RUN, _LONGEST_RUN = 3, 999  # half of all pairs are on one side, and all are a trend
_CHOICES = f"{', '.join(RULES)}, or runs of your own length such as side:7,trend:6"


def rules_of(text: object) -> dict[str, Rule]:
    """The rules in text such as "nelson" or "western-electric,trend:6", by their signals' names."""
    if not isinstance(text, str):
        raise InputError(f"rules is {text!r:.60}; give text: {_CHOICES}")
    found: dict[str, Rule] = {}
    for part in map(str.strip, text.split(",")):
        for name, rule in (RULES.get(part) or _run(part)).items():
            if all(rule.words != other.words for other in found.values()):  # a pattern signals once
                found[name] = rule
    return found


def _run(part: str) -> dict[str, Rule]:
    kind, _, length = (piece.strip() for piece in part.partition(":"))
    if kind not in _RUNS:
        nearest = did_you_mean(kind, [*RULES, *_RUNS]) if kind not in RULES else ""
        raise InputError(f"unknown rules {part!r:.60}.{nearest} The choices are {_CHOICES}")
    if not re.fullmatch("[0-9]{1,9}", length) or not _SHORTEST_RUN <= int(length) <= _LONGEST_RUN:
        raise InputError(
            f"the rule {part!r:.60} needs a number of points from {_SHORTEST_RUN} to"
            f" {_LONGEST_RUN}, as in {kind}:7"
        )
    return {f"{kind}_{int(length)}": _RUNS[kind](int(length))}


def rule_words(name: str) -> str:
    """A signal's rule, for people."""
    if name == BEYOND_LIMITS:
        return "beyond the limits"
    if name in _NAMED:
        return f"{name.replace('_', ' ').title()}: {_NAMED[name].words}"
    kind, _, length = name.partition("_")
    return _RUNS[kind](int(length)).words


def rules_words(text: str) -> str:
    """What `rules_of` takes, for people."""
    parts = dict.fromkeys(map(str.strip, text.split(",")))
    return "; ".join(
        part.replace("-", " ").title() if part in RULES else rule_words(*_run(part))
        for part in parts
    )


def broken_rules(rules: str, scores: Floats) -> list[tuple[int, str]]:
    """Pairs of an index and a rule. A run goes on across a missing point."""
    present = np.flatnonzero(~np.isnan(scores))
    z = scores[present].round(9)  # so that rounding in a mean doesn't break a tie
    return [
        (index, name)
        for name, rule in rules_of(rules).items()
        for index in present[rule.broken(z)].tolist()
    ]
