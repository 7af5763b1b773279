"""What the cells show of their decimal mark."""

import polars as pl

from grouprange.reading.words.cells import NUMBER
from grouprange.reading.words.phrases import either
from grouprange.wording import Choice

DECIMAL_CHOICES = either(
    [Choice("Decimal comma", decimal=","), Choice("Decimal point", decimal=".")]
)


def either_way(marks: str = ".,") -> str:
    """The pattern of a number like 1.234, whose mark may be decimal or may group thousands."""
    return rf"^[-+−–]?[1-9][0-9]{{0,2}}[{marks}][0-9]{{3}}$"


def evident_decimal(cells: pl.Series, stored: bool = False) -> str | None:
    """The decimal mark that most of the cells call for, if any cell does."""
    if stored:
        cells = cells.filter(cells.cast(pl.Float64, strict=False).is_null())
    point, comma = (cells.str.contains(pattern) for pattern in NUMBER.values())
    points, commas = (point & ~comma).sum(), (comma & ~point).sum()
    if points == commas == 0:
        return None
    return "." if points >= commas else ","
