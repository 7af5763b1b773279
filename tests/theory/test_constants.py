import csv
import math
from fractions import Fraction
from itertools import groupby
from pathlib import Path

import mpmath as mp
import pytest
from scipy import stats

import grouprange as gr
from grouprange.theory import range_integral
from grouprange.theory.families.normal import Normal
from tests.theory.make_range_moments import DISTRIBUTIONS, Quadrature

# d2 and d3 from the independent quadrature in make_range_moments.py, good to about 1e-12.
with (Path(__file__).parent / "range_moments.csv").open() as file:
    TABLE = {
        key: list(rows)
        for key, rows in groupby(csv.DictReader(file), lambda row: (row["dist"], int(row["trim"])))
    }
SAME_SHAPE = {"gamma:0.5": "chi2:1", "gamma:2": "chi2:4"}


@pytest.mark.parametrize(("dist", "trim"), [*TABLE, ("gamma:0.5", 0), ("gamma:2", 1)])
def test_reference_table(dist, trim):
    rows = TABLE[SAME_SHAPE.get(dist, dist), trim]
    found = gr.constants([int(row["size"]) for row in rows], dist=dist, trim=trim)
    assert [c.d2 for c in found] == pytest.approx([float(r["d2"]) for r in rows], rel=1e-11)
    assert [c.d3 for c in found] == pytest.approx([float(r["d3"]) for r in rows], rel=1e-11)


@pytest.mark.parametrize(("dist", "trim"), [("normal", 0), ("chi2:1", 1)])
def test_the_reference_table_is_what_its_generator_gives(dist, trim):
    quadrature, rows = Quadrature(DISTRIBUTIONS[dist]), TABLE[dist, trim]
    for row in rows[0], rows[-1]:
        expected = float(row["d2"]), float(row["d3"])
        assert quadrature.moments(int(row["size"]), trim) == pytest.approx(expected, rel=2e-12)


def test_normal_closed_forms():
    two, three = gr.constants([2, 3])
    assert (two.d2, three.d2) == pytest.approx((2 / math.pi**0.5, 3 / math.pi**0.5), rel=1e-14)
    assert two.d3**2 == pytest.approx(2 - 4 / math.pi, rel=1e-14)
    assert three.d3**2 == pytest.approx(2 + (3 * 3**0.5 - 9) / math.pi, rel=1e-14)


def test_normal_at_a_million_against_mpmath():
    n = 10**6
    d2 = 2 * mp.quad(lambda x: 1 - mp.ncdf(x) ** n - mp.ncdf(-x) ** n, [0, 4, 4.5, 5, 6, 8, 12])
    assert gr.constants(n).d2 == pytest.approx(float(d2), rel=1e-11)


@pytest.mark.parametrize("size", [2, 5, 400, 401, 402, 10**4, 10**6])
@pytest.mark.parametrize("dist", ["exponential", "weibull:1"])  # closed forms, then quadrature
def test_exponential_against_polygammas(size, dist):
    for trim in range(min(3, size // 2)):
        found = gr.constants(size, dist=dist, trim=trim)
        assert found.d2 == pytest.approx(mp.psi(0, size - trim) - mp.psi(0, trim + 1), rel=1e-12)
        assert found.d3**2 == pytest.approx(mp.psi(1, trim + 1) - mp.psi(1, size - trim), rel=1e-12)


def test_exponential_fractions():
    found = gr.constants(4, dist="exponential")
    assert (found.d2_exact, found.d3_squared_exact) == (Fraction(11, 6), Fraction(49, 36))
    trimmed = gr.constants(5, dist="exponential", trim=1)
    assert trimmed.d2_exact == Fraction(1, 2) + Fraction(1, 3)
    assert gr.constants(4).d2_exact is None


@pytest.mark.parametrize("size", [2, 7, 1000, 10**6])
@pytest.mark.parametrize("shape", [4, 2.5])
def test_pareto_against_gamma_functions(shape, size):
    # The minimum is Pareto(shape·size), and max/min is independent of it.
    with mp.workdps(30):
        a = mp.mpf(shape)
        low = [a * size / (a * size - k) for k in (1, 2)]
        ratio = [(size - 1) * mp.beta(size - 1, 1 - k / a) for k in (1, 2)]
        mean, square = low[0] * (ratio[0] - 1), low[1] * (ratio[1] - 2 * ratio[0] + 1)
        sd = mp.sqrt(a / (a - 2)) / (a - 1)
        expected = float(mean / sd), float(mp.sqrt(square - mean**2) / sd)
    found = gr.constants(size, dist=f"pareto:{shape}")
    assert (found.d2, found.d3) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("size", [2, 9, 10**6])
def test_bounded_support_against_the_beta_law(size):
    law = stats.beta(size - 1, 2, scale=12**0.5)
    for dist in ("uniform", "beta:1,1"):
        found = gr.constants(size, dist=dist)
        assert (found.d2, found.d3) == pytest.approx((law.mean(), law.std()), rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("dist", "d2"),  # Gini's mean difference over the standard deviation, in closed form
    [
        ("laplace", 1.5 / 2**0.5),
        ("triangular:0.5", 7 / 30 * 24**0.5),
        ("logistic", 2 * 3**0.5 / math.pi),
        ("chi2:1", 4 / math.pi / 2**0.5),
        ("t:5", 35 * 5**0.5 / (6 * math.pi**2 * (5 / 3) ** 0.5) * math.pi / 3),
        (
            "weibull:0.7",
            2 * (1 - 2 ** (-1 / 0.7)) * stats.weibull_min.mean(0.7) / stats.weibull_min.std(0.7),
        ),
    ],
)
def test_pairs_of_awkward_families(dist, d2):
    found = gr.constants(2, dist=dist)
    assert (found.d2, found.d3**2) == pytest.approx((d2, 2 - d2**2), rel=1e-10)
    assert not found.notes


def test_unreachable_accuracy_is_reported():
    # The arcsine's maximum of a million lies within 1e-11 of 1, where doubles are too coarse.
    assert [note.code for note in gr.constants(10**6, dist="arcsine").notes] == ["low_accuracy"]


def test_chart_factors_against_the_textbook_table():
    # Montgomery, Introduction to Statistical Quality Control, factors for variables charts.
    c = gr.constants(10)
    expected = (0.308, 0.687, 5.469, 0.223, 1.777, 0.9727)
    assert (c.A2, c.D1, c.D2, c.D3, c.D4, c.c4) == pytest.approx(expected, abs=7e-4)
    assert (gr.constants(5).D1, gr.constants(5).D3) == (0, 0)


def test_median_d2_star_and_c4():
    assert gr.constants(2).median == pytest.approx(2**0.5 * stats.norm.ppf(0.75), rel=1e-10)
    # Duncan's table, as gauge studies use it.
    assert gr.constants(3).d2_star == pytest.approx(1.91154, abs=5e-6)
    assert gr.constants(5, subgroups=10).d2_star == pytest.approx(2.34192, abs=5e-6)
    assert gr.constants(5, subgroups=10).degrees_of_freedom == pytest.approx(36.5, abs=0.05)
    assert gr.constants(2).degrees_of_freedom == pytest.approx(1)  # a pair's range is √2·S
    with mp.workdps(30):
        for n in (2, 40, 41, 42, 344, 10**6):
            c4 = mp.sqrt(mp.mpf(2) / (n - 1)) * mp.gamma(n / 2) / mp.gamma((n - 1) / 2)
            assert gr.constants(n).c4 == pytest.approx(float(c4), rel=1e-13)
    assert gr.constants(5, dist="exponential").c4 is None


@pytest.mark.parametrize(
    ("size", "options", "message"),
    [
        (1, {}, "at least 2"),
        (2.5, {}, "whole number"),
        (10**6 + 1, {}, "limit"),
        (3, {"trim": 1}, "at least 4"),
        (5, {"quantiles": [1.5]}, "between"),
        (range(2, 10**15), {}, "10,000 sizes"),
        ([], {}, "sizes"),
    ],
)
def test_refusals(size, options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.constants(size, **options)


def test_a_table_is_indexed_by_size():
    table = gr.constants([2, 5, 9])
    assert table[5] == gr.constants(5)
    with pytest.raises(KeyError, match="no size 0"):
        table[0]


@pytest.mark.parametrize("dist", ["exponential", "weibull:1"])  # closed form, then the secant
def test_a_tables_quantiles_against_the_closed_form(dist):
    # The range of j exponentials has the cdf (1 − exp(−w))^(j − 1).
    probabilities = [1e-12, 0.00135, 0.5, 0.99865, 1 - 1e-9]
    for row in gr.constants([*range(2, 80), 1000, 10**6], dist=dist, quantiles=probabilities):
        with mp.workdps(30):
            exact = [-mp.log(1 - mp.root(p, row.size - 1)) for p in probabilities]
        assert row.quantiles == pytest.approx([float(w) for w in exact], rel=1e-9, abs=0)
        assert row.median == pytest.approx(float(exact[2]), rel=1e-11)


@pytest.mark.parametrize("trim", [0, 2])
def test_a_tables_quantiles_against_the_beta_law(trim):
    for row in gr.constants([6, 7, 50], dist="uniform", trim=trim, quantiles=[0.01, 0.999]):
        exact = stats.beta(row.size - 2 * trim - 1, 2 * trim + 2, scale=12**0.5)
        found = (*row.quantiles, row.median)
        assert found == pytest.approx(exact.ppf([0.01, 0.999, 0.5]), rel=1e-10)


def test_a_table_tabulates_no_size_unless_the_secant_fails(monkeypatch):
    family = Normal()
    quick = [row.median for row in gr.constants([2, 9, 700], dist=family)]
    assert not family._ranges
    monkeypatch.setattr(range_integral, "_MAX_SECANTS", 1)
    assert [row.median for row in gr.constants([2, 9, 700], dist=family)] == pytest.approx(quick)
    assert len(family._ranges) == 3


def test_a_table_as_a_frame():
    table = gr.constants([5, 2], quantiles=[0.975])
    frame = table.to_frame()
    assert frame["size"].to_list() == [5, 2]
    assert frame["D4"].to_list() == [row.D4 for row in table]
    assert frame["q0.975"][1] == pytest.approx(2**0.5 * stats.norm.ppf(0.9875), rel=1e-10)
