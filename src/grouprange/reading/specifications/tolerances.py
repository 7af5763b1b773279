"""Limits from a nominal and its tolerances, as drawings and measuring machines give them."""

import math
from collections.abc import Mapping
from decimal import Decimal
from typing import NamedTuple


class Evidence(NamedTuple):
    """What else the table shows."""

    least: float = math.nan  # of the values, if they are at hand
    typical: float = math.nan
    signed: bool = False  # whether most of its lower tolerances are negative


def doubt_about(stated: Mapping[str, float], evidence: Evidence) -> str | None:
    """Why the tolerances don't settle the limits, if they don't."""
    if "target" not in stated:
        return "there is no nominal"
    nominal, upper = stated["target"], stated.get("upper", math.inf)
    lower = stated.get("lower", stated.get("minus", 0))
    if nominal and (0 <= lower <= nominal <= upper or lower <= nominal <= upper <= 0):
        return "they may be the limits themselves"
    if abs(evidence.typical) < abs(evidence.typical - nominal):
        return "the values lie nearer to 0 than to the nominal, as deviations would"
    if not evidence.signed and (0 < stated.get("lower", 0) < upper or stated.get("minus", 0) < 0):
        return "the lower one may lie on either side of the nominal"
    return None


def limits_from(stated: Mapping[str, float], evidence: Evidence) -> dict[str, float]:
    nominal, upper = stated["target"], stated.get("upper")
    lower = stated.get("lower", stated.get("minus"))
    if lower is not None and not evidence.signed:
        lower = -abs(lower)
    if nominal == lower == 0 and not evidence.least < 0:  # as with flatness: a bound, and no limit
        lower = None
    offsets = {"lsl": lower, "usl": upper}
    limits = {name: _sum(nominal, each) for name, each in offsets.items() if each is not None}
    if lower is not None and upper is not None and lower < 0 < upper:
        limits["target"] = nominal
    return limits


def _sum(first: float, second: float) -> float:
    """As on paper, so that a value on the limit is within it."""
    return float(Decimal(str(first)) + Decimal(str(second)))
