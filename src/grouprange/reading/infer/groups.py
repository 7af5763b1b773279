"""Which columns of a long table name its subgroups."""

from collections.abc import Iterator, Sequence

import polars as pl

from grouprange.data.labels import PADDED_INTEGER
from grouprange.reading.infer import census
from grouprange.reading.infer.roles import NAMING, Profile, Role
from grouprange.reading.options import Options
from grouprange.reading.stops import Unclear, or_screen
from grouprange.reading.table.column import Column
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.phrases import either, listed
from grouprange.wording import Choice

_PROSE = r"\pL{3} \pL{3}"
_USUAL_SIZE = 25  # larger runs are more often phases than subgroups, unless the name says so
_STAGE_ROWS = 10  # two runs longer than this are before and after
_DISTINCT_SHARE = 0.7  # labels repeat if there are at most so many for each row
_RUN_SHARE = 0.6  # and come in runs, or are merged cells, if so few rows start one
_LONG_RUN_SHARE = 0.7  # while so many of the runs have several rows
STRAY_RUNS = 1.25  # runs for each label, where a few rows were entered late


def is_merged(labels: pl.Series) -> bool:
    """Whether a label is written only on its subgroup's first row, as merged cells leave it."""
    repeats = (labels == labels.shift()).any()
    return labels[0] is not None and not repeats and 2 <= labels.count() <= _RUN_SHARE * len(labels)


def repeating_labels(table: SourceTable, found: list[Profile]) -> dict[Column, pl.Series]:
    able = (p for p in found if p.role in NAMING and not p.mentions(vocabulary.NOTES))
    labels = {p.column: labels_of(p) for p in able}
    return {c: cells for c, cells in labels.items() if _repeats(table, c, cells)}


def find_groups(
    repeating: dict[Column, pl.Series], unbroken: int, insist: bool
) -> list[Column] | None:
    """The evident group columns, or None if in doubt. With `insist`, any label raises one."""
    in_runs = {c: cells for c, cells in repeating.items() if come_in_runs(cells)}
    named = [c for c in repeating if vocabulary.means(c.heading, vocabulary.SUBGROUP)]
    named = named or [c for c in repeating if vocabulary.means(c.heading, vocabulary.GROUP)]

    if chosen := _finest(in_runs, named):
        return [] if len(chosen) == 1 and are_stages(chosen[0], in_runs[chosen[0]]) else chosen
    if len(named) == 1 and not in_runs:
        cells = repeating[named[0]]
        if not _is_position(named[0], cells.head(unbroken or len(cells))):
            return named
    if named or (repeating and insist) or any(map(_is_small, in_runs.values())):
        return None
    return []


def labels_of(profile: Profile) -> pl.Series:
    """As they will be read: 1.0 is 1, and a merged cell fills the rows below it."""
    cells = profile.text.str.replace(PADDED_INTEGER, "${1}")
    return cells.forward_fill() if is_merged(profile.text) and not is_note(profile) else cells


def which_labels(
    table: SourceTable,
    options: Options,
    value: Column,
    labels: dict[Column, pl.Series],
    stacked: Sequence[Column],
    events: Column | None = None,
) -> Unclear:
    """The stop on labels that repeat. Under those that are `stacked`, the level differs widely."""
    parts: list[str | Choice] = [
        f"the labels in {listed(labels)} repeat, but the subgroups aren't evident. Give "
    ]
    if stacked:
        parts = [f"the level of {value} differs widely by {listed(stacked)}. Take each apart with "]
        parts += [either(map(table.apart, stacked)), ", or give "]
    parts += [either(_groupings(table, labels)), "; or, for values in order, "]
    parts.append(either(_orderings(table, options, labels)))
    if events:
        choice = table.choice(f"Times between the events in {events.name}", times=events)
        parts += [". For times between events, give ", choice]
    if stacked:
        parts.append(or_screen(options))
    return Unclear(*parts)


def _groupings(table: SourceTable, labels: dict[Column, pl.Series]) -> Iterator[Choice]:
    yield from (table.choice(f"Subgroups by {c.name}", group=[c]) for c in labels)
    combined = pl.DataFrame({c.key: cells for c, cells in labels.items()}).hash_rows()
    if max(c.n_unique() for c in labels.values()) < combined.n_unique() <= len(combined) / 2:
        yield table.choice(f"Subgroups by {listed(c.name for c in labels)}", group=list(labels))


def _orderings(
    table: SourceTable, options: Options, labels: dict[Column, pl.Series]
) -> Iterator[Choice]:
    lengths = (run_lengths(cells).unique() for cells in labels.values())
    sizes = sorted({each[0] for each in lengths if len(each) == 1 and 1 < each[0] <= _USUAL_SIZE})
    yield from [Choice(f"Runs of {size}", size=size) for size in sizes] or [Choice(size=...)]
    for column, cells in labels.items():
        if options.stage is None and are_stages(column, cells):
            yield table.choice(f"Stages by {column.name}", stage=column)
    yield Choice("No subgroups", group=())


def is_note(profile: Profile) -> bool:
    """Whether sparse text is an occasional remark: labels are short, and come at a steady pace."""
    gaps = profile.text.is_not_null().arg_true().diff().drop_nulls()
    is_prose = profile.role is Role.TEXT and profile.text.str.contains(_PROSE).all()
    unsteady = len(gaps) < 2 or gaps.n_unique() > 1 or gaps[0] == 1
    return not profile.named_as_label and (is_prose or unsteady)


def _repeats(table: SourceTable, column: Column, cells: pl.Series) -> bool:
    distinct, rows = cells.drop_nulls().n_unique(), cells.count()
    if 2 * rows < len(cells):
        return False
    # In a long file, the first rows may all differ, or all agree, and the labels still repeat.
    if table.is_sampled and not 1 < distinct <= _DISTINCT_SHARE * rows:
        if not vocabulary.means(column.heading, vocabulary.GROUP):
            return False
        distinct, rows = census.distinct(table, column)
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
    return len(cells.rle()) <= STRAY_RUNS * cells.n_unique()
