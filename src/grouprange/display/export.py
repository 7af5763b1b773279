"""The ways that a chart is shown: on axes, as a file's bytes, and in a notebook."""

import html
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.result import Chart
from grouprange.display import chart_words as words
from grouprange.errors import InputError
from grouprange.writing import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FORMS = ("html", "png", "svg", "pdf")


def form_of(path: PathLike) -> str:
    if (form := Path(path).suffix.lower().removeprefix(".")) not in _FORMS:
        raise InputError(
            f"can't tell what to write to {str(path)!r}; end it in .html, .png, .svg or .pdf"
        )
    return form


def rendered(chart: Chart, path: PathLike) -> bytes:
    form = form_of(path)
    from grouprange.display import figures, pictures, report

    if form == "html":
        return report.report_html(chart).encode()
    return figures.picture(lambda: pictures.captioned_figure(chart), form)


def plot(chart: Chart, axes: Any) -> "list[Axes]":
    from matplotlib.axes import Axes

    from grouprange.display import pictures, plots

    if axes is None:
        from matplotlib import pyplot

        pictures.draw_figure(chart, figure := pyplot.figure(layout="constrained"))
        return figure.axes
    given = list(np.ravel(axes))
    if len(given) != len(chart.panels) or not all(isinstance(ax, Axes) for ax in given):
        raise InputError(
            f"give Matplotlib axes for each panel ({', '.join(chart.panels)}), or none at all"
        )
    plots.draw_charts(pictures.charts_of(chart), given)
    return given


def notebook_html(chart: Chart) -> str:
    from grouprange.display import figures, pictures

    url = figures.picture_url(lambda: pictures.chart_figure(chart))
    about = html.escape(words.title(chart))
    # The classes ask a notebook's MathJax to leave a label such as $x$ alone.
    return (
        f'<img src="{url}" alt="{about}" style="max-width: 100%">'
        f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(repr(chart))}</pre>'
    )
