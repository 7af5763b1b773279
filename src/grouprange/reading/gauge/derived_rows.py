"""Rows that are the mean or the range of those above them, whatever they are called."""

import re
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from grouprange.reading.gauge.evidence import agree
from grouprange.reading.numbers.levels import half_digit
from grouprange.reading.numbers.summaries import MOMENTS, summaries_of
from grouprange.reading.words.cells import is_word
from grouprange.results import Floats

_MATCHING = 0.75  # of the columns; a form's last holds the rows' own means
_TELLING_CELLS = 4  # that match though the readings above them differ
_MOST_ROWS = 500  # a longer table is an export, and no form


def derived_rows(numbers: Floats, labels: Sequence[Sequence[str]]) -> list[int]:
    """`labels` has each row's leading cells. A numbered trial or part is never a summary."""
    names = {
        i: next(filter(is_word, reversed(cells)))
        for i, cells in enumerate(labels)
        if any(map(is_word, cells)) and not re.search("[0-9]", cells[-1])
    }
    if not names or len(numbers) > _MOST_ROWS:
        return []
    found = _matches(numbers, names)
    if len(found) < len(names) and 2 * len(names) > len(labels):
        # No numbering sets them apart, so a name must be a summary wherever it stands.
        places = defaultdict(list)
        for i, name in names.items():
            places[name].append(found.get(i, -np.inf))
        sure = {name for name, cells in places.items() if sum(cells) >= _TELLING_CELLS}
        found = _matches(numbers, [i for i, name in names.items() if name in sure])
        # If the rows are parts, one may well lie at the others' mean.
        if agree(np.delete(numbers, list(found), axis=0)):
            return []
    return list(found)


def is_plainly_summary(row: Floats, block: Floats) -> bool:
    return (_telling(row, block) or 0) >= _TELLING_CELLS


def _matches(numbers: Floats, able: Collection[int]) -> dict[int, int]:
    """Those of the rows that summarise their block or all above, each with its telling cells."""
    found: dict[int, int] = {}
    data: list[int] = []
    start = 0
    for i, row in enumerate(numbers):
        blocks = (numbers[data[start:]], numbers[data]) if i in able else ()
        if counts := [n for block in blocks if (n := _telling(row, block)) is not None]:
            found[i] = max(counts)
        else:
            start = len(data) if i - 1 in found else start
            data.append(i)
    return found


@np.errstate(all="ignore")
def _telling(row: Floats, block: Floats) -> int | None:
    """None if the row is no summary of the block."""
    usable = np.isfinite(row) & (np.isfinite(block).sum(axis=0) > 1)
    if usable.sum() < 2:
        return None
    row, block = row[usable], block[:, usable]
    spread = np.nanmax(block, axis=0) - np.nanmin(block, axis=0)
    slack = half_digit(row) + 1e-6 * spread
    for summary in summaries_of(block, MOMENTS):
        if np.mean(matching := np.abs(summary - row) <= slack) >= _MATCHING:
            return int(np.sum(matching & (spread > 2 * slack)))
    return None
