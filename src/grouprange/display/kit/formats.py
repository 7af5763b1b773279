"""Numbers, tables and users' text, in a form that any terminal shows."""

import math
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence

from grouprange.results import Note
from grouprange.wording import spoken

WIDTH = 88


def printable(text: str) -> str:
    """Users' text with its control characters spelled out, so that it can't drive a terminal."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in {"Cc", "Cf", "Cs", "Zl", "Zp"} else char
        for char in text
    )


def rounded_to(error: float, digits: int = 4) -> Callable[[float], str]:
    """A formatter that stops at the place where `error` has this many digits."""
    if not 0 < error < math.inf:
        return lambda number: f"{number:g}"
    places = digits - 1 - math.floor(math.log10(error))
    if -6 <= places <= 12:
        return lambda number: f"{round(number, places):.{max(places, 0)}f}"
    return lambda number: f"{number:.{digits + 1}e}"


def percent(fraction: float, digits: int = 4) -> str:
    return f"{100 * fraction:.{digits}g}%"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def subgroups(partition: Mapping[int, int]) -> str:
    """Such as "1 subgroup of 5 and 52 of 4"."""
    if len(partition) > 5:
        total = plural(sum(partition.values()), "subgroup")
        return f"{total} of {min(partition):,} to {max(partition):,}"
    (size, count), *others = partition.items()
    parts = [f"{plural(count, 'subgroup')} of {size:,}", *(f"{k:,} of {j:,}" for j, k in others)]
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def family(dist: str, trim: int) -> str:
    return printable(dist) + (f", trim {trim}" if trim else "")


def table(rows: Sequence[Sequence[str]], left: int = 0) -> list[str]:
    """Aligned lines. The first `left` columns are words; the rest are numbers."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if index < left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def facts(rows: Sequence[Sequence[str]]) -> list[str]:
    """Names and their text, indented. A long text wraps under itself."""
    width = max(len(name) for name, _ in rows)
    return [
        line
        for name, text in rows
        for line in paragraph(f"  {name:{width}}  {text}", " " * (width + 4))
    ]


def paragraph(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        printable(text),
        WIDTH,
        subsequent_indent=indent,
        break_on_hyphens=False,
        break_long_words=False,
    )


def told_once(found: Iterable[Note]) -> list[Note]:
    """Notes on one matter share their message, and differ only in the code, for programs."""
    first: dict[str, Note] = {}
    for note in found:
        first.setdefault(note.message, note)
    return list(first.values())


def notes(found: Iterable[Note]) -> list[str]:
    return [
        line
        for note in told_once(found)
        for line in ["", *paragraph(f"Note ({note.code}): {spoken(note.message)}", "  ")]
    ]
