"""The accounts of visits whose days the table names: daily, by weekday, or by date."""

import datetime as dt

from .._recurrence import Recurrence, is_away
from .history import LAPSE_DAYS
from .order import DAY, Account, Need, Order, as_soon_as_possible


def account_of_routine(order: Order) -> Account:
    """The next visit takes the place of one that was not made, so a miss is reported once."""
    unplanned = _due_without_a_plan(order)
    misses = sorted({*order.misses(), *unplanned} - {*order.settled()})
    frequency = order.when.frequency
    if frequency and frequency.per == "week":  # it has no spare day, so it waits for the next
        last = max((day for day in order.settled() if day < order.today), default=dt.date.min)
        overdue = [day for day in misses if day > last]
    else:
        # A miss may be recorded late, or the last plan be long ago.
        last_plan = max((day for day in order.published if day < order.today), default=order.today)
        since = min(last_plan, order.today - LAPSE_DAYS * DAY)
        overdue = [day for day in misses if day >= since and day not in order.reported]
    planned = [day for day, result in order.results.items() if result != "elsewhere"]
    return Account(
        ordered=sorted({*(day for day in planned if day < order.today), *unplanned}),
        overdue=overdue,
        is_fixed_today=order.calendar.is_due(order.when, order.today),
    )


def _due_without_a_plan(order: Order) -> list[dt.date]:
    return [
        day
        for day in order.unplanned
        if (then := order.version_on(day))
        and order.calendar.is_due(then, day)
        and order.calendar.is_due(order.when, day)
    ]


def date_of(when: Recurrence) -> dt.date | None:
    """The date of a row that asks for one visit, or of the first of those by frequency."""
    if when.frequency or when.weekdays:
        return when.date if when.frequency else None
    return when.date or (when.start_date if when.start_date == when.end_date else None)


def account_of_dated(order: Order, date: dt.date) -> Account:
    today, flex = order.today, (order.when.flex_days or 0) * DAY
    first, last = date - flex, date + flex

    def is_this_visit(day: dt.date) -> bool:
        # A row is often used again with a new date.
        then = order.version_on(day)
        return day == date or (day >= first and date_of(then or order.when) == date)

    days = order.possible_days(first, last) if flex else []
    if not days:
        if is_away(order.when, date):
            return Account()
        if today <= date:
            return Account(is_fixed_today=today == date)
    if settled := list(filter(is_this_visit, order.settled())):
        return Account(ordered=[min(settled[0], date)])
    misses = list(filter(is_this_visit, order.misses()))
    deadline = max(days, default=date)
    if not misses and today <= deadline:
        return Account(need=Need(order.free_days(first, last), 1, first, last, last, date))
    if not misses and deadline < order.records_begin:
        return Account()
    due = [min([*misses, date])]
    need = as_soon_as_possible(order)
    if not order.carry_over:
        need = need._replace(days=[day for day in need.days if day <= last])
    return Account(ordered=due, overdue=due, owed=1, need=need._replace(until=dt.date.max))
