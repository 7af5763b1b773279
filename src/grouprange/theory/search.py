"""Which sizes the solver is offered, since no search can try them all.

A ladder of sizes up to the largest allowed shows where C(j)/j peaks. Every size up to well past
the peak then goes to the solver. A peak too far out for that is met with nearly equal subgroups.
"""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from grouprange.errors import InputError
from grouprange.results import Floats, Ints
from grouprange.theory.family import Family
from grouprange.theory.solver import Solution, solve

_DENSE = 4096  # the most sizes that the solver is given
_ROUGH = 0.02  # the last change in a rung's moments; what error is left is far smaller
_DENSE_BEST = 256  # the largest best size at which its exact search stays quick for any n


@dataclass(frozen=True)
class Search:
    partition: Counter[int]
    searched: str  # for people
    sizes: Ints  # what the solver was given; empty if it wasn't used
    merits: Floats
    solution: Solution | None


@lru_cache(maxsize=256)
def optimal(family: Family, trim: int, n: int, least: int, most: int) -> Search:
    """The best partition of n into sizes from `least` to `most`."""
    if not is_possible(n, least, most):
        raise InputError(_why_impossible(n, least, most))
    top = min(n, most)
    ladder = _ladder(least, top)
    rates = family.merits(ladder, trim, _ROUGH) / ladder
    peak = int(ladder[np.argmax(rates)])
    if peak > _DENSE_BEST and n > _DENSE:
        return _few_large_subgroups(family, trim, n, least, top, peak)
    width = min(top, max(4 * peak, 32))
    while True:
        sizes = np.arange(least, width + 1)
        merits = family.merits(sizes, trim)
        solution = solve(n, sizes, merits)
        if solution is None:  # can't happen: the sizes reach `top`, or twice the least
            raise InputError(_why_impossible(n, least, width))
        # A larger size can help only if it loses less than the whole of this partition does.
        lost = sum(solution.losses[size - least] * k for size, k in solution.partition.items())
        rivals = ladder[(ladder > width) & (ladder * ((merits / sizes).max() - rates) < lost)]
        if not len(rivals) or width >= _DENSE:
            break
        width = min(top, _DENSE, 2 * int(rivals.max()))
    searched = f"every size from {least:,} to {width:,}"
    if beyond := int((ladder > width).sum()):
        searched += f", and {beyond} more spread up to {top:,}"
    return Search(solution.partition, searched, sizes, merits, solution)


def is_possible(n: int, least: int, most: int) -> bool:
    return n >= least and n // least * most >= n


def _why_impossible(n: int, least: int, most: int) -> str:
    if n < least:
        return (
            f"a subgroup needs at least {least} values, and there are {n}; take more, or lower"
            " the trim or the minimum size"
        )
    count = n // least
    return (
        f"{n} values can't be split into subgroups of {least} to {most}; use {count * most} or"
        f" {(count + 1) * least} values, or widen the bounds"
    )


def _ladder(low: int, high: int, ratio: float = 1.5) -> Ints:
    rungs = low * ratio ** np.arange(np.log(high / low) / np.log(ratio))
    return np.array(sorted({*rungs.astype(np.int64).tolist(), high}))


def _few_large_subgroups(
    family: Family, trim: int, n: int, least: int, top: int, peak: int
) -> Search:
    """Where C is concave, equal parts are best; where convex, extreme ones. Try both."""
    for span in (1.5, 1.05, 1.003):
        near = _ladder(max(least, int(peak / span)), min(top, int(peak * span) + 1), span**0.1)
        peak = int(near[np.argmax(family.merits(near, trim) / near)])
    count, rest = divmod(n, peak)
    options = [_equal(n, count), _equal(n, count + 1)]
    options.append(_equal(n - least, count) + Counter([least]))
    if is_possible(rest, least, top):
        options.append(Counter({peak: count}) + optimal(family, trim, rest, least, top).partition)
    options = [parts for parts in options if least <= min(parts) and max(parts) <= top]
    sizes = sorted(set().union(*options))
    merit = dict(zip(sizes, family.merits(np.array(sizes), trim), strict=True))

    def shortfall(parts: Counter[int]) -> float:
        # Measured from the peak's own count, so that a huge n doesn't swamp the differences.
        change = {size: parts[size] - count * (size == peak) for size in sizes}
        return -sum(float(merit[size]) * k for size, k in change.items())

    searched = (
        f"sizes spread from {least:,} to {top:,}, then subgroups of about {peak:,}, the best of"
        " them, with the remainder shared out or set apart"
    )
    return Search(min(options, key=shortfall), searched, np.empty(0, int), np.empty(0), None)


def _equal(n: int, count: int) -> Counter[int]:
    size, larger = divmod(n, count)
    return +Counter({size + 1: larger, size: count - larger})
