"""Delimited text, to a grid. Python splits a small file; Polars scans a large one."""

import codecs
import inspect
import io
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import polars as pl

from grouprange.errors import InputError
from grouprange.reading import dialects
from grouprange.reading.grid import FAILURES, SAMPLE_ROWS, Grid, Row, as_frame, numbered
from grouprange.reading.sources import SMALL, Content, opened, scratch_file


def text_grid(
    content: Content, separator: str | None, decimal: str | None, encoding: str | None
) -> Grid:
    with opened(content) as file:
        start = file.read(SMALL)
    encodings = [encoding] if encoding else dialects.encodings_of(start)
    text, encoding = _decode(start, encodings, whole=isinstance(content, bytes))
    if re.search(r"[\x00-\x08\x0e-\x19]", text):
        raise InputError(
            "the file is not text, a workbook or Parquet. If it is compressed, unpack it;"
            " if it is text, give --encoding"
        )
    if not text.strip():
        raise InputError("the file is empty; check the export that made it")
    if re.match(r'<[?!]|<html|<table|%PDF|\[?\s*\{\s*"', text.lstrip()[:100], re.IGNORECASE):
        raise InputError("the file is HTML, XML, PDF or JSON; save its table as CSV or xlsx")
    text = text.rstrip("\x1a")
    # Python's csv module, misused on Windows, doubles each carriage return.
    lines = io.StringIO(text.replace("\r\r\n", "\n"), newline=None).readlines()
    separator = separator or dialects.separator_of(lines, decimal)
    if isinstance(content, bytes):
        rows, scanner = list(dialects.split(lines, separator)), None
        _check_quotes(rows, separator)
        cells = as_frame(rows)
    else:
        cells = as_frame(list(islice(dialects.split(lines[:-1] or lines, separator), SAMPLE_ROWS)))
        if encoding != "utf-8" or re.search("\r(?!\n|$)", text):
            content, encodings = _as_utf8(content, encodings), ["utf-8"]
        scanner = LargeText(content, separator, cells.width - 1, encodings)
    name = dialects.name_of_separator(separator)
    shape = "in one column" if name == "none" else f"separated by {name!r}"
    guess = " (assumed; it affects only names)" if encoding in encodings[1:] else ""
    flags = ("--separator", name, *(("--encoding", encoding) if encoding != "utf-8" else ()))
    description = f"Text {shape}, encoded as {encoding}{guess}"
    return Grid(cells.lazy(), description, flags, separator, scanner=scanner)


def _decode(start: bytes, encodings: list[str], whole: bool) -> tuple[str, str]:
    for encoding in encodings:
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(start, final=whole)
        except UnicodeError:
            continue
        return text.lstrip("\ufeff"), encoding
    raise _undecodable(encodings)


def _as_utf8(path: Path, encodings: list[str]) -> Path:
    """A copy in the only encoding and line ends that Polars reads."""
    copy = scratch_file()
    for encoding in encodings:
        try:
            with path.open(encoding=encoding) as old, copy.open("w", encoding="utf-8") as new:
                shutil.copyfileobj(old, new)
        except UnicodeError:
            continue
        return copy
    raise _undecodable(encodings)


def _undecodable(encodings: list[str]) -> InputError:
    return InputError(f"the file is not valid {encodings[0]}; give the right --encoding")


def _check_quotes(rows: list[Row], separator: str) -> None:
    """An unclosed quotation mark swallows the rows below it without a sign."""
    for line, cells in rows:
        for cell in cells:
            if "\n" in cell:
                swallowed = next(dialects.split([cell.split("\n")[1]], separator), Row(0, []))
                if len(swallowed.cells) >= len(cells) and re.search("[0-9]", cell):
                    raise InputError(
                        f"line {line} opens a quotation mark that runs on into the rows below;"
                        " close or remove it"
                    )


@dataclass
class LargeText:
    """Scans have one spare column, to catch a line with more cells than the first lines have."""

    path: Path
    separator: str
    width: int
    encodings: list[str]

    def ending(self) -> list[Row]:
        with self.path.open("rb") as file:
            file.seek(max(file.seek(0, io.SEEK_END) - 20_000, 0))
            lines = file.read().decode(errors="replace").splitlines()[1:]
        return list(dialects.split(lines[-100:], self.separator))

    def typed(
        self, first: int, dtypes: Mapping[str, pl.DataType], missing: list[str]
    ) -> pl.LazyFrame:
        """The fast scan, which fails on any cell that is not of its column's type."""
        return self._scan(first, self._schema | dict(dtypes), null_values=missing or None)

    def text(self, first: int) -> pl.LazyFrame:
        """Every cell as text, with its line."""
        try:
            cells = (
                self._spaced(first) if self.separator == " " else self._scan(first, self._schema)
            )
            cells.select(pl.all().null_count()).collect(engine="streaming")
        except FAILURES:  # a stray quotation mark, or a legacy character far down
            return self._leniently().lazy().filter(pl.col("line") >= first)
        return numbered(cells.select(pl.all().str.strip_chars()), first)

    @cached_property
    def _schema(self) -> dict[str, pl.DataType]:
        return {str(i): pl.String() for i in range(self.width + 1)}

    def _scan(self, first: int, schema: dict[str, pl.DataType], **options: Any) -> pl.LazyFrame:
        if "missing_columns" in inspect.signature(pl.scan_csv).parameters:  # Polars 2
            options |= {"missing_columns": "insert", "extra_columns": "ignore"}
        options.setdefault("separator", self.separator)
        return pl.scan_csv(
            self.path,
            has_header=False,
            schema=schema,
            skip_lines=first - 1,
            truncate_ragged_lines=True,
            glob=False,
            **options,
        )

    def _spaced(self, first: int) -> pl.LazyFrame:
        lines = self._scan(first, {"0": pl.String()}, separator=dialects.NONE, quote_char=None)
        tokens = lines.select(pl.col("0").str.extract_all(dialects.TOKEN))
        return tokens.select(
            pl.col("0").list.get(int(key), null_on_oob=True).str.strip_chars('"').alias(key)
            for key in self._schema
        )

    def _leniently(self) -> pl.DataFrame:
        frames = []
        with _as_utf8(self.path, self.encodings).open(encoding="utf-8-sig") as file:
            rows = dialects.split(file, self.separator)
            while batch := list(islice(rows, 50_000)):
                _check_quotes(batch, self.separator)
                frames.append(as_frame(batch, self.width + 1))
        return pl.concat(frames)
