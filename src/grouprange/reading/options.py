"""The options of `read`, listed once and checked before any file is opened."""

import codecs
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any

from grouprange.errors import InputError, one_of, whole_number
from grouprange.reading.addresses import Block
from grouprange.wording import Choice

Name = str | int

LARGEST_SUBGROUP = 25  # more values than this are seldom those of one
SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400, "weeks": 604_800}
ONE_COLUMN = "\x1f"  # the separator of a file with one column: a character that no text holds
SEPARATOR_NAMES = {"tab": "\t", "space": " ", "none": ONE_COLUMN}
_SEPARATORS = SEPARATOR_NAMES | {"comma": ",", "semicolon": ";", "\\t": "\t"}

MEASURED = ("value", "wide", "times", "range", "min", "max")  # any of these settles the layout
COLUMN_OPTIONS = (*MEASURED, "mean", "count", "group", "by", "stage")
_CLASHES = (
    ("size", "count"),
    ("times", "group"),
    *((layout, other) for layout in ("value", "wide", "times") for other in ("count", "mean")),
)


@dataclass(frozen=True, kw_only=True)
class Options:
    """`read` documents them. Making one checks them, and puts them in a standard form."""

    value: Name | None = None
    group: Name | Sequence[Name] | None = None
    size: int | None = None
    wide: Sequence[Name] | None = None
    times: Name | None = None
    unit: str | None = None
    range: Name | None = None
    min: Name | None = None
    max: Name | None = None
    mean: Name | None = None
    count: Name | None = None
    by: Name | Sequence[Name] | None = None
    stage: Name | None = None
    sheet: Name | None = None
    cells: str | None = None
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    day_first: bool | None = None
    transpose: bool = False

    def __post_init__(self) -> None:
        standard: dict[str, Callable[[Any], object]] = {
            "size": lambda size: whole_number("size", size, 1),
            "unit": lambda unit: one_of("unit", _plural(unit), SECONDS),
            "decimal": lambda mark: one_of("decimal mark", mark, (".", ",")),
            "cells": lambda address: str(Block.parse(address)),
            "separator": _separator,
            "encoding": _encoding,
            "group": lambda given: _names("group", given),
            "by": _crossed,
            "wide": lambda given: _names("wide", given),
        }
        for option, check in standard.items():
            if (given := getattr(self, option)) is not None:
                object.__setattr__(self, option, check(given))
        if self.block and (self.block.is_one_row or self.block.is_one_column):
            object.__setattr__(self, "transpose", False)  # it is individuals either way
        self._check_together()

    @property
    def block(self) -> Block | None:
        return None if self.cells is None else Block.parse(self.cells)

    @property
    def names(self) -> dict[str, list[Name]]:
        """The columns that are named, by option. An empty "group" means ungrouped."""
        given = {option: getattr(self, option) for option in COLUMN_OPTIONS}
        return {option: _names(option, each) for option, each in given.items() if each is not None}

    def _check_together(self) -> None:
        given = {option for option, names in self.names.items() if names}
        given |= {"size"} if self.size else set()
        if len(given & {"min", "max"}) == 1:
            raise InputError(Choice(min=...), " and ", Choice(max=...), " go together; give both")
        layouts = [option for option in MEASURED if option in given and option != "max"]
        clashes = [tuple(layouts[:2]), *_CLASHES]
        if not given & {"range", "min"}:
            clashes.append(("size", "group"))
        for pair in clashes:
            if len(given.intersection(pair)) == 2:
                first, second = map(option_named, pair)
                raise InputError(first, " and ", second, " don't go together; drop one")


OPTION_NAMES = tuple(field.name for field in fields(Options))


def option_named(option: str) -> Choice:
    """The option itself, with no value, for a message to mention."""
    return Choice(**{option: ...})  # type: ignore[arg-type]


def _names(option: str, given: Any) -> list[Name]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = list(given) if several else [given]
    if option == "wide" and isinstance(given, str):
        names = list(given.split(","))
    if several and option not in ("group", "wide", "by"):
        raise InputError(option_named(option), " takes one column, by name or position")
    if option == "wide" and len(names) < 2:
        raise InputError(
            Choice(wide=...), " needs two columns or more; for one, use ", Choice(value=...)
        )
    return names


def _crossed(by: Any) -> Name | tuple[Name, ...] | None:
    """One column stays a plain name."""
    names = _names("by", by)
    distinct = tuple(name for i, name in enumerate(names) if name not in names[:i])
    return distinct if len(distinct) > 1 else next(iter(distinct), None)


def _plural(unit: str) -> str:
    return f"{unit}s" if f"{unit}s" in SECONDS else unit


def _separator(separator: str) -> str:
    character = _SEPARATORS.get(str(separator).lower(), str(separator))
    if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
        raise InputError(
            f"the separator is {separator!r}; ",
            Choice(separator=...),
            " takes one character, tab, space or none",
        )
    return character


def _encoding(encoding: str) -> str | None:
    try:
        "".encode(encoding or "utf-8")
        return codecs.lookup(encoding).name.removesuffix("-sig") if encoding else None
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"unknown encoding {encoding!r}; ",
            Choice(encoding=...),
            " takes a name like utf-8, utf-16 or cp1252",
        ) from error
