import numpy as np
import pytest
from scipy import stats

import grouprange as gr


def test_normal_indices_follow_the_textbook_formulas(rng):
    data = rng.normal(10.2, 0.3, (25, 5))
    mean, overall = data.mean(), data.std(ddof=1)
    within = np.ptp(data, axis=1).mean() / 2.3259289473  # d2(5)
    found = gr.chart(data, lsl=9, usl=11).capability
    assert [found.cp, found.pp] == pytest.approx([2 / (6 * within), 2 / (6 * overall)])
    assert [found.cpk, found.ppk] == pytest.approx(
        [(11 - mean) / (3 * s) for s in (within, overall)]
    )
    law = stats.norm(mean, within)
    assert found.out_of_specification == pytest.approx(law.cdf(9) + law.sf(11))
    lower = gr.chart(data, lsl=9).capability
    assert (lower.cp, lower.pp, lower.cp_interval) == (None, None, None)
    assert lower.cpk == pytest.approx((mean - 9) / (3 * within))


def test_skewed_indices_use_the_quantiles(rng):
    law = stats.weibull_min(1.5, scale=2)
    low, median, high = law.ppf(stats.norm.cdf([-3, 0, 3]))
    data = law.rvs((20_000, 5), random_state=rng)
    found = gr.chart(data, dist="weibull:1.5", sigma=law.std(), lsl=0.01, usl=6).capability
    assert found.cp == pytest.approx(5.99 / (high - low))
    assert found.cpk == pytest.approx((6 - median) / (high - median))
    assert found.out_of_specification == pytest.approx(law.cdf(0.01) + law.sf(6))
    assert [found.pp, found.ppk] == pytest.approx([found.cp, found.cpk], rel=0.01)
    assert found.cp_interval is None


def test_the_interval_of_cp_covers(rng):
    true = 8 / np.ptp(stats.expon.ppf(stats.norm.cdf([-3, 3])))
    options = {"dist": "exponential", "lsl": 0, "usl": 8, "level": 0.8}
    charts = (gr.chart(rng.exponential(size=(4, 4)), **options) for _ in range(600))
    low, high = np.transpose([chart.capability.cp_interval for chart in charts])
    assert [np.mean(low > true), np.mean(high < true)] == pytest.approx([0.1, 0.1], abs=0.04)
