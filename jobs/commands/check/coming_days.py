"""Counting the visits and caregivers of the next seven days, which shows up a misread table.

A huge table is worked out from *samples*: of each group of alike orders, the first stands for all.
"""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, partial

from hhc_planner import Calendar, Caregiver, Recurrence, Table, Visit
from hhc_planner._calendar import is_open_for, missing_holiday
from hhc_planner._ledger import Ledger, Now, Order, Register
from hhc_planner._orders import Outlook, Roster, level_days, obstacle_to, outlook_of, samples_of
from hhc_planner._recurrence import DAILY
from jobs.config import Config
from jobs.planning.inputs import inputs_of
from jobs.planning.orders.owed import overdue_now, overdue_records
from jobs.planning.sources import register_of
from jobs.storage.plan_file import OverdueRecord
from jobs.storage.stored_days import stored_days

_DAYS = 7


@dataclass(frozen=True, kw_only=True)
class ComingDay:
    """One day's counts. A count is None where its table was not read."""

    date: dt.date
    is_open: bool
    visits_due: int | None
    visits_by_choice: int | None  # how many of those the planner may give another day
    on_duty: int | None


@dataclass(frozen=True, kw_only=True)
class ComingDays:
    """The days' counts, and what came to light in working them out."""

    days: list[ComingDay] = field(default_factory=list)
    due_first: list[Visit] = field(default_factory=list)  # on --date, in the table's order
    overdue: list[OverdueRecord] = field(default_factory=list)
    unmet: list[str] = field(default_factory=list)  # a sentence for each order that cannot be met
    missing_holiday: str | None = None  # a warning about the config


def coming_days(
    config: Config | None,
    orders: Table[Visit] | None,
    roster: Table[Caregiver] | None,
    day: dt.date | None,
    *,
    has_history: bool,
) -> ComingDays:
    """Count the seven days from `day`, or else from tomorrow.

    `has_history` says that the config's plans were made from these tables, so that the visits which
    those plans gave count towards the orders.
    """
    calendar = config.rules.calendar() if config else Calendar()
    first = day or today_for(config) + dt.timedelta(1)
    dates = [first + dt.timedelta(days) for days in range(_DAYS)]
    visits = orders.records if orders else ()
    caregivers = roster.records if roster else (Caregiver(caregiver_id="anyone"),)
    stored = stored_days(config) if config and has_history else None
    if config and orders and roster and stored and stored.dates():
        inputs = inputs_of(orders, roster)
        ledger = stored.ledger(register_of(config, inputs), first)
        overdue = overdue_records(ledger) if day else overdue_now(stored, inputs)
        caregivers, visits = stored.absences.with_leave(caregivers, first), ()
    else:
        # Most rows of a huge table need no account, as nothing can be owed to them yet.
        moves = bool(config and config.rules.move_from_closed_days)
        is_plain = cache(partial(_is_plain, calendar=calendar, dates=dates, moves=moves))
        stopped = {v.patient_id for v in visits if v.recurrence.away or v.recurrence.death_date}
        owed = [v for v in visits if v.patient_id in stopped or not is_plain(v.recurrence)]
        visits = tuple(v for v in visits if v.patient_id not in stopped and is_plain(v.recurrence))
        register = Register(owed, calendar, moves_from_closed_days=moves)
        ledger = Ledger(register, [], [], Now(first, 0), first)
        overdue = overdue_records(ledger)
    staff = Roster(caregivers, calendar)
    groups = samples_of(ledger, staff)
    outlook = outlook_of(ledger, staff, orders=[group[0] for group in groups], through=dates[-1])
    by_ledger, flexible = _due_by_day(outlook, groups, staff, dates), outlook.flexible()
    plain = Counter(visit.recurrence for visit in visits)

    def coming(date: dt.date) -> ComingDay:
        due = sum(count for when, count in plain.items() if calendar.is_due(when, date))
        due += sum(len(alike) for _, alike in by_ledger[date])
        by_choice = sum(len(alike) for sample, alike in by_ledger[date] if sample in flexible)
        return ComingDay(
            date=date,
            is_open=calendar.is_open(date),
            visits_due=due if orders else None,
            visits_by_choice=by_choice if orders else None,
            on_duty=len(calendar.on_duty(caregivers, date)) if roster else None,
        )

    due_first = []
    if day and orders:
        due_first += [visit for visit in visits if calendar.is_due(visit.recurrence, first)]
        due_first += [visit for _, alike in by_ledger[first] for visit in alike]
        patients = dict.fromkeys(visit.patient_id for visit in orders.records)
        ranks = {patient: rank for rank, patient in enumerate(patients)}
        due_first.sort(key=lambda visit: ranks.get(visit.patient_id, len(ranks)))
    return ComingDays(
        days=list(map(coming, dates)),
        due_first=due_first,
        overdue=overdue,
        unmet=_unmet(outlook, groups, staff) if roster else [],
        missing_holiday=missing_holiday(calendar, first),
    )


def today_for(config: Config | None) -> dt.date:
    """Today at the centre, or on this computer if there is no config."""
    return config.today() if config else dt.datetime.now().astimezone().date()


def _is_plain(when: Recurrence, calendar: Calendar, dates: Sequence[dt.date], moves: bool) -> bool:
    """Whether the calendar alone says when a row is due, at a centre that has stored no day."""
    if when.frequency not in (None, DAILY) or when.flex_days:
        return False
    near = (date + dt.timedelta(days) for date in dates for days in (0, _DAYS))
    return not (moves and any(calendar.is_due(when, d) and not calendar.is_open(d) for d in near))


def _due_by_day(
    outlook: Outlook, groups: Sequence[Sequence[Order]], roster: Roster, dates: Sequence[dt.date]
) -> dict[dt.date, list[tuple[str, list[Visit]]]]:
    """For each day, the id of each sample that is due, with the visits that it stands for.

    Flexible visits are spread over the days by the roster's hours alone.
    """
    like = {g[0].visit_id: [order.visit for order in g if order.visit] for g in groups}
    due = level_days(outlook, roster, {sample: len(alike) for sample, alike in like.items()}).visits
    # A visit on a fixed day counts on a closed one too, since its plan would list it.
    flexible = outlook.flexible()
    stranded = {
        date: [
            each.order.visit
            for each in outlook.standings
            if each.order.visit and each.order.visit_id not in flexible
            if date not in each.taken and each.calendar.is_due(each.when, date)
            if not is_open_for(each.calendar, each.when, date)
        ]
        for date in dates[1:]
    }
    return {
        date: [
            (v.visit_id, like.get(v.visit_id, [v])) for v in (*due[date], *stranded.get(date, ()))
        ]
        for date in dates
    }


def _unmet(outlook: Outlook, groups: Sequence[Sequence[Order]], roster: Roster) -> list[str]:
    """A sentence for each order that cannot be met. A sample's is repeated for its group."""
    like = {group[0]: group for group in groups}
    return [
        type(why)(why.code, **{**why.values, "visit_id": order.visit_id})
        for standing in outlook.standings
        if (why := obstacle_to(standing, roster))
        for order in like[standing.order]
    ]
