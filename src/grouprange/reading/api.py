"""`read`: a file or a data frame, to data that `estimate` and `chart` take."""

import codecs
import os
from collections.abc import Iterable, Sequence
from typing import IO, TYPE_CHECKING, Any, TypedDict, Unpack, overload

from grouprange.data.dataset import Dataset
from grouprange.errors import InputError, one_of, whole_number

if TYPE_CHECKING:
    from narwhals.typing import IntoDataFrame

    from grouprange.reading.grid import Grid

    Source = str | os.PathLike[str] | IO[bytes] | IntoDataFrame

Name = str | int


class _Options(TypedDict, total=False):
    value: Name | None
    group: Name | Sequence[Name] | None
    size: int | None
    wide: Sequence[Name] | None
    times: Name | None
    unit: str | None
    range: Name | None
    min: Name | None
    max: Name | None
    count: Name | None
    sheet: Name | None
    separator: str | None
    decimal: str | None
    encoding: str | None
    day_first: bool | None
    transpose: bool


@overload
def read(source: "Source", *, by: None = None, **options: Unpack[_Options]) -> Dataset: ...
@overload
def read(source: "Source", *, by: Name, **options: Unpack[_Options]) -> dict[str, Dataset]: ...
def read(
    source: "Source",
    *,
    value: Name | None = None,
    group: Name | Sequence[Name] | None = None,
    size: int | None = None,
    wide: Sequence[Name] | None = None,
    times: Name | None = None,
    unit: str | None = None,
    range: Name | None = None,
    min: Name | None = None,
    max: Name | None = None,
    count: Name | None = None,
    by: Name | None = None,
    sheet: Name | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    day_first: bool | None = None,
    transpose: bool = False,
) -> Dataset | dict[str, Dataset]:
    """Read delimited text, a workbook, Parquet or a data frame.

    `source` is a path, "-" for standard input, a binary file, or an eager data frame. What the
    options leave open is inferred if it has one sensible reading, and is otherwise an
    `InputError` that names the choices. The result's `reading` tells how the source was read.

    A column is given by name or, failing that, by position from 1. The layouts are:

    - `value`, with `group` (one column or several), `size`, or `group=()` for ungrouped values;
    - `wide`, the columns across which each row holds a subgroup;
    - `range`, or `min` and `max`, with one `size` or a `count` column;
    - `times`, event times to be turned into intervals, in `unit` (days by default).

    With `by`, the result is a dict with the data for each label in that column. `transpose`
    swaps rows and columns first, for a table whose subgroups run down its columns.
    """
    from grouprange.reading import account, grid, layout, shapes, sources, table, turning, values

    single = {"value": value, "times": times, "range": range, "min": min, "max": max}
    options = single | {"count": count, "by": by, "group": group, "wide": wide}
    names = {
        option: _names(option, given) for option, given in options.items() if given is not None
    }
    size = None if size is None else whole_number("size", size, 2)
    unit = None if unit is None else _unit(unit)
    decimal = None if decimal is None else one_of("decimal mark", decimal, (".", ","))
    _check_together(names, size)
    name = sources.name_of(source)
    try:
        found = table.Table(_grid(source, sheet, separator, decimal, encoding))
        if transpose or (not names and turning.runs_down(found)):
            found = table.Table(turning.transposed(found))
        given = {option: [found.find(each) for each in names[option]] for option in names}
        _check_distinct([column for columns in given.values() for column in columns])
        plan = layout.find_layout(found, given, size)
        if not plan["times"] and unit:
            raise InputError("--unit is the unit of intervals between events; add --times")
        cells = values.Values(found, plan, decimal)
        story = account.Account(cells, given, unit, day_first if plan["times"] else None)
        shaper = shapes.Shaper(cells, story)
        if by is None:
            return Dataset(shaper.whole(), story.reading(name))
        parts, reading = shaper.parts(), story.reading(name)
        return {label: Dataset(sample, reading) for label, sample in parts.items()}
    except grid.FAILURES as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise InputError(f"can't read {name}: {cause}. Check the path and the file") from error


def _grid(
    source: Any,
    sheet: Name | None,
    separator: str | None,
    decimal: str | None,
    encoding: str | None,
) -> "Grid":
    from grouprange.reading import sources, text

    is_file = isinstance(source, str | os.PathLike) or hasattr(type(source), "read")
    content = sources.content_of(source) if is_file or hasattr(source, "readinto") else None
    start = b""
    if content is not None:
        with sources.opened(content) as file:
            start = file.read(4)
        if start in sources.WORKBOOK:
            from grouprange.reading.workbooks import workbook_grid

            return workbook_grid(content, sheet)
    if sheet is not None:
        raise InputError("only a workbook has sheets, and this is none; drop --sheet")
    if content is None:
        return sources.frame_grid(source)
    if start == b"PAR1":
        return sources.parquet_grid(content)
    return text.text_grid(content, _separator(separator), decimal, _encoding(encoding))


def _names(option: str, given: Any) -> list[Name]:
    several = isinstance(given, Iterable) and not isinstance(given, str)
    names = list(given) if several else [given]
    if option == "wide" and isinstance(given, str):
        names = list(given.split(","))
    if several and option not in ("group", "wide"):
        raise InputError(f"--{option} takes one column, by name or position")
    if option == "wide" and len(names) < 2:
        raise InputError("--wide needs two columns or more; for one, use --value")
    return names


def _check_together(names: dict[str, list[Name]], size: int | None) -> None:
    given = {option for option in names if names[option]} | ({"size"} if size else set())
    if len(given & {"min", "max"}) == 1:
        raise InputError("--min and --max go together; give both")
    layouts = [option for option in ("value", "wide", "times", "range", "min") if option in given]
    clashes: list[list[str]] = [[*layouts[:2]], ["size", "count"], ["times", "group"]]
    clashes += [[option, "count"] for option in ("value", "wide", "times")]
    if not given & {"range", "min"}:
        clashes.append(["size", "group"])
    for pair in clashes:
        if len(given.intersection(pair)) == 2:
            raise InputError(f"--{pair[0]} and --{pair[1]} don't go together; drop one")


def _check_distinct(columns: Sequence[object]) -> None:
    for i, column in enumerate(columns):
        if column in columns[:i]:
            raise InputError(f"{column} is named twice; give each column one use")


def _unit(unit: str) -> str:
    from grouprange.reading.times import SECONDS

    return one_of("unit", f"{unit}s" if f"{unit}s" in SECONDS else unit, SECONDS)


def _separator(separator: str | None) -> str | None:
    from grouprange.reading.dialects import NAMED

    if separator is None:
        return None
    character = NAMED.get(str(separator).lower(), str(separator))
    if len(character) != 1 or not character.isascii() or character in '"\r\n\0':
        raise InputError(
            f"the separator is {separator!r}; --separator takes one character, tab, space or none"
        )
    return character


def _encoding(encoding: str | None) -> str | None:
    try:
        "".encode(encoding or "utf-8")
        return encoding and codecs.lookup(encoding).name.removesuffix("-sig")
    except (LookupError, TypeError, ValueError) as error:
        raise InputError(
            f"unknown encoding {encoding!r}; --encoding takes a name like utf-8, utf-16 or cp1252"
        ) from error
