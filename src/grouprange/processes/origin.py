"""The value that nothing passes: whether the data contradicts it, and where it would lie instead.

It is the least possible value, or for a mirrored family the greatest.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from grouprange.estimation.methods import Fit
from grouprange.processes.law import level_law
from grouprange.processes.summary import Summary
from grouprange.theory.family import Family
from grouprange.theory.variable import logit
from grouprange.wording import Choice, Message

Status = Literal["given", "assumed", "fitted"]

_TOO_FAR = 1e-4  # the chance that every value lies so far from the origin
_SIGNIFICANT, _MATERIAL = 3.5, 0.05  # standard errors, and the log of the two scales' ratio
_MOVED = 0.1  # sigmas
_DUST = 1e-9  # sigmas; what arithmetic leaves of a value that is at the origin
_LIKELY = np.array([0.1, 0.9])  # chances that bound where the nearest value lies
_WORDS = {1: ("least", "above", "below"), -1: ("greatest", "below", "above")}


@dataclass(frozen=True)
class Origin:
    value: float
    status: Status


def headroom(family: Family) -> float:
    """How many sigmas the mean lies from the origin; infinite if the family has none."""
    return abs(family.mean - family.bound) / family.sd


def origin_choice(family: Family) -> Message:
    return Message(f"give the {_WORDS[family.side][0]} possible value with ", Choice(origin=...))


def passed(family: Family, origin: float, nearest: float | None, sigma: float) -> str | None:
    """What to say of a value that lies past the origin."""
    if nearest is None or family.side * (nearest - origin) >= -_DUST * sigma:
        return None
    return f"a value of {nearest:.6g} lies {_WORDS[family.side][2]} it"


def contradiction(
    family: Family, origin: float, sigma: float, summary: Summary, fit: Fit | None
) -> str | None:
    """What the data shows, if it couldn't have come from this family with this origin."""
    nearest, (least, above, _) = summary.nearest(family.side), _WORDS[family.side]
    if finding := passed(family, origin, nearest, sigma):
        return finding
    rise = family.side * (summary.mean - origin)
    if nearest is not None and (gap := family.side * (nearest - origin)) > 0:
        # On the data's own scale, so that a change of scale isn't blamed on the origin.
        own = level_law(family.upright, 1, sigma, rise, 0.0)
        if own.above(gap) ** summary.n < _TOO_FAR:
            return f"the {least} of {summary.n:,} values is {nearest:.6g}, too far {above} it"
    if fit is None or not _scales_differ(family, rise, summary.n, fit):
        return None
    instead = fitted_origin(family, fit.sigma, summary.mean, summary)
    if instead is None or abs(instead.value - origin) < _MOVED * fit.sigma:
        return None  # the nearest value bears the origin out, so it is the family that is wrong
    return (
        f"the mean lies {rise / fit.sigma:.3g} sigma {above} it, where {family.name} has"
        f" {headroom(family):.3g}"
    )


def _scales_differ(family: Family, rise: float, n: int, fit: Fit) -> bool:
    """Whether the mean and the spread disagree about sigma, both significantly and materially."""
    room = headroom(family)
    error = math.hypot(fit.pivot.sd, 1 / (room * math.sqrt(n)))
    allowed = max(_SIGNIFICANT * error, _MATERIAL)
    return rise <= 0 or abs(math.log(rise / (room * fit.sigma))) > allowed


def fitted_origin(
    family: Family, sigma: float, center: float, summary: Summary | None
) -> Origin | None:
    """Where the center and sigma put it, moved as far as the nearest value requires."""
    if math.isinf(headroom(family)):
        return None
    side, upright, depth = family.side, family.upright, sigma * headroom(family)
    if summary and (nearest := summary.nearest(side)) is not None:
        ranks = -np.expm1(np.log1p(-_LIKELY) / summary.n)
        near, far = (upright.quantile(logit(ranks)) - upright.bound) * sigma / family.sd
        reach = side * (center - nearest)
        depth = max(float(np.clip(depth, reach + near, reach + far)), sigma / 100)
    return Origin(center - side * depth, "fitted")


def plain_origin(origin: float, side: int, sigma: float, nearest: float | None) -> float:
    """Rounded away from the data, to no more digits than keep it close."""
    close = sigma / 100
    if nearest is not None and (gap := side * (nearest - origin)) > 0:
        close = min(close, gap / 2)
    places = -math.floor(math.log10(close))
    return side * round(math.floor(side * origin * 10.0**places) / 10.0**places, places)
