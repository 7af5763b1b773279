"""Remarks on points: the file's own, and the causes that the caller gives."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from grouprange.charts.baseline import labels_in
from grouprange.charts.panels import Panel
from grouprange.charts.points import Points
from grouprange.results import Mask


def by_label(causes: Mapping[Any, str], labels: tuple[str, ...]) -> dict[str, str]:
    """The caller's, checked. A key is a label, or several with commas between."""
    return {
        label: str(text)
        for key, text in causes.items()
        for label in labels_in(key, labels, "cause")
    }


def remarks_on(points: Points, given: Mapping[str, str]) -> dict[int, str]:
    """By point, from 0. A cause that is given takes the place of the file's remark."""
    remarks = dict(points.about.remarks)
    if given:
        remarks |= {at: given[label] for at, label in enumerate(points.labels) if label in given}
    return remarks


def causes_of(
    points: Points, given: Mapping[str, str], panels: list[Panel], kept: Mask
) -> dict[str, str]:
    """Those that were given, and the file's remarks on points that signal or are excluded."""
    marked = {signal.position - 1 for panel in panels for signal in panel.signals}
    marked.update(np.flatnonzero(~kept).tolist())
    return {
        points.labels[at]: text
        for at, text in sorted(remarks_on(points, given).items())
        if at in marked or points.labels[at] in given
    }
