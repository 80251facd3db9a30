"""Scanning an OpenDocument workbook's XML for its extent and formatting.

The format repeats rows and cells by a count, so a small file can stand for a huge sheet.
"""

import re
from pathlib import Path
from xml.parsers import expat
from zipfile import ZipFile

from ..limits import check_extent
from .formatting import LONGEST_GAP_ROWS, Formatting, Merged

_CELLS = ("table:table-cell", "table:covered-table-cell")
_WORTH_KEEPING = re.compile(r"0\d+|#[A-Z/0]+[!?]?|Err:\d+")
_ROWS_REPEATED = "table:number-rows-repeated"
_EMPTY_ROWS = re.compile(
    rb'(<table:table-row [^<>]*)table:number-rows-repeated="(\d{4,})"'
    rb"(?=[^<>]*(?:/>|>(?:\s*<table:table-cell[^<>]*/>)*+\s*</table:table-row>))"
)
_LEFT_OUT = "rows-left-out"


def scan_ods(archive: ZipFile, path: Path) -> tuple[dict[str, Formatting], dict[str, bytes]]:
    """Return each sheet's formatting, and the zip's members that are to be read in another form."""
    content = _EMPTY_ROWS.sub(_shortened, archive.read("content.xml"))
    scan = _Scanner(path)
    parser = expat.ParserCreate()
    parser.StartElementHandler = scan.start
    parser.EndElementHandler = scan.end
    parser.CharacterDataHandler = scan.characters
    parser.Parse(content, True)
    return scan.sheets, {"content.xml": content} if scan.has_cells_past_a_gap else {}


def _shortened(rows: re.Match[bytes]) -> bytes:
    """Shorten a long run of empty rows, and note on it how many were left out."""
    left_out = int(rows[2]) - LONGEST_GAP_ROWS
    return rows[1] + f'{_ROWS_REPEATED}="{LONGEST_GAP_ROWS}" {_LEFT_OUT}="{left_out}"'.encode()


class _Scanner:
    """Handles expat's events, and keeps track of which rows and columns the open cell covers."""

    def __init__(self, path: Path) -> None:
        self.sheets: dict[str, Formatting] = {}
        self.has_cells_past_a_gap = False
        self._path = path
        self._sheet = Formatting()
        self._rows = self._columns = range(0)
        self._width = 0
        self._text = self._style = ""
        self._striking: set[str] = set()
        self._is_struck = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self._start_cell(attributes)
        elif tag == "table:table-row":
            self._start_row(attributes)
        elif tag == "table:table":
            self._sheet = self.sheets.setdefault(attributes.get("table:name", ""), Formatting())
            self._rows, self._width = range(0), 0
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._striking.add(self._style)
        elif attributes.get("text:style-name") in self._striking:
            self._is_struck = True

    def _start_row(self, attributes: dict[str, str]) -> None:
        self._rows = range(
            self._rows.stop, self._rows.stop + int(attributes.get(_ROWS_REPEATED, 1))
        )
        self._columns = range(0)
        if attributes.get("table:visibility", "visible") != "visible":
            self._sheet.hidden.append(self._rows)
        if _LEFT_OUT in attributes:
            gaps = self._sheet.left_out
            gaps.append((self._rows.stop, gaps[-1][1] + int(attributes[_LEFT_OUT])))

    def _start_cell(self, attributes: dict[str, str]) -> None:
        repeats = int(attributes.get("table:number-columns-repeated", 1))
        self._columns = range(self._columns.stop, self._columns.stop + repeats)
        self._text = ""
        self._is_struck = attributes.get("table:style-name") in self._striking
        height = int(attributes.get("table:number-rows-spanned", 1))
        width = int(attributes.get("table:number-columns-spanned", 1))
        if height > 1 or width > 1:
            top, left = self._rows.start, self._columns.start
            self._sheet.merged.append(Merged(top, left, top + height - 1, left + width - 1))
        if "office:value-type" in attributes:
            self._width = max(self._width, self._columns.stop)
            self.has_cells_past_a_gap |= len(self._sheet.left_out) > 1
            check_extent(self._path, self._rows.stop, self._width)

    def characters(self, text: str) -> None:
        self._text += text

    def end(self, tag: str) -> None:
        if tag not in _CELLS or not (text := self._text.strip()):
            return
        if self._is_struck:
            self._sheet.struck.add((self._rows.start, self._columns.start))
        if _WORTH_KEEPING.fullmatch(text):
            check_extent(self._path, self._rows.stop, self._columns.stop)
            self._sheet.shown.update(((r, c), text) for r in self._rows for c in self._columns)
