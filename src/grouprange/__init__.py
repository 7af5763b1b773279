"""Estimate a process's standard deviation from subgroup ranges, for any distribution."""

import typing as _typing
from importlib import import_module as _import_module

__version__ = "1.0.0"

# Each name is imported on first use, so that a command loads only what it needs.
_HOMES = {
    "Accumulator": "estimation.stream",
    "Chart": "charts.result",
    "Choice": "wording",
    "Constants": "theory.factors",
    "ConstantsTable": "theory.factors",
    "Dataset": "data.dataset",
    "Estimate": "estimation.result",
    "InputError": "errors",
    "Interval": "results",
    "Note": "results",
    "Plan": "theory.planning",
    "RangeDistribution": "theory.distribution",
    "chart": "charts.api",
    "constants": "theory.factors",
    "count_partitions": "theory.counting",
    "estimate": "estimation.api",
    "estimate_from_ranges": "estimation.api",
    "gauge": "gauges.api",
    "screen": "screening.api",
    "plan": "theory.planning",
    "range_distribution": "theory.distribution",
    "read": "reading.api",
}

if _typing.TYPE_CHECKING:
    from grouprange.charts.api import chart as chart
    from grouprange.charts.result import Chart as Chart
    from grouprange.data.dataset import Dataset as Dataset
    from grouprange.errors import InputError as InputError
    from grouprange.estimation.api import estimate as estimate
    from grouprange.estimation.api import estimate_from_ranges as estimate_from_ranges
    from grouprange.estimation.result import Estimate as Estimate
    from grouprange.estimation.stream import Accumulator as Accumulator
    from grouprange.reading.api import read as read
    from grouprange.results import Interval as Interval
    from grouprange.results import Note as Note
    from grouprange.theory.counting import count_partitions as count_partitions
    from grouprange.theory.distribution import RangeDistribution as RangeDistribution
    from grouprange.theory.distribution import range_distribution as range_distribution
    from grouprange.theory.factors import Constants as Constants
    from grouprange.theory.factors import ConstantsTable as ConstantsTable
    from grouprange.theory.factors import constants as constants
    from grouprange.theory.planning import Plan as Plan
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
