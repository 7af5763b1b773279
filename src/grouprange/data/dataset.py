"""Data from a file, with an account of how it was read."""

from collections.abc import Mapping
from dataclasses import dataclass

from grouprange.data.samples import Grouped, Series
from grouprange.results import Note, Result

A_FRAME = "a data frame"  # the source of a reading that has no file


@dataclass(frozen=True, repr=False)
class Reading(Result):
    """How a file was read: in sentences, and as the flags that would say the same."""

    source: str
    lines: tuple[str, ...]
    flags: tuple[str, ...]


@dataclass(frozen=True)
class Context:
    """What a file tells besides its values."""

    notes: tuple[Note, ...] = ()
    unit: str | None = None  # of event times' gaps, or of durations
    offset: int = 0  # taken from long integers, so that they fit double precision
    lsl: float | None = None
    usl: float | None = None
    target: float | None = None


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """What `read` returns. Pass it to `estimate` or `chart`."""

    _sample: Grouped | Series
    reading: Reading
    _context: Context = Context()
    _stages: "Mapping[str, Dataset] | None" = None  # in order, if it was read with `stage`

    def __repr__(self) -> str:
        return repr(self.reading)
