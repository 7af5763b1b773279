import json
import math
import pickle
import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import grouprange as gr

NAN = math.nan
MATRICES = arrays(
    np.int64, st.tuples(st.integers(1, 6), st.integers(2, 9)), elements=st.integers(-999, 999)
)


def by_the_formula(subgroups, trim=0):
    """The paper's estimator for the exponential, written out plainly."""
    top = bottom = 0
    for subgroup in subgroups:
        kept = sorted(x for x in subgroup if not math.isnan(x))
        if terms := [1 / i for i in range(trim + 1, len(kept) - trim)]:
            d2, variance = sum(terms), sum(term**2 for term in terms)
            top += d2 / variance * (kept[-1 - trim] - kept[trim])
            bottom += d2**2 / variance
    return top / bottom


def codes(result):
    return [note.code for note in result.notes]


def test_proschans_hours(hours):
    result = gr.estimate(hours, dist="exponential")
    assert result.partition == {5: 1, 4: 52}
    assert result.sigma == pytest.approx(by_the_formula([hours[:5], *hours[5:].reshape(-1, 4)]))
    assert result.standard_error == pytest.approx(result.sigma / (125 / 41 + 52 * 121 / 49) ** 0.5)
    assert (result.n, result.notes) == (213, ())
    fives = gr.estimate(hours, dist="exponential", size=5)
    assert fives.sigma == pytest.approx(by_the_formula([*hours[:210].reshape(-1, 5), hours[210:]]))


@pytest.mark.parametrize("trim", [0, 1])
def test_every_form_of_unequal_subgroups(rng, trim):
    matrix = rng.exponential(size=(30, 7))
    matrix[rng.random(matrix.shape) < 0.3] = NAN
    labels, order = np.repeat(np.arange(30), 7), rng.permutation(210)
    forms = [
        (matrix, {}),
        (np.ma.masked_invalid(matrix), {}),
        ([[None if math.isnan(x) else x for x in row] for row in matrix], {}),
        ([row[~np.isnan(row)] for row in matrix], {}),
        (matrix.ravel(), {"size": 7}),
        (matrix.ravel()[order], {"group": labels[order]}),
        (list(matrix.ravel()), {"group": [f"lot {k}" for k in labels]}),
    ]
    for data, options in forms:
        result = gr.estimate(data, dist="exponential", trim=trim, **options)
        assert result.sigma == pytest.approx(by_the_formula(matrix, trim))


def test_ranges_only(rng):
    rows = [rng.exponential(size=size) for size in (2, 5, 5, 9)]
    ranges = [np.ptp(row) for row in rows]
    result = gr.estimate_from_ranges([*ranges, NAN, 0], [2, 5, 5, 9, 4, 1], dist="exponential")
    assert result.sigma == pytest.approx(by_the_formula(rows))
    assert codes(result) == ["missing_values", "small_subgroups"]


@given(MATRICES, st.integers(-(10**9), 10**9), st.sampled_from([-8, 1 / 1024, 3]), st.randoms())
def test_invariance_to_shift_scale_and_order(matrix, shift, scale, random):
    moved = [random.sample(list(row), len(row)) for row in matrix * scale + shift]
    assert gr.estimate(moved).sigma == pytest.approx(abs(scale) * gr.estimate(matrix).sigma)


@pytest.mark.parametrize(
    "length", [41, 2**17 + 3, 2**21 + 2**18 + 1]
)  # one block, several, threads
def test_missing_values_go_before_an_optimal_cut(rng, length):
    values = rng.exponential(size=length)
    values[[7, length - 5]] = NAN
    present = values[~np.isnan(values)]
    result = gr.estimate(values, dist="exponential")
    sizes = np.repeat(list(result.partition), list(result.partition.values()))
    starts = np.cumsum(sizes) - sizes
    ranges = np.maximum.reduceat(present, starts) - np.minimum.reduceat(present, starts)
    assert result.sigma == pytest.approx(
        gr.estimate_from_ranges(ranges, sizes, dist="exponential").sigma, rel=1e-12
    )
    assert result.sigma == pytest.approx(gr.estimate(present, dist="exponential").sigma, rel=1e-12)
    assert result.notes[0].message.startswith("2 values are missing")


def test_what_is_left_out_is_counted():
    result = gr.estimate([[1.1, 2.5, NAN], [4.2, NAN, NAN], [NAN, NAN, NAN]])
    assert (result.n, result.partition) == (2, {2: 1})
    missing, small = result.notes
    assert missing.message.startswith("6 values")
    assert small.message.startswith("1 subgroup is too small")
    assert codes(gr.estimate([3.1, 1.2, 2.6, 9.9], size=3)) == ["small_subgroups"]
    unlabelled = gr.estimate([1.0, 2.5, 7.0, 9.0], group=["a", "a", None, NAN])
    assert (unlabelled.n, codes(unlabelled)) == (2, ["missing_values"])


@pytest.mark.parametrize("dtype", ["int8", "uint8", "int32", "int64", "uint64"])
def test_integers_neither_overflow_nor_round(dtype):
    low, high = np.iinfo(dtype).min, np.iinfo(dtype).max
    for pair, width in (([low, high], high - low), ([high, high - 3], 3)):
        values = np.array(pair, dtype)
        for options in ({}, {"group": [1, 1]}, {"method": "moving-range"}):
            assert gr.estimate(values, dist="exponential", **options).sigma == float(width)


def test_the_callers_array_is_never_changed(rng):
    values = rng.normal(size=60)
    values.flags.writeable = False
    assert gr.estimate(values, trim=1, shuffle=1, compare=True).n == 60
    assert gr.estimate(values.reshape(10, 6), trim=1).n == 60


@pytest.mark.parametrize("dtype", ["float32", "float64"])
def test_a_mapped_array_is_summed_in_float64_and_never_copied(rng, tmp_path, dtype):
    values = np.memmap(tmp_path / "values", dtype, "w+", shape=8_000_000)
    values[:] = rng.random(len(values), np.float32)
    expected = np.ptp(values.reshape(-1, 4).T.astype(float, order="C"), axis=0).mean() * 6 / 11
    gr.estimate(values[:9999], dist="exponential")  # whatever is imported or cached on first use
    tracemalloc.start()
    result = gr.estimate(values, dist="exponential")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.sigma == pytest.approx(expected, rel=1e-12)
    assert peak < 16e6


def test_sorted_samples():
    for values in (range(12), [9, 9, 8, 7, NAN, 6, 5, 5, 4, 3, 2, 1, 0], np.arange(20_000.0)):
        with pytest.raises(gr.InputError, match=r"sorted .*shuffle=1"):
            gr.estimate(values)
    assert "sorted_sample" in codes(gr.estimate(range(11)))
    shuffled = np.random.default_rng(7).permutation(40)
    assert gr.estimate(range(40), shuffle=7) == gr.estimate(shuffled)
    assert gr.estimate(np.arange(40).reshape(8, 5)).n == 40  # subgroups may be in any order


def test_constant_data():
    result = gr.estimate([2.5] * 30)
    assert (result.sigma, result.interval, codes(result)) == (0, (0, 0), ["constant_data"])


def test_a_result_travels(hours):
    result = gr.estimate(hours, dist="gamma:0.9", alternative="greater", compare=True)
    assert json.loads(json.dumps(result.to_dict(), allow_nan=False))["interval"][1] is None
    assert pickle.loads(pickle.dumps(result)).confidence_interval() == result.confidence_interval()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, math.inf, 2], {}, "infinite"),
        ([[1, 2, 3, math.inf]], {"trim": 1}, "infinite"),
        ([1, -math.inf, 2], {"group": ["a", "a", "b"]}, "infinite"),
        ([1, 2, 0, math.inf], {"method": "mssd"}, "infinite"),
        ([1e308, -1e308], {}, "too large"),
        ([], {}, "at least 2"),
        ([1], {}, "at least 2"),
        ([1, NAN, NAN], {}, "at least 2"),
        ([1, 2], {"group": [1, 2]}, "no subgroup has the 2"),
        ([1, 3, 2], {"group": [1, 1]}, "3 values and 2 group labels"),
        ([1, "two"], {}, "'two'"),
        ([True, False], {}, "bool"),
        ([1, 2j], {}, "complex"),
        ([10**20, 10**20 + 1], {}, "offset"),
        ("hours.csv", {}, "grouprange.read"),
        (np.zeros((2, 2, 2)), {}, "3 dimensions"),
        (np.eye(3), {"size": 2}, "in subgroups already"),
        (np.eye(3), {"method": "mssd"}, "ungrouped"),
        ([1, 3, 2], {"value": "x"}, "frame"),
        ([1, 3, 2], {"size": 0}, "at least 1"),
        ([1, 3, 2], {"method": "pooled"}, "Did you mean 'pooled-sd'"),
        ([1, 3, 2], {"method": "mean-sd", "dist": "exponential"}, "normal only"),
        ([1, 3, 2], {"level": 1}, "between"),
        ([1, 3, 2], {"sigma0": 0}, "above 0"),
        (np.zeros((1, 10**6 + 1)), {}, "limit"),
    ],
)
def test_refusals(data, options, message):
    with pytest.raises(gr.InputError, match=message):
        gr.estimate(data, **options)


@pytest.mark.parametrize(
    ("ranges", "sizes", "message"),
    [
        ([1, -2], 5, "record 2 .* negative"),
        ([1, 2], [5, 5, 5], "2 ranges and 3 sizes"),
        ([1, 2], [5, 2.5], "whole number"),
        ([1, 2], [5, 1], "size of 2 or more"),
        ([math.inf], 5, "infinite"),
        ([], 5, "no subgroup"),
    ],
)
def test_refusals_of_ranges(ranges, sizes, message):
    with pytest.raises(gr.InputError, match=message):
        gr.estimate_from_ranges(ranges, sizes)


def test_a_results_methods_keep_its_settings(hours):
    result = gr.estimate(hours, level=0.9, alternative="less", sigma0=120)
    assert (result.confidence_interval(), result.test(120)) == (result.interval, result.p_value)
    assert result.confidence_interval(alternative="two-sided")[0] > 0
