"""Estimate a process's standard deviation from subgroup ranges, for any distribution."""

from grouprange.charts.api import chart
from grouprange.charts.result import Chart
from grouprange.data.dataset import Dataset
from grouprange.data.files.reader import read
from grouprange.errors import InputError
from grouprange.estimation.api import estimate, estimate_from_ranges
from grouprange.estimation.result import Estimate
from grouprange.estimation.stream import Accumulator
from grouprange.results import Note
from grouprange.theory.counting import count_partitions
from grouprange.theory.distribution import RangeDistribution, range_distribution
from grouprange.theory.factors import Constants, ConstantsTable, constants
from grouprange.theory.planning import Plan, plan

__version__ = "1.0.0"

__all__ = [
    "Accumulator",
    "Chart",
    "Constants",
    "ConstantsTable",
    "Dataset",
    "Estimate",
    "InputError",
    "Note",
    "Plan",
    "RangeDistribution",
    "chart",
    "constants",
    "count_partitions",
    "estimate",
    "estimate_from_ranges",
    "plan",
    "range_distribution",
    "read",
]
