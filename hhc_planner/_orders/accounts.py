"""Which kind of order a row is, and its account."""

import datetime as dt
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace

from .._calendar import Calendar
from .._care import Visit
from .._recurrence import DAILY, Frequency, Recurrence
from .fixed import account_of_dated, account_of_routine, date_of
from .intervals import account_of_interval
from .order import Account, Order
from .quotas import account_of_quota


def account_of(order: Order) -> Account:
    when, date = order.when, date_of(order.when)
    frequency = flexible_frequency(when, order.calendar)
    if not frequency:
        is_dated = date and not when.frequency
        return account_of_dated(order, date) if date and is_dated else account_of_routine(order)
    if date:  # the next appointment, from which the frequency runs
        appointment = account_of_dated(replace(order, carry_over=True), date)
        if appointment.need or (order.today <= date and not appointment.ordered):
            return appointment
        from_then = replace(when, start_date=max(date, when.start_date or date))
        order = replace(order, visit=replace(order.visit, recurrence=from_then))
    if frequency.per == "days":
        return account_of_interval(order, frequency.days)
    return account_of_quota(order, frequency)


def overdue_of(
    orders: Sequence[Order], accounts: Sequence[Account] = ()
) -> list[tuple[Visit, dt.date]]:
    """With the due dates, the oldest first. Give the orders' `accounts` if they are at hand."""
    found = []
    for order, account in zip(orders, accounts or _shared_accounts(orders), strict=True):
        # A visit that is over today has paid one off.
        paid = bool(account.owed) and order.result_today in ("made", "cancelled")
        found += [(order.visit, due) for due in account.overdue[paid:]]
    return sorted(found, key=lambda entry: (entry[1], entry[0].priority))


def _shared_accounts(orders: Sequence[Order]) -> Iterator[Account]:
    """Orders that stand alike owe alike, though their next visits may be on different days."""
    known: dict[Hashable, Account] = {}
    for order in orders:
        if (account := known.get(standing := order.standing)) is None:
            account = known[standing] = account_of(order)
        yield account


def flexible_frequency(when: Recurrence, calendar: Calendar) -> Frequency | None:
    """The row's frequency, unless it takes every day that it may have, and so leaves no choice."""
    frequency = when.frequency
    if frequency is None or frequency == DAILY:
        return None
    working = frozenset(range(7)) if when.on_closed_days else calendar.weekdays
    usual_days = len(working.intersection(when.weekdays or working))
    return None if frequency.per == "week" and frequency.visits >= usual_days else frequency


def is_flexible(when: Recurrence, calendar: Calendar) -> bool:
    """Whether the planner chooses the days."""
    return bool(flexible_frequency(when, calendar) or (date_of(when) and when.flex_days))
