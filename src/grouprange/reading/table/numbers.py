"""How numbers are written: the decimal mark, and what may group the digits."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from grouprange.errors import InputError
from grouprange.reading.formats.grid import stacked
from grouprange.reading.formats.marks import DECIMAL_CHOICES, either_way, evident_decimal
from grouprange.reading.words.cells import SPACES, number_pattern
from grouprange.results import Floats

_OTHER_MARK = {".": ",", ",": "."}
GROUPED_FROM = 100  # among smaller values, 24,647 is a slip of the hand and not 24 thousand
_CELLS_A_SLIP = 20  # a mark rarer than this is a slip, and raises no doubt about the rest


@dataclass(frozen=True)
class Notation:
    decimal: str = "."
    stored: bool = False  # a workbook's own numbers have a point, whatever its text cells have
    thousands: bool = True  # whether the other mark may be a thousands separator
    stray: str | None = None  # a mark that is a slip in 25.512, since the rest are like 25,498
    doubtful: str | None = None  # a cell that only the user's word makes unambiguous

    def plain(self, text: pl.Expr) -> pl.Expr:
        """The number as a program would write it, or null if the text is no number."""
        other = _OTHER_MARK[self.decimal]
        if self.stray:
            text = pl.when(~text.str.contains(either_way(self.stray))).then(text)
        # Most cells are plain already; masking them spares a large file the patterns.
        ready = text.cast(pl.Float64, strict=False).is_not_null()
        if self.decimal == "," and not self.stored:
            ready &= ~text.str.contains(".", literal=True)
        rest = pl.when(~ready).then(text)
        tidy = rest.str.replace_many(
            dict.fromkeys(other + SPACES, "") | {"−": "-", "–": "-", self.decimal: "."}
        )
        pattern = number_pattern(self.decimal, other if self.thousands else "")
        return pl.when(ready).then(text).when(rest.str.contains(pattern)).then(tidy)

    def parse(self, text: pl.Expr) -> pl.Expr:
        return self.plain(text).cast(pl.Float64, strict=False).fill_nan(None)


def any_number(cells: pl.Series, stored: bool = False) -> pl.Series:
    """The cells as numbers, in whichever notation fits, before their notation is settled."""
    marks = dict.fromkeys((evident_decimal(cells, stored) or ".") + ".,")
    number = pl.coalesce(Notation(mark, stored).parse(pl.col("cell")) for mark in marks)
    return cells.to_frame("cell").select(number).to_series()


def numbers_in(cells: pl.DataFrame, stored: bool = False) -> Floats:
    """The same, of a grid's rows, with NaN where a cell is no finite number."""
    keys = cells.drop("line").columns
    numbers = any_number(stacked(cells, keys), stored).to_numpy().reshape(len(keys), -1).T
    return np.where(np.isfinite(numbers), numbers, np.nan)


def notation_of(
    cells: pl.Series, others: pl.Series, given: str | None, *, stored: bool, semicolons: bool
) -> Notation:
    """The notation of `cells`: as given, or on their evidence, or on that of the other columns."""
    cells = cells.drop_nulls()
    shown = evident_decimal(cells, stored)
    inferred = shown or evident_decimal(others, stored) or _customary(cells, semicolons)
    notation = Notation(given or inferred or ".", stored)
    if notation.decimal != inferred and not shown:
        unclear = cells.filter(cells.str.contains(either_way("," if stored else ".,")))
        if not given:
            raise InputError(
                f"{unclear[0]!r} may have a decimal mark or a thousands separator."
                " Say which mark is the decimal one, with ",
                DECIMAL_CHOICES,
            )
        notation = replace(notation, doubtful=unclear[0] if len(unclear) else None)
    typical = pl.select(notation.parse(pl.lit(cells)).abs().median()).item()
    thousands = typical is None or typical >= GROUPED_FROM
    return replace(notation, thousands=thousands, stray=_stray_mark(cells, stored))


def _customary(cells: pl.Series, semicolons: bool) -> str | None:
    """The decimal mark where no cell shows it; None if custom doesn't settle it either."""
    doubtful = cells.filter(cells.str.contains(either_way()))
    commas = doubtful.filter(doubtful.str.contains(",", literal=True))
    # Semicolons separate cells where the comma is decimal, so only a 987 raises a doubt there.
    if not semicolons:
        doubtful = commas
    elif not cells.str.contains(r"^-?[0-9]{3}$").any():
        return "," if 2 * len(commas) >= len(doubtful) > 0 else "."
    plain = cells.cast(pl.Float64, strict=False).abs().drop_nulls()
    slip = len(plain) > _CELLS_A_SLIP * len(doubtful) and (plain < GROUPED_FROM).all()
    return "." if slip or doubtful.is_empty() else None  # a slip is refused later, by its line


def _stray_mark(cells: pl.Series, stored: bool) -> str | None:
    """Where most cells are like 25,498, one like 25.512 is a slip, whichever mark is decimal."""
    for mark, other in _OTHER_MARK.items():
        usual = 2 * cells.str.contains(either_way(mark)).sum() > len(cells)
        if usual and not (stored and other == "."):
            return other
    return None
