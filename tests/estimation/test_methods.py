import math
import statistics

import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.estimation.methods import METHODS

ROWS = [[1.2, 3.1], [2.3, 5.6, 4.4], [7.0, 7.7, 9.1]]
C4 = {2: (2 / math.pi) ** 0.5, 3: math.pi**0.5 / 2, 6: (2 / 5) ** 0.5 * 2 / math.gamma(2.5)}
D2 = {2: 2 / math.pi**0.5, 3: 3 / math.pi**0.5}


def test_subgroup_methods_against_their_definitions():
    each = [statistics.stdev(row) / C4[len(row)] for row in ROWS]
    expected = {
        "mean-range": np.mean([np.ptp(row) / D2[len(row)] for row in ROWS]),
        "mean-sd": np.mean(each),
        "weighted-sd": np.average(each, weights=[1 / (C4[len(row)] ** -2 - 1) for row in ROWS]),
        "pooled-sd": (sum(np.var(row) * len(row) for row in ROWS) / 5) ** 0.5 / C4[6],
    }
    padded = [[*ROWS[0], math.nan], *ROWS[1:]]
    for data in (ROWS, padded, np.add(padded, 1e6)):
        assert {m: gr.estimate(data, method=m).sigma for m in expected} == pytest.approx(expected)


def test_a_moving_range_never_spans_a_missing_value():
    values = [100, 110, math.nan, 105, 98, 112, math.nan, 500]
    expected = {
        "moving-range": (10 + 7 + 14) / 3 / D2[2],
        "median-moving-range": 10 / stats.halfnorm.median(scale=2**0.5),
        "mssd": ((100 + 49 + 196) / 6) ** 0.5,
    }
    for method, sigma in expected.items():
        result = gr.estimate(values, method=method)
        assert result.sigma == pytest.approx(sigma)
        assert (result.n, result.exact) == (5, False)
        assert [note.code for note in result.notes] == ["missing_values", "small_subgroups"]
        assert "approximate" in str(result)


@pytest.mark.parametrize(
    ("method", "dist"),
    [(name, "normal") for name in METHODS if name != "weighted-range"]
    + [(name, "exponential") for name in ("moving-range", "median-moving-range")],
)
def test_coverage_and_standard_error_by_simulation(rng, method, dist):
    samples = getattr(rng, dist)(size=(1500, 43))
    results = [gr.estimate(sample, method=method, dist=dist, level=0.9) for sample in samples]
    covered = np.mean([low < 1 < high for low, high in (result.interval for result in results)])
    assert covered == pytest.approx(0.9, abs=0.027)
    spread = np.std([result.sigma for result in results])
    assert results[0].standard_error / results[0].sigma == pytest.approx(spread, rel=0.08)


def test_compare(hours):
    lines = {
        line.method: line
        for line in gr.estimate(hours, dist="exponential", compare=True).comparison
    }
    assert list(lines) == [*METHODS, "overall-sd", "overall-mean"]
    assert lines["overall-sd"].sigma == pytest.approx(statistics.stdev(hours))
    textbook = 2 * hours.sum() / stats.chi2.ppf([0.975, 0.025], 2 * len(hours))
    assert lines["overall-mean"].interval == pytest.approx(textbook)
    assert (lines["pooled-sd"].dist, lines["mean-range"].dist) == ("normal", "exponential")
    assert len(gr.estimate(ROWS, compare=True).comparison) == 6
    assert len(gr.estimate_from_ranges([1, 2], 5, compare=True).comparison) == 2


def test_the_pooled_and_overall_intervals_are_the_chi_squares(rng):
    data = rng.normal(size=(3, 3))
    lines = {line.method: line for line in gr.estimate(data, compare=True).comparison}
    squares = {"pooled-sd": (data.var(axis=1).sum() * 3, 6), "overall-sd": (data.var() * 9, 8)}
    for method, (total, df) in squares.items():
        ends = np.sqrt(total / stats.chi2.ppf([0.975, 0.025], df))
        assert lines[method].interval == pytest.approx(ends)
