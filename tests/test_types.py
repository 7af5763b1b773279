"""What a type checker tells users. mypy checks this file, and fails if an `ignore` is needless."""

from typing import assert_type

import pytest
from scipy import stats

import grouprange as gr

ROWS = [[9.8, 10.4, 10.1], [12.0, 11.1, 11.7]]


def test_right_options_pass_and_results_have_their_types() -> None:
    estimate = assert_type(gr.estimate(ROWS, method="mean-range", dist="weibull:1.5"), gr.Estimate)
    chart = assert_type(gr.chart(ROWS, kind="xbar-r", dist=stats.gamma(2)), gr.Chart)
    assert assert_type(estimate.interval, gr.Interval).low < estimate.sigma
    assert chart.kind == "xbar-r"


def test_wrong_options_fail_in_the_checker_and_when_run() -> None:
    with pytest.raises(gr.InputError, match="wieghted"):
        gr.estimate(ROWS, method="wieghted")  # type: ignore[arg-type]
    with pytest.raises(gr.InputError, match="lower"):
        gr.estimate(ROWS, alternative="lower")  # type: ignore[arg-type]
    with pytest.raises(gr.InputError, match="dist"):
        gr.estimate(ROWS, dist=3.2)  # type: ignore[arg-type]
    with pytest.raises(gr.InputError, match="dist"):
        gr.plan(20, dist=3.2)  # type: ignore[arg-type]
    with pytest.raises(gr.InputError, match="wieghted"):
        gr.chart(ROWS, method="wieghted")  # type: ignore[call-overload]
    with pytest.raises(gr.InputError, match="xbar"):
        gr.chart(ROWS, kind="xbar")  # type: ignore[call-overload]
    with pytest.raises(gr.InputError, match="dist"):
        gr.chart(ROWS, dist=3.2)  # type: ignore[call-overload]
