"""The `fit` of a limits file: what was fitted, and the plausible processes themselves.

They are stored, and not refitted, so that the limits don't depend on a random generator.
"""

from dataclasses import asdict
from typing import Any

import numpy as np

from grouprange.charts.process import Uncertainty
from grouprange.errors import InputError, one_of, real_number, whole_number
from grouprange.estimation.model import Fitted
from grouprange.estimation.shapes.candidates import QUANTILES, shape_bounds, shape_of
from grouprange.estimation.shapes.fit import FITTED
from grouprange.estimation.shapes.plausible import Plausible, known_shape
from grouprange.results import Interval
from grouprange.theory.family import Family

_MOST_SHAPES = 500


def uncertainty_to(uncertainty: Uncertainty) -> dict[str, Any]:
    plausible = uncertainty.plausible
    return {
        "asked": uncertainty.asked,
        "fitted": asdict(uncertainty.fitted),
        "shapes": uncertainty.members,
        "origin": plausible.origin,
        "which": plausible.which.tolist(),
        "sigmas": plausible.sigmas.tolist(),
        "centers": plausible.centers.tolist(),
    }


def uncertainty_from(fit: dict[str, Any], family: Family) -> Uncertainty:
    """A part that is missing or of the wrong type raises KeyError, TypeError or ValueError."""
    asked = None if fit["asked"] is None else one_of("asked", fit["asked"], FITTED)
    if len(fit["shapes"]) > _MOST_SHAPES:
        raise InputError("its fit has too many shapes")
    members = tuple(
        (one_of("family", kind, QUANTILES), real_number("shape", shape, *shape_bounds(kind)))
        for kind, shape in fit["shapes"]
    )
    shapes = tuple(shape_of(*member) for member in members) or (known_shape(family),)
    origin = None if fit["origin"] is None else real_number("origin", fit["origin"], below=0)
    least_center = -np.inf if origin is None else origin
    which = np.array([whole_number("which", k, 0, len(shapes) - 1) for k in fit["which"]])
    sigmas = np.array([real_number("sigmas", x, above=0) for x in fit["sigmas"]])
    centers = np.array([real_number("centers", x, above=least_center) for x in fit["centers"]])
    if not 0 < len(which) == len(sigmas) == len(centers):
        raise InputError("its fit's lists differ in length")
    return Uncertainty(
        asked, _fitted(**fit["fitted"]), members, Plausible(shapes, which, sigmas, centers, origin)
    )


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
