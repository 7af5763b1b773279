"""The constants that practitioners look up, computed for any family and size."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING, Any, NamedTuple, overload

import numpy as np

from grouprange.errors import InputError, real_number, whole_number
from grouprange.results import Note, Result, jsonable, public_fields
from grouprange.theory.chi import c4, matching_df
from grouprange.theory.distribution import range_distribution
from grouprange.theory.families.lookup import DistLike, family_of
from grouprange.theory.family import Family, checked_size, checked_trim
from grouprange.theory.variable import logit

if TYPE_CHECKING:
    import polars as pl

_USUAL_SIZES = range(2, 101)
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
    """One subgroup size's constants, with R the subgroup's range.

    Attributes
    ----------
    dist : str
        The family's name.
    trim : int
        How many values are dropped from each end of a subgroup.
    subgroups : int
        The number of ranges that `d2_star` and `degrees_of_freedom` are for.
    size : int
        The subgroup size.
    d2, d3 : float
        The mean and the standard deviation of R/σ.
    d2_exact, d3_squared_exact : Fraction or None
        d2 and d3² as fractions, where they are rational and short.
    median : float
        The median of R/σ, often called d4.
    D1, D2 : float
        A range chart's three-sigma limits (LCL and UCL), as multiples of σ.
    D3, D4 : float
        The same, as multiples of the mean range.
    A2 : float
        The distance to a mean chart's three-sigma limits, as a multiple of the mean range.
    c4 : float or None
        The mean of S/σ, for the standard deviation S; None unless the family is the normal.
    d2_star : float
        √(d2² + d3²/subgroups), as gauge studies use it.
    degrees_of_freedom : float
        Those of a standard deviation that is as precise as the mean of `subgroups` ranges.
    probabilities, quantiles : tuple of float
        The probabilities that were asked for, and the points of R/σ that have them below.
    notes : tuple of Note
        Reasons for caution.

    Examples
    --------
    >>> import grouprange as gr
    >>> five = gr.constants(5)
    >>> print(f"{five.d2:.3f} {five.A2:.3f} {five.D4:.3f}")
    2.326 0.577 2.114
    """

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
    """Several sizes' constants: iterate over the rows, or look one up by its size.

    Attributes
    ----------
    rows : tuple of Constants
        In the order in which the sizes were given.

    Examples
    --------
    >>> import grouprange as gr
    >>> table = gr.constants(range(2, 11))
    >>> len(table), round(table[10].d2, 3)
    (9, 3.078)
    """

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

    def to_frame(self) -> "pl.DataFrame":
        """The table as a data frame.

        Returns
        -------
        polars.DataFrame
            A row for each size. A quantile's column is named like `q0.975`.

        Examples
        --------
        >>> import grouprange as gr
        >>> frame = gr.constants([2, 3], dist="exponential").to_frame()
        >>> frame.select("size", "d2").rows()
        [(2, 1.0), (3, 1.5)]
        """
        import polars as pl

        return pl.DataFrame([columns_of(row) for row in self.rows])


def columns_of(row: Constants) -> dict[str, float]:
    """A row's numbers under their headings, for text, CSV and frames alike."""
    names = ("size", "d2", "d3", "median", "A2", "D1", "D2", "D3", "D4", "c4", "d2_star")
    columns = {name: getattr(row, name) for name in (*names, "degrees_of_freedom")}
    columns |= {f"q{p!r}": q for p, q in zip(row.probabilities, row.quantiles, strict=True)}
    return {name: number for name, number in columns.items() if number is not None}


@overload
def constants(
    size: int,
    *,
    dist: DistLike = "normal",
    trim: int = 0,
    subgroups: int = 1,
    quantiles: Iterable[float] = (),
) -> Constants: ...
@overload
def constants(
    size: Iterable[int],
    *,
    dist: DistLike = "normal",
    trim: int = 0,
    subgroups: int = 1,
    quantiles: Iterable[float] = (),
) -> ConstantsTable: ...
def constants(
    size: int | Iterable[int],
    *,
    dist: DistLike = "normal",
    trim: int = 0,
    subgroups: int = 1,
    quantiles: Iterable[float] = (),
) -> Constants | ConstantsTable:
    """d2 = E[R]/σ, d3 = sd(R)/σ and the chart factors, for one size or a table of several.

    Parameters
    ----------
    size : int or iterable of int
        The subgroup size, from 2 to 10^6; or up to 10,000 of them.
    dist : str or SciPy distribution, default "normal"
        The data's family, such as "exponential", "weibull:1.5" or `scipy.stats.gamma(2)`.
        Its location and scale don't matter.
    trim : int, default 0
        How many values to drop from each end of a subgroup before taking its range.
    subgroups : int, default 1
        d2* and its degrees of freedom are for the mean of this many ranges.
    quantiles : iterable of float, optional
        The probabilities at which to give points of R/σ.

    Returns
    -------
    Constants or ConstantsTable
        A table if `size` is an iterable.

    Raises
    ------
    InputError
        If a size is too small for the trim, or the family is unknown or has no finite variance.

    Examples
    --------
    >>> import grouprange as gr
    >>> round(gr.constants(5).d2, 6)
    2.325929
    >>> [round(row.d2, 3) for row in gr.constants([2, 5], dist="weibull:1.5")]
    [1.09, 2.244]
    """
    family, trim = family_of(dist), checked_trim(trim)
    subgroups = whole_number("subgroups", subgroups, 1, 10**18)
    wanted = quantiles if isinstance(quantiles, Iterable) else [quantiles]
    probabilities = tuple(real_number("a quantile", q, 1e-13, 1 - 1e-13) for q in wanted)
    sizes = size if isinstance(size, Iterable) and not isinstance(size, str) else [size]
    checked = [checked_size(j, trim) for j in islice(sizes, MAX_ROWS + 1)]
    if not 0 < len(checked) <= MAX_ROWS:
        raise InputError(f"give from 1 to {MAX_ROWS:,} sizes at a time")
    if family.is_normal and not trim and max(checked) in _USUAL_SIZES:
        family.moments(_USUAL_SIZES, 0)  # they cost little more than one, and a loop wants them all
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
