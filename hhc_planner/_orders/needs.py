"""How many visits an order needs next, and between which days the planner may choose for them."""

import datetime as dt
import zlib
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations, pairwise, takewhile
from typing import NamedTuple

from .._calendar import is_open_for
from .._ledger import (
    DAY,
    date_of,
    days_from,
    flex_days_of,
    flexible_frequency,
    gap_days_of,
    next_visit,
    period_of,
)
from .._recurrence import DateRange, Frequency, is_in_force
from .standing import Standing

_MAKE_UP_DAYS = 14  # how far ahead a day is sought for a visit that is owed


class OrderNeed(NamedTuple):
    """An order's next `visits`, each of which goes on a different one of `days`."""

    days: Sequence[dt.date]
    visits: int
    first: dt.date  # the first visit belongs from `first` to `last`, or as near as can be
    last: dt.date
    until: dt.date  # the order's following visits come after this day
    ideal: dt.date | None = None  # None: one day is as good as another
    least_gap_days: int = 1  # between any two of the order's visits


def need_of(standing: Standing) -> OrderNeed | None:
    """What the order needs next, or None if the planner has no day to choose for it."""
    frequency = flexible_frequency(standing.when, standing.calendar)
    if standing.appointment:
        return _need_of_appointment(standing, standing.appointment)
    if frequency is None:
        return _need_of_make_up(standing)
    if frequency.per == "days":
        return _need_of_interval(standing, frequency.days)
    period, waiting = period_of(frequency, standing.today), standing.waiting
    made = sum(period.first <= day < standing.today for day in standing.settled)
    booked = sum(day <= period.last for day in standing.booked)
    # Catching up faster than one more visit a period would be no care that anyone ordered.
    count = max(min(standing.left + waiting, standing.quota + 1 - made) - booked, 0)
    need = _need_of_week if frequency.per == "week" else _need_of_month
    return need(standing, frequency, period, count)


def standing_after(standing: Standing, need: OrderNeed) -> Standing:
    """The order as it would stand once the need had been met on its best days."""
    days = sorted(need.days, key=lambda day: abs(day - (need.ideal or day)))[: need.visits]
    today, when = max([need.until, *days]) + DAY, standing.when
    settled = sorted({*standing.settled, *days})
    quota = left = 0
    if when.frequency and when.frequency.per != "days":
        period = period_of(when.frequency, today)
        suitable = sum(map(standing.suits, days_from(*period)))
        share = when.frequency.visits * len(standing.possible_days(*period)) / max(suitable, 1)
        quota = int(share + 0.5)
        left = max(quota - sum(period.first <= day < today for day in settled), 0)
    return replace(
        standing,
        today=today,
        appointment=None,
        quota=quota,
        left=left,
        waiting=0,
        settled=settled,
        visited=sorted({*standing.visited, *days}),
        booked=[day for day in standing.booked if day >= today],
        still_to_plan=(),
        booking_today=None,
    )


def _as_soon_as_possible(standing: Standing) -> OrderNeed:
    """The need of a visit that is owed, which belongs on the first free day."""
    today = standing.today
    days = standing.free_days(today, today + _MAKE_UP_DAYS * DAY)
    return OrderNeed(days, 1, today, today, today, today)


def _need_of_make_up(standing: Standing) -> OrderNeed | None:
    """The need of an order with fixed days, of which one visit was left for another day.

    That visit must be made before the order's next one is due.
    """
    when, calendar, today = standing.when, standing.calendar, standing.today
    if not standing.waiting or standing.booked or date_of(when):
        return None
    ahead = days_from(today, today + _MAKE_UP_DAYS * DAY)
    days = [
        day
        for day in takewhile(lambda day: not calendar.is_due(when, day), ahead)
        if is_open_for(calendar, when, day) and is_in_force(when, day) and day not in standing.taken
    ]
    return OrderNeed(days, 1, today, today, dt.date.max, today)


def _need_of_appointment(standing: Standing, date: dt.date) -> OrderNeed | None:
    """The need of a dated visit, which may move by its `flex_days`, or further once it is owed."""
    when, flex = standing.when, (standing.when.flex_days or 0) * DAY
    first, last = date - flex, date + flex
    if standing.is_moved or standing.booked:
        return None
    if not standing.waiting:
        days = standing.free_days(first, last) if flex else []
        return OrderNeed(days, 1, first, last, last, date) if days else None
    need = _as_soon_as_possible(standing)._replace(until=dt.date.max)
    is_wanted_later = standing.account.waiting[0].is_left_for_later
    if standing.carry_over or when.frequency or is_wanted_later:
        return need
    return need._replace(days=[day for day in need.days if day <= last])


def _need_of_interval(standing: Standing, every_days: int) -> OrderNeed | None:
    """The need of an order for a visit every so many days."""
    when, known_since = standing.when, standing.account.known_since
    if standing.is_moved:
        return None
    if standing.waiting:
        need = _as_soon_as_possible(standing)
    elif following := next_visit(when, standing.calendar, standing.previous, known_since):
        days = following.days
        need = OrderNeed(days, 1, days[0], days[-1], days[-1], following.ideal)
    else:
        return None
    # A visit in a later day's plan meets the need, if that is soon enough.
    days = [
        day for day in need.days if day >= standing.today and day not in standing.account.covered
    ]
    booking = standing.booking_today
    if standing.booked and not (booking and booking.counts_as_made):
        booked = min(standing.booked)
        least_gap = (every_days - flex_days_of(when, every_days)) * DAY
        days = [day for day in days if booked > need.last and booked - day >= least_gap]
    return need._replace(days=days) if days else None


def _need_of_week(
    standing: Standing, frequency: Frequency, week: DateRange, count: int
) -> OrderNeed:
    """The need of a weekly order that has `count` visits still to come in this week."""
    days, today, is_overdue = standing.free_days(*week), standing.today, bool(standing.waiting)
    if standing.still_to_plan and not is_overdue:
        days, count = _leaving_room(standing, frequency, week, days, count)
    last = today if is_overdue else week.last
    least_gap_days = 2 if frequency.visits > 1 else 3 if is_overdue else 4
    return OrderNeed(days, min(count, len(days)), today, last, week.last, None, least_gap_days)


def _leaving_room(
    standing: Standing, frequency: Frequency, week: DateRange, days: list[dt.date], count: int
) -> tuple[list[dt.date], int]:
    """The days and the count of visits, where earlier days of the week are not yet planned.

    Today and the later days take as many visits as they can without putting any two of the week's
    visits on neighbouring days. The others are left for the earlier days.
    """
    visited = [day for day in standing.visited if week.first <= day <= week.last]
    unplanned = {*standing.still_to_plan} - {*visited}
    earlier = [day for day in standing.possible_days(*week) if day in unplanned]
    spaced = [
        [day for day in chosen if day >= standing.today]
        for chosen in combinations([*earlier, *days], max(frequency.visits - len(visited), 0))
        if all(b - a > DAY for a, b in pairwise(sorted([*visited, *chosen])))
    ]
    most = max((len(own) for own in spaced if len(own) <= count), default=None)
    if most is None:
        return days, count
    return sorted({day for own in spaced if len(own) == most for day in own}), most


def _need_of_month(
    standing: Standing, frequency: Frequency, month: DateRange, count: int
) -> OrderNeed:
    """The need of a monthly order that has `count` visits still to come in this month.

    It is for the next visit alone, since the one after that is counted from where this one falls.
    """
    when, today, days = standing.when, standing.today, standing.free_days(*month)
    if not count or not days:
        return OrderNeed((), 0, today, month.last, month.last)
    gap_days = gap_days_of(frequency, today)
    flex = flex_days_of(when, gap_days) * DAY
    days = days[: max(len(days) - count + 1, 1)]
    if standing.waiting:
        return OrderNeed(days, 1, today, today, today, today)
    # The month's other visits need room after this one.
    latest = month.last - (count - 1) * max(gap_days * DAY - flex, DAY)
    soonest = max(month.first, standing.account.known_since, when.start_date or month.first)
    if previous := standing.previous:
        ideal = previous + gap_days_of(frequency, previous) * DAY
        days = [day for day in days if 2 * (day - previous).days >= gap_days] or days[-1:]
    elif when.start_date and when.start_date >= standing.account.timeline.records_begin:
        ideal = soonest
    else:
        ideal = _staggered(standing.order.patient_id, soonest, max(latest - flex, soonest))
    ideal = max(min(ideal, latest), soonest)
    last = max(min(ideal + flex, latest), soonest)
    return OrderNeed(days, 1, ideal - flex, last, max(min(last, month.last), today), ideal)


def _staggered(patient_id: str, first: dt.date, last: dt.date) -> dt.date:
    """A day drawn from the patient's id, so that a new register's monthly visits are spread out."""
    return first + zlib.crc32(patient_id.encode()) % ((last - first).days + 1) * DAY
