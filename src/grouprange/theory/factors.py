"""The constants that practitioners look up, computed for any family and size."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, overload

import numpy as np

from grouprange.errors import InputError, real_number, whole_number
from grouprange.results import Note, Result, jsonable, public_fields
from grouprange.theory.chi import c4, matching_df
from grouprange.theory.distribution import range_distribution
from grouprange.theory.families.lookup import family_of
from grouprange.theory.family import Family, checked_size, checked_trim
from grouprange.theory.variable import logit

MAX_ROWS = 10_000


class _Point(NamedTuple):
    ratio: float  # R/σ
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True)
class _Ranges:
    """The ranges of a table's sizes, whose quantiles are far quicker to find together."""

    family: Family
    sizes: tuple[int, ...]
    trim: int

    @cached_property
    def medians(self) -> dict[int, float]:
        return {size: point.ratio for size, point in self.quantiles(0.5).items()}

    def quantiles(self, probability: float) -> dict[int, _Point]:
        t = float(logit(np.array(probability)))
        ratios = self.family.range_quantiles(np.array(self.sizes), self.trim, t).tolist()
        return {
            size: self._from_table(size, probability) if math.isnan(ratio) else _Point(ratio)
            for size, ratio in zip(self.sizes, ratios, strict=True)
        }

    def _from_table(self, size: int, probability: float) -> _Point:
        distribution = range_distribution(size, dist=self.family, trim=self.trim)
        return _Point(float(distribution.ppf(probability)), distribution.notes)


@dataclass(frozen=True, repr=False)
class Constants(Result):
    """One size's constants. D1 to D4 and A2 give three-sigma limits; c4 is the normal's only."""

    dist: str
    trim: int
    subgroups: int
    size: int
    d2: float
    d3: float
    d2_exact: Fraction | None
    d3_squared_exact: Fraction | None
    D1: float
    D2: float
    D3: float
    D4: float
    A2: float
    c4: float | None
    d2_star: float
    degrees_of_freedom: float
    probabilities: tuple[float, ...]
    quantiles: tuple[float, ...]
    notes: tuple[Note, ...]
    _ranges: _Ranges = field(compare=False)

    @property
    def median(self) -> float:
        """The median of R/σ, often called d4. It is costly, so it is computed on demand."""
        return self._ranges.medians[self.size]

    def to_dict(self) -> dict[str, Any]:
        return ConstantsTable((self,)).to_dict()


@dataclass(frozen=True, repr=False)
class ConstantsTable(Result):
    """Several sizes' constants: iterate over the rows, or look one up by its size."""

    rows: tuple[Constants, ...]

    def __iter__(self) -> Iterator[Constants]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, size: int) -> Constants:
        for row in self.rows:
            if row.size == size:
                return row
        raise KeyError(f"the table has no size {size!r}; for a row by its position, use .rows")

    def to_dict(self) -> dict[str, Any]:
        rows = [public_fields(row) | {"median": row.median} for row in self.rows]
        shared = {key: rows[0][key] for key in ("dist", "trim", "subgroups", "probabilities")}
        return shared | {
            "rows": [{k: v for k, v in row.items() if k not in {*shared, "notes"}} for row in rows],
            "notes": jsonable([note for row in self.rows for note in row.notes]),
        }


@overload
def constants(
    size: int,
    *,
    dist: object = "normal",
    trim: int = 0,
    subgroups: int = 1,
    quantiles: Iterable[float] = (),
) -> Constants: ...
@overload
def constants(
    size: Iterable[int],
    *,
    dist: object = "normal",
    trim: int = 0,
    subgroups: int = 1,
    quantiles: Iterable[float] = (),
) -> ConstantsTable: ...
def constants(
    size: int | Iterable[int],
    *,
    dist: object = "normal",
    trim: int = 0,
    subgroups: int = 1,
    quantiles: Iterable[float] = (),
) -> Constants | ConstantsTable:
    """d2 = E[R]/σ, d3 = sd(R)/σ and the chart factors, for one size or a table of several.

    d2* = √(d2² + d3²/subgroups) is for the mean of that many ranges. `quantiles` are the
    probabilities at which to give points of R/σ.

    >>> round(constants(5).d2, 6)
    2.325929
    """
    family, trim = family_of(dist), checked_trim(trim)
    subgroups = whole_number("subgroups", subgroups, 1, 10**18)
    wanted = quantiles if isinstance(quantiles, Iterable) else [quantiles]
    probabilities = tuple(real_number("a quantile", q, 1e-13, 1 - 1e-13) for q in wanted)
    sizes = size if isinstance(size, Iterable) and not isinstance(size, str) else [size]
    checked = [checked_size(j, trim) for j in islice(sizes, MAX_ROWS + 1)]
    if not 0 < len(checked) <= MAX_ROWS:
        raise InputError(f"give from 1 to {MAX_ROWS:,} sizes at a time")
    family.moments(checked, trim)  # all sizes in one batch
    ranges = _Ranges(family, tuple(checked), trim)
    columns = [ranges.quantiles(probability) for probability in probabilities]
    rows = tuple(
        _row(ranges, j, subgroups, probabilities, [column[j] for column in columns])
        for j in checked
    )
    return ConstantsTable(rows) if sizes is size else rows[0]


def _row(
    ranges: _Ranges,
    size: int,
    subgroups: int,
    probabilities: tuple[float, ...],
    points: list[_Point],
) -> Constants:
    family, trim = ranges.family, ranges.trim
    moments = family.moments([size], trim)[size]
    d2, d3 = moments.d2, moments.d3
    notes = [*family.accuracy_notes([size], trim), *(n for point in points for n in point.notes)]
    d2_exact, d3_squared_exact = family.exact_moments(size, trim) or (None, None)
    return Constants(
        dist=family.name,
        trim=trim,
        subgroups=subgroups,
        size=size,
        d2=d2,
        d3=d3,
        d2_exact=d2_exact,
        d3_squared_exact=d3_squared_exact,
        D1=max(0.0, d2 - 3 * d3),
        D2=d2 + 3 * d3,
        D3=max(0.0, 1 - 3 * d3 / d2),
        D4=1 + 3 * d3 / d2,
        A2=3 / (d2 * math.sqrt(size)),
        c4=c4(size) if family.is_normal else None,
        d2_star=math.sqrt(d2**2 + d3**2 / subgroups),
        degrees_of_freedom=matching_df(1 / (subgroups * moments.merit)),
        probabilities=probabilities,
        quantiles=tuple(point.ratio for point in points),
        notes=tuple(dict.fromkeys(notes)),
        _ranges=ranges,
    )
