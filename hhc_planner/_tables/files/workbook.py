"""Workbooks that are zipped XML: xlsx and ods."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ..._errors import InputError
from ..limits import MAX_UNPACKED_BYTES, MB, check_extent, too_large
from .sheet import Row, Sheet, as_text, tidy_rows
from .survey import Merged, Survey, survey_ods, survey_xlsx


def workbook_sheets(data: bytes, path: Path) -> list[Sheet]:
    """The worksheets that are not hidden."""
    with damage_reported(path):
        surveys = _survey(data, path)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return [
        Sheet(sheet.name, partial(_rows, book, sheet.name, surveys.get(sheet.name, Survey()), path))
        for sheet in book.sheets_metadata
        if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
    ]


def _survey(data: bytes, path: Path) -> dict[str, Survey]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > MAX_UNPACKED_BYTES:
            raise too_large(
                path, f"it unpacks to {size // MB:,} MB", MAX_UNPACKED_BYTES // MB, "MB"
            )
        if archive.testzip() is not None:  # which also shows that the sizes were true
            raise zipfile.BadZipFile
        survey = survey_ods if "content.xml" in archive.namelist() else survey_xlsx
        return survey(archive, path)


def _rows(book: CalamineWorkbook, name: str, survey: Survey, path: Path) -> Iterator[Row]:
    with damage_reported(path):
        sheet = book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        check_extent(path, last_row + 1, last_column + 1)
        grid = [list(map(as_text, row)) for row in sheet.to_python(skip_empty_area=False)]
        ranges = sheet.merged_cell_ranges or []
    for (row, column), text in survey.shown.items():
        if row < len(grid) and column < len(grid[row]):
            grid[row][column] = text
    fill_merged(grid, survey.merged + [(top, bottom, left) for (top, left), (bottom, _) in ranges])
    return tidy_rows(enumerate(grid, start=1))


def fill_merged(grid: list[list[str]], merged: list[Merged]) -> None:
    """A cell that is merged from a top to a bottom row, in one column, speaks for each row."""
    for top, bottom, column in merged:
        for cells in grid[top + 1 : bottom + 1]:
            if column < len(cells) and any(cells):
                cells[column] = cells[column] or grid[top][column]


@contextmanager
def damage_reported(path: Path) -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is not an Exception
        raise InputError(
            f"{path}: this workbook is damaged, has a password, or is not xlsx, xls or ods. "
            "Open it in Excel and save it as .xlsx with no password."
        ) from error
