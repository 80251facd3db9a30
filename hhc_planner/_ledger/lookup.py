"""Which due visit the coordinator means when she names an order and a day.

A visit that has yet to fall due is in no account. It is given as a `DueVisit` all the same, and
falls due once the log names it.
"""

import datetime as dt

from .._recurrence import is_in_force
from .accounts import Account, DueVisit
from .dates import DAY, days_from, period_of
from .schedules import Dated, Quota, date_of, flexible_frequency, suits

_SEARCHED_DAYS = 366  # for an order's next visit


def is_due_on(account: Account, day: dt.date) -> bool:
    """Whether the order has a visit on that day, or the planner could give it one."""
    return due_on(account, day, may_choose=True) is not None


def due_on(account: Account, day: dt.date, *, may_choose: bool) -> DueVisit | None:
    """The visit that fell due on that day, or is to be made on it.

    With `may_choose`, it is also one that the planner would be free to put there.
    """
    booked = (v for v in account.visits if day in (v.day, v.settled_on if v.is_settled else None))
    if visit := account.by_due.get(day) or next(booked, None):
        return visit
    when, calendar = account.version_on(day) or account.when, account.timeline.calendar
    if when is None:
        return None
    frequency, date = flexible_frequency(when, calendar), date_of(when)
    if date and (day <= date or not frequency) and (frequency or not when.frequency):
        appointment = Dated(account, when, date, dt.date.min)
        if day == date or day in appointment.days:
            is_open = may_choose or not appointment.days
            visit = appointment.visit() or DueVisit(min(day, date), day)
            return visit if is_open and (may_choose or visit.day == day) else None
        return None
    is_fixed = frequency is None and calendar.is_due(when, day)
    is_chosen = frequency is not None and may_choose and is_in_force(when, day)
    return DueVisit(day, day) if is_fixed or is_chosen else None


def just_lost(account: Account, day: dt.date) -> DueVisit | None:
    """The last visit before that day, if it was not made and the next has not taken its place."""
    earlier = [visit for visit in account.visits if visit.day < day and not visit.is_excused]
    last = max(earlier, key=lambda visit: visit.day, default=None)
    if last is None or last.is_settled or due_on(account, day, may_choose=False):
        return None
    return last


def next_to_come(account: Account, day: dt.date) -> DueVisit | None:
    """What a visit on that day can stand for: the oldest that is owed, or else the next."""
    owed = [v for v in account.waiting if v.due <= day and v.state in ("owed", "planned")]
    if visit := next(iter(owed), None) or just_lost(account, day):
        return visit
    if (when := account.when) is None:
        return None
    to_come = [v for v in account.visits if v.day > day and v.state in ("owed", "planned")]
    frequency, date = flexible_frequency(when, account.timeline.calendar), account.appointment
    if date:
        visit = due_on(account, date, may_choose=True)
        return visit if visit and visit.state in ("owed", "planned") else None
    if frequency and to_come:
        return min(to_come, key=lambda visit: visit.day)
    quota = Quota(account, when, frequency) if frequency and frequency.per != "days" else None
    for due in days_from(day + (not frequency) * DAY, day + _SEARCHED_DAYS * DAY):
        if frequency is None:
            visit = due_on(account, due, may_choose=False)
            if visit and visit.day > day and visit.state in ("owed", "planned"):
                return visit
        elif due not in account.by_due and is_in_force(when, due):
            is_its_period = quota is None or period_of(quota.frequency, day).last >= due
            if (is_its_period or suits(when, account.timeline.calendar, due)) and (
                quota is None or quota.has_room(due)
            ):
                return DueVisit(due, day)
    return None
