"""Tables laid out like the paper form, where each subgroup runs down a column."""

import re
from dataclasses import replace

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import words
from grouprange.reading.cells import is_word
from grouprange.reading.grid import Grid, check_width, numbered
from grouprange.reading.table import Table


def runs_down(table: Table) -> bool:
    """Whether the rows are called Reading 1, Reading 2, ..., and the columns are only counted."""
    if not table.is_held or len(table.columns) < 4:
        return False
    stems = (re.sub("[0-9]+", "", c.heading) for c in table.columns[1:] if is_word(c.heading))
    if not all(words.means(stem, f"(?:{words.GROUP}|{words.SUMMARY}|#)") for stem in stems):
        return False
    names = map(words.bare, table.sample["0"].drop_nulls())
    counts = [int(found[1]) for name in names if (found := re.fullmatch(words.NTH_VALUE, name))]
    return counts == list(range(1, len(counts) + 1)) and 2 <= len(counts) < len(table.columns)


def transposed(table: Table) -> Grid:
    """The table from its header down, with rows and columns swapped."""
    grid = table.grid
    if not table.is_held:
        raise InputError(
            "--transpose is for a workbook, or for text of up to 1 MB; lay this table out with a"
            " subgroup a row"
        )
    start = min(table.header.lines, default=table.header.first)
    cells = grid.cells.filter(pl.col("line") >= start).drop("line").collect()
    cells = cells.filter(pl.any_horizontal(pl.all() != ""))
    keys = [str(i) for i in range(check_width(len(cells)))]
    swapped = cells.fill_null("").transpose(column_names=keys)
    return replace(
        grid,
        cells=numbered(swapped.lazy()),
        description=f"{grid.description}, transposed from {grid.line} {start} down",
        flags=(*grid.flags, "--transpose"),
        transposed=True,
    )
