"""The ways that a gauge study is shown: as a figure, as a file's bytes, and in a notebook."""

from __future__ import annotations

import html
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.display import figures, formats, gauge_plots
from grouprange.display import gauge_words as words
from grouprange.display.export import form_of
from grouprange.display.figures import WIDE
from grouprange.display.pictures import add_caption
from grouprange.errors import InputError
from grouprange.gauges.result import GaugeStudy
from grouprange.wording import spoken
from grouprange.writing import PathLike

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def study_figure(study: words.Study, width: float = WIDE) -> Figure:
    _draw(study, figure := figures.new_figure(width, 1), width)
    figures.arrange(figure)
    return figure


def captioned_figure(study: words.Study) -> Figure:
    """A picture travels alone, so it carries its source, the verdict and the notes."""
    rows = [("data", Path(study.reading.source).name)] if study.reading else []
    facts = "; ".join(": ".join(row) for row in [*rows, *words.summary(study)])
    notes = (f"Note: {spoken(note.message)}" for note in study.notes)
    foot = [formats.printable(text) for text in (words.advice(study), facts, *notes)]
    add_caption(
        figure := study_figure(study), f"{words.title(study)}. {words.verdict(study)}", foot
    )
    return figure


def _draw(study: words.Study, figure: Figure, width: float) -> None:
    count = len(gauge_plots.plots_of(study))
    columns = 2 if width == WIDE and count > 1 else 1
    rows = count // columns
    figure.set_size_inches(width, 2.4 * rows if count > 1 else 3.2)
    gauge_plots.draw(study, list(figure.subplots(rows, columns, squeeze=False).flat))


def report_html(study: words.Study) -> str:
    from grouprange.display.pages import page

    crossed = study if isinstance(study, GaugeStudy) else None
    return page(
        "gauge.html",
        study.reading,
        title=words.title(study),
        verdict=words.verdict(study),
        alarm=words.is_alarm(study),
        advice=words.advice(study),
        summary=words.summary(study),
        figures=words.figures(study),
        percentages=crossed and words.percentages(crossed),
        anova=crossed and words.anova_table(crossed),
        pooling=crossed and words.pooling(crossed),
        plots=figures.wide_and_narrow(partial(study_figure, study)),
        notes=study.notes,
    )


def rendered(study: words.Study, path: PathLike) -> bytes:
    if (form := form_of(path)) == "html":
        return report_html(study).encode()
    return figures.picture(partial(captioned_figure, study), form)


def plot(study: words.Study, axes: Any) -> list[Axes]:
    from matplotlib.axes import Axes

    if axes is None:
        from matplotlib import pyplot

        _draw(study, figure := pyplot.figure(layout="constrained"), WIDE)
        return figure.axes
    given, count = list(np.ravel(axes)), len(gauge_plots.plots_of(study))
    if len(given) != count or not all(isinstance(ax, Axes) for ax in given):
        raise InputError(f"give {count} Matplotlib axes, one for each plot, or none at all")
    gauge_plots.draw(study, given)
    return given


def notebook_html(study: words.Study) -> str:
    url = figures.picture_url(partial(study_figure, study))
    return (
        f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(repr(study))}</pre>'
        f'<img src="{url}" alt="{html.escape(words.title(study))}" style="max-width: 100%">'
    )
