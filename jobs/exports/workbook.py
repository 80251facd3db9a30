"""Excel workbooks with true cell types, so that ids and phone numbers stay text."""

import datetime as dt
import io
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO, NamedTuple

from xlsxwriter import Workbook

from .colours import ALARM
from .safe_names import safe_names
from .tables import (
    OutputTable,
    off_route_table,
    overdue_table,
    printable,
    stops_table,
    summary_table,
    unassigned_table,
)
from .view import PlanView

_MAX_SHEET_NAME = 31
_WIDEST_COLUMN_PX = 320
_A4 = 9


class Worksheet(NamedTuple):
    name: str
    table: OutputTable  # of text, numbers, dates, and times of day as `timedelta`
    tab_colour: str | None = None


def write_workbook(folder: Path, view: PlanView) -> None:
    def sheet(name: str, table: OutputTable, colour: str | None = None) -> Worksheet:
        timed = table.with_times(lambda time: dt.timedelta(minutes=int(view.minutes(time))))
        return Worksheet(name, timed, colour)

    sheets = [sheet("summary", summary_table(view)), sheet("unassigned", unassigned_table(view))]
    if view.plan.overdue:
        sheets.append(sheet("overdue", overdue_table(view), ALARM))
    if view.plan.off_route:
        sheets.append(sheet("off_route", off_route_table(view)))
    taken = [*(sheet.name for sheet in sheets), "history"]  # the last is Excel's own
    names = safe_names([route.caregiver_id for route in view.plan.routes], _MAX_SHEET_NAME, taken)
    for route in view.routes:
        caregiver = route.caregiver
        sheets.append(sheet(names[caregiver.caregiver_id], stops_table(route), caregiver.colour))
    write_tables(folder / "plan.xlsx", sheets, str(view.plan.date))


def write_tables(to: Path | BinaryIO, sheets: Iterable[Worksheet], page_header: str = "") -> None:
    # In memory, since xlsxwriter would otherwise leave patients' data in the temporary folder.
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        writer = _SheetWriter(book, page_header)
        for sheet in sheets:
            writer.add(*sheet)
    write = to.write_bytes if isinstance(to, Path) else to.write
    write(content.getvalue())


class _SheetWriter:
    def __init__(self, book: Workbook, page_header: str) -> None:
        self._book = book
        self._page_header = page_header
        self._heading = book.add_format({"bold": True, "bg_color": "#e8edf2", "bottom": 1})
        self._text = book.add_format({"num_format": "@"})
        self._clock = book.add_format({"num_format": "[hh]:mm"})
        self._date = book.add_format({"num_format": "yyyy-mm-dd"})

    def add(self, name: str, table: OutputTable, tab_colour: str | None) -> None:
        sheet = self._book.add_worksheet(name)
        for column, heading in enumerate(table.columns):
            sheet.write_string(0, column, printable(heading), self._heading)
        for row, values in enumerate(table.rows, 1):
            for column, value in enumerate(values):
                if value in (None, ""):
                    continue
                if isinstance(value, str):
                    sheet.write_string(row, column, printable(value), self._text)
                elif isinstance(value, dt.timedelta):
                    sheet.write_number(row, column, value / dt.timedelta(days=1), self._clock)
                elif isinstance(value, dt.date):
                    sheet.write_datetime(row, column, value, self._date)
                else:
                    sheet.write_number(row, column, value)
        sheet.autofit(_WIDEST_COLUMN_PX)
        sheet.freeze_panes(1, 0)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_header(f"&L&A&R{self._page_header}")
        if tab_colour:
            sheet.set_tab_color(tab_colour)
