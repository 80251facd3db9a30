"""A patient's ticks under weekdays or dates become `days`, or a row for each date."""

from collections.abc import Callable
from functools import cache, lru_cache
from pathlib import Path

from ..._messages import Message
from ..cells import is_blank, parse_yes_no, plain, try_parse
from ..files import SheetRow
from ..limits import check_size
from ..when import parse_weekdays
from .day_columns import DayColumn, note_reading, take_day_columns
from .day_headers import names_a_time
from .grid import Grid
from .units import orders_nothing

CROSSES = frozenset({"x", "×", "✗", "✘", "❌"})

_VISIT = frozenset({"เยี่ยม", "นัด", "visit", "v", "p", "o", "○", "◯", "+"})  # P ticks in Wingdings 2
_NO_VISIT = frozenset({"งด", "งดเยี่ยม", "ยกเลิก", "หยุด", "off", "."})


def _is_tick(cell: str) -> bool | None:
    """Whether a cell asks for a visit. None for a cross, or a mark that we do not know."""
    if is_blank(cell) or plain(cell) in _NO_VISIT:
        return False
    return True if plain(cell) in _VISIT or names_a_time(cell) else try_parse(parse_yes_no, cell)


def _is_mark(cell: str) -> bool:
    return plain(cell) in CROSSES or _is_tick(cell) is not None


def read_ticks(grid: Grid, path: Path) -> None:
    """Rewrite the ticks of each row that has no days of its own."""
    if not (days := take_day_columns(grid, _is_mark)):
        return
    note_reading(grid, days)
    is_ticked = _tick_reader(grid, days)
    column, first = "date" if grid.dates else "days", days[0].at
    grid.ensure(column, grid.title_at(first))
    if any(day.time for day in days) or grid.share([day.at for day in days], names_a_time):
        grid.ensure("window", grid.title_at(first))
    rows: list[SheetRow] = []
    overruled = 0
    for row in grid.rows:
        ticked = [day for day in days if is_ticked(row.cells[day.at])]
        own = grid.cell(row, "days") or grid.cell(row, "date")
        frequency = grid.cell(row, "frequency")
        is_ordered = frequency and not orders_nothing(frequency)  # a 0 may be the sum of the ticks
        # Beside days or an order, ticks under dates are as likely a record of visits made.
        if own or (is_ordered and (grid.dates or not ticked)):
            named: set[object] = {*(try_parse(parse_weekdays, own) or ())}
            overruled += bool(ticked) and named != {day.day for day in ticked}
            rows.append(row)
        elif ticked:
            rows += _visits(grid, row, ticked, column)
            check_size(path, len(rows), len(rows) * len(grid.titles))
        else:
            grid.unticked.add(row.number)
            rows.append(row)
    grid.rows = rows
    if overruled:
        grid.say(
            "warning",
            Message("layout.ticks_overruled", count=overruled, kind=grid.schema.kind),
            at=first,
        )


def _tick_reader(grid: Grid, days: list[DayColumn]) -> Callable[[str], bool]:
    """Return the test for this table's ticks. A cross is one, unless it has other ticks."""
    cells = {cell for day in days for cell in grid.cells(day.at)}
    has_ticks = any(_is_tick(cell) and not names_a_time(cell) for cell in cells)
    if has_ticks and any(plain(cell) in CROSSES for cell in cells):
        grid.say("warning", Message("layout.crosses_beside_ticks"), at=days[0].at)

    @cache
    def is_ticked(cell: str) -> bool:
        return not has_ticks if plain(cell) in CROSSES else _is_tick(cell) is not False

    return is_ticked


def _visits(grid: Grid, row: SheetRow, ticked: list[DayColumn], column: str) -> list[SheetRow]:
    """Copy a row for each ticked date, or for each set of ticked weekdays that share a time."""
    groups: dict[tuple[str, str], list[str]] = {}
    for day in ticked:
        cell = row.cells[day.at]
        known, timed = _is_known_and_timed(cell)
        if not known:
            grid.warn_of_cell(row, day.at, Message("layout.unknown_tick"))
        time = cell if timed else day.time
        groups.setdefault((day.text if grid.dates else "", time), []).append(day.text)
    visit_id, visits = grid.cell(row, "visit_id"), []
    for number, ((date, time), names) in enumerate(groups.items(), start=1):
        cells = {column: " ".join(dict.fromkeys(names))}
        if time:
            cells |= {"window": time, "earliest": "", "latest": ""}
        if visit_id and (date or len(groups) > 1):
            is_alone = date and sum(other == date for other, _ in groups) == 1
            cells["visit_id"] = f"{visit_id}-{date if is_alone else number}"
        if len(groups) > 1:  # the ticks say how an order is divided among its times
            cells["frequency"] = ""
        visits.append(grid.changed(row, cells))
    return visits


@lru_cache(maxsize=256)
def _is_known_and_timed(cell: str) -> tuple[bool, bool]:
    """Whether a cell is a mark that we know, and whether it names a time."""
    return _is_mark(cell), names_a_time(cell)
