"""The account of a visit every N days. Each is counted from the one before."""

import datetime as dt

from .._recurrence import is_away
from .order import DAY, Account, Need, Order, as_soon_as_possible

_SEARCHED_DAYS = 366  # for a day that can take the visit


def flex_days_of(order: Order, every_days: int) -> int:
    return every_days // 7 if order.when.flex_days is None else order.when.flex_days


def account_of_interval(order: Order, every_days: int) -> Account:
    settled = [day for day in order.settled() if day < order.today]
    ordered = [
        max(_overdue_since(order, every_days, previous, day) or day, order.known_since)
        for previous, day in zip([None, *settled], settled, strict=False)
        if day >= order.known_since and order.results[day] != "elsewhere"
    ]
    previous = settled[-1] if settled else None
    if due := _overdue_since(order, every_days, previous, order.today):
        need = _unless_booked(order, every_days, as_soon_as_possible(order))
        return Account([*ordered, max(due, order.known_since)], [due], owed=1, need=need)
    following = _next_visit(order, every_days, previous)
    return Account(ordered, need=following and _unless_booked(order, every_days, following))


def _overdue_since(
    order: Order, every_days: int, previous: dt.date | None, today: dt.date
) -> dt.date | None:
    """The due date of the visit after `previous`, if by `today` it was missed or its days over."""
    dates = [day for day in order.misses() if (previous or dt.date.min) < day < today]
    need = _next_visit(order, every_days, previous)
    if need and need.days[-1] < min(dates, default=today):
        return min(need.days, key=lambda day: abs(day - (need.ideal or day)))
    return min(dates, default=None)


def _next_visit(order: Order, every_days: int, previous: dt.date | None) -> Need | None:
    """The days that the visit after `previous` may have, past ones included."""
    when, flex = order.when, flex_days_of(order, every_days) * DAY
    start = when.start_date or dt.date.min
    if previous:
        due, soonest = max(previous + every_days * DAY, start), previous + DAY
        first, last = max(due - flex, soonest), due + flex
    else:
        # Unless care begins under our eyes, the last visit may have been on any day.
        due = first = soonest = max(start, order.known_since)
        last = due + (flex if due == start else (every_days - 1) * DAY)
    if due > (when.end_date or due):
        return None
    days = order.possible_days(first, last)
    if not days and not is_away(when, due):
        days = order.possible_days(soonest, first)[-1:]
    days = days or order.possible_days(last, last + _SEARCHED_DAYS * DAY)[:1]
    return Need(days, 1, days[0], days[-1], days[-1], due) if days else None


def _unless_booked(order: Order, every_days: int, need: Need) -> Need | None:
    """The need from today on. A visit in a later day's plan meets it, if that is soon enough."""
    days = [day for day in need.days if day >= order.today]
    booked = min((day for day in order.settled() if day >= order.today), default=None)
    if booked and order.result_today not in ("planned", "made"):
        least_gap = (every_days - flex_days_of(order, every_days)) * DAY
        days = [day for day in days if booked > need.last and booked - day >= least_gap]
    return need._replace(days=days) if days else None
