"""Why an order cannot be met. Sentences carry ids, never names."""

import datetime as dt
from collections.abc import Sequence
from itertools import pairwise

from .._messages import Message
from .._recurrence import DAILY, Frequency, is_in_force
from .intervals import flex_days_of
from .order import DAY, Order, days_from
from .periods import period_of
from .roster import Roster


def obstacle_to(order: Order, roster: Roster) -> Message | None:
    """What the calendar or the roster rule out, in today's week or month or the next 4 weeks."""
    frequency = order.when.frequency
    if frequency is None or frequency == DAILY:
        return None
    if frequency.per == "days":
        first, last = order.today, order.today + (28 + _longest_gap_days(order, frequency)) * DAY
    else:
        first, last = period_of(frequency, order.today)
    if not any(is_in_force(order.when, day) for day in days_from(max(first, order.today), last)):
        return None
    suitable = [day for day in days_from(first, last) if order.suits(day)]
    staffed = [day for day in suitable if roster.can_staff(order.visit, day)]
    if not suitable and not order.when.weekdays:
        return _about(order, frequency, "orders.never_open", last=last)
    if suitable and not staffed:
        return _about(order, frequency, "orders.never_staffed", last=last)
    if frequency.per == "days":
        return _too_long_a_gap(order, frequency, suitable, staffed)
    too_few = "orders.too_few_days" if order.when.weekdays else "orders.too_few_open"
    for code, days in ((too_few, suitable), ("orders.too_few_staffed", staffed)):
        if len(days) < frequency.visits:
            return _about(order, frequency, code, count=len(days), first=first, last=last)
    return None


def _too_long_a_gap(
    order: Order, frequency: Frequency, suitable: Sequence[dt.date], staffed: Sequence[dt.date]
) -> Message | None:
    if not suitable:
        return _about(order, frequency, "orders.no_day")
    when, longest_days = order.when, _longest_gap_days(order, frequency)
    closed = "orders.closed_too_long" if when.weekdays else "orders.closed_between"
    for code, days in ((closed, suitable), ("orders.unstaffed_between", staffed)):
        for before, after in pairwise(days):
            is_too_long = (after - before).days > longest_days
            if is_too_long and is_in_force(when, before) and is_in_force(when, after):
                return _about(order, frequency, code, first=before, last=after)
    return None


def _longest_gap_days(order: Order, frequency: Frequency) -> int:
    return frequency.days + flex_days_of(order, frequency.days)


def _about(order: Order, frequency: Frequency, code: str, **values: object) -> Message:
    return Message(code, visit_id=order.visit.visit_id, frequency=_in_words(frequency), **values)


def _in_words(frequency: Frequency) -> Message:
    if frequency.per == "days":
        return Message("orders.every", count=frequency.days)
    if frequency.per == "week":
        return Message("orders.a_week", count=frequency.visits)
    return Message("orders.a_month", count=frequency.visits)
