"""When the visits of each kind of order fall due.

    Routine   every working day, or on named weekdays
    Dated     once, on a date or within `flex_days` of it
    Interval  every N days, each counted from the one before
    Quota     so many times a week or a month

A schedule reads the account so far and never changes it. A new one is made after each edit.
"""

import datetime as dt
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._calendar import Calendar, is_open_for
from .._recurrence import DAILY, DateRange, Frequency, Recurrence, is_away, is_in_force
from .accounts import Account, DueVisit
from .dates import DAY, days_from, gap_days_of, monday_of, period_of

_SEARCHED_DAYS = 366  # for a day that can take a visit


def flexible_frequency(when: Recurrence, calendar: Calendar) -> Frequency | None:
    """The row's frequency, unless it takes every day that it may have, and so leaves no choice."""
    frequency = when.frequency
    if frequency is None or frequency == DAILY:
        return None
    working = frozenset(range(7)) if when.on_closed_days else calendar.weekdays
    usual_days = len(working.intersection(when.weekdays or working))
    return None if frequency.per == "week" and frequency.visits >= usual_days else frequency


def date_of(when: Recurrence) -> dt.date | None:
    """The date of a row that asks for one visit, or of the first of those by frequency."""
    if when.frequency or when.weekdays:
        return when.date if when.frequency else None
    return when.date or (when.start_date if when.start_date == when.end_date else None)


def is_flexible(when: Recurrence, calendar: Calendar) -> bool:
    """Whether the planner chooses the days."""
    return bool(flexible_frequency(when, calendar) or (date_of(when) and when.flex_days))


def kind_of(when: Recurrence, calendar: Calendar) -> Hashable:
    """What must stay the same through an edit for the visits that are owed to stay so."""
    frequency = flexible_frequency(when, calendar)
    return frequency and frequency.per, date_of(when)


def suits(when: Recurrence, calendar: Calendar, day: dt.date) -> bool:
    """Whether the calendar and the row's `days` let a flexible visit fall on `day`."""
    is_listed = not when.weekdays or day.weekday() in when.weekdays
    return is_listed and is_open_for(calendar, when, day)


def possible_days(
    when: Recurrence, calendar: Calendar, first: dt.date, last: dt.date
) -> list[dt.date]:
    return [d for d in days_from(first, last) if suits(when, calendar, d) and is_in_force(when, d)]


@dataclass
class Schedule:
    """The questions that the replay asks of any order. Each kind answers them its own way."""

    account: Account
    when: Recurrence

    @property
    def calendar(self) -> Calendar:
        return self.account.timeline.calendar

    def is_fixed_on(self, day: dt.date) -> bool:
        """Whether the table itself puts a visit on that day."""
        return False

    def run_out(self, through: dt.date, *, is_edited: bool) -> Sequence[dt.date]:
        """The due dates of the visits that were never booked, and whose last day is `through`.

        After an edit, those whose last day was earlier are given too.
        """
        return ()

    def has_room(self, day: dt.date) -> bool:
        """Whether a visit that is booked on that day can be one that the order asks for anew."""
        return True

    def due_date(self, day: dt.date) -> dt.date:
        """When a visit falls due that is first booked on that day."""
        return day


class Routine(Schedule):
    """An order for every working day, or for named weekdays."""

    def is_fixed_on(self, day: dt.date) -> bool:
        """Whether the row names that day, and its week has not been served on other days.

        Nothing falls due on a `lapsed` day, when the centre had long stopped planning with us.
        """
        return (
            self.calendar.is_due(self.when, day)
            and day not in self.account.timeline.lapsed
            and not self._is_week_served(day)
        )

    def _is_week_served(self, day: dt.date) -> bool:
        """Whether a weekly order has had its visits, on the days that it named earlier."""
        frequency, monday = self.when.frequency, monday_of(day)
        if not frequency or frequency.per != "week":
            return False
        then = self.account.version_on(monday)
        if then is None or then.weekdays == self.when.weekdays:
            return False
        had = sum(monday <= visit.due < day and visit.is_settled for visit in self.account.visits)
        return had >= frequency.visits


@dataclass
class Dated(Schedule):
    """An order for one visit, on its date or within `flex_days` of it."""

    date: dt.date
    asked_since: dt.date  # a row is often used again with a new date

    def __post_init__(self) -> None:
        flex = (self.when.flex_days or 0) * DAY
        self.window = DateRange(self.date - flex, self.date + flex)
        self.days = possible_days(self.when, self.calendar, *self.window) if flex else []

    def visit(self) -> DueVisit | None:
        """The one visit, once it has fallen due."""
        first, last = self.window
        for visit in self.account.visits:
            is_near = first <= visit.due <= last and visit.since >= self.asked_since
            if (is_near or visit.due == self.date) and not visit.is_excused:
                return visit
        return None

    def is_over(self, day: dt.date) -> bool:
        """Whether the appointment is settled, or can no longer be made, on that day."""
        if visit := self.visit():
            return visit.state != "owed"
        return not self._is_wanted() and day > self._deadline()

    def is_fixed_on(self, day: dt.date) -> bool:
        return day == self.date and not self.days and self._is_wanted() and not self.visit()

    def run_out(self, through: dt.date, *, is_edited: bool) -> Sequence[dt.date]:
        has_run_out = through == self._deadline() or (is_edited and through > self._deadline())
        return [self.date] if has_run_out and self._is_wanted() and not self.visit() else ()

    def has_room(self, day: dt.date) -> bool:
        return day >= self.window.first and not self.visit()

    def due_date(self, day: dt.date) -> dt.date:
        return min(day, self.date) if self.has_room(day) else day

    def _deadline(self) -> dt.date:
        return max(self.days, default=self.date)

    def _is_wanted(self) -> bool:
        """Whether the visit is ours to make: not made elsewhere, nor before our records."""
        if any(day >= self.window.first for day in self.account.elsewhere):
            return False
        is_possible = bool(self.days) or not is_away(self.when, self.date)
        return is_possible and self._deadline() >= self.account.timeline.records_begin


class NextVisit(NamedTuple):
    days: Sequence[dt.date]  # that it may have, past ones included
    ideal: dt.date


def flex_days_of(when: Recurrence, every_days: int) -> int:
    """How many days early or late a visit may be: by default, one for each week's gap."""
    return every_days // 7 if when.flex_days is None else when.flex_days


def next_visit(
    when: Recurrence, calendar: Calendar, previous: dt.date | None, known_since: dt.date
) -> NextVisit | None:
    """The visit after `previous`, of an order for one every N days. None if its care has ended."""
    every_days = when.frequency.days if when.frequency else 1
    flex, start = flex_days_of(when, every_days) * DAY, when.start_date or dt.date.min
    if previous:
        ideal, soonest = max(previous + every_days * DAY, start), previous + DAY
        first, last = max(ideal - flex, soonest), ideal + flex
    else:
        # Unless care begins under our eyes, the last visit may have been on any day.
        ideal = first = soonest = max(start, known_since)
        last = ideal + (flex if ideal == start else (every_days - 1) * DAY)
    if ideal > (when.end_date or ideal):
        return None
    days = possible_days(when, calendar, first, last)
    if not days and not is_away(when, ideal):
        days = possible_days(when, calendar, soonest, first)[-1:]
    days = days or possible_days(when, calendar, last, last + _SEARCHED_DAYS * DAY)[:1]
    return NextVisit(days, ideal) if days else None


class Interval(Schedule):
    """An order for a visit every N days, each counted from the one before."""

    _next: tuple[dt.date | None, NextVisit | None] | None = None  # after which visit, and what

    def run_out(self, through: dt.date, *, is_edited: bool) -> Sequence[dt.date]:
        """Give the next visit's due date once the last day that it could have has gone."""
        account, (_, expected) = self.account, self._next or (None, None)
        if expected and through < expected.days[-1]:  # a visit since then can only put it off
            return ()
        if any(visit.state == "owed" and visit.since <= through + DAY for visit in account.visits):
            return ()
        previous = max((day for day in account.settled_days() if day <= through), default=None)
        if self._next is None or self._next[0] != previous:
            known_since = account.known_since
            self._next = previous, next_visit(self.when, self.calendar, previous, known_since)
        if (following := self._next[1]) is None or following.days[-1] > through:
            return ()
        return [min(following.days, key=lambda day: abs(day - following.ideal))]


class Share(NamedTuple):
    """What a week or a month owes, where the order may have held for only a part of it."""

    visits: int
    days: Sequence[dt.date]  # on which the order held, and a visit could be made
    certain: int  # those of `visits` that stay owed if they are not made


@dataclass
class Quota(Schedule):
    """An order for so many visits a week or a month, on days that the planner chooses."""

    frequency: Frequency

    def __post_init__(self) -> None:
        self._period = DateRange(dt.date.min, dt.date.min)  # the one that is being replayed
        self._last_day: dt.date | None = None  # on which that period can have a visit

    def left(self, day: dt.date) -> int:
        """How many of the visits of that day's week or month have yet to fall due."""
        period = period_of(self.frequency, day)
        return max(self.share(period).visits - self._fallen_due(period), 0)

    def has_room(self, day: dt.date) -> bool:
        return self.left(day) > 0

    def run_out(self, through: dt.date, *, is_edited: bool) -> Sequence[dt.date]:
        """Give a due date to each visit that the period is short of, on its last day."""
        if (day := through + DAY if is_edited else through) > self._period.last:
            self._period = period_of(self.frequency, day)
            days = possible_days(self.when, self.calendar, *self._period)
            self._last_day = max(days or self.share(self._period).days, default=None)
        period, last = self._period, self._last_day
        if period.first < self.account.timeline.unread_before:
            return ()
        if is_edited and (due := self._owed_from_before(period)):
            return [due]
        if last is None or not (through == last or (is_edited and through > last)):
            return ()
        if self._fallen_due(period) >= self.frequency.visits:
            return ()
        share = self.share(period)
        short = share.certain - self._fallen_due(period)
        # Each gets a day of its own, so that the coordinator can name it by that day.
        made = {visit.settled_on for visit in self.account.visits if visit.is_settled}
        used = {each.day for visit in self.account.visits for each in visit.bookings}
        free = [day for day in days_from(period.first, last) if day not in self.account.by_due]
        free.sort(key=lambda d: (d in share.days, d not in made, d not in used, d), reverse=True)
        return sorted(free[: max(short, 0)])

    def share(self, period: DateRange) -> Share:
        """What the period owes, in proportion to the days on which the order held."""
        when, account = self.when, self.account
        suitable = [day for day in days_from(*period) if suits(when, self.calendar, day)]
        whole = suitable or list(days_from(*period))
        visited = account.settled_days(cancelled_too=False)
        previous = max((day for day in visited if day < period.first), default=None)
        seen_from = min((day for day in visited if day >= period.first), default=dt.date.max)
        asked = {}
        for day in whole:
            # From a `last_visit` on, we know of all the visits that there were.
            then = when if seen_from <= day < account.known_since else account.version_on(day)
            if then and is_in_force(then, day) and is_in_force(when, day):
                frequency = then.frequency or self.frequency
                is_alike = frequency.per == self.frequency.per
                asked[day] = frequency.visits if is_alike else self.frequency.visits
        if not (days := list(asked)):
            return Share(0, (), 0)
        most = min(asked[days[-1]], len(days) if suitable else 1)
        visits = min(int(sum(asked.values()) / len(whole) + 0.5), most)
        if visits or not self._needs_one(period, days, previous):
            return Share(visits, days, visits)
        # A stay away that begins early in the period may not have been foreseen.
        return Share(1, days, int(not previous or days[-1] == whole[-1]))

    def _needs_one(
        self, period: DateRange, days: Sequence[dt.date], previous: dt.date | None
    ) -> bool:
        """Whether a part too short to owe a visit gets one, since the patient would go without."""
        known_since, when = self.account.known_since, self.when
        if previous and period.first < known_since:  # `last_visit` says that it has had none
            return True
        if (previous or known_since) + gap_days_of(self.frequency, period.first) * DAY <= days[-1]:
            return True
        begins_now = when.start_date and when.start_date >= period.first
        ends_now = when.end_date and when.end_date <= period.last
        return not previous and bool(begins_now or ends_now)

    def _fallen_due(self, period: DateRange) -> int:
        """How many of the period's visits have fallen due, or were made elsewhere."""
        first, last = period
        # What was owed from before our records takes the place of one of the first period's own.
        from_before = first if self.account.known_since < first else dt.date.min
        counted = (visit for visit in self.account.visits if not visit.is_excused)
        ours = sum(
            first <= visit.due <= last or (from_before <= visit.due < first <= visit.since <= last)
            for visit in counted
        )
        return ours + sum(first <= day <= last for day in self.account.elsewhere)

    def _owed_from_before(self, period: DateRange) -> dt.date | None:
        """A due date in the period before our records, if `last_visit` is older than that."""
        account, before = self.account, period_of(self.frequency, period.first - DAY)
        previous = max((day for day in account.settled_days() if day < period.first), default=None)
        if not previous or previous >= before.first or account.known_since < period.first:
            return None
        due = min(
            before.first + (previous - period_of(self.frequency, previous).first), before.last
        )
        is_new = all(v.moved_to and v.due >= period.first for v in account.visits)
        return due if is_new and self.left(period.first) and is_in_force(self.when, due) else None
