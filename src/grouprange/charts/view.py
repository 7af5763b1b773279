"""What a chart's display may know beyond its public figures. None of it is promised to users."""

from collections.abc import Mapping

import numpy as np

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart, Drawn
from grouprange.charts.stages import Stages, Unlimited
from grouprange.charts.workings import Workings
from grouprange.processes.output import Output
from grouprange.results import Floats
from grouprange.theory.variable import expit

_DRAWN_TO, _DRAWN_POINTS = 1e-4, 240  # the tails of a drawn density, and its points


def workings_of(chart: Chart) -> Workings:
    return chart._workings


def every_stage(stages: Stages) -> Mapping[str, Chart | Unlimited]:
    """In order, with those that are too new for limits."""
    return stages._every


def limits_bytes(result: Drawn) -> bytes:
    """The limits file."""
    return result._limits_bytes()


def sigma_behind(panel: Panel) -> float:
    return panel._process.within.sigma


def unjudged(panel: Panel) -> dict[int, str]:
    """The sizes that have a limit finer than the data: "lower", or "upper" on a left- family."""
    laws = {size: panel._process.law(panel.name, size) for size in panel._unjudged}
    return {size: "lower" if np.isfinite(law.floor) else "upper" for size, law in laws.items()}


def outputs(chart: Chart) -> dict[str, Output]:
    """The distribution of one value, "within" subgroups and "overall", where each is known."""
    workings = chart._workings
    judgement, process = workings.judgement, workings.standard.process
    found = {"within": judgement.within if judgement else process.output()}
    if workings.overall:
        found["overall"] = workings.overall.output
    return {name: output for name, output in found.items() if output.law}


def densities(chart: Chart) -> dict[str, tuple[Floats, Floats]]:
    """Points on the curves of `outputs`, to draw over a histogram."""
    curves = {}
    for name, output in outputs(chart).items():
        law = output.law
        assert law is not None
        ends = law.quantile(_DRAWN_TO), law.quantile(_DRAWN_TO, upper=True)
        edges = np.linspace(*ends, _DRAWN_POINTS + 1)
        below = expit(output.family.log_odds(law.zero + (edges - law.anchor) / law.scale))
        curves[name] = (edges[1:] + edges[:-1]) / 2, np.diff(below) / np.diff(edges)
    return curves
