"""plan.xlsx: the CSV tables with true cell types, so that ids and phone numbers stay text."""

import datetime as dt
import io
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from .day import Day
from .names import safe_names
from .tables import Table, column_type, stops_table, summary_table, unassigned_table

_MAX_SHEET_NAME = 31
_TAKEN_SHEET_NAMES = ("summary", "unassigned", "history")  # the last is Excel's own
_WIDEST_COLUMN_PX = 320
_A4 = 9
_MINUTES_A_DAY = 24 * 60


def write_workbook(folder: Path, day: Day) -> None:
    # In memory, since xlsxwriter would otherwise leave patients' data in the temporary folder.
    content = io.BytesIO()
    ids = [round_.route.caregiver_id for round_ in day.rounds]
    names = safe_names(ids, _MAX_SHEET_NAME, _TAKEN_SHEET_NAMES)
    with Workbook(content, {"in_memory": True}) as book:
        writer = _SheetWriter(book, day)
        writer.add("summary", summary_table(day))
        writer.add("unassigned", unassigned_table(day))
        for round_ in day.rounds:
            writer.add(names[round_.route.caregiver_id], stops_table(round_), round_.colour)
    (folder / "plan.xlsx").write_bytes(content.getvalue())


class _SheetWriter:
    def __init__(self, book: Workbook, day: Day) -> None:
        self._book = book
        self._day = day
        self._heading = book.add_format({"bold": True, "bg_color": "#e8edf2", "bottom": 1})
        self._text = book.add_format({"num_format": "@"})
        self._clock = book.add_format({"num_format": "[hh]:mm"})

    def add(self, name: str, table: Table, tab_colour: str | None = None) -> None:
        sheet = self._book.add_worksheet(name)
        sheet.write_row(0, 0, table.columns, self._heading)
        for index, column in enumerate(table.columns):
            self._write_column(sheet, index, column_type(column), table.values(column))
        sheet.autofit(_WIDEST_COLUMN_PX)
        sheet.freeze_panes(1, 0)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_header(f"&L&A&R{self._day.plan.date}")
        if tab_colour:
            sheet.set_tab_color(tab_colour)

    def _write_column(self, sheet: Any, index: int, kind: type, values: list[Any]) -> None:
        for row, value in enumerate(values, 1):
            if value in (None, ""):
                continue
            if kind is str:
                sheet.write_string(row, index, value, self._text)
            elif kind is dt.datetime:
                days = int(self._day.minutes(value)) / _MINUTES_A_DAY
                sheet.write_number(row, index, days, self._clock)
            else:
                sheet.write_number(row, index, value)
