"""When and by whom visits were made, as far as that was recorded."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from .._bookings import Booking
from .._day_log import DayLog, Period
from .._events import Outcome
from .._problem import Problem
from .._timetable import Step


class RecordedVisit(NamedTuple):
    step: Step  # at its recorded times
    planned_s: float  # its start in this caregiver's plan; -inf if it was not in it


def recorded_visits(
    problem: Problem, booked: Mapping[str, Booking], log: DayLog
) -> Iterator[tuple[str, dict[str, RecordedVisit]]]:
    """The id of each visit that was done at a known time, and its record for each who made it."""
    done = log.with_outcome("done")
    unbooked = {
        visit.visit_id: Booking(
            Step(kind="visit", start_s=0, end_s=visit.duration_s, place=place, visit=visit), ()
        )
        for visit, place in zip(problem.visits, problem.visit_places, strict=True)
        if visit.visit_id in done
    }
    bookings = {**unbooked, **booked}
    for visit_id in sorted(done & bookings.keys()):
        outcome, (step, team) = log.outcomes[visit_id], bookings[visit_id]
        times = recorded_times(outcome, step.start_s if team else None, step.end_s - step.start_s)
        if times is None:
            continue
        by, timed = outcome.caregiver_id, replace(step, start_s=times.start_s, end_s=times.end_s)
        if by and by not in team and len(team) < 2:
            yield visit_id, {by: RecordedVisit(timed, -math.inf)}
        else:
            yield visit_id, dict.fromkeys(team, RecordedVisit(timed, step.start_s))


def recorded_times(outcome: Outcome, planned_s: float | None, duration_s: float) -> Period | None:
    """A missing start or end is filled in from the plan. None if neither was recorded."""
    start_s, end_s = outcome.start_s, outcome.end_s
    if start_s is not None:
        return Period(start_s, start_s + duration_s if end_s is None else end_s)
    if end_s is None:
        return None
    if planned_s is not None and planned_s < end_s:
        return Period(planned_s, end_s)
    return Period(max(end_s - duration_s, 0), end_s)
