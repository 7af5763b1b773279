import math

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import grouprange as gr
from grouprange.theory import range_integral
from grouprange.theory.families.lookup import family_of
from grouprange.theory.range_integral import RangeIntegral
from grouprange.theory.range_variable import RangeVariable

TAILS = np.array([1e-6, 1e-4, 0.00135, 0.1, 0.5])


def assert_same_law(law, exact):
    low, high = exact.ppf(TAILS), exact.isf(TAILS)
    for found, expected in [
        (law.ppf(TAILS), low),
        (law.isf(TAILS), high),
        (law.cdf(low), TAILS),
        (law.sf(high), TAILS),
        (law.pdf(np.r_[low, high]), exact.pdf(np.r_[low, high])),
    ]:
        assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("size", [2, 3, 5, 40, 10**6])
@pytest.mark.parametrize("dist", ["exponential", "weibull:1"])  # closed form, then quadrature
def test_exponential_closed_form(dist, size):
    # The cdf is (1 − exp(−w))^(size − 1).
    assert_same_law(gr.range_distribution(size, dist=dist), stats.exponweib(size - 1, 1))


@pytest.mark.parametrize(("size", "trim"), [(2, 0), (5, 0), (1000, 0), (4, 1), (30, 3)])
def test_uniform_closed_form(size, trim):
    exact = stats.beta(size - 2 * trim - 1, 2 * trim + 2, scale=12**0.5)
    assert_same_law(gr.range_distribution(size, dist="uniform", trim=trim), exact)


def test_a_normal_pair_is_half_normal():
    assert_same_law(gr.range_distribution(2), stats.halfnorm(scale=2**0.5))


def test_exponential_quasi_range_is_a_log_beta():
    law = gr.range_distribution(12, dist="exponential", trim=1)
    assert law.isf(TAILS) == pytest.approx(-np.log(stats.beta.ppf(TAILS, 2, 9)), rel=1e-8)
    assert law.ppf(TAILS) == pytest.approx(-np.log(stats.beta.isf(TAILS, 2, 9)), rel=1e-8)


def test_a_laplace_pair_despite_the_kink():
    law = gr.range_distribution(2, dist="laplace")
    w = law.isf(TAILS) * 2**0.5
    assert (1 + w / 2) * np.exp(-w) == pytest.approx(TAILS, rel=1e-8, abs=0)


@pytest.mark.parametrize("size", [3, 10, 100])
def test_against_scipys_studentized_range(size):
    law = gr.range_distribution(size)
    w = law.ppf([0.01, 0.5, 0.99])
    assert law.cdf(w) == pytest.approx(stats.studentized_range.cdf(w, size, np.inf), rel=1e-8)
    assert law.pdf(w) == pytest.approx(stats.studentized_range.pdf(w, size, np.inf), rel=1e-8)


def test_an_unbounded_density_against_mpmath():
    def cdf(w):  # of the range of three chi2:1 values, with x = z²
        def integrand(z):
            between = mp.erf(mp.sqrt((z * z + w) / 2)) - mp.erf(z / mp.sqrt(2))
            return 6 * mp.npdf(z) * between**2

        return mp.quad(integrand, [0, 1e-3, 1e-2, 0.1, 1, 3, 9])

    law = gr.range_distribution(3, dist="chi2:1")
    assert float(cdf(law.ppf(1e-6) * 2**0.5)) == pytest.approx(1e-6, rel=1e-8, abs=0)
    assert float(1 - cdf(law.isf(1e-6) * 2**0.5)) == pytest.approx(1e-6, rel=1e-8, abs=0)


def test_rvs_matches_simulated_ranges(rng):
    ranges = np.ptp(rng.standard_t(5, (20_000, 6)), axis=1) / math.sqrt(5 / 3)
    law = gr.range_distribution(6, dist="t:5")
    assert stats.ks_2samp(law.rvs(20_000, random_state=1), ranges).pvalue > 0.01
    assert law.rvs((2, 3), random_state=1).shape == (2, 3)
    assert law.rvs(random_state=1) == law.rvs(random_state=1)


@pytest.mark.parametrize("dist", ["normal", "exponential", "uniform"])
def test_ends_and_shapes(dist):
    law = gr.range_distribution(4, dist=dist)
    assert law.cdf([[-1, 0], [1e300, np.inf]]).tolist() == [[0, 0], [1, 1]]
    assert law.pdf([-1, 1e300, np.inf]).tolist() == [0, 0, 0]
    assert law.ppf([0, 1]) == pytest.approx([0, 12**0.5 if dist == "uniform" else np.inf])
    assert isinstance(law.sf(1), float)
    with pytest.raises(gr.InputError, match="between 0 and 1"):
        law.ppf(1.5)
    with pytest.raises(gr.InputError, match="NaN"):
        law.cdf(np.nan)


@given(st.sampled_from(["normal", "lognormal:1", "weibull:0.7"]), st.floats(1e-9, 1 - 1e-9))
def test_cdf_undoes_ppf(dist, q):
    law = gr.range_distribution(7, dist=dist)
    assert law.cdf(law.ppf(q)) == pytest.approx(q, rel=1e-9, abs=0)


def test_a_wrong_guess_at_the_smaller_tail_loses_no_digits():
    # The range of two exponentials is exponential.
    family, widths = family_of("weibull:1"), np.array([1e-12, 27.0])
    integral = RangeIntegral(family, family.reach, np.array([2]), 0)
    found = integral.log_odds(widths, np.zeros(2, int), np.array([False, True]))
    assert found == pytest.approx(np.log(np.expm1(widths)), abs=1e-8)


def test_a_rough_table_is_noted_wherever_it_is_used(monkeypatch):
    monkeypatch.setattr(RangeVariable, "error", 2e-8)
    monkeypatch.setattr(range_integral, "_MAX_SECANTS", 0)
    for result in gr.range_distribution(5), gr.constants(5, quantiles=[0.1, 0.9]):
        assert [note.code for note in result.notes] == ["low_accuracy"]
