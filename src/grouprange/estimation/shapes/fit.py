"""From subgroups to a family: the one to name, and the draws that say how sure it is."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from grouprange.estimation.shapes.candidates import FREE, FREE_BY_NAME, FROM_ORIGIN, shape_of
from grouprange.estimation.shapes.lmoments import LMoments, Twins, observed
from grouprange.estimation.shapes.matching import Match, match, reaches
from grouprange.estimation.shapes.plausible import Draws, known_shape
from grouprange.estimation.shapes.subgroups import Subgroups, usable
from grouprange.estimation.shapes.weighing import drawn_from, likeliest_of, shares_of
from grouprange.results import Floats
from grouprange.theory.families.lookup import family_of
from grouprange.theory.families.mirrored import on_side, side_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family

AUTO = "auto"
FITTED = (AUTO, *(on_side(name, side) for side in (1, -1) for name in FREE_BY_NAME))

_FAR, _FAR_IF_NAMED = 6.0, 60.0  # sigmas from 0, past which it is no origin
_CONTRADICTED = 2.8  # standard errors
_UNSUITED = 3.3
_NOT_NORMAL = 1.8
_AS_GOOD_AS_NORMAL = 0.005  # in L-skewness or L-kurtosis
_CLEAR_OF_ZERO = 3.0  # sigmas, for a normal to suit data that can't cross 0


@dataclass(frozen=True, eq=False)
class ShapeFit:
    asked: str
    family: Family
    name: tuple[str, float | None]  # the family's kind and shape
    shapes: Floats  # plausible ones within that family
    origin: float | None  # that the shapes are measured from; None if it is free
    side: int  # −1 if that origin is the greatest value; the family's own, if it is free
    draws: Draws
    members: tuple[tuple[str, float], ...]  # the kind and the shape of each of the draws' shapes
    suits: bool  # whether any of its families does
    suits_origin: bool  # false where the one that the user gave is too far from the values
    subgroups: Subgroups

    @property
    def against_origin(self) -> str | None:
        """What the values show against an origin that was given."""
        if self.origin is None:
            return None
        past, start = ("below", "start") if self.side > 0 else ("above", "end")
        values = self.subgroups.values
        nearest = values[np.argmin(self.side * values)]
        if self.side * (nearest - self.origin) < 0:
            return f"a value of {nearest:.6g} lies {past} it"
        return None if self.suits_origin else f"the values are too skewed to {start} so far {past}"

    def with_free_origin(self) -> Family:
        """The family on the origin's side that the values suggest by their skewness alone."""
        matches = _free(self.asked, self.subgroups, self.side)
        kind, shape = likeliest_of(shares_of(matches), matches)
        return family_of(f"{kind}:{shape}")


def asked_to_fit(dist: object) -> str | None:
    """The family, or "auto", if `dist` leaves the shape open."""
    name = dist.strip().lower() if isinstance(dist, str) else None
    return name if name in FITTED else None


def fit_shape(
    asked: str,
    blocks: list[Floats],
    origin: float | None,
    favoured: str | None = None,
    *,
    from_zero: bool = True,
) -> ShapeFit:
    """`blocks` has a matrix for each size, with a subgroup a row, or one flat run of individuals.

    `origin` is the user's. Without one, 0 is tried if `from_zero`: false where an offset was taken
    off the values. It takes more evidence to name another family than the `favoured` one.
    """
    data, given = usable(blocks, origin or 0.0), origin is not None
    origin, matches = _origin_and_matches(asked, data, origin, from_zero)
    shares = shares_of(matches)

    clear_of_origin = origin is None or (not given and _headroom(data) > _CLEAR_OF_ZERO)
    family: Family
    name: tuple[str, float | None]
    if asked == AUTO and clear_of_origin and _looks_normal(data):
        name, family, best = ("normal", None), NORMAL, known_shape(NORMAL)
    else:
        kind, shape = name = likeliest_of(shares, matches, favoured)
        family, best = family_of(f"{kind}:{shape}"), shape_of(kind, shape)

    members, which, twin = drawn_from(shares)
    own = [each.ladder.shape_at(each.rung) for each in matches if each.family == name[0]]
    too_far = given and _too_far(matches, _CONTRADICTED)
    return ShapeFit(
        asked=asked,
        family=family,
        name=name,
        shapes=own[0] if own else np.empty(0),
        origin=origin,
        side=family.side if origin is None else matches[0].side,
        draws=Draws(tuple(shape_of(*member) for member in members), which, twin, data.twins, best),
        members=members,
        suits=too_far or min(found.misfit for found in matches) < _UNSUITED,
        suits_origin=not too_far,
        subgroups=data,
    )


def _origin_and_matches(
    asked: str, data: Subgroups, given: float | None, from_zero: bool
) -> tuple[float | None, list[Match]]:
    """The given origin; else 0, if the data lies near it and allows it; else a free one."""
    side = data.side_from(given or 0.0) if asked == AUTO else side_of(asked)[1]
    if given is not None:
        return given, _from_origin(asked, data, given, side)
    near = _headroom(data) < (_FAR if asked == AUTO else _FAR_IF_NAMED)
    if from_zero and near and (side * data.values).min() >= 0:
        matches = _from_origin(asked, data, 0.0, side)
        if not _contradict_zero(asked, data, matches):
            return 0.0, matches
    if asked != AUTO:
        return None, _free(asked, data, side)
    lean = -1 if data.moments.skewness < 0 else 1
    others = [each for each in FREE if reaches(each, -lean, data.twins, data.moments)]
    return None, _free(asked, data, lean) + [
        match(each, -lean, data.twins, data.moments, in_logs=False)
        for each in others
        if not each.symmetric
    ]


def _headroom(data: Subgroups) -> float:
    """About how many sigmas the mean lies from 0."""
    return abs(float(data.moments.mean)) / (float(data.moments.spread) * math.sqrt(math.pi))


def _free(asked: str, data: Subgroups, side: int) -> list[Match]:
    ladders = FREE if asked == AUTO else [FREE_BY_NAME[side_of(asked)[0]]]
    possible = [one for one in ladders if not (one.symmetric and np.isnan(data.moments.kurtosis))]
    return [match(ladder, side, data.twins, data.moments, in_logs=False) for ladder in possible]


def _from_origin(asked: str, data: Subgroups, origin: float, side: int) -> list[Match]:
    logs = observed(data.logs_from(origin, side))
    ladders = [each for each in FROM_ORIGIN if side_of(asked)[0] in (AUTO, each.family)]
    return [match(ladder, side, data.twins, logs, in_logs=True) for ladder in ladders]


def _contradict_zero(asked: str, data: Subgroups, matches: list[Match]) -> bool:
    """A named family is more likely wrong itself, unless the origin is too far."""
    if asked == AUTO:
        return min(found.misfit for found in matches) > _CONTRADICTED
    # From far away every family is nearly normal, so keeping 0 wrongly would hide a long tail.
    return _too_far(matches, _CONTRADICTED if _headroom(data) < _FAR else _NOT_NORMAL)


def _too_far(matches: list[Match], allowed: float) -> bool:
    """An origin that is too far from the values leaves the logs skewed to the right."""
    return all(found.scores[1] > allowed for found in matches)


def _looks_normal(data: Subgroups) -> bool:
    def score(ours: Floats, usual: float, theirs: Floats) -> float:
        return float(abs(ours - usual)) / math.hypot(theirs.std(), _AS_GOOD_AS_NORMAL)

    ours, normal = data.moments, _under_normal(data.twins)
    tails = score(ours.kurtosis, normal.kurtosis.mean(), normal.kurtosis)
    heavy_or_light = tails > _CONTRADICTED  # false if it is NaN
    return score(ours.skewness, 0.0, normal.skewness) < _NOT_NORMAL and not heavy_or_light


@lru_cache(maxsize=4)
def _under_normal(twins: Twins) -> LMoments:
    return twins.under(known_shape(NORMAL).x)
