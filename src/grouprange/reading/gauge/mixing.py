"""Labels that a study pools as repeats, though they may be of other characteristics or gauges."""

import numpy as np
import polars as pl

from grouprange.reading.formats.grid import codes_of
from grouprange.reading.gauge import evidence
from grouprange.reading.gauge.factors import Factor
from grouprange.reading.gauge.layout import Gauge
from grouprange.reading.gauge.questions import OFFERED, Question
from grouprange.reading.infer.roles import Role
from grouprange.reading.infer.survey import Survey
from grouprange.reading.table.column import Column
from grouprange.reading.words import vocabulary
from grouprange.results import Floats, Ints, Note
from grouprange.wording import Choice, Message


def unused_labels(survey: Survey, layout: Gauge) -> list[Column]:
    """Words first, since a nominal size or a limit only follows its characteristic."""
    found = [
        p
        for p in survey.besides(*layout.labels, *layout.readings)
        if p.holds_labels or p.role is Role.CONSTANT or Factor.of(survey, p.column).is_balanced
        if not p.dated and not p.mentions(vocabulary.NOTES)
    ]
    return [p.column for p in sorted(found, key=lambda p: p.role is not Role.TEXT)]


def check_pooling(
    survey: Survey, layout: Gauge, rows: pl.DataFrame, readings: Floats, cells: Ints
) -> list[Note]:
    """A question if pooling would wrong the gauge, and else perhaps a note.

    `readings` and their `cells` are in the layout's order.
    """
    notes, present = [], np.isfinite(readings)
    readings, cells = readings[present], cells[present]
    for column in unused_labels(survey, layout):
        labels = rows[column.key].cast(pl.String)
        if column.heading and survey.is_merged(column):  # else, remarks in the margin
            labels = labels.forward_fill()
        codes = codes_of(labels).repeat(len(layout.readings))[present]
        as_operators = _as_operators(survey, layout, column) if _cross(cells, codes) else []
        cuts = labels.count() > len(rows) / 2 and _cuts(cells, codes)
        # What changes from trial to trial, or from day to day, is the gauge's own variation.
        is_time = column == layout.trial or vocabulary.means(column.heading, vocabulary.WHEN)
        if not is_time and 1 < labels.n_unique() <= min(len(rows) / 2, np.bincount(cells).max()):
            factor = evidence.widening_by_rows(readings[:, None], cells, codes)
            means = evidence.means_by(readings[:, None], cells, codes)
            # Labels with no repeats of their own may be trials, and a gauge may drift.
            if factor >= evidence.WIDELY and (cuts or not evidence.agree(means)):
                raise Question(
                    f"the labels in {column} aren't repeats: pooled, they make the gauge seem"
                    f" {factor:,.1f} times worse.",
                    [*as_operators, *_apart(survey, column, labels)],
                    "To pool them all the same, delete that column",
                )
        if cuts:
            notes.append(_note(survey, layout, column, as_operators))
    return notes[:1]


def _cross(cells: Ints, labels: Ints) -> bool:
    pairs = evidence.crossing(cells, labels).max() + 1
    return bool(pairs == len(np.unique(cells)) * len(np.unique(labels)))


def _cuts(cells: Ints, labels: Ints) -> bool:
    """Whether the labels cut most cells into several sets of repeats, as characteristics would."""
    _, first, counts = np.unique(
        evidence.crossing(cells, labels), return_index=True, return_counts=True
    )
    return bool(2 * np.sum(np.bincount(cells[first[counts > 1]]) > 1) > len(np.unique(cells)))


def _as_operators(survey: Survey, layout: Gauge, column: Column) -> list[Choice]:
    if layout.operator or layout.across == "operators" or layout.one_part:
        return []
    part = {"part": layout.part} if layout.part else {}
    return [survey.table.choice(f"The operators in {column}", **part, operator=column)]


def _apart(survey: Survey, column: Column, labels: pl.Series) -> list[Choice]:
    if survey.named("by"):
        return []
    first = labels.drop_nulls().unique(maintain_order=True)[:OFFERED]
    return [survey.table.choice(f"{label!r} alone", by=column, only=label) for label in first]


def _note(survey: Survey, layout: Gauge, column: Column, as_operators: list[Choice]) -> Note:
    remedy = "If they are of different characteristics or gauges, study each alone"
    if column == layout.trial:
        message = f"The labels in {column} repeat for one part and operator. {remedy}."
        return Note("mixed_sources", message)
    message = Message(
        f"Readings with different labels in {column} are pooled as repeats. {remedy}, with ",
        Choice(by=survey.table.word(column), only=...),
        ".",
    )
    for choice in as_operators:
        message = Message(message, " If they are operators, give ", choice, ".")
    return Note("mixed_sources", message)
