"""The names of the days of the week, in English and Thai. Monday is 0."""

import datetime as dt
from collections.abc import Iterable

from .._messages import Message

WEEKDAY_NAMES = (
    "monday mon mo จันทร์ จ",
    "tuesday tues tue tu อังคาร อ",
    "wednesday weds wed we พุธ พ",
    "thursday thurs thur thu th พฤหัสบดี พฤหัสฯ พฤหัส พฤ",
    "friday fri fr ศุกร์ ศ",
    "saturday sat sa เสาร์ ส",
    "sunday sun su อาทิตย์ อา",
)
WEEKDAY_NUMBERS = {name: day for day, names in enumerate(WEEKDAY_NAMES) for name in names.split()}
WEEKDAY = "|".join(sorted(WEEKDAY_NUMBERS, key=len, reverse=True))


def weekday_name(day: int) -> Message:
    return Message(f"table.{WEEKDAY_NAMES[day].split()[0]}")


def weekdays_text(days: Iterable[int]) -> str:
    """Name the weekdays as a cell would, such as `Mon Wed`."""
    return " ".join(WEEKDAY_NAMES[day][:3].title() for day in sorted(days))


def next_weekday(first: dt.date, weekdays: Iterable[int]) -> dt.date:
    """The earliest date from `first` on that falls on one of the weekdays."""
    ahead = min((day - first.weekday()) % 7 for day in weekdays)
    return first + dt.timedelta(min(ahead, (dt.date.max - first).days))
