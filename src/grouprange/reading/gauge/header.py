"""What a gauge study's columns are called, and the numbered headers that only it has."""

import re
from itertools import pairwise, zip_longest

from grouprange.reading.formats.grid import Row
from grouprange.reading.table.header import Header
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import is_number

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
NTH_READING = rf"(?:{TRIAL}|{vocabulary.READING}|runs?|tests?)"
_ANY = f"(?:{PART}|{PART_OTHERWISE}|{OPERATOR}|{TRIAL})"
_PADDED_COUNT = r"^([0-9]+)[.,]0+$"  # unlike a label, 1.000 can't be a thousand here
_NUMBER = r"#? ?([0-9]{1,4})"


def split_heading(heading: str) -> tuple[str, bool]:
    """Whose readings these are, and whether they are one trial: "Ann, trial 2" is ("Ann", True)."""
    name = re.sub(r"(?<=.)[(\[].*?[)\]]", "", heading)  # a unit
    name = " ".join(re.findall(r"[^\W_]+|#", name))
    for pattern in (
        rf"(?:^| ){NTH_READING} ?{_NUMBER}(?: |$)",
        rf"(?:^| )[0-9]+(?:st|nd|rd|th)(?: {NTH_READING})?(?: |$)",
        rf"^[0-9]+ {NTH_READING}$",
        r"(?:^| |(?<=[^ -~]))[0-9]{1,2}[^ -~]+$",  # scripts that put the counting word last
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
    """The header, where it counts the parts ("Trial,1,2,3") or the trials (",1,2,1,2")."""
    rows = [Row(line, [re.sub(_PADDED_COUNT, r"\1", c) for c in cells]) for line, cells in top]
    for above, row in pairwise([Row(-1, []), *(row for row in rows if row.filled)]):
        numbered = [i for i, cell in enumerate(row.cells) if _is_numbered(cell)]
        lead = row.cells[: numbered[0]] if numbered else []
        is_labelled = any(map(_is_heading, lead))
        # Below the header that was found, a row with no heading that we know is data.
        if not lead or not (is_labelled or row.line <= found.first):
            continue
        upper = above if above.line == row.line - 1 else Row(row.line, [])
        if blocks := _blocks(row.cells, numbered):
            names = _owned(upper.cells, row.cells, blocks)
        elif (is_labelled or not any(lead)) and _numbers_parts(row.cells, numbered, is_labelled):
            spans = not any(lead) or any(vocabulary.means(cell, PART) for cell in upper.cells)
            upper = upper if spans else Row(row.line, [])
            names = _filled_from(upper.cells, row.cells)
        else:
            continue
        lines = tuple(sorted({upper.line, row.line}))
        return Header(row.line + 1, lines, tuple(names), comments=found.comments)
    return found


def _is_numbered(cell: str) -> bool:
    return is_number(cell) or split_heading(cell)[1]


def _is_heading(cell: str) -> bool:
    """Such as "Part no." or "Appraiser/Trial"; but "Operator A" is a label."""
    name = vocabulary.bare(cell)
    return vocabulary.mentions(cell, _ANY) and not re.search(r"[0-9]| \w$", name)


def _blocks(cells: list[str], numbered: list[int]) -> list[range]:
    """The columns of each operator, if the same trials are counted several times over."""
    trials = [cells[i] for i in numbered]
    starts = [i for i in numbered if cells[i] == trials[0]]
    length = len(trials) // len(starts)
    counts = [re.sub(r"\D", "", trial) for trial in trials[:length]]
    if min(len(starts), length) < 2 or trials != trials[:length] * len(starts):
        return []
    if counts != [str(i + 1) for i in range(length)]:
        return []
    return [range(start, end) for start, end in pairwise([*starts, len(cells)])]


def _owned(upper: list[str], lower: list[str], blocks: list[range]) -> list[str]:
    """Each trial with its operator, whose name may stand anywhere above the block."""
    names = _filled_from(upper, lower)
    if vocabulary.means(names[0], TRIAL):  # it names this row, and the parts are below it
        names[0] = ""
    for count, block in enumerate(blocks, 1):
        above = (upper[i] for i in block if i < len(upper) and _is_numbered(lower[i]))
        owner = " ".join(dict.fromkeys(filter(None, above))) or f"Operator {count}"
        for i in block:
            if _is_numbered(lower[i]):
                names[i] = f"{owner} {'trial ' * is_number(lower[i])}{lower[i]}"
    return names


def _numbers_parts(cells: list[str], numbered: list[int], is_labelled: bool) -> bool:
    numbers = cells[numbered[0] : numbered[0] + len(numbered)]
    counting = numbers == [str(i + 1) for i in range(max(len(numbers), 2))]
    serials = len(set(numbers)) == len(numbers) > 2 and all(map(str.isdecimal, numbers))
    return counting or (serials and is_labelled)


def _filled_from(upper: list[str], lower: list[str]) -> list[str]:
    return [below or above for above, below in zip_longest(upper, lower, fillvalue="")]
