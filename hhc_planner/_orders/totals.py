"""What was ordered in a range of days, by the tables as the plans recorded them."""

import datetime as dt
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import replace

from .._calendar import Calendar
from .._care import Visit
from .._recurrence import Recurrence
from .accounts import account_of, flexible_frequency, is_flexible
from .fixed import date_of
from .history import StoredDay, orders_on
from .matching import match_rows
from .order import DAY, Order


def ordered_and_owed(
    days: Sequence[StoredDay], calendar: Calendar, first: dt.date, last: dt.date
) -> dict[str, tuple[int, int]]:
    """By patient id: the visits that fell due from `first` to `last`, and those owed by then.

    `days` end with `last`, so that nothing later changes the figures. `calendar` serves only
    where none of them recorded its own.
    """
    calendar = next((day.calendar for day in reversed(days) if day.calendar), calendar)
    ordered, owed = Counter[str](), Counter[str]()
    # The first release recorded no table, but each visit in its plans had been ordered.
    since = next((day.date for day in days if day.rows is not None), dt.date.max)
    for day in days:
        if first <= day.date < since and day.is_published:
            ordered.update(visit.patient_id for visit, _ in day.results)
    rows, still_there = _every_row(days, first)
    for number, order in enumerate(orders_on(last + DAY, rows, days, calendar)):
        account = account_of(order)
        due = [*account.ordered, *(_under_another_order(order) - {*account.ordered})]
        ordered[order.visit.patient_id] += sum(max(first, since) <= day <= last for day in due)
        owed[order.visit.patient_id] += account.owed if number < still_there else 0
    return {who: (ordered[who], owed[who]) for who in ordered if ordered[who] or owed[who]}


def _every_row(days: Sequence[StoredDay], first: dt.date) -> tuple[list[Visit], int]:
    """The last table, then the rows deleted since `first`; and how many the last table has."""
    tables = [(day.date, day.rows) for day in days if day.rows is not None]
    if not tables:
        return [], 0
    deleted_on, later = tables[-1]
    rows = list(later)
    for date, table in reversed(tables):
        if deleted_on <= first:
            break
        matched = match_rows(rows, table) if table is not later else None
        for row in table:
            if matched is not None and row.visit_id not in matched:
                end = min(row.recurrence.end_date or deleted_on, deleted_on - DAY)
                is_taken = any(other.visit_id == row.visit_id for other in rows)
                own = replace(row, visit_id=f"{row.visit_id} {date}", _id_is_generated=True)
                when = replace(row.recurrence, end_date=end)
                rows.append(replace(own if is_taken else row, recurrence=when))
        deleted_on, later = date, table
    return rows, len(tables[-1][1])


def _under_another_order(order: Order) -> set[dt.date]:
    """The days of visits from before the row got another kind of frequency, or another date."""
    calendar = order.calendar
    days = set()
    for day, result in order.results.items():
        then = order.version_on(day)
        if then and result != "elsewhere" and _kind(then, calendar) != _kind(order.when, calendar):
            was_its_day = not is_flexible(then, calendar) and calendar.is_due(then, day)
            days |= {day} if was_its_day or result != "not made" else set()
    return days


def _kind(when: Recurrence, calendar: Calendar) -> Hashable:
    frequency = flexible_frequency(when, calendar)
    return frequency and frequency.per, date_of(when)
