"""The ways that charts are shown: on axes, as a file's bytes, and in a notebook."""

import html
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.errors import InputError
from grouprange.writing import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from grouprange.screening.result import Screening

_FORMS = ("html", "png", "svg", "pdf")


def form_of(path: PathLike) -> str:
    if (form := Path(path).suffix.lower().removeprefix(".")) not in _FORMS:
        raise InputError(
            f"can't tell what to write to {str(path)!r}; end it in .html, .png, .svg or .pdf"
        )
    return form


def rendered(result: "Chart | Stages | Screening", path: PathLike) -> bytes:
    form = form_of(path)
    from grouprange.display import figures, pictures, report

    if isinstance(result, Chart | Stages):
        if form == "html":
            return report.report_html(result).encode()
        return figures.picture(partial(pictures.captioned_figure, result), form)
    from grouprange.display import overview, screening_report

    if form == "html":
        return screening_report.screening_html(result).encode()
    return figures.picture(partial(overview.captioned_overview, result), form)


def plot(result: Chart | Stages, axes: Any) -> "list[Axes]":
    """Unlike a file, this follows the user's style."""
    from matplotlib.axes import Axes

    from grouprange.display import pictures, plots

    if axes is None:
        from matplotlib import pyplot

        pictures.draw_figure(result, figure := pyplot.figure(layout="constrained"))
        return figure.axes
    given, charts = list(np.ravel(axes)), plots.charts_of(result)
    names = plots.panel_names(charts)
    if len(given) != len(names) or not all(isinstance(ax, Axes) for ax in given):
        raise InputError(
            f"give Matplotlib axes for each panel ({', '.join(names)}), or none at all"
        )
    plots.draw_charts(charts, given)
    return given


def notebook_html(result: "Chart | Stages | Screening") -> str:
    from grouprange.display import figures, overview, pictures, screening_words

    if isinstance(result, Chart | Stages):
        url = figures.picture_url(partial(pictures.chart_figure, result))
        about = pictures.title_and_verdict(result)[0]
    else:
        url = figures.picture_url(partial(overview.overview_figure, result))
        about = screening_words.title(result)
    # The classes ask a notebook's MathJax to leave a label such as $x$ alone.
    return (
        f'<img src="{url}" alt="{html.escape(about)}" style="max-width: 100%">'
        f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(repr(result))}</pre>'
    )
