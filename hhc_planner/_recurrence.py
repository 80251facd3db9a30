"""On which days a visit is wanted."""

import datetime as dt
from calendar import monthrange
from dataclasses import dataclass
from typing import Literal, NamedTuple


@dataclass(frozen=True, slots=True, kw_only=True)
class Frequency:
    """Care on days that the planner chooses.

    Either `visits` in each week (Monday to Sunday) or calendar month, or, with `per="days"`, one
    visit every `days` days.
    """

    per: Literal["days", "week", "month"]
    visits: int = 1
    days: int = 1


class DateRange(NamedTuple):
    """The days from `first` to `last`, both included. An open end is `date.min` or `date.max`."""

    first: dt.date
    last: dt.date


@dataclass(frozen=True, slots=True, kw_only=True)
class Recurrence:
    """The days on which a visit is due. With nothing set, it is due every working day."""

    weekdays: frozenset[int] = frozenset()  # Monday is 0; with a frequency, the days to choose from
    every_weeks: int = 1  # 2 keeps the weekdays of every other week
    week_of: dt.date | None = None  # a day in one of those weeks; None counts from 1 January 2024
    weeks_of_month: frozenset[int] = frozenset()  # 1 keeps the first such weekday, and -1 the last
    date: dt.date | None = None
    start_date: dt.date | None = None
    end_date: dt.date | None = None
    death_date: dt.date | None = None  # where it is set, `end_date` is no later
    frequency: Frequency | None = None
    last_visit: dt.date | None = None  # before our own records begin, or by someone else since
    flex_days: int | None = None  # how early or late it may be; None for the usual
    away: tuple[DateRange, ...] = ()  # the patient needs no visit then
    on_closed_days: bool = False


EVERY_WORKING_DAY = Recurrence()
_A_MONDAY = dt.date(2024, 1, 1)
DAILY = Frequency(per="days", days=1)


def is_away(when: Recurrence, day: dt.date) -> bool:
    return any(first <= day <= last for first, last in when.away)


def is_in_force(when: Recurrence, day: dt.date) -> bool:
    """Whether care has begun by `day` and not ended, and the patient is not away."""
    return (when.start_date or day) <= day <= (when.end_date or day) and not is_away(when, day)


def is_in_its_week(when: Recurrence, day: dt.date) -> bool:
    """Whether `day` lies in a week that `every_weeks` and `weeks_of_month` keep."""
    if when.every_weeks > 1:
        known = when.week_of or _A_MONDAY
        if ((day - known).days + known.weekday()) // 7 % when.every_weeks:
            return False
    if not when.weeks_of_month:
        return True
    is_last = day.day + 7 > monthrange(day.year, day.month)[1]
    return (day.day + 6) // 7 in when.weeks_of_month or (is_last and -1 in when.weeks_of_month)
