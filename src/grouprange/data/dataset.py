"""Data from a file, with an account of how it was read."""

from dataclasses import dataclass

from grouprange.data.samples import Grouped, Series
from grouprange.results import Result

A_FRAME = "a data frame"  # the source of a reading that has no file


@dataclass(frozen=True, repr=False)
class Reading(Result):
    """How a file was read: in sentences, and as the flags that would say the same."""

    source: str
    lines: tuple[str, ...]
    flags: tuple[str, ...]


@dataclass(frozen=True, repr=False, eq=False)
class Dataset:
    """What `read` returns. Pass it to `estimate` or `chart`."""

    _sample: Grouped | Series
    reading: Reading

    def __repr__(self) -> str:
        return repr(self.reading)
