"""Which columns of a long table name its subgroups."""

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import words
from grouprange.reading.grid import listed
from grouprange.reading.roles import NAMING, Profile, Role
from grouprange.reading.table import Column, Table

_USUAL_SIZE = 25  # larger runs are more often phases than subgroups, unless the name says so


def is_merged(labels: pl.Series) -> bool:
    """Whether a label is written only on its subgroup's first row, as merged cells leave it."""
    repeats = (labels == labels.shift()).any()
    return labels[0] is not None and not repeats and 2 <= labels.count() <= 0.6 * len(labels)


def find_groups(table: Table, found: list[Profile], insist: bool) -> list[Column]:
    """The evident group columns. With `insist`, labels that repeat in another way are a doubt."""
    labels = {
        p.column: p.text.forward_fill() if is_merged(p.text) and not _is_note(p) else p.text
        for p in found
        if p.role in NAMING and not p.mentions(words.NOTES)
    }
    repeating = {c: cells for c, cells in labels.items() if _repeats(table, c, cells)}
    in_runs = {c: cells for c, cells in repeating.items() if _in_runs(cells)}
    named = [c for c in repeating if words.means(c.heading, words.SUBGROUP)]
    named = named or [c for c in repeating if words.means(c.heading, words.GROUP)]

    if chosen := _finest(in_runs, named):
        return chosen
    if len(named) == 1 and not _is_position(named[0], repeating[named[0]]) and not in_runs:
        return named
    if named or (repeating and insist) or any(map(_is_small, in_runs.values())):
        choices = listed(table.flag("group", column) for column in repeating)
        dates = (p.column for p in found if insist and p.role is Role.TIME)
        events = [f". For times between events, give {table.flag('times', c)}" for c in dates]
        raise InputError(
            f"the labels in {listed(repeating)} repeat, but the subgroups aren't evident. Choose"
            f" among {choices} (one or several), or give --size or --no-group for ungrouped values"
            + "".join(events[:1])
        )
    return []


def _is_note(profile: Profile) -> bool:
    """Whether sparse text is an occasional remark: labels come at a steady pace."""
    gaps = profile.text.is_not_null().arg_true().diff().drop_nulls()
    return not profile.named_as_label and (len(gaps) < 2 or gaps.n_unique() > 1 or gaps[0] == 1)


def _repeats(table: Table, column: Column, cells: pl.Series) -> bool:
    distinct, rows = cells.drop_nulls().n_unique(), cells.count()
    if 2 * rows < len(cells):
        return False
    # In a long file, the first rows may all differ, or all agree, and the labels still repeat.
    if table.is_sampled and not 1 < distinct <= 0.7 * rows:
        if not words.means(column.heading, words.GROUP):
            return False
        distinct, rows = table.distinct(column)
    return 1 < distinct <= 0.7 * rows


def _in_runs(cells: pl.Series) -> bool:
    return 1 < len(runs := cells.drop_nulls().rle()) <= 0.6 * cells.count() and (
        runs.struct.field("len") > 1
    ).sum() >= 0.7 * len(runs)


def _is_small(cells: pl.Series) -> bool:
    """Whether the labels mark several separate runs of a subgroup's usual size."""
    runs = len(cells.drop_nulls().rle())
    return runs == cells.drop_nulls().n_unique() and cells.count() <= _USUAL_SIZE * runs


def _is_position(column: Column, cells: pl.Series) -> bool:
    """Whether 1 2 3 1 2 3 under "sample" might number the values within each subgroup."""
    period = cells.n_unique()
    cycles = (cells == cells.shift(period)).all() and period < len(cells)
    return cycles and not words.means(column.heading, words.SUBGROUP)


def _finest(in_runs: dict[Column, pl.Series], named: list[Column]) -> list[Column]:
    """The fewest columns that tell every run from every other, if that is one clear choice."""
    if not in_runs:
        return []
    frame = pl.DataFrame({column.key: cells for column, cells in in_runs.items()})

    def labels(columns: list[Column]) -> pl.Series:
        keys = sorted({column.key for column in columns})
        return frame.select(keys).drop_nulls().select(pl.struct(keys).hash()).to_series()

    def runs(columns: list[Column]) -> int:
        return len(labels(columns).rle())

    def is_whole(columns: list[Column]) -> bool:
        return runs(columns) == labels(columns).n_unique()

    best = max(in_runs, key=lambda column: (column in named, runs([column]), is_whole([column])))
    if named and best not in named:
        return []
    # Hours within a lot may be the subgroups as well as the lot may.
    within = any(runs([other]) == runs([other, best]) > runs([best]) for other in in_runs)
    if within and not words.means(best.heading, f"(?:{words.SUBGROUP}|sample)"):
        return []
    # Shift A comes round each day, and sample 1 on each machine: the label needs both.
    choices = [[best], *([other, best] for other in in_runs if other != best), list(in_runs)]
    chosen = next((columns for columns in choices if is_whole(columns)), [])
    if named:
        # Where nothing else explains a label that comes back, the name is taken at its word.
        return chosen or ([best] if len(in_runs) == 1 and _stray(labels([best])) else [])
    crossed = chosen and runs(list(in_runs)) > runs(chosen)
    return chosen if chosen and not crossed and _is_small(labels(chosen)) else []


def _stray(cells: pl.Series) -> bool:
    """Whether only a few rows lie apart from their subgroup, as late entries do."""
    return len(cells.rle()) <= 1.25 * cells.n_unique()
