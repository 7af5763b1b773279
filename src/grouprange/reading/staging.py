"""A caller's data, split into its stages."""

from collections.abc import Iterable
from itertools import groupby
from typing import Any

import numpy as np

from grouprange.data.arrays import check_aligned, is_missing, is_plain
from grouprange.data.dataset import Dataset
from grouprange.errors import InputError
from grouprange.reading.intake import flattened, is_ragged


def read_in_stages(
    frame: Any, stage: str | int, value: Any, group: Any, size: int | None
) -> Dataset:
    if isinstance(frame, Dataset):
        raise InputError("this data has been read already; give stage to read()")
    if is_plain(frame):
        raise InputError(
            "stage names a column of a frame, and this isn't one; for plain values, give a label"
            " for each row"
        )
    from grouprange.reading.api import read

    ungrouped = value is not None and group is None  # as `estimate` takes a frame at its word
    return read(frame, value=value, group=() if ungrouped else group, size=size, stage=stage)


def split(data: Any, group: Any, stage: Any) -> dict[str, tuple[Any, Any]]:
    """Each stage's rows and their subgroup labels, from a label for each row."""
    if (
        isinstance(data, Dataset)
        or hasattr(data, "columns")
        or not all(isinstance(each, Iterable) for each in (data, stage))
    ):
        raise InputError(
            "stage is a column's name for a frame, and a label for each row for plain values; for"
            " a file, give it to read()"
        )
    check_aligned(data, stage)
    labels = list(stage)
    rows = data if isinstance(data, list | tuple | np.ndarray) else list(data)
    groups: Any = (
        list(group) if isinstance(group, Iterable) and not isinstance(group, str) else None
    )
    if len(labels) != len(rows) or (groups is not None and len(groups) != len(rows)):
        raise InputError(
            f"there are {len(rows)} rows and {len(labels)} stage labels; give one a row"
        )
    if any(map(is_missing, labels)):
        raise InputError("a stage label is missing; give one for each row")
    if group is None and is_ragged(rows):  # so that its subgroups are numbered right through
        rows, numbers = flattened(rows)
        labels, groups = [labels[number - 1] for number in numbers], numbers
    stages: dict[str, tuple[Any, Any]] = {}
    start = 0
    for key, run in groupby(labels):
        if (label := str(key)) in stages:
            raise InputError(
                f"the stage {label!r:.60} comes back after another; give each period its own label"
            )
        span = slice(start, start := start + len(list(run)))
        stages[label] = rows[span], group if groups is None else groups[span]
    return stages
