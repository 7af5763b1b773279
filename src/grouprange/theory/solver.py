"""The partition of n with the greatest total value: an equality knapsack, by group relaxation.

Let b be the size with the best value per observation, and a size's loss be how far its value
falls short of that rate. If the count of b could be negative, only the other parts' total modulo
b would matter, and the cheapest of them would be a shortest path over the residues.
"""

from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from grouprange.results import Ints

Values = NDArray[Any]  # floats, or fractions for exact arithmetic


@dataclass(frozen=True)
class Solution:
    partition: Counter[int]
    best_size: int
    losses: Values
    path: tuple[int, ...]  # the sizes along the shortest path
    relaxed: bool  # whether the path fitted into n; if not, an exact search took over


def solve(n: int, sizes: Ints, values: Values) -> Solution | None:
    """The best partition of n into the given sizes, or None if there is none."""
    rates = values / sizes
    best = int(sizes[np.argmax(rates)])
    losses = sizes * (rates.max() - rates)
    if (path := _shortest_path(n % best, best, sizes, losses)) is None:
        return None
    relaxed = sum(path) <= n
    parts = Counter(path) + Counter({best: (n - sum(path)) // best}) if relaxed else None
    parts = parts or _exact_search(n, sizes, losses)
    return Solution(parts, best, losses, path, relaxed) if parts else None


def _shortest_path(
    target: int, modulus: int, sizes: Ints, losses: Values
) -> tuple[int, ...] | None:
    """Dijkstra's algorithm from residue 0. Each residue's lightest size is its edge."""
    if target == 0:
        return ()
    lightest_first = np.argsort(losses, kind="stable")
    edges = lightest_first[np.unique(sizes[lightest_first] % modulus, return_index=True)[1]]
    steps, weights = sizes[edges], losses[edges]
    distance = np.full(modulus, np.inf, dtype=losses.dtype)
    arrival, settled = np.zeros(modulus, int), np.zeros(modulus, bool)
    distance[0] = 0
    while (node := int(np.argmin(np.where(settled, np.inf, distance)))) != target:
        if settled[node] or distance[node] == np.inf:
            return None
        settled[node] = True
        reached, via_node = (node + steps) % modulus, distance[node] + weights
        shorter = via_node < distance[reached]
        distance[reached[shorter]], arrival[reached[shorter]] = via_node[shorter], steps[shorter]
    if distance[target] == np.inf:
        return None
    path = []
    while target:
        path.append(int(arrival[target]))
        target = (target - path[-1]) % modulus
    return tuple(reversed(path))


def _exact_search(n: int, sizes: Ints, losses: Values) -> Counter[int] | None:
    """Dynamic programming. It is needed only when n is less than a path's length, a fixed bound."""
    least = np.full(n + 1 + sizes.max(), np.inf, dtype=losses.dtype)  # the tail serves negatives
    last_part = np.zeros(n + 1, int)
    least[0] = 0
    for total in range(1, n + 1):
        options = least[total - sizes] + losses
        choice = np.argmin(options)
        least[total], last_part[total] = options[choice], sizes[choice]
    if least[n] == np.inf:
        return None
    parts: Counter[int] = Counter()
    while n:
        parts[int(last_part[n])] += 1
        n -= int(last_part[n])
    return parts
