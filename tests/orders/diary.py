"""A centre without roads or files: nights are planned, and kept, in memory."""

import datetime as dt
from dataclasses import replace

from hhc_planner import Calendar, Caregiver, Recurrence, Visit
from hhc_planner._calendar import is_open_for
from hhc_planner._orders.accounts import overdue_of
from hhc_planner._orders.history import StoredDay, orders_on
from hhc_planner._orders.outlook import outlook_of
from hhc_planner._orders.recent import recent_days
from hhc_planner._orders.roster import Roster
from hhc_planner._orders.schedule import level_days
from hhc_planner._recurrence import Frequency

DAY = dt.timedelta(days=1)
OFFICE = Calendar(weekdays=frozenset(range(5)))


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
    def __init__(self, *rows, calendar=OFFICE, caregivers=None, carry_over=False):
        self.rows, self.calendar, self.carry_over = list(rows), calendar, carry_over
        self.caregivers = caregivers or [Caregiver(caregiver_id="A", on_closed_days=True)]
        self.days, self.present = {}, dt.date.max

    def outlook(self, day, reads_all=False):
        stored, since = recent_days(self.rows, sorted(self.days), self.days.get, day)
        if reads_all:
            stored, since = [self.days[date] for date in sorted(self.days)], dt.date.min
        orders = orders_on(
            day,
            self.rows,
            stored,
            self.calendar,
            carry_over=self.carry_over,
            unread_before=since,
            present=self.present,
        )
        return outlook_of(orders, Roster(self.caregivers, self.calendar), day)

    def overdue(self, day):
        return [(visit.visit_id, due) for visit, due in overdue_of(self.outlook(day).orders)]

    def plan(self, day, choose=None):
        """Publish the day, and give its visits. `choose` picks among the undecided ones."""
        outlook, roster = self.outlook(day), Roster(self.caregivers, self.calendar)
        chosen = choose(outlook) if choose else level_days(outlook, roster).visits[day]
        due = outlook.due_with(chosen)
        overdue = [(visit.visit_id, date) for visit, date in overdue_of(outlook.orders)]
        can = [
            is_open_for(self.calendar, v.recurrence, day) and roster.can_staff(v, day) for v in due
        ]
        results = [(v, "planned" if ok else "not made") for v, ok in zip(due, can, strict=True)]
        self.days[day] = StoredDay(day, results, tuple(self.rows), overdue)
        return due

    def plan_through(self, first, last, choose=None):
        """Plan each open day, and give the days of February that had a visit."""
        days = [day for day in range(first, last + 1) if self.calendar.is_open(feb(day))]
        return [day for day in days if self.plan(feb(day), choose)]

    def record(self, day, result, visit=None):
        visit = visit or self.rows[0]
        stored = self.days.get(day, StoredDay(day, is_published=False))
        others = [each for each in stored.results if each[0].visit_id != visit.visit_id]
        self.days[day] = stored._replace(results=[*others, (visit, result)])


def earliest(outlook):
    """A chooser that takes today whenever it may."""
    return outlook.candidates(outlook.today) + [
        order.visit for order in outlook.orders if order.visit.visit_id in outlook.undecided
    ]


def latest(outlook):
    """A chooser that puts off all that it may."""
    return []
