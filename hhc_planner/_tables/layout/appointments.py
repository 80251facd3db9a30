"""A patient's dates as registers keep them: the last visit beside the next, and with times."""

import re

from ..._messages import Message
from ..cells import is_blank, quoted, try_parse
from ..dates import DateReader, date_and_more
from ..when import parse_weekdays
from .day_headers import names_a_time
from .grid import Grid
from .titles import is_one_of

_APPOINTMENT = ("appointment date", "วันที่นัด", "วันนัด")
_TIME_COLUMNS = ("window", "earliest", "latest")
_LOCAL_ZONE = re.compile(r"\+(?!00:?00)\d\d:?\d\d$")
_WITH_SECONDS = re.compile(r"\d:\d\d:(?!00)\d\d")


def _is_date(cell: str) -> bool:
    """Whether a cell is a date, which a time may follow."""
    return bool(try_parse(DateReader().parse, (date_and_more(cell) or [cell])[0]))


def settle_days_and_date(grid: Grid) -> None:
    """Tell `days` from `date` by their cells, since วันเยี่ยม and วันนัด may head either."""
    if grid.holds("days", _is_date):
        if "date" in grid.columns:
            grid.alternatives[grid.columns["date"]] = "date"
            grid.release("date")
        grid.columns["date"] = grid.columns.pop("days")
    elif "days" not in grid.columns and grid.holds("date", parse_weekdays):
        grid.columns["days"] = grid.columns.pop("date")


def prefer_next_visit(grid: Grid) -> None:
    """Make the coming appointment the date. A visit's date beside it is then the last visit."""
    is_chosen = grid.is_mapped("date") or (grid.title("date") == "date" and "date" in grid.columns)
    for alternative in grid.alternatives_to("date"):
        if is_one_of(grid.titles[alternative], _APPOINTMENT) and not is_one_of(
            grid.title("date"), _APPOINTMENT
        ):
            grid.take([grid.columns.setdefault("next_visit", alternative)])
    if (at := grid.columns.get("next_visit")) is None:
        return
    if is_chosen or not grid.holds(at, _is_date):
        grid.release("next_visit")
        return
    had_date = "date" in grid.columns
    last_title, last_visits = grid.title("date"), grid.cells("date")
    # Beside weekdays, the next appointment may be the hospital's.
    coming = ["" if grid.cell(row, "days") else grid.cell(row, "next_visit") for row in grid.rows]
    if unused := sum(bool(grid.cell(r, "days") and grid.cell(r, "next_visit")) for r in grid.rows):
        grid.say(
            "warning",
            Message("layout.next_beside_days", count=unused, advice=grid.choice(at, "date")),
            at=at,
        )
    pairs = list(zip(coming, last_visits, strict=True))
    is_known = last_visits == grid.cells("last_visit")
    if had_date and not is_known and any(a and not is_blank(b) and a != b for a, b in pairs):
        grid.say(
            "warning",
            Message(
                "layout.next_wins",
                other=quoted(last_title),
                last=grid.in_toml(grid.columns["date"]),
                title=grid.in_toml(at),
            ),
            at=at,
        )
        if "last_visit" not in grid.columns:
            grid.put("last_visit", [b if a and a != b else "" for a, b in pairs], last_title)
    if any(coming):
        grid.columns["date"] = grid.columns.pop("next_visit")
        grid.put("date", [_later(a, b) for a, b in pairs])


def _later(coming: str, last: str) -> str:
    """Choose the later of two cells of dates, or the coming one if they cannot be compared."""
    first, second = (try_parse(DateReader().parse, text) for text in (coming, last))
    return last if not coming or (first and second and second > first) else coming


def split_times_off(grid: Grid) -> None:
    """Move a time from a cell of dates to the row's window, unless the row has a window."""
    pieces = {cell: both for cell in set(grid.cells("date")) if (both := _date_and_time(cell))}
    if not pieces:
        return
    times, at = {time for _, time in pieces.values()}, grid.columns["date"]
    # Midnight in UTC is 07:00 in Thailand, and nobody is given an appointment to the second.
    if times == {"07:00:00"} or any(map(_WITH_SECONDS.search, times)):
        grid.say("warning", Message("layout.time_stamps"), at=at)
        return
    window = grid.ensure("window", grid.title("date"))
    for row in grid.rows:
        if both := pieces.get(row.cells[at]):
            if not any(grid.cell(row, each) for each in _TIME_COLUMNS):
                row.cells[window] = both[1]
            row.cells[at] = both[0]


def _date_and_time(cell: str) -> tuple[str, str] | None:
    """Cut a cell into its date and its time. None if it has no time, or only midnight."""
    if not (both := date_and_more(cell)):
        return None
    time = re.sub(r"^(?:เวลา|at) ?|[()]|(?<=:00)\.0+", "", _LOCAL_ZONE.sub("", both[1]))
    is_midnight = not re.search("[^0:. น]", time.replace("12:00:00 am", "").replace("12:00 am", ""))
    return (both[0], time) if names_a_time(time) and not is_midnight else None
