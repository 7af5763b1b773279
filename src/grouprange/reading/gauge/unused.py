"""A template may have room for more parts, operators and trials than were used."""

from dataclasses import replace
from itertools import compress

import numpy as np

from grouprange.data.crossed import Crossed
from grouprange.errors import first_few
from grouprange.reading.gauge.evidence import zero_is_far
from grouprange.results import Note


def without_unused(study: Crossed) -> Crossed:
    """The room may be blank, or hold the zeros that formulas give for blanks."""
    values, notes = study.values.copy(), []
    if zero_is_far(values):
        is_blank = np.isnan(values) | (values == 0)
        is_filler = np.zeros_like(is_blank)
        for axes in ((1, 2), (0, 2), (0, 1)):
            is_filler |= is_blank.all(axis=axes, keepdims=True) & (values == 0)
        if is_filler.any():
            values[is_filler] = np.nan
            message = (
                f"Left out: {is_filler.sum():,} zeros that fill a whole part, operator or trial,"
                " far from every other reading. Empty those cells if they weren't measured."
            )
            notes.append(Note("missing_values", message))
    counts = np.isfinite(values).sum(axis=2)
    parts, operators = counts.sum(axis=1) > 0, counts.sum(axis=0) > 0
    for noun, labels, used in (
        ("part", study.parts, parts),
        ("operator", study.operators, operators),
    ):
        if names := list(compress(labels, ~used)):
            message = f"Left out, with no readings: {noun} {first_few(names)}."
            notes.append(Note("missing_values", message))
    return replace(
        study,
        values=values[parts][:, operators],
        parts=tuple(compress(study.parts, parts)),
        operators=tuple(compress(study.operators, operators)),
        notes=(*study.notes, *notes),
    )
