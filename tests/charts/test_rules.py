import numpy as np
import pytest
from scipy import stats

import grouprange as gr


def broken(scores, rules):
    chart = gr.chart(scores, sigma=1, center=0, rules=rules)
    return [(signal.position, signal.rule) for signal in chart.panels["individual"].signals]


PATTERNS = {
    "western_electric_2": [0, 2.5, 0, 2.5],
    "western_electric_3": [1.5, 1.5, 0, 1.5, 1.5],
    "western_electric_4": [0.5] * 8,
    "nelson_2": [0.5] * 9,
    "nelson_3": [-0.5, -0.3, -0.1, 0.1, 0.3, 0.5],
    "nelson_4": [0.5, -0.5] * 7,
    "nelson_5": [0, 2.5, 0, 2.5],
    "nelson_6": [1.5, 1.5, 0, 1.5, 1.5],
    "nelson_7": [0.5, 0.5, -0.5] * 5,
    "nelson_8": [1.5, 1.5, -1.5, -1.5] * 2,
}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("rule", PATTERNS)
def test_each_rule_fires_as_its_shortest_pattern_ends(rule, sign):
    scores, rules = sign * np.array(PATTERNS[rule]), rule[:-2].replace("_", "-")
    assert broken(scores, rules) == [(len(scores), rule)]
    assert broken(np.insert(scores, 2, np.nan), rules) == [(len(scores) + 1, rule)]


def test_near_misses_do_not_fire():
    assert broken([2.5, -2.5, 0, 2.5], "nelson") == []
    assert broken([0.5] * 4 + [0] + [0.5] * 4, "nelson") == []
    assert broken([-0.5, -0.3, -0.1, -0.1, 0.1, 0.3, 0.5], "nelson") == []
    assert "nelson_8" not in {rule for _, rule in broken([1.5] * 8, "nelson")}


def test_skewed_data_breaks_the_rules_that_its_normal_scores_break(rng):
    scores = np.clip(rng.normal(size=5000), -2.9, 2.9)
    skewed = stats.expon.ppf(stats.norm.cdf(scores))
    chart = gr.chart(skewed, dist="exponential", sigma=1, rules="nelson")
    found = [(signal.position, signal.rule) for signal in chart.panels["individual"].signals]
    assert found == broken(scores, "nelson") != []
    assert {signal.rule for signal in chart.panels["moving_range"].signals} == {"beyond_limits"}


def test_zones_hold_normal_probabilities_for_means_and_ranges_of_mixed_sizes(rng):
    data = rng.weibull(0.8, (60_000, 5))
    data[::2, 3:] = np.nan
    sigma = stats.weibull_min.std(0.8)
    chart = gr.chart(data, dist="weibull:0.8", sigma=sigma, rules="western-electric")
    p = stats.norm.sf(2)
    chances = {"western_electric_2": 2 * p * (1 - (1 - p) ** 2), "western_electric_4": 2 / 2**8}
    for panel in chart.panels.values():
        for rule, chance in chances.items():
            count = sum(signal.rule == rule for signal in panel.signals)
            assert count == pytest.approx(chance * len(data), rel=0.3)
