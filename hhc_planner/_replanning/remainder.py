"""What is left of the day, as a problem of its own."""

import math
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from .._assignments import Assignment, assignments_of
from .._care import Caregiver, Visit
from .._constraints import overlap_groups
from .._ledger import MADE, DayLog, DayState, Pin, Place, reported_times
from .._problem import Base, Problem, Restriction, Solution
from .._timetable import Step
from .pins import pins_that_hold
from .problems import without
from .published import Published, begun_routes, published_routes, visits_as_they_stand
from .restrictions import after_the_past, before_second_tries, joined, of_pin
from .unknown_places import with_published_ways


class Past(NamedTuple):
    """The part of the day that has begun. The mappings are by caregiver id and by visit id."""

    routes: Mapping[str, Sequence[Step]]
    made: Mapping[str, Assignment]
    booked: Mapping[str, Assignment]  # as published, whether begun or not


@dataclass(frozen=True, kw_only=True)
class CutDay:
    """A day cut in two at the present: the past, which stays, and the remainder to solve."""

    whole: Problem  # what the published day must answer, its past included
    remainder: Problem  # with each caregiver where they are, and no visit that is over
    past: Past
    published: Published
    pins: Mapping[str, Pin]  # those that `remainder` holds to
    lifted_pins: Sequence[Pin]

    def as_published(self) -> Solution:
        """The published order and times of the visits that remain. They may no longer hold."""
        index = {visit.visit_id: number for number, visit in enumerate(self.remainder.visits)}
        routes, starts_s = [], dict[int, float]()
        for person in self.remainder.caregivers:
            route = self.published.get(person.caregiver_id)
            own = {
                index[step.visit.visit_id]: step.start_s
                for step in (route.steps if route else ())
                if step.visit and step.visit.visit_id in index
            }
            routes.append(tuple(own))
            starts_s |= own
        unassigned = tuple(visit for visit in index.values() if visit not in starts_s)
        return Solution(routes=tuple(routes), unassigned=unassigned, starts_s=starts_s)


def cut_day(
    problem: Problem,
    state: DayState,
    rows: Mapping[Place, int],
    unreachable: Container[int] = (),
    new_pins: Sequence[Pin] = (),
) -> CutDay:
    """Cut the day that is due at `problem.now_s`, which is also the time of `state`.

    `rows` gives the matrix's row for each place of the published plan, and `unreachable` are those
    that have no times any more. An earlier pin that can no longer hold is lifted, so that it does
    not cost its visit. One of `new_pins`, which the log has too, raises InputError instead.
    """
    log, visits = state.log, visits_as_they_stand(problem, state)
    published = published_routes(state, visits, rows)
    problem = with_published_ways(problem, published, unreachable)
    routes = begun_routes(problem, state, published, visits, rows)
    booked = assignments_of({who: route.steps for who, route in published.items()})
    past = Past(routes, assignments_of(routes), booked)
    whole = _with_the_past(_within_stays(problem, state), past, published)
    remainder = _from_now_on(whole, past, state)
    pins = pins_that_hold(remainder, _done_ahead(remainder, past, log), log, new_pins)
    # Done, but with no place in a route: nobody is to make it again.
    off_route = log.with_result(*MADE) - past.made.keys() - pins.keys()
    pinned = {visit_id: of_pin(pin) for visit_id, pin in pins.items()}
    to_make = {visit.visit_id for visit in remainder.visits} - log.with_result(*MADE)
    return CutDay(
        whole=replace(without(whole, off_route), _restrictions=joined(whole._restrictions, pinned)),
        remainder=replace(
            without(remainder, off_route), _restrictions=joined(remainder._restrictions, pinned)
        ),
        past=past,
        published=published,
        pins=pins,
        lifted_pins=[p for v, p in log.pins.items() if v in to_make and pins.get(v) != p],
    )


def _within_stays(problem: Problem, state: DayState) -> Problem:
    """Restrict each visit to before its patient leaves, or to after they are back."""
    limits = [
        {
            visit.visit_id: Restriction(earliest_s=stay.end_s)
            if stay.end_s < math.inf and stay.start_s <= problem.now_s
            else Restriction(latest_s=stay.start_s - visit.duration_s)
        }
        for visit in problem.visits
        for stay in state.away.get(visit.patient_id, ())
    ]
    if not limits:
        return problem
    return replace(problem, _restrictions=joined(problem._restrictions, *limits))


def _with_the_past(problem: Problem, past: Past, published: Published) -> Problem:
    """Add the visits that were made and the caregivers who were out, as they were then."""
    problem, begun = without(problem, past.made), [step for step, _ in past.made.values()]
    roster = {
        p.caregiver_id: (p, b) for p, b in zip(problem.caregivers, problem.bases, strict=True)
    }
    for who, route in published.items():
        if who in past.routes:
            off_duty = replace(route.caregiver, max_visits=0), Base(route.base, route.base)
            person, base = roster.get(who, off_duty)
            roster[who] = person, base._replace(start=route.base)
    return replace(
        problem,
        visits=[*problem.visits, *(step.visit for step in begun if step.visit)],
        visit_places=[*problem.visit_places, *(step.place for step in begun)],
        caregivers=[person for person, _ in roster.values()],
        bases=[base for _, base in roster.values()],
    )


def _from_now_on(whole: Problem, past: Past, state: DayState) -> Problem:
    """The problem of the visits still to make, with each caregiver where they are now."""
    caregivers, bases, log = [], [], state.log
    for person, base in zip(whole.caregivers, whole.bases, strict=True):
        steps = past.routes.get(person.caregiver_id, [])
        caregivers.append(_remaining_shift(whole, person, steps, log))
        here = steps[-1].place if steps else base.start
        bases.append(Base(here, base.end, under_way=here != base.end))
    # Whoever has done their visits would pass for idle, and be handed someone else's.
    rules = replace(whole.rules, spread_work=False) if past.made else whole.rules
    left = replace(without(whole, past.made), caregivers=caregivers, bases=bases, rules=rules)
    made = {**_made_off_route(left.visits, log), **past.made}
    groups = overlap_groups(without(whole, log.with_result(*MADE) - past.made.keys()))
    by_the_past = after_the_past(left, made, past.booked, groups)
    waits = before_second_tries(left, state)
    return replace(left, _restrictions=joined(whole._restrictions, by_the_past, waits))


def _remaining_shift(
    whole: Problem, person: Caregiver, steps: Sequence[Step], log: DayLog
) -> Caregiver:
    """The caregiver with only the hours, the break and the capacity that they have left."""
    who, made = person.caregiver_id, [step.visit for step in steps if step.visit]
    free_s = [step.end_s + (whole.rules.buffer_s if step.visit else 0) for step in steps[-1:]]
    start_s = max(person.shift_start_s, whole.now_s, log.free_from_s(who), *free_s)
    leaves_s = log.absent_since_s(who)
    if leaves_s <= start_s:
        return replace(person, shift_start_s=start_s, max_visits=0, rest=None, busy=())
    end_s, back_by_s = min(person.shift_end_s, leaves_s), min(person._leaves_s, leaves_s)
    person = replace(person, shift_end_s=end_s, _leaves_s=back_by_s)
    rest = person.rest
    has_no_break_ahead = any(step.kind == "break" for step in steps) or (
        rest is not None
        and (start_s > person.shift_start_s or leaves_s < math.inf)
        and max(rest.earliest_s, start_s) > min(rest.latest_s, person.shift_end_s - rest.duration_s)
    )
    return replace(
        person,
        shift_start_s=start_s,
        rest=None if has_no_break_ahead else rest,
        capacity=max(person.capacity - sum(visit.demand for visit in made), 0),
        max_visits=None if person.max_visits is None else max(person.max_visits - len(made), 0),
    )


def _made_off_route(visits: Sequence[Visit], log: DayLog) -> dict[str, Assignment]:
    """The visits that were made at a known time but in no route. Links count from them."""
    assignments, made = {}, log.with_result(*MADE)
    for visit in visits:
        outcome = log.outcomes[visit.visit_id] if visit.visit_id in made else None
        if outcome and (times := reported_times(outcome, None, visit.duration_s)):
            step = Step(
                kind="visit", start_s=times.start_s, end_s=times.end_s, place=0, visit=visit
            )
            team = (outcome.caregiver_id,) if outcome.caregiver_id else ()
            assignments[visit.visit_id] = Assignment(step, team)
    return assignments


def _done_ahead(remainder: Problem, past: Past, log: DayLog) -> dict[str, Pin]:
    """Pin each visit that was recorded as done before its route began to its place there."""
    pins = {}
    for visit in remainder.visits:
        outcome, booking = log.outcomes.get(visit.visit_id), past.booked.get(visit.visit_id)
        if not outcome or outcome.result not in MADE or not booking:
            continue
        if outcome.caregiver_id in (None, *booking.team) and not past.routes.keys() & booking.team:
            pins[visit.visit_id] = Pin(
                visit_id=visit.visit_id,
                patient_id=visit.patient_id,
                caregiver_ids=booking.team,
                start_s=booking.step.start_s if outcome.start_s is None else outcome.start_s,
            )
    return pins
