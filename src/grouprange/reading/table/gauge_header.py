"""What a gauge study's columns are called, and the numbered headers that only it has."""

import re
from dataclasses import replace
from itertools import pairwise, takewhile, zip_longest

from grouprange.reading import vocabulary
from grouprange.reading.cells import is_number
from grouprange.reading.formats.grid import Row
from grouprange.reading.table.header import Header

PART = r"(?:parts?|(?:pruf|bau)?teile?|prufling|pieces?|pieza|peca|pezzo|specimens?)"
PART_OTHERWISE = rf"(?:{vocabulary.GROUP}|items?|units?|wafers?|serial|sn|s n)"
OPERATOR = (
    r"(?:(?:op|oper|operator|appraiser|inspector|technician|tech|tester|assessor|analyst|rater"
    r"|evaluator|observer|person|prue?fer|bediener|operateur|operador|operatore|evaluador)"
    r"s?(?: name)?)"
)
TRIAL = (
    r"(?:trials?|trail|t|try|reps?|repeats?|replicates?|replications?|repetitions?|rounds?"
    r"|versuch|durchgang|messreihe|wiederholung|essai|ensayo|prueba|prova)"
)
NTH_READING = rf"(?:{TRIAL}|{vocabulary.VALUE}|runs?|tests?|obs[a-z]*|meas[a-z]*|messung|mesure|m)"
_ANY = f"(?:{PART}|{PART_OTHERWISE}|{OPERATOR}|{TRIAL})"
_NUMBER = r"#? ?([0-9]{1,4})"


def split_heading(heading: str) -> tuple[str, bool]:
    """Whose readings these are, and whether they are one trial: "Ann, trial 2" is ("Ann", True)."""
    name = re.sub(r"(?<=.)[(\[].*?[)\]]", "", heading)  # a unit
    name = " ".join(re.findall(r"[^\W_]+|#", name))
    for pattern in (
        rf"(?:^| ){NTH_READING} ?{_NUMBER}(?: |$)",
        rf"(?:^| )[0-9]+(?:st|nd|rd|th)(?: {NTH_READING})?(?: |$)",
        rf"^[0-9]+ {NTH_READING}$",
    ):
        rest, found = re.subn(pattern, " ", name, count=1, flags=re.IGNORECASE)
        if found:
            return rest.strip(), True
    if re.fullmatch(rf"(?:{OPERATOR}|{PART}) ?{_NUMBER}", name, re.IGNORECASE):
        return name, False
    rest, found = re.subn(rf" ?{_NUMBER}$", "", name)
    return rest, bool(found)


def without_word(heading: str, word: str) -> str:
    """Such as "A", from "Operator A"."""
    return re.sub(rf"(?i)^{word}(?:[ _#:]+|(?=[0-9]))(?=\w)", "", heading)


def numbered_header(top: list[Row], found: Header) -> Header:
    """The header, where it is "Trial,1,2,3" or ",1,2,3,1,2,3" and may have passed for data."""
    for above, row in pairwise([Row(-1, []), *(row for row in top if row.filled)]):
        lead = list(takewhile(lambda cell: not is_number(cell), row.cells))
        numbers = [cell for cell in row.cells if is_number(cell)]
        named = [vocabulary.mentions(cell, _ANY) and not re.search(r"\d", cell) for cell in lead]
        is_labelled = any(named) and not any(map(_names_one, lead))
        if not is_labelled and (any(lead) or row.line > found.first):
            continue
        runs = _counting_runs(numbers)
        if runs > 1 and above.line == row.line - 1:
            return _two_rows(above, row, found)
        side_by_side = row.cells[len(lead) : len(lead) + len(numbers)] == numbers
        serials = len(set(numbers)) == len(numbers) > 2 and all(map(str.isdecimal, numbers))
        if lead and side_by_side and (runs == 1 or (serials and is_labelled)):
            if not any(lead) and above.line == row.line - 1 and len(above.filled) > 1:
                return _two_rows(above, row, found)
            return Header(row.line + 1, (row.line,), tuple(row.cells), (), found.comments)
    return found


def _names_one(cell: str) -> bool:
    """Whether this is a label like "Operator A", and so no heading."""
    return bool(re.fullmatch(rf"{_ANY} \w", vocabulary.bare(cell).replace("#", "no")))


def _counting_runs(numbers: list[str]) -> int:
    """How many times the numbers count from 1 to the same end; 0 if they don't."""
    runs = numbers.count("1")
    length = len(numbers) // max(runs, 1)
    return runs if length > 1 and numbers == [str(i + 1) for i in range(length)] * runs else 0


def _two_rows(upper: Row, lower: Row, found: Header) -> Header:
    """Each upper cell spans the numbers from there to the next."""
    names, span = [], ""
    first = next(i for i, cell in enumerate(lower.cells) if is_number(cell))
    for i, (above, below) in enumerate(zip_longest(upper.cells, lower.cells, fillvalue="")):
        span = above or span if i >= first else ""
        names.append(f"{span} {below}".strip() if span and below else below or above)
    lines = (upper.line, lower.line)
    return replace(
        found, first=lower.line + 1, lines=lines, names=tuple(names), aliases=(), limits=()
    )
