"""What every layout does: detect itself, build its sample, and give its options."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self, cast

import numpy as np
import polars as pl

from grouprange.data.labels import joined_labels
from grouprange.data.samples import Grouped, Series
from grouprange.errors import InputError
from grouprange.reading.infer.survey import Survey
from grouprange.reading.table.column import Columns
from grouprange.reading.table.values import Values
from grouprange.results import Ints, Note
from grouprange.wording import Choice

Sample = Grouped | Series
Named = Callable[[str], str]  # an option's columns, as a sentence names them


@dataclass(frozen=True, kw_only=True)
class Layout(ABC):
    """In its `rows`, each column lies under its key, beside "line"."""

    labels: Columns = ()  # what names a subgroup, or a row

    @classmethod
    @abstractmethod
    def detect(cls, survey: Survey) -> Self | None:
        """The layout, if the options name it, or if they are silent and the table shows it."""

    @abstractmethod
    def options(self) -> dict[str, Any]:
        """The options of `read` that say the same, with columns in place of their names."""

    @abstractmethod
    def describe(self, named: Named, row: str) -> list[str]: ...

    @abstractmethod
    def sample(self, rows: pl.DataFrame) -> Sample: ...

    @property
    @abstractmethod
    def numbers(self) -> Columns:
        """The columns to read as numbers."""

    @property
    def levels(self) -> Columns:
        """Those of them that move with the process's level."""
        return self.numbers

    @property
    def texts(self) -> Columns:
        """The columns that the layout parses itself."""
        return ()

    @property
    def required(self) -> Columns:
        """A row with a blank in any of these is left out."""
        return ()

    @property
    def unit(self) -> str | None:
        return None

    @property
    def heading(self) -> str | None:
        """What the headings call the measurements."""
        return (self.numbers[0].heading or None) if len(self.numbers) == 1 else None

    def places(self, rows: pl.DataFrame) -> Ints:
        """Each row's subgroup, or its value in an ungrouped sample, from 0; -1 if it has none."""
        return np.arange(len(rows))

    def prepared(self, rows: pl.DataFrame, values: Values) -> tuple[Self, pl.DataFrame]:
        """Check the rows, and settle what all their parts share."""
        return self, rows

    def doubts(self, rows: pl.DataFrame, survey: Survey) -> Iterator[Note]:
        """Notes on what the rows pool."""
        yield from ()

    def row_names(self, rows: pl.DataFrame) -> Sequence[str] | None:
        if not self.labels:
            return None
        return cast(Sequence[str], joined_labels(rows.select(c.key for c in self.labels)))


@dataclass(frozen=True, kw_only=True)
class SubgroupRows(Layout):
    """A layout in which each row is a subgroup."""

    grouped: bool = False  # whether the user named the labels, which must then be distinct

    def group_option(self) -> dict[str, Any]:
        return {"group": self.labels} if self.grouped else {}

    def row_names(self, rows: pl.DataFrame) -> Sequence[str] | None:
        names = super().row_names(rows)
        if self.grouped and "stage" not in rows:
            labels = pl.Series(names)
            for label in labels.filter(labels.is_duplicated()).head(1):
                raise InputError(
                    f"each row is a subgroup here, yet several have the label {label!r}. Drop ",
                    Choice(group=...),
                    ", or add another that tells them apart",
                )
        return names
