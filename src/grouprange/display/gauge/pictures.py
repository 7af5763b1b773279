"""A gauge study's whole figures."""

from __future__ import annotations

from typing import TYPE_CHECKING

from grouprange.display.gauge import plots, words
from grouprange.display.kit import figures
from grouprange.display.kit.captions import add_caption, run_in
from grouprange.display.kit.figures import NARROW, WIDE

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_ROW, _ALONE = 2.4, 3.2  # inches of a row of plots, and of a study's only plot


def study_figure(study: words.Study, width: float = WIDE, row: float = _ROW) -> Figure:
    draw_figure(study, figure := figures.new_figure(width, 1), width, row)
    figures.arrange(figure)
    return figure


def captioned_figure(study: words.Study) -> Figure:
    figure, paragraphs = study_figure(study), [words.advice(study), run_in(words.design(study))]
    add_caption(figure, words.identity_of(study), words.findings(study), paragraphs, study.notes)
    return figure


def draw_figure(study: words.Study, figure: Figure, width: float = WIDE, row: float = _ROW) -> None:
    count = len(plots.plots_of(study))
    columns = 2 if width > NARROW and count > 1 else 1
    rows = count // columns
    figure.set_size_inches(width, row * rows if count > 1 else _ALONE)
    plots.draw(study, list(figure.subplots(rows, columns, squeeze=False).flat))
