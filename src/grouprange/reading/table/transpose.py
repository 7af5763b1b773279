"""Tables laid out like the paper form, where each subgroup runs down a column."""

import re

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.formats.grid import Grid
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import is_word
from grouprange.wording import Choice

_FEWEST_COLUMNS = 4  # the rows' names, and three subgroups


def runs_down(table: SourceTable) -> bool:
    """Whether the rows are called Reading 1, Reading 2, ..., and the columns are only counted."""
    grid = table.grid
    if grid.names is not None or grid.transposed or len(table.columns) < _FEWEST_COLUMNS:
        return False
    stems = (re.sub("[0-9]+", "", c.heading) for c in table.columns[1:] if is_word(c.heading))
    if not all(
        vocabulary.means(stem, f"(?:{vocabulary.GROUP}|{vocabulary.SUMMARY}|#)") for stem in stems
    ):
        return False
    counts = readings_counted(table.sample["0"])
    return counts == list(range(1, len(counts) + 1)) and 2 <= len(counts) < len(table.columns)


def readings_counted(names: pl.Series) -> list[int]:
    """The numbers in names like Reading 1 and x2."""
    pattern = rf"{vocabulary.IN_SUBGROUP} ?([0-9]{{1,3}})"
    found = (re.fullmatch(pattern, vocabulary.bare(name)) for name in names.drop_nulls())
    return [int(each[1]) for each in found if each]


def transposed(table: SourceTable) -> Grid:
    """The table from its header down, with rows and columns swapped."""
    grid = table.grid
    if grid.names is not None:
        raise InputError(
            Choice(transpose=True),
            " is for a workbook or text; lay this table out with a subgroup a row",
        )
    start = min(table.header.lines, default=table.header.first)
    return grid.swapped(None if grid.pointed else start)
