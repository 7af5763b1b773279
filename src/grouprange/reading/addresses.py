"""Cells' addresses, as a spreadsheet shows them. Rows and columns count from 1."""

import re
from typing import NamedTuple, Self

from grouprange.errors import InputError
from grouprange.wording import Choice

LAST_COLUMN, LAST_ROW = 16_384, 10**12  # a sheet's XFD; text may run far below a sheet's last row
_CORNER = r"\$?([A-Z]{1,9})(?:\$?([0-9]{1,30}))?"


def letters_of(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (letters_of(before) if before else "") + chr(ord("A") + last)


def column_of(letters: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**i for i, letter in enumerate(letters[::-1]))


class Block(NamedTuple):
    """A rectangle of cells, with its edges."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    def parse(cls, address: object) -> Self:
        """From B4:M8, or B4:M or B:M to run down to the last row."""
        found = re.fullmatch(rf"{_CORNER} *: *{_CORNER}", str(address).strip().upper())
        if not found:
            raise InputError(
                f"{address!r} is no block of cells; ",
                Choice(cells=...),
                " takes two corners, like B4:M8, or B4:M to run down to the last row",
            )
        top, bottom = sorted((int(found[2] or 1), int(found[4] or LAST_ROW)))
        left, right = sorted((column_of(found[1]), column_of(found[3])))
        if top < 1 or bottom > LAST_ROW or right > LAST_COLUMN:
            raise InputError(
                f"no sheet has the cells {address}, since rows start at 1 and columns end at"
                f" {letters_of(LAST_COLUMN)}; correct ",
                Choice(cells=...),
            )
        return cls(top, left, bottom, right)

    def __str__(self) -> str:
        bottom = "" if self.bottom == LAST_ROW else self.bottom
        return f"{letters_of(self.left)}{self.top}:{letters_of(self.right)}{bottom}"

    def within(self, other: "Block") -> "Block | None":
        """The cells that lie in both, if any do."""
        top, left = max(self.top, other.top), max(self.left, other.left)
        bottom, right = min(self.bottom, other.bottom), min(self.right, other.right)
        return Block(top, left, bottom, right) if top <= bottom and left <= right else None

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * self.width

    @property
    def is_one_row(self) -> bool:
        return self.top == self.bottom and self.left < self.right

    @property
    def is_one_column(self) -> bool:
        return self.left == self.right
