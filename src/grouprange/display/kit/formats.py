"""Numbers, tables and users' text, in a form that any terminal shows."""

import math
import textwrap
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence

from grouprange.results import Interval, Note
from grouprange.wording import spoken

WIDTH = 88
Rows = list[tuple[str, ...]]

_MOST_PLACES = 4


def printable(text: str) -> str:
    """Users' text with its control characters spelled out, so that it can't drive a terminal."""
    if text.isprintable():
        return text
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in {"Cc", "Cf", "Cs", "Zl", "Zp"} else char
        for char in text
    )


def width_of(text: str) -> int:
    """In columns: Chinese, Japanese and Korean letters take two."""
    if text.isascii():
        return len(text)
    return len(text) + sum(unicodedata.east_asian_width(char) in "WF" for char in text)


def label(text: str, width: int = 60) -> str:
    """A user's label, safe to show. A long one loses its middle: labels differ at the ends."""
    text = printable(text).replace("\ufffe", "?").replace("\uffff", "?")  # not XML
    if width_of(text) <= width:
        return text
    half = (width - 3) // 2
    return f"{_start(text, half)}...{_start(text[::-1], half)[::-1]}"


def opening(text: str, width: int) -> str:
    """A user's sentence, safe to show. A long one loses its end."""
    text = label(text[: width + 1], 12 * width)  # a control character takes up to 10
    if width_of(text) <= width:
        return text
    start = _start(text, width - 3)
    words = start.rpartition(" ")[0]
    return f"{words if len(words) > 0.7 * len(start) else start}..."


def _start(text: str, width: int) -> str:
    text = text[: max(width, 1)]
    while len(text) > 1 and width_of(text) > width:
        text = text[:-1]
    return text


def rounded_to(error: float, digits: int = 4) -> Callable[[float], str]:
    """A formatter that stops at the place where `error` has this many digits."""
    if not 0 < error < math.inf:
        return lambda number: f"{number:g}"
    places = digits - 1 - math.floor(math.log10(error))
    if -6 <= places <= 12:
        return lambda number: f"{round(number, places):.{max(places, 0)}f}"
    return lambda number: f"{number:.{digits + 1}e}"


def clear_of(figure: float, places: int, *lines: float) -> str:
    """With more places where rounding would put the figure on a line that it is judged by."""
    while places < _MOST_PLACES and round(figure, places) in {round(x, places) for x in lines}:
        places += 1
    return f"{figure:.{places}f}"


def span(ends: Interval, number: Callable[[float], str]) -> str:
    return f"{number(ends.low)} to {number(ends.high)}"


def bracketed(figure: float, ends: Interval | None, number: Callable[[float], str]) -> str:
    """The figure and its interval, unless that is too narrow to show."""
    if ends is None or number(ends.low) == number(ends.high):
        return number(figure)
    return f"{number(figure)} ({span(ends, number)})"


def interval_name(level: float) -> str:
    return f"{percent(level, 10)} interval"


def about(count: float) -> str:
    """An expected count."""
    return f"{count:,.0f}" if count >= 10 else f"{count:.2g}"


def percent(fraction: float, digits: int = 4) -> str:
    return f"{100 * fraction:.{digits}g}%"


def plural(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def joined(parts: Sequence[str]) -> str:
    """Such as "a, b and c"."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def sentences(*parts: str) -> str:
    """Those that aren't empty."""
    return " ".join(filter(None, parts))


def subgroups(partition: Mapping[int, int]) -> str:
    """Such as "1 subgroup of 5 and 52 of 4"."""
    if len(partition) > 5:
        total = plural(sum(partition.values()), "subgroup")
        return f"{total} of {min(partition):,} to {max(partition):,}"
    (size, count), *others = partition.items()
    parts = [f"{plural(count, 'subgroup')} of {size:,}", *(f"{k:,} of {j:,}" for j, k in others)]
    return joined(parts)


def family(dist: str, trim: int) -> str:
    return printable(dist) + (f", trim {trim}" if trim else "")


def filled(table: Sequence[Mapping[str, str]]) -> Rows:
    """A header, then the rows. Columns that are empty throughout are left out."""
    headings = dict.fromkeys(heading for row in table for heading in row)
    kept = [heading for heading in headings if any(row.get(heading) for row in table)]
    return [tuple(kept), *(tuple(row.get(heading, "") for heading in kept) for row in table)]


def table(rows: Sequence[Sequence[str]], left: int = 0) -> list[str]:
    """Aligned lines. The first `left` columns are words; the rest are numbers."""
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, index: int) -> str:
        room = " " * (widths[index] - width_of(cell))
        return cell + room if index < left else room + cell

    return ["  ".join(map(padded, row, range(len(row)))).rstrip() for row in rows]


def section(heading: str, rows: Sequence[Sequence[str]], left: int) -> list[str]:
    """A table under its heading, after a blank line."""
    return ["", *paragraph(heading), *(f"  {line}" for line in table(rows, left))]


def facts(rows: Sequence[Sequence[str]]) -> list[str]:
    """Names and their text, indented. A long text wraps under itself."""
    width = max((len(name) for name, _ in rows), default=0)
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
