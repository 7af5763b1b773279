"""Columns of limits, read to their end, but held only where they change."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import polars as pl

from grouprange.reading.formats.grid import codes_of
from grouprange.reading.specifications.statements import Statement
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words.cells import present
from grouprange.reading.words.limits import limit_named
from grouprange.results import Ints


@dataclass(frozen=True)
class Runs:
    """A column of limits, as the lines on which its cell changes and the cells from there on."""

    limit: str
    column: Column
    starts: Ints
    codes: Ints  # of `texts`; -1 for a blank
    texts: list[str]

    def statements(self, lines: Ints | None, noun: str) -> Iterator[Statement]:
        """What these lines say, or all of them, at the first line that says it."""
        lines = self.starts if lines is None else lines
        codes = self.codes[np.searchsorted(self.starts, lines, "right") - 1]
        for first in np.sort(np.unique(codes, return_index=True)[1]):
            if codes[first] >= 0:
                yield Statement(self.limit, self.texts[codes[first]], f"{noun} {lines[first]}")


def runs_of(table: SourceTable, columns: list[Column]) -> Iterator[Runs]:
    if not columns:
        return
    changes: dict[Column, list[pl.DataFrame]] = defaultdict(list)
    for batch in table.batches([column.key for column in columns]):
        is_data = batch["why"].is_null() | batch["claim"].is_not_null()
        for column in columns:
            cells = pl.DataFrame({"line": batch["line"], "cell": batch[column.key]}).filter(is_data)
            changed = cells["cell"].rle_id().is_first_distinct()
            changes[column].append(cells.filter(changed).cast({"cell": pl.String}))
    parts = [pl.concat(changes[column]) for column in columns]
    if not parts:
        return
    written = pl.concat(parts).select(present(pl.col("cell").str.strip_chars())).to_series()
    offset = 0
    for column, part in zip(columns, parts, strict=True):
        own, offset = written.slice(offset, len(part)), offset + len(part)
        codes = codes_of(own) - 1
        name = limit_named(column.heading)
        if name and len(part):
            texts = own.drop_nulls().unique().sort().to_list()
            yield Runs(name[0], column, part["line"].to_numpy(), codes, texts)
