"""What fastexcel doesn't tell or can't take, found in the records of an Excel 97 workbook.

The formats are Microsoft's MS-CFB, for the file, and MS-XLS, for the stream of records in it.
"""

from collections.abc import Iterator
from itertools import pairwise
from struct import error, unpack_from

import numpy as np

from grouprange.reading.addresses import Block
from grouprange.reading.formats.extent import Extent, fitted

_START = b"\x09\x08\x10\x00\x00\x06"  # of the stream, since Excel 97
_SHEET, _END, _DIMENSIONS, _FORMULA, _ITS_TEXT, _NUMBERS = 0x85, 0x0A, 0x200, 0x06, 0x207, 0xBD
_CELLS = {_FORMULA, _NUMBERS, 0xFD, 0x203, 0x204, 0x205, 0x27E}
_BLANK = b"\x01\x02"  # a kind of record that the parser skips


def examined(data: bytes, wanted: Block | None) -> tuple[dict[str, Extent], bytes]:
    """Each sheet's extent, and the workbook with as much of them as there is room for."""
    try:
        size = 1 << unpack_from("<H", data, 30)[0]
        sectors = np.frombuffer(data + bytes(-len(data) % size), np.uint8).reshape(-1, size).copy()
        chain = [number + 1 for number in _stream_sectors(data, size)]
        stream, extents = bytearray(sectors[chain].tobytes()), {}
        for name, start, stop in _sheets(stream) if stream.startswith(_START) else ():
            records = bytes(stream[start:stop])
            extents[name], stream[start:stop] = fitted(records, wanted, _extent, _cropped)
        sectors[chain] = np.frombuffer(stream, np.uint8).reshape(-1, size)
    except (error, IndexError, ValueError):  # an older or an odd file, for the parser to judge
        return {}, data
    return extents, sectors.tobytes()


def _stream_sectors(data: bytes, size: int) -> list[int]:
    """A table gives each sector's successor. The header starts the list of its own sectors."""

    def numbers(sector: int) -> tuple[int, ...]:
        return unpack_from(f"<{size // 4}i", data, size * (sector + 1))

    def chain(sector: int) -> list[int]:
        found: list[int] = []
        while sector >= 0 and len(found) < count:
            found.append(sector)
            sector = successors[sector]
        return found

    count, listed = len(data) // size, list(unpack_from("<109i", data, 76))
    more = unpack_from("<i", data, 68)[0]
    while more >= 0 and len(listed) < count:
        *own, more = numbers(more)
        listed += own
    successors = [each for sector in listed[:count] if sector >= 0 for each in numbers(sector)]
    for sector in chain(unpack_from("<i", data, 48)[0]):
        for entry in range(size * (sector + 1), size * (sector + 2), 128):
            if data.startswith("Workbook\0".encode("utf-16-le"), entry):
                return chain(unpack_from("<i", data, entry + 116)[0])
    return []


def _records(stream: bytes | bytearray) -> Iterator[tuple[int, int, int]]:
    """The kind, the start and the length of each, as far as the first end mark."""
    start = 0
    while (record := unpack_from("<HH", stream, start))[0] != _END:
        yield record[0], start + 4, record[1]
        start += 4 + record[1]


def _sheets(stream: bytearray) -> list[tuple[str, int, int]]:
    names = {}
    for kind, at, length in _records(stream):
        if kind == _SHEET:
            encoding = "utf-16-le" if stream[at + 7] else "latin-1"
            names[unpack_from("<I", stream, at)[0]] = stream[at + 8 : at + length].decode(encoding)
    edges = [*sorted(names), len(stream)]
    return [(names[start], start, stop) for start, stop in pairwise(edges)]


def _place(records: bytes, kind: int, at: int, length: int) -> Block:
    row, column = unpack_from("<HH", records, at)
    count = length // 6 - 1 if kind == _NUMBERS else 1
    return Block(row + 1, column + 1, row + 1, column + count)


def _extent(records: bytes) -> Extent:
    extent = Extent()
    for kind, at, length in _records(records):
        if kind in _CELLS:
            extent.add(cell := _place(records, kind, at, length))
            if kind == _FORMULA:
                extent.formulas.append((cell.top, cell.left))
    return extent


def _cropped(records: bytes, block: Block | None) -> bytes:
    cropped, outside = bytearray(records), False
    for kind, at, length in _records(records):
        if kind in _CELLS:
            outside = not (block and block.within(_place(records, kind, at, length)))
        if kind == _DIMENSIONS or (outside and kind in (*_CELLS, _ITS_TEXT)):
            cropped[at - 4 : at - 2] = _BLANK
    return bytes(cropped)
