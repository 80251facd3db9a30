"""A plan's warnings about what it was made from, and what it takes to have happened."""

import datetime as dt
from collections.abc import Iterator, Sequence

from hhc_planner import InputError, Recurrence, Visit
from hhc_planner._care import END_OF_DAY_S, clock
from hhc_planner._ledger import Care, DayLog, DayState, days_away
from hhc_planner._recurrence import is_in_force
from hhc_planner._replanning import CutDay
from jobs.messages.catalogue import Message
from jobs.storage.layout import care_log_file
from jobs.storage.plan_file import Notice, PlanRecord, RouteRecord

from .agenda import Agenda
from .inputs import Inputs
from .sources import Sources

_SUDDEN_FALL = 0.2  # of a table's rows
_FEWEST_IN_A_FALL = 3
_CLOCKS_DIFFER_S = 300


def table_rows(inputs: Inputs) -> dict[str, int]:
    return {"patients": inputs.patient_rows, "caregivers": inputs.caregiver_rows}


def source_notices(sources: Sources, last_entry_stored: int) -> Iterator[Notice]:
    """Warn of a damaged log, of patients who get no visits, and of a table that has shrunk."""
    log = sources.days.log
    yield from log.warnings
    yield from _patients_without_visits(sources)
    if (last := sources.published or last_plan_before(sources)) is None:
        return
    if last.log_entry > last_entry_stored and not log.warnings:
        file = str(care_log_file(sources.config.output.dir))
        message = Message("care_log.behind", date=last.date, file=file)
        yield Notice(code="care_log_damaged", message=message)
    for table, rows in table_rows(sources.inputs).items():
        before = last.table_rows.get(table, 0)
        if before - rows >= max(_SUDDEN_FALL * before, _FEWEST_IN_A_FALL):
            file = getattr(sources.config.inputs, table).name
            message = Message(
                "day.fewer_rows", file=file, count=rows, before=before, date=last.date
            )
            yield Notice(code="fewer_rows", message=message)


def _patients_without_visits(sources: Sources) -> Iterator[Notice]:
    """Warn of rows that look in use, but that the log or another row has stopped."""
    day, stays = sources.clock.day, sources.ledger.absences.stays
    in_use = {v.patient_id for v in sources.inputs.visits if is_in_force(v.recurrence, day)}
    away, ended = list[str](), list[str]()
    for who in sorted(in_use & stays.keys()):
        if now := [stay for stay in stays[who] if stay.on(day) and stay.end.date > day]:
            (ended if any(stay.is_end_of_care for stay in now) else away).append(who)
    stopped = {v.patient_id for v in sources.inputs.visits if _is_stopped(v.recurrence, day)}
    running = {v.patient_id for v in sources.inputs.visits if not _is_stopped(v.recurrence, day)}
    found = {
        "away": away,
        "care_ended": ended,
        "away_by_another_row": sorted(stopped & running & in_use),
    }
    for kind, patients in found.items():
        if patients:
            yield Notice(code=f"patients_{kind}", message=Message(f"day.{kind}", patients=patients))


def _is_stopped(when: Recurrence, day: dt.date) -> bool:
    return any(first <= day <= last for first, last in days_away(when))


def last_plan_before(sources: Sources) -> PlanRecord | None:
    earlier = (date for date in reversed(sources.ledger.dates()) if date < sources.clock.day)
    return next(filter(None, map(sources.days.record, earlier)), None)


def time_notices(
    sources: Sources, routes: Sequence[RouteRecord], now_s: float, was_asked_for: bool
) -> Iterator[Notice]:
    """Warn if the day is planned from a time that has passed, or that is still to come.

    `was_asked_for` says that the user gave `now_s`, and that it is not just the default.
    """
    present_s, plan = sources.clock.present_s(), sources.published
    reached_s = present_s
    if was_asked_for and not present_s and plan and plan.now:  # a rehearsal of a day to come
        reached_s = plan.clock.seconds(plan.now)
    is_backdated = any(step.backdated for route in routes for step in route.steps)
    times = {"now": clock(now_s), "present": clock(reached_s)}
    if now_s < reached_s // 60 * 60 and (was_asked_for or is_backdated):
        yield Notice(code="now_has_passed", message=Message("day.now_has_passed", **times))
    elif plan and 0 < present_s < now_s - _CLOCKS_DIFFER_S:
        yield Notice(code="now_is_ahead", message=Message("day.now_is_ahead", **times))


def require_rows_of_those_at_work(inputs: Inputs, plan: PlanRecord, log: DayLog) -> None:
    """Refuse to replan if a caregiver with a route has a bad row, which would give it away."""
    readable = {person.caregiver_id for person in inputs.caregivers}
    at_work = {route.caregiver_id for route in plan.routes} - log.absent_at(END_OF_DAY_S)
    for row in inputs.rejected_caregivers:
        # Where the id itself cannot be read, the row may be anyone's who has none.
        whose = at_work & {row.caregiver_id} if row.caregiver_id else at_work - readable
        if whose:
            raise InputError(
                Message("day.bad_caregiver_row", caregivers=sorted(whose), why=row.detail)
            )


def past_notices(state: DayState, cut: CutDay, agenda: Agenda) -> Iterator[Notice]:
    """Warn wherever what the plan takes to have happened may surprise the coordinator."""
    yield from _assumed_in_doubt(state)
    yield from _not_assumed(state)
    for visit in agenda.visits:
        yield from _made_but_edited(state, agenda, visit)
    for pin in cut.lifted_pins:
        yield Notice(code="pin_lifted", message=Message("day.pin_lifted", visit=pin.visit_id))


def _assumed_in_doubt(state: DayState) -> Iterator[Notice]:
    """Warn of visits that are assumed for an absent or late caregiver, who may not have come."""
    log = state.log
    for who, steps in sorted(state.steps.items()):
        assumed = [step for step in steps if step.visit_id and step.visit_id not in log.outcomes]
        if assumed and log.absent_since_s(who) <= state.now_s:
            ids, since = [step.visit_id for step in assumed], clock(steps[0].start_s)
            message = Message("day.absent_visits_kept", caregiver=who, visits=ids, since=since)
            yield Notice(code="absent_visits_kept", message=message)
        elif (delay := log.delays.get(who)) and delay.until_s > state.now_s:
            # Had they been that far behind already, they would not have reached these.
            behind_s = delay.at_s - (delay.until_s - delay.at_s)
            if doubtful := [step for step in assumed if step.start_s >= behind_s]:
                before = steps[max(steps.index(doubtful[0]) - 1, 0)]
                since_s = (before if before.kind == "drive" else doubtful[0]).start_s // 60 * 60
                message = Message(
                    "day.late_visits_kept",
                    caregiver=who,
                    visits=[step.visit_id for step in doubtful],
                    since=clock(since_s),
                    minutes=round((delay.until_s - since_s) / 60),
                )
                yield Notice(code="late_visits_kept", message=message)


def _not_assumed(state: DayState) -> Iterator[Notice]:
    """Warn of visits whose time has passed but that are not taken as made, and say why."""
    not_made = {v for v, booking in state.bookings.items() if booking.why_not == "not_there"}
    for who, route in state.day.plan.routes.items() if state.day.plan else ():
        off_the_roster = state.off_the_roster.get(who, ())
        passed = [s for s in route.steps if s.visit_id in not_made and s.start_s < state.now_s]
        unexplained = [s for s in passed if s.visit_id not in off_the_roster]
        by_code = {
            "day.off_the_roster": off_the_roster,
            "day.published_too_late": [step.visit_id for step in unexplained if step.backdated],
            "day.out_of_time": [s.visit_id for s in unexplained if s.visit_id in state.out_of_time],
        }
        for code, ids in by_code.items():
            if ids:
                message = Message(code, caregiver=who, visits=list(ids))
                yield Notice(code="not_assumed", message=message)


def _made_but_edited(state: DayState, agenda: Agenda, row: Visit) -> Iterator[Notice]:
    """Warn of a row that was edited after its visit, since she may have meant a second one."""
    booking = state.bookings.get(row.visit_id)
    if not (booking and booking.is_made and booking.visit and booking.start_s is not None):
        return
    is_edited = Care.of(booking.visit)[:4] != Care.of(row)[:4]
    is_in_window = row.earliest_s <= booking.start_s <= row.latest_s
    is_in_doubt = row._id_is_generated or not (is_in_window and row.skills <= booking.visit.skills)
    if not (is_edited and is_in_doubt):
        return
    own, time = agenda.due[row.visit_id], clock(booking.start_s)
    again = [v for v, each in agenda.due.items() if each[:2] == own[:2] and v != row.visit_id]
    if again:
        message = Message("day.booked_again", visit=row.visit_id, time=time, again=again[0])
    else:
        message = Message("day.made_but_edited", visit=row.visit_id, time=time)
    yield Notice(code="made_but_edited", message=message)
