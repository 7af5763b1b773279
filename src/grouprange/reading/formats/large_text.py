"""Text too large to hold. Polars splits only those lines on which it agrees with Python's csv."""

import codecs
import io
import re
from collections.abc import Generator, Iterator, Mapping
from contextlib import closing
from functools import cached_property, partial
from itertools import chain, islice
from typing import IO, Any

import polars as pl

from grouprange.reading.formats import dialects
from grouprange.reading.formats.grid import FOOT_ROWS, TOP_ROWS, Row, as_frame, sample_rows
from grouprange.reading.formats.sources import LargeFile
from grouprange.reading.options import ONE_COLUMN
from grouprange.reading.words.cells import COMMENT, is_number

BLOCK_BYTES = 1 << 18  # looked through while it is still in the cache
BATCH_BYTES = 1 << 22


def as_plain_utf8(file: LargeFile, encoding: str) -> tuple[LargeFile, bool]:
    """The file, or a copy, as Polars needs it; and whether it has quotes."""
    plain, quoted = _look_through(file) if encoding == "utf-8" else (False, True)
    if plain:
        return file, quoted
    copy = LargeFile.scratch(file.name, partial(_copy, file, encoding))
    return copy, _look_through(copy)[1]


def _blocks(file: LargeFile) -> Iterator[bytes]:
    with file.path.open("rb", buffering=0) as stream:
        while block := stream.read(BLOCK_BYTES):
            while block.endswith(b"\r") and (more := stream.read(1)):
                block += more
            yield block


def _look_through(file: LargeFile) -> tuple[bool, bool]:
    """Whether the lines of a UTF-8 file end plainly, and whether it has a quotation mark."""
    decoder, quoted, block = codecs.getincrementaldecoder("utf-8")(), False, b""
    for block in _blocks(file):
        if not block.isascii() or decoder.getstate()[0]:
            decoder.decode(block)
        if b"\r" in block and re.search(rb"\r(?!\n)", block):
            return False, True
        quoted = quoted or b'"' in block
    decoder.decode(b"", final=True)
    return not block.endswith(b"\x1a"), quoted


def _copy(file: LargeFile, encoding: str, copy: IO[bytes]) -> None:
    decoder, held = codecs.getincrementaldecoder(encoding)(), ""
    for block in _blocks(file):
        text = held + decoder.decode(block)
        ready = text.rstrip("\r\x1a")  # what these mean depends on what follows
        held = text[len(ready) :]
        copy.write(dialects.with_plain_line_ends(ready).encode())
    held += decoder.decode(b"", final=True)
    copy.write(dialects.with_plain_line_ends(held).rstrip("\x1a").encode())


class LargeText:
    """Its frames have one spare column, for a line with more cells than the first lines have."""

    def __init__(self, file: LargeFile, separator: str, quoted: bool) -> None:
        self.file, self.separator, self.quoted = file, separator, quoted
        with closing(self.rows()) as rows:
            top = list(islice(rows, TOP_ROWS))
            top += islice(rows, sample_rows(max(1, *(len(row.cells) for row in top))))
            self.is_short = next(rows, None) is None  # in rows, if not in bytes
        self.top = as_frame(top)
        self.spare = str(self.top.width - 1)
        self._keys = [*self.top.columns[1:], self.spare]

    def rows(self) -> Generator[Row, None, None]:
        with self._opened() as lines:
            yield from dialects.checked_rows(lines, self.separator)

    def batches(self) -> Iterator[pl.DataFrame]:
        """Every row as text, with its line."""
        line = 1
        with self._opened() as file:
            while lines := file.readlines(BATCH_BYTES):
                batch = self._split_quickly(lines, line)
                if batch is None:
                    batch, line = self._split_carefully(lines, file, line)
                else:
                    line += len(lines)
                yield batch

    @cached_property
    def ending(self) -> list[Row]:
        """The last rows. Their lines are counted from an arbitrary start."""
        with self.file.path.open("rb") as file:
            size, span = file.seek(0, io.SEEK_END), BLOCK_BYTES // 16
            while True:
                file.seek(max(size - span, 0))
                lines = file.read().splitlines()[1:]
                if len(lines) >= FOOT_ROWS or span >= size:
                    break
                span *= 4
        texts = [line.decode() for line in lines[-FOOT_ROWS:]]
        return list(dialects.split(texts, self.separator))

    def typed(
        self, first: int, dtypes: Mapping[str, pl.DataType], missing: list[str]
    ) -> pl.LazyFrame | None:
        """The fast scan, which fails on a cell that is not of its column's type; if it is safe."""
        if self.separator == " " or (self.quoted and not self._is_well_quoted(first)):
            return None
        rows = self._scan(
            first,
            dict.fromkeys(self._keys, pl.String()) | dict(dtypes),
            separator=self.separator,
            quote_char='"' if self.quoted else None,
            null_values=missing or None,
        )
        if empty := self.empty_last_lines:
            return rows.head(self.line_count - empty - first + 1)
        return rows

    @property
    def empty_last_lines(self) -> int:
        filled = (i for i, row in enumerate(reversed(self.ending)) if row.filled)
        return next(filled, len(self.ending))

    @cached_property
    def line_count(self) -> int:
        count, block = 0, b""
        for block in _blocks(self.file):
            count += block.count(b"\n")
        return count + (not block.endswith(b"\n"))

    def _opened(self) -> IO[str]:
        return self.file.path.open(encoding="utf-8-sig")

    def _scan(self, first: int, schema: dict[str, pl.DataType], **options: Any) -> pl.LazyFrame:
        return pl.scan_csv(
            self.file.path,
            has_header=False,
            schema=schema,
            skip_lines=first - 1,
            glob=False,
            missing_columns="insert",
            **options,
        )

    def _is_well_quoted(self, first: int) -> bool:
        """Whether quotation marks only ever enclose a whole cell, on one line."""
        lines = self._scan(first, {"0": pl.String()}, separator=ONE_COLUMN, quote_char=None)
        regular = pl.col("0").str.contains(self._line_of(r'"(?:[^"]|"")*"'))
        return bool(lines.select(regular.all()).collect(engine="streaming").item())

    def _line_of(self, quoted_cell: str) -> str:
        cell = f'(?:{quoted_cell}|[^"{self._escaped}]*)'
        return f"^{cell}(?:{self._escaped}{cell})*$"

    @property
    def _escaped(self) -> str:
        return rf"\x{ord(self.separator):02x}"

    def _split_quickly(self, lines: list[str], first: int) -> pl.DataFrame | None:
        texts = pl.Series(lines, dtype=pl.String).str.strip_suffix("\n")
        if self.separator == " ":
            simple = ~texts.str.contains(f'"|{dialects.ALIGNED_NAMES}')
            cells = texts.str.extract_all(r"\S+")
        else:
            simple = pl.Series([True])
            if self.quoted:
                simple = texts.str.contains(self._line_of(f'"[^"{self._escaped}]*"'))
                simple &= ~texts.str.contains(f'{COMMENT}.*"')
                texts = texts.str.replace_all('"', "", literal=True)
            cells = texts.str.split(self.separator)
        if not simple.all() or (cells.list.len() > len(self._keys)).any():
            return None
        columns = (
            cells.list.get(int(key), null_on_oob=True).str.strip_chars().alias(key)
            for key in self._keys
        )
        numbers = pl.int_range(first, first + len(lines), eager=True).alias("line")
        return pl.DataFrame([numbers, *columns])

    def _split_carefully(
        self, lines: list[str], rest: IO[str], first: int
    ) -> tuple[pl.DataFrame, int]:
        """The rows that start in `lines`, and the next line. A quoted cell may run on in `rest`."""
        rows, taken, width = [], 0, len(self._keys)

        def counted() -> Iterator[str]:
            nonlocal taken
            for line in chain(lines, iter(rest.readline, "")):
                taken += 1
                yield line

        for row in dialects.checked_rows(counted(), self.separator, first):
            if extra := row.cells[width - 1 :]:  # the spare column shows the worst of them
                row.cells[width - 1 :] = [max(extra, key=lambda c: (is_number(c), bool(c)))]
            rows.append(row)
            if taken >= len(lines):
                break
        return as_frame(rows, width), first + taken
