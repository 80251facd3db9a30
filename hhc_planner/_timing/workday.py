"""What is fixed in one caregiver's day before any visit is put into it."""

from collections.abc import Callable
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple, Self

from .._care import Break, Caregiver
from .._constraints import back_by_s
from .._problem import CENTRE, Base, Problem, travel_of
from .._timetable import Step
from .driving import drive_s, latest_leave_s


class Workday(NamedTuple):
    """One caregiver's shift, base, break and busy times, with their vehicle's legs."""

    problem: Problem
    person: Caregiver
    base: Base
    leg_s: Callable[[int, int], float]  # between two places, without traffic
    rest: Break | None
    busy: tuple[Step, ...]
    back_by_s: float  # the end of the shift, and any overtime that is allowed

    @classmethod
    def of(cls, problem: Problem, caregiver_index: int) -> Self:
        person, base = problem.caregivers[caregiver_index], problem.bases[caregiver_index]
        leg_s, busy = travel_of(problem, person).item, busy_steps(problem, caregiver_index)
        return cls(problem, person, base, leg_s, person.rest, busy, back_by_s(problem, person))

    def arrival_s(self, origin: int, place: int, leave_s: float) -> float:
        return leave_s + drive_s(self.problem.traffic, self.leg_s(origin, place), leave_s)


def busy_steps(problem: Problem, caregiver_index: int) -> tuple[Step, ...]:
    """Return the caregiver's busy times, cut to what they could attend on a day with no visits.

    So someone who lives far off joins a meeting at the very start of the shift late, and leaves one
    at its very end early. Otherwise such a meeting would cost them the whole day.
    """
    person, base = problem.caregivers[caregiver_index], problem.bases[caregiver_index]
    leg_s, traffic = travel_of(problem, person).item, problem.traffic
    steps, here, free_s = [], base.start, person.shift_start_s
    for busy in sorted(person.busy, key=attrgetter("start_s", "end_s")):
        place = base.end if busy.off_duty else CENTRE
        way_s = 0 if place == here else drive_s(traffic, leg_s(here, place), free_s)
        start_s, end_s = max(busy.start_s, free_s + way_s), min(busy.end_s, person.shift_end_s)
        step = Step(kind="busy", start_s=start_s, end_s=end_s, place=place, off_duty=busy.off_duty)
        if place != base.end:
            leave_s = latest_leave_s(traffic, leg_s(place, base.end), start_s, person.shift_end_s)
            step = replace(step, end_s=min(end_s, leave_s))
        if step.start_s < step.end_s:
            steps.append(step)
            here, free_s = place, step.end_s
    return tuple(steps)
