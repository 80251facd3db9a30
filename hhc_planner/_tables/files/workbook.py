"""Workbooks that are zipped XML: xlsx and ods.

Calamine reads the cells. But it takes the memory for a sheet's whole rectangle at once, gives a
failed formula as an empty cell, and knows nothing of formats. So each sheet's XML is surveyed
first, for its extent and for what the user sees that calamine does not give.
"""

import io
from functools import partial
from pathlib import Path
from zipfile import ZipFile

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..limits import check_extent
from .archive import damage_reported, zipped
from .formatting import Formatting, Merged
from .ods import scan_ods
from .sheet import Content, Sheet, as_text
from .xlsx import scan_xlsx


def workbook_sheets(data: bytes, archive: ZipFile, path: Path) -> list[Sheet]:
    with damage_reported(path):
        scan = scan_ods if "content.xml" in archive.namelist() else scan_xlsx
        formats, rewritten = scan(archive, path)
        if rewritten:
            data = zipped(
                (name, rewritten.get(name) or archive.read(name)) for name in archive.namelist()
            )
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(
            sheet.name,
            partial(_content, book, sheet.name, formats.get(sheet.name, Formatting()), path),
            is_hidden=sheet.visible != SheetVisibleEnum.Visible,
        )
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _content(book: CalamineWorkbook, name: str, formats: Formatting, path: Path) -> Content:
    with damage_reported(path):
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        check_extent(path, last_row + 1, last_column + 1)
        grid = [list(map(as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        formats.merged += [Merged(*first, *last) for first, last in sheet.merged_cell_ranges or []]
    return formats.applied_to(grid)
