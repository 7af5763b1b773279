"""The quick tables, against closed forms and the exact integrals."""

import numpy as np
import pytest
from scipy import stats

from grouprange.theory.curves import GRID, Shape, mixture
from grouprange.theory.families.lookup import family_of
from grouprange.theory.variable import logit

T = logit(np.array([1e-5, 0.00135, 0.5, 0.99865, 1 - 1e-5]))
TOLERANCE = [0.25, 0.12, 0.03, 0.04, 0.07]  # in log-odds, which in a tail is its relative error


@pytest.mark.parametrize("size", [2, 5, 16, 17, 1000, 10**6])
@pytest.mark.parametrize("shape", [0.5, 2, 400])
def test_a_mean_of_gammas_is_a_gamma(shape, size):
    points = np.interp(T, GRID, Shape.of(family_of(f"gamma:{shape}")).sample_mean(size))
    law = stats.gamma(size * shape, scale=1 / (size * shape**0.5))
    assert np.all(np.abs(law.logcdf(points) - law.logsf(points) - T) < np.add(TOLERANCE, 0.05))


@pytest.mark.parametrize("size", [2, 5, 100])
@pytest.mark.parametrize("name", ["normal", "exponential", "lognormal:0.75"])
def test_ranges_agree_with_the_exact_integrals(name, size):
    shape, exact = Shape.of(family_of(name)), family_of(name).range(size, 0)
    assert np.all(np.abs(exact.log_odds(np.interp(T, GRID, shape.range(size))) - T) < TOLERANCE)
    assert shape.d2(size) == pytest.approx(exact.mean, rel=1e-4)


def test_normals_mixed_over_their_sigma_are_students_t():
    scales = np.sqrt(9 / stats.chi2.ppf((np.arange(4000) + 0.5) / 4000, 9))
    curve = mixture([(Shape.of(family_of("normal")).x, np.full(4000, 2.0), scales)], (2, 1))
    assert curve.quantile(T[1:4]) == pytest.approx(
        2 + stats.t.ppf([0.00135, 0.5, 0.99865], 9), abs=0.02
    )


def test_a_mixture_gives_the_same_answers_in_whatever_order_it_is_asked():
    # Normals whose means are normal mix to a normal, here with variance 1 + 0.75².
    normal, shifts = Shape.of(family_of("normal")).x, stats.norm.ppf((np.arange(999) + 0.5) / 999)
    one, other = (mixture([(normal, 0.75 * shifts, np.ones(999))], (0, 1.25)) for _ in range(2))
    t = np.array([-6.6, 0.4, 6.6])
    points = one.quantile(t)
    assert points == pytest.approx(stats.norm(0, 1.25).ppf(stats.logistic.cdf(t)), rel=0.01)
    assert other.log_odds(points) == pytest.approx(t)
    other.log_odds(other.x)
    assert other.quantile(t) == pytest.approx(points, rel=1e-12)
    assert other.quantile(np.array([-np.inf, np.inf])).tolist() == list(one.support)
