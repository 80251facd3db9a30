"""How much of the past the accounts need, so that years of plans do not slow each night.

An account that starts late, with nothing owed, is right again from the first day on which nothing
was really owed. So the last few months are enough, unless someone has been overdue all through.
"""

import datetime as dt
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence

from .._recurrence import DAILY, Recurrence
from .accounts import LAPSE_DAYS
from .dates import DAY
from .plans import Day
from .schedules import date_of

FAIRNESS_DAYS = 28  # how far back it counts that a fixed visit was left out
_ORDER_DAYS = 84
_SETTLING_DAYS = 38  # an account starts with a whole month, and a miss may be recorded late
_PERIOD_DAYS = 31  # a debt paid since then still bears on today's week or month


def recent_days(
    orders: Iterable[Recurrence],
    dates: Sequence[dt.date],
    read: Callable[[dt.date], Day],
    today: dt.date,
    since: dt.date,
) -> tuple[list[Day], dt.date]:
    """The stored days that these orders need today, and the date before which any are unread.

    They begin no later than the day `since`.
    """
    reach = max([LAPSE_DAYS, (today - since).days, *(_days_needed(w, today) for w in orders)])
    while True:
        # The last plan before the reach has the table that still held then.
        start = bisect_left(dates, today - reach * DAY) - 1
        while start > 0 and read(dates[start]).plan is None:
            start -= 1
        days = list(map(read, dates[max(start, 0) :]))
        if start <= 0:
            return days, dt.date.min
        if reach < FAIRNESS_DAYS and any(day.plan and day.plan.overdue for day in days):
            reach = FAIRNESS_DAYS
        elif _is_long_overdue(days, today) or (
            reach >= _ORDER_DAYS and not _has_all_been_paid(days, today)
        ):
            reach *= 2
        else:
            return days, days[0].date


def _days_needed(when: Recurrence, today: dt.date) -> int:
    """How many days back a row's visits can still bear on today."""
    flex_days = when.flex_days or 0
    if when.frequency and when.frequency != DAILY:
        return _ORDER_DAYS + flex_days + when.frequency.days
    date = date_of(when)
    return min((today - date).days, _ORDER_DAYS) + flex_days if date else 0


def _is_long_overdue(days: Sequence[Day], today: dt.date) -> bool:
    """Whether the last plan lists a visit from before the days that were read."""
    plans = [day.plan for day in days if day.plan and day.date < today]
    return any(due < days[0].date for plan in plans[-1:] for *_, due in plan.overdue)


def _has_all_been_paid(days: Sequence[Day], today: dt.date) -> bool:
    """Whether every patient had nothing overdue in some plan, in the middle of these days.

    An account is right from such a plan on. It must lie late enough for the account to have
    settled, and early enough not to bear on this month.
    """
    first, last = days[0].date + _SETTLING_DAYS * DAY, today - _PERIOD_DAYS * DAY
    owed = [
        {patient_id for _, patient_id, _ in day.plan.overdue}
        for day in days
        if day.plan and first <= day.date <= last
    ]
    return bool(owed) and not set.intersection(*owed)
