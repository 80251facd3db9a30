"""Why an order cannot be met. Sentences carry ids, never names."""

import datetime as dt
from collections.abc import Sequence
from itertools import pairwise

from .._ledger import DAY, days_from, flex_days_of, period_of
from .._messages import Message
from .._recurrence import DAILY, Frequency, is_in_force
from .roster import Roster
from .standing import Standing


def obstacle_to(standing: Standing, roster: Roster) -> Message | None:
    """Why the calendar or the roster keep an order from being met, or None if they do not.

    It looks at today's week or month, or at the next four weeks for an order by days.
    """
    frequency, visit = standing.when.frequency, standing.order.visit
    if visit is None or frequency is None or frequency == DAILY:
        return None
    if frequency.per == "days":
        first = standing.today
        last = first + (28 + _longest_gap_days(standing, frequency)) * DAY
    else:
        first, last = period_of(frequency, standing.today)
    if not any(
        is_in_force(standing.when, day) for day in days_from(max(first, standing.today), last)
    ):
        return None
    suitable = [day for day in days_from(first, last) if standing.suits(day)]
    staffed = [day for day in suitable if roster.can_staff(visit, day)]
    if not suitable and not standing.when.weekdays:
        return _about(standing, frequency, "orders.never_open", last=last)
    if suitable and not staffed:
        return _about(standing, frequency, "orders.never_staffed", last=last)
    if frequency.per == "days":
        return _too_long_a_gap(standing, frequency, suitable, staffed)
    too_few = "orders.too_few_days" if standing.when.weekdays else "orders.too_few_open"
    for code, days in ((too_few, suitable), ("orders.too_few_staffed", staffed)):
        if len(days) < frequency.visits:
            return _about(standing, frequency, code, count=len(days), first=first, last=last)
    return None


def _too_long_a_gap(
    standing: Standing,
    frequency: Frequency,
    suitable: Sequence[dt.date],
    staffed: Sequence[dt.date],
) -> Message | None:
    """The first stretch of closed or unstaffed days that is longer than the order allows."""
    if not suitable:
        return _about(standing, frequency, "orders.no_day")
    when, longest_days = standing.when, _longest_gap_days(standing, frequency)
    closed = "orders.closed_too_long" if when.weekdays else "orders.closed_between"
    for code, days in ((closed, suitable), ("orders.unstaffed_between", staffed)):
        for before, after in pairwise(days):
            is_too_long = (after - before).days > longest_days
            if is_too_long and is_in_force(when, before) and is_in_force(when, after):
                return _about(standing, frequency, code, first=before, last=after)
    return None


def _longest_gap_days(standing: Standing, frequency: Frequency) -> int:
    return frequency.days + flex_days_of(standing.when, frequency.days)


def _about(standing: Standing, frequency: Frequency, code: str, **values: object) -> Message:
    """The message of that code, with the order's id and frequency filled in."""
    return Message(code, visit_id=standing.order.visit_id, frequency=_in_words(frequency), **values)


def _in_words(frequency: Frequency) -> Message:
    if frequency.per == "days":
        return Message("orders.every", count=frequency.days)
    if frequency.per == "week":
        return Message("orders.a_week", count=frequency.visits)
    return Message("orders.a_month", count=frequency.visits)
