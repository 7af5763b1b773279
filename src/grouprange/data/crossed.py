"""A gauge study's readings: every operator measures every part, more than once."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Self

import numpy as np

from grouprange.data.dataset import Context, Reading
from grouprange.errors import InputError
from grouprange.results import Floats, Ints, Note

MAX_READINGS = 100_000  # a large study has a few hundred
_MAX_PLACES = 20 * MAX_READINGS  # parts × operators × the most trials that any cell has


@dataclass(frozen=True, eq=False)
class Crossed:
    """`values` is part × operator × trial, with NaN where there is no reading.

    A cell is one operator's readings of one part.
    """

    values: Floats
    parts: tuple[str, ...]
    operators: tuple[str, ...]
    reading: Reading | None = None
    notes: tuple[Note, ...] = ()  # from the reading
    context: Context = field(default_factory=Context)  # the file's limits, names and offset

    @classmethod
    def numbered(cls, values: Floats) -> Self:
        """With parts and operators numbered from 1."""
        check_count(values.size)
        parts, operators = (tuple(str(i + 1) for i in range(n)) for n in values.shape[:2])
        return cls(values, parts, operators)

    @classmethod
    def from_rows(
        cls, parts: Sequence[str], operators: Sequence[str], values: Sequence[float]
    ) -> Self:
        """From a part, an operator and a value for each reading, in any order."""
        cells: dict[tuple[str, str], list[float]] = {}
        for part, operator, value in zip(parts, operators, values, strict=True):
            cells.setdefault((part, operator), []).append(value)
        rows, columns = _places(parts), _places(operators)
        trials = max(map(len, cells.values()), default=0)
        if len(rows) * len(columns) * trials > _MAX_PLACES:
            raise InputError(
                f"{len(rows):,} parts and {len(columns):,} operators with up to {trials:,} trials"
                " are no crossed study, in which each operator measures each part equally often."
                " Check which columns are the part and the operator"
            )
        array = np.full((len(rows), len(columns), trials), np.nan)
        for (part, operator), readings in cells.items():
            array[rows[part], columns[operator], : len(readings)] = readings
        return cls(array, tuple(rows), tuple(columns))

    @property
    def present(self) -> Floats:
        """Every reading, cell by cell."""
        return self.values[~np.isnan(self.values)]

    @cached_property
    def counts(self) -> Ints:
        """The number of readings in each cell."""
        counts: Ints = np.sum(~np.isnan(self.values), axis=2)
        return counts

    @cached_property
    def means(self) -> Floats:
        """Each cell's mean. That of equal readings is exactly their value."""
        least = np.nanmin(self.values, axis=2)
        means: Floats = least + np.nanmean(self.values - least[..., None], axis=2)
        return means

    @cached_property
    def ranges(self) -> Floats:
        """Each cell's range, or NaN if it has one reading."""
        spread = np.nanmax(self.values, axis=2) - np.nanmin(self.values, axis=2)
        return np.where(self.counts > 1, spread, np.nan)

    @property
    def trials(self) -> float:
        """The harmonic mean of the counts: a cell's mean is, on average, as sure as of so many."""
        return float(self.counts.size / np.sum(1 / self.counts))


def check_count(count: int) -> None:
    if count > MAX_READINGS:
        raise InputError(
            f"there are more than {MAX_READINGS:,} readings, which is the limit for a gauge study;"
            " give one study's readings alone"
        )


def _places(labels: Sequence[str]) -> dict[str, int]:
    """Each label's position in natural order, where P2 comes before P10."""

    def natural(label: str) -> tuple[str, int, str]:
        stem = label.rstrip("0123456789")
        return stem.casefold(), len(label), label

    return {label: i for i, label in enumerate(sorted(set(labels), key=natural))}
