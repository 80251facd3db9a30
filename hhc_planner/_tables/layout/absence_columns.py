"""Leave, or a patient's time away, with its first and last day in two columns."""

from ..._messages import Message, message_of
from ..cells import CellError, is_blank, plain, reads_as
from ..columns import ABSENCE_COLUMNS
from ..dates import DateReader
from ..files import SheetRow
from ..when import WhenReader
from .grid import Grid
from .header_rows import TO

_UNREAD = {"away": "cells.away_unread", "days_off": "cells.leave_unread"}


def join_from_and_to(grid: Grid) -> None:
    """Join the columns of an absence's first and last day into `away` or `days_off`."""
    whole, first, last = ABSENCE_COLUMNS[grid.schema.kind]
    start = first if first in grid.columns else whole
    if start in grid.columns and last not in grid.columns:
        _claim_end(grid, grid.columns[start] + 1, last)
    precedes_last = start == whole and grid.columns.get(last) == grid.columns.get(whole, -2) + 1
    if precedes_last and all(
        is_blank(c) or reads_as(DateReader().parse, c) for c in grid.cells(whole)
    ):
        grid.columns[first] = grid.columns.pop(whole)
    if grid.columns.keys().isdisjoint({first, last}):
        return
    dates = DateReader([*grid.cells(first), *grid.cells(last)])
    at = grid.ensure(whole, grid.title(first if first in grid.columns else last))
    for row in grid.rows:
        if absence := _absence(grid, row, dates):
            row.cells[at] = "; ".join(filter(None, [grid.cell(row, whole), absence]))


def _claim_end(grid: Grid, at: int, column: str) -> None:
    """Read a column that is headed just `to` as the last day, if it holds dates or nothing."""
    if at >= len(grid.titles) or not TO.fullmatch(plain(grid.titles[at])):
        return
    if grid.holds(at, DateReader().parse) or all(map(is_blank, grid.cells(at))):
        grid.read_as(at, column)


def _absence(grid: Grid, row: SheetRow, dates: DateReader) -> str:
    """Write a row's two dates as one range. Bad dates give a warning and no range."""
    whole, *both_ends = ABSENCE_COLUMNS[grid.schema.kind]
    columns = [column for column in both_ends if column in grid.columns]
    ends, column = {}, columns[0]
    try:
        for column in columns:
            if date := dates.parse(text := grid.cell(row, column)):
                ends[column] = date.isoformat()
                if warning := dates.ambiguity(text):
                    grid.warn_of_cell(row, grid.columns[column], warning)
        WhenReader(dates).away(both := "..".join(ends.values()))
    except CellError as error:
        complaint = Message(_UNREAD[whole], complaint=message_of(error))
        grid.warn_of_cell(row, grid.columns[column], complaint)
        return ""
    if len(ends) != 1:
        return both
    (column,) = ends
    if whole == "days_off":
        grid.warn_of_cell(row, grid.columns[column], Message("layout.leave_of_one_day"))
        return both
    if column == "away_to":
        return f"until {both}"
    grid.warn_of_cell(row, grid.columns[column], Message("layout.away_without_end"))
    return f"from {both}"
