"""What a chart's display may know beyond its public figures. None of it is promised to users."""

from collections.abc import Mapping

import numpy as np

from grouprange.charts.panels import Panel
from grouprange.charts.result import Chart, Drawn
from grouprange.charts.stages import Stages, Unlimited
from grouprange.charts.workings import Workings
from grouprange.data.dataset import About
from grouprange.estimation.movement import Movement
from grouprange.processes.law import normal_tail
from grouprange.processes.output import Output
from grouprange.results import Floats, Ints
from grouprange.theory.variable import expit, logit

_DRAWN_TO, _DRAWN_POINTS = 1e-4, 240  # the tails of a drawn density, and its points


def workings_of(chart: Chart) -> Workings:
    return chart._workings


def every_stage(result: Chart | Stages) -> Mapping[str, Chart | Unlimited]:
    """In order, with those that are too new for limits. A chart stands alone, under no name."""
    return result._every if isinstance(result, Stages) else {"": result}


def about_of(stage: Chart | Unlimited) -> About:
    return stage._workings.about if isinstance(stage, Chart) else stage.about


def points_on(stage: Chart | Unlimited, panel: str) -> Floats:
    """NaN where there is none."""
    if isinstance(stage, Chart):
        found = {name: each.points for name, each in stage.panels.items()}
    else:
        found = dict(stage.points)
    return found[panel] if panel in found else np.full(len(stage.labels), np.nan)


def values_by_point(chart: Chart) -> tuple[Ints, Floats] | None:
    """Every value, excluded or not, after its point's index. None if they aren't at hand."""
    sizes, values = chart._workings.sizes, chart._workings.values
    return None if values is None else (np.repeat(np.arange(len(sizes)), sizes), values)


def step_of(movement: Movement) -> float:
    """A shift's size."""
    return movement._step


def limits_bytes(result: Drawn) -> bytes:
    """The limits file."""
    return result._limits_bytes()


def sigma_behind(panel: Panel) -> float:
    return panel._process.within.sigma


def unjudged(panel: Panel) -> dict[int, str]:
    """The sizes that have a limit finer than the data: "lower", or "upper" on a left- family."""
    laws = {size: panel._process.law(panel.name, size) for size in panel._unjudged}
    return {size: "lower" if np.isfinite(law.floor) else "upper" for size, law in laws.items()}


def zone_edges(panel: Panel, size: int) -> list[float]:
    """What the run rules take for -2, -1, 0, 1 and 2 sigma."""
    law = panel._process.law(panel.name, size)
    return [law.quantile(normal_tail(abs(z)), upper=z > 0) for z in range(-2, 3)]


def outputs(chart: Chart) -> dict[str, Output]:
    """The distribution of one value, "within" subgroups and "overall", where each is known."""
    workings = chart._workings
    judgement, process = workings.judgement, workings.standard.process
    found = {"within": judgement.within if judgement else process.output()}
    if workings.overall:
        found["overall"] = workings.overall.output
    return {name: output for name, output in found.items() if output.law}


def quantiles(output: Output, shares: Floats) -> Floats:
    """The values that have these shares of the output below them."""
    law = output.law
    assert law is not None
    return law.anchor + law.scale * (output.family.quantile(logit(shares)) - law.zero)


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
