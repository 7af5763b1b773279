"""From subgroups to a family: the one to name, and the draws that say how sure it is."""

import math
from dataclasses import dataclass, replace

import numpy as np

from grouprange.errors import InputError
from grouprange.estimation.rounding import resolution
from grouprange.estimation.shapes.candidates import FREE, FREE_BY_NAME, FROM_ORIGIN, shape_of
from grouprange.estimation.shapes.lmoments import Twins, design_of, observed, twins_of
from grouprange.estimation.shapes.matching import Match, match
from grouprange.estimation.shapes.plausible import Draws, known_shape
from grouprange.estimation.shapes.subgroups import usable
from grouprange.estimation.shapes.weighing import drawn_from, likeliest_of, shares_of
from grouprange.results import Floats
from grouprange.theory.families.lookup import family_of, mirror_of
from grouprange.theory.families.mirrored import on_side, side_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family
from grouprange.wording import Choice

AUTO = "auto"
FITTED = (AUTO, *(on_side(name, side) for side in (1, -1) for name in FREE_BY_NAME))

_FAR = {AUTO: 6.0} | dict.fromkeys(FREE_BY_NAME, 60.0)  # sigmas from 0, past which it is no origin
_CONTRADICTED = 2.8  # standard errors
_UNSUITED = 3.3
_NOT_NORMAL = 1.8
_AS_GOOD_AS_NORMAL = 0.005  # in L-skewness or L-kurtosis
_CLEAR_OF_ZERO = 3.0  # sigmas, for a normal to suit data that can't be negative


@dataclass(frozen=True, eq=False)
class ShapeFit:
    asked: str
    family: Family
    name: tuple[str, float | None]  # the family's kind and shape
    shapes: Floats  # plausible ones within that family
    origin: float | None  # that the shapes are measured from; None if it is free
    draws: Draws
    members: tuple[tuple[str, float], ...]  # the kind and the shape of each of the draws' shapes
    suits: bool  # whether any of its families does
    suits_origin: bool  # false where the one that the user gave is too low
    blocks: list[Floats]

    @property
    def against_origin(self) -> str | None:
        """What the values show against an origin that was given."""
        if self.origin is None:
            return None
        side, values = self.family.side, np.concatenate([rows.ravel() for rows in self.blocks])
        past, start = ("below", "start") if side > 0 else ("above", "end")
        nearest = values[np.argmin(side * values)]
        if side * (nearest - self.origin) < 0:
            return f"a value of {nearest:.6g} lies {past} it"
        return None if self.suits_origin else f"the values are too skewed to {start} so far {past}"

    def with_free_origin(self) -> Family:
        """The family that the values suggest by their skewness alone."""
        name, side = side_of(self.asked)
        matches = _free(name, [side * rows for rows in self.blocks], self.draws.twins)
        kind, shape = likeliest_of(shares_of(matches), matches)
        return family_of(f"{on_side(kind, side)}:{shape}")


def asked_to_fit(dist: object) -> str | None:
    """The family, or "auto", if `dist` leaves the shape open."""
    name = dist.strip().lower() if isinstance(dist, str) else None
    return name if name in FITTED else None


def fit_shape(
    asked: str, blocks: list[Floats], origin: float | None, favoured: str | None = None
) -> ShapeFit:
    """`blocks` has a matrix for each size, with a subgroup a row. `origin` is the user's.

    It takes more evidence to name another family than the `favoured` one.
    """
    name_asked, side = side_of(asked)
    if side < 0:
        turned = None if origin is None else -origin
        return _mirrored(fit_shape(name_asked, [-rows for rows in blocks], turned))
    blocks, given = usable(blocks), origin is not None
    twins = twins_of(design_of(blocks))
    origin, matches = _origin_and_matches(asked, blocks, twins, origin)
    shares = shares_of(matches)

    clear_of_origin = origin is None or (not given and _headroom(blocks) > _CLEAR_OF_ZERO)
    allowed = _CONTRADICTED if favoured == "normal" else _NOT_NORMAL
    family: Family
    name: tuple[str, float | None]
    if asked == AUTO and clear_of_origin and _looks_normal(blocks, twins, allowed):
        name, family, best = ("normal", None), NORMAL, known_shape(NORMAL)
    else:
        kind, shape = name = likeliest_of(shares, matches, favoured)
        family, best = family_of(f"{kind}:{shape}"), shape_of(kind, shape)

    members, which, twin = drawn_from(shares)
    own = [each.ladder.shape_at(each.rung) for each in matches if each.ladder.family == name[0]]
    too_low = given and _too_low(matches)
    return ShapeFit(
        asked=asked,
        family=family,
        name=name,
        shapes=min(
            own, key=lambda each: abs(np.median(each) - (name[1] or 0)), default=np.empty(0)
        ),
        origin=origin,
        draws=Draws(tuple(shape_of(*member) for member in members), which, twin, twins, best),
        members=members,
        suits=too_low or min(found.misfit for found in matches) < _UNSUITED,
        suits_origin=not too_low,
        blocks=blocks,
    )


def _mirrored(fit: ShapeFit) -> ShapeFit:
    draws = fit.draws
    shapes = tuple(shape.mirrored for shape in draws.shapes)
    return replace(
        fit,
        asked=on_side(fit.asked, -1),
        family=mirror_of(fit.family),
        name=(on_side(fit.name[0], -1), fit.name[1]),
        origin=None if fit.origin is None else 0.0 - fit.origin,
        draws=replace(draws, shapes=shapes, best=draws.best.mirrored),
        members=tuple((on_side(kind, -1), shape) for kind, shape in fit.members),
        blocks=[-rows for rows in fit.blocks],
    )


def _origin_and_matches(
    asked: str, blocks: list[Floats], twins: Twins, given: float | None
) -> tuple[float | None, list[Match]]:
    """The given origin; else 0, if the data lies near it and allows it; else a free one."""
    if given is not None:
        return given, _from_origin(asked, blocks, twins, given)
    if min(rows.min() for rows in blocks) >= 0 and _headroom(blocks) < _FAR[asked]:
        matches = _from_origin(asked, blocks, twins, 0.0)
        if not _contradict_zero(asked, matches):
            return 0.0, matches
    return None, _free(asked, blocks, twins)


def _headroom(blocks: list[Floats]) -> float:
    """About how many sigmas the mean lies above 0."""
    data = observed(blocks)
    return float(data.mean) / (float(data.spread) * math.sqrt(math.pi))


def _free(asked: str, blocks: list[Floats], twins: Twins) -> list[Match]:
    data, ladders = observed(blocks), FREE if asked == AUTO else [FREE_BY_NAME[asked]]
    possible = [each for each in ladders if not (each.symmetric and np.isnan(data.kurtosis))]
    return [match(ladder, twins, data, in_logs=False) for ladder in possible]


def _from_origin(asked: str, blocks: list[Floats], twins: Twins, origin: float) -> list[Match]:
    heights = [rows - origin for rows in blocks]
    values = np.concatenate([rows.ravel() for rows in heights])
    if not (values > 0).any():
        raise InputError(
            f"no value lies above the origin, {origin:g}; give a lower ", Choice(origin=...)
        )
    # A recorded 0 stands for anything up to half a step, and this is the mean log of that.
    least = (resolution(values) or values[values > 0].min()) / (2 * math.e)
    logs = observed([np.log(np.where(rows > 0, rows, least)) for rows in heights])
    ladders = [ladder for ladder in FROM_ORIGIN if asked in (AUTO, ladder.family)]
    return [match(ladder, twins, logs, in_logs=True) for ladder in ladders]


def _contradict_zero(asked: str, matches: list[Match]) -> bool:
    """A named family is more likely wrong itself, unless the origin is too low."""
    if asked == AUTO:
        return min(found.misfit for found in matches) > _CONTRADICTED
    return _too_low(matches)


def _too_low(matches: list[Match]) -> bool:
    """An origin that is too low leaves the logs skewed to the right."""
    return all(found.scores[1] > _CONTRADICTED for found in matches)


def _looks_normal(blocks: list[Floats], twins: Twins, allowed: float) -> bool:
    def score(ours: Floats, theirs: Floats) -> float:
        return float(abs(ours - theirs.mean())) / math.hypot(theirs.std(), _AS_GOOD_AS_NORMAL)

    data, normal = observed(blocks), twins.under(known_shape(NORMAL).x)
    heavy_or_light = score(data.kurtosis, normal.kurtosis) > _CONTRADICTED  # false if it is NaN
    return score(data.skewness, normal.skewness) < allowed and not heavy_or_light
