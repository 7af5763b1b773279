"""What fastexcel doesn't tell or can't take, found in the XML of an xlsx or ods workbook."""

import html
import io
import re
import zipfile
from dataclasses import dataclass, field

from grouprange.reading.addresses import column_of

MAX_CELLS = 30_000_000  # from A1 to the far corner, since the empty ones take memory too
_NEW_ERROR = re.compile(rb"(<(?:\w+:)?v>)#(?!DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!)[A-Z_]+!?<")
_XLSX_CELL = re.compile(rb' r="([A-Z]+)([0-9]+)"[^<>/]*>')
_XLSX_FORMULA = re.compile(rb' r="([A-Z]+)([0-9]+)"[^<>/]*>\s*<(?:\w+:)?f\b')
_XLSX_HIDDEN = re.compile(rb'<(?:\w+:)?(row|col)( [^<>]*\bhidden="(?:1|true)"[^<>]*)')
_ODS_SHEET = re.compile(rb"(<table:table [^<>]*[^<>/]>)(.*?)(</table:table>)", re.DOTALL)
_ODS_TAG = re.compile(rb"<table:(table-row|table-column|(?:covered-)?table-cell)([ />][^<>]*)")


@dataclass
class Extent:
    """Where a sheet has cells, and which it hides. Rows and columns count from 1."""

    rows: int = 0
    columns: int = 0
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    formulas: list[tuple[int, int]] = field(default_factory=list)

    @property
    def is_oversized(self) -> bool:
        return self.rows * self.columns > MAX_CELLS


def examined(data: bytes) -> tuple[bytes, dict[str, Extent]]:
    """The workbook as fastexcel can open it, and each sheet's extent.

    Oversized sheets are emptied, and error values that it doesn't know become #VALUE!.
    """
    archive = zipfile.ZipFile(io.BytesIO(data))
    examine = _examine_ods if "content.xml" in archive.namelist() else _examine_xlsx
    extents, mended = examine(archive)
    if not mended:
        return data, extents
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        for part in archive.namelist():
            new.writestr(part, mended.get(part) or archive.read(part))
    return copy.getvalue(), extents


def _attribute(tag: bytes, name: str) -> str:
    found = re.search(rb"""[\s:]%b=(["'])(.*?)\1""" % name.encode(), tag)
    return html.unescape(found[2].decode()) if found else ""


def _examine_xlsx(archive: zipfile.ZipFile) -> tuple[dict[str, Extent], dict[str, bytes]]:
    names, extents, mended = _xlsx_names(archive), {}, {}
    for part in archive.namelist():
        if re.search(r"worksheets/[^/]*$", part):
            xml = archive.read(part)
            extents[names.get(part.rpartition("/")[2], part)] = extent = _xlsx_extent(xml)
            if extent.is_oversized:
                mended[part] = b"<worksheet><sheetData></sheetData></worksheet>"
            elif b">#" in xml and _NEW_ERROR.search(xml):
                mended[part] = _NEW_ERROR.sub(rb"\1#VALUE!<", xml)
    return extents, mended


def _xlsx_names(archive: zipfile.ZipFile) -> dict[str, str]:
    """The sheets' names, by the names of their files."""

    def tags(part: str, tag: bytes) -> list[bytes]:
        xml = archive.read(part) if part in archive.namelist() else b""
        return re.findall(rb'<(?:\w+:)?%b\s(?:[^<>"]|"[^"]*")*>' % tag, xml)

    names = {_attribute(t, "id"): _attribute(t, "name") for t in tags("xl/workbook.xml", b"sheet")}
    return {
        _attribute(link, "Target").rpartition("/")[2]: names[_attribute(link, "Id")]
        for link in tags("xl/_rels/workbook.xml.rels", b"Relationship")
        if _attribute(link, "Id") in names
    }


def _xlsx_extent(xml: bytes) -> Extent:
    extent, letters = Extent(), set()
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        extent.rows = max(extent.rows, int(cell[2]))
    columns = {name: column_of(name.decode()) for name in letters}
    extent.columns = max(columns.values(), default=0)
    if re.search(rb"[<:]f[ >]", xml):
        extent.formulas = [(int(row), columns[name]) for name, row in _XLSX_FORMULA.findall(xml)]
    for kind, tag in _XLSX_HIDDEN.findall(xml) if b"hidden=" in xml else ():
        first, last = (_attribute(tag, "r") or _attribute(tag, end) for end in ("min", "max"))
        if first and last:
            hidden = extent.hidden_rows if kind == b"row" else extent.hidden_columns
            hidden.append(range(int(first), int(last) + 1))
    return extent


def _examine_ods(archive: zipfile.ZipFile) -> tuple[dict[str, Extent], dict[str, bytes]]:
    extents = {}

    def examine(sheet: re.Match[bytes]) -> bytes:
        extents[_attribute(sheet[1], "name")] = extent = _ods_extent(sheet[2])
        return sheet[1] + sheet[3] if extent.is_oversized else sheet[0]

    xml = _ODS_SHEET.sub(examine, archive.read("content.xml"))
    oversized = any(extent.is_oversized for extent in extents.values())
    return extents, {"content.xml": xml} if oversized else {}


def _ods_extent(xml: bytes) -> Extent:
    """The format counts repeats, so that a small file can describe a vast sheet."""
    extent, row, column, declared = Extent(), 0, 0, 0
    for tag, rest in _ODS_TAG.findall(xml):
        repeats = int(found[1]) if (found := re.search(rb'-repeated="([0-9]+)"', rest)) else 1
        hidden = b'visibility="collapse"' in rest or b'visibility="filter"' in rest
        if tag == b"table-row":
            extent.hidden_rows += [range(row + 1, row + repeats + 1)] * hidden
            row, column = row + repeats, 0
        elif tag == b"table-column":
            extent.hidden_columns += [range(declared + 1, declared + repeats + 1)] * hidden
            declared += repeats
        else:
            column += repeats
            if b":formula=" in rest:
                extent.formulas.append((row, column))
            if b"value-type" in rest:
                extent.rows, extent.columns = row, max(extent.columns, column)
    return extent
