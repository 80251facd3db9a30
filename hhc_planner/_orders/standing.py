"""Where an order stands on the morning of the day to plan, as far as that bears on its days."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from .._calendar import Calendar
from .._ledger import (
    DAY,
    Account,
    Booking,
    Ledger,
    Order,
    days_from,
    monday_of,
    possible_days,
    suits,
)
from .._recurrence import Recurrence


@dataclass(frozen=True, kw_only=True)
class Standing:
    """What the ledger knows of one order, in the form in which its next days are chosen.

    Its lists of days are in order. They never include today, which is being planned anew.
    """

    order: Order
    account: Account
    today: dt.date
    when: Recurrence
    carry_over: bool
    appointment: dt.date | None  # the date that its row names, while that visit is not settled
    quota: int  # how many visits this week or month asks for
    left: int  # how many of those are still to fall due
    waiting: int  # how many visits are owed from earlier days
    settled: Sequence[dt.date]  # the days whose visit is made, booked or cancelled
    visited: Sequence[dt.date]  # the days whose visit is made, booked or moved there
    booked: Sequence[dt.date] = ()  # later days on which the planner has placed a visit
    taken: frozenset[dt.date] = frozenset()  # the days that can take no other visit
    is_moved: bool = False  # the coordinator has chosen a day for a visit that is still to come
    still_to_plan: Sequence[dt.date] = ()  # this week's earlier days that have not begun
    booking_today: Booking | None = None  # its visit in an earlier plan of today

    @classmethod
    def of(cls, ledger: Ledger, order: Order) -> Self | None:
        """The order's standing, or None if its row is so bad that not even its days are known."""
        account, today = ledger.account(order), ledger.today
        if account.when is None:
            return None
        placed = [v for v in account.visits if v.moved_to or v in account.for_today]
        moved_to = {v.day for v in placed if v.day >= today and v.state != "cancelled"}
        settled = [day for day in account.settled_days() if day != today]
        visited = {*account.settled_days(cancelled_too=False), *moved_to} - {today}
        this_week = days_from(monday_of(today), today - DAY)
        published = account.timeline.published
        return cls(
            order=order,
            account=account,
            today=today,
            when=account.when,
            carry_over=ledger.register.carry_over,
            appointment=account.appointment,
            quota=account.quota,
            left=account.left,
            waiting=len(account.waiting),
            settled=settled,
            visited=sorted(visited),
            booked=[
                visit.settled_on
                for visit in account.visits
                if visit.is_settled and visit.settled_on and not visit.moved_to
                if visit.settled_on > today
            ],
            taken=frozenset([*settled, *moved_to, *(v.due for v in placed), *account.covered]),
            is_moved=bool(moved_to),
            still_to_plan=[d for d in this_week if d > ledger.now.date and d not in published],
            booking_today=ledger.day(today).bookings.get(order.visit_id),
        )

    @property
    def calendar(self) -> Calendar:
        return self.account.timeline.calendar

    @property
    def previous(self) -> dt.date | None:
        """The day of the last visit before today."""
        return max((day for day in self.settled if day < self.today), default=None)

    def suits(self, day: dt.date) -> bool:
        """Whether the order's weekdays and the centre's calendar allow a visit on `day`."""
        return suits(self.when, self.calendar, day)

    def possible_days(self, first: dt.date, last: dt.date) -> list[dt.date]:
        """The days from `first` to `last` that suit the order, and on which it is in force."""
        return possible_days(self.when, self.calendar, first, last)

    def free_days(self, first: dt.date, last: dt.date) -> list[dt.date]:
        """The possible days, from today on, that do not have this visit yet."""
        days = self.possible_days(max(first, self.today), last)
        return [day for day in days if day not in self.taken]
