"""One row of the patients table with its past, and the account that is drawn up from them."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from .._calendar import Calendar, is_open_for
from .._care import Visit
from .._recurrence import Recurrence, is_away, is_in_force

DAY = dt.timedelta(days=1)

# "made" is done or assumed; "elsewhere" is a `last_visit`. On other days, "planned" counts as made.
Result = Literal["planned", "made", "elsewhere", "cancelled", "not made"]


@dataclass(frozen=True, kw_only=True)
class Order:
    """A row as it stands on `today`, the day to plan, and what the other days say of it."""

    visit: Visit
    today: dt.date
    calendar: Calendar
    carry_over: bool = False
    # What the row said from each day on, up to today. None: it is not known to have existed.
    versions: Sequence[tuple[dt.date, Recurrence | None]]
    results: Mapping[dt.date, Result] = field(default_factory=dict)  # in order of date
    reported: frozenset[dt.date] = frozenset()  # the due dates that earlier plans list as overdue
    published: Sequence[dt.date] = ()  # the other days that have a plan, in order
    unplanned: Sequence[dt.date] = ()  # the past days, since records begin, that have none
    still_to_plan: Sequence[dt.date] = ()  # earlier days that have no plan, and have not begun
    unread_before: dt.date = dt.date.min  # the stored days before it were not needed
    result_today: Result | None = None  # where today has been planned before

    @property
    def when(self) -> Recurrence:
        return self.visit.recurrence

    @property
    def known_since(self) -> dt.date:
        return self.versions[0][0]

    @property
    def records_begin(self) -> dt.date:
        return min([*self.published[:1], self.today])

    @property
    def standing(self) -> Hashable:
        """All that decides what it is owed, beside what the orders of one day share."""
        past = tuple(self.versions), tuple(self.results.items()), self.reported
        return self.when, past, self.result_today

    def version_on(self, day: dt.date) -> Recurrence | None:
        index = bisect_right(self.versions, day, key=lambda version: version[0])
        return self.versions[index - 1][1] if index else None

    def suits(self, day: dt.date) -> bool:
        """Whether the calendar and the row's `days` let a flexible visit fall on `day`."""
        weekdays = self.when.weekdays
        is_listed = not weekdays or day.weekday() in weekdays
        return is_listed and is_open_for(self.calendar, self.when, day)

    def possible_days(self, first: dt.date, last: dt.date) -> list[dt.date]:
        return [d for d in days_from(first, last) if self.suits(d) and is_in_force(self.when, d)]

    def free_days(self, first: dt.date, last: dt.date) -> list[dt.date]:
        """The possible days, from today on, that do not have this visit yet."""
        days = self.possible_days(max(first, self.today), last)
        return [day for day in days if self.results.get(day, "not made") == "not made"]

    def settled(self) -> list[dt.date]:
        """The days, also those to come, whose visit counts as made or was cancelled."""
        return [day for day, result in self.results.items() if result != "not made"]

    def visited(self) -> list[dt.date]:
        return [day for day, result in self.results.items() if result in ("made", "elsewhere")]

    def misses(self) -> list[dt.date]:
        """The past days whose visit was not made. Typing `away` afterwards excuses one."""
        return [
            day
            for day, result in self.results.items()
            if result == "not made" and day < self.today and not is_away(self.when, day)
        ]

    def times_left_out(self) -> int:
        """How often the visit was not made since it last was."""
        last = max((day for day in self.visited() if day < self.today), default=dt.date.min)
        return sum(day > last for day in self.misses())


class Need(NamedTuple):
    """The next `visits` of a flexible order, which go on that many of `days`."""

    days: Sequence[dt.date]
    visits: int
    first: dt.date  # the first of them belongs between these two days, or as near as can be
    last: dt.date
    until: dt.date  # the order's following visits come after this day
    ideal: dt.date | None = None  # None: one day is as good as another
    least_gap_days: int = 1


class Account(NamedTuple):
    """Where an order stands on the morning of its `today`."""

    ordered: Sequence[dt.date] = ()  # the day on which each visit so far fell due
    overdue: Sequence[dt.date] = ()  # those of them to report
    owed: int = 0  # how many of them are still to be made
    is_fixed_today: bool = False
    need: Need | None = None


def days_from(first: dt.date, last: dt.date) -> Iterator[dt.date]:
    """Both ends are included."""
    return map(dt.date.fromordinal, range(first.toordinal(), last.toordinal() + 1))


def monday_of(day: dt.date) -> dt.date:
    return day - day.weekday() * DAY


def sunday_of(day: dt.date) -> dt.date:
    return monday_of(day) + 6 * DAY


def as_soon_as_possible(order: Order) -> Need:
    today = order.today
    return Need(order.free_days(today, today + 14 * DAY), 1, today, today, today, today)
