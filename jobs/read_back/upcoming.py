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
    next_dates: tuple[dt.date, ...]
    is_chosen: bool  # the planner chooses among such dates
    amount: float  # in two weeks: a row's visits, or a caregiver's hours free for them
    is_idle: bool  # it comes to nothing, though no last day of its own says so


class UpcomingFinder:
    """From `first` on."""

    def __init__(self, calendar: Calendar, first: dt.date) -> None:
        self._calendar, self._first = calendar, first
        self._end = first + dt.timedelta(_DAYS_COMPARED)
        self._is_open = cache(calendar.is_open)
        self._of_order = cache(self._order)

    def of(self, meaning: Meaning) -> Upcoming:
        if isinstance(meaning, Caregiver):
            return self._caregiver(meaning)
        return self._of_order(meaning.recurrence)

    def _order(self, when: Recurrence) -> Upcoming:
        frequency = flexible_frequency(when, self._calendar)
        repeats = when.weekdays or when.frequency or not when.date
        begins, ends = (when.start_date, when.end_date) if repeats else (when.date, when.date)
        if when.date:  # it may lie outside the days on which the others repeat
            begins, ends = begins and min(begins, when.date), ends and max(ends, when.date)
        due = (
            day
            for day in self._days(begins, ends)
            if self._calendar.is_due(when, day)
            and (day == when.date or when.on_closed_days or self._is_open(day))
        )
        days = self._enough(due)
        amount: float = sum(day < self._end for day in days)
        if frequency:
            fortnight = (self._first + dt.timedelta(n) for n in range(_DAYS_COMPARED))
            period_days = _DAYS_PER.get(frequency.per, frequency.days)
            in_force = sum(is_in_force(when, day) for day in fortnight)
            amount = min(amount, in_force * frequency.visits / period_days)
        # An order that is running out may well have had its last visit.
        is_running_out = ends and ends < self._end and (begins or dt.date.min) < self._first
        is_idle = not (days or is_running_out or when.death_date)
        return Upcoming(tuple(days[:_NEXT_DATES]), bool(frequency), amount, is_idle)

    def _caregiver(self, person: Caregiver) -> Upcoming:
        def on_duty(day: dt.date) -> list[Caregiver]:
            return self._calendar.on_duty([person], day)

        days = self._enough(filter(on_duty, self._days(person.start_date, person.end_date)))
        free_s = sum(
            at.shift_end_s - at.shift_start_s - sum(busy.end_s - busy.start_s for busy in at.busy)
            for day in days
            if day < self._end
            for at in on_duty(day)
        )
        is_leaving = (person.end_date or self._end) < self._end
        is_only_busy = bool(days) and days[0] < self._end and free_s <= 0
        is_idle = (not days and not is_leaving) or is_only_busy
        return Upcoming(tuple(days[:_NEXT_DATES]), False, max(free_s, 0) / 3600, is_idle)

    def _days(self, first: dt.date | None, last: dt.date | None) -> Iterator[dt.date]:
        start = max(first or self._first, self._first).toordinal()
        end = min((last or dt.date.max).toordinal(), start + _DAYS_SEARCHED)
        return map(dt.date.fromordinal, range(start, end + 1))

    def _enough(self, days: Iterator[dt.date]) -> list[dt.date]:
        """All within the two weeks, and later ones if there are too few to show."""
        found = list(islice(days, _NEXT_DATES))
        while found and found[-1] < self._end and (day := next(days, None)):
            found.append(day)
        return found
