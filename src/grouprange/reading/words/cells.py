"""What the text of a cell means. The patterns suit both Python's `re` and Polars."""

import re
from functools import lru_cache

import polars as pl

_ABSENT = r"NA N/A N.A. NaN -NaN NaT null none nil missing <NA> #N/A #NV \N - – — . * ?"
MISSING = rf"(?i)^(?:|{'|'.join(map(re.escape, _ABSENT.split()))}|[-–—.*?]+)$"
COMMENT = r"^(?:#|//|```)"
RULE = r"^:?[-–—=_]+:?$"
NO_DIGITS = "^[^0-9]+$"  # among rows called 1, L2 or 3 May, such a name stands out in any language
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
DURATION = (
    r"^(?P<sign>-)?(?P<h>[0-9]{1,9}):(?P<m>[0-5][0-9])(?::(?P<s>[0-5][0-9](?:[.,][0-9]+)?))?$"
)


def number_pattern(decimal: str, marks: str) -> str:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{marks}{SPACES}][0-9]{{3}})+)"
    digits = rf"(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)"
    return rf"^[-+−–]?{digits}(?:[eE][-+−]?[0-9]+)?$"


NUMBER = {".": number_pattern(".", ","), ",": number_pattern(",", ".")}
ANY_NUMBER = "|".join(NUMBER.values())
_NUMBER = re.compile(ANY_NUMBER)
EXACT = pl.Decimal(38, 18)  # holds any 64-bit integer, and a second to 18 places


def is_missing(cell: str) -> bool:
    return not cell[:1].isdigit() and bool(re.match(MISSING, cell))


def is_number(cell: str) -> bool:
    return _NUMBER.match(cell) is not None


def is_datum(cell: str) -> bool:
    """Whether the cell is a number, a date, a time of day or a duration."""
    return _NUMBER.match(cell) is not None or _is_time(cell)


@lru_cache(maxsize=4096)
def _is_time(cell: str) -> bool:
    if not re.search("[0-9]", cell):  # which spares most files the patterns' compiling
        return False
    return bool(re.match(MOMENT, cell) or re.match(DURATION, cell))


def is_word(cell: str) -> bool:
    return not is_missing(cell) and not is_datum(cell)


def present(text: pl.Expr) -> pl.Expr:
    """The text, or null where it spells a missing value."""
    return pl.when(~text.str.contains(MISSING)).then(text)
