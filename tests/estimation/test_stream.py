import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import grouprange as gr


def assert_same(found, expected):
    assert (found.partition, found.notes) == (expected.partition, expected.notes)
    assert (found.sigma, *found.interval) == pytest.approx(
        (expected.sigma, *expected.interval), rel=1e-12
    )


@given(
    st.sampled_from([30, 203, 9001]),
    st.lists(st.floats(0, 1), max_size=12),
    st.sampled_from([None, 4, 7]),
    st.integers(0, 1),
    st.sampled_from([0, 0.1]),
)
def test_any_chunks_give_the_answer_of_one_call(length, cuts, size, trim, missing):
    rng = np.random.default_rng(length)
    values = np.where(rng.random(length) < missing, np.nan, rng.exponential(size=length))
    stream = gr.Accumulator(
        n=None if size else int(np.isfinite(values).sum()), size=size, trim=trim
    )
    for chunk in np.split(values, sorted(int(cut * length) for cut in cuts)):
        stream.update(chunk)
    assert_same(stream.estimate(), gr.estimate(values, size=size, trim=trim))


def test_a_reused_buffer_and_a_look_midway_do_no_harm(rng):
    values, buffer, stream = rng.normal(size=(9, 7)), np.empty(7), gr.Accumulator(size=5)
    for chunk in values:
        buffer[:] = chunk
        stream.update(buffer).estimate()
    assert_same(stream.estimate(), gr.estimate(values.ravel(), size=5))


def test_memory_is_constant(rng):
    stream = gr.Accumulator(size=5, dist="uniform").update(rng.random(10_000))
    before = len(pickle.dumps(stream))
    for _ in range(20):
        stream.update(rng.random(100_000))
    assert len(pickle.dumps(stream)) < before + 100


def test_summaries_merge_across_processes(rng):
    values = rng.normal(size=100)
    parts = [pickle.dumps(gr.Accumulator(size=5).update(part)) for part in np.split(values, [35])]
    merged = pickle.loads(parts[0]).merge(pickle.loads(parts[1]))
    assert_same(merged.estimate(), gr.estimate(values, size=5))


def test_refusals_lose_nothing():
    stream = gr.Accumulator(n=4).update([1.5, 0.2])
    for action, message in [
        (lambda: stream.update([1, 2, 3]), "1 past n"),
        (lambda: stream.update([np.inf]), "infinite"),
        (stream.estimate, "2 of the n values"),
        (lambda: stream.merge(gr.Accumulator(size=2)), "whole subgroups"),
        (lambda: stream.merge(gr.Accumulator(size=4, trim=1)), "differ"),
        (gr.Accumulator, "one of n"),
        (gr.Accumulator(size=4).update(range(8)).update(range(8, 16)).estimate, "sorted"),
    ]:
        with pytest.raises(gr.InputError, match=message):
            action()
    assert_same(stream.update([0.9, 3.3]).estimate(), gr.estimate([1.5, 0.2, 0.9, 3.3]))


def test_a_whole_size_may_be_a_float(rng):
    values = rng.normal(size=50)
    assert_same(gr.Accumulator(size=5.0).update(values).estimate(), gr.estimate(values, size=5))
