"""Why an order cannot be met. Sentences carry ids, never names."""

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
    values = {"visit_id": order.visit.visit_id, "frequency": _in_words(frequency)}
    if frequency.per == "days":
        longest_days = frequency.days + flex_days_of(order, frequency.days)
        first, last = order.today, order.today + (28 + longest_days) * DAY
    else:
        first, last = period_of(frequency, order.today)
    if not any(is_in_force(order.when, day) for day in days_from(max(first, order.today), last)):
        return None
    suitable = [day for day in days_from(first, last) if order.suits(day)]
    staffed = [day for day in suitable if roster.can_staff(order.visit, day)]
    has_days = bool(order.when.weekdays)
    if not suitable and not has_days:
        return Message("orders.never_open", **values, last=last)
    if suitable and not staffed:
        return Message("orders.never_staffed", **values, last=last)
    if frequency.per != "days":
        too_few = "orders.too_few_days" if has_days else "orders.too_few_open"
        for code, days in ((too_few, suitable), ("orders.too_few_staffed", staffed)):
            if len(days) < frequency.visits:
                return Message(code, **values, count=len(days), first=first, last=last)
        return None
    if not suitable:
        return Message("orders.no_day", **values)
    closed = "orders.closed_too_long" if has_days else "orders.closed_between"
    for code, days in ((closed, suitable), ("orders.unstaffed_between", staffed)):
        for before, after in pairwise(days):
            is_too_long = (after - before).days > longest_days
            if is_too_long and is_in_force(order.when, before) and is_in_force(order.when, after):
                return Message(code, **values, first=before, last=after)
    return None


def _in_words(frequency: Frequency) -> Message:
    if frequency.per == "days":
        return Message("orders.every", count=frequency.days)
    if frequency.per == "week":
        return Message("orders.a_week", count=frequency.visits)
    return Message("orders.a_month", count=frequency.visits)
