"""A screening in one picture: each characteristic's stability against its capability."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.charts.result import Chart
from grouprange.display.chart import verdict
from grouprange.display.kit import figures
from grouprange.display.kit.captions import add_caption
from grouprange.display.kit.figures import BACKING, GREY, LITERAL, NARROW, TONES, WIDE
from grouprange.display.kit.formats import label, width_of
from grouprange.display.screening import words
from grouprange.display.screening.words import standings
from grouprange.screening.result import Screening

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Places = dict[str, tuple[float, float]]

_MOST_NAMES = 15
_CROWD = 100  # more marks than this are drawn small
_WIDEST = {"index": (-1.0, 5.0), "stability": (0.0, 5.0)}  # one wild figure mustn't crush the rest
_MARKERS = {"capable": "o", "unproven": "^", "incapable": "D", None: "s"}


def overview_figure(screening: Screening, width: float = WIDE) -> Figure:
    figure = figures.new_figure(width, 4.2)
    figures.tidy(ax := figure.subplots())
    by_capability, by_stability = _axes_shown(screening)
    found = places(screening)
    _draw_marks(ax, screening, found)
    remark = ""
    if by_capability:
        required = screening.verdict.required
        ax.axhline(required, color=GREY, ls="--", lw=1, label=f"index {required:g}", zorder=1)
    else:
        ax.update_datalim([(0, 0), (0, 5)], updatex=False)  # or a share by chance would look large
    if by_stability:
        ax.axvline(1, color=GREY, ls=":", lw=1, zorder=1)
        ax.update_datalim([(0.9, 0), (1.5, 0)], updatey=False)
        if width > NARROW:
            remark = "best is top left" if by_capability else "best is bottom left"
    ax.margins(0.1)
    across = "Overall standard deviation / sigma" if by_stability else "Place in the table"
    up = "Lesser of Cpk and Ppk" if by_capability else "Subgroups that signal, %"
    figures.name_axis(ax, "x", across)
    figures.name_axis(ax, "y", up)
    figures.set_heading(ax, "Stability and capability" if by_capability else "Stability", remark)
    figures.add_legend(figure)
    figures.arrange(figure)
    _name_worst(ax, found)
    return figure


def _draw_marks(ax: Axes, screening: Screening, found: Places) -> None:
    """Shape and colour tell the grade, and a hollow mark is stable."""
    groups: dict[str, tuple[Chart, list[tuple[float, float]]]] = {}
    for name, place in found.items():
        chart = screening.results[name]
        groups.setdefault(verdict.in_brief(chart), (chart, []))[1].append(place)
    for kind, (chart, at) in groups.items():
        grade, stable = chart.verdict.grade, chart.verdict.stable
        color = TONES[verdict.TONES[grade] if grade else verdict.stability(chart).tone]
        style: dict[str, Any] = {"mec": color, "mfc": "white" if stable else color, "mew": 1.1}
        size = 4 if len(found) > _CROWD else 7
        ax.plot(*zip(*at, strict=True), _MARKERS[grade], label=kind, ms=size, **style)


def captioned_overview(screening: Screening) -> Figure:
    figure, identity = overview_figure(screening), words.identity_of(screening)
    add_caption(figure, identity, words.findings(screening), [caption(screening)], ())
    return figure


def caption(screening: Screening) -> str:
    by_capability, by_stability = _axes_shown(screening)
    sentences = ["Each mark is a characteristic."]
    if by_stability:
        sentences.append("A stable one lies near the dotted line; shifts and drift move it right.")
    found = places(screening)
    if by_capability and any(y in _WIDEST["index"] for _, y in found.values()):
        sentences.append("Indices beyond {:g} and {:g} are drawn there.".format(*_WIDEST["index"]))
    if by_stability and any(x == _WIDEST["stability"][1] for x, _ in found.values()):
        sentences.append("Ratios above {1:g} are drawn there.".format(*_WIDEST["stability"]))
    if missing := len(screening.results) - len(found):
        sentences.append(f"Left out for want of a specification or of values: {missing:,}.")
    return " ".join(sentences)


def places(screening: Screening) -> Places:
    """Without specifications, y is the share that signals; without values, x is the rank."""
    by_capability, by_stability = _axes_shown(screening)
    found = {}
    for rank, (name, standing) in enumerate(standings(screening).items(), 1):
        x = _within(standing.stability_index, "stability") if by_stability else rank
        share = 100 * standing.signals / standing.subgroups
        y = _within(standing.least_index, "index") if by_capability else share
        if x is not None and y is not None:
            found[name] = x, y
    return found


def spots(ax: Axes, found: Places) -> Places:
    """The marks' places as fractions of the figure's width and height, from its top left."""
    points = figures.fractions(ax, np.reshape(list(found.values()), (-1, 2))).tolist()
    return {name: (x, y) for name, (x, y) in zip(found, points, strict=True)}


def _axes_shown(screening: Screening) -> tuple[bool, bool]:
    every = standings(screening).values()
    return (
        any(standing.least_index is not None for standing in every),
        any(standing.stability_index is not None for standing in every),
    )


def _within(number: float | None, axis: str) -> float | None:
    low, high = _WIDEST[axis]
    return None if number is None else min(max(number, low), high)


def _name_worst(ax: Axes, found: Places) -> None:
    """Each name goes to the right of its mark, or the left, wherever it covers nothing."""
    assert ax.figure is not None
    inches = np.divide(ax.figure.bbox.size, ax.figure.dpi)
    marks = np.reshape(list(spots(ax, found).values()), (-1, 2)) * inches
    left_end, right_end = np.multiply(ax.get_position().intervalx, inches[0])
    taken = [(x - 0.05, x + 0.05, y) for x, y in marks]
    for (name, place), (x, y) in list(zip(found.items(), marks, strict=True))[:_MOST_NAMES]:
        text = label(name, 24)
        length = 0.075 * width_of(text)
        for side, start in ((1, x + 0.08), (-1, x - 0.08 - length)):
            end = start + length
            covers = any(
                abs(y - at) < 0.11 and start < to and since < end for since, to, at in taken
            )
            if left_end < start and end < right_end and not covers:
                style: dict[str, Any] = {"ha": "left" if side > 0 else "right", "va": "center"}
                style["bbox"] = BACKING
                ax.annotate(
                    text,
                    place,
                    (6 * side, 0),
                    textcoords="offset points",
                    size=8,
                    **style,
                    **LITERAL,
                )
                taken.append((start, end, y))
                break
