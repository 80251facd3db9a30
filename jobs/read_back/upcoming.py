"""What a row's meaning comes to in the coming days, by the calendar alone."""

import datetime as dt
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from hhc_planner import Calendar, Caregiver, Recurrence
from hhc_planner._ledger import flexible_frequency
from hhc_planner._recurrence import is_in_force

from .rows import Meaning

_NEXT_DATES = 3
_DAYS_COMPARED = 14
_DAYS_SEARCHED = 400
_DAYS_PER = {"week": 7, "month": 365 / 12}


class Upcoming(NamedTuple):
    """A row's next dates, and how much it comes to in the next two weeks."""

    next_dates: tuple[dt.date, ...]
    is_chosen: bool  # the planner chooses among such dates
    amount: float  # in two weeks: a row's visits, or a caregiver's hours free for them


class UpcomingFinder:
    """Looks ahead from the day `first`, once for all orders that have the same days."""

    def __init__(self, calendar: Calendar, first: dt.date) -> None:
        self._calendar, self._first = calendar, first
        self._end = first + dt.timedelta(_DAYS_COMPARED)
        self._is_open = cache(calendar.is_open)
        self._of_order = cache(self._order)
        self._order_is_idle = cache(self._has_no_visit)

    def of(self, meaning: Meaning) -> Upcoming:
        if isinstance(meaning, Caregiver):
            return self._caregiver(meaning)
        return self._of_order(meaning.recurrence)

    def is_idle(self, meaning: Meaning) -> bool:
        """Whether a row comes to nothing, though no last day of its own explains that."""
        if not isinstance(meaning, Caregiver):
            return self._order_is_idle(meaning.recurrence)
        days, _, free_h = self._caregiver(meaning)
        is_leaving = (meaning.end_date or self._end) < self._end
        return days[0] < self._end and not free_h if days else not is_leaving

    def _has_no_visit(self, when: Recurrence) -> bool:
        begins, ends = _first_and_last_day(when)
        # An order that is running out may well have had its last visit.
        is_running_out = ends and ends < self._end and (begins or dt.date.min) < self._first
        return not (is_running_out or when.death_date or any(self._due_days(when)))

    def _due_days(self, when: Recurrence) -> Iterator[dt.date]:
        return (
            day
            for day in self._days(*_first_and_last_day(when))
            if self._calendar.is_due(when, day)
            and (day == when.date or when.on_closed_days or self._is_open(day))
        )

    def _order(self, when: Recurrence) -> Upcoming:
        frequency = flexible_frequency(when, self._calendar)
        days = self._first_days(self._due_days(when))
        amount: float = sum(day < self._end for day in days)
        if frequency:
            fortnight = (self._first + dt.timedelta(n) for n in range(_DAYS_COMPARED))
            period_days = _DAYS_PER.get(frequency.per, frequency.days)
            in_force = sum(is_in_force(when, day) for day in fortnight)
            amount = min(amount, in_force * frequency.visits / period_days)
        return Upcoming(tuple(days[:_NEXT_DATES]), bool(frequency), amount)

    def _caregiver(self, person: Caregiver) -> Upcoming:
        def on_duty(day: dt.date) -> list[Caregiver]:
            return self._calendar.on_duty([person], day)

        days = self._first_days(filter(on_duty, self._days(person.start_date, person.end_date)))
        free_s = sum(
            at.shift_end_s - at.shift_start_s - sum(busy.end_s - busy.start_s for busy in at.busy)
            for day in days
            if day < self._end
            for at in on_duty(day)
        )
        return Upcoming(tuple(days[:_NEXT_DATES]), False, max(free_s, 0) / 3600)

    def _days(self, first: dt.date | None, last: dt.date | None) -> Iterator[dt.date]:
        """Yield the days between a row's first and last that are to come, as far as we look."""
        start = max(first or self._first, self._first).toordinal()
        end = min((last or dt.date.max).toordinal(), start + _DAYS_SEARCHED)
        return map(dt.date.fromordinal, range(start, end + 1))

    def _first_days(self, days: Iterator[dt.date]) -> list[dt.date]:
        """Take all the days within the two weeks, and later ones if those are too few to show."""
        found = list(islice(days, _NEXT_DATES))
        while found and found[-1] < self._end and (day := next(days, None)):
            found.append(day)
        return found


def _first_and_last_day(when: Recurrence) -> tuple[dt.date | None, dt.date | None]:
    """An order's own date counts too, since it may lie outside the days on which it repeats."""
    if not when.date:
        return when.start_date, when.end_date
    if not (when.weekdays or when.frequency):
        return when.date, when.date
    first, last = when.start_date, when.end_date
    return first and min(first, when.date), last and max(last, when.date)
