"""From subgroups to a family: the one to name, and the draws that say how sure it is."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from grouprange.errors import InputError
from grouprange.estimation.rounding import resolution
from grouprange.estimation.shapes.candidates import FREE, FREE_BY_NAME, FROM_ORIGIN, shape_of
from grouprange.estimation.shapes.lmoments import TWINS, Twins, design_of, observed, twins_of
from grouprange.estimation.shapes.matching import Match, match
from grouprange.estimation.shapes.plausible import Draws, known_shape
from grouprange.results import Floats, Ints
from grouprange.theory.families.lookup import family_of
from grouprange.theory.families.normal import NORMAL
from grouprange.theory.family import Family
from grouprange.wording import Choice

AUTO = "auto"
FITTED = (AUTO, *FREE_BY_NAME)
FEWEST_VALUES = 20
MOST_VALUES = 2000  # more would sharpen the shape little, and slow the fit

_FAR = {AUTO: 6.0} | dict.fromkeys(FREE_BY_NAME, 60.0)  # sigmas from 0, past which it is no origin
_CONTRADICTED = 2.8  # standard errors
_UNSUITED = 3.3
_NOT_NORMAL = 1.8
_AS_GOOD_AS_NORMAL = 0.005  # in L-skewness or L-kurtosis
_CLEAR_OF_ZERO = 3.0  # sigmas, for a normal to suit data that can't be negative
_CONTENDERS = 3  # the weightiest families, one of which lends its name
_HOPELESS = 4.0  # standard errors behind the nearest family
_SELDOM_REACHED = 0.1  # of the twins
_MOST_FOLDED, _MOST_GAMMA = 20, 1e5
_NEGLIGIBLE = 0.01  # of the weight
_WILD = (8.0, 4.0)  # times a typical range, of the values and of their logs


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
    _blocks: list[Floats]

    def with_free_origin(self) -> Family:
        """The family that the values suggest by their skewness alone."""
        matches = _free(self.asked, self._blocks, self.draws.twins)
        kind, shape = _likeliest(_shares(matches), matches)
        return family_of(f"{kind}:{shape}")


def asked_to_fit(dist: object) -> str | None:
    """The family, or "auto", if `dist` leaves the shape open."""
    name = dist.strip().lower() if isinstance(dist, str) else None
    return name if name in FITTED else None


def fit_shape(
    asked: str, blocks: list[Floats], origin: float | None, *, likely_normal: bool = False
) -> ShapeFit:
    """`blocks` has a matrix for each size, with a subgroup a row. `origin` is the user's.

    With `likely_normal`, it takes more evidence to name another family.
    """
    blocks = _without_wild(_thinned(blocks))
    _check_enough(asked, blocks)
    twins = twins_of(design_of(blocks))
    data = observed(blocks)
    headroom = (float(data.mean) - (origin or 0)) / (float(data.spread) * math.sqrt(math.pi))
    matches, given = None, origin is not None
    if origin is not None or (min(rows.min() for rows in blocks) >= 0 and headroom < _FAR[asked]):
        matches = _from_origin(asked, blocks, twins, origin or 0.0)
        if origin is None and not _contradict_zero(asked, matches):
            origin = 0.0
    if matches is None or origin is None:
        matches = _free(asked, blocks, twins)

    shares = _shares(matches)
    may_be_normal = asked == AUTO and not given and (origin is None or headroom > _CLEAR_OF_ZERO)
    name: tuple[str, float | None] = ("normal", None)
    family: Family = NORMAL
    best = known_shape(NORMAL)
    if not (
        may_be_normal
        and _looks_normal(blocks, twins, _CONTRADICTED if likely_normal else _NOT_NORMAL)
    ):
        name = _likeliest(shares, matches)
        family, best = family_of(f"{name[0]}:{name[1]}"), shape_of(*name)
    members, which, twin = _drawn(shares)
    draws = Draws(tuple(shape_of(*member) for member in members), which, twin, twins, best)
    too_low = given and _too_low(matches)
    suits = too_low or min(found.misfit for found in matches) < _UNSUITED
    own = [each.ladder.shape_at(each.rung) for each in matches if each.ladder.family == name[0]]
    shapes = min(own, key=lambda each: abs(np.median(each) - (name[1] or 0)), default=np.empty(0))
    return ShapeFit(asked, family, name, shapes, origin, draws, members, suits, not too_low, blocks)


def _free(asked: str, blocks: list[Floats], twins: Twins) -> list[Match]:
    data, ladders = observed(blocks), FREE if asked == AUTO else [FREE_BY_NAME[asked]]
    usable = [each for each in ladders if not (each.symmetric and np.isnan(data.kurtosis))]
    return [match(ladder, twins, data, in_logs=False) for ladder in usable]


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


Share = tuple[Match, Ints, float]  # a ladder, the twins that count, and their share of the weight


def _shares(matches: list[Match]) -> list[Share]:
    nearest = min(matches, key=lambda found: found.misfit)
    rivals = [found for found in matches if found.misfit < nearest.misfit + _HOPELESS]
    weights = np.array([found.weight for found in rivals])
    out_of_reach = max(found.reached.mean() for found in rivals) < _SELDOM_REACHED
    if len(matches) == 1 or out_of_reach or not weights.any():
        # One family takes all, and a twin that passed its ladder's end stays there.
        return [(nearest, np.arange(TWINS), 1.0)]
    weights[weights < _NEGLIGIBLE * weights.sum()] = 0
    pairs = zip(rivals, (weights / weights.sum()).tolist(), strict=True)
    return [(found, np.flatnonzero(found.reached), share) for found, share in pairs if share]


def _likeliest(shares: list[Share], matches: list[Match]) -> tuple[str, float]:
    """The weightiest family at its median shape; for one with no name, the nearest in skewness."""
    found, twins, _ = max(shares, key=lambda share: share[2])
    likeliest = _median_member(found, twins)
    if found.ladder.named:
        return likeliest

    def skewness(member: tuple[str, float]) -> float:
        return math.asinh(shape_of(*member).skewness)

    named = [
        _median_member(each, np.arange(TWINS))
        for each in sorted(matches, key=lambda each: -each.weight)
        if each.ladder.named
    ]
    return min(named[:_CONTENDERS], key=lambda each: abs(skewness(each) - skewness(likeliest)))


def _median_member(found: Match, twins: Ints) -> tuple[str, float]:
    family = found.ladder.family
    shape = float(found.ladder.shape_at(np.array(np.median(found.rung[twins]))))
    # Far from its origin each is nearly normal, and another name for that is quicker to integrate.
    if family == "foldnorm" and shape > _MOST_FOLDED:
        family, shape = "gamma", shape**2
    if family == "gamma" and shape > _MOST_GAMMA:
        family, shape = "lognormal", shape**-0.5
    return family, float(f"{shape:.3g}")


def _drawn(shares: list[Share]) -> tuple[tuple[tuple[str, float], ...], Ints, Ints]:
    """TWINS draws, shared out by weight. Their shapes are rounded to a few dozen in all."""
    ends = np.rint(TWINS * np.cumsum([0, *(share for *_, share in shares)])).astype(np.int64)
    members: list[tuple[str, float]] = []
    which, twin = [], []
    for (found, twins, _), count in zip(shares, np.diff(ends), strict=True):
        ranked = twins[np.argsort(found.rung[twins], kind="stable")]
        chosen = ranked[((np.arange(count) + 0.5) * len(ranked) / count).astype(np.int64)]
        step = 2.0 ** math.floor(math.log2(max(found.rung[twins].std() / 2, 0.01)))
        rungs, index = np.unique(np.rint(found.rung[chosen] / step), return_inverse=True)
        which.append(index + len(members))
        twin.append(chosen)
        shapes = found.ladder.shape_at(rungs * step)
        members += [(found.ladder.family, float(f"{shape:.5g}")) for shape in shapes]
    return tuple(members), np.concatenate(which), np.concatenate(twin)


def _thinned(blocks: list[Floats]) -> list[Floats]:
    """About MOST_VALUES values at most, taken evenly."""
    blocks = [rows[:, :: math.ceil(rows.shape[1] / MOST_VALUES)] for rows in blocks]
    kept = min(1, MOST_VALUES / max(sum(rows.size for rows in blocks), 1))
    places = (np.linspace(0, len(rows) - 1, math.ceil(len(rows) * kept)) for rows in blocks)
    return [rows[np.rint(at).astype(np.int64)] for rows, at in zip(blocks, places, strict=True)]


def _without_wild(blocks: list[Floats]) -> list[Floats]:
    """A typing error would pass for a long tail, and then hide behind it."""

    def wild(blocks: list[Floats], times: float) -> list[NDArray[np.bool_]]:
        widths = [np.ptp(rows, axis=1) / math.log(rows.shape[1] + 1) for rows in blocks]
        typical = np.quantile(np.concatenate(widths), 0.7)
        return [(each > times * typical) & (typical > 0) for each in widths]

    if not blocks:
        return blocks
    found = wild(blocks, _WILD[0])
    if min(rows.min() for rows in blocks) > 0:  # a long tail is at home among the logs
        in_logs = wild([np.log(rows) for rows in blocks], _WILD[1])
        found = [one & other for one, other in zip(found, in_logs, strict=True)]
    return [rows[~flags] for rows, flags in zip(blocks, found, strict=True) if not flags.all()]


def _check_enough(asked: str, blocks: list[Floats]) -> None:
    known = Choice("Assume the normal", dist="normal")
    if (n := sum(rows.size for rows in blocks)) < FEWEST_VALUES:
        raise InputError(
            f"fitting a shape takes at least {FEWEST_VALUES} values in subgroups of 2 or more, and"
            f" there are {n}; collect more, or name a family with its shape, as in ",
            known,
            " or ",
            Choice(dist="weibull:1.5"),
        )
    if not np.isfinite(observed(blocks).skewness):
        raise InputError(
            f"the values within subgroups don't differ, so there is no shape for {asked} to fit;"
            " check the column, or measure with a finer gauge"
        )
