"""Gauge studies that can't be analysed, each refused by its name."""

import numpy as np

from grouprange.data.crossed import Crossed
from grouprange.errors import InputError, first_few
from grouprange.wording import Choice

_SMALLEST, _LARGEST = 1e-50, 1e50  # the intervals take fourth powers
_NAMED = 5


class NoStudy(InputError):
    """The readings, as they are arranged, are no gauge study: this is more than a slip."""


def check_design(study: Crossed, one_part: bool) -> None:
    _check_values(study)
    if one_part:
        _check_one_part(study)
    else:
        _check_crossed(study)


def _check_values(study: Crossed) -> None:
    present = study.present
    if not present.size:
        raise InputError("the study has no readings; fill them in first")
    if np.isinf(present).any():
        raise InputError("a reading is infinite; correct it, or make it NaN to leave it out")
    if np.abs(present).max() > _LARGEST or 0 < np.ptp(present) < _SMALLEST:
        raise InputError(
            f"the readings are above {_LARGEST:g}, or differ by less than {_SMALLEST:g};"
            " give them in another unit"
        )


def _check_crossed(study: Crossed) -> None:
    measured = study.counts > 0
    if len(study.parts) == 1:
        raise NoStudy(
            "the readings are all of one part, and a gauge study compares two or more. For the"
            " type 1 study of one part, give its true value with ",
            Choice(reference=...),
        )
    if measured.any(axis=0).sum() > 1 and measured.sum(axis=1).max() == 1:
        raise NoStudy(
            "this is a nested study: each operator has other parts, so differences between"
            " operators can't be told from those between parts. Have every operator measure the"
            " same parts. If they did, give each part one label. If measuring destroys a part,"
            " take pieces of one batch as one part"
        )
    if study.counts.max() == 1:
        raise NoStudy(
            "the study has no repeats: each operator measured each part once, so repeatability"
            " can't be estimated. Have each measure every part at least twice"
        )
    if empty := np.argwhere(~measured).tolist():
        raise InputError(
            f"the study has {'an empty cell' if len(empty) == 1 else 'empty cells'}: there is no"
            f" reading of {cell_names(study, empty)}. Every operator must measure every part: add"
            " the readings, correct a mistyped label, or remove that part or operator"
        )
    if np.nanmin(study.values) == np.nanmax(study.values):
        raise NoStudy(
            "every reading is the same, so there is no variation to divide. Check the column, or"
            " use a finer gauge and parts that span the process"
        )


def _check_one_part(study: Crossed) -> None:
    if len(study.parts) > 1:
        raise InputError(
            f"a type 1 study is of one part, and here are {len(study.parts):,}:"
            f" {first_few(study.parts)}. Keep one part's readings or, to compare the parts, drop ",
            Choice("Analyse it as a crossed study", reference=None),
        )
    if study.counts.sum() < 2:
        raise InputError("a type 1 study needs repeats; measure the part 25 times or more")


def cell_names(study: Crossed, cells: list[list[int]]) -> str:
    """Such as "part '4' by operator 'B'", for the first few of these (part, operator) places."""
    names = []
    for i, j in cells[:_NAMED]:
        operator = f" by operator {study.operators[j]!r}" if len(study.operators) > 1 else ""
        names.append(f"part {study.parts[i]!r}{operator}")
    more = f" and {len(cells) - _NAMED:,} more" if len(cells) > _NAMED else ""
    return ", ".join(names) + more
