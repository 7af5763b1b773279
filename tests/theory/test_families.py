import math
import subprocess
import sys

import mpmath as mp
import numpy as np
import pytest
from scipy import special, stats

import grouprange as gr
from grouprange.theory.families.lookup import family_of
from grouprange.theory.families.uniform import Uniform
from grouprange.theory.families.weibull import Weibull
from grouprange.theory.sums import Term, WeightedSum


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
        ("chi2:10", 2),
        ("t:5", 10 / 8),
        ("t:2.9", 5.8 / 5.9),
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
        ("auto", "none to fit here"),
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


@pytest.mark.parametrize("shape", [0.01, 0.37, 2, 39.5, 41, 5123.4])
def test_the_gamma_against_scipys(shape):
    family, exact = family_of(f"gamma:{shape}"), stats.gamma(shape)
    tails = np.array([0.001, 0.1, 0.5])
    x = np.r_[exact.ppf(tails), exact.isf(tails)]
    t = special.logit(np.r_[tails, 1 - tails])
    assert family.quantile(t) == pytest.approx(x, rel=1e-10, abs=0)
    assert family.log_odds(x) == pytest.approx(t, abs=1e-10)
    assert family.pdf(x) == pytest.approx(exact.pdf(x), rel=1e-10, abs=0)
    assert (family.mean, family.sd) == pytest.approx((exact.mean(), exact.std()))


def gini(dist):
    """The mean range of a pair over sigma, in closed form."""
    name, shape = dist.split(":")
    with mp.workdps(40):
        k = mp.mpf(shape)
        if name == "gamma":
            return 2 * mp.gamma(k + 0.5) / mp.gamma(k) / mp.sqrt(mp.pi * k)
        if name == "lognormal":
            return 2 * mp.erf(k / 2) / mp.sqrt(mp.expm1(k**2))
        relative_variance = mp.gamma(1 + 2 / k) / mp.gamma(1 + 1 / k) ** 2 - 1
        return 2 * (1 - 2 ** (-1 / k)) / mp.sqrt(relative_variance)


@pytest.mark.parametrize(
    "dist",
    [
        *("gamma:0.1", "gamma:3.7", "gamma:5123.4"),
        *("weibull:0.3", "weibull:100", "lognormal:0.005", "lognormal:2"),
    ],
)
def test_the_ends_of_the_shapes_that_a_fit_gives(dist):
    pair, d2 = gr.range_distribution(2, dist=dist), float(gini(dist))
    assert (pair.d2, pair.d3**2) == pytest.approx((d2, 2 - d2**2), rel=1e-11)
    assert not pair.notes
    t = np.linspace(-30, 30, 2001)
    ranges = np.where(t < 0, pair.ppf(special.expit(t)), pair.isf(special.expit(-t)))
    assert np.trapezoid(ranges * stats.logistic.pdf(t), t) == pytest.approx(d2, rel=1e-7)


def test_a_narrow_pair_keeps_its_digits_where_log_odds_cancel():
    # For a small width w, P(R ≤ w) = 2·w·∫f², to a relative error of about w²/12.
    shape, w = 0.005, np.array([1e-7, 1e-5, 1e-4])
    sd = stats.lognorm.std(shape)
    expected = w * sd * math.exp(shape**2 / 4) / (shape * math.sqrt(math.pi))
    found = gr.range_distribution(2, dist=f"lognormal:{shape}").cdf(w)
    assert found == pytest.approx(expected, rel=2e-9, abs=0)


@pytest.mark.parametrize(
    ("dist", "exact"),
    [
        ("normal", stats.norm(0, 5**-0.5)),
        ("exponential", stats.gamma(5, scale=1 / 5)),
        ("weibull:1", stats.gamma(5, scale=1 / 5)),
        ("gamma:0.3", stats.gamma(1.5, scale=1 / 5)),
    ],
)
def test_the_mean_of_five(dist, exact):
    mean = WeightedSum([family_of(dist).sample_mean(5)])
    found = mean.quantile(0.00135), mean.quantile(0.00135, upper=True), mean.sd
    assert found == pytest.approx((exact.ppf(0.00135), exact.isf(0.00135), exact.std()), rel=1e-6)
    assert mean.tails(exact.ppf(0.2)) == pytest.approx((0.2, 0.8), rel=1e-5)


@pytest.mark.parametrize("name", ["normal", "exponential", "rayleigh"])
def test_a_namesake_is_not_taken_for_ours(name):
    # So near the normal or the exponential that its best partition is the proved one.
    base, shape = (stats.t, 200) if name != "exponential" else (stats.weibull_min, 1.05)
    namesake = type(name, (type(base),), {})(a=base.a, name=name)(shape)
    family = family_of(namesake)
    family.name = name  # as a class with no shapes would be called
    assert not family.is_normal
    assert not family.is_exponential
    assert family.sample_mean(4) == Term(family, 1 / 4, 4)
    assert gr.constants(5, dist=namesake).c4 is None
    plans = gr.plan(40, dist=namesake), gr.plan(40, dist=name)
    assert plans[0].partition == plans[1].partition
    assert [plan.optimality for plan in plans] == ["numerical", "proved"]


def test_a_name_may_have_capitals_and_spaces():
    assert family_of(" Weibull: 1.5 ") is family_of("weibull:1.5")
    assert family_of("Normal").is_normal


@pytest.mark.parametrize("shape", [0, 0.3, 1.1, 4, 20])
def test_the_folded_normal_against_mpmath(shape):
    family, t = family_of(f"foldnorm:{shape}"), np.array([-60.0, -25, -7, -2, -1, 0, 3, 20, 60])
    x = family.quantile(t)
    with mp.workdps(80):
        above = [mp.ncdf(shape - mp.mpf(at)) + mp.ncdf(-shape - mp.mpf(at)) for at in x]
        exact = [float(mp.log(1 / tail - 1)) for tail in above]
    assert t == pytest.approx(exact, abs=1e-10)
    assert family.log_odds(x) == pytest.approx(exact, abs=1e-12)
    assert family.log_odds(np.array([-1, 0, np.inf])).tolist() == [-np.inf, -np.inf, np.inf]
    assert family.pdf(x) == pytest.approx(stats.foldnorm.pdf(x, shape), rel=1e-12, abs=0)
    moments = stats.foldnorm.mean(shape), stats.foldnorm.std(shape)
    assert (family.mean, family.sd) == pytest.approx(moments, rel=1e-11)


@pytest.mark.parametrize("df", [3, 7.5, 200])
def test_students_t_against_mpmath(df):
    family, t = family_of(f"t:{df}"), np.array([-200.0, -30, -1.5, -0.9, 1e-3, 0.5, 4, 60])
    x = family.quantile(t)
    with mp.workdps(40):
        shares = [df / (df + mp.mpf(at) ** 2) for at in x]
        tails = [mp.betainc(df / 2, 0.5, 0, share, regularized=True) / 2 for share in shares]
        exact = np.copysign([float(mp.log(1 / tail - 1)) for tail in tails], x)
    assert t == pytest.approx(exact, rel=1e-11)
    assert family.log_odds(x) == pytest.approx(exact, rel=1e-11)
    assert family.pdf(x) == pytest.approx(stats.t.pdf(x, df), rel=1e-11, abs=0)


def test_the_families_that_a_fit_gives_load_no_scipy_stats():
    program = (
        "import sys, grouprange as gr\n"
        "for dist in 'gamma:2.5', 'foldnorm:1.1', 't:7': gr.range_distribution(5, dist=dist)\n"
        "sys.exit('scipy.stats' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0


@pytest.mark.parametrize("size", [2, 8, 4000])
def test_d2_alone_is_the_closed_form(size):
    # The exponential's is a harmonic number, and the uniform's √12·(j − 1)/(j + 1).
    assert Weibull(1).d2(size) == pytest.approx((1 / np.arange(1, size)).sum(), rel=1e-11)
    assert Uniform().d2(size) == pytest.approx(12**0.5 * (size - 1) / (size + 1), rel=1e-11)
