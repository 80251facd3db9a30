"""A centre without roads or files: nights are planned, and kept, in memory."""

import datetime as dt
from dataclasses import replace
from itertools import count

from hhc_planner import Calendar, Caregiver, Recurrence, Visit
from hhc_planner._calendar import is_open_for
from hhc_planner._ledger import (
    Day,
    Ledger,
    Now,
    Plan,
    PlanRoute,
    PlanStep,
    PlanVisit,
    Register,
    counts_by_patient,
    recent_days,
)
from hhc_planner._ledger.events import LoggedEvent, Outcome
from hhc_planner._orders import Roster, level_days, outlook_of
from hhc_planner._recurrence import Frequency

DAY = dt.timedelta(days=1)
OFFICE = Calendar(weekdays=frozenset(range(5)))
HOME = ("home", 0, 0)


def feb(day):
    """February 2027 runs from a Monday to a Sunday. Days beyond it are March's or January's."""
    return dt.date(2027, 1, 31) + day * DAY


def weekly(visits):
    return Frequency(per="week", visits=visits)


def monthly(visits=1):
    return Frequency(per="month", visits=visits)


def every(days):
    return Frequency(per="days", days=days)


def row(frequency=None, visit_id="V", **when):
    when["weekdays"] = frozenset(when.get("weekdays", ()))
    recurrence = Recurrence(frequency=frequency, **when)
    return Visit(visit_id=visit_id, patient_id=visit_id, duration_s=1800, recurrence=recurrence)


def edited(visit, **when):
    return replace(visit, recurrence=replace(visit.recurrence, **when))


class Diary:
    """Visits are named by the ids of `rows` as they stand, whichever ids the ledger has kept."""

    def __init__(self, *rows, calendar=OFFICE, caregivers=None, carry_over=False, moves=False):
        self.rows, self.calendar = list(rows), calendar
        self.carry_over, self.moves = carry_over, moves
        self.caregivers = caregivers or [Caregiver(caregiver_id="A", on_closed_days=True)]
        self.days, self.listed, self.present, self._clock = {}, {}, None, count(1)

    def ledger(self, day, reads_all=False):
        dates, whens = sorted(self.days), [visit.recurrence for visit in self.rows]
        days, unread_before = recent_days(whens, dates, self.days.get, day, day)
        if reads_all:
            days, unread_before = [self.days[date] for date in dates], dt.date.min
        register = Register(self.rows, self.calendar, (), self.carry_over, self.moves)
        now = Now(self.present or day, 0)
        return Ledger(register, days, [], now, day, unread_before=unread_before)

    def outlook(self, day, reads_all=False):
        return outlook_of(self.ledger(day, reads_all), Roster(self.caregivers, self.calendar))

    def overdue(self, day, ledger=None):
        ledger = ledger or self.ledger(day)
        rows = dict(zip(ledger.orders, self.rows, strict=True))
        return [(rows[order].visit_id, visit.due) for order, visit in ledger.overdue()]

    def counts(self, first, last):
        days = [self.days[date] for date in sorted(self.days) if date <= last]
        end = last + DAY
        register = Register([], self.calendar)
        ledger = Ledger(register, days, [], Now(end, 0), end, since=first, as_stored=True)
        return counts_by_patient(ledger, first, last)

    def plan(self, day, choose=None):
        """Publish the day, and give its rows. `choose` picks among the undecided ones."""
        outlook, roster = self.outlook(day), Roster(self.caregivers, self.calendar)
        ledger = outlook.ledger
        chosen = choose(outlook) if choose else level_days(outlook, roster).visits[day]
        due = outlook.due_with(getattr(each, "visit_id", each) for each in chosen)
        routes = {
            each.visit_id: _route(each.visit_id)
            for each in due
            if is_open_for(self.calendar, each.visit.recurrence, day)
            and roster.can_staff(each.visit, day)
        }
        plan = Plan(
            created=dt.datetime.fromtimestamp(next(self._clock), dt.UTC),
            visits={each.visit_id: PlanVisit(each.visit, each.order.key, each.due) for each in due},
            routes=routes,
            rows=[order.row for order in ledger.orders],
            calendar=self.calendar,
            moves_from_closed_days=self.moves,
            overdue=[(o.visit_id, o.patient_id, visit.due) for o, visit in ledger.overdue()],
        )
        self.listed[day] = self.overdue(day, ledger)
        self.days[day] = Day(day, plan, self.days[day].events if day in self.days else ())
        rows = dict(zip(ledger.orders, self.rows, strict=True))
        return [rows[each.order] for each in due]

    def plan_through(self, first, last, choose=None):
        """Plan each open day, and give the days of February that had a visit."""
        days = [day for day in range(first, last + 1) if self.calendar.is_open(feb(day))]
        return [day for day in days if self.plan(feb(day), choose)]

    def record(self, day, result, visit=None, *, is_overdue=False):
        """With `is_overdue`, it is of the visit that fell due that day and not of the day's."""
        ledger = self.ledger(max([day, *self.days]))
        order = ledger.orders[self.rows.index(visit or self.rows[0])]
        stored = self.days.get(day, Day(day))
        booked = stored.plan.visits.get(order.visit_id) if stored.plan else None
        is_another = is_overdue and booked and booked.due != day
        event = Outcome(
            visit_id=order.visit_id + "+2" * bool(is_another),
            patient_id=order.patient_id,
            outcome=result,
            order=order.key,
            due=day if is_overdue else None,
        )
        logged = LoggedEvent(next(self._clock), event)
        self.days[day] = Day(day, stored.plan, [*stored.events, logged])


def _route(visit_id):
    """Each visit has a caregiver of its own, at noon."""
    step = PlanStep("visit", 43_200, 45_000, HOME, visit_id)
    return PlanRoute(Caregiver(caregiver_id=visit_id), HOME, [step])


def earliest(outlook):
    """A chooser that takes today whenever it may."""
    return outlook.undecided


def latest(outlook):
    """A chooser that puts off all that it may."""
    return []
