"""Estimate a process's standard deviation from subgroup ranges, for any distribution."""

import typing as _typing
from importlib import import_module as _import_module

__version__ = "1.2.0"

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Accumulator": "estimation.stream",
    "Anova": "gauges.by_anova",
    "Capability": "capability.result",
    "Change": "charts.changes",
    "Chart": "charts.result",
    "ChartVerdict": "capability.verdict",
    "Choice": "wording",
    "Compared": "estimation.result",
    "Constants": "theory.factors",
    "ConstantsTable": "theory.factors",
    "Dataset": "data.dataset",
    "Estimate": "estimation.result",
    "Fitted": "estimation.model",
    "GaugeStudy": "gauges.result",
    "InputError": "errors",
    "Interval": "results",
    "Limits": "processes.law",
    "Movement": "estimation.movement",
    "Note": "results",
    "Panel": "charts.panels",
    "Plan": "theory.planning",
    "RangeDistribution": "theory.distribution",
    "Reading": "data.dataset",
    "Screening": "screening.result",
    "Signal": "charts.panels",
    "Stages": "charts.stages",
    "Type1Study": "gauges.result",
    "Variation": "gauges.variation",
    "Verdict": "gauges.verdict",
    "Working": "theory.planning",
    "chart": "charts.api",
    "constants": "theory.factors",
    "count_partitions": "theory.counting",
    "estimate": "estimation.api",
    "estimate_from_ranges": "estimation.api",
    "gauge": "gauges.api",
    "plan": "theory.planning",
    "range_distribution": "theory.distribution",
    "read": "reading.api",
    "screen": "screening.api",
}

if _typing.TYPE_CHECKING:
    from grouprange.capability.result import Capability as Capability
    from grouprange.capability.verdict import ChartVerdict as ChartVerdict
    from grouprange.charts.api import chart as chart
    from grouprange.charts.changes import Change as Change
    from grouprange.charts.panels import Panel as Panel
    from grouprange.charts.panels import Signal as Signal
    from grouprange.charts.result import Chart as Chart
    from grouprange.charts.stages import Stages as Stages
    from grouprange.data.dataset import Dataset as Dataset
    from grouprange.data.dataset import Reading as Reading
    from grouprange.errors import InputError as InputError
    from grouprange.estimation.api import estimate as estimate
    from grouprange.estimation.api import estimate_from_ranges as estimate_from_ranges
    from grouprange.estimation.model import Fitted as Fitted
    from grouprange.estimation.movement import Movement as Movement
    from grouprange.estimation.result import Compared as Compared
    from grouprange.estimation.result import Estimate as Estimate
    from grouprange.estimation.stream import Accumulator as Accumulator
    from grouprange.gauges.api import gauge as gauge
    from grouprange.gauges.by_anova import Anova as Anova
    from grouprange.gauges.result import GaugeStudy as GaugeStudy
    from grouprange.gauges.result import Type1Study as Type1Study
    from grouprange.gauges.variation import Variation as Variation
    from grouprange.gauges.verdict import Verdict as Verdict
    from grouprange.processes.law import Limits as Limits
    from grouprange.reading.api import read as read
    from grouprange.results import Interval as Interval
    from grouprange.results import Note as Note
    from grouprange.screening.api import screen as screen
    from grouprange.screening.result import Screening as Screening
    from grouprange.theory.counting import count_partitions as count_partitions
    from grouprange.theory.distribution import RangeDistribution as RangeDistribution
    from grouprange.theory.distribution import range_distribution as range_distribution
    from grouprange.theory.factors import Constants as Constants
    from grouprange.theory.factors import ConstantsTable as ConstantsTable
    from grouprange.theory.factors import constants as constants
    from grouprange.theory.planning import Plan as Plan
    from grouprange.theory.planning import Working as Working
    from grouprange.theory.planning import plan as plan
    from grouprange.wording import Choice as Choice
else:
    __all__ = list(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'grouprange' has no attribute {name!r}")
        return getattr(_import_module(f"grouprange.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
