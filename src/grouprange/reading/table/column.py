"""One column of a table."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    key: str  # its name in the grid: its position from 0
    heading: str

    @property
    def position(self) -> int:
        """From 0."""
        return int(self.key)

    @property
    def place(self) -> str:
        return f"column {self.position + 1}"

    @property
    def name(self) -> str:
        return self.heading or self.place

    def __str__(self) -> str:
        return repr(self.heading) if self.heading else self.place


Columns = tuple[Column, ...]
