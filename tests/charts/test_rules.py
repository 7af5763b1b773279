import numpy as np
import pytest
from scipy import stats

import grouprange as gr
from grouprange.charts.rules import broken_rules, rule_words, rules_of, rules_words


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


@pytest.mark.parametrize("length", [3, 4, 7])
def test_runs_of_a_chosen_length_agree_with_a_plain_search(length, rng):
    scores = (rng.normal(size=3000) + 2 * np.sin(np.arange(3000) / 3)).round(1)
    scores[100:110] = np.arange(10)
    windows = {end: scores[end + 1 - length : end + 1] for end in range(length - 1, len(scores))}
    sides = [end for end, run in windows.items() if all(run > 0) or all(run < 0)]
    trends = [end for end, run in windows.items() if abs(sum(np.sign(np.diff(run)))) == length - 1]
    assert broken_rules(f"side:{length}, trend:{length}", scores) == [
        *((end, f"side_{length}") for end in sides),
        *((end, f"trend_{length}") for end in trends),
    ]


def test_a_run_longer_than_the_data_never_fires():
    assert broken_rules("side:9,trend:9", np.arange(1.0, 6)) == []


def test_a_set_mixes_with_runs_and_no_pattern_signals_twice():
    names = list(rules_of("western-electric,side:8,trend:7,trend:07"))
    assert names == [*(f"western_electric_{i}" for i in (2, 3, 4)), "trend_7"]
    assert rule_words("trend_7") == "7 in a row rising, or falling"
    assert rule_words("nelson_2") == "Nelson 2: 9 in a row on one side"
    assert rules_words("western-electric, side:7") == "Western Electric; 7 in a row on one side"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *((text, "from 3 to 999") for text in ("side", "side:2", "trend:1000", "side:7.5")),
        ("nelsen", "Did you mean 'nelson'"),
        *((text, "side:7,trend:6") for text in ("", "side:7,", "nelson:3", 7)),
    ],
)
def test_bad_rules_are_refused(text, cause):
    with pytest.raises(gr.InputError, match=cause):
        rules_of(text)
