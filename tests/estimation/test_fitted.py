"""A fitted shape. Coverage here is by small seeded simulations; docs/coverage.md has large ones."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import grouprange as gr
from grouprange.estimation.shapes.candidates import shape_of
from grouprange.estimation.shapes.lmoments import observed
from grouprange.theory.variable import logit


def codes(result):
    return {note.code for note in result.notes}


def test_l_moments_are_scipys(rng):
    values = rng.gamma(2, size=30)
    found = observed([values[None, :]])
    ours = [found.mean, found.spread, found.skewness, found.kurtosis]
    assert ours == pytest.approx(stats.lmoment(values))


@pytest.mark.parametrize(
    ("member", "law"),
    [
        (("weibull", 0.7), stats.weibull_min(0.7)),
        (("gamma", 3), stats.gamma(3)),
        (("lognormal", 0.6), stats.lognorm(0.6)),
        (("gengamma", 0.8), stats.gengamma(4, 0.8)),
        (("foldnorm", 1.3), stats.foldnorm(1.3)),
        (("t", 6), stats.t(6)),
    ],
)
def test_the_candidates_are_scipys(member, law):
    p = np.array([0.00135, 0.2, 0.99865])
    assert shape_of(*member).quantile(logit(p)) == pytest.approx(law.ppf(p) / law.std(), rel=0.02)


@pytest.mark.parametrize(
    ("law", "family", "shape"),
    [
        (stats.weibull_min(0.7), "weibull", 0.7),
        (stats.weibull_min(20), "weibull", 20),
        (stats.gamma(3), "gamma", 3),
        (stats.lognorm(0.6), "lognormal", 0.6),
        (stats.foldnorm(2), "foldnorm", 2),
        (stats.weibull_max(1.5, 100), "left-weibull", 1.5),
    ],
)
@pytest.mark.parametrize("design", [(400, 5), (1000, 2), (2, 3000), 5000])
def test_plenty_of_data_gives_the_true_shape_and_sigma(law, family, shape, design, rng):
    result = gr.estimate(law.rvs(design, random_state=rng), dist=family, level=0.999)
    assert (result.fitted.family, result.exact) == (family, False)
    assert result.fitted.shape == pytest.approx(shape, rel=0.12)
    assert result.interval.low < law.std() < result.interval.high


@pytest.mark.parametrize(
    ("law", "family"),
    [
        (stats.norm(-3), "normal"),
        (stats.lognorm(0.8), "lognormal"),
        (stats.weibull_max(1.2, 100), "left-weibull"),
        (stats.weibull_max(0.7), "left-weibull"),
        (stats.t(4), "t"),
    ],
)
def test_auto_finds_the_family_and_names_one_that_dist_takes(law, family, rng):
    data = law.rvs((250, 8), random_state=rng)
    result = gr.estimate(data, dist="auto")
    assert (result.fitted.family, codes(result)) == (family, set())
    assert gr.estimate(data, dist=result.dist).sigma == result.sigma
    assert gr.estimate(data.copy(), dist="auto") == result == pickle.loads(pickle.dumps(result))


@pytest.mark.parametrize(
    ("dist", "law"), [("weibull", stats.weibull_min(0.8)), ("auto", stats.gamma(2, 74))]
)
def test_the_interval_covers(dist, law, rng):
    results = (
        gr.estimate(law.rvs((25, 5), random_state=rng), dist=dist, level=0.7) for _ in range(150)
    )
    low, high = np.transpose([result.interval for result in results]) / law.std()
    assert [np.mean(low > 1), np.mean(high < 1)] == pytest.approx([0.15, 0.15], abs=0.08)


def test_drift_is_not_mistaken_for_skew(rng):
    data = rng.normal(100, 1, (25, 5))
    drifted = data + rng.exponential(8, (25, 1))
    assert gr.estimate(drifted, dist="auto").fitted.skewness_interval == pytest.approx(
        gr.estimate(data, dist="auto").fitted.skewness_interval
    )
    lives = rng.weibull(2, (25, 5))
    worn = lives * np.geomspace(1, 4, 25)[:, None]
    assert gr.estimate(worn, dist="weibull").dist == gr.estimate(lives, dist="weibull").dist


@pytest.mark.parametrize("dist", ["weibull", "gamma", "auto"])
def test_zeros_and_ties_leave_the_shape_nearly_alone(dist, rng):
    values = rng.exponential(size=(200, 5))
    assert (values.round(1) == 0).sum() > 30
    rounded, whole = (gr.estimate(each, dist=dist) for each in (values.round(1), values))
    assert rounded.sigma == pytest.approx(whole.sigma, rel=0.02)
    assert not codes(rounded)


def test_it_says_when_no_family_suits(rng):
    two_humps = gr.estimate(rng.beta(0.2, 0.2, (100, 8)) + 20, dist="auto")
    assert (two_humps.notes[-1].code, two_humps.notes[-1].choices) == ("poor_fit", ())
    (note,) = gr.estimate(rng.weibull(3, (100, 8)), dist="lognormal").notes
    assert note.choices[0].options == {"dist": "auto"}


def test_what_cannot_be_fitted_is_refused_with_what_would_do(rng):
    values = rng.exponential(size=20)
    assert gr.estimate(values, dist="auto", size=5).fitted.n == 20
    for attempt, message in [
        (lambda **o: gr.estimate(values[:19], **{"dist": "auto"} | o), "at least 20 values"),
        (lambda **o: gr.estimate_from_ranges(values, 5, **{"dist": "weibull"} | o), "only ranges"),
        (lambda **o: gr.estimate(values, **{"dist": "gamma", "trim": 1} | o), "trim"),
        (lambda **o: gr.estimate(values, **{"dist": "auto", "method": "mssd"} | o), "mssd"),
    ]:
        with pytest.raises(gr.InputError, match=message) as stop:
            attempt()
        assert all(attempt(**choice.options).sigma > 0 for choice in stop.value.choices)
        assert stop.value.choices
    with pytest.raises(gr.InputError, match="don't differ"):
        gr.estimate(np.ones((9, 5)), dist="auto")
    with pytest.raises(gr.InputError, match="has its shape already"):
        gr.estimate(values, origin=0)


def test_a_given_origin_is_measured_from(rng):
    data = rng.weibull(1.5, (25, 5))
    assert (
        gr.estimate(data + 70, dist="weibull", origin=70).dist
        == gr.estimate(data, dist="weibull").dist
    )


@pytest.mark.parametrize("origin", [5.3, 0])
def test_an_estimate_notes_a_given_origin_that_is_wrong(origin, rng):
    data = 5 + rng.exponential(size=(40, 5))
    note = gr.estimate(data, dist="weibull", origin=origin).notes[-1]
    assert note.code == "wrong_origin"
    assert not gr.estimate(data, dist="weibull", **note.choices[0].options).notes


def test_an_accumulator_fits_as_estimate_does(hours):
    stream = gr.Accumulator(size=5, dist="auto").update(hours[:99]).update(hours[99:])
    whole = gr.estimate(hours, size=5, dist="auto")
    assert (stream.estimate().dist, stream.estimate().interval) == (
        whole.dist,
        pytest.approx(whole.interval),
    )


@settings(max_examples=15)
@given(
    seed=st.integers(0, 10**6),
    power=st.floats(0.3, 2),
    shift=st.sampled_from([0, -2, 90]),
    exponent=st.integers(-40, 40),
)
def test_units_change_nothing_and_the_interval_holds_the_estimate(seed, power, shift, exponent):
    generator = np.random.default_rng(seed)
    data = generator.exponential(size=(12, 4)) ** power + shift
    data[0, 0] = np.nan
    first, second = (gr.estimate(data * scale, dist="auto") for scale in (1, 2.0**exponent))
    assert first.dist == second.dist
    assert first.interval.low < first.sigma < first.interval.high
    assert second.interval == pytest.approx(np.multiply(first.interval, 2.0**exponent))
