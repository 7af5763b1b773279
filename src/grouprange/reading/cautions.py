"""Signs that a table's rows aren't those of one process, oldest first."""

from collections.abc import Iterator
from contextlib import suppress

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import words
from grouprange.reading.grid import listed
from grouprange.reading.roles import Profile, Role, on_one_level
from grouprange.reading.table import HEADER_AGAIN, Column, Table
from grouprange.reading.times import seconds_of

_FEW_LABELS = 25


def check_one_quantity(table: Table, value: Profile, others: list[Profile]) -> None:
    """Several characteristics stacked in one column must not be pooled unasked."""
    for other in others:
        if other.role in (Role.LABEL, Role.TEXT) and other.text.n_unique() <= _FEW_LABELS:
            masks = (other.text.eq_missing(label).to_numpy() for label in other.text.unique())
            if not on_one_level(value.numbers[mask] for mask in masks):
                raise InputError(
                    f"the level of {value.column} differs widely by {other.column}. Take each"
                    f" apart with {table.flag('by', other.column)}, or give --group or --no-group"
                )


def check_one_table(table: Table, value: Profile) -> None:
    """Nor must two tables, one below the other, that share a header but not a level."""
    again = pl.col("why").eq_missing(HEADER_AGAIN)
    starts = table.head.filter(again)["line"]
    if len(starts) and len(value.numbers) == len(table.sample):
        rows = table.head.with_columns(block=again.cum_sum()).filter(pl.col("why").is_null())
        blocks = rows["block"].to_numpy()
        if not on_one_level(value.numbers[blocks == block] for block in set(blocks)):
            raise InputError(
                f"the header comes again in {table.grid.line} {listed(starts, 5)}, and the level of"
                f" {value.column} differs widely between the tables. Put each in its own file"
            )


def cautions(table: Table, found: list[Profile], taken_apart: list[Column]) -> Iterator[str]:
    for profile in found:
        if profile.column in taken_apart:
            continue
        if profile.role in (Role.LABEL, Role.TEXT) and profile.means(words.SOURCE):
            if 1 < profile.text.drop_nulls().n_unique() <= min(_FEW_LABELS, len(profile.text) / 4):
                yield (
                    f"Caution: the labels in {profile.column} are pooled; for a result on each,"
                    f" give {table.flag('by', profile.column)}."
                )
        elif profile.role is Role.TIME and _runs_backwards(profile.text.drop_nulls()):
            yield (
                f"Caution: {profile.column} runs from newest to oldest, and a chart and its"
                " baseline follow the rows; for those, sort the file oldest first."
            )


def _runs_backwards(cells: pl.Series) -> bool:
    distinct = cells.unique(maintain_order=True)
    orders = []
    for day_first in (True, False) if len(distinct) > 4 else ():
        with suppress(InputError):
            seconds = seconds_of(distinct.head(40), day_first)[0]
            if not seconds.null_count():
                orders.append(seconds.is_sorted(descending=True))
    return any(orders)
