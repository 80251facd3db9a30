"""Whether the coordinator's pins can hold and, where one cannot, why not and what would."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from .._assignments import assignments_of, steps_by_caregiver
from .._care import Visit, clock
from .._constraints import available_ids, own_windows
from .._errors import InputError
from .._ledger import MADE, DayLog, Pin
from .._messages import Message
from .._problem import Problem
from .._solvers import solve
from .._timetable import Timetable
from .._timetabling import make_timetable
from .problems import with_its_own_places, without
from .restrictions import joined, of_pin

_ITERATIONS_PER_PIN = 200


def pins_that_hold(
    remainder: Problem, fixed: Mapping[str, Pin], log: DayLog, new: Sequence[Pin]
) -> dict[str, Pin]:
    """Those of the `fixed` and the logged pins that can be kept together, by visit id.

    Raises InputError, with what would work instead, if one of the `new` pins cannot.
    """
    done = log.with_result(*MADE)
    to_make = {visit.visit_id: visit for visit in remainder.visits if visit.visit_id not in done}
    logged = {v: _still_possible(remainder, pin) for v, pin in log.pins.items() if v in to_make}
    accepted = {v: pin for v, pin in logged.items() if pin.caregiver_ids or pin.start_s is not None}
    accepted = {v: pin for v, pin in accepted.items() if all(v != each.visit_id for each in new)}
    accepted |= fixed
    for entry in _pins_alone(remainder, accepted).unassigned if accepted else ():
        del accepted[entry.visit.visit_id]
    for asked in new:
        if (visit := to_make.get(asked.visit_id)) is None:
            raise InputError(Message("pins.not_to_make", visit=asked.visit_id))
        pin = logged[asked.visit_id].updated_by(asked)
        why = next(_broken_rules(remainder, visit, pin), None) or _obstacle(
            remainder, accepted, pin
        )
        if why:
            advice = _what_would_work(remainder, accepted, pin)
            raise InputError(Message("pins.refused", visit=visit.visit_id, why=why, advice=advice))
        accepted[visit.visit_id] = pin
    return accepted


def _still_possible(remainder: Problem, pin: Pin) -> Pin:
    """The pin without a caregiver who has left, or a time that has passed."""
    available = available_ids(remainder)
    has_passed = pin.start_s is not None and pin.start_s < remainder.now_s
    return replace(
        pin,
        caregiver_ids=tuple(who for who in pin.caregiver_ids if who in available),
        start_s=None if has_passed else pin.start_s,
    )


def _pins_alone(remainder: Problem, pins: Mapping[str, Pin]) -> Timetable:
    """Plan only the pinned visits, to see whether the pins can hold at all."""
    others = {visit.visit_id for visit in remainder.visits} - pins.keys()
    pinned = {visit_id: of_pin(pin) for visit_id, pin in pins.items()}
    problem = replace(
        without(remainder, others), _restrictions=joined(remainder._restrictions, pinned)
    )
    problem = with_its_own_places(problem)
    solution = solve(problem, iterations=_ITERATIONS_PER_PIN * len(pins), workers=1)
    return make_timetable(problem, solution)


def _broken_rules(remainder: Problem, visit: Visit, pin: Pin) -> Iterator[Message]:
    """Say which of the visit's own rules the pin breaks."""
    on_duty = {person.caregiver_id: person for person in remainder.caregivers}
    team = pin.caregiver_ids
    if len(team) > visit.staff:
        yield Message("pins.too_many", count=visit.staff)
    for who in team:
        if who not in available_ids(remainder):
            yield Message("pins.not_available", caregiver=who)
        elif who in visit.excluded_caregivers:
            yield Message("pins.excluded", caregiver=who)
    if len(team) == visit.staff:
        if visit.caregiver not in (None, *team):
            yield Message("pins.other_required", caregiver=visit.caregiver)
        if not any(visit.skills <= on_duty[who].skills for who in team):
            lacking = sorted(visit.skills - on_duty[team[0]].skills)
            yield Message("pins.no_skill", caregiver=team[0], skills=lacking)
    if pin.start_s is not None and pin.start_s < remainder.now_s:
        yield Message("pins.has_passed", time=clock(pin.start_s))
    windows = own_windows(remainder, visit)
    if pin.start_s is not None and not any(low <= pin.start_s <= high for low, high in windows):
        ranges = [f"{clock(low)}–{clock(high)}" for low, high in windows]
        yield Message("pins.outside_window", time=clock(pin.start_s), windows=ranges)


def _obstacle(remainder: Problem, accepted: Mapping[str, Pin], pin: Pin) -> str | None:
    """Say why the pin cannot hold beside the accepted ones, or return None if it can."""
    if not _pins_alone(remainder, {**accepted, pin.visit_id: pin}).unassigned:
        return None
    if left_out := _pins_alone(remainder, {pin.visit_id: pin}).unassigned:
        return left_out[0].detail
    in_the_way = [
        visit_id
        for visit_id, other in accepted.items()
        if _pins_alone(remainder, {visit_id: other, pin.visit_id: pin}).unassigned
    ]
    return Message("pins.other_pins", visits=in_the_way or list(accepted))


def _what_would_work(remainder: Problem, accepted: Mapping[str, Pin], pin: Pin) -> Message:
    """Advise the nearest pin that holds: another time, other caregivers, or both."""
    at_any_time, by_anyone = replace(pin, start_s=None), replace(pin, caregiver_ids=())
    for looser in dict.fromkeys([at_any_time, by_anyone, replace(by_anyone, start_s=None)]):
        if looser == pin or (found := _booked_as(remainder, accepted, looser)) is None:
            continue
        on_the_minute = replace(found, start_s=math.ceil((found.start_s or 0) / 60) * 60)
        if _booked_as(remainder, accepted, on_the_minute):
            time = clock(on_the_minute.start_s or 0)
            return Message("pins.would_work", caregivers=list(found.caregiver_ids), time=time)
    return Message("pins.nothing_works")


def _booked_as(remainder: Problem, accepted: Mapping[str, Pin], pin: Pin) -> Pin | None:
    """The caregivers and time that the visit gets under this pin, or None if it gets none."""
    timetable = _pins_alone(remainder, {**accepted, pin.visit_id: pin})
    if timetable.unassigned:
        return None
    step, team = assignments_of(steps_by_caregiver(timetable.routes))[pin.visit_id]
    return replace(pin, caregiver_ids=team, start_s=step.start_s)
