"""A table's rows, parted into the data and the rest. `verdicts.py` weighs the doubtful."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from grouprange.errors import InputError
from grouprange.reading.table.column import Column
from grouprange.reading.table.reasons import Reason, claims_in
from grouprange.reading.table.values import Values
from grouprange.reading.table.verdicts import Flags, closing_rows, opening_results, summaries_among
from grouprange.reading.words.phrases import listed
from grouprange.reading.words.vocabulary import SUMMARY, mentions
from grouprange.results import Ints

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
    if values.numbers:
        _judge(rows, values, why, filled, may_end_in_total and not required, alone)
    _mark_blocks_below(rows, why, filled, [c for c in values.labels if c not in values.merged])
    if alone and len(data := np.flatnonzero(why == _DATA)):
        among = why[data[0] : data[-1]]
        among[among == _REASONS.index(Reason.EMPTY)] = _DATA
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


def _judge(
    rows: pl.DataFrame,
    values: Values,
    why: NDArray[np.int8],
    filled: Flags,
    closing: bool,
    alone: bool,
) -> None:
    """Changes `why` wherever the numbers overrule it."""
    numbers = np.column_stack([rows[column.key].to_numpy() for column in values.numbers])
    lines, claims = rows["line"].to_numpy(), claims_in(rows)
    formulas = np.zeros(len(rows), dtype=bool)
    written = values.table.grid.are_formulas(lines, [column.position for column in values.numbers])
    if written is not None:
        formulas = (written | np.isnan(numbers)).all(axis=1) & filled
        formulas &= (filled & ~formulas & (why == _DATA)).sum() > 1  # beside typed values
    footer = _REASONS.index(Reason.FOOTER)
    verdicts = summaries_among(numbers, why == _DATA, claims, formulas)
    for index, is_summary in sorted(verdicts.items()):
        if is_summary and why[index] == _DATA:
            why[index] = _REASONS.index(Reason.TOTALS)
        elif not is_summary and (why[index] != footer or why[index - 1] != footer):
            why[index] = _DATA  # though nothing below a true total at the foot is
    if closing and len(data := np.flatnonzero((why == _DATA) & filled)) > 1:
        named = np.zeros(len(rows), dtype=bool)
        named[[i for i, name in claims.items() if not mentions(name, SUMMARY)]] = True
        after_gap = np.diff(lines[data], prepend=0) > 1
        count = closing_rows(numbers[data], after_gap, named[data], formulas[data])
        why[data[len(data) - count :]] = _REASONS.index(Reason.UNLIKE)
        if alone:
            data = data[: len(data) - count]
            count = opening_results(numbers[data, 0], after_gap, formulas[data])
            why[data[:count]] = _REASONS.index(Reason.RESULTS)


def _mark_blocks_below(
    rows: pl.DataFrame, why: NDArray[np.int8], filled: Flags, labels: Sequence[Column]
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
