from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

import grouprange as gr
from grouprange.theory.search import optimal
from grouprange.theory.solver import solve


def exact_merit(j):
    """The exponential's C(j), from the paper's harmonic numbers."""
    return sum(Fraction(1, i) for i in range(1, j)) ** 2 / sum(
        Fraction(1, i * i) for i in range(1, j)
    )


def partitions(n, most):
    if n == 0:
        yield ()
    for part in range(2, min(n, most) + 1):
        yield from ((part, *rest) for rest in partitions(n - part, part))


def best_totals(n, merit):
    """Plain dynamic programming: the greatest total for every number up to n."""
    best = np.r_[0, np.full(n, -np.inf)]
    sizes, values = np.array(list(merit)), np.array(list(merit.values()), float)
    for total in range(1, n + 1):
        fit = sizes <= total
        best[total] = (best[total - sizes[fit]] + values[fit]).max(initial=-np.inf)
    return best


def merits(sizes, **options):
    return {row.size: (row.d2 / row.d3) ** 2 for row in gr.constants(sizes, **options)}


def rule_of_fours(n):
    """Theorem 2.2 of Sills and Champ."""
    q, r = divmod(n, 4)
    if n <= 6:
        return {3: 2} if n == 6 else {n: 1}
    return +Counter({3: 1, 4: q} if r == 3 else {4: q - r, 5: r})


@pytest.mark.parametrize("n", range(2, 31))
def test_theorem_against_enumeration_in_exact_arithmetic(n):
    merit = {j: exact_merit(j) for j in range(2, n + 1)}
    everything = list(partitions(n, n))
    best = Counter(max(everything, key=lambda parts: sum(map(merit.get, parts))))
    exact = solve(n, np.array(list(merit)), np.array(list(merit.values())))
    assert gr.plan(n, dist="exponential").partition == exact.partition == best == rule_of_fours(n)
    assert gr.count_partitions(n) == len(everything)


@pytest.mark.parametrize("dist", ["exponential", "normal", "rayleigh"])
def test_against_dynamic_programming_to_1000(dist):
    best = best_totals(1000, merits(range(2, 1001), dist=dist))
    for n in range(2, 1001):
        plan = gr.plan(n, dist=dist)
        assert 1 / plan.variance == pytest.approx(best[n], rel=1e-12)
        assert plan.optimality == "proved"
        assert dist != "exponential" or plan.partition == rule_of_fours(n)


@pytest.mark.parametrize(
    ("n", "least", "most", "options"),
    [
        (150, 2, 150, {"dist": "weibull:3"}),
        (333, 6, 333, {"trim": 2}),
        (1003, 3, 10, {"dist": "uniform"}),
        (700, 2, 700, {"dist": "beta:3,3"}),
        (60, 2, 60, {"dist": "truncnorm:-3,3"}),  # C(j)/j peaks near 10 ...
        (900, 2, 900, {"dist": "truncnorm:-3,3"}),  # ... and then rises for good
        (5000, 300, 900, {}),  # too large for the solver: equal parts
        (5003, 2, 1000, {"dist": "uniform"}),  # or extreme ones
        (5001, 2, 1000, {"dist": "uniform"}),
        (5000, 50, 900, {"trim": 24}),
    ],
)
def test_the_search_misses_nothing(n, least, most, options):
    best = best_totals(n, merits(range(least, most + 1), **options))[n]
    plan = gr.plan(n, min_size=least, max_size=most, **options)
    assert sum(size * count for size, count in plan.partition.items()) == n
    assert 1 / plan.variance == pytest.approx(best, rel=1e-10)


@pytest.mark.parametrize("n", [11, 19, 27, 99, 250])
def test_against_milp(n):
    merit = merits(range(2, n + 1))
    found = milp(
        -np.array(list(merit.values())),
        constraints=LinearConstraint([list(merit)], n, n),
        integrality=np.ones(len(merit)),
        options={"mip_rel_gap": 0},
    )
    assert gr.plan(n).partition == {
        j: round(k) for j, k in zip(merit, found.x, strict=True) if k > 0.5
    }


@given(
    st.integers(1, 120),
    st.dictionaries(st.integers(2, 25), st.integers(1, 99), min_size=1),
    st.booleans(),
)
def test_random_values(n, merit, concave):
    if concave:
        rises = np.cumsum(sorted(merit.values(), reverse=True))
        merit = {min(merit) + i: int(value) for i, value in enumerate(rises)}
    found = solve(n, np.array(list(merit)), np.array(list(merit.values()), float))
    best = best_totals(n, merit)[n]
    assert (found is None) == (best == -np.inf)
    if found:
        assert sum(size * count for size, count in found.partition.items()) == n
        assert sum(merit[size] * count for size, count in found.partition.items()) == best


def test_a_far_size_that_is_not_the_best_can_still_win():
    class MadeUp:
        """Fours are best, but 101 values in fours leave a costly odd one."""

        def merits(self, sizes, *_):
            return sizes * np.select([sizes == 4, sizes == 101], [1, 0.999], 0.5)

    assert optimal(MadeUp(), 0, 101, 2, 1000).partition == {101: 1}
