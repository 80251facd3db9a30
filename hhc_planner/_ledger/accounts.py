"""One order's account: each visit that has fallen due, and what became of it."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from .._calendar import Calendar
from .._recurrence import Recurrence
from .day import Booking, State
from .orders import Version

# A centre that has planned nothing for longer has worked without us, and owes nothing for it.
LAPSE_DAYS = 14


@dataclass(frozen=True, kw_only=True)
class Timeline:
    """What is known of the days, which is the same for every order."""

    calendar: Calendar  # with the earlier days open or closed as they were then
    today: dt.date  # the morning on which the accounts are drawn up
    last: dt.date  # visits fall due up to this day
    over_before: dt.date  # the days before this one can take no more visits
    published: Sequence[dt.date]  # the days other than today that have a plan, in order
    lapsed: frozenset[dt.date]  # the days that are more than `LAPSE_DAYS` after the last plan
    holidays: frozenset[dt.date]  # the closed days from which visits move to an open one
    unread_before: dt.date  # the stored days before this one were not needed
    routine_from: dt.date  # visits on fixed days are of no interest before this one
    first_release_until: dt.date  # its plans listed nothing as overdue

    @property
    def records_begin(self) -> dt.date:
        """The first day that has a plan, or today. Nothing is owed from before it."""
        return min([*self.published[:1], self.today])


@dataclass(eq=False)
class DueVisit:
    """One visit that an order asks for. Moving or retrying it changes no `due`.

    A visit whose day the planner chooses falls due on the day for which it is first booked, or
    else when its days run out. It counts as ordered on the day `since`, which is later than `due`
    where it became known only afterwards, and earlier where it was brought forward.
    """

    due: dt.date
    since: dt.date
    moved_to: dt.date | None = None
    state: State = "owed"
    settled_on: dt.date | None = None  # when it stopped being owed
    is_excused: bool = False  # it is not made because it is no longer wanted
    bookings: list[Booking] = field(default_factory=list)  # on each day that had it, in order

    @property
    def day(self) -> dt.date:
        """The day on which it was to be made."""
        return self.moved_to or self.due

    @property
    def is_settled(self) -> bool:
        """Whether the visit counts towards its order: it is made, booked or cancelled."""
        return self.state not in ("owed", "not_made")

    @property
    def is_left_for_later(self) -> bool:
        """Whether the visit was missed, and the coordinator asked for another day."""
        attempts = (each for booking in self.bookings for each in booking.attempts)
        return any((each.result, each.retry) == ("missed", "later") for each in attempts)


@dataclass(eq=False, kw_only=True)
class Account:
    """An order's due visits. The fields from `when` on are as of the morning of today."""

    timeline: Timeline
    versions: Sequence[Version]  # with the log's stays among the days away
    visits: list[DueVisit] = field(default_factory=list)
    by_due: dict[dt.date, DueVisit] = field(default_factory=dict)
    elsewhere: set[dt.date] = field(default_factory=set)  # each `last_visit` that was not ours
    covered: frozenset[dt.date] = frozenset()  # the days on which a one-off visit stood in for it
    when: Recurrence | None = None
    appointment: dt.date | None = None  # the date that it asks for, while that is still to be met
    for_today: Sequence[DueVisit] = ()  # those that the table or the coordinator puts on today
    waiting: Sequence[DueVisit] = ()  # those that are owed from earlier days, the oldest first
    overdue: Sequence[DueVisit] = ()  # those that the coordinator must be told of
    quota: int = 0  # how many visits this week or month owes
    left: int = 0  # how many of those have yet to fall due

    @property
    def known_since(self) -> dt.date:
        """The day of the first table that had the order's row."""
        return self.versions[0][0] if self.versions else self.timeline.today

    def version_on(self, day: dt.date) -> Recurrence | None:
        """What the order's row said on that day, or None if there was no row or no planning."""
        index = bisect_right(self.versions, day, key=lambda version: version[0])
        return self.versions[index - 1][1] if index and day not in self.timeline.lapsed else None

    def settled_days(self, *, cancelled_too: bool = True) -> list[dt.date]:
        """The days that have, or are to have, a visit of this order or one made elsewhere."""
        days = (
            visit.settled_on
            for visit in self.visits
            if visit.is_settled and (cancelled_too or visit.state != "cancelled")
        )
        return sorted(self.elsewhere.union(filter(None, days)))

    def visit_on(self, day: dt.date, visit_id: str) -> DueVisit | None:
        """The due visit that the booking of that id serves."""
        for visit in reversed(self.visits):
            if any((each.day, each.visit_id) == (day, visit_id) for each in visit.bookings):
                return visit
        return None

    def times_left_out(self) -> int:
        """How often a visit of the order was missed or unassigned since one was last made."""
        today = self.timeline.today
        made = (day for day in self.settled_days(cancelled_too=False) if day < today)
        last = max(made, default=dt.date.min)
        bookings = (each for v in self.visits if not v.is_excused for each in v.bookings)
        return sum(
            last < each.day < today and (each.was_missed or each.why_not == "unassigned")
            for each in bookings
        )


@dataclass(kw_only=True)
class History:
    """What the stored days and the log say of one order."""

    versions: Sequence[Version]
    bookings: Mapping[dt.date, Sequence[Booking]]
    moves: Mapping[dt.date, dt.date]  # from a due date to the day that the coordinator chose
    reported: Mapping[dt.date, dt.date]  # by due date, the last working day that listed it
    covered: frozenset[dt.date]  # as in `Account`
    ended: Sequence[tuple[dt.date, dt.date]]  # the days on which the patient's care had ended
