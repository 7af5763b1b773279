"""A screening in one picture: each characteristic's stability against its capability."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.capability.verdict import REQUIRED as CAPABLE
from grouprange.display.chart.pictures import add_caption, source_line
from grouprange.display.chart.words import label
from grouprange.display.kit.figures import (
    AMBER,
    BACKING,
    GREY,
    INK,
    LITERAL,
    RED,
    WIDE,
    add_legend,
    arrange,
    new_figure,
    set_heading,
    tidy,
)
from grouprange.display.screening import words
from grouprange.display.screening.words import standings
from grouprange.screening.result import Screening
from grouprange.screening.standing import Standing

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Places = dict[str, tuple[float, float]]

_MOST_NAMES = 15
_CROWD = 100  # more marks than this are drawn small
_WIDEST = {"index": (-1.0, 5.0), "stability": (0.0, 5.0)}  # one wild figure mustn't crush the rest
_QUIET, _SIGNALS, _UNSTABLE = "no signals", "signals", "more than chance explains"
_MARKS = {_QUIET: ("o", INK, INK), _SIGNALS: ("^", AMBER, "white"), _UNSTABLE: ("D", RED, RED)}


def overview_figure(screening: Screening, width: float = WIDE) -> Figure:
    figure = new_figure(width, 4.6 if width == WIDE else 4.2)
    ax = figure.subplots()
    by_capability, by_stability = _axes_shown(screening)
    found = places(screening)
    for kind, (marker, edge, fill) in _MARKS.items():
        at = [place for name, place in found.items() if _kind(standings(screening)[name]) == kind]
        style: dict[str, Any] = {"ms": 4 if len(found) > _CROWD else 7, "mec": edge, "mfc": fill}
        if at:
            ax.plot(*zip(*at, strict=True), marker, label=kind, mew=0.8, **style)
    if by_capability:
        ax.axhline(CAPABLE, color=GREY, ls="--", lw=1, label=f"index {CAPABLE}", zorder=1)
    if by_stability:
        ax.axvline(1, color=GREY, ls=":", lw=1, zorder=1)
        ax.update_datalim([(0.9, 0), (1.5, 0)], updatey=False)
    ax.margins(0.1)
    ax.set_xlabel(
        "Overall standard deviation / sigma" if by_stability else "Place in the table", size=9
    )
    ax.set_ylabel("Lesser of Cpk and Ppk" if by_capability else "Subgroups that signal, %", size=9)
    best = f"best is {'top' if by_capability else 'bottom'} left" if by_stability else ""
    set_heading(
        ax, "Stability and capability" if by_capability else "Stability", best * (width == WIDE)
    )
    tidy(ax)
    add_legend(figure)
    arrange(figure)
    _name_worst(ax, found)
    return figure


def captioned_overview(screening: Screening) -> Figure:
    figure = overview_figure(screening)
    heading = f"{words.title(screening)}. {words.verdict(screening)}"
    add_caption(figure, heading, [*source_line(screening.reading), caption(screening)])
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


def fractions(ax: Axes, found: Places) -> Places:
    """The marks' places as fractions of the figure's width and height, from its top left."""
    assert ax.figure is not None
    ax.get_xlim()  # settles the automatic limits
    to_figure = ax.transData + ax.figure.transFigure.inverted()
    points = to_figure.transform(np.reshape(list(found.values()), (-1, 2))).tolist()
    return {name: (x, 1 - y) for name, (x, y) in zip(found, points, strict=True)}


def _axes_shown(screening: Screening) -> tuple[bool, bool]:
    every = standings(screening).values()
    return (
        any(standing.least_index is not None for standing in every),
        any(standing.stability_index is not None for standing in every),
    )


def _within(number: float | None, axis: str) -> float | None:
    low, high = _WIDEST[axis]
    return None if number is None else min(max(number, low), high)


def _kind(standing: Standing) -> str:
    return _UNSTABLE if standing.is_unstable else _SIGNALS if standing.signals else _QUIET


def _name_worst(ax: Axes, found: Places) -> None:
    """Each name goes to the right of its mark, or the left, wherever it covers nothing."""
    assert ax.figure is not None
    inches = np.divide(ax.figure.bbox.size, ax.figure.dpi)
    marks = np.reshape(list(fractions(ax, found).values()), (-1, 2)) * inches
    left_end, right_end = np.multiply(ax.get_position().intervalx, inches[0])
    taken = [(x - 0.05, x + 0.05, y) for x, y in marks]
    for (name, place), (x, y) in list(zip(found.items(), marks, strict=True))[:_MOST_NAMES]:
        text = label(name, 24)
        length = 0.075 * len(text)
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
