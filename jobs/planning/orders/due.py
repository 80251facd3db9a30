"""The day's agenda: the fixed visits, and the flexible ones that are chosen for it.

An order is a row of the patients table. Its visits are fixed if it names their days, and flexible
if the planner chooses them.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from hhc_planner._ledger import DAY, Ledger, days_from
from hhc_planner._orders import VisitSchedule
from jobs.messages.catalogue import Message
from jobs.planning.agenda import Agenda, make_agenda
from jobs.planning.sources import Sources
from jobs.storage.plan_file import Notice

from .choosing import choose_days
from .owed import Owed, overdue_records, owed_by

_SHOWN = 5  # of the orders that cannot be met, or the visits that may not fit
_OF_THE_LOOK_AHEAD = ("coming_days_full", "too_many_homes")  # a replan does not look ahead again


def agenda_by_orders(
    sources: Sources, *, chooses_days: bool, schedule: VisitSchedule | None = None
) -> Agenda:
    """Make the day's agenda from what the orders ask for.

    With `chooses_days`, the coming days are searched to choose today's flexible visits, unless an
    earlier night's `schedule` has done so. Otherwise the day keeps its published visits, and gains
    only those that cannot wait.
    """
    day, ledger = sources.clock.day, sources.ledger
    owed = owed_by(ledger, sources.config, sources.caregivers)
    outlook = owed.outlook
    flexible, overdue = outlook.flexible(), overdue_records(ledger)
    notices = _unmet(owed)
    if flexible or overdue:
        notices += _days_without_plan(ledger)
    chosen = []
    if not chooses_days:
        chosen = outlook.published()
        earlier = sources.published.warnings if sources.published else []
        notices += [notice for notice in earlier if notice.code in _OF_THE_LOOK_AHEAD]
    elif outlook.undecided:
        if schedule is None or day not in schedule.visits:
            schedule, said = choose_days(sources, owed)
            notices += [*said, *_coming_days_full(schedule, day)]
        chosen = [v.visit_id for v in schedule.visits[day] if v.visit_id in outlook.undecided]
    agenda = make_agenda(sources, outlook.due_with(chosen))
    due_ids = agenda.due.keys()
    return replace(
        agenda,
        overdue=overdue,
        # An appointment is fixed, though the visits that follow it are not.
        flexible=flexible.intersection(due_ids) - {visit.visit_id for visit in outlook.fixed[day]},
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


def _days_without_plan(ledger: Ledger) -> Iterator[Notice]:
    """Warn of the working days since the last plan."""
    today, timeline = ledger.today, ledger.timeline
    last_plan = max((day for day in timeline.published if day < today), default=today)
    if days := list(filter(timeline.calendar.is_open, days_from(last_plan + DAY, today - DAY))):
        code = "orders.days_without_plan" if len(days) > 1 else "orders.day_without_plan"
        message = Message(code, first=days[0], **({"last": days[-1]} if days[1:] else {}))
        yield Notice(code="days_without_plan", message=message)


def _coming_days_full(schedule: VisitSchedule, today: dt.date) -> Iterator[Notice]:
    """Warn of the visits for which the look-ahead found no room on a later day."""
    left_out = {day: visits for day, visits in schedule.left_out.items() if visits and day > today}
    if ids := [visit.visit_id for visits in left_out.values() for visit in visits]:
        names = list(dict.fromkeys(ids))
        some = Message("common.and_more", names=names[:_SHOWN], count=len(names) - _SHOWN)
        values = {"count": len(ids), "visit_ids": some if names[_SHOWN:] else names}
        message = Message("orders.coming_days_full", last=max(left_out), **values)
        yield Notice(code="coming_days_full", message=message)
