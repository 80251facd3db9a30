"""A look at a workbook's XML before calamine reads it.

Calamine takes the memory for a sheet's whole rectangle at once, gives a failed formula as an empty
cell, and knows nothing of number formats. So the extent is measured here first, and the cells are
found in which the user sees something other than what calamine gives.
"""

import re
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat
from zipfile import ZipFile

from ..limits import check_extent
from .sheet import NOT_CALCULATED

Shown = dict[tuple[int, int], str]  # by row and column, from 0
Merged = tuple[int, int, int]  # top row, bottom row, column

_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>")
_CELL_END = re.compile(rb"</(?:\w+:)?c>")
_PLACE = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_STYLE = re.compile(rb"""\bs=["'](\d+)""")
_TYPE = re.compile(rb"""\bt=["'](\w+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")


@dataclass(frozen=True)
class Survey:
    """What calamine misses in one sheet."""

    shown: Shown = field(default_factory=dict)
    merged: list[Merged] = field(default_factory=list)


def survey_xlsx(archive: ZipFile, path: Path) -> dict[str, Survey]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.attrib["Target"] for link in links}
    padding = _zero_padded_styles(archive)
    surveys = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next(value for key, value in sheet.attrib.items() if key.endswith("}id"))
        member = "xl/" + targets[link].removeprefix("/").removeprefix("xl/")
        if member in archive.namelist():
            shown = _survey_sheet(archive.read(member), padding, path)
            surveys[sheet.attrib["name"]] = Survey(shown)
    return surveys


def _zero_padded_styles(archive: ZipFile) -> dict[int, int]:
    """Digits by style, for formats such as 00000, which show 123 as 00123."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    digits = {
        number_format.get("numFmtId"): len(code)
        for number_format in styles.iterfind("{*}numFmts/{*}numFmt")
        if re.fullmatch("00+", code := number_format.get("formatCode", ""))
    }
    formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {index: digits[key] for index, key in enumerate(formats) if key in digits}


def _survey_sheet(xml: bytes, padding: dict[int, int], path: Path) -> Shown:
    shown: Shown = {}
    rows = columns = 0
    for cell in _CELL.finditer(xml):
        if not (place := _PLACE.search(cell[1])):
            continue
        row, column = int(place[2]), _column_number(place[1])
        if row > rows or column > columns:
            rows, columns = max(rows, row), max(columns, column)
            check_extent(path, rows, columns)
        if padding or b't="e"' in cell[1] or _FORMULA.match(xml, cell.end()):
            end = _CELL_END.search(xml, cell.end())
            if end and (text := _shown_in(cell[1], xml[cell.end() : end.start()], padding)):
                shown[row - 1, column - 1] = text
    return shown


def _shown_in(attributes: bytes, content: bytes, padding: dict[int, int]) -> str | None:
    kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
    value = found[1].decode() if (found := _VALUE.search(content)) else ""
    style = int(found[1]) if (found := _STYLE.search(attributes)) else 0
    if kind == b"e":
        return value
    if kind == b"n" and not value and _FORMULA.match(content):
        return NOT_CALCULATED
    if kind == b"n" and value.isdigit() and style in padding:
        return value.zfill(padding[style])
    return None


@cache
def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def survey_ods(archive: ZipFile, path: Path) -> dict[str, Survey]:
    survey = _OdsSurvey(path)
    parser = expat.ParserCreate()
    parser.StartElementHandler = survey.start
    parser.EndElementHandler = survey.end
    parser.CharacterDataHandler = survey.characters
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return survey.sheets


class _OdsSurvey:
    """OpenDocument repeats rows and cells by a count, and stores the text that each cell shows."""

    _CELLS = ("table:table-cell", "table:covered-table-cell")
    _WORTH_KEEPING = re.compile(r"0\d+|#[A-Z/0]+[!?]?|Err:\d+")

    def __init__(self, path: Path) -> None:
        self.sheets: dict[str, Survey] = {}
        self._path = path
        self._sheet = Survey()
        self._rows = range(0)
        self._columns = range(0)
        self._width = 0
        self._text = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in self._CELLS:
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            self._columns = range(self._columns.stop, self._columns.stop + repeats)
            self._text = ""
            if (height := int(attributes.get("table:number-rows-spanned", 1))) > 1:
                top = self._rows.start
                self._sheet.merged.append((top, top + height - 1, self._columns.start))
            if "office:value-type" in attributes:
                self._width = max(self._width, self._columns.stop)
                check_extent(self._path, self._rows.stop, self._width)
        elif tag == "table:table-row":
            repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._rows = range(self._rows.stop, self._rows.stop + repeats)
            self._columns = range(0)
        elif tag == "table:table":
            self._sheet = self.sheets.setdefault(attributes.get("table:name", ""), Survey())
            self._rows, self._width = range(0), 0

    def characters(self, text: str) -> None:
        self._text += text

    def end(self, tag: str) -> None:
        if tag in self._CELLS and self._WORTH_KEEPING.fullmatch(text := self._text.strip()):
            check_extent(self._path, self._rows.stop, self._columns.stop)
            self._sheet.shown.update(((r, c), text) for r in self._rows for c in self._columns)
