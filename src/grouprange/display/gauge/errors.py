"""The shape of a gauge's repeat errors, which the study's intervals take to be normal."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from grouprange.display.gauge.words import Study
from grouprange.display.kit import distribution, figures, formats
from grouprange.display.kit.identity import measured
from grouprange.gauges.result import Type1Study
from grouprange.gauges.view import repeats_of, view_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_CURVE = np.linspace(-3.5, 3.5, 100)  # standard deviations


def errors_figure(study: Study) -> Figure:
    """For a study whose repeats differ."""
    values, normal = repeats_of(study)
    name = "Reading less the mean of its repeats"
    if isinstance(study, Type1Study):
        name = measured(view_of(study).about) or "Reading"
    figure = figures.new_figure(figures.WIDE, 1.7)
    left, right = figure.subplots(1, 2)
    figures.tidy(left)
    figures.tidy(right)

    _, area = distribution.draw_bars(left, values, name)
    x = normal.mean + normal.stdev * _CURVE
    left.plot(x, [area * normal.pdf(each) for each in x], color=figures.INK, lw=1.3)
    figures.set_heading(left, "Histogram", formats.plural(len(values), "reading"))

    observed, shares = distribution.ranked(values)
    expected = np.array([normal.inv_cdf(share) for share in shares])
    distribution.draw_probability(right, observed, shares, expected, name)
    figures.set_heading(right, "Probability plot", "normal")
    figures.arrange(figure)
    return figure
