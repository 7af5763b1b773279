"""The ways that results are shown: on axes, as a file's bytes, and in a notebook."""

import html
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from grouprange.charts.result import Chart
from grouprange.charts.stages import Stages
from grouprange.display.kit import figures
from grouprange.display.kit.reader import as_words
from grouprange.display.text import findings_of
from grouprange.errors import InputError
from grouprange.results import Result
from grouprange.screening.result import Screening
from grouprange.wording import speaking
from grouprange.writing import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from grouprange.display.gauge.words import Study

_FORMS = ("html", "png", "svg", "pdf")
_NO_MATH = "tex2jax_ignore mathjax_ignore"  # a notebook's MathJax leaves a label such as $x$ alone


def form_of(path: PathLike) -> str:
    if (form := Path(path).suffix.lower().removeprefix(".")) not in _FORMS:
        raise InputError(
            f"can't tell what to write to {str(path)!r}; end it in .html, .png, .svg or .pdf"
        )
    return form


def rendered(result: Result, path: PathLike) -> bytes:
    form, views = form_of(path), _views_of(result)
    with speaking(as_words):  # a file's reader has no command line
        if form == "html":
            return views.report(result).encode()
        return figures.picture(partial(views.captioned, result), form)


def notebook_html(result: Result) -> str:
    views = _views_of(result)
    url = figures.picture_url(partial(views.figure, result))
    headlines = " ".join(
        f'<b style="color: {figures.TONES[tone]}">{html.escape(headline.rstrip(".:"))}.</b>'
        for tone, headline, _ in findings_of(result)
    )
    return (
        f'<p class="{_NO_MATH}">{headlines}</p>'
        f'<img src="{url}" alt="{html.escape(views.title(result))}" style="max-width: 100%">'
        f'<pre class="{_NO_MATH}">{html.escape(repr(result))}</pre>'
    )


def plot(result: "Chart | Stages | Study", axes: Any) -> "list[Axes]":
    """Unlike a file, this follows the user's style."""
    if isinstance(result, Chart | Stages):
        from grouprange.display.chart import pictures, plots

        if axes is None:
            return _on_new_figure(partial(pictures.draw_figure, result))
        names = plots.panel_names(result)
        given = _checked(axes, len(names), f"Matplotlib axes for each panel ({', '.join(names)})")
        plots.draw_charts(result, given)
        return given

    from grouprange.display.gauge import pictures as gauge_pictures
    from grouprange.display.gauge import plots as gauge_plots

    if axes is None:
        return _on_new_figure(partial(gauge_pictures.draw_figure, result))
    count = len(gauge_plots.plots_of(result))
    given = _checked(axes, count, f"{count} Matplotlib axes, one for each plot")
    gauge_plots.draw(result, given)
    return given


def _on_new_figure(draw: "Callable[[Figure], None]") -> "list[Axes]":
    from matplotlib import pyplot

    draw(figure := pyplot.figure(layout="constrained"))
    return figure.axes


def _checked(axes: Any, count: int, wanted: str) -> "list[Axes]":
    from matplotlib.axes import Axes

    given = list(np.ravel(axes))
    if len(given) != count or not all(isinstance(ax, Axes) for ax in given):
        raise InputError(f"give {wanted}, or none at all")
    return given


class _Views(NamedTuple):
    """Each takes the result."""

    title: Callable[[Any], str]
    figure: "Callable[[Any], Figure]"
    captioned: "Callable[[Any], Figure]"  # for a picture that travels alone
    report: Callable[[Any], str]


def _views_of(result: Result) -> _Views:
    """Only this kind's modules are loaded."""
    if isinstance(result, Chart | Stages):
        from grouprange.display.chart import about, pictures, report

        return _Views(
            lambda chart: about.identity_of(chart).kind,
            pictures.chart_figure,
            pictures.captioned_figure,
            report.report_html,
        )
    if isinstance(result, Screening):
        from grouprange.display.screening import overview
        from grouprange.display.screening import report as screening_report
        from grouprange.display.screening import words as screening_words

        return _Views(
            screening_words.title,
            overview.overview_figure,
            overview.captioned_overview,
            screening_report.screening_html,
        )
    from grouprange.display.gauge import pictures as gauge_pictures
    from grouprange.display.gauge import report as gauge_report
    from grouprange.display.gauge import words as gauge_words

    return _Views(
        gauge_words.title,
        gauge_pictures.study_figure,
        gauge_pictures.captioned_figure,
        gauge_report.report_html,
    )
