"""A stop about layout offers to read a block of cells instead, with the likeliest filled in."""

from collections.abc import Iterator
from contextlib import contextmanager

from grouprange.errors import InputError
from grouprange.reading.formats.grid import Grid
from grouprange.reading.options import LARGEST_SUBGROUP, Options
from grouprange.reading.stops import Unclear
from grouprange.reading.table.block import likeliest_block
from grouprange.reading.words.phrases import either
from grouprange.wording import Choice


@contextmanager
def pointing(grid: Grid, options: Options) -> Iterator[None]:
    try:
        yield
    except Unclear as stop:
        if grid.pointed or grid.names is not None:
            raise InputError(stop.message) from None
        blocks = [] if stop.of_named_columns else _offers(grid, options)
        offers = either(blocks or [Choice(cells=...)])
        raise InputError(stop.message, ". Or point at the readings, with ", offers) from None


def _offers(grid: Grid, options: Options) -> list[Choice]:
    # A block of bare readings lacks the columns that the options name.
    block = None if any(options.names.values()) else likeliest_block(grid)
    if block is None:
        return []
    cells = str(block)
    if block.is_one_row or block.is_one_column:
        return [Choice(f"The values in {cells}", cells=cells)]
    if options.size is not None:  # which is for values in one line
        return []
    if options.transpose:
        return [Choice(f"Each column of {cells} is a subgroup", cells=cells)]
    across = Choice(f"Each row of {cells} is a subgroup", cells=cells)
    down = Choice(f"Each column of {cells} is a subgroup", cells=cells, transpose=True)
    height, width = block.bottom - block.top + 1, block.right - block.left + 1
    if height < width:
        return [down, across]
    return [across, down] if height <= LARGEST_SUBGROUP else [across]
