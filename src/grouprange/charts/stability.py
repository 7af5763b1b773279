"""Whether chance explains a chart's signals.

Three things can be too much: the number of points beyond the limits, the distance of the farthest,
and the number that break a run rule. Points that didn't set the limits also meet the errors in
sigma and the center, so their chances are averaged over those.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, lru_cache

import numpy as np

from grouprange.capability.counts import chance_of_at_least
from grouprange.charts.panels import Panel
from grouprange.charts.rules import BEYOND_LIMITS, broken_rules
from grouprange.charts.standard import Standard
from grouprange.processes.law import Law
from grouprange.processes.process import LEVELS
from grouprange.results import Floats, Mask

_RARE = 0.005  # for each of the three; counts are whole, so together they come to under 1%
_OVERLAP = 3  # points that break a run rule, for each that is news
_MEANS_ERROR = 0.85  # of a three-way chart's sigma of the means, times the root of their number
_SIMULATED = 5000  # points, for how often the rules fire by chance

# The two errors, in standard errors, on a grid of Gauss and Hermite's points.
_SCORES = np.array([-2.857, -1.3556, 0, 1.3556, 2.857])
_MASSES = np.array([1, 19.7, 47.4, 19.7, 1])
_SHIFTS, _STRETCHES = (grid.ravel() for grid in np.meshgrid(_SCORES, _SCORES))
_WEIGHTS = np.outer(_MASSES, _MASSES).ravel() / _MASSES.sum() ** 2


@dataclass(frozen=True)
class Stability:
    """The signals that count: not an excluded point's, nor a moving range's echo of another."""

    beyond: int  # points beyond the limits
    runs: int  # other points that break a run rule
    by_chance: float  # points that a stable process would put beyond the limits
    explained: bool  # whether chance explains them


def stability_of(
    panels: list[Panel], standard: Standard, kept: Mask, fresh: Mask, rules: str | None
) -> Stability:
    """`kept` points aren't excluded, and `fresh` ones didn't set the limits."""
    judged = [_Judged.of(panel, standard, kept, fresh) for panel in panels]
    beyond = np.any([each.beyond for each in judged if each.panel.name != "moving_range"], axis=0)
    for each in judged:
        if each.panel.name == "moving_range":  # one odd point puts two of them beyond
            echoes = np.roll(beyond | each.beyond, 1)
            beyond = beyond | (each.beyond & ~echoes)
    count, by_chance = int(beyond.sum()), sum(each.by_chance for each in judged)
    runs = sum(int(each.runs.sum()) for each in judged)

    explained = True
    if count:
        explained = bool(chance_of_at_least(count, by_chance) > _RARE) or _is_likely(
            count, sum(each.with_errors() for each in judged)
        )
        points = sum(int(each.counted.sum()) for each in judged)
        explained = explained and all(each.reach_is_likely(_RARE / 2 / points) for each in judged)
    if rules and runs and explained:
        expected = sum(each.runs_by_chance(rules) for each in judged)
        explained = _is_likely(math.ceil(runs / _OVERLAP), expected / _OVERLAP)
    return Stability(count, runs, by_chance, explained)


def _is_likely(count: int, expected: Floats | float) -> bool:
    """`expected` has a number for each of the errors."""
    return bool(_WEIGHTS @ chance_of_at_least(count, expected + np.zeros(len(_WEIGHTS))) > _RARE)


@dataclass(frozen=True, eq=False)
class _Judged:
    panel: Panel
    counted: Mask
    fresh: Mask  # of those
    beyond: Mask
    runs: Mask
    shift: float  # the standard errors of the limits' place, in the statistic's own sigmas,
    stretch: float  # and of the log of their width

    @classmethod
    def of(cls, panel: Panel, standard: Standard, kept: Mask, fresh: Mask) -> "_Judged":
        counted = kept & ~np.isnan(panel.points)
        if panel.name == "moving_range":
            counted &= np.roll(kept, 1)
        beyond, runs = np.zeros((2, len(kept)), bool)
        for signal in panel.signals:
            (beyond if signal.rule == BEYOND_LIMITS else runs)[signal.position - 1] = True
        known = standard.provenance
        error, stretch = 1 / math.sqrt(known.points or math.inf), known.sigma_error or 0.0
        if standard.kind.between and panel.name != "range":
            stretch = _MEANS_ERROR * error
        return cls(
            panel,
            counted,
            fresh=counted & fresh,
            beyond=counted & beyond,
            runs=counted & runs & ~beyond,
            shift=error if panel.name in LEVELS else 0.0,
            stretch=stretch,
        )

    @property
    def by_chance(self) -> float:
        return self._stated(self.counted)

    def with_errors(self) -> Floats:
        """The points expected beyond the limits, for each of the errors."""
        expected = np.full(len(_WEIGHTS), self._stated(self.counted & ~self.fresh))
        for size, lines in self.panel.limits.items():
            if count := int((self.fresh & (self.panel.sizes == size)).sum()):
                chances = [
                    law.below(lines.lower) + law.above(lines.upper) for law in self._laws(size)
                ]
                expected += count * np.array(chances)
        return expected

    def reach_is_likely(self, least: float) -> bool:
        """Whether a point as far out as the farthest has at least this chance."""
        panel = self.panel
        for size in np.unique(panel.sizes[self.beyond]).tolist():
            points, law = panel.points[self.beyond & (panel.sizes == size)], self._law(size)
            for x in {float(points.min()), float(points.max())}:
                tail = Law.above if x > law.mean else Law.below
                if tail(law, x) >= least:
                    continue
                if _WEIGHTS @ [tail(erring, x) for erring in self._laws(size)] < least:
                    return False
        return True

    def runs_by_chance(self, rules: str) -> Floats:
        if self.panel.name == "moving_range":
            return np.zeros(len(_WEIGHTS))
        fresh = int(self.fresh.sum())
        expected = (int(self.counted.sum()) - fresh) * _rule_rates(rules, 0.0, 0.0)
        if not fresh:
            return expected
        shift = self.shift or self.stretch * 3  # an error in sigma moves a spread's center line
        return expected + fresh * _rule_rates(rules, round(shift, 2), round(self.stretch, 2))

    def _stated(self, points: Mask) -> float:
        sizes, limits = self.panel.sizes[points], self.panel.limits
        return sum(at.false_alarm_rate * int((sizes == size).sum()) for size, at in limits.items())

    def _law(self, size: int) -> Law:
        return self.panel._process.law(self.panel.name, size)

    def _laws(self, size: int) -> list[Law]:
        """The statistic's, if the estimates err by each of the errors."""
        law = self._law(size)
        at_an_end = law.anchor in (law.floor, law.ceiling)
        if at_an_end and self.shift:  # an error in the center changes the scale
            logs = _SHIFTS * self.shift * law.sd / abs(law.mean - law.anchor)
            return [law.stretched(math.exp(log)) for log in logs]
        return [
            replace(law.stretched(math.exp(stretch)), anchor=law.anchor + shift * law.sd)
            for shift, stretch in zip(_SHIFTS * self.shift, _STRETCHES * self.stretch, strict=True)
        ]


@lru_cache(maxsize=64)
def _rule_rates(rules: str, shift: float, stretch: float) -> Floats:
    """The share of points that break a rule, for each of the errors. A seeded simulation."""
    z = np.random.default_rng(1947).normal(size=_SIMULATED)

    @cache
    def rate(shift: float, stretch: float) -> float:
        found = broken_rules(rules, shift + math.exp(stretch) * z)
        return max(len({index for index, _ in found}), 1) / _SIMULATED

    return np.array(
        [rate(abs(a) * shift, b * stretch) for a, b in zip(_SHIFTS, _STRETCHES, strict=True)]
    )
