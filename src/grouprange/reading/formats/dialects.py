"""How a text file is written: its line ends, its quotation marks and its separator."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from statistics import median_high
from typing import NamedTuple

from grouprange.errors import InputError
from grouprange.reading.formats.grid import Row, name_of_separator
from grouprange.reading.formats.marks import DECIMAL_CHOICES
from grouprange.reading.options import ONE_COLUMN
from grouprange.reading.words.cells import COMMENT, FLAWED, NUMBER, is_datum, is_word
from grouprange.reading.words.vocabulary import UNIT
from grouprange.wording import Choice

# Above aligned columns, one space belongs to a name: "Sample no   Reading 1   Reading 2".
_NAME = r"[^\W\d]\S*(?:\s\S+)*"
ALIGNED_NAMES = rf"^\s*{_NAME}(?:\s{{2,}}{_NAME})+\s*$"
DECLARATION = r'"?sep=(.)"?\s*'  # a first line that names the separator
_TRIAL_LINES, _FEWEST_TRIAL_LINES, _TRIAL_CHARACTERS, _TRIAL_LINE_LENGTH = 200, 5, 60_000, 2_000
# Commas and spaces also occur within cells, so the digits that they win count for less.
_WEIGHT_AGAINST_HEADER, _WEIGHT_OF_SPACES = 0.4, 0.6
_CLEARLY_FEWER = 0.95


def with_plain_line_ends(text: str) -> str:
    # Python's csv module, misused on Windows, doubles each carriage return.
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def split(lines: Iterable[str], separator: str, first: int = 1) -> Iterator[Row]:
    """The rows, each with the line that it starts on."""
    if separator == " ":
        yield from (Row(i, _tokens(line)) for i, line in enumerate(lines, first))
        return
    # A quotation mark in a comment opens no cell.
    lines = (s.replace('"', "") if '"' in s and re.match(COMMENT, s) else s for s in lines)
    reader, line = csv.reader(lines, delimiter=separator, skipinitialspace=True), first
    try:
        for cells in reader:
            yield Row(line, list(map(str.strip, cells)))
            line = reader.line_num + first
    except csv.Error as error:
        raise InputError(
            f"line {line} starts a cell of over {csv.field_size_limit():,} characters."
            " Close its quotation mark, or check ",
            Choice(separator=...),
        ) from error


def checked_rows(lines: Iterable[str], separator: str, first: int = 1) -> Iterator[Row]:
    """The same, but refusing a lone quotation mark, which would swallow rows without a sign."""
    taken: list[str] = []  # the lines of the row that is being split

    def watched() -> Iterator[str]:
        for line in lines:
            taken.append(line)
            yield line

    for row in split(watched(), separator, first):
        if len(taken) > 1 and _are_rows(taken, separator, len(row.cells)):
            raise InputError(
                f"line {row.line} opens a quotation mark that runs on into the rows below;"
                " close or remove it. For a ditto mark, write the value itself"
            )
        taken.clear()
        yield row


def _are_rows(lines: list[str], separator: str, width: int) -> bool:
    """Whether the lines of one row, less their quotation marks, are several rows of data."""
    rows = [[cell.strip() for cell in line.replace('"', "").split(separator)] for line in lines]
    with_data = [cells for cells in rows if any(map(is_datum, cells))]
    return len(with_data) > 1 and any(len(cells) >= width for cells in with_data[1:])


def _tokens(line: str) -> list[str]:
    if '"' not in line and re.match(ALIGNED_NAMES, line):
        return re.split(r"\s{2,}", line.strip())
    return [token.strip('"') for token in re.findall(r'"[^"]*"|\S+', line)]


class _Trial(NamedTuple):
    """What a separator makes of the first lines."""

    digits: int  # those that land in numbers and dates
    width: int
    header: list[str]

    @property
    def headed(self) -> bool:
        return len(self.header) >= self.width


def _trial(lines: list[str], separator: str) -> _Trial:
    rows = [row.cells for line in lines for row in split([line], separator)]
    data = [cells for cells in rows if any(map(is_datum, cells))]
    if not data:
        return _Trial(0, 1, [])
    width = median_high(map(len, data))
    first = next(i for i, cells in enumerate(rows) if cells in data and len(cells) == width)
    above = [cells for cells in rows[: first + 1] if all(map(is_word, cells[:1]))]
    header = next((cells for cells in reversed(above) if cells not in data), [])
    digits = len(re.sub("[^0-9]+", "", "".join(c for cells in data for c in cells if is_datum(c))))
    return _Trial(digits, width, header)


def separator_of(lines: list[str], decimal: str | None) -> str:
    """The separator that leaves the most numbers whole."""
    if declared := re.fullmatch(DECLARATION, lines[0]):
        return declared[1]
    lines = [
        line[:_TRIAL_LINE_LENGTH].rstrip("\r\n")
        for line in islice(filter(str.strip, lines), _TRIAL_LINES)
    ]
    lines = [line for line in lines if not re.match(COMMENT + "(?![0-9])", line)] or lines
    lines = lines[: max(_FEWEST_TRIAL_LINES, _TRIAL_CHARACTERS // max(map(len, lines)))]
    trials = {s: _trial(lines, s) for s in "\t;|, " if any(s in line for line in lines)}
    if not trials:
        return ONE_COLUMN
    whole, comma = _trial(lines, ONE_COLUMN), trials.get(",")
    splitting = {s: trial for s, trial in trials.items() if trial.width > 1}
    if not splitting:
        return (
            "," if comma and comma.digits >= whole.digits and len(comma.header) > 1 else ONE_COLUMN
        )

    def merit(separator: str) -> float:
        digits, _, header = trial = trials[separator]
        doubted = separator in ", " and header and not trial.headed
        weight = _WEIGHT_OF_SPACES if separator == " " else 1
        return digits * weight * (_WEIGHT_AGAINST_HEADER if doubted else 1)

    best = max(splitting, key=merit)
    if best == " " and not trials[best].headed:  # as with "lot 12,5" under "lot,x"
        fitting = [s for s, trial in splitting.items() if len(trial.header) == trial.width]
        best = max(fitting, key=merit, default=best)
    has_unit = re.match(FLAWED, lines[-1]) and not all(map(is_datum, lines[-1].split()))
    if best == " " and len(trials[best].header) == 1 and has_unit:
        return ONE_COLUMN  # values with their units, like 1.4 mm
    if whole.digits < trials[best].digits * _CLEARLY_FEWER or best not in ", ":
        return best
    return best if _is_two_cells(lines, best, trials[best], decimal) else ONE_COLUMN


def _is_two_cells(lines: list[str], separator: str, trial: _Trial, decimal: str | None) -> bool:
    """Whether lines like 24,5 or 1 234, which are numbers as they stand, are to be split."""
    numbers = [line.strip() for line in lines if separator in line and is_datum(line.strip())]
    if not numbers or not any(re.match(pattern, numbers[0]) for pattern in NUMBER.values()):
        return trial.headed and bool(re.match("(?i)dat", trial.header[0]))  # date time
    if decimal == separator:
        return False
    if trial.header:
        return trial.headed and not re.match(UNIT, trial.header[-1])
    if trial.width > 2 or decimal:
        return trial.width > 2 and not re.search("[.,]", numbers[0].replace(separator, ""))
    raise InputError(
        f"{numbers[0]!r} may be one number or two. For two columns give ",
        Choice("Two columns", separator=name_of_separator(separator)),
        "; for one, give ",
        DECIMAL_CHOICES,
    )
