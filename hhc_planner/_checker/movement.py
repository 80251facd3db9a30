"""Checks that a caregiver does one thing at a time, and gets from place to place by driving."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from .._problem import Problem, travel_of
from .._timetable import Step
from .itinerary import Itinerary
from .times import TRAFFIC_ROUNDING_S, in_order, same, time_in_traffic_s


def movement_faults(problem: Problem, itinerary: Itinerary) -> Iterator[str]:
    steps, here = itinerary.steps, itinerary.base.start
    for position, step in enumerate(steps):
        if not in_order(step.start_s, step.end_s):
            yield f"{_name(steps, position)} ends before it begins"
        if step.kind != "drive" and step.place != here:
            yield f"{_name(steps, position)} is not where the caregiver is"
        if step.kind == "drive" and not step.begun:
            matrix_s = float(travel_of(problem, itinerary.person)[here, step.place])
            needed_s = time_in_traffic_s(problem.traffic, step.start_s, matrix_s)
            rounding_s = TRAFFIC_ROUNDING_S if problem.traffic else 0
            if not in_order(needed_s, given_s := step.end_s - step.start_s, needed_s + rounding_s):
                yield f"{_name(steps, position)} takes {needed_s:.10g} s, not {given_s:.10g} s"
        here = step.place
    if here != itinerary.base.end:
        yield "the route does not end at the base"
    first = next((index for index, step in enumerate(steps) if step.kind == "drive"), None)
    if first is not None and not same(itinerary.depart_s, steps[first].start_s):
        yield f"the departure is not when {_name(steps, first)} begins"
    yield from _order_faults(steps, problem.rules.buffer_s)


def _order_faults(steps: Sequence[Step], buffer_s: float) -> Iterator[str]:
    """Find the steps that begin before the one before them, and its buffer, are over."""
    for position, (before, step) in enumerate(pairwise(steps), start=1):
        if step.begun and not before.begun:
            yield f"{_name(steps, position)} has begun, but the step before it has not"
        owed_s = buffer_s if before.visit and not step.begun else 0
        if in_order(before.end_s + owed_s, step.start_s):
            continue
        first, second = _name(steps, position - 1), _name(steps, position)
        if before.kind == "break":
            yield f"the break overlaps {second}"
        elif step.kind == "break":
            yield f"the break overlaps {first}{' or its buffer' if before.visit else ''}"
        elif before.kind == "drive" and step.kind != "drive":
            yield f"{second} starts before the arrival"
        else:
            yield f"{second} begins before {first}{' and its buffer are' if owed_s else ' is'} over"


def _name(steps: Sequence[Step], position: int) -> str:
    """Describe a step for a fault's sentence, as in "the drive to visit V1"."""
    step = steps[position]
    if step.visit:
        return f"visit {step.visit.visit_id}"
    if step.kind != "drive":
        return "the break" if step.kind == "break" else "a busy time"
    goals = (at for at in range(position, len(steps)) if steps[at].kind in ("visit", "busy"))
    goal = next(goals, None)
    return "the drive back" if goal is None else f"the drive to {_name(steps, goal)}"
