"""The ledger itself, which puts the orders, the days and the accounts together."""

import datetime as dt
from collections import defaultdict, deque
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby, pairwise
from typing import NamedTuple

from .._calendar import Calendar
from .._care import NO_DEADLINE_S, Caregiver, Visit
from .._recurrence import DateRange
from .absences import Absences, Stay, days_away
from .accounts import LAPSE_DAYS, Account, DueVisit, History, Timeline
from .dates import DAY, days_from
from .day import Booking, DayState, replay_day
from .events import DatedEvent, Extra, Move, OneOffVisit, VisitEvent
from .identity import unused_id
from .look_back import FAIRNESS_DAYS
from .orders import Order, OrderBook, Register, extra_visit
from .plans import Day, Now, OrderRow
from .replay import draw_up

_HOLIDAYS_AHEAD_DAYS = 21  # as far as a night looks ahead, and a visit may come forward

# An account follows from its history and the timeline alone. The desk draws up a ledger for each
# page and preview, in which few histories have changed, so the last accounts are used again.
_DrawnUp = dict[Hashable, tuple[History, Account]]
_recent_accounts = deque[tuple[Timeline, _DrawnUp]](maxlen=3)


class Planning(NamedTuple):
    """Today is being planned from `now_s` on, with these caregivers on duty, by their ids."""

    now_s: float
    roster: Mapping[str, Caregiver]


class DueToday(NamedTuple):
    """A due visit that today's plan must account for, under the id that it has today."""

    order: Order
    due: dt.date
    visit_id: str
    visit: Visit | None  # None if its row is bad


class Ledger:
    """The state of every due visit on the morning of `today`, and on the days that are booked.

    `days` are the stored days in order, from `unread_before` on, and `lasting` are the log's
    events of the `LASTING_KINDS`. The days before `today` count as over, also where `now` has yet
    to reach them. Visits on fixed days are followed from some weeks before `since`.

    With `as_stored`, the register gives only a calendar for plans that have none. The stored tables
    alone then say what was ordered before `today`, so that no later edit changes a past month.
    """

    def __init__(
        self,
        register: Register,
        days: Sequence[Day],
        lasting: Sequence[DatedEvent],
        now: Now,
        today: dt.date,
        *,
        since: dt.date | None = None,
        unread_before: dt.date = dt.date.min,
        planning: Planning | None = None,
        as_stored: bool = False,
    ) -> None:
        self.register, self.now, self.today = register, now, today
        self._lasting, self._planning, self._as_stored = lasting, planning, as_stored
        self._since, self._unread_before = min(since or today, today), unread_before
        self._days = {day.date: day for day in days}
        self._book = OrderBook(None if as_stored else register, days, lasting, today, unread_before)
        self.absences = Absences(lasting, self._tables_newest_first())
        self._states: dict[dt.date, DayState] = {}
        self._accounts: dict[Order, Account] = {}
        self._fixed_today: dict[Order, Sequence[DueToday]] = {}
        # While today is planned, its visits go by the ids that their orders have now.
        self.new_ids = self._new_ids() if planning else {}
        if self.new_ids:
            self._days[today] = self._with_keys(self._days[today]).with_ids(self.new_ids)

    @property
    def orders(self) -> list[Order]:
        """The orders that the table or the log has now, in the table's order."""
        return [order for order in self._book.orders.values() if order.is_listed]

    def all_orders(self) -> list[Order]:
        """The `orders`, and also those whose rows are gone from the table."""
        return list({**dict.fromkeys(self._book.orders.values()), **self._bookings})

    def dates(self) -> list[dt.date]:
        """The days that were read, each of which has a plan or an event."""
        return list(self._days)

    def day(self, date: dt.date) -> DayState:
        """The state of one day. A day with no plan and no event has no bookings."""
        if date not in self._states:
            day = self._days.get(date) or Day(date)
            if self._planning and date == self.today:
                now_s, roster = self._planning
                self._states[date] = replay_day(day, now_s, self.absences, roster)
            else:
                self._states[date] = replay_day(day, day.reached_s(self.now), self.absences)
        return self._states[date]

    def order_of(self, booking: Booking) -> Order:
        return self._book.order_of(booking.day, booking.visit_id, booking.patient_id, booking.order)

    def account(self, order: Order) -> Account:
        """Give the order's due visits. Those never booked share an account if their rows agree."""
        if (account := self._accounts.get(order)) is None:
            history = self._history(order)
            key: Hashable = order.patient_id, order.key
            if not (history.bookings or history.moves or history.reported or history.covered):
                key = tuple(history.versions), tuple(history.ended)
            known = self._drawn_up.get(key)
            if known is None or known[0] != history:
                known = self._drawn_up[key] = history, draw_up(history, self.timeline)
            account = self._accounts[order] = known[1]
        return account

    def overdue(self) -> list[tuple[Order, DueVisit]]:
        """The visits that the coordinator must be told of, oldest and then most urgent first."""
        found = [(order, visit) for order in self.orders for visit in self.account(order).overdue]
        return sorted(found, key=lambda e: (e[1].due, e[0].visit.priority if e[0].visit else 0))

    def fixed_today(self, order: Order) -> Sequence[DueToday]:
        """Give the order's visits that the table or the coordinator puts on today."""
        if order not in self._fixed_today:
            self._fixed_today[order] = tuple(self._find_fixed_today(order))
        return self._fixed_today[order]

    def _find_fixed_today(self, order: Order) -> Iterator[DueToday]:
        """A visit that is booked today keeps its id, and any other gets a free one."""
        account, bookings = self.account(order), self._bookings.get(order, {}).get(self.today, ())
        booked = {id(account.visit_on(self.today, b.visit_id)): b for b in bookings[::-1]}
        taken = {booking.visit_id for booking in bookings}
        for visit in account.for_today:
            booking = booked.get(id(visit))
            visit_id = booking.visit_id if booking else self.free_id(order, taken)
            yield self._due_today(order, visit.due, visit_id)
            if booking and self._is_wanted_again(order, bookings):
                again = [each.visit_id for each in bookings if each is not booking]
                visit_id = again[0] if again else self.free_id(order, taken)
                yield self._due_today(order, visit.due, visit_id)

    def chosen_today(self, order: Order) -> DueToday:
        """The due visit that the order gets if the planner chooses today for it."""
        account = self.account(order)
        booking = self.day(self.today).bookings.get(order.visit_id)
        had = account.visit_on(self.today, order.visit_id)
        if booking and had and (booking.is_made or booking.attempts):
            due = had.due
        elif account.waiting:
            due = account.waiting[0].due
        else:
            due = min(self.today, account.appointment or self.today)
        return self._due_today(order, due, order.visit_id)

    def free_id(self, order: Order, taken: set[str]) -> str:
        """An id for the order's visit on a day that has those `taken`: its own, if it is free."""
        if order.visit_id in taken:
            taken.update(other.visit_id for other in self._book.orders.values())
        return unused_id(order.visit_id, taken, joint="+")

    def _due_today(self, order: Order, due: dt.date, visit_id: str) -> DueToday:
        visit = order.visit
        if visit and (extra := self._extras_today.get(visit_id)):
            visit = extra_visit(visit, extra)
        elif visit and visit_id != visit.visit_id:
            visit = replace(visit, visit_id=visit_id)
        return DueToday(order, due, visit_id, visit)

    @cached_property
    def _extras_today(self) -> dict[str, Extra]:
        events = (logged.event for logged in self.day(self.today).day.events)
        return {e.visit_id: e for e in events if isinstance(e, Extra) and e.instead}

    def _is_wanted_again(self, order: Order, bookings: Sequence[Booking]) -> bool:
        """Whether a row without an id now has a later window than the visit that was made today.

        The coordinator may have deleted one row and typed another, which looks like an edit.
        """
        row, first = order.visit, bookings[0]
        if not (row and row._id_is_generated and len(self.account(order).for_today) == 1):
            return False
        if not (first.is_made and first.visit and first.start_s is not None):
            return False
        return first.visit.earliest_s < row.earliest_s > first.start_s

    def _tables_newest_first(self) -> Iterator[tuple[dt.date, Sequence[OrderRow]]]:
        """Each version of the patients table, with the last day that it can speak for."""
        plans = ((d.date, d.plan) for d in self._days.values() if d.plan and d.date < self.today)
        stored = [(min(date, plan.created.date()), plan.rows) for date, plan in plans if plan.rows]
        if not self._as_stored:
            yield dt.date.max, [order.row for order in self.orders if order.row]
        elif stored:
            yield dt.date.max, stored[-1][1]
        # Most days share one table, which then speaks for the last of them.
        for _, days in groupby(reversed(stored), key=lambda each: id(each[1])):
            yield next(days)

    def _new_ids(self) -> dict[str, str]:
        """Map each id in today's plan or log to its order's present id, where they differ."""
        if (day := self._days.get(self.today)) is None:
            return {}
        events = [logged.event for logged in day.events if isinstance(logged.event, VisitEvent)]
        names = {e.visit_id: (e.patient_id, getattr(e, "order", None)) for e in events}
        for visit_id, each in day.plan.visits.items() if day.plan else ():
            names[visit_id] = each.visit.patient_id, each.order
        ids = {}
        for visit_id, (patient_id, key) in names.items():
            order = self._book.order_of(day.date, visit_id, patient_id, key)
            if visit_id != order.visit_id and (key is None or visit_id in order.former_ids):
                ids[visit_id] = order.visit_id
        return ids

    def _with_keys(self, day: Day) -> Day:
        """Give each visit of a plan its order's key, which an earlier release did not store."""
        if day.plan is None:
            return day
        visits = {
            visit_id: each._replace(
                order=self._book.order_of(day.date, visit_id, each.visit.patient_id, each.order).key
            )
            for visit_id, each in day.plan.visits.items()
        }
        return Day(day.date, replace(day.plan, visits=visits), day.events)

    # What each order's account is drawn up from

    @cached_property
    def _drawn_up(self) -> _DrawnUp:
        """The accounts that were last drawn up for this timeline, by this ledger or an earlier."""
        known = [each for timeline, each in list(_recent_accounts) if timeline == self.timeline]
        if not known:
            known.append({})
            _recent_accounts.append((self.timeline, known[0]))
        return known[0]

    def _history(self, order: Order) -> History:
        """Collect what is known of one order. The log's stays join the row's days away."""
        stays = [
            (s, self._days_of(s, order)) for s in self.absences.stays.get(order.patient_id, ())
        ]
        logged = tuple(days for _, days in stays if days.first <= days.last)
        versions = [
            (
                day,
                replace(when, away=days_away(when) + logged) if logged or when.death_date else when,
            )
            if when
            else (day, None)
            for day, when in order.versions
        ]
        ended = [days for stay, days in stays if stay.is_end_of_care]
        if versions and (last := versions[-1][1]) and last.death_date:
            ended.append(DateRange(max(last.death_date, versions[-1][0]), dt.date.max))
        return History(
            versions=versions,
            bookings=self._bookings.get(order, {}),
            moves=self._moves.get(order, {}),
            reported=self._reported.get(order, {}),
            covered=frozenset(self._covered.get(order, ())),
            ended=ended,
        )

    def _days_of(self, stay: Stay, order: Order) -> DateRange:
        """The days on which a stay rules this order's visit out.

        The first and the last day count only if the stay covers the visit's window.
        """
        (first, from_s), (back, until_s) = stay.start, stay.end
        opens_s, closes_s = order.care[1:3] if order.care else (0, NO_DEADLINE_S)
        if from_s and (first == self.today or first in self.timeline.published):
            opens_s = max(opens_s, self.day(first).now_s)  # the plan has the visits before then
        return DateRange(
            first if from_s <= opens_s else first + DAY,
            back if closes_s < until_s or back == dt.date.max else back - DAY,
        )

    @cached_property
    def _bookings(self) -> dict[Order, dict[dt.date, list[Booking]]]:
        """Each order's bookings by day. One that a stay ruled out untried is left out."""
        found: dict[Order, dict[dt.date, list[Booking]]] = {}
        for date in self._days:
            for booking in self.day(date).bookings.values():
                if booking.why_not != "away" or booking.attempts:
                    own = found.setdefault(self.order_of(booking), {})
                    own.setdefault(date, []).append(booking)
        return found

    @cached_property
    def _moves(self) -> dict[Order, dict[dt.date, dt.date]]:
        """For each order, the day to which each due visit was last moved, by its due date."""
        logged = [
            (d.date, e) for d in self._days.values() for e in d.events if e.event.kind == "move"
        ]
        moves: dict[Order, dict[dt.date, dt.date]] = defaultdict(dict)
        for date, (_, event, *_) in sorted(logged, key=lambda each: each[1].entry):
            assert isinstance(event, Move)
            order = self._book.order_of(date, event.visit_id, event.patient_id, event.order)
            moves[order][event.due] = event.to
        return moves

    @cached_property
    def _reported(self) -> dict[Order, dict[dt.date, dt.date]]:
        """For each order, the last working day whose plan listed each due date as overdue."""
        reported: dict[Order, dict[dt.date, dt.date]] = defaultdict(dict)
        for date, day in self._days.items():
            # A closed day's report is for the few who work then, so it does not count.
            if day.plan and date < self.today and self.timeline.calendar.is_open(date):
                for visit_id, patient_id, due in day.plan.overdue:
                    reported[self._book.order_in_table(date, visit_id, patient_id)][due] = date
        return reported

    @cached_property
    def _covered(self) -> dict[Order, set[dt.date]]:
        """For each order, the days on which a one-off visit stood in for it.

        A new patient's first visit is booked at the desk, and counts towards the row that is typed
        later.
        """
        covered = defaultdict(set)
        for date, event in self._lasting:
            if isinstance(event, OneOffVisit) and event.is_new_patient and date in self._days:
                booking = self.day(date).bookings.get(event.visit_id)
                own = self._book.of_patient(event.patient_id)
                rows = [o for o in own if o.key != event.visit_id and o.versions and o.care]
                alike = [o for o in rows if o.care and o.care.skills == frozenset(event.skills)]
                if not (booking and booking.state == "cancelled"):
                    for order in (alike or rows if len(rows) == 1 else alike)[:1]:
                        covered[order].add(date)
        return covered

    @cached_property
    def timeline(self) -> Timeline:
        """The calendar as it was on each day, and which days had a plan."""
        today, days = self.today, [day for day in self._days.values() if day.date < self.today]
        plans = [(day.date, day.plan) for day in days if day.plan]
        calendars = [(date, plan.calendar) for date, plan in plans if plan.calendar]
        current = calendars[-1][1] if self._as_stored and calendars else self.register.calendar
        calendar = _with_the_past(current, calendars, today)
        tables = [date for date, plan in plans if plan.rows is not None]
        gaps = pairwise([*tables, today])
        settings = [(date, plan.moves_from_closed_days) for date, plan in plans]
        settings += [] if self._as_stored else [(today, self.register.moves_from_closed_days)]
        until = (today + _HOLIDAYS_AHEAD_DAYS * DAY, False)
        return Timeline(
            calendar=calendar,
            today=today,
            last=today - DAY if self._as_stored else today,
            over_before=self.now.date if self._as_stored else today,
            published=[date for date, day in self._days.items() if day.plan and date != today],
            lapsed=frozenset(
                day for a, b in gaps for day in days_from(a + (LAPSE_DAYS + 1) * DAY, b - DAY)
            ),
            holidays=frozenset(
                day
                for (first, is_on), (end, _) in pairwise([*settings, until])
                for day in (days_from(first, end - DAY) if is_on else ())
                if day.weekday() in calendar.weekdays and not calendar.is_open(day)
            ),
            unread_before=self._unread_before,
            routine_from=self._since - FAIRNESS_DAYS * DAY,
            first_release_until=max((d for d, p in plans if p.rows is None), default=dt.date.min),
        )


def _with_the_past(
    calendar: Calendar, recorded: Sequence[tuple[dt.date, Calendar]], today: dt.date
) -> Calendar:
    """Today's calendar, but with the earlier days open or closed as they were then.

    A day without a plan was open if the plans on both sides of it say so.
    """
    was_open = {
        day: then.is_open(day) and (day == date or later.is_open(day))
        for (date, then), (next_date, later) in pairwise([*recorded, (today, calendar)])
        for day in days_from(date, next_date - DAY)
    }
    closed = {day for day, is_open in was_open.items() if not is_open}
    return replace(
        calendar,
        closed_dates=calendar.closed_dates | closed,
        open_dates=calendar.open_dates.union(was_open) - closed,
    )
