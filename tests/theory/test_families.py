import math

import numpy as np
import pytest
from scipy import special, stats

import grouprange as gr
from grouprange.theory.families.lookup import family_of


class OnlyDensity(stats.rv_continuous):
    def _pdf(self, x):
        return np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)


class OnlyCdf(stats.rv_continuous):
    def _cdf(self, x):
        return special.ndtr(x)


class FarAndNarrow(stats.rv_continuous):
    """A normal whose location and scale are built in, and so can't be stripped."""

    def _pdf(self, x):
        return stats.norm.pdf(x, 1e6, 1e-3)

    def _cdf(self, x):
        return stats.norm.cdf(x, 1e6, 1e-3)

    def _sf(self, x):
        return stats.norm.sf(x, 1e6, 1e-3)

    def _ppf(self, q):
        return stats.norm.ppf(q, 1e6, 1e-3)

    def _isf(self, q):
        return stats.norm.isf(q, 1e6, 1e-3)


class PowerTail(stats.rv_continuous):
    def _pdf(self, x, k):
        return k * x ** (-k - 1)


SAME = {
    "frozen": (lambda: stats.norm(1e6, 1e-3), "normal"),
    "frozen with shape": (lambda: stats.gamma(a=1, loc=1e6, scale=1e-3), "exponential"),
    "new style": (lambda: stats.Normal(mu=1e6, sigma=1e-3), "normal"),
    "shifted": (lambda: stats.make_distribution(stats.gamma)(a=1) * 1e-3 + 1e6, "exponential"),
    "transformed": (lambda: stats.exp(stats.Normal() * 0.5), "lognormal:0.5"),
    "mixture": (lambda: stats.Mixture([stats.Normal(), stats.Normal()]), "normal"),
    "density only": (lambda: OnlyDensity()(loc=1e6, scale=1e-3), "normal"),
    "cdf only": (OnlyCdf, "normal"),
    "built-in location": (FarAndNarrow, "normal"),
    "own shape": (lambda: PowerTail(a=1)(4), "pareto:4"),
    "undeclared bound": (lambda: "pearson3:2", "exponential"),
    "histogram": (lambda: stats.rv_histogram(([1, 1], [0, 1, 2])), "uniform"),
}


@pytest.mark.parametrize("kind", SAME)
def test_an_object_agrees_with_its_family_by_name(kind):
    make, name = SAME[kind]
    dist = make()
    for found, expected in zip(*(gr.constants([3, 50], dist=d) for d in (dist, name)), strict=True):
        assert (found.d2, found.d3) == pytest.approx((expected.d2, expected.d3), rel=1e-10)
    tails = [gr.range_distribution(3, dist=d).ppf([1e-6, 1 - 1e-6]) for d in (dist, name)]
    assert tails[0] == pytest.approx(tails[1], rel=1e-8, abs=0)


def test_an_object_whose_cdf_is_nan_beside_its_ends():
    family = family_of(stats.truncate(stats.Normal(), -1, 2))
    low, high = family.log_odds(np.nextafter([-1.0, 2.0], 0))
    assert low < -30 < 30 < high


def test_scipys_exponential_is_ours():
    assert gr.plan(22, dist=stats.expon(5, 2)).optimality == "proved"


@pytest.mark.parametrize(
    ("dist", "information"),  # closed forms of I_ss − I_ls²/I_ll, or I_ss
    [
        ("rayleigh", 4),
        ("weibull:0.7", 0.49),
        ("weibull:3", 9 - (9 * math.gamma(5 / 3)) ** 2 / (4 * math.gamma(1 / 3))),
        ("lognormal:0.5", 4 - 16 / (5 * math.exp(0.25))),
        ("gamma:1.5", 1.5),
        ("gamma:5", 2),
        ("t:5", 10 / 8),
        ("laplace", 1),
        ("logistic", (math.pi**2 + 3) / 9),
        ("pareto:4", 4 / 6),
    ],
)
def test_efficiency(dist, information):
    plan = gr.plan(40, dist=dist)
    assert plan.efficiency == pytest.approx(1 / (plan.variance * 40 * information), rel=1e-8)


@pytest.mark.parametrize("dist", ["uniform", "triangular:0.5", "truncnorm:-1,2"])
def test_no_efficiency_without_a_bound(dist):
    assert gr.plan(10, dist=dist).efficiency is None


@pytest.mark.parametrize(
    ("dist", "message"),
    [
        ("cauchy", "cauchy has no finite variance"),
        ("t:2", "variance"),
        ("pareto:1.9", "variance"),
        (PowerTail(a=1)(2), "variance"),
        ("poisson:3", "poisson is discrete"),
        (stats.binom(5, 0.5), "discrete"),
        ("weibull", "weibull needs one shape"),
        ("weibull:-1", "above 0"),
        ("beta:2", "beta:a,b"),
        (stats.gamma, "gamma:a"),
        ("gamma:-1", "invalid shape"),
        ("gamma:two", "must be numbers"),
        ("normal:0,1", "no shape"),
        ("exponentail", "Did you mean 'exponential'"),
        (stats.norm([0, 1]), "one distribution"),
        (3, "give a name"),
    ],
)
def test_refusals(dist, message):
    with pytest.raises(gr.InputError, match=message):
        gr.constants(5, dist=dist)
