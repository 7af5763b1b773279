"""How many ways there are to cut a sample."""

import math

from grouprange.errors import whole_number

MAX_COUNTED = 50_000


def count_partitions(n: int, *, asymptotic: bool = False) -> int | float:
    """P(n), the number of partitions of n with no part below 2.

    Exactly, as p(n) − p(n − 1) by Euler's pentagonal recurrence; or by the asymptotic formula
    π·exp(π√(2n/3)) / (12·√2·n^1.5).

    >>> count_partitions(100)
    21339417
    """
    n = whole_number("n", n, 1, MAX_COUNTED)
    if asymptotic:
        return (
            math.pi
            * math.exp(math.pi * math.sqrt(2 * n / 3))
            / (12 * math.sqrt(2) * n * math.sqrt(n))
        )
    added: list[int] = []
    subtracted: list[int] = []
    signs = {
        k * (3 * k - 1) // 2: added if k % 2 else subtracted
        for k in range(-math.isqrt(n) - 1, math.isqrt(n) + 2)
    }
    p = [1]
    for m in range(1, n + 1):
        if m in signs:
            signs[m].append(-m)
        p.append(sum(map(p.__getitem__, added)) - sum(map(p.__getitem__, subtracted)))
    return p[n] - p[n - 1]
