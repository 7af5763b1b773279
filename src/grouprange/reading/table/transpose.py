"""Tables laid out like the paper form, where each subgroup runs down a column."""

import re
from dataclasses import replace

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.cells import is_word
from grouprange.reading.formats.grid import Grid, check_width, numbered
from grouprange.reading.table.table import SourceTable
from grouprange.wording import Choice

_FEWEST_COLUMNS = 4  # the rows' names, and three subgroups


def runs_down(table: SourceTable) -> bool:
    """Whether the rows are called Reading 1, Reading 2, ..., and the columns are only counted."""
    if table.grid.names is not None or len(table.columns) < _FEWEST_COLUMNS:
        return False
    stems = (re.sub("[0-9]+", "", c.heading) for c in table.columns[1:] if is_word(c.heading))
    if not all(
        vocabulary.means(stem, f"(?:{vocabulary.GROUP}|{vocabulary.SUMMARY}|#)") for stem in stems
    ):
        return False
    names = map(vocabulary.bare, table.sample["0"].drop_nulls())
    counts = [
        int(found[1]) for name in names if (found := re.fullmatch(vocabulary.NTH_VALUE, name))
    ]
    return counts == list(range(1, len(counts) + 1)) and 2 <= len(counts) < len(table.columns)


def transposed(table: SourceTable) -> Grid:
    """The table from its header down, with rows and columns swapped."""
    grid = table.grid
    if grid.names is not None:
        raise InputError(
            Choice(transpose=True),
            " is for a workbook or text; lay this table out with a subgroup a row",
        )
    start = min(table.header.lines, default=table.header.first)
    filled = pl.any_horizontal(pl.exclude("line") != "")
    parts = []
    for batch in grid.scanner.batches() if grid.scanner else [grid.cells.collect()]:
        parts.append(batch.filter(pl.col("line") >= start, filled).select("line", *table.schema))
        check_width(sum(map(len, parts)))
    cells = pl.concat(parts)
    swapped = (
        cells.drop("line").fill_null("").transpose(column_names=[str(i) for i in range(len(cells))])
    )
    hidden = (i for i, line in enumerate(cells["line"]) if table.is_hidden_line(line))
    form = replace(
        grid.format,
        transposed_from=start,
        hidden_lines=tuple(range(c.start + 1, c.stop + 1) for c in grid.format.hidden_columns),
        hidden_columns=tuple(range(i, i + 1) for i in hidden),
    )
    return replace(grid, cells=numbered(swapped.lazy()), format=form, scanner=None, file=None)
