"""A chart's picture with the place of each point, for a page to lay its controls over."""

from dataclasses import dataclass

import numpy as np

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.charts.view import every_stage, points_on
from grouprange.display.chart.pictures import chart_figure
from grouprange.display.chart.plots import panel_names
from grouprange.display.kit import figures
from grouprange.results import Floats


@dataclass(frozen=True, eq=False)
class PanelPlaces:
    """In fractions of the picture's width and height, from its top left."""

    name: str
    box: tuple[float, float, float, float]  # left, top, right and bottom
    x: Floats  # of each point of every stage, in order
    y: Floats  # NaN where the panel has no point


def placed_chart(result: Chart | Stages, width: float) -> tuple[str, list[PanelPlaces]]:
    """The SVG as a data URL, and its panels."""
    with figures.own_style():
        figure = chart_figure(result, width)
        url = figures.picture_url(lambda: figure)
    panels = []
    for name, ax in zip(panel_names(result), figure.axes, strict=True):
        points = np.concatenate([points_on(stage, name) for stage in every_stage(result).values()])
        x, y = figures.fractions(ax, np.c_[np.arange(1, len(points) + 1), points]).T
        left, bottom, right, top = ax.get_position().extents
        panels.append(PanelPlaces(name, (left, 1 - top, right, 1 - bottom), x, y))
    return url, panels
