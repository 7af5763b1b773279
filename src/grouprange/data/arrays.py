"""Lists, arrays and series as NumPy numbers, with NaN for whatever is missing."""

import numbers
import sys
from collections.abc import Iterator, Mapping, Sequence, Set
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from grouprange.data.samples import EXACT_INTEGERS, Numbers
from grouprange.errors import InputError

if TYPE_CHECKING:
    import narwhals as nw


def as_numbers(data: Any, name: str) -> Numbers:
    """The data as an array of its own numeric type: a view where possible, never changed."""
    if isinstance(data, str | bytes | Mapping | Set):
        raise InputError(
            f"{name} is a {type(data).__name__}; give numbers in a list, an array or a frame,"
            " or read a file with grouprange.read(path)"
        )
    if isinstance(data, Iterator):
        data = list(data)
    if (series := as_series(data)) is not None:
        data = _items_of(series, name)
    elif isinstance(data, list | tuple) and _holds_masks(data):
        data = [as_numbers(item, name) if item is not np.ma.masked else np.nan for item in data]
    try:
        array = np.asanyarray(data)
    except ValueError:
        raise InputError(f"{name} mixes numbers and lists; give one or the other") from None
    if array.dtype.kind not in "iuf":
        items = array if isinstance(data, np.ndarray) else np.array(data, dtype=object)
        array = np.reshape([_number(item, name) for item in items.ravel()], array.shape)
    elif type(array) is not np.ndarray and np.ma.is_masked(array):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    return np.asarray(array)


def _items_of(series: "nw.Series[Any]", name: str) -> Any:
    import narwhals as nw

    dtype = series.dtype
    if dtype.is_nested() or (dtype == nw.Object and any(map(_is_list, series.head(100)))):
        raise InputError(f"{name} holds lists, not numbers; give one number a row")
    if dtype in (nw.Int128, nw.UInt128):  # NumPy has no such type
        items = series.to_list()
        fits = all(item is not None and -(2**63) <= item < 2**63 for item in items)
        return np.array(items, dtype=np.int64 if fits else object)
    plain = dtype.is_float() or (dtype.is_integer() and not series.null_count())
    return series.to_numpy() if plain else series.to_list()


def _is_list(item: object) -> bool:
    return isinstance(item, list | tuple | np.ndarray)


def _holds_masks(items: Sequence[object]) -> bool:
    """NumPy drops the masks of a list's items. There can be none unless `numpy.ma` is loaded."""
    masked = sys.modules.get("numpy.ma")
    kinds = set(map(type, items)) if masked else ()
    return any(issubclass(kind, np.ma.MaskedArray) for kind in kinds)


def as_series(data: object) -> "nw.Series[Any] | None":
    """A pandas, Polars or Arrow series in Narwhals's wrapper; None for anything else."""
    if is_plain(data):
        return None
    import narwhals as nw

    if (pyarrow := nw.dependencies.get_pyarrow()) and isinstance(data, pyarrow.Array):
        data = pyarrow.chunked_array([data])
    wrapped = nw.from_native(data, allow_series=True, pass_through=True)
    return wrapped if isinstance(wrapped, nw.Series) else None


def check_aligned(values: Any, labels: Any) -> None:
    """Labels pair with values by position, where a pandas user would expect the index."""
    first, second = (getattr(each, "index", None) for each in (values, labels))
    indexed = all(hasattr(index, "equals") for index in (first, second))
    if indexed and first is not None and len(values) == len(labels) and not first.equals(second):
        raise InputError(
            "the values and the group labels have different indexes; align them, or pair them by"
            " position with group=labels.to_numpy()"
        )


def is_plain(data: object) -> bool:
    """Whether this is Python's or NumPy's own, so that Narwhals needn't be imported."""
    return isinstance(data, list | tuple | range | np.ndarray | numbers.Number)


def is_missing(item: object) -> bool:
    """None, a masked item, pandas's NA, or NaN or NaT, which differ from themselves."""
    if item is None or item is np.ma.masked or type(item).__name__ == "NAType":
        return True
    return not isinstance(item, np.ndarray) and item != item


def _number(item: object, name: str) -> float:
    if is_missing(item):
        return np.nan
    if isinstance(item, bool | np.timedelta64) or not isinstance(item, numbers.Real | Decimal):
        raise InputError(
            f"{name} holds the {type(item).__name__} {str(item)[:40]!r}, which is not a number;"
            " convert it to one, or to NaN if it is missing"
        )
    if isinstance(item, numbers.Integral) and abs(int(item)) > EXACT_INTEGERS:
        raise InputError(
            f"{name} holds integers too large to convert exactly; subtract a common offset first"
        )
    return float(item)
