"""Columns for each weekday or date: telling them from other columns, and finding their dates."""

import datetime as dt
import re
from collections.abc import Callable
from typing import NamedTuple

from ..._messages import Message
from ..cells import is_blank, quoted
from ..dates import DateReader
from ..months import month_named_in
from ..weekdays import weekday_name, weekdays_text
from .day_headers import DayLabel, day_label
from .grid import Grid
from .non_data_rows import FOOTER
from .vocabulary import DAY_COLUMNS

_FEWEST_DAYS = 3
_MOST_ITEMS = 20  # of a questionnaire
_HEADERS_OF_DAYS = ("days", "date", "days_off", "work_date", "window", "shift")
DAYS_OFF = re.compile(r"หยุด|วันลา|การลา|^ลา|\boff\b|leave")
# What may stand over the days. Under anything else, such as dialysis, they are not ours.
_OUR_DAYS = re.compile(
    r"^$|^วัน(?:ที่|ใน)?(?:สัปดาห์)?$|^(?:week)?days?$|^dates?$|เยี่ยม|นัด|เวร|ทำงาน|ปฏิบัติงาน|ตาราง|แผน|เดือน|สัปดาห์|"
    r"visit|schedule|roster|work|duty|shift|week"
)
_RECORDS = re.compile(
    r"ผลการ|บันทึก|แล้ว|ประวัติ|ฟอก|แพทย์|รพ|โรงพยาบาล|visited|done|record|history|clinic"
)

_YEAR = re.compile(r"(?<!\d)2[05]\d\d(?!\d)")
_FISCAL_YEAR = re.compile(r"งบ|fiscal|\bfy", re.IGNORECASE)  # which begins in October


class DayColumn(NamedTuple):
    """A column that stands for one day, or for one time of that day."""

    at: int
    day: dt.date | int  # a date, or a weekday
    time: str
    group: str  # what else its header says, such as `days off`

    @property
    def text(self) -> str:
        """The day as a cell would name it."""
        return weekdays_text([self.day]) if isinstance(self.day, int) else self.day.isoformat()


def take_day_columns(grid: Grid, is_mark: Callable[[str], object]) -> list[DayColumn]:
    """Claim the columns that are headed by dates or, failing those, by weekdays.

    `is_mark` tells a cell that such a column may hold. Columns that cannot be read as days get a
    warning, and none is returned.
    """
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
    if not (days := _days_of(grid, labels)):
        grid.say("warning", Message("layout.days_without_month", **ends), at=first)
    return [DayColumn(at, day, labels[at].time, labels[at].group) for at, day in days.items()]


def _labels(grid: Grid, columns: list[int]) -> dict[int, DayLabel]:
    """Read the headers of these columns, and keep those of dates or else those of weekdays."""
    labels = {at: label for at in columns if (label := day_label(grid.titles[at]))}
    dated = {at: label for at, label in labels.items() if label.date or label.day}
    return dated if len(dated) > 1 else {at: x for at, x in labels.items() if x.weekday is not None}


def _are_bare_numbers(labels: dict[int, DayLabel]) -> bool:
    return not any(x.date or x.month or x.weekday is not None for x in labels.values())


def _are_other_numbers(
    grid: Grid, labels: dict[int, DayLabel], cells: set[str], is_marked: bool
) -> bool:
    """Whether numbered columns are no days, but the items of a score or the like."""
    if not _are_bare_numbers(labels):
        return False
    is_score = all(map(str.isdecimal, cells)) and bool(cells - {"0", "1"})
    return is_score or not (is_marked or len(labels) > _MOST_ITEMS or _month_above(grid))


def _are_plain_days(grid: Grid, labels: dict[int, DayLabel], cells: set[str]) -> bool:
    """Rule out the answers to questions 1 to 9, the weeks of a cycle, and others' days."""
    is_from_one = _are_bare_numbers(labels) and labels[min(labels)].day == 1
    if is_from_one and len(labels) <= _MOST_ITEMS and cells <= {"0", "1"}:
        return False
    weekdays = [(x.weekday, x.time) for x in labels.values() if not (x.date or x.day)]
    return len(set(weekdays)) == len(weekdays) and all(
        _is_ours(x.group, grid) for x in labels.values()
    )


def _is_ours(group: str, grid: Grid) -> bool:
    """Whether the title over some days is about our visits or duty, and not, say, dialysis."""
    if DAYS_OFF.search(group):
        return grid.schema.kind == "caregiver"
    return bool(_OUR_DAYS.search(group) or _month_in(group, grid)) and not _RECORDS.search(group)


def note_reading(grid: Grid, days: list[DayColumn]) -> None:
    """Record which dates the grid covers, and tell the user how these columns were read."""
    grid.dates = sorted(column.day for column in days if isinstance(column.day, dt.date))
    if grid.dates:
        message = Message("layout.dates_read", first=grid.dates[0], last=grid.dates[-1])
    else:
        message = Message("layout.weekdays_read")
    grid.say("note", message, at=days[0].at)


def _month_above(grid: Grid) -> dt.date | None:
    """Find the month that the nearest title above the header names."""
    titles = (caption for caption in grid.captions if not FOOTER.match(caption))
    return next(filter(None, (_month_in(title, grid) for title in titles)), None)


def _month_in(text: str, grid: Grid) -> dt.date | None:
    """Find the month that `text` names. If it has no year, it takes that of the titles."""
    titles = " ".join(grid.captions)
    year = None if _FISCAL_YEAR.search(titles) else _YEAR.search(titles)
    return month_named_in(text) or (month_named_in(text + year[0]) if year and text else None)


def _days_of(grid: Grid, labels: dict[int, DayLabel]) -> dict[int, dt.date | int]:
    """Give each column its date or weekday. The result is empty if the month is not known."""
    month = _month_above(grid)
    days: dict[int, dt.date | int] = {}
    before, group = 0, ""
    for at, label in labels.items():
        if label.date or not label.day:
            days[at] = label.date or label.weekday or 0
            continue
        if label.group != group and (named := _month_in(label.group, grid)):
            month, before = named, 0
        if label.month and not month:
            month = _month_in(f"{label.month}/", grid)
        if not month:
            return {}
        if label.month and label.month != month.month:  # the nearest month of that name
            month = _months_later(month, (label.month - month.month + 6) % 12 - 6)
        elif label.day < before and not label.month:
            month = _months_later(month, 1)
            if label.weekday is None and not re.search("-|ถึง|to", "".join(grid.captions)):
                grid.say("warning", Message("layout.next_month", month=month), at=at)
        before, group = label.day, label.group
        date = month + dt.timedelta(label.day - 1)
        if date.month == month.month:
            days[at] = date
        elif not all(map(is_blank, grid.cells(at))):
            grid.say("warning", Message("layout.no_such_day"), at=at)
    _compare_weekdays(grid, labels, days)
    _warn_if_month_may_be_first(grid, [at for at, label in labels.items() if label.date])
    return days


def _months_later(month: dt.date, months: int) -> dt.date:
    years, index = divmod(month.month - 1 + months, 12)
    return dt.date(month.year + years, index + 1, 1)


def _warn_if_month_may_be_first(grid: Grid, columns: list[int]) -> None:
    """Warn of a header such as `12/01/2026`, as of such a date in any cell."""
    dates = DateReader(grid.titles)
    for at in columns:
        if warning := dates.ambiguity(grid.titles[at]):
            grid.say(
                "warning",
                Message("table.cell", value=quoted(grid.titles[at]), complaint=warning),
                at=at,
            )
            return


def _compare_weekdays(
    grid: Grid, labels: dict[int, DayLabel], days: dict[int, dt.date | int]
) -> None:
    """Warn if a column's weekday is not its date's, as on a sheet copied from last month."""
    for at, day in days.items():
        if isinstance(day, dt.date) and labels[at].weekday not in (None, day.weekday()):
            grid.say(
                "warning",
                Message("layout.wrong_month", date=day, weekday=weekday_name(day.weekday())),
                at=at,
            )
            return
