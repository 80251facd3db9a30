"""The day's agenda: the fixed visits, and the flexible ones that are chosen for it."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from hhc_planner import RejectedRow
from hhc_planner._orders.order import Order
from hhc_planner._orders.schedule import Schedule
from jobs.messages.catalogue import Message
from jobs.planning.agenda import Agenda, make_agenda
from jobs.planning.sources import Sources
from jobs.storage.order_record import OrderRecord
from jobs.storage.plan_file import Notice

from .choosing import choose_days
from .owed import Owed, overdue_records, owed_on

_SHOWN = 5  # of the orders that cannot be met, or the visits that may not fit
_OF_THE_LOOK_AHEAD = ("coming_days_full", "too_many_homes")  # a replan does not look ahead again


def agenda_by_orders(
    sources: Sources, now_s: float, *, chooses_days: bool, schedule: Schedule | None = None
) -> Agenda:
    """Unless it `chooses_days`, it adds to the published visits only those that cannot wait.

    An earlier night's `schedule` saves the search.
    """
    day = sources.clock.day
    owed = owed_on(sources.config, sources.inputs, sources.past, day)
    outlook = owed.outlook
    flexible, overdue = outlook.flexible(), overdue_records(outlook.orders, outlook.accounts)
    notices = _unmet(owed)
    if flexible or overdue:
        notices += _days_without_plan(outlook.orders[0])
    chosen = []
    if not chooses_days:
        chosen = outlook.published()
        earlier = sources.published.warnings if sources.published else []
        notices += [notice for notice in earlier if notice.code in _OF_THE_LOOK_AHEAD]
    elif outlook.undecided:
        if schedule is None or day not in schedule.visits:
            schedule, said = choose_days(sources, owed, now_s)
            notices += [*said, *_coming_days_full(schedule, day)]
        chosen = [visit for visit in schedule.visits[day] if visit.visit_id in outlook.undecided]
    due, bad = outlook.due_with(chosen), {row.visit_id for row in sources.inputs.rejected_visits}
    followed = {order.visit.visit_id for order in outlook.orders}
    could_be_today = outlook.undecided.union(visit.visit_id for visit in due)

    def may_be_due(row: RejectedRow) -> bool:
        if row.recurrence and row.visit_id not in followed:
            return sources.config.rules.calendar().is_due(row.recurrence, day)
        return row.recurrence is None or row.visit_id in could_be_today

    agenda = make_agenda(sources, [visit for visit in due if visit.visit_id not in bad], may_be_due)
    due_ids = {*agenda.due_ids()}
    return replace(
        agenda,
        overdue=overdue,
        orders=[OrderRecord.of(order.visit) for order in outlook.orders],
        # An appointment is fixed, though the visits that follow it are not.
        flexible=(flexible & due_ids) - {visit.visit_id for visit in outlook.fixed[day]},
        times_left_out={v: n for v, n in outlook.times_left_out().items() if v in due_ids},
        schedule=schedule,
        # Where the planner chooses the days, an empty one says nothing about the table.
        warnings=[
            n for n in (*agenda.warnings, *notices) if not flexible or n.code != "nothing_due"
        ],
    )


def _unmet(owed: Owed) -> list[Notice]:
    reasons = owed.unmet()
    more = [Message("orders.more_unmet", count=len(reasons) - _SHOWN)] if reasons[_SHOWN:] else []
    return [Notice(code="order_unmet", message=why) for why in (*reasons[:_SHOWN], *more)]


def _days_without_plan(order: Order) -> Iterator[Notice]:
    """The working days since the last plan, which are the same for every order."""
    last_plan = max((day for day in order.published if day < order.today), default=dt.date.max)
    if days := [day for day in order.unplanned if day > last_plan and order.calendar.is_open(day)]:
        code = "orders.days_without_plan" if len(days) > 1 else "orders.day_without_plan"
        message = Message(code, first=days[0], **({"last": days[-1]} if days[1:] else {}))
        yield Notice(code="days_without_plan", message=message)


def _coming_days_full(schedule: Schedule, today: dt.date) -> Iterator[Notice]:
    left_out = {day: visits for day, visits in schedule.left_out.items() if visits and day > today}
    if ids := [visit.visit_id for visits in left_out.values() for visit in visits]:
        names = list(dict.fromkeys(ids))
        some = Message("common.and_more", names=names[:_SHOWN], count=len(names) - _SHOWN)
        values = {"count": len(ids), "visit_ids": some if names[_SHOWN:] else names}
        message = Message("orders.coming_days_full", last=max(left_out), **values)
        yield Notice(code="coming_days_full", message=message)
