"""What the coordinator must know of how a day's past was taken."""

from collections.abc import Iterator

from hhc_planner import InputError, Visit
from hhc_planner._care import END_OF_DAY_S, clock
from hhc_planner._ledger import Care, DayLog, DayState
from hhc_planner._replanning import CutDay
from jobs.messages.catalogue import Message
from jobs.storage.plan_file import Notice, PlanRecord

from .agenda import Agenda
from .inputs import Inputs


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
    """Warn wherever what the plan takes to have happened may not be what she means."""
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
