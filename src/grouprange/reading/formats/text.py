"""Delimited text, to a grid."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import polars as pl

from grouprange.errors import InputError
from grouprange.reading.addresses import Block
from grouprange.reading.formats import dialects
from grouprange.reading.formats.encodings import encodings_of
from grouprange.reading.formats.grid import SURROUNDING_ROWS, Format, Grid, Placement, Row, as_frame
from grouprange.reading.formats.sources import Content, opened
from grouprange.reading.options import Options
from grouprange.wording import Choice

_START = 1 << 20  # bytes, by which the dialect is judged
_ROWS_AT_ONCE = 50_000
_CONTROL_CHARACTER = r"[\x00-\x08\x0e-\x19]"
_MARKUP = r'(?i)<[?!]|<html|<table|%PDF|\[?\s*\{\s*"'
_Q_DAS = r"K0100 +[0-9]+\s+K[0-9]{4}\b"  # the transfer format's first two keys


def text_grid(content: Content, options: Options) -> Grid:
    encodings = [options.encoding] if options.encoding else encodings_of(content)
    for failures, encoding in enumerate(encodings):
        with suppress(UnicodeError):
            form = Format("text", encoding=encoding, encoding_assumed=failures > 0)
            return _decoded(content, encoding, form, options)
    raise InputError(f"the file is not valid {encoding}; give the right ", Choice(encoding=...))


def _decoded(content: Content, encoding: str, form: Format, options: Options) -> Grid:
    with opened(content) as file:
        start = content if isinstance(content, bytes) else file.read(_START)
    decoder = codecs.getincrementaldecoder(encoding)()
    text = decoder.decode(start, final=isinstance(content, bytes)).lstrip("\ufeff")
    _check_is_a_table(text)
    lines = io.StringIO(dialects.with_plain_line_ends(text).rstrip("\x1a")).readlines()
    separator = options.separator or dialects.separator_of(lines, options.decimal)
    if isinstance(content, bytes):
        rows, scanner = dialects.checked_rows(lines, separator), None
    else:
        from grouprange.reading.formats.large_text import LargeText, as_plain_utf8

        plain, quoted = as_plain_utf8(content, encoding)
        scanner = LargeText(plain, separator, quoted)
        rows = scanner.rows()
    form = replace(form, separator=separator)
    declared = bool(re.fullmatch(dialects.DECLARATION, lines[0]))  # which a spreadsheet hides
    if options.block:
        return _pointed(islice(rows, int(declared), None), replace(form, block=options.block))
    cells = scanner.top if scanner else as_frame(list(rows))
    placement = Placement(rowless_lines=_rowless(cells["line"][int(declared) :]))
    large = scanner.file if scanner else None
    return Grid(cells.lazy(), form, scanner=scanner, file=large, placement=placement)


def _rowless(starts: pl.Series) -> list[int]:
    """The lines on which none of the rows starts."""
    if starts.is_empty() or starts[-1] == len(starts):
        return []
    lines = pl.int_range(1, starts[-1], eager=True)
    return lines.filter(~lines.is_in(starts.implode())).to_list()


def _pointed(rows: Iterable[Row], form: Format) -> Grid:
    block, starts, width = form.block, [], 0
    assert block is not None
    rows = iter(rows)
    top = list(islice(rows, SURROUNDING_ROWS))

    def inside() -> Iterator[Row]:
        nonlocal width
        for number, (line, cells) in enumerate(islice(chain(top, rows), block.bottom), 1):
            starts.append(line)
            width = max(width, len(cells))
            if number >= block.top:
                yield Row(line, cells[block.left - 1 : block.right])

    kept, parts = inside(), [as_frame([])]
    while part := list(islice(kept, _ROWS_AT_ONCE)):
        parts.append(as_frame(part))
    cells = pl.concat(parts, how="diagonal", rechunk=True)
    if not cells.select(pl.any_horizontal(pl.exclude("line") != "").any()).item():
        seen = Block(1, 1, max(len(starts), 1), max(width, 1))
        raise InputError(
            f"the cells {block} hold nothing; down to there, the file's are {seen}. Correct ",
            Choice(cells=...),
            ", or check ",
            Choice(separator=...),
        )
    placement = Placement(block.left, _rowless(pl.Series(starts)))
    around = [Row(number, row.cells) for number, row in enumerate(top, 1)]
    first = cells["line"][0]
    return Grid(cells.lazy(), form, placement=placement, first_line=first, surroundings=around)


def _check_is_a_table(text: str) -> None:
    opening = text.lstrip()[:100]
    if re.match(_Q_DAS, opening):
        raise InputError(
            "the file is in the Q-DAS transfer format (.dfq), which isn't read; export its values"
            " as CSV or xlsx"
        )
    if re.search(_CONTROL_CHARACTER, text):
        raise InputError(
            "the file is not text, a workbook or Parquet. If it is compressed, unpack it;"
            " if it is text, give ",
            Choice(encoding=...),
        )
    if not opening.strip("\x1a"):
        raise InputError("the file is empty; check the export that made it")
    if re.match(_MARKUP, opening):
        raise InputError("the file is HTML, XML, PDF or JSON; save its table as CSV or xlsx")
