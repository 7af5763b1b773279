"""How one characteristic stands beside the others."""

import math
from dataclasses import dataclass
from typing import Self

from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS

CAPABLE = 1.33  # the customary least Cpk and Ppk
_RARE = 0.01  # so many points beyond the limits come by chance less often than this


@dataclass(frozen=True)
class Standing:
    subgroups: int
    signals: int  # subgroups with a signal of any kind
    beyond: int  # subgroups with a point beyond the limits
    by_chance: float  # points that a stable process would put there
    least_index: float | None  # of Cpk and Ppk; Cp where only ranges were kept
    stability_index: float | None  # overall standard deviation over sigma; near 1 if stable

    @classmethod
    def of(cls, chart: Chart) -> Self:
        signals, found, overall = chart.signals, chart.capability, chart._overall
        indices = [i for i in (found.cpk, found.ppk) if i is not None] if found else []
        sigma = chart.sigma_combined or chart.sigma
        return cls(
            subgroups=len(chart.labels),
            signals=len({signal.position for signal in signals}),
            beyond=len({signal.position for signal in signals if signal.rule == BEYOND_LIMITS}),
            by_chance=sum(panel.expected_false_alarms for panel in chart.panels.values()),
            least_index=min(indices, default=found.cp if found else None),
            stability_index=overall.sd / sigma if overall and overall.sd else None,
        )

    @property
    def is_incapable(self) -> bool:
        return self.least_index is not None and self.least_index < CAPABLE

    @property
    def is_unstable(self) -> bool:
        """Among many stable characteristics some always signal; this is more than those do."""
        if self.beyond <= self.by_chance:
            return False
        from scipy.special import gammainc

        as_many_or_more = gammainc(self.beyond, self.by_chance)  # the Poisson's upper tail
        return bool(as_many_or_more < _RARE)

    @property
    def rank(self) -> tuple[float, float, float]:
        """The incapable from the lowest index up, then the rest by how often they signal."""
        index = math.inf if self.least_index is None else self.least_index
        return min(index, CAPABLE), -self.signals / self.subgroups, index
