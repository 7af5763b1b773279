"""How many ways there are to cut a sample."""

import math
from typing import Literal, overload

from grouprange.errors import whole_number

MAX_COUNTED = 50_000


@overload
def count_partitions(n: int, *, asymptotic: Literal[False] = False) -> int: ...
@overload
def count_partitions(n: int, *, asymptotic: bool) -> int | float: ...
def count_partitions(n: int, *, asymptotic: bool = False) -> int | float:
    """P(n), the number of partitions of n with no part below 2.

    Parameters
    ----------
    n : int
        The number of observations, from 1 to 50,000.
    asymptotic : bool, default False
        Whether to use the formula π·exp(π√(2n/3)) / (12·√2·n^1.5). Otherwise the count is exact:
        p(n) − p(n − 1), by Euler's pentagonal recurrence.

    Returns
    -------
    int or float
        The count; a float if it is asymptotic.

    Raises
    ------
    InputError
        If n isn't a whole number within those bounds.

    Examples
    --------
    >>> import grouprange as gr
    >>> gr.count_partitions(100)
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
