"""A panel as a few SVG paths. Matplotlib would take minutes to draw a thousand charts."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from grouprange.charts.panels import Panel
from grouprange.display.chart import words
from grouprange.display.chart.marks import marked
from grouprange.display.chart.plots import limit_steps, usual_size
from grouprange.results import Floats, Ints

HEIGHT = 100  # units; the width is a unit a subgroup


@dataclass(frozen=True)
class Sketch:
    title: str
    numbers: str
    width: int
    paths: dict[str, str]  # by their class in report.css


def sketch(panel: Panel, sigma: float, most: int) -> Sketch:
    """Its size is bounded: each path has about `most` points, or fewer."""
    edges, sizes = limit_steps(panel)
    usual = panel.limits[size := usual_size(panel)]
    if len(sizes) > most // 4:
        edges, sizes = [edges[0], edges[-1]], [size]
    limits = [panel.limits[size] for size in sizes]
    heights = np.array([(lines.lower, lines.center, lines.upper) for lines in limits])
    low = min(heights.min(), np.nanmin(panel.points))
    high = max(heights.max(), np.nanmax(panel.points))

    def scaled(values: Floats) -> Ints:
        return np.rint(HEIGHT * (high - values) / (high - low)).astype(np.int64)

    def points(at: Ints) -> list[str]:
        pairs = zip((at + 1).tolist(), scaled(panel.points[at]).tolist(), strict=True)
        return [f"{x} {y}" for x, y in pairs]

    def dots(indices: list[int]) -> str:
        spaced = np.array(indices[:: len(indices) // most + 1], np.int64)
        return "".join(f"M{point}h0" for point in points(spaced))

    lower, center, upper = (_steps(edges, scaled(line).tolist()) for line in heights.T)
    beyond, runs = marked(panel)
    lines = {"LCL": usual.lower, "CL": usual.center, "UCL": usual.upper}
    numbers = ", ".join(f"{name} {words.measure(x, sigma)}" for name, x in lines.items())
    if len(panel.limits) > 1:
        numbers += f" for size {size:,}"
    paths = {
        "limits": lower + upper,
        "center": center,
        "points": "M" + " ".join(points(_outline(panel.points, most))),
        "runs": dots(runs),
        "beyond": dots(beyond),
    }
    return Sketch(
        words.panel_name(panel.name).capitalize(),
        numbers,
        len(panel.points),
        {name: path for name, path in paths.items() if path},
    )


def _steps(edges: list[float], heights: Iterable[int]) -> str:
    steps = (f"V{y}H{x}" for y, x in zip(heights, edges[1:], strict=True))
    return f"M{edges[0]} " + "".join(steps).removeprefix("V")


def _outline(values: Floats, most: int) -> Ints:
    """The indices of all the points or, if they are too many, of each stretch's two extremes."""
    present = np.flatnonzero(~np.isnan(values))
    if len(present) <= most:
        return present
    stretches = np.array_split(present, most // 2)
    return np.unique([at[pick(values[at])] for at in stretches for pick in (np.argmin, np.argmax)])
