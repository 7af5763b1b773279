"""Whatever a caller passes as data, recognised as one of the shapes in `samples`."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from grouprange.data.arrays import as_numbers, check_aligned, is_plain
from grouprange.data.dataset import About, Context, Dataset, Reading
from grouprange.data.matrix import Matrix
from grouprange.data.samples import Grouped, Numbers, Series
from grouprange.errors import InputError, whole_number
from grouprange.results import Ints
from grouprange.wording import Choice

_FEW_VALUES = 1000  # fewer labelled values than this are grouped quicker than Polars can start


def take(
    data: Any, *, value: object, group: object, size: int | None, shuffle: int | None
) -> tuple[Grouped | Series, Reading | None, Context]:
    """The sample; and, if its layout came from `read`, how it was read and what else was found."""
    found = _recognise(data, value, group, size)
    if isinstance(found, Dataset):
        sample, reading, context = found._sample, found.reading, found._context
    else:
        name = value if isinstance(value, str) else getattr(data, "name", None)  # a series' own
        names = (name,) if name and isinstance(name, str) else ()
        sample, reading, context = found, None, Context(names=names, about=About(*names))
    if not isinstance(sample, Series):
        if shuffle is not None or (size is not None and (reading is None or found is data)):
            raise InputError(
                Choice(size=...) if shuffle is None else Choice(shuffle=...),
                " is for an ungrouped sample, and this data is in subgroups already; leave it out",
            )
        return sample, reading, context
    if size is not None:
        size = whole_number("size", size, 1)
        sample = replace(sample, size=None if size == 1 else size)  # 1 means individuals
    if shuffle is not None:
        generator = np.random.default_rng(whole_number("shuffle", shuffle, 0))
        sample = Series(generator.permutation(sample.values), sample.size)
        context = replace(context, about=replace(context.about, dates=None, remarks={}))
    return sample, reading, context


def _recognise(
    data: Any, value: object, group: object, size: int | None
) -> Dataset | Grouped | Series:
    if isinstance(data, Dataset):
        if value is not None or group is not None:
            raise InputError("this data has been read already; give value and group to read()")
        return data
    if not is_plain(data):
        from grouprange.data import frames

        if frames.is_frame(data):
            if value is None and group is None and frames.columns_of(data) is not None:
                return _inferred(data, size)
            return frames.from_columns(data, value, group)
    if value is not None or isinstance(group, str):
        raise InputError(
            "value and group name the columns of a frame, and this isn't one; for plain values,"
            " give group a label for each"
        )
    return _from_numbers(data, group)


def _inferred(frame: Any, size: int | None) -> Dataset:
    from grouprange.reading.api import read

    try:
        return read(frame, size=size)
    except InputError as error:
        if not any(isinstance(part, Choice) for part in error.message.parts):
            raise
        raise InputError(
            error.message, ". Such options go to grouprange.read(frame, ...)"
        ) from None


def _from_numbers(data: Any, group: object) -> Grouped | Series:
    if group is None and is_ragged(data):
        data, group = flattened(data)
    values = as_numbers(data, "data")
    if values.size < 2:
        raise InputError(f"a range needs at least 2 values, and the data has {values.size}")
    if values.ndim == 2 and values.shape[1] == 1:
        values = values[:, 0]
    if values.ndim > (2 if group is None else 1):
        raise InputError(
            f"the data has {values.ndim} dimensions; give a flat sample, with or without group"
            " labels, or a matrix with a subgroup a row"
        )
    if group is not None:
        check_aligned(data, group)
        return _labelled(values, group)
    return Series(values) if values.ndim == 1 else Matrix(values)


def is_ragged(data: Any) -> bool:
    nested = isinstance(data, list | tuple) and data and all(map(_is_row, data))
    return bool(nested) and len({len(row) for row in data}) > 1


def flattened(ragged: Any) -> tuple[Numbers, Ints]:
    """The values, and the number of each one's row, from 1."""
    rows = [as_numbers(row, "data") for row in ragged]
    numbers = np.repeat(np.arange(1, len(rows) + 1), [len(row) for row in rows])
    return np.concatenate([row for row in rows if len(row)]), numbers


def _is_row(item: object) -> bool:
    return hasattr(item, "__len__") and not isinstance(item, str)


def _labelled(values: Numbers, group: object) -> Grouped:
    if not isinstance(group, Iterable):
        raise InputError(f"group is {group!r}; give a label for each value, or use size")
    few = len(values) < _FEW_VALUES and values.dtype.kind == "f"
    if (
        few
        and type(group) is np.ndarray
        and group.dtype.kind in "iU"
        and group.shape == values.shape
    ):
        seen: dict[object, int] = {}
        codes = np.array([seen.setdefault(label, len(seen)) for label in group.tolist()])
        return Matrix.from_codes(values, codes, [str(label) for label in seen])
    from grouprange.data.frames import from_labels

    return from_labels(values, [group])
