"""What fastexcel doesn't tell or can't take, found in the XML of an xlsx workbook."""

import re
from zipfile import ZipFile

from grouprange.reading.addresses import Block, column_of, letters_of
from grouprange.reading.formats.extent import Extent, attribute, fitted

_NEW_ERROR = re.compile(rb"(<(?:\w+:)?v>)#(?!DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)[A-Z_]+!?<")
_UNADDRESSED = re.compile(rb'<(?:\w+:)?(?:row|c)(?=[\s/>])(?![^<>]* r=")')
_ROW_OR_CELL = re.compile(rb"(<(?:\w+:)?(row|c))(?=[\s/>])([^<>]*)")
# A cell that has only a style closes at once.
_FILLED = re.compile(rb' r="([A-Z]+)([0-9]+)"[^<>/]*>(?!\s*</)(\s*<(?:\w+:)?f\b)?')
_CELL = re.compile(rb'<((?:\w+:)?c)\s[^<>]*?\br="([A-Z]+)([0-9]+)"[^<>/]*>.*?</\1>', re.DOTALL)
_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)( [^<>]*\bhidden="(?:1|true)"[^<>]*)')


def examined(archive: ZipFile, wanted: Block | None) -> tuple[dict[str, Extent], dict[str, bytes]]:
    """Each sheet's extent, and the parts that had to be mended: cropped, or of unknown errors."""
    names, extents, mended = _names(archive), {}, {}
    for part in archive.namelist():
        if not re.search(r"worksheets/[^/]*$", part):
            continue
        xml = original = archive.read(part)
        if _lacks_addresses(xml):
            xml = _addressed(xml)
        extent, xml = fitted(xml, wanted, _extent, _cropped)
        extents[names.get(part.rpartition("/")[2], part)] = extent
        if b">#" in xml:
            xml = _NEW_ERROR.sub(rb"\1#VALUE!<", xml)
        if xml != original:
            mended[part] = xml
    return extents, mended


def _names(archive: ZipFile) -> dict[str, str]:
    """The sheets' names, by the names of their files."""

    def tags(part: str, tag: bytes) -> list[bytes]:
        xml = archive.read(part) if part in archive.namelist() else b""
        return re.findall(rb'<(?:\w+:)?%b\s(?:[^<>"]|"[^"]*")*>' % tag, xml)

    names = {attribute(t, "id"): attribute(t, "name") for t in tags("xl/workbook.xml", b"sheet")}
    return {
        attribute(link, "Target").rpartition("/")[2]: names[attribute(link, "Id")]
        for link in tags("xl/_rels/workbook.xml.rels", b"Relationship")
        if attribute(link, "Id") in names
    }


def _lacks_addresses(xml: bytes) -> bool:
    """Counting is much quicker than the pattern, and settles it for most programs' files."""
    usual = (
        xml.count(tag + b" ") == xml.count(tag + b' r="') > 0
        and not re.search(tag + rb"[>/\t\r\n]", xml)
        for tag in (b"<row", b"<c")
    )
    return not all(usual) and bool(_UNADDRESSED.search(xml))


def _addressed(xml: bytes) -> bytes:
    """A row or a cell may leave out its address, and then follows the one before."""
    row = column = 0

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given, rest = "", tag[3]
        if found := re.search(rb"""\sr=["'](\w+)["']""", rest):
            given, rest = found[1].decode(), rest.replace(found[0], b"")
        if tag[2] == b"row":
            row, column = int(given or row + 1), 0
            address = str(row)
        else:
            column = column_of(given.rstrip("0123456789")) or column + 1
            address = given or f"{letters_of(column)}{row}"
        return b'%b r="%b"%b' % (tag[1], address.encode(), rest)

    return _ROW_OR_CELL.sub(addressed, xml)


def _extent(xml: bytes) -> Extent:
    letters, rows, formulas = set(), set(), []
    for cell in _FILLED.finditer(xml):
        letters.add(cell[1])
        rows.add(cell[2])
        if cell[3]:
            formulas.append((int(cell[2]), cell[1]))
    columns = {name: column_of(name.decode()) for name in letters}
    extent = Extent(
        rows={range(row, row + 1) for row in map(int, rows)},
        columns={range(column, column + 1) for column in columns.values()},
        formulas=[(row, columns[name]) for row, name in formulas],
    )
    for kind, tag in _HIDDEN.findall(xml) if b"hidden=" in xml else ():
        first, last = (attribute(tag, "r") or attribute(tag, end) for end in ("min", "max"))
        if first and last:
            hidden = extent.hidden_rows if kind == b"row" else extent.hidden_columns
            hidden.append(range(int(first), int(last) + 1))
    return extent


def _cropped(xml: bytes, block: Block | None) -> bytes:
    if block is None:
        return b"<worksheet><sheetData></sheetData></worksheet>"

    def kept(cell: re.Match[bytes]) -> bytes:
        row, column = int(cell[3]), column_of(cell[2].decode())
        return cell[0] if block.within(Block(row, column, row, column)) else b""

    return _CELL.sub(kept, xml)
