"""A gauge study's whole figures."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from grouprange.display.chart.pictures import add_caption
from grouprange.display.gauge import plots as gauge_plots
from grouprange.display.gauge import words
from grouprange.display.kit import figures, formats
from grouprange.display.kit.figures import WIDE
from grouprange.wording import spoken

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def study_figure(study: words.Study, width: float = WIDE) -> Figure:
    draw_figure(study, figure := figures.new_figure(width, 1), width)
    figures.arrange(figure)
    return figure


def captioned_figure(study: words.Study) -> Figure:
    """A picture travels alone, so it carries its source, the verdict and the notes."""
    rows = [("data", Path(study.reading.source).name)] if study.reading else []
    facts = "; ".join(": ".join(row) for row in [*rows, *words.summary(study)])
    notes = (f"Note: {spoken(note.message)}" for note in study.notes)
    foot = [formats.printable(text) for text in (words.advice(study), facts, *notes)]
    figure = study_figure(study)
    add_caption(figure, f"{words.title(study)}. {words.verdict(study)}", foot)
    return figure


def draw_figure(study: words.Study, figure: Figure, width: float = WIDE) -> None:
    count = len(gauge_plots.plots_of(study))
    columns = 2 if width == WIDE and count > 1 else 1
    rows = count // columns
    figure.set_size_inches(width, 2.4 * rows if count > 1 else 3.2)
    gauge_plots.draw(study, list(figure.subplots(rows, columns, squeeze=False).flat))
