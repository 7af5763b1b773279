"""How one characteristic stands beside the others."""

import math
from dataclasses import dataclass
from typing import Self

from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS


@dataclass(frozen=True)
class Standing:
    subgroups: int
    signals: int  # subgroups with a signal of any kind
    beyond: int  # subgroups with a point beyond the limits
    by_chance: float  # points that a stable process would put there
    least_index: float | None  # of Cpk and Ppk; Cp where only ranges were kept
    stability_index: float | None  # overall standard deviation over sigma; near 1 if stable
    required: float
    is_unstable: bool  # whether it has more signals than chance explains

    @classmethod
    def of(cls, chart: Chart) -> Self:
        signals, found, overall = chart.signals, chart.capability, chart.sigma_overall
        indices = [i for i in (found.cpk, found.ppk) if i is not None] if found else []
        sigma = chart.sigma_combined or chart.sigma
        return cls(
            subgroups=len(chart.labels),
            signals=len({signal.position for signal in signals}),
            beyond=len({signal.position for signal in signals if signal.rule == BEYOND_LIMITS}),
            by_chance=sum(panel.expected_false_alarms for panel in chart.panels.values()),
            least_index=min(indices, default=found.cp if found else None),
            stability_index=overall / sigma if overall else None,
            is_unstable=not chart._workings.stability.explained,
            required=chart.verdict.required,
        )

    @property
    def is_incapable(self) -> bool:
        return self.least_index is not None and self.least_index < self.required

    @property
    def rank(self) -> tuple[float, float, float]:
        """The incapable from the lowest index up, then the rest by how often they signal."""
        index = math.inf if self.least_index is None else self.least_index
        return min(index, self.required), -self.signals / self.subgroups, index
