"""Where a sheet has cells. fastexcel takes memory for the empty ones between them too."""

import html
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

from grouprange.reading.addresses import LAST_ROW, Block

MAX_CELLS = 30_000_000  # from A1 to the far corner
_MAX_WASTED = 2_500_000  # cells between a table and its strays, each of which takes 100 bytes
_ROWS_APART, _COLUMNS_APART = 1_000, 20  # a wider gap parts a table from its strays


@dataclass
class Extent:
    """Rows and columns count from 1, and come in spans."""

    rows: set[range] = field(default_factory=set)
    columns: set[range] = field(default_factory=set)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    formulas: list[tuple[int, int]] = field(default_factory=list)
    is_loaded: bool = True  # false if there was no room even for the wanted cells

    def add(self, cells: Block) -> None:
        self.rows.add(range(cells.top, cells.bottom + 1))
        self.columns.add(range(cells.left, cells.right + 1))

    @cached_property
    def whole(self) -> Block:
        return _block(_longest(self.rows, LAST_ROW), _longest(self.columns, LAST_ROW))

    @cached_property
    def table(self) -> Block:
        """The cells less any strays far from them."""
        return _block(_longest(self.rows, _ROWS_APART), _longest(self.columns, _COLUMNS_APART))

    @property
    def has_strays(self) -> bool:
        return self.whole.size - self.table.size > _MAX_WASTED

    @property
    def fits(self) -> bool:
        return not self.has_strays and self.whole.bottom * self.whole.right <= MAX_CELLS


def fitted(
    sheet: bytes,
    wanted: Block | None,
    measure: Callable[[bytes], Extent],
    crop: Callable[[bytes, Block | None], bytes],
) -> tuple[Extent, bytes]:
    """Its extent, and as much of the sheet as there is room for: all, what is wanted, or none."""
    extent = measure(sheet)
    if extent.fits:
        return extent, sheet
    if wanted or extent.has_strays:
        part = crop(sheet, wanted or extent.table)
        if measure(part).fits:
            return extent, part
    extent.is_loaded = False
    return extent, crop(sheet, None)


def _block(rows: range, columns: range) -> Block:
    return Block(rows.start, columns.start, rows.stop - 1, columns.stop - 1)


def _longest(spans: Iterable[range], gap: int) -> range:
    """Of the runs that the spans make, where only a wide gap ends one."""
    runs: list[list[int]] = []
    for span in sorted(spans, key=lambda span: span.start):
        if runs and span.start - runs[-1][1] <= gap:
            runs[-1][1] = max(runs[-1][1], span.stop)
        else:
            runs.append([span.start, span.stop])
    return max((range(*run) for run in runs), key=len, default=range(1, 1))


def attribute(tag: bytes, name: str) -> str:
    found = re.search(rb"""[\s:]%b=(["'])(.*?)\1""" % name.encode(), tag)
    return html.unescape(found[2].decode()) if found else ""
