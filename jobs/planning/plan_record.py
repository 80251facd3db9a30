"""A finished day as plan.json, with every visit accounted for."""

import datetime as dt
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

from hhc_planner import InvalidPlanError, Solution, Timetable
from hhc_planner._care import END_OF_DAY_S
from hhc_planner._ledger import MADE, Attempt, Booking, VisitEvent
from hhc_planner._reasons import LinkedOutcomes
from jobs.delivered.recorded_times import speeds_of
from jobs.exports.colours import assign_colours, colour_numbers
from jobs.messages.catalogue import Message
from jobs.storage.learnt_record import LearntRecord
from jobs.storage.order_record import CalendarRecord, OrderRecord
from jobs.storage.plan_file import (
    CaregiverRecord,
    Notice,
    OffRouteRecord,
    PlanRecord,
    Renaming,
    RouteRecord,
    Site,
    SolverRecord,
    TotalsRecord,
    UnassignedRecord,
    total_km,
)
from jobs.storage.visit_records import describe_unassigned, minutes, visit_fields

from .notices import last_plan_before, table_rows
from .preparing import PreparedDay
from .route_records import caregiver_fields

_SUMS = ("completion", "travel", "waiting", "care", "break", "buffer", "busy")

_order_record = lru_cache(maxsize=20_000)(OrderRecord.of)  # Each preview has the same rows.


def make_record(
    day: PreparedDay,
    routes: Sequence[RouteRecord],
    timetable: Timetable,
    solution: Solution,
    notices: Sequence[Notice],
) -> PlanRecord:
    """Put the routes together with all else that plan.json says of the day."""
    config, agenda, clock = day.sources.config, day.agenda, day.sources.clock
    served = {stop.visit_id for route in routes for stop in route.stops}
    log, ledger = day.sources.today.log, day.sources.ledger
    settled = served | log.with_result(*MADE)
    linked = LinkedOutcomes(day.cut.whole.visits, timetable.routes)
    unassigned = [
        _with_linked_outcomes(v, linked) for v in agenda.set_aside if v.visit_id not in settled
    ]
    unassigned += [
        describe_unassigned(clock, entry.visit, entry.reason, entry.detail)
        for entry in timetable.unassigned
    ]
    unassigned = [each.model_copy(update=day.due_fields(each.visit_id)) for each in unassigned]
    has_left = log.absent_at(day.cut.whole.now_s)
    at_work = {person.caregiver_id for person in agenda.caregivers} - has_left
    return PlanRecord(
        date=clock.day,
        timezone=config.timezone.key,
        created=dt.datetime.now(config.timezone).replace(microsecond=0),
        centre=Site(name=config.centre.name, lat=config.centre.lat, lon=config.centre.lon),
        roads=day.travel.roads,
        parking_min=config.travel.parking_min,
        speeds=speeds_of(config),
        learnt=LearntRecord.of(learnt) if (learnt := day.sources.learnt) else None,
        solver=SolverRecord(
            algorithm=config.solver.algorithm,
            objective=config.solver.objective,
            seed=config.solver.seed,
            workers=solution.workers,
            iterations=solution.iterations,
            bound_min=None if solution.bound is None else minutes(solution.bound),
            proved_optimal=solution.proved_optimal,
        ),
        absent=sorted(log.absent_at(END_OF_DAY_S)),
        roster=_roster(day, routes),
        colours=_colours(day),
        totals=_totals(routes, at_work, len(unassigned)),
        routes=list(routes),
        unassigned=unassigned,
        overdue=list(agenda.overdue),
        orders=[_order_record(order.row) for order in ledger.orders if order.row],
        calendar=CalendarRecord.around(
            clock.day, config.rules.calendar(), config.rules.move_from_closed_days
        ),
        off_route=list(_off_route(day, served)),
        warnings=[*notices, *agenda.warnings, *_bad_rows_of(agenda.set_aside, settled)],
        rejected_rows=agenda.rejected_rows,
        now=clock.moment(day.cut.whole.now_s) if day.cut.whole.now_s else None,
        log_entry=day.sources.days.log.last_entry,
        renamed=_renamed(day),
        ids_are_private=day.sources.inputs.ids_are_private,
        table_rows=table_rows(day.sources.inputs),
    )


def _with_linked_outcomes(visit: UnassignedRecord, linked: LinkedOutcomes) -> UnassignedRecord:
    detail = linked.added_to(visit.text, visit.visit_id, visit.after)
    return UnassignedRecord.model_validate(dict(visit) | {"detail": detail})


def _bad_rows_of(set_aside: Iterable[UnassignedRecord], settled: Collection[str]) -> list[Notice]:
    """Warn of the bad rows whose visits are over, and so are not listed as unassigned."""
    bad = (visit for visit in set_aside if visit.visit_id in settled and visit.reason == "bad_row")
    return [Notice(code="rejected_row", message=visit.text) for visit in bad]


def _roster(day: PreparedDay, routes: Sequence[RouteRecord]) -> list[CaregiverRecord]:
    """The day's caregivers, in the order of the last revision and with any who have left."""
    earlier = day.replaced.roster if day.replaced else []
    now = {p.caregiver_id: caregiver_fields(day.sources.clock, p) for p in day.cut.whole.caregivers}
    known = {person.caregiver_id: person for person in earlier}
    order = dict.fromkeys([*known, *(route.caregiver_id for route in routes), *now])
    return [CaregiverRecord(**now[who]) if who in now else known[who] for who in order]


def _colours(day: PreparedDay) -> dict[str, int]:
    """Each caregiver's colour, which they keep from the last plan."""
    last = day.replaced or last_plan_before(day.sources)
    people = [*(day.replaced.roster if day.replaced else ()), *day.sources.inputs.caregivers]
    ids = [person.caregiver_id for person in people]
    ids += [row.caregiver_id for row in day.sources.inputs.rejected_caregivers if row.caregiver_id]
    return assign_colours(colour_numbers(last) if last else {}, ids)


def _totals(routes: Sequence[RouteRecord], at_work: set[str], unassigned: int) -> TotalsRecord:
    visits = {stop.visit_id: stop for route in routes for stop in route.stops}.values()
    used = [route for route in routes if route.stops]
    work_min = [route.care_min + route.travel_min for route in used] or [0]
    sums = {f"{name}_min": sum(getattr(r, f"{name}_min") for r in routes) for name in _SUMS}
    return TotalsRecord(
        caregivers=len(used),
        visits=len(visits),
        unassigned=unassigned,
        **{name: round(total, 2) for name, total in sums.items()},
        travel_km=total_km(route.travel_km for route in routes),
        on_duty=len(at_work | {route.caregiver_id for route in used}),
        repeat_visits=sum(stop.familiar is not None for stop in visits),
        familiar_visits=sum(bool(stop.familiar) for stop in visits),
        work_spread_min=round(max(work_min) - min(work_min), 2),
    )


def _renamed(day: PreparedDay) -> list[Renaming]:
    """The ids that the day's visits have given up, by which its log still knows them."""
    sources = day.sources
    new_ids, events = sources.ledger.new_ids, sources.today.day.events
    patients = {e.visit_id: e.patient_id for _, e, *_ in events if isinstance(e, VisitEvent)}
    patients |= {v: booking.patient_id for v, booking in sources.today.bookings.items()}
    ids = {(order.visit_id, order.patient_id) for order in sources.ledger.orders} if new_ids else ()
    return [
        *(sources.published.renamed if sources.published else ()),
        *(
            Renaming(
                old=old,
                patient_id=patients[new],
                new=new,
                # Later entries may mean another of the patient's visits by the old id.
                last_entry=sources.days.log.last_entry if (old, patients[new]) in ids else None,
            )
            for old, new in new_ids.items()
        ),
    ]


def _off_route(day: PreparedDay, served: Collection[str]) -> Iterator[OffRouteRecord]:
    """The misses, cancellations, moves and visits made, of which no stop tells."""
    state = day.sources.today
    told = state.day.plan.taken_off if state.day.plan else {}
    for visit_id, booking in state.bookings.items():
        last = state.log.outcomes.get(visit_id)
        is_settled = last is not None and last.result != "missed"
        for attempt in booking.attempts:
            # A miss that was corrected before any plan answered it was no attempt.
            if attempt.result == "missed" and (not is_settled or (visit_id, attempt.entry) in told):
                retry = last.retry if last and last.entry == attempt.entry else "today"
                yield _off_route_record(day, booking, attempt, outcome="missed", retry=retry)
        if booking.moved_to:
            yield _off_route_record(day, booking, None, outcome="moved", moved_to=booking.moved_to)
        elif last and is_settled and visit_id not in served:
            yield _off_route_record(day, booking, booking.attempts[-1], outcome=last.result)


def _off_route_record(
    day: PreparedDay, booking: Booking, attempt: Attempt | None, **fields: Any
) -> OffRouteRecord:
    """Write up what became of a visit that has no stop in the day's routes."""
    clock, order = day.sources.clock, day.sources.ledger.order_of(booking)
    visit = booking.visit or order.visit
    if visit and visit.duration_s:
        fields |= visit_fields(clock, visit)
    else:  # its row could not be read, or is gone
        fields |= {"patient_id": booking.patient_id, "name": visit.name if visit else order.name}
    if attempt:
        start_s = attempt.planned_s if attempt.start_s is None else attempt.start_s
        fields |= {
            "caregiver_id": attempt.caregiver_id or attempt.planned_caregiver_id,
            "start": None if start_s is None else clock.moment(start_s),
            "reason": attempt.reason,
            "log_entry": attempt.entry,
        }
    return OffRouteRecord(
        **fields | day.due_fields(booking.visit_id) | {"visit_id": booking.visit_id}
    )


def require_every_visit(plan: PlanRecord, due_ids: Iterable[str]) -> None:
    """Raise unless each due visit is made, planned, called off or listed, exactly once."""
    stops = plan.stops()
    attending = Counter(stop.visit_id for route in plan.routes for stop in route.stops)
    settled = {visit.visit_id for visit in plan.off_route if visit.is_final}
    over = {*settled, *(visit_id for visit_id, stop in stops.items() if stop.outcome != "planned")}
    found = Counter([*settled, *(visit.visit_id for visit in plan.unassigned)])
    found.update(v for v, count in attending.items() if count == stops[v].staff or v in over)
    due = Counter(due_ids)
    due.update(over - due.keys())  # its row may be gone since
    if wrong := sorted((due - found) + (found - due)):
        raise InvalidPlanError(Message("plans.visits_astray", visits=wrong[:10]))
