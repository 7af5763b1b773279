"""What fastexcel doesn't tell or can't take, found in the XML of an ods workbook."""

import re
from collections.abc import Iterator
from zipfile import ZipFile

from grouprange.reading.addresses import LAST_COLUMN, LAST_ROW, Block
from grouprange.reading.formats.extent import Extent, attribute, fitted

_SHEET = re.compile(rb"(<table:table [^<>]*[^<>/]>)(.*?)(</table:table>)", re.DOTALL)
# A row's or a column's opening tag, or a whole cell.
_PIECE = re.compile(
    rb"<table:(table-row|table-column|((?:covered-)?table-cell))(?=[\s/>])([^<>]*)>"
    rb"(?(2)(?:(?<=/>)|.*?</table:\2>))",
    re.DOTALL,
)
# Beside the error's name, a program may store its value as 0 or as text.
_ERROR = re.compile(
    rb'value-type="error"|:formula=.*<text:p>(?:#N/A|#NV|#[^<>#\s]+[!?]|Err:[0-9]+)</text:p>',
    re.DOTALL,
)


def examined(archive: ZipFile, wanted: Block | None) -> tuple[dict[str, Extent], dict[str, bytes]]:
    """Each sheet's extent, and the content if it had to be mended: cropped, or of errors."""
    extents = {}

    def mended(sheet: re.Match[bytes]) -> bytes:
        xml = sheet[2]
        if b":formula=" in xml or b'"error"' in xml:
            xml = _PIECE.sub(_without_error, xml)
        extents[attribute(sheet[1], "name")], xml = fitted(xml, wanted, _extent, _cropped)
        return sheet[1] + xml + sheet[3]

    original = archive.read("content.xml")
    xml = _SHEET.sub(mended, original)
    return extents, {} if xml == original else {"content.xml": xml}


def _without_error(piece: re.Match[bytes]) -> bytes:
    """An error is a missing value, as in xlsx."""
    return _emptied(piece) if _ERROR.search(piece[0]) else piece[0]


def _emptied(cell: re.Match[bytes]) -> bytes:
    return b'<table:table-cell table:number-columns-repeated="%d"/>' % _repeats(cell)


def _repeats(piece: re.Match[bytes]) -> int:
    found = re.search(rb'-repeated="([0-9]+)"', piece[3])
    return int(found[1]) if found else 1


def _placed(xml: bytes) -> Iterator[tuple[re.Match[bytes], Block]]:
    """Each piece, and the cells that it spans. With repeats, a small file can hold a vast sheet."""
    top, bottom, right, declared = 1, 0, 0, 0
    for piece in _PIECE.finditer(xml):
        repeats = _repeats(piece)
        if piece[1] == b"table-column":
            declared += repeats
            yield piece, Block(1, declared - repeats + 1, LAST_ROW, declared)
        elif piece[1] == b"table-row":
            top, bottom, right = bottom + 1, bottom + repeats, 0
            yield piece, Block(top, 1, bottom, LAST_COLUMN)
        else:
            right += repeats
            yield piece, Block(top, right - repeats + 1, bottom, right)


def _extent(xml: bytes) -> Extent:
    extent = Extent()
    for piece, cells in _placed(xml):
        if b"value-type" in piece[3]:
            extent.add(cells)
            if b":formula=" in piece[3]:
                extent.formulas.append((cells.top, cells.left))
        elif re.search(rb'visibility="(?:collapse|filter)"', piece[3]):
            if piece[1] == b"table-row":
                extent.hidden_rows.append(range(cells.top, cells.bottom + 1))
            else:
                extent.hidden_columns.append(range(cells.left, cells.right + 1))
    return extent


def _cropped(xml: bytes, block: Block | None) -> bytes:
    if block is None:
        return b""
    parts, done = [], 0
    for piece, cells in _placed(xml):
        if b"value-type" in piece[3] and not block.within(cells):
            parts += [xml[done : piece.start()], _emptied(piece)]
            done = piece.end()
    return b"".join([*parts, xml[done:]])
