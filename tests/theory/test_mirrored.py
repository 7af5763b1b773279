"""Mirrored families, against SciPy's own left-leaning ones and the gamma's closed form."""

import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.estimation.shapes.candidates import shape_of
from grouprange.theory.curves import Shape
from grouprange.theory.families.lookup import family_of, mirror_of
from grouprange.theory.sums import WeightedSum
from grouprange.theory.variable import logit


def test_the_left_weibull_is_scipys_weibull_max():
    family, known = family_of("Left-Weibull:2"), stats.weibull_max(2)
    p = np.array([1e-9, 0.01, 0.5, 0.9])
    x = known.ppf(p)
    assert (family.name, family.side, family.bound) == ("left-weibull:2", -1, 0)
    assert family.support == known.support()
    assert (family.mean, family.sd) == pytest.approx((known.mean(), known.std()))
    assert family.quantile(logit(p)) == pytest.approx(x)
    assert family.log_odds(x) == pytest.approx(logit(p))
    assert family.pdf(x) == pytest.approx(known.pdf(x))
    ours, theirs = (gr.constants(5, dist=dist) for dist in ("left-weibull:2", known))
    assert (ours.d2, ours.d3) == pytest.approx((theirs.d2, theirs.d3), rel=1e-9)


@pytest.mark.parametrize("dist", ["left-exponential", "left-weibull:1"])
def test_a_mirrored_mean_keeps_its_accuracy_near_the_greatest_value(dist):
    mean, known = WeightedSum([family_of(dist).sample_mean(3)]), stats.gamma(3, scale=1 / 3)
    assert (mean.mean, mean.sd) == pytest.approx((-1, known.std()))
    assert mean.quantile(1e-7, upper=True) == pytest.approx(-known.ppf(1e-7), rel=1e-4)
    assert mean.quantile(1e-3) == pytest.approx(-known.isf(1e-3), rel=1e-4)
    assert mean.tails(-0.01) == pytest.approx((known.sf(0.01), known.cdf(0.01)), rel=1e-4)


def test_mirroring_twice_gives_the_original():
    family = family_of("gamma:2")
    assert mirror_of(family) is family_of("left-gamma:2")
    assert mirror_of(mirror_of(family)) is family
    assert family_of("left-normal").is_normal


def test_a_mirrored_shape_ends_at_zero():
    t = logit(np.array([0.001, 0.5, 0.999]))
    known = -stats.gamma(2).isf([0.001, 0.5, 0.999]) / 2**0.5
    for shape in (Shape.of(family_of("left-gamma:2")), shape_of("left-gamma", 2.0)):
        assert shape.quantile(t) == pytest.approx(known, rel=0.01)
        assert (shape.mean, shape.skewness) == pytest.approx((-(2**0.5), -(2**0.5)), rel=1e-3)


def test_a_mirrored_plan_is_proved_as_the_original_is():
    plan = gr.plan(22, dist="left-exponential")
    assert (plan.dist, plan.optimality) == ("left-exponential", "proved")
    assert dict(plan.partition) == {5: 2, 4: 3}
