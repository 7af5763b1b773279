"""From enclosures of C(j) and a bound on larger sizes to the optimal partition of every n."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations_with_replacement

from proofs.intervals import Interval, least, require

Parts = tuple[int, ...]  # largest first
BySize = dict[int, Interval]


@dataclass(frozen=True)
class Rule:
    """Unless n is an exception, take `residues[n % best]` and fill the rest with `best`."""

    best: int
    residues: list[Parts]
    exceptions: dict[int, Parts]

    @property
    def start(self) -> int:
        """The n from which there is no exception."""
        return max(self.exceptions, default=1) + 1


def prove_rule(best: int, enclosures: BySize, tail: Fraction) -> Rule:
    """The rule for a claimed best size, given that C(j)/j ≤ tail past the last enclosure."""
    last = len(enclosures) + 1
    require(set(enclosures) == set(range(2, last + 1)), "a size has no enclosure")
    require(all(c.low <= c.high for c in enclosures.values()), "an enclosure is empty")
    require(best in enclosures, f"size {best} has no enclosure")
    loss = losses(best, enclosures)

    budget = worst_shortest_path(best, loss)
    margin = enclosures[best].low / best - tail
    require((last + 1) * margin > budget, f"sizes above {last} are not shown to lose enough")
    residues = residue_parts(best, loss, budget)

    exceptions = {}
    for n in range(2, max(map(sum, residues))):
        if n < sum(residues[n % best]):
            require(n <= last, f"the exception {n} needs more enclosures")
            exceptions[n] = lightest(partitions(n, n), loss)
    return Rule(best, residues, exceptions)


def losses(best: int, enclosures: BySize) -> BySize:
    """j·C(best)/best − C(j), shown to be positive for every other size."""
    top = enclosures[best]
    loss = {best: Interval(Fraction(0), Fraction(0))}
    for j, c in enclosures.items():
        if j != best:
            loss[j] = Interval(j * top.low / best - c.high, j * top.high / best - c.low)
            require(loss[j].low > 0, f"size {best} is not shown to beat size {j}")
    return loss


def worst_shortest_path(best: int, loss: BySize) -> Fraction:
    """A loss within which every residue can be reached (Bellman–Ford on the upper ends)."""
    reached = {0: Fraction(0)}
    for _ in range(best - 1):
        for residue, so_far in list(reached.items()):
            for j, step in loss.items():
                target, total = (residue + j) % best, so_far + step.high
                reached[target] = min(total, reached.get(target, total))
    require(len(reached) == best, "a residue cannot be reached")
    return max(reached.values())


def residue_parts(best: int, loss: BySize, budget: Fraction) -> list[Parts]:
    """For each residue, the parts other than `best` that reach it with the least loss."""
    light = sorted((j for j in loss if j != best and loss[j].low <= budget), reverse=True)
    # Among any `best` parts, some sum to a multiple of `best`, and dropping those loses less.
    paths = [path for count in range(best) for path in combinations_with_replacement(light, count)]
    return [lightest((path for path in paths if sum(path) % best == r), loss) for r in range(best)]


def lightest(candidates: Iterable[Parts], loss: BySize) -> Parts:
    def total(parts: Parts) -> Interval:
        return Interval(
            sum((loss[j].low for j in parts), Fraction(0)),
            sum((loss[j].high for j in parts), Fraction(0)),
        )

    return least({parts: total(parts) for parts in candidates})


def partitions(n: int, largest: int) -> Iterator[Parts]:
    """Every partition of n into parts from 2 to `largest`."""
    if n == 0:
        yield ()
    for first in range(min(n, largest), 1, -1):
        for rest in partitions(n - first, first):
            yield (first, *rest)
