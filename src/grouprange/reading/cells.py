"""What the text of a cell means. The patterns suit both Python's `re` and Polars."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

import polars as pl

from grouprange.errors import InputError

_ABSENT = r"NA N/A N.A. NaN -NaN NaT null none nil missing <NA> #N/A #NV \N - – — . * ?"
ABSENT = [""] + [
    case(word) for word in _ABSENT.split() for case in (str, str.lower, str.upper, str.title)
]
MISSING = rf"(?i)^(?:|{'|'.join(map(re.escape, _ABSENT.split()))}|[-–—.*?]+)$"
COMMENT = r"^(?:#|//|```)"
RULE = r"^:?[-–—=_]+:?$"
SPACES = " '\u2019\xa0\u202f\u2009"  # what may group digits, whichever the decimal mark
SHEET_ERROR = r"^#(?:N/A|NV|[A-Z/0]+[!?]|#+)$"
# Meant as a measurement, yet no number: <0.5, 24.6 mm, approx. 12
FLAWED = (
    r"(?i)^(?:(?:[<>≤≥~≈$€£]=?|approx\.?|about|ca\.?)\s*-?[.,]?\d.*"
    r"|-?\d+[.,]\d+\D{0,8}|-?\d+(?: ?[%*?-]| \D{1,4})|\([\d.,]+\)|[-+]?inf(?:inity)?"
    r"|-?\d+\.\d+[,; ]+-?\d.*|.?[\uff10-\uff19]\S*)$"
)
DATE = (
    r"[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}"
    r"|[0-9]{1,2}[-. ]*[A-Za-z]{3,9}[-., ]+[0-9]{2,4}|[A-Za-z]{3,9}\.? [0-9]{1,2},? [0-9]{4}"
)
CLOCK = (
    r"(?P<hour>[0-9]{1,2}):(?P<minute>[0-5][0-9])"
    r"(?::(?P<second>[0-5][0-9])(?:[.,](?P<fraction>[0-9]+))?)?\s?(?P<half>[AaPp][Mm])?"
)
ZONE = r"Z|(?:UTC|GMT)? ?(?:(?P<sign>[-+])(?P<east>[0-9]{1,2}?):?(?P<more>[0-9]{2})?)?"
MOMENT = rf"^(?P<date>{DATE})?(?:(?:^|T|,? +){CLOCK} ?(?P<zone>{ZONE}))?$"


def _number(decimal: str, marks: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{marks}{SPACES}][0-9]{{3}})+)"
    digits = rf"(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    return rf"^[-+−–]?{digits}(?:[eE][-+−]?[0-9]+)?$"


NUMBER = {".": _number(".", ","), ",": _number(",", ".")}
ANY_NUMBER = "|".join(NUMBER.values())
EITHER_WAY = r"^[-+−–]?[1-9][0-9]{0,2}[.,][0-9]{3}$"
EXACT = pl.Decimal(38, 18)  # holds any 64-bit integer, and a second to 18 places


def is_missing(cell: str) -> bool:
    return bool(re.match(MISSING, cell))


def is_number(cell: str) -> bool:
    return bool(re.match(ANY_NUMBER, cell))


@lru_cache(maxsize=4096)
def is_datum(cell: str) -> bool:
    """Whether the cell is a number, a date or a time of day."""
    return bool(cell) and (is_number(cell) or bool(re.match(MOMENT, cell)))


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_datum(cell)


def present(text: pl.Expr) -> pl.Expr:
    """The text, or null where it spells a missing value."""
    return pl.when(~text.str.contains(MISSING)).then(text)


@dataclass(frozen=True)
class Notation:
    """How numbers are written."""

    decimal: str = "."
    stored: bool = False  # a workbook's own numbers have a point, whatever its text cells have
    thousands: bool = True  # whether the other mark may be a thousands separator

    def plain(self, text: pl.Expr) -> pl.Expr:
        """The number as a program would write it, or null if the text is no number."""
        pattern = NUMBER[self.decimal] if self.thousands else _number(self.decimal, "")
        marks = "." if self.decimal == "," else ","
        # Most cells are plain already; masking them spares a large file the patterns.
        ready = text.cast(pl.Float64, strict=False).is_not_null()
        if self.decimal == "," and not self.stored:
            ready &= ~text.str.contains(".", literal=True)
        rest = pl.when(~ready).then(text)
        tidy = rest.str.replace_many(
            dict.fromkeys(marks + SPACES, "") | {"−": "-", "–": "-", self.decimal: "."}
        )
        return pl.when(ready).then(text).when(rest.str.contains(pattern)).then(tidy)

    def parse(self, text: pl.Expr) -> pl.Expr:
        return self.plain(text).cast(pl.Float64, strict=False).fill_nan(None)


def evident_decimal(cells: pl.Series, stored: bool) -> str | None:
    """The decimal mark that most of the cells call for, if any cell does."""
    if stored:
        cells = cells.filter(cells.cast(pl.Float64, strict=False).is_null())
    point, comma = (cells.str.contains(pattern) for pattern in NUMBER.values())
    points, commas = (point & ~comma).sum(), (comma & ~point).sum()
    return None if points == commas == 0 else "." if points >= commas else ","


def notation_of(cells: pl.Series, others: pl.Series, stored: bool, semicolons: bool) -> Notation:
    """The notation of `cells`, on their own evidence or else on that of the other columns."""
    decimal = evident_decimal(cells, stored) or evident_decimal(others, stored)
    if decimal is None:
        doubtful = cells.filter(cells.str.contains(EITHER_WAY))
        commas = doubtful.filter(doubtful.str.contains(",", literal=True))
        # Semicolons separate cells where the comma is decimal, so only a 987 raises a doubt there.
        if not semicolons:
            doubtful = commas
        elif not cells.str.contains(r"^-?[0-9]{3}$").any():
            doubtful, decimal = doubtful.clear(), "," if len(commas) else "."
        plain = cells.cast(pl.Float64, strict=False).abs().drop_nulls()
        slip = len(plain) > 20 * len(doubtful) and (plain < 100).all()  # refused later, by its line
        if len(doubtful) and not slip:
            raise InputError(
                f"{doubtful[0]!r} may have a decimal mark or a thousands separator."
                " Say which mark is the decimal one, with --decimal , or --decimal ."
            )
    notation = Notation(decimal or ".", stored)
    # Among values near 24.5, the cell 24,647 is a slip of the hand and not twenty-four thousand.
    typical = pl.select(notation.parse(pl.lit(cells)).abs().median()).item()
    return replace(notation, thousands=typical is None or typical >= 100)
