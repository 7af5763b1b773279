import mpmath as mp
import numpy as np
import pytest
from scipy import integrate, optimize, stats

import grouprange as gr
from grouprange.results import BySize
from grouprange.theory.chi import Chi
from grouprange.theory.estimator import range_estimator
from grouprange.theory.families.lookup import family_of
from grouprange.theory.inference import interval, p_value
from grouprange.theory.sums import Term, WeightedSum


def pivot(dist, partition):
    return range_estimator(family_of(dist), 0, BySize(partition))[1]


@pytest.mark.parametrize("count", [1, 2, 3, 10, 99, 101, 10**4, 10**6, 10**9])
@pytest.mark.parametrize("dist", ["exponential", "weibull:1"])
def test_exponential_pairs_have_a_gamma_pivot(dist, count):
    law = stats.gamma(count, scale=1 / count)
    for level in (0.5, 0.95, 0.999999):
        tail = (1 - level) / 2
        found = interval(1, pivot(dist, {2: count}), level)
        assert found == pytest.approx((1 / law.isf(tail), 1 / law.ppf(tail)), rel=1e-5)


def test_mixed_sizes_against_laplace_inversion():
    # An exponential range is Σ Eᵢ/i, so the pivot's transform is a product.
    weights = {5: mp.mpf(2940) / 27133, 4: mp.mpf(2706) / 27133}
    scales = [weights[j] / i for j in (5, 5, 4, 4, 4) for i in range(1, j)]
    for dist in ("exponential", "weibull:1"):
        low, high = interval(1, pivot(dist, {5: 2, 4: 3}), 0.95)
        assert (1 / high, 1 / low) == pytest.approx((0.55078, 1.61048), abs=6e-6)
        for end, expected in ((high, 0.025), (low, 0.975)):
            cdf = mp.invertlaplace(lambda s: 1 / s / mp.fprod(1 + s * a for a in scales), 1 / end)
            assert float(cdf) == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("dist", ["normal", "chi2:1", "pareto:2.5", "uniform", "weibull:0.3"])
@pytest.mark.parametrize("large", [3, 200])
def test_two_ranges_against_direct_convolution(dist, large):
    weights = gr.plan(partition=[2, large], dist=dist).weights
    first, second = (gr.range_distribution(size, dist=dist) for size in (2, large))
    p = stats.logistic.cdf(t := np.linspace(-25, 25, 100_001))
    part = weights[2] * first.ppf(p)

    def cdf(x):
        return integrate.trapezoid(second.cdf((x - part) / weights[large]) * p * (1 - p), t)

    for end, target in zip(
        interval(1, pivot(dist, {2: 1, large: 1}), 0.99), (0.995, 0.005), strict=True
    ):
        assert cdf((1 - 1e-5) / end) < target < cdf((1 + 1e-5) / end)


@pytest.mark.parametrize("count", [2, 5, 400])
def test_sums_of_awkward_parents(count):
    # Gammas add, and so do the normals.
    for dist, law in (
        ("gamma:0.25", stats.gamma(count / 4)),
        ("normal", stats.norm(0, count**0.5)),
    ):
        total = WeightedSum([Term(family_of(dist), 1, count)])
        found = total.quantile(0.00135), total.quantile(0.00135, upper=True)
        assert found == pytest.approx((law.ppf(0.00135), law.isf(0.00135)), rel=1e-5, abs=0)


def test_many_sizes_by_the_rough_and_the_exact_route():
    partition = dict.fromkeys((2, 3, 7, 30, 1000), 40)
    found = interval(1, pivot("weibull:1", partition), 0.99)
    assert found == pytest.approx(interval(1, pivot("exponential", partition), 0.99), rel=1e-6)


@pytest.mark.parametrize(
    ("dist", "law", "trim", "n"),
    [
        ("normal", stats.norm(), 0, 11),
        ("exponential", stats.expon(), 0, 22),
        ("exponential", stats.expon(), 1, 23),
        ("t:5", stats.t(5), 0, 9),
        ("uniform", stats.uniform(), 0, 6),
    ],
)
def test_coverage_bias_and_variance_by_simulation(rng, dist, law, trim, n):
    runs = 3000
    samples = law.rvs((runs, n), random_state=rng) * (3 / law.std())
    results = [gr.estimate(sample, dist=dist, trim=trim, level=0.9) for sample in samples]
    sigmas = np.array([result.sigma for result in results]) / 3
    variance = gr.plan(n, dist=dist, trim=trim).variance
    assert sigmas.mean() == pytest.approx(1, abs=3.5 * (variance / runs) ** 0.5)
    assert sigmas.var() == pytest.approx(variance, rel=0.15)
    low, high = np.array([result.interval for result in results]).T
    assert [(low > 3).mean(), (high < 3).mean()] == pytest.approx([0.05, 0.05], abs=0.014)


def test_one_sided_intervals_and_tests_agree_with_the_gamma():
    result = gr.estimate_from_ranges([1, 2, 3, 6], 2, dist="exponential", sigma0=1.5)
    law = stats.gamma(4, scale=1 / 4)
    assert result.confidence_interval(0.9, alternative="less") == pytest.approx(
        (0, 3 / law.ppf(0.1)), rel=1e-5
    )
    assert result.confidence_interval(0.9, alternative="greater") == pytest.approx(
        (3 / law.isf(0.1), np.inf), rel=1e-5
    )
    assert result.p_value == pytest.approx(2 * law.sf(2), rel=1e-4)
    assert result.test(1.5, alternative="less") == pytest.approx(law.cdf(2), rel=1e-4)
    assert result.test(0.5, alternative="greater") == pytest.approx(law.sf(6), rel=1e-3, abs=0)
    assert result.test(300, alternative="less") == pytest.approx(law.cdf(0.01), rel=1e-3, abs=0)
    assert result.test(1e-4) == result.test(1e30) == 1e-12
    boundary = optimize.brentq(lambda sigma0: result.test(sigma0) - 0.05, 4, 50)
    assert boundary == pytest.approx(result.interval[1], rel=1e-6)


def test_a_p_value_stays_a_probability_where_the_tails_round_up():
    class Rounded:
        def tails(self, _):
            return 0.5 + 1e-9, 0.5 + 1e-9

    assert p_value(1, Rounded(), 1, "two-sided") == 1


def test_only_sums_of_the_same_terms_are_equal():
    one, same, other = (WeightedSum([Term(Chi(4), 1, count)]) for count in (2, 2, 3))
    assert one == same != other


@pytest.mark.parametrize("df", [1, 4, 200])
def test_the_sample_standard_deviation_against_scipys_chi(df):
    exact, t = stats.chi(df, scale=df**-0.5), np.array([-9.0, 0, 9])
    x = exact.ppf(stats.logistic.cdf(t))
    assert Chi(df).quantile(t) == pytest.approx(x, rel=1e-10)
    assert Chi(df).log_odds(x) == pytest.approx(t, abs=1e-9)
    assert Chi(df).pdf(x) == pytest.approx(exact.pdf(x), rel=1e-10)
