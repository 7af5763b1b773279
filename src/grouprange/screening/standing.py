"""How one characteristic stands beside the others."""

import math
from dataclasses import dataclass
from typing import Self

from grouprange.charts.result import Chart
from grouprange.charts.rules import BEYOND_LIMITS
from grouprange.charts.view import workings_of


@dataclass(frozen=True)
class Standing:
    subgroups: int
    signals: int  # subgroups with a signal of any kind
    beyond: int  # subgroups with a point beyond the limits
    by_chance: float  # points that a stable process would put there
    least_index: float | None  # of Cpk and Ppk; Cp where only ranges were kept
    stability_index: float | None  # overall standard deviation over sigma; near 1 if stable
    required: float
    is_explained: bool  # whether chance explains its signals
    is_incapable: bool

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
            is_explained=workings_of(chart).stability.explained,
            is_incapable=chart.verdict.grade == "incapable",
            required=chart.verdict.required,
        )

    @property
    def rank(self) -> tuple[float, bool, float, float]:
        """Those below what is required from the lowest index up, then the rest by their signals.

        Of the rest, one that its parts outside rule out comes first.
        """
        index = math.inf if self.least_index is None else self.least_index
        share = self.signals / self.subgroups
        return min(index, self.required), not self.is_incapable, -share, index
