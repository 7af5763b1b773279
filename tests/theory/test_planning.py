import json
import math
import pickle
import re
from fractions import Fraction

import pytest
from scipy import stats

import grouprange as gr


def test_the_papers_example_with_its_weights_corrected():
    plan = gr.plan(22, dist="exponential")
    assert plan.partition == {5: 2, 4: 3}
    assert plan.weights_exact == {5: Fraction(2940, 27133), 4: Fraction(2706, 27133)}
    d2 = {5: Fraction(25, 12), 4: Fraction(11, 6)}
    assert sum(plan.partition[j] * plan.weights_exact[j] * d2[j] for j in d2) == 1
    printed = {5: Fraction(5880, 27133), 4: Fraction(8118, 27133)}
    bias = sum(plan.partition[j] * printed[j] * d2[j] for j in d2)
    assert float(bias) == pytest.approx(2.5485, abs=5e-5)


def test_the_papers_figures():
    working = gr.plan(22, dist="exponential", explain=True).working
    assert (working.best_size, working.path, working.relaxed) == (4, (5, 5), True)
    assert working.rates[4] == pytest.approx(121 / 196)
    losses = {2: 23 / 98, 3: 51 / 980, 4: 0, 5: 305 / 8036, 6: 73285 / 516362}
    assert {j: working.losses[j] for j in losses} == pytest.approx(losses)
    assert not gr.plan(6, dist="exponential", explain=True).working.relaxed
    assert gr.plan(80, dist="rayleigh").partition == {8: 10}
    assert gr.plan(80).efficiency == pytest.approx(0.7538, abs=5e-5)
    assert gr.count_partitions(100) == 21_339_417
    beyond = gr.constants(34, dist="exponential")
    assert (beyond.d2 / beyond.d3) ** 2 / 34 < (1 + math.log(33)) ** 2 / 33 < 121 / 196


def test_the_asymptotic_count_closes_in():
    ratios = [
        gr.count_partitions(n, asymptotic=True) / gr.count_partitions(n) for n in (100, 10_000)
    ]
    # The relative error falls like 1/√n.
    assert 0 < ratios[1] - 1 == pytest.approx((ratios[0] - 1) / 10, rel=0.15)


@pytest.mark.parametrize(("df", "best"), [(0.89, 3), (0.91, 4), (3.1, 4), (3.15, 5)])
def test_the_chi_squares_best_size_is_not_always_three(df, best):
    # The changes, at 0.898 and 3.12, are from an independent quadrature.
    assert gr.plan(60, dist=f"chi2:{df}").partition == {best: 60 // best}


def test_a_huge_n():
    assert gr.plan(10**18 + 2, dist="exponential").partition == {5: 2, 4: 10**18 // 4 - 2}
    plan = gr.plan(10**18 + 3, dist="uniform")
    assert plan.partition == {10**6: 10**12, 3: 1}
    assert "1,000,000" in plan.searched


@pytest.mark.parametrize(
    ("options", "optimality"),
    [
        ({}, "proved"),
        ({"max_size": 9}, "proved"),
        ({"max_size": 5}, "numerical"),
        ({"trim": 1}, "numerical"),
        ({"dist": "weibull:1.5"}, "numerical"),
        ({"size": 5}, None),
    ],
)
def test_proved_only_where_the_certificate_applies(options, optimality):
    assert gr.plan(100, **options).optimality == optimality


def test_what_habitual_fives_cost():
    # C(5)/5 = 25/41 and C(4)/4 = 121/196.
    for options in ({"n": 20, "size": 5}, {"partition": {5: 4}}, {"partition": [5, 5, 5, 5]}):
        plan = gr.plan(dist="exponential", **options)
        assert (plan.variance, plan.efficiency) == pytest.approx((41 / 500, 25 / 41))
        assert plan.relative_efficiency == pytest.approx(25 / 41 * 196 / 121)
    assert gr.plan(22, size=5).partition == {5: 4, 2: 1}
    assert "left out" in str(gr.plan(21, size=5))


def width(n, options):
    """How far the interval of the best plan for n reaches from the estimate."""
    shape = {key: options[key] for key in options if "size" not in key}
    sizes = [j for j, k in gr.plan(n, **options).partition.items() for _ in range(k)]
    result = gr.estimate_from_ranges([1.0] * len(sizes), sizes, **shape)
    return max(abs(end / result.sigma - 1) for end in result.interval)


@pytest.mark.parametrize(
    ("options", "precision"),
    [
        ({}, 0.3),
        ({"dist": "exponential", "level": 0.9}, 0.3),
        ({"max_size": 3}, 0.3),
        # Where more values can be worse: one subgroup of 31 beats two of 16,
        ({"trim": 1, "min_size": 8}, 0.3935),
        # and a full subgroup of 40 beats the next ten or so n.
        ({"dist": "uniform", "min_size": 12, "max_size": 40}, 0.0975),
    ],
)
def test_precision_gives_the_least_n(options, precision):
    plan = gr.plan(precision=precision, **options)
    fewer = range(options.get("min_size", 2), plan.n)
    assert width(plan.n, options) <= precision < min(width(n, options) for n in fewer)
    assert plan.precision == pytest.approx(width(plan.n, options))


def test_results_are_immutable_and_travel():
    plan = gr.plan(22, dist="exponential", explain=True)
    with pytest.raises(TypeError, match="immutable"):
        plan.partition[4] = 1
    with pytest.raises(AttributeError):
        plan.n = 3
    assert pickle.loads(pickle.dumps(plan)) == plan
    assert json.loads(json.dumps(plan.to_dict()))["weights_exact"]["5"] == "2940/27133"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n": 1}, "at least 2"),
        ({}, "give n"),
        ({"n": 7, "min_size": 4, "max_size": 5}, "7 values can't .* use 5 or 8"),
        ({"n": 7, "min_size": 9}, "at least 9"),
        ({"n": 9, "min_size": 5, "max_size": 4}, "above the maximum"),
        ({"n": 9, "partition": {5: 2}}, "holds 10"),
        ({"partition": {1: 2}}, "at least 2"),
        ({"n": 9, "precision": 0.1}, "one of"),
        ({"precision": 5}, "between"),
        ({"precision": 0.1, "level": 95}, "0.95"),
        ({"n": 10**40}, "limit"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.plan(**options)


@pytest.mark.parametrize(
    ("options", "remedy"),
    [
        ({"n": 80, "size": 8, "max_size": 7}, {"max_size": 8}),
        ({"n": 80, "size": 4, "min_size": 5}, {"min_size": 4}),
        ({"precision": 0.3, "size": 8, "max_size": 4}, {"max_size": 8}),
        ({"partition": [9, 5, 3], "max_size": 8}, {"max_size": 9}),
        ({"partition": [9, 5, 3], "min_size": 4}, {"min_size": 3}),
    ],
)
def test_named_subgroups_keep_to_the_bounds(options, remedy):
    with pytest.raises(gr.InputError, match="size") as refusal:
        gr.plan(**options)
    assert [choice.options for choice in refusal.value.choices] == [remedy]
    assert gr.plan(**options | remedy).relative_efficiency <= 1


def test_a_remainder_below_the_minimum_is_left_out():
    assert gr.plan(23, size=5, min_size=4).partition == {5: 4}
    assert gr.plan(24, size=5, min_size=4).partition == {5: 4, 4: 1}


def test_leaving_values_out_is_never_more_than_fully_efficient():
    # For the uniform C(j) = (j − 1)(j + 2)/2, so 8 alone gives 35, and 7 and 2 give only 29.
    assert gr.plan(9, size=8, max_size=8, dist="uniform").relative_efficiency == 1
    # Unbounded, all 9 give 44.
    assert gr.plan(9, size=8, dist="uniform").relative_efficiency == pytest.approx(35 / 44)


def test_precision_counts_the_lower_end_where_that_is_further():
    # A uniform range is Beta(j − 1, 2), whose median is above its mean.
    plan = gr.plan(precision=0.05, dist="uniform", size=10, level=0.1)
    pivot = stats.beta(9, 2, scale=11 / 9)
    assert (plan.n, plan.precision) == (10, pytest.approx(1 - 1 / pivot.ppf(0.55), rel=1e-6))


def test_precision_with_one_size_gives_whole_subgroups():
    # The pivot of k exponential pairs is a gamma variable.
    pairs = next(k for k in range(1, 99) if k / stats.gamma.ppf(0.025, k) <= 1.5)
    for options in ({"size": 2}, {"min_size": 2, "max_size": 2}):
        assert gr.plan(precision=0.5, dist="exponential", **options).partition == {2: pairs}


def test_the_working_when_the_path_is_the_whole_partition():
    working = gr.plan(10, dist="exponential", explain=True).working
    assert (working.path, working.relaxed) == ((5, 5), True)
    assert working.admissible_partitions == 42 - 30  # p(10) − p(9)
    assert gr.plan(10**6, explain=True).working.admissible_partitions is None


def test_the_text_says_which_observations_go_where():
    text = str(gr.plan(22, dist="exponential"))
    assert re.findall(r"(\d+ to \d+) +(\d of \d)", text) == [
        ("1 to 10", "2 of 5"),
        ("11 to 22", "3 of 4"),
    ]
    assert "left out" not in text
