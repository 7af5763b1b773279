"""A process from the keys of a limits file: the inverse of `Process.saved`.

A part that is missing or of the wrong type raises KeyError, TypeError or ValueError.
"""

import math
from dataclasses import replace
from typing import Any, cast, get_args

import numpy as np

from grouprange.errors import InputError, one_of, real_number, whole_number
from grouprange.estimation.between import Batches
from grouprange.estimation.model import Fitted
from grouprange.estimation.shapes.fit import FITTED
from grouprange.processes.batched import Batched
from grouprange.processes.draws import draws_from
from grouprange.processes.fitted import FittedProcess
from grouprange.processes.known import Known
from grouprange.processes.named import Named
from grouprange.processes.origin import Origin, Status, headroom
from grouprange.processes.output import Output
from grouprange.processes.process import Process, Stable
from grouprange.processes.wandering import Wandering
from grouprange.results import Interval
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family, checked_trim


def process_from(saved: dict[str, Any], family: Family) -> Process:
    process: Process = _stable(saved, family)
    if (between := saved["between"]) is not None:
        numbers = {name: real_number(name, x, above=0) for name, x in dict(between).items()}
        process = Batched(process.within, Batches(**numbers))
    if (wander := saved["wander"]) is not None:
        process = _wandering(process, wander)
    return process


def _stable(saved: dict[str, Any], family: Family) -> Stable:
    known = Known(saved["sigma"], saved["center"], saved["origin"], saved["alpha"], saved["sigmas"])
    sigma, center, fit, origin = known.sigma, known.center, saved["fit"], None
    if sigma is None or (known.alpha or known.sigmas) is None:
        raise InputError("it needs sigma, and alpha or sigmas")
    bounded = center is not None and headroom(family) < math.inf
    if known.origin is not None:
        if center is None or not bounded or family.side * (center - known.origin) <= 0:
            raise InputError(f"its origin and its center don't suit {family.name}")
        status = one_of("origin_status", saved["origin_status"], get_args(Status))
        origin = Origin(known.origin, cast(Status, status))
    elif bounded and saved["between"] is None:
        raise InputError(f"it needs an origin, for {family.name}")
    common = family, checked_trim(saved["trim"]), sigma, center, origin, known.alpha, known.sigmas
    if fit is None:
        return Named(*common)
    if center is None:
        raise InputError("it needs a center")
    asked = None if fit["asked"] is None else one_of("asked", fit["asked"], FITTED)
    plausible, members = draws_from(fit, family)
    process = FittedProcess(*common, asked, _fitted(**fit["fitted"]), members, plausible)
    if bounded and origin is None and (shared := process.shared_origin) is not None:
        # Version 2 kept a three-way chart's origin only in its plausible processes.
        return replace(process, origin=Origin(shared, "given" if shared else "assumed"))
    return process


def _wandering(still: Process, saved: dict[str, Any]) -> Wandering:
    own = still.within.family
    family = own if saved["dist"] == own.name else family_of(str(saved["dist"]))
    plausible, members = draws_from(saved, family)
    shares = np.array([real_number("shares", x) for x in saved["shares"]])
    if len(shares) != len(plausible.sigmas) or not 0 <= shares.min() <= shares.max() <= 1:
        raise InputError("its wander needs a share from 0 to 1 for each process")
    sigma, center = real_number("sigma", saved["sigma"], 0), real_number("center", saved["center"])
    origin = None if saved["bound"] is None else real_number("bound", saved["bound"])
    values = Output(family, sigma, center, origin, plausible=plausible, members=members)
    return Wandering(still, values, shares)


def _fitted(
    family: str,
    shape: Any,
    shape_interval: Any,
    skewness_interval: Any,
    others: Any,
    origin: Any,
    n: Any,
) -> Fitted:
    def interval(ends: Any) -> Interval | None:
        return None if ends is None else Interval(*map(float, ends))

    return Fitted(
        family=str(family),
        shape=None if shape is None else float(shape),
        shape_interval=interval(shape_interval),
        skewness_interval=interval(skewness_interval),
        others=tuple(map(str, others)),
        origin=bool(origin),
        n=whole_number("n", n, 1),
    )
