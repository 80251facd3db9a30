"""Excel 97–2003 workbooks, through xlrd: unlike calamine, it gives errors and number formats."""

import datetime as dt
import io
import re
from functools import partial
from pathlib import Path

import xlrd
from xlrd.sheet import Cell

from ..limits import check_extent
from .archive import damage_reported
from .formatting import Formatting, Merged
from .sheet import Content, Sheet, as_text


def xls_sheets(data: bytes, path: Path) -> list[Sheet]:
    with damage_reported(path):
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    return [
        Sheet(each.name, partial(_content, book, each.name, path), is_hidden=bool(each.visibility))
        for each in book.sheets()
    ]


def _content(book: xlrd.Book, name: str, path: Path) -> Content:
    sheet = book.sheet_by_name(name)
    check_extent(path, sheet.nrows, sheet.ncols)
    with damage_reported(path):
        grid = [[_shown(cell, book) for cell in sheet.row(row)] for row in range(sheet.nrows)]
        striking = {xf.xf_index for xf in book.xf_list if book.font_list[xf.font_index].struck_out}
        struck = {
            (row, column)
            for row in range(sheet.nrows if striking else 0)
            for column, cell in enumerate(sheet.row(row))
            if cell.xf_index in striking
        }
    for cells in grid:
        cells.extend([""] * (sheet.ncols - len(cells)))
    return Formatting(
        merged=[
            Merged(top, left, end - 1, past - 1) for top, end, left, past in sheet.merged_cells
        ],
        hidden=[range(row, row + 1) for row, info in sheet.rowinfo_map.items() if info.hidden],
        struck=struck,
    ).applied_to(grid)


def _shown(cell: Cell, book: xlrd.Book) -> str:
    """Write a cell as Excel shows it, with its error or its leading zeros."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code[int(cell.value)])
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= (days := float(cell.value)) < 2_900_000:
        if days <= 1:
            return as_text(dt.timedelta(days))
        return as_text(xlrd.xldate_as_datetime(days, book.datemode))
    text = as_text(cell.value)
    if cell.ctype == xlrd.XL_CELL_NUMBER and text.isdecimal():
        code = book.format_map[book.xf_list[cell.xf_index or 0].format_key].format_str
        if re.fullmatch("00+", code or ""):
            return text.zfill(len(code))
    return text
