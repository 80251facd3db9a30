"""A column for each weekday or date: telling them from other columns of numbers and ticks."""

import datetime as dt
import re
from collections.abc import Callable
from typing import NamedTuple

from ..._messages import Message
from ..cells import is_blank, quoted
from ..weekdays import weekdays_text
from .column_dates import days_of, month_above, month_in
from .grid import Grid
from .labels import DayLabel, day_label
from .vocabulary import DAY_COLUMNS

_FEWEST_DAYS = 3
_MOST_ITEMS = 20  # of a questionnaire
_HEADERS_OF_DAYS = ("days", "date", "days_off", "work_date", "window", "shift")
_DAYS_OFF = re.compile(r"หยุด|วันลา|การลา|^ลา|\boff\b|leave")
# What may stand over the days. Under anything else, such as dialysis, they are not ours.
_OUR_DAYS = re.compile(
    r"^$|^วัน(?:ที่|ใน)?(?:สัปดาห์)?$|^(?:week)?days?$|^dates?$|เยี่ยม|นัด|เวร|ทำงาน|ปฏิบัติงาน|ตาราง|แผน|เดือน|สัปดาห์|"
    r"visit|schedule|roster|work|duty|shift|week"
)
_RECORDS = re.compile(
    r"ผลการ|บันทึก|แล้ว|ประวัติ|ฟอก|แพทย์|รพ|โรงพยาบาล|visited|done|record|history|clinic"
)


class DayColumn(NamedTuple):
    at: int
    day: dt.date | int  # a date, or a weekday
    time: str
    marks_days_off: bool

    @property
    def text(self) -> str:
        """The day as a cell would name it."""
        return weekdays_text([self.day]) if isinstance(self.day, int) else self.day.isoformat()


def take_day_columns(grid: Grid, is_mark: Callable[[str], object]) -> list[DayColumn]:
    """Those of dates if there are any, else those of weekdays; none if they cannot be read."""
    claimed = {
        grid.columns[c]: c for c in _HEADERS_OF_DAYS if c in grid.columns and not grid.is_mapped(c)
    }
    labels = _labels(grid, sorted({*grid.unread, *claimed}))
    cells = {cell for at in labels for cell in grid.cells(at) if not is_blank(cell)}
    is_marked = grid.share(labels, is_mark) > 0.5
    are_too_few = len(labels) < (2 if is_marked else _FEWEST_DAYS)
    if are_too_few or _are_other_numbers(grid, labels, cells, is_marked):
        return []
    for at in labels.keys() & claimed.keys():
        grid.release(claimed[at])
    grid.take(labels)
    # Columns with nothing in them are for filling in by hand, or are yet to be filled in.
    has_own_days = not grid.columns.keys().isdisjoint({"days", "date", "frequency"})
    if DAY_COLUMNS in grid.vocabulary.dismissed or (not cells and has_own_days):
        return []
    first, last = min(labels), max(labels)
    ends = {
        "first": quoted(grid.titles[first]),
        "last": quoted(grid.titles[last]),
        "kind": grid.schema.kind,
    }
    if not is_marked or not _are_plain_days(grid, labels, cells):
        grid.say("warning", Message("layout.days_unread", **ends), at=first)
        return []
    if not (days := days_of(grid, labels)):
        grid.say("warning", Message("layout.days_without_month", **ends), at=first)
    return [
        DayColumn(at, day, labels[at].time, bool(_DAYS_OFF.search(labels[at].group)))
        for at, day in days.items()
    ]


def _labels(grid: Grid, columns: list[int]) -> dict[int, DayLabel]:
    labels = {at: label for at in columns if (label := day_label(grid.titles[at]))}
    dated = {at: label for at, label in labels.items() if label.date or label.day}
    return dated if len(dated) > 1 else {at: x for at, x in labels.items() if x.weekday is not None}


def _are_bare_numbers(labels: dict[int, DayLabel]) -> bool:
    return not any(x.date or x.month or x.weekday is not None for x in labels.values())


def _are_other_numbers(
    grid: Grid, labels: dict[int, DayLabel], cells: set[str], is_marked: bool
) -> bool:
    """Such as the items of a score, or the first, second and third of something."""
    if not _are_bare_numbers(labels):
        return False
    is_score = all(map(str.isdecimal, cells)) and bool(cells - {"0", "1"})
    return is_score or not (is_marked or len(labels) > _MOST_ITEMS or month_above(grid))


def _are_plain_days(grid: Grid, labels: dict[int, DayLabel], cells: set[str]) -> bool:
    """Not the answers to questions 1 to 9, the weeks of a cycle, or somebody else's days."""
    is_from_one = _are_bare_numbers(labels) and labels[min(labels)].day == 1
    if is_from_one and len(labels) <= _MOST_ITEMS and cells <= {"0", "1"}:
        return False
    weekdays = [(x.weekday, x.time) for x in labels.values() if not (x.date or x.day)]
    return len(set(weekdays)) == len(weekdays) and all(
        _is_ours(x.group, grid) for x in labels.values()
    )


def _is_ours(group: str, grid: Grid) -> bool:
    if _DAYS_OFF.search(group):
        return grid.schema.kind == "caregiver"
    return bool(_OUR_DAYS.search(group) or month_in(group, grid)) and not _RECORDS.search(group)


def note_reading(grid: Grid, days: list[DayColumn]) -> None:
    grid.dates = sorted(column.day for column in days if isinstance(column.day, dt.date))
    if grid.dates:
        message = Message("layout.dates_read", first=grid.dates[0], last=grid.dates[-1])
    else:
        message = Message("layout.weekdays_read")
    grid.say("note", message, at=days[0].at)
