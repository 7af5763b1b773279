"""From the families' matches to their weights, the one to name, and the draws."""

import math

import numpy as np

from grouprange.estimation.shapes.candidates import shape_of
from grouprange.estimation.shapes.lmoments import TWINS
from grouprange.estimation.shapes.matching import Match
from grouprange.results import Ints

_CONTENDERS = 3  # the likeliest families, one of which lends its name
_FAVOUR = 20.0  # the odds that it takes to name another family than the favoured one
_HOPELESS = 4.0  # standard errors behind the nearest family
_SELDOM_REACHED = 0.1  # of the twins
_MOST_FOLDED, _MOST_GAMMA = 20, 1e5
_NEGLIGIBLE = 0.01  # of the weight

Share = tuple[Match, Ints, float]  # a ladder, the twins that count, and their share of the weight


def shares_of(matches: list[Match]) -> list[Share]:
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


def likeliest_of(
    shares: list[Share], matches: list[Match], favoured: str | None = None
) -> tuple[str, float]:
    """The likeliest family at its median shape; for one with no name, the nearest in skewness."""

    def merit(share: Share) -> float:
        match = share[0]
        # From an origin the families differ plainly, and need no priors to name one.
        evidence = match.weight / match.ladder.prior if match.in_logs else match.weight
        return evidence * (_FAVOUR if match.family == favoured else 1)

    found, twins, _ = max(shares, key=merit)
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
    if kept := [member for member in named[:_CONTENDERS] if member[0] == favoured]:
        return kept[0]
    return min(named[:_CONTENDERS], key=lambda each: abs(skewness(each) - skewness(likeliest)))


def _median_member(found: Match, twins: Ints) -> tuple[str, float]:
    family = found.ladder.family
    shape = float(found.ladder.shape_at(np.array(np.median(found.rung[twins]))))
    # Far from its origin each is nearly normal, and another name for that is quicker to integrate.
    if family == "foldnorm" and shape > _MOST_FOLDED:
        family, shape = "gamma", shape**2
    if family == "gamma" and shape > _MOST_GAMMA:
        family, shape = "lognormal", shape**-0.5
    return found.family.replace(found.ladder.family, family), float(f"{shape:.3g}")


def drawn_from(shares: list[Share]) -> tuple[tuple[tuple[str, float], ...], Ints, Ints]:
    """TWINS draws, shared out by weight. Their shapes are rounded to a few dozen in all."""
    ends = np.rint(TWINS * np.cumsum([0, *(share for *_, share in shares)])).astype(np.int64)
    members: list[tuple[str, float]] = []
    which, twin = [], []
    for (found, twins, share), count in zip(shares, np.diff(ends), strict=True):
        ranked = twins[np.argsort(found.rung[twins], kind="stable")]
        chosen = ranked[((np.arange(count) + 0.5) * len(ranked) / count).astype(np.int64)]
        widest = found.rung[twins].std() * min(
            0.5 / math.sqrt(share), 2
        )  # a minor family needs few
        step = 2.0 ** math.floor(math.log2(max(widest, 0.01)))
        steps = np.rint(found.rung[chosen] / step)
        is_new = np.diff(steps, prepend=-1) > 0
        which.append(np.cumsum(is_new) - 1 + len(members))
        twin.append(chosen)
        shapes = found.ladder.shape_at(steps[is_new] * step)
        members += [(found.member, float(f"{shape:.5g}")) for shape in shapes.tolist()]
    return tuple(members), np.concatenate(which), np.concatenate(twin)
