"""A worksheet's own title, and details such as "Part: A-113", from the rows above its table."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile, pairwise

from grouprange.reading.formats.grid import Row
from grouprange.reading.table.table import SourceTable
from grouprange.reading.words import vocabulary
from grouprange.reading.words.cells import COMMENT, is_datum, is_missing, is_number, is_word
from grouprange.reading.words.limits import limit_named

Detail = tuple[str, str]

_LONGEST = 120  # characters; more is prose
_MOST_PLAIN_LINES = 8  # more are a document, whose sentences run on from line to line
_NAMED = r"([^\W\d][^:=]{0,39}?)\s*[:=\uff1a](?!//)\s*(.*)"
_NO_TITLE = f"(?:{vocabulary.IN_SUBGROUP}|[ct]sv|text)"  # over columns, or opening a block of code
_USUAL = (
    f"(?:{vocabulary.LABEL}|{vocabulary.WHEN}|{vocabulary.CHARACTERISTIC}|{vocabulary.UNITS}"
    "|part name|product|process|drawing|customer|supplier|material|gauge|gage|inspector|author)"
)


def title_block(table: SourceTable) -> tuple[str | None, tuple[Detail, ...]]:
    rows = [row for row in _rows_above(table) if row.filled]
    if not rows:
        return None, ()
    headings = [column.heading for column in table.columns]
    if _heads_block(rows[-1], table):
        headings += rows.pop().filled
    found = list(_details(rows, table))
    plain = len(rows) - len({line for line, _, _ in found})
    if table.grid.format.kind == "text" and plain > _MOST_PLAIN_LINES:
        found = []
    columns = set(map(vocabulary.bare, headings))
    counts = Counter(name for _, name, _ in found)
    details = tuple(
        (name, text)
        for _, name, text in found
        if counts[name] == 1 and len(text) <= _LONGEST and not _is_figure(name)
        if vocabulary.bare(name) not in columns
    )
    used = {text for line, *texts in found if line == rows[0].line for text in texts}
    return _title(rows[0], used, table) if rows else None, details


def heading_above(table: SourceTable) -> str | None:
    """That of one column of cells that were pointed at, if only numbers lie between."""
    block = table.grid.format.block
    if not block or not block.is_one_column:
        return None
    above = (row for row in table.grid.surroundings[::-1] if row.line < block.top)
    cells = ("".join(row.cells[block.left - 1 : block.left]) for row in above)
    words = dropwhile(is_number, cells)
    heading, higher = next(words, ""), next(words, "")
    if re.match(vocabulary.UNIT, heading) and is_word(higher):
        return f"{higher} ({heading.strip('()[]')})"
    return heading if is_word(heading) and not re.fullmatch(_NAMED, heading) else None


def _heads_block(row: Row, table: SourceTable) -> bool:
    """Whether this is the header of bare readings that were pointed at."""
    block = table.grid.format.block
    if not block or table.header.lines or row.line != block.top - 1:
        return False
    over = row.cells[block.left - 1 : block.right]
    return len(list(filter(None, over))) == block.width and not any(":" in c for c in row.cells)


def _rows_above(table: SourceTable) -> list[Row]:
    grid, header = table.grid, table.header
    if grid.names is not None:
        return []
    top = grid.format.block.top if grid.format.block else grid.format.transposed_from
    rows = [row for row in grid.surroundings if top and row.line < top]
    if not grid.transposed:
        rows += (row for row in table.rows_above if row.line not in header.lines + header.limits)
    return [_rejoined(row, grid.format.separator) for row in rows]


def _rejoined(row: Row, separator: str | None) -> Row:
    """Spaces cut a sentence into cells, and so do its commas in a comment."""
    if row.filled and separator and (separator == " " or re.match(COMMENT, row.filled[0])):
        glue = ", " if separator == "," else " "
        return Row(row.line, [re.sub(rf"{COMMENT}+\s*", "", glue.join(row.filled))])
    return row


def _title(row: Row, used: set[str], table: SourceTable) -> str | None:
    cells = [cell for cell in row.filled if cell not in used and not re.fullmatch(_NAMED, cell)]
    if cells[:1] != row.filled[:1] or _heads_data(row, row.cells.index(cells[0]), table):
        return None
    is_cut = table.grid.format.separator == "," and row.cells[: len(cells)] == cells
    if not all(map(is_word, cells)) or (len(cells) > 1 and (table.grid.pointed or not is_cut)):
        return None
    title = " ".join(", ".join(cells).split())
    is_fit = len(title) <= _LONGEST and re.search(r"[^\W\d_]{2}", title)
    if vocabulary.mentions(title, vocabulary.SPECIFIED) or vocabulary.means(title, _NO_TITLE):
        return None
    return title if is_fit else None


def _details(rows: list[Row], table: SourceTable) -> Iterator[tuple[int, str, str]]:
    """Each with its line. With no colon, a name must be a usual one, or one of a list of pairs."""
    are_listed = not table.grid.pointed and sum(len(row.filled) == 2 for row in rows) > 1
    for row, below in pairwise([*rows, Row(0, [])]):
        cells = [(at, cell) for at, cell in enumerate(row.cells) if cell]
        usual = [at for at, cell in cells if vocabulary.means(cell, _USUAL) and ":" not in cell]
        is_heading = any(b == a + 1 for a, b in pairwise(usual)) or any(
            _heads_data(row, at, table) for at, _ in cells
        )
        for (at, cell), (_, following) in pairwise([*cells, (0, "")]):
            if named := re.fullmatch(_NAMED, cell):
                name, text = named[1], named[2] or following
                if not named[2] and re.fullmatch(_NAMED, following):
                    continue  # it was left blank
            elif at in usual and is_heading:
                name, text = cell, _under(row, below, at, table)
            elif at in usual or (are_listed and len(cells) == 2 and is_word(cell)):
                name, text = cell, following
                third = "".join(row.cells[at + 2 : at + 3])
                runs_on = third not in ("", text) and at + 2 not in usual and ":" not in third
                if runs_on or (is_number(text) and not text.isdecimal()):
                    continue  # a header, or a result
            else:
                continue
            if not is_missing(text.strip("_ ")):
                yield row.line, name, " ".join(text.removesuffix(" 00:00:00").split())


def _under(row: Row, below: Row, at: int, table: SourceTable) -> str:
    """The cell under a name, unless more follow it: then the name is a column's."""
    if below.line != row.line + 1 or any(_heads_data(row, i, table) for i in range(len(row.cells))):
        return ""
    return "".join(below.cells[at : at + 1])


def _heads_data(row: Row, at: int, table: SourceTable) -> bool:
    """Whether a word above a block that was pointed at is the heading of a column of numbers."""
    below = [each for each in table.grid.surroundings if each.line > row.line][:3]
    numbers = [is_datum("".join(each.cells[at : at + 1])) for each in below]
    return table.grid.pointed and is_word(row.cells[at]) and len(numbers) > 2 and all(numbers)


def _is_figure(name: str) -> bool:
    """Limits and results are computed anew, or have their own place."""
    is_summary = vocabulary.means(name, f"(?:{vocabulary.SUMMARY}|{vocabulary.FACTOR})")
    return is_summary or limit_named(name) is not None
