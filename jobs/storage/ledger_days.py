"""Turning a day's plan.json and its entries in the care log into what the ledger takes."""

import datetime as dt
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from hhc_planner import Caregiver, Visit
from hhc_planner._ledger import (
    Absence,
    Day,
    LoggedEvent,
    OrderRow,
    Place,
    Plan,
    PlanRoute,
    PlanStep,
    PlanVisit,
    VisitEvent,
)

from .care_log import CareLog
from .clock import DayClock
from .order_record import OrderRecord
from .plan_file import CaregiverRecord, PlanRecord, Renaming, RouteRecord, VisitRecord
from .visit_records import visit_of


class ReadPlan(NamedTuple):
    """A plan as the ledger takes it, with what is needed to read the day's events beside it."""

    plan: Plan
    renamed: Sequence[Renaming]
    absent: Sequence[str]


def read_for_ledger(record: PlanRecord) -> ReadPlan:
    clock, centre = record.clock, centre_of(record)
    idle = {p.caregiver_id: PlanRoute(_caregiver(clock, p), centre) for p in record.roster}
    off_map = {visit.visit_id for visit in record.unassigned if visit.reason == "off_map"}
    visits: dict[str, VisitRecord] = {
        visit.visit_id: visit
        for visit in (*record.off_route, *record.unassigned, *record.stops().values())
    }
    plan = Plan(
        created=record.created,
        visits={v: _visit(clock, each, v not in off_map) for v, each in visits.items()},
        routes=idle | {route.caregiver_id: _route(clock, route, centre) for route in record.routes},
        rows=None if record.orders is None else _rows(tuple(record.orders)),
        calendar=record.calendar.as_calendar() if record.calendar else None,
        moves_from_closed_days=bool(record.calendar and record.calendar.move_from_closed_days),
        overdue=[(each.visit_id, each.patient_id, each.due) for each in record.overdue],
        taken_off={
            (each.visit_id, each.log_entry): (each.caregiver_id, _seconds(clock, each.start))
            for each in record.off_route
            if each.log_entry
        },
        parking_s=record.parking_min * 60,
        speeds=record.speeds,
        is_made_afterwards=record.is_made_afterwards,
        from_s=_seconds(clock, record.now) or 0,
        last_entry=record.log_entry,
        unseen_entries=frozenset(record.unseen_entries),
    )
    return ReadPlan(plan, record.renamed, record.absent)


def ledger_day(date: dt.date, read: ReadPlan | None, log: CareLog) -> Day:
    """A day as the ledger takes it. Its events get the ids that their visits have in its plan."""
    events = log.events(date)
    if read is None:
        return Day(date, None, events)
    plan = read.plan
    # After a restore from a backup, the entries that follow reuse numbers that the plan has seen.
    reused = [e.entry for e in events if e.logged and e.logged > plan.created]
    if reused and min(reused) <= plan.last_entry:
        plan = replace(plan, last_entry=min(reused) - 1)
    if read.renamed:
        events = [_renamed(logged, read.renamed) for logged in events]
    return Day(date, plan, [*_absences_of_the_first_release(date, read, log), *events])


def centre_of(record: PlanRecord) -> Place:
    return "centre", record.centre.lat, record.centre.lon


def _visit(clock: DayClock, record: VisitRecord, is_on_the_map: bool) -> PlanVisit:
    visit = _shared(visit_of(clock, record), record.id_is_generated)
    has_place = is_on_the_map and record.lat is not None
    place = (visit.patient_id, visit.lat, visit.lon) if has_place else None
    return PlanVisit(visit, record.order, record.due, place)


def _route(clock: DayClock, route: RouteRecord, centre: Place) -> PlanRoute:
    steps = [
        PlanStep(
            kind=step.kind,
            start_s=clock.seconds(step.start),
            end_s=clock.seconds(step.end),
            place=(step.place, step.lat, step.lon),
            visit_id=step.visit_id,
            off_duty=step.off_duty,
            backdated=step.backdated,
            matrix_s=None if step.matrix_min is None else round(step.matrix_min * 60),
        )
        for step in route.steps
    ]
    person = replace(_caregiver(clock, route), vehicle=route.vehicle)
    if (home := route.home) is None:
        return PlanRoute(person, centre, steps)
    base = f"caregiver:{route.caregiver_id}", home.lat, home.lon
    return PlanRoute(replace(person, lat=home.lat, lon=home.lon), base, steps)


def _caregiver(clock: DayClock, record: CaregiverRecord | RouteRecord) -> Caregiver:
    return Caregiver(
        caregiver_id=record.caregiver_id,
        name=record.name,
        shift_start_s=clock.seconds(record.shift_start),
        shift_end_s=clock.seconds(record.shift_end),
    )


def _seconds(clock: DayClock, moment: dt.datetime | None) -> float | None:
    return clock.seconds(moment) if moment else None


@lru_cache(maxsize=4)
def _rows(records: tuple[OrderRecord, ...]) -> Sequence[OrderRow]:
    """The stored orders as rows. Days with the same table share a list, which is read once."""
    return list(map(_row, records))


# Months of days repeat the same few rows and visits, so each is kept once.
_row = lru_cache(maxsize=20_000)(OrderRecord.as_row)


@lru_cache(maxsize=20_000)
def _shared(visit: Visit, _id_is_generated: bool | None) -> Visit:
    """The first of all visits that equal this one. `==` ignores the flag, so it is in the key."""
    return visit


def _renamed(logged: LoggedEvent, renamed: Sequence[Renaming]) -> LoggedEvent:
    """The event under the id that its visit has now, after the renamings since it was logged."""
    if not isinstance(event := logged.event, VisitEvent):
        return logged
    visit_id, done_up_to = event.visit_id, -1
    for each in renamed:
        # The renamings of one revision happen at once, so two visits may swap their ids.
        is_in_turn = each.last_entry is None or each.last_entry >= max(logged.entry, done_up_to + 1)
        if is_in_turn and (visit_id, event.patient_id) == (each.old, each.patient_id):
            visit_id, done_up_to = each.new, each.last_entry or -1
    return logged._replace(event=replace(event, visit_id=visit_id))


def _absences_of_the_first_release(
    date: dt.date, read: ReadPlan, log: CareLog
) -> Iterator[LoggedEvent]:
    """Events for the absences that release 0.1.0 kept in plan.json, since it had no log.

    That release took what an absent caregiver had begun as made, so an absence begins after it.
    """
    events = (event for entry in log.entries(date) for _, event in entry.events)
    logged = {e.caregiver_id for e in events if isinstance(e, Absence)} if read.absent else ()
    for who in sorted({*read.absent} - {*logged}):
        route = read.plan.routes.get(who)
        ends_s = [step.end_s for step in route.steps if step.visit_id] if route else []
        yield LoggedEvent(0, Absence(caregiver_id=who, since_s=max(ends_s, default=0)))
