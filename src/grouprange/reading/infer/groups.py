"""Which columns of a long table name its subgroups."""

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import vocabulary
from grouprange.reading.formats.grid import codes_of
from grouprange.reading.infer.roles import NAMING, Profile, Role
from grouprange.reading.levels import on_one_level_by
from grouprange.reading.phrases import SCREEN, either, listed
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.table.values import PADDED_INTEGER
from grouprange.wording import Choice, Message

_USUAL_SIZE = 25  # larger runs are more often phases than subgroups, unless the name says so
_STAGE_ROWS = 10  # two runs longer than this are before and after
_DISTINCT_SHARE = 0.7  # labels repeat if there are at most so many for each row
_RUN_SHARE = 0.6  # and come in runs, or are merged cells, if so few rows start one
_LONG_RUN_SHARE = 0.7  # while so many of the runs have several rows
_STRAY_RUNS = 1.25  # runs for each label, where a few rows were entered late


def is_merged(labels: pl.Series) -> bool:
    """Whether a label is written only on its subgroup's first row, as merged cells leave it."""
    repeats = (labels == labels.shift()).any()
    return labels[0] is not None and not repeats and 2 <= labels.count() <= _RUN_SHARE * len(labels)


def find_groups(
    table: SourceTable, value: Profile, found: list[Profile], insist: bool
) -> list[Column]:
    """The evident group columns. With `insist`, labels that repeat in another way are a doubt."""
    labels = {
        p.column: _labels(p) for p in found if p.role in NAMING and not p.mentions(vocabulary.NOTES)
    }
    repeating = {c: cells for c, cells in labels.items() if _repeats(table, c, cells)}
    in_runs = {c: cells for c, cells in repeating.items() if come_in_runs(cells)}
    named = [c for c in repeating if vocabulary.means(c.heading, vocabulary.SUBGROUP)]
    named = named or [c for c in repeating if vocabulary.means(c.heading, vocabulary.GROUP)]

    if chosen := _finest(in_runs, named):
        return [] if len(chosen) == 1 and are_stages(chosen[0], in_runs[chosen[0]]) else chosen
    if len(named) == 1 and not _is_position(named[0], repeating[named[0]]) and not in_runs:
        return named
    if named or (repeating and insist) or any(map(_is_small, in_runs.values())):
        stacked = [
            table.apart(p.column)
            for p in found
            if p.holds_labels and p.column in repeating
            if not on_one_level_by(value.numbers, codes_of(repeating[p.column]))
        ]
        raise _which_labels(table, repeating, found if insist else [], stacked)
    return []


def _labels(profile: Profile) -> pl.Series:
    """As they will be read: 1.0 is 1, and a merged cell fills the rows below it."""
    cells = profile.text.str.replace(PADDED_INTEGER, "${1}")
    return cells.forward_fill() if is_merged(profile.text) and not _is_note(profile) else cells


def _which_labels(
    table: SourceTable,
    repeating: dict[Column, pl.Series],
    found: list[Profile],
    stacked: list[Choice],
) -> InputError:
    groups = [table.choice(f"Subgroups by {c.name}", group=[c]) for c in repeating]
    combined = pl.DataFrame({c.key: cells for c, cells in repeating.items()}).hash_rows()
    if (
        len(groups) > 1
        and max(c.n_unique() for c in repeating.values()) < combined.n_unique() <= len(combined) / 2
    ):
        names = listed(column.name for column in repeating)
        groups.append(table.choice(f"Subgroups by {names}", group=list(repeating)))
    stages = [
        table.choice(f"Stages by {c.name}", stage=c)
        for c in repeating
        if are_stages(c, repeating[c])
    ]
    lengths = (run_lengths(cells).unique() for cells in repeating.values())
    sizes = sorted({each[0] for each in lengths if len(each) == 1 and 1 < each[0] <= _USUAL_SIZE})
    runs = [Choice(f"Runs of {size}", size=size) for size in sizes] or [Choice(size=...)]
    dates = [p.column for p in found if p.role is Role.TIME and not p.holds_durations]
    events = [table.choice(f"Times between the events in {c.name}", times=c) for c in dates[:1]]
    apart = Message()
    if stacked:
        finding = ". If they are different things, as their levels suggest, give "
        apart = Message(finding, either(stacked), ", or use ", SCREEN)
    return InputError(
        f"the labels in {listed(repeating)} repeat, but the subgroups aren't evident. Give ",
        either(groups),
        "; or, for values in order, ",
        either([*runs, *stages, Choice("No subgroups", group=())]),
        Message(". For times between events, give ", *events) if events else "",
        apart,
    )


def _is_note(profile: Profile) -> bool:
    """Whether sparse text is an occasional remark: labels come at a steady pace."""
    gaps = profile.text.is_not_null().arg_true().diff().drop_nulls()
    return not profile.named_as_label and (len(gaps) < 2 or gaps.n_unique() > 1 or gaps[0] == 1)


def _repeats(table: SourceTable, column: Column, cells: pl.Series) -> bool:
    distinct, rows = cells.drop_nulls().n_unique(), cells.count()
    if 2 * rows < len(cells):
        return False
    # In a long file, the first rows may all differ, or all agree, and the labels still repeat.
    if table.is_sampled and not 1 < distinct <= _DISTINCT_SHARE * rows:
        if not vocabulary.means(column.heading, vocabulary.GROUP):
            return False
        distinct, rows = table.distinct(column)
    return 1 < distinct <= _DISTINCT_SHARE * rows


def come_in_runs(cells: pl.Series) -> bool:
    runs = run_lengths(cells)
    few = 1 < len(runs) <= _RUN_SHARE * cells.count()
    return few and (runs > 1).sum() >= _LONG_RUN_SHARE * len(runs)


def run_lengths(cells: pl.Series) -> pl.Series:
    return cells.drop_nulls().rle().struct.field("len")


def are_stages(column: Column, cells: pl.Series) -> bool:
    """Whether the labels mark a few long periods, like before and after."""
    runs = run_lengths(cells)
    if len(runs) < 2 or vocabulary.means(column.heading, vocabulary.GROUP):
        return False
    few = len(runs) == 2 or vocabulary.means(column.heading, vocabulary.STAGE)
    return few and cells.count() > _STAGE_ROWS * len(runs)


def _is_small(cells: pl.Series) -> bool:
    """Whether the labels mark several separate runs of a subgroup's usual size."""
    runs = len(cells.drop_nulls().rle())
    return runs == cells.drop_nulls().n_unique() and cells.count() <= _USUAL_SIZE * runs


def _is_position(column: Column, cells: pl.Series) -> bool:
    """Whether 1 2 3 1 2 3 under "sample" might number the values within each subgroup."""
    period = cells.n_unique()
    cycles = (cells == cells.shift(period)).all() and period < len(cells)
    return cycles and not vocabulary.means(column.heading, vocabulary.SUBGROUP)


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
    if within and not vocabulary.means(best.heading, f"(?:{vocabulary.SUBGROUP}|sample)"):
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
    return len(cells.rle()) <= _STRAY_RUNS * cells.n_unique()
