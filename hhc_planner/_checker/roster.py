"""Checks that a caregiver keeps their shift, their break and their busy times."""

from collections.abc import Iterator

from .._care import Busy, clock
from .._problem import CENTRE, Problem, travel_of
from .._timetable import Step
from .itinerary import Itinerary
from .times import TRAFFIC_ROUNDING_S, in_order, same, time_in_traffic_s

# A busy time may end this much early, since the timetable starts the next leg on a whole second.
_ROUNDING_S = TRAFFIC_ROUNDING_S + 1


def roster_faults(problem: Problem, itinerary: Itinerary) -> Iterator[str]:
    yield from _shift_faults(problem, itinerary)
    yield from _break_faults(itinerary)
    yield from _invented_busy_faults(itinerary)
    if itinerary.has_visits_ahead:
        yield from _missed_busy_faults(problem, itinerary)


def _shift_faults(problem: Problem, itinerary: Itinerary) -> Iterator[str]:
    person, ahead = itinerary.person, [step for step in itinerary.steps if not step.begun]
    if ahead and itinerary.free_from_s and not in_order(itinerary.free_from_s, ahead[0].start_s):
        yield f"a new step begins before {clock(itinerary.free_from_s)}, when they are free"
    # Someone under way with no visits left has to come back, whatever the time.
    if not itinerary.has_visits_ahead and (itinerary.steps[0].begun or not ahead):
        return
    work = [step for step in ahead if step.kind != "break"]
    if not all(in_order(person.shift_start_s, step.start_s) for step in work):
        yield "leaves before the shift starts"
    back_by_s = min(person.shift_end_s + problem.rules.overtime_s, person._leaves_s)
    if itinerary.has_visits_ahead and not in_order(work[-1].end_s, back_by_s):
        yield "returns after the shift ends"


def _break_faults(itinerary: Itinerary) -> Iterator[str]:
    person, owed = itinerary.person, itinerary.person.rest
    breaks = [step for step in itinerary.steps if step.kind == "break"]
    if not breaks:
        if owed and itinerary.has_visits_ahead:
            last_chance_s = min(owed.latest_s, person.shift_end_s - owed.duration_s)
            if last_chance_s < owed.earliest_s:  # it never fitted
                last_chance_s = person.shift_start_s
            if itinerary.free_from_s <= max(last_chance_s, person.shift_start_s):
                yield "the break is missing"
        return
    if (rest := breaks[-1]).begun:
        return
    if owed is None or len(breaks) > 1:
        yield "takes a break that the roster does not give"
        return
    if not same(rest.end_s - rest.start_s, owed.duration_s):
        yield f"the break does not last its {owed.duration_s:g} s"
    if not in_order(owed.earliest_s, rest.start_s, owed.latest_s):
        yield "the break starts outside its window"
    if not in_order(person.shift_start_s, rest.start_s, rest.end_s, person.shift_end_s):
        yield "the break lies outside the shift"


def _place_of(busy: Busy, itinerary: Itinerary) -> int:
    return itinerary.base.end if busy.off_duty else CENTRE


def _belongs_to(step: Step, busy: Busy, itinerary: Itinerary) -> bool:
    """Whether the step lies within this busy time, and in its place."""
    is_alike = (step.place, step.off_duty) == (_place_of(busy, itinerary), busy.off_duty)
    return is_alike and in_order(busy.start_s, step.start_s, step.end_s, busy.end_s)


def _invented_busy_faults(itinerary: Itinerary) -> Iterator[str]:
    for step in itinerary.steps:
        is_given = any(_belongs_to(step, busy, itinerary) for busy in itinerary.person.busy)
        if step.kind == "busy" and not step.begun and not is_given:
            yield "has a busy time that the roster does not give"


def _missed_busy_faults(problem: Problem, itinerary: Itinerary) -> Iterator[str]:
    """Find the busy times that are left out or cut short.

    Each is owed from when the caregiver could be there by going straight, until they must leave to
    be back by the shift's end.
    """
    person, base = itinerary.person, itinerary.base
    matrix = travel_of(problem, person)

    def arrival_s(origin: int, place: int, leave_s: float) -> float:
        if origin == place:
            return leave_s
        return leave_s + time_in_traffic_s(problem.traffic, leave_s, matrix[origin, place])

    def must_go_home(place: int, time_s: float) -> bool:
        """Whether someone at `place` has to set off by then, to be back by the shift's end."""
        return in_order(person.shift_end_s, arrival_s(place, base.end, time_s + _ROUNDING_S) + 1)

    here = [base.start, *(step.place for step in itinerary.steps if step.begun)][-1]
    free_s = max(person.shift_start_s, itinerary.free_from_s)
    kept = [step for step in itinerary.steps if step.kind == "busy" and not step.begun]
    for busy in sorted(person.busy, key=lambda busy: (busy.start_s, busy.end_s)):
        place = _place_of(busy, itinerary)
        rounding_s = TRAFFIC_ROUNDING_S if problem.traffic and place != here else 0
        due_s = max(busy.start_s, arrival_s(here, place, free_s) + rounding_s)
        if kept and _belongs_to(kept[0], busy, itinerary):
            step = kept.pop(0)
            here, free_s = place, step.end_s
            stays = in_order(busy.end_s, step.end_s) or must_go_home(place, step.end_s)
            if not (in_order(step.start_s, due_s) and stays):
                yield f"the busy time at {clock(busy.start_s)} is cut short"
        elif not in_order(busy.end_s, due_s) and not must_go_home(place, due_s):
            yield f"the busy time at {clock(busy.start_s)} is missing"
