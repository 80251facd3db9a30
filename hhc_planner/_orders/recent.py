"""How much of the past the accounts need, so that years of plans do not slow each night.

An account that starts late, with nothing owed, is right again from the first day on which nothing
was really owed. So the last few months are enough, unless someone has been overdue all through.
"""

import datetime as dt
from collections.abc import Callable, Sequence

from .._care import Visit
from .._recurrence import DAILY, Recurrence
from .fixed import date_of
from .history import LAPSE_DAYS, StoredDay
from .order import DAY

_FAIRNESS_DAYS = 28  # how far back it counts that a fixed visit was left out
_ORDER_DAYS = 84
_SETTLING_DAYS = 38  # an account starts with a whole month, and a miss may be recorded late
_PERIOD_DAYS = 31  # a debt paid since then still bears on today's week or month


def recent_days(
    rows: Sequence[Visit],
    dates: Sequence[dt.date],
    read: Callable[[dt.date], StoredDay],
    today: dt.date,
) -> tuple[list[StoredDay], dt.date]:
    """The stored days that count, and the date before which any were left unread."""
    reach = max([LAPSE_DAYS, *(_days_needed(row.recurrence, today) for row in rows)])
    while True:
        # The last day before the reach has the table that still held then.
        earlier = [date for date in dates if date < today - reach * DAY]
        days = list(map(read, dates[max(len(earlier) - 1, 0) :]))
        if len(earlier) <= 1:
            return days, dt.date.min
        if reach < _FAIRNESS_DAYS and _is_anyone_left_out_all_through(days, today):
            reach = _FAIRNESS_DAYS
        elif reach >= _ORDER_DAYS and not _has_all_been_paid(days, today):
            reach *= 2
        else:
            return days, days[0].date


def _days_needed(when: Recurrence, today: dt.date) -> int:
    flex_days = when.flex_days or 0
    if when.frequency and when.frequency != DAILY:
        return _ORDER_DAYS + flex_days + when.frequency.days
    date = date_of(when)
    return min((today - date).days, _ORDER_DAYS) + flex_days if date else 0


def _is_anyone_left_out_all_through(days: Sequence[StoredDay], today: dt.date) -> bool:
    left_out, made = set[str](), set[str]()
    for visit, result in (each for day in days if day.date < today for each in day.results):
        if result != "cancelled":
            (left_out if result == "not made" else made).add(visit.visit_id)
    return bool(left_out - made)


def _has_all_been_paid(days: Sequence[StoredDay], today: dt.date) -> bool:
    """Whether each patient had a plan with nothing overdue, neither too early nor too late."""
    first, last = days[0].date + _SETTLING_DAYS * DAY, today - _PERIOD_DAYS * DAY
    owed = []
    for day in days:
        if day.is_published and first <= day.date <= last:
            ids = {visit_id for visit_id, _ in day.overdue}
            owed.append({row.patient_id for row in day.rows or () if row.visit_id in ids})
    return bool(owed) and not set.intersection(*owed)
