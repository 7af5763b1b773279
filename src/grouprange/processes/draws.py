"""Plausible processes in a limits file.

They are stored, and not drawn again, so that the limits don't depend on a random generator.
"""

from dataclasses import replace
from typing import Any

import numpy as np

from grouprange.errors import InputError, one_of, real_number, whole_number
from grouprange.estimation.shapes.candidates import QUANTILES, shape_bounds, shape_of
from grouprange.estimation.shapes.plausible import Plausible, known_shape
from grouprange.processes.output import Members
from grouprange.theory.family import Family

PLACES = 5  # of the draws, so that the file holds them exactly
_MOST_SHAPES = 500


def rounded(plausible: Plausible) -> Plausible:
    sigmas = np.maximum(plausible.sigmas.round(PLACES), 10.0**-PLACES)
    centers = plausible.centers.round(PLACES)
    if (origin := plausible.origin) is not None:
        nearest = origin * (1 - 10.0**-PLACES)
        centers = np.maximum(centers, nearest) if origin < 0 else np.minimum(centers, nearest)
    return replace(plausible, sigmas=sigmas, centers=centers)


def draws_to(plausible: Plausible, members: Members) -> dict[str, Any]:
    return {
        "shapes": members,
        "origin": plausible.origin,
        "which": plausible.which.tolist(),
        "sigmas": plausible.sigmas.tolist(),
        "centers": plausible.centers.tolist(),
    }


def draws_from(saved: dict[str, Any], family: Family) -> tuple[Plausible, Members]:
    """A part that is missing or of the wrong type raises KeyError, TypeError or ValueError."""
    if len(saved["shapes"]) > _MOST_SHAPES:
        raise InputError("it has too many shapes")
    members = tuple(
        (one_of("family", kind, QUANTILES), real_number("shape", shape, *shape_bounds(kind)))
        for kind, shape in saved["shapes"]
    )
    shapes = tuple(shape_of(*member) for member in members) or (known_shape(family),)
    origin = None if saved["origin"] is None else real_number("origin", saved["origin"])
    which = np.array([whole_number("which", k, 0, len(shapes) - 1) for k in saved["which"]])
    sigmas = np.array([real_number("sigmas", x, above=0) for x in saved["sigmas"]])
    centers = np.array([real_number("centers", x) for x in saved["centers"]])
    if not 0 < len(which) == len(sigmas) == len(centers):
        raise InputError("its lists of processes differ in length")
    plausible = Plausible(shapes, which, sigmas, centers, origin)
    if not (plausible.placed()[1] > 0).all():
        raise InputError("a center lies past its origin")
    return plausible, members
