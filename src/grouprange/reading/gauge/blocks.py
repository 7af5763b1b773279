"""The blocks of cells that may be a study by themselves, among a sheet's other tables and notes."""

from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from grouprange.reading.addresses import Block
from grouprange.reading.formats.grid import Grid, Placement, as_rows, keys_of
from grouprange.reading.table.block import likeliest_block

_LABELS, _HEADER_ROWS = 4, 2  # the most columns to the left of the readings, and rows above them


def likely_studies(grid: Grid) -> Iterator[Grid]:
    """The likeliest readings, with all the labels that adjoin them and a header above."""
    readings = None if grid.scanner else likeliest_block(grid)
    if readings is None:
        return
    cells, first = grid.cells.collect(), grid.placement.first_column
    numbers = pl.Series([grid.placement.cell(line, 0)[0] for line in cells["line"]])

    def part(block: Block) -> pl.DataFrame:
        keys = keys_of(block.right - first + 1)[block.left - first :]
        inside = cells.filter(numbers.is_between(block.top, block.bottom)).select("line", *keys)
        return inside.rename(dict(zip(keys, keys_of(len(keys)), strict=True)))

    left = readings.left
    while left > max(first, readings.left - _LABELS):
        beside = readings._replace(left=left - 1, right=left - 1)
        if not any(row.filled for row in as_rows(part(beside))):
            break
        left -= 1
    for top in range(max(1, readings.top - _HEADER_ROWS), readings.top):
        block = readings._replace(top=top, left=left)
        if len(as_rows((inside := part(block)).head(1))[0].filled) > 1:
            yield replace(
                grid,
                cells=inside.lazy(),
                format=replace(grid.format, block=block),
                placement=Placement(left, grid.placement.rowless_lines),
                first_line=inside["line"][0],
            )
