"""Scanning an xlsx workbook's XML for its extent, and for the formatting that calamine omits."""

import re
from bisect import bisect_right
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from zipfile import ZipFile

from ..limits import MAX_COLUMNS, check_extent
from .formatting import LONGEST_GAP_ROWS, Formatting
from .sheet import NOT_CALCULATED

_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_PLACE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_STRIKE = re.compile(rb"""strike(?:\s+val=["'](?:1|true)["'])?\s*/>""")
_SHARED_STRING = re.compile(rb"<(?:\w+:)?si[\s>/]")
_HIDDEN_ROW = re.compile(rb"""row\s(?=[^<>]*\bhidden=["'](?:1|true))[^<>]*\br=["'](\d+)""")
_REFERENCE = re.compile(rb"""(?<=\sr=["'])[A-Z]*\d+|(?<=\sref=["'])[A-Z\d:]+""")


class _Styles(NamedTuple):
    digits: dict[int, int]  # by style, for formats such as 00000, which show 123 as 00123
    struck: set[int]
    struck_texts: set[bytes]  # shared strings, of which a part may be struck out


def scan_xlsx(archive: ZipFile, path: Path) -> tuple[dict[str, Formatting], dict[str, bytes]]:
    """Return each sheet's formatting, and the zip's members that are to be read in another form."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    styles = _styles(archive)
    scanned, rewritten = {}, {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        member = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
        if member not in archive.namelist():
            continue
        xml = archive.read(member)
        formats, rows, columns = _scan(xml, styles)
        if columns <= MAX_COLUMNS and (gaps := _gaps(rows)):
            xml = rewritten[member] = _closed_up(xml, gaps)
            formats, rows, columns = _scan(xml, styles)
            formats.left_out += [(row - above - 1, above) for row, above in gaps]
        check_extent(path, max(rows, default=0), columns)
        scanned[sheet.attrib["name"]] = formats
    return scanned, rewritten


def _styles(archive: ZipFile) -> _Styles:
    """Find the styles and shared strings that pad a number with zeros or strike a text out."""

    def read(member: str, default: bytes) -> bytes:
        return archive.read(member) if member in archive.namelist() else default

    root = ElementTree.fromstring(read("xl/styles.xml", b"<none/>"))
    digits = {
        number_format.get("numFmtId"): len(code)
        for number_format in root.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("00+", code := number_format.get("formatCode", ""))
    }
    fonts = {
        str(index)
        for index, font in enumerate(root.iterfind("{*}fonts/{*}font"))
        if any(s.get("val", "1") in ("1", "true") for s in font.iterfind("{*}strike"))
    }
    styles = list(enumerate(root.iterfind("{*}cellXfs/{*}xf")))
    strings = read("xl/sharedStrings.xml", b"")
    texts = _SHARED_STRING.split(strings)[1:] if _STRIKE.search(strings) else []
    return _Styles(
        {index: digits[key] for index, xf in styles if (key := xf.get("numFmtId")) in digits},
        {index for index, xf in styles if xf.get("fontId") in fonts},
        {b"%d" % index for index, text in enumerate(texts) if _STRIKE.search(text)},
    )


def _scan(xml: bytes, styles: _Styles) -> tuple[Formatting, set[int], int]:
    """Return one sheet's formatting, the numbers of its rows that hold a cell, and its width."""
    formats, rows, columns = Formatting(), set(), 0
    looks_at_each = any(styles) or bool(_STRIKE.search(xml))
    for cell in _CELL.finditer(xml):
        if not (place := _PLACE.search(cell[1])):
            continue
        rows.add(place[2])
        if (column := _column_number(place[1])) > columns:
            columns = column
        if looks_at_each or b't="e"' in cell[1] or _FORMULA.match(xml, cell.end()):
            if not (end := _CELL_END.search(xml, cell.end())):
                break
            at = int(place[2]) - 1, column - 1
            _note_format(formats, at, cell[1], xml[cell.end() : end.start()], styles)
    if b"hidden=" in xml:
        formats.hidden = [range(int(row) - 1, int(row)) for row in _HIDDEN_ROW.findall(xml)]
    return formats, set(map(int, rows)), columns


def _note_format(
    formats: Formatting, at: tuple[int, int], attributes: bytes, content: bytes, styles: _Styles
) -> None:
    """Note a cell that is struck out, or is shown as something other than its value."""
    kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
    value = found[1] if (found := _VALUE.search(content)) else b""
    style = int(found[1]) if (found := _STYLE.search(attributes)) else 0
    has_struck_part = value in styles.struck_texts if kind == b"s" else _STRIKE.search(content)
    if style in styles.struck or has_struck_part:
        formats.struck.add(at)
    if kind == b"e" and value:
        formats.shown[at] = value.decode()
    elif kind == b"n" and not value and _FORMULA.match(content):
        formats.shown[at] = NOT_CALCULATED
    elif kind == b"n" and value.isdigit() and style in styles.digits:
        formats.shown[at] = value.decode().zfill(styles.digits[style])


def _gaps(rows: set[int]) -> list[tuple[int, int]]:
    """Find the number of each row that follows a long gap, and how many rows above it can go."""
    gaps, above = [], 0
    for upper, lower in pairwise(sorted(rows)):
        if lower - upper > LONGEST_GAP_ROWS:
            above += lower - upper - LONGEST_GAP_ROWS
            gaps.append((lower, above))
    return gaps


def _closed_up(xml: bytes, gaps: list[tuple[int, int]]) -> bytes:
    """Renumber a sheet's rows without the gaps, so that calamine needs less memory for it."""

    def moved(digits: re.Match[bytes]) -> bytes:
        row = int(digits[0])
        at = bisect_right(gaps, row, key=lambda gap: gap[0])
        row -= gaps[at - 1][1] if at else 0
        # What lies in a gap, and holds nothing, stays above the row that follows the gap.
        return b"%d" % (min(row, gaps[at][0] - gaps[at][1] - 1) if at < len(gaps) else row)

    return _REFERENCE.sub(lambda reference: re.sub(rb"\d+", moved, reference[0]), xml)


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))
