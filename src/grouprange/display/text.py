"""Each result as text for people."""

import shlex
from collections.abc import Callable
from typing import Any

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart
from grouprange.data.dataset import Reading
from grouprange.display import formats
from grouprange.display.chart_text import chart_lines, panel_lines
from grouprange.display.estimate_text import estimate_lines
from grouprange.display.theory_text import constants_lines, distribution_lines, plan_lines
from grouprange.estimation.result import Estimate
from grouprange.results import Result
from grouprange.theory.distribution import RangeDistribution
from grouprange.theory.factors import Constants, ConstantsTable
from grouprange.theory.planning import Plan


def reading_lines(reading: Reading) -> list[str]:
    lines = [f"Read {reading.source}", *(f"  {line}" for line in reading.lines)]
    if reading.flags:
        lines.append(f"  The same, as flags: {shlex.join(reading.flags)}")
    return [formats.printable(line) for line in lines]


_LINES: dict[type, Callable[[Any], list[str]]] = {
    Chart: chart_lines,
    Constants: lambda row: constants_lines([row]),
    ConstantsTable: lambda table: constants_lines(table.rows),
    Estimate: estimate_lines,
    Panel: panel_lines,
    Plan: plan_lines,
    RangeDistribution: distribution_lines,
    Reading: reading_lines,
}


def as_text(result: Result) -> str:
    return "\n".join(_LINES[type(result)](result))
