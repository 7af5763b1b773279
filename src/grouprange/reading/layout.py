"""Which columns hold what: those that the user names, and the rest by inference."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import words
from grouprange.reading.cautions import cautions, check_one_quantity, check_one_table
from grouprange.reading.grid import FRAME, listed
from grouprange.reading.groups import find_groups, is_merged
from grouprange.reading.roles import (
    NAMING,
    Profile,
    Role,
    families,
    is_derived,
    on_one_level,
    profiles,
)
from grouprange.reading.table import HEADER_AGAIN, Column, Table

MEASURED = ("value", "wide", "times", "range", "min", "max")
Chosen = dict[str, list[Column]]  # by the name of the option; an empty "group" means ungrouped


@dataclass
class Layout:
    chosen: Chosen
    size: int | None
    labels: list[Column] = field(default_factory=list)  # what names a subgroup, or a row
    merged: list[Column] = field(default_factory=list)  # labels to be filled down
    ignored: dict[Column, Role] = field(default_factory=dict)
    clock: list[Column] = field(default_factory=list)  # the time of day, beside dates of events
    cautions: list[str] = field(default_factory=list)

    def __getitem__(self, option: str) -> list[Column]:
        return self.chosen.get(option, [])

    @property
    def numbers(self) -> list[Column]:
        return [c for option in (*MEASURED, "count") if option != "times" for c in self[option]]

    @property
    def is_long(self) -> bool:
        return bool(self["value"] and self["group"])


def find_layout(table: Table, given: Chosen, size: int | None) -> Layout:
    sample = table.sample
    keys = [column for option in ("group", "by") for column in given.get(option, [])]
    merged = [column for column in keys if is_merged(sample[column.key])]
    for column in given.get("by", []):  # judge the layout within one of the parts
        by = sample[column.key].forward_fill() if column in merged else sample[column.key]
        if by.count():
            sample = sample.filter(by == by.drop_nulls().mode().sort()[0])
    taken = {column for columns in given.values() for column in columns}
    found = profiles(sample, table.columns, stored=table.grid.separator is None)
    free = [p for p in found if p.column not in taken]
    spare = [p for p in free if p.column.key not in table.unheaded]

    chosen = dict(given)
    if not any(option in given for option in MEASURED):
        chosen |= _measured(table, spare, given, size)
    taken = {column for columns in chosen.values() for column in columns}
    spare = [p for p in spare if p.column not in taken]
    if "value" in chosen and "group" not in chosen and size is None:
        chosen["group"] = find_groups(table, spare, insist="value" not in given)
        value = next(p for p in found if p.column in chosen["value"])
        others = [p for p in spare if p.column not in chosen["group"][-1:]]
        check_one_quantity(table, value, others)
        merged += [column for column in chosen["group"] if is_merged(sample[column.key])]
    if ("range" in chosen or "min" in chosen) and "count" not in chosen and size is None:
        chosen["count"] = _count(spare)
    if "wide" in chosen and size not in (None, len(chosen["wide"])):
        raise InputError(
            f"each row is a subgroup, in {listed(chosen['wide'])}. Drop --size, or choose one"
            " column to cut with --value"
        )
    labels = chosen.get("group") or ([] if "times" in chosen else _row_labels(spare))
    clock = [c for dates in chosen.get("times", []) for c in _clock_beside(dates, found)]
    used = {*labels, *clock, *(column for columns in chosen.values() for column in columns)}
    ignored = {p.column: p.role for p in free if p.column not in used}
    if "by" not in given and (measured := chosen.get("value") or chosen.get("wide")):
        check_one_table(table, next(p for p in found if p.column == measured[0]))
    remarks = list(cautions(table, found, chosen.get("by", []) + chosen.get("times", []) + clock))
    size = None if "wide" in chosen else size
    return Layout(chosen, size, labels, merged, ignored, clock, remarks)


def _measured(table: Table, found: list[Profile], given: Chosen, size: int | None) -> Chosen:
    series = families(found)
    if len(series) == 1 and (wide := _beside_family(series[0], found)):
        _check_wide(table, wide, found)
        return {"wide": [p.column for p in wide]}
    in_series = {p.column for family in series for p in family}
    measures = [p for p in found if p.role is Role.MEASUREMENT or p.column in in_series]
    if ranges := _ranges(table, found, measures, size is not None or "count" in given):
        return ranges
    if "count" in given:
        raise InputError("--count gives the sizes of ranges; add --range, or --min and --max")
    measures = _underived(measures) or _last_resort(found)
    if len(measures) == 1:
        return {"value": [measures[0].column]}
    if not measures:
        return {"times": [_event_times(found)]}
    # With no names, or in a frame of nothing but numbers, the columns are alike until shown not.
    plain = table.grid.description == FRAME and len(measures) == len(table.columns)
    if plain or not any(p.column.heading for p in measures):
        _check_wide(table, measures, found)
        return {"wide": [p.column for p in measures]}
    raise _which(table, measures)


def _which(table: Table, measures: list[Profile], why: str = "") -> InputError:
    columns = [p.column for p in measures]
    wide = table.flag("wide", *columns[:12]) + ",..." * (len(columns) > 12)
    down = ", or --transpose if each column is" * (table.is_held and len(columns) > 12)
    return InputError(
        f"{listed(columns)} could each be the measurement{why}. Choose one with --value, or give"
        f" {wide} if each row is a subgroup{down}"
    )


def _beside_family(family: list[Profile], found: list[Profile]) -> list[Profile]:
    """The family x1, x2, ..., unless another column might belong with it."""
    members = {p.column for p in family}
    filled = [p for p in family if len(p.present)]
    for other in found:
        if other.role is Role.MEASUREMENT and other.column not in members:
            if other.mentions(words.SUMMARY) or is_derived(other, family):
                other.role = Role.DERIVED
            elif other.means(words.VALUE) or on_one_level(p.numbers for p in [*filled[:1], other]):
                return []
    return family


def _underived(measures: list[Profile]) -> list[Profile]:
    """Without the columns that summarise those on one side of them."""
    for _ in range(2):
        kept: list[Profile] = []
        for i, profile in enumerate(measures):
            if len(measures) - i <= 12 and is_derived(profile, kept):
                profile.role = Role.DERIVED
            else:
                kept.append(profile)
        measures = kept[::-1]
    return measures


def _check_wide(table: Table, wide: list[Profile], found: list[Profile]) -> None:
    members = {p.column for p in wide}
    others = [p for p in found if p.column not in members]
    if not on_one_level(p.numbers for p in wide) or (wide[0].counts_rows and len(wide[0].text) > 7):
        raise _which(table, wide, ", and their levels differ")
    labels = [p for p in others if p.role in NAMING]
    for p in labels if HEADER_AGAIN not in table.head["why"] else ():  # a new page may count anew
        repeats = p.text.drop_nulls().n_unique() <= p.text.count() / 2
        grouping = p.means(words.GROUP) or not p.column.heading
        if repeats and grouping and p.role is Role.LABEL and not _row_labels(labels):
            raise _which(table, wide, f", since the labels in {p.column} repeat")
    stem = re.sub(r"[0-9]+| [a-j]$", "", words.bare(wide[0].column.heading)).strip()
    across = len(wide) > max(len(wide[0].text), 9) and words.means(stem, f"(?:{words.GROUP})?")
    down = rf"(?i)^(?:{words.VALUE}|obs\w*|m|messung)[ _]?[0-9]+$"
    if (
        table.header.lines
        and not table.grid.transposed
        and (
            across
            or words.means(stem, words.SUBGROUP)
            or any(p.text.str.contains(down).sum() > len(p.text) / 2 for p in labels[:1])
        )
    ):
        raise InputError(
            "each subgroup seems to run down a column. If so, give --transpose; if a row is a"
            " subgroup, name the columns of measurements with --wide"
        )


def _ranges(table: Table, found: list[Profile], measures: list[Profile], sized: bool) -> Chosen:
    def named(word: str) -> list[Column]:
        return [p.column for p in found if p.numeric and p.means(word)]

    ranges, lows, highs = named(words.RANGE), named(words.MIN), named(words.MAX)
    chosen: Chosen = {"range": ranges} if len(ranges) == 1 else {}
    varied = any(p.column in lows + highs and p.role is not Role.CONSTANT for p in found)
    if not chosen and len(lows) == len(highs) == 1 and varied:
        chosen = {"min": lows, "max": highs}
    others = [p for p in measures if p.column not in lows + highs + named(words.COUNT)]
    if not chosen or not others:
        return chosen
    # A moving range beside the values starts with a blank.
    if len(others) == 1 and any(p.column in ranges and not p.text[:1].count() for p in found):
        return {}
    if len(others) > 1 and not (sized or named(words.COUNT)):
        return {}
    flags = " ".join(table.flag(option, *columns) for option, columns in chosen.items())
    raise InputError(
        f"the table has both ranges and other numbers, in {listed(p.column for p in others)}."
        f" Choose with {flags}, or with --value or --wide"
    )


def _count(found: list[Profile]) -> list[Column]:
    counts = [p.column for p in found if p.numeric and p.means(words.COUNT)]
    if len(counts) != 1:
        raise InputError(
            "a range is of no use without its subgroup's size. Give --size if all are alike, or"
            " name the column of sizes with --count"
        )
    return counts


def _last_resort(found: list[Profile]) -> list[Profile]:
    """Where nothing looks like a measurement, the numbers that look least like labels."""
    numeric = [p for p in found if p.numeric and not _is_instant(p)]
    filled = [p for p in found if p.role is not Role.EMPTY or p.column.heading]
    if len(filled) == 1:
        return numeric
    numeric = [p for p in numeric if not p.named_as_label and not p.means(words.LIMIT)]
    unlike = [p for p in numeric if p.role is not Role.LABEL]
    return unlike or [p for p in numeric if not p.counts_rows] or numeric[len(filled) > 2 :][-1:]


def _clock_beside(dates: Column, found: list[Profile]) -> list[Column]:
    return [
        right.column
        for left, right in pairwise(found)
        if left.column == dates and left.dated and not left.text.str.contains(":").any()
        if right.dated and right.text.str.contains("^[0-9]{1,2}:").all()
    ]


def _is_instant(profile: Profile) -> bool:
    """Whether the numbers are points in time, such as decimal years or epoch seconds."""
    return profile.role is Role.LABEL and profile.mentions(words.INSTANT)


def _event_times(found: list[Profile]) -> Column:
    times = [p for p in found if p.role is Role.TIME or _is_instant(p)]
    times = [p for p in times if p.column not in _clock_beside(times[0].column, found)]
    empty = [p for p in found if p.role is Role.EMPTY and p.column.heading]
    if (
        len(times) == 1
        and not empty
        and (
            _clock_beside(times[0].column, found)
            or 2 * times[0].text.n_unique() > len(times[0].text)
        )
    ):
        return times[0].column
    seen = listed(f"{p.column} ({p.role})" for p in found)
    raise InputError(
        f"no column holds measurements{seen and ': the table has '}{seen}. Name one with --value,"
        " or a column of event times with --times"
    )


def _row_labels(found: list[Profile]) -> list[Column]:
    """A column that tells the rows apart, for charts to name them by."""

    def is_unique(text: pl.Series) -> bool:
        return text.count() >= 0.9 * len(text) and not text.drop_nulls().is_duplicated().any()

    able = [
        p for p in found if p.role in NAMING and not p.mentions(words.NOTES) if is_unique(p.text)
    ]
    able.sort(key=lambda p: (not p.means(words.GROUP), not p.named_as_label))
    return [p.column for p in able[:1]]
