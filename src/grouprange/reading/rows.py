"""Which of a table's rows are the data, once its numbers are known."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from grouprange.errors import InputError
from grouprange.reading.phrases import listed
from grouprange.reading.table.column import Column
from grouprange.reading.table.reasons import Reason
from grouprange.reading.table.totals import ends_in_total, false_claims
from grouprange.reading.table.values import Values
from grouprange.results import Floats, Ints

_REASONS = list(Reason)
_DATA = -1  # in place of a reason's index


@dataclass(frozen=True)
class LeftOut:
    reason: Reason
    lines: Ints
    column: Column | None = None  # the one that is blank, for Reason.NO_LABEL


def data_rows(
    rows: pl.DataFrame,
    values: Values,
    required: Sequence[Column],
    *,
    alone: bool = False,
    may_end_in_total: bool = False,
) -> tuple[pl.DataFrame, list[LeftOut]]:
    """Of `values.rows()`, the data and the rest.

    A row with a blank in a `required` column is left out. If the column is `alone` in its table,
    an empty line between two values is a missing value.
    """
    lines = rows["line"].to_numpy()
    why = np.full(len(rows), _DATA, dtype=np.int8)
    if rows["why"].count():  # a screening comes here for each column, and Polars is slow to start
        why[:] = rows["why"].to_physical().cast(pl.Int8).fill_null(_DATA).to_numpy()
    measured = values.numbers or values.texts[:1]
    filled = np.ones(len(rows), dtype=bool)
    if all(rows[column.key].has_nulls() for column in measured):
        filled = np.logical_or.reduce([rows[c.key].is_not_null().to_numpy() for c in measured])
    if values.numbers and rows["claim"].count():
        _restore_false_claims(rows, why, _matrix(rows, values.numbers))
    _mark_blocks_below(rows, why, filled, [c for c in values.labels if c not in values.merged])
    if alone and len(data := np.flatnonzero(why == _DATA)):
        among = why[data[0] : data[-1]]
        among[among == _REASONS.index(Reason.EMPTY)] = _DATA
    if may_end_in_total and len(data := np.flatnonzero((why == _DATA) & filled)) > 1:
        apart = lines[data[-1]] - lines[data[-2]] > 1
        if ends_in_total(_matrix(rows, values.numbers)[data], bool(apart)):
            why[data[-1]] = _REASONS.index(Reason.UNNAMED_TOTAL)
    is_data = why == _DATA
    left_out = [LeftOut(_REASONS[i], lines[why == i]) for i in set(why[~is_data].tolist())]
    for column in values.merged:
        labels = rows[column.key].set(pl.Series(~is_data), None)
        rows = rows.with_columns(labels.forward_fill())
    for column in required:
        if (blank := is_data & rows[column.key].is_null().to_numpy()).any():
            left_out.append(LeftOut(Reason.NO_LABEL, lines[blank], column))
            is_data &= ~blank
    if not (is_data & filled).any():
        labelled = f" in the rows that have {listed(required)}" if required else ""
        raise InputError(f"there are no values in {listed(measured)}{labelled}; choose another")
    left_out.sort(key=lambda each: each.lines[0])
    return rows if is_data.all() else rows.filter(pl.Series(is_data)), left_out


def _matrix(rows: pl.DataFrame, columns: Sequence[Column]) -> Floats:
    return np.column_stack([rows[column.key].to_numpy() for column in columns])


def _restore_false_claims(rows: pl.DataFrame, why: NDArray[np.int8], numbers: Floats) -> None:
    claimed = rows["claim"].is_not_null().arg_true().to_list()
    names = dict(zip(claimed, rows["claim"].drop_nulls(), strict=True))
    footer = _REASONS.index(Reason.FOOTER)
    for index in false_claims(numbers, why == _DATA, names):
        if why[index] != footer or why[index - 1] != footer:  # nothing below a true total is data
            why[index] = _DATA


def _mark_blocks_below(
    rows: pl.DataFrame, why: NDArray[np.int8], filled: NDArray[np.bool_], labels: Sequence[Column]
) -> None:
    """Below the last value, a gap starts the footer: what follows holds no missing values."""
    is_data = why == _DATA
    if (used := is_data & filled).any() and not used[-1]:
        end = np.flatnonzero(used)[-1] + 1
        gaps = ~is_data[end:]
        if labels:
            gaps |= np.logical_and.reduce([rows[c.key][end:].is_null().to_numpy() for c in labels])
        below = np.logical_or.accumulate(gaps) & is_data[end:]
        why[end:][below] = _REASONS.index(Reason.FOOTER)
