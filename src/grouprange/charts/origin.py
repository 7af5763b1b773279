"""The least possible value: whether the data contradicts it, and where it would lie instead."""

import math
from dataclasses import replace

import numpy as np

from grouprange.charts.baseline import Overall
from grouprange.charts.process import Process, headroom
from grouprange.estimation.methods import Fit
from grouprange.theory.family import Family
from grouprange.theory.variable import logit

_TOO_FAR = 1e-4  # the chance that every value lies so far above the origin
_SIGNIFICANT, _MATERIAL = 3.5, 0.05  # standard errors, and the log of the two scales' ratio
_MOVED = 0.1  # sigmas
_LIKELY = np.array([0.1, 0.9])  # chances that bound where the least value lies


def contradiction(process: Process, overall: Overall, fit: Fit | None) -> str | None:
    """What the data shows, if it couldn't have come from a process with this origin."""
    origin, least = process.origin, overall.least
    if origin is None or not process.anchored:
        return None
    if least is not None and least < origin:
        return f"a value of {least:.6g} lies below it"
    if least is not None and least > origin and not process.uncertainty:
        own = replace(process, center=overall.mean)  # so that a change of scale isn't blamed on it
        if own.best_law("individual", 1).above(least) ** overall.n < _TOO_FAR:
            return f"the least of {overall.n:,} values is {least:.6g}, too far above it"
    if fit is not None and _scales_differ(process.family, overall.mean - origin, overall.n, fit):
        instead = fitted_origin(process.family, fit.sigma, overall.mean, overall)
        if instead is None or abs(instead - origin) < _MOVED * fit.sigma:
            return None  # the least value bears the origin out, so it is the family that is wrong
        return (
            f"the mean lies {(overall.mean - origin) / fit.sigma:.3g} sigma above it, where"
            f" {process.family.name} has {headroom(process.family):.3g}"
        )
    return None


def _scales_differ(family: Family, rise: float, n: int, fit: Fit) -> bool:
    """Whether the mean and the spread disagree about sigma, both significantly and materially."""
    room = headroom(family)
    error = math.hypot(fit.pivot.sd, 1 / (room * math.sqrt(n)))
    allowed = max(_SIGNIFICANT * error, _MATERIAL)
    return rise <= 0 or abs(math.log(rise / (room * fit.sigma))) > allowed


def fitted_origin(family: Family, sigma: float, center: float, overall: Overall) -> float | None:
    """Where the center and sigma put it, moved as far as the least value requires."""
    if math.isinf(headroom(family)):
        return None
    implied = center - sigma * headroom(family)
    if overall.least is None:
        return implied
    ranks = -np.expm1(np.log1p(-_LIKELY) / overall.n)
    near, far = (family.quantile(logit(ranks)) - family.support[0]) * sigma / family.sd
    return float(
        min(np.clip(implied, overall.least - far, overall.least - near), center - sigma / 100)
    )


def plain_origin(origin: float, sigma: float, least: float | None) -> float:
    """Rounded down, to no more digits than keep it close."""
    close = (
        sigma / 100 if least is None or least <= origin else min(sigma / 100, (least - origin) / 2)
    )
    places = -math.floor(math.log10(close))
    return round(math.floor(origin * 10.0**places) / 10.0**places, places)
