"""The table of caregivers: their hours, bases, limits and breaks.

A busy time is a fixed part of a caregiver's day, such as a meeting or the gap of a split shift. A
caregiver is under way if they have already set out when the day is replanned.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..._constraints import back_by_s
from ..._problem import Problem
from ..._timetable import Step
from ..data import NOBODY
from ..jit import Records, records
from ..ticks import TickClock


def caregiver_table(
    problem: Problem,
    clock: TickClock,
    busy: Sequence[Sequence[Step]],
    visits: Records,
    match: NDArray[np.uint8],
) -> Records:
    """The search's row for each caregiver, with times in ticks.

    `busy` has each one's busy times, and `match` says for each visit and caregiver how they suit.
    """
    given, whole = problem.caregivers, np.int64
    people = records(
        len(given),
        vehicle=np.uint32,
        under_way=np.bool_,
        start_place=whole,
        end_place=whole,
        start=whole,
        end=whole,  # a later return is overtime
        close=whole,  # a later one is not allowed
        max_visits=whole,
        capacity=np.float64,
        break_length=whole,  # 0 for none
        break_open=whole,
        break_close=whole,
        drained_from=whole,  # the break's last start, or the shift's start; see draining.py
        first_busy=whole,  # a row of the visits
        busy=whole,
        sums_tell_finish=np.bool_,  # a stop's `tail` allows for the busy times, as a walk would
        previous_alike=whole,  # the last earlier caregiver who is alike in everything, or NOBODY
    )
    vehicles = {name: index for index, name in enumerate(problem.travel_by_vehicle, start=1)}
    people.vehicle = [vehicles.get(person.vehicle or "", 0) for person in given]
    people.start_place, people.end_place, people.under_way = zip(*problem.bases, strict=True)
    people.start = clock.up([person.shift_start_s for person in given]).clip(0)
    people.end = clock.down([person.shift_end_s for person in given])
    people.close = clock.down([back_by_s(problem, person) for person in given])
    people.capacity = [person.capacity + 1e-9 for person in given]
    # So many of the shortest visits would fill the shift, which bounds the room that routes need.
    shortest = np.cumsum(np.sort(visits.service[~visits.busy]))
    room = np.searchsorted(shortest, people.close - people.start, "right")
    limits = [np.inf if person.max_visits is None else person.max_visits for person in given]
    people.max_visits = np.minimum(room, limits)
    _fill_breaks(people, problem, clock)
    people.busy = [len(own) for own in busy]
    # A tail counts time off duty, and runs on to a meeting that follows the last visit.
    ends_at_last_visit = problem.objective == "last-visit"
    people.sums_tell_finish = [
        not any(step.off_duty or ends_at_last_visit for step in own) for own in busy
    ]
    people.previous_alike = _previous_alike(people, busy, match)
    people.first_busy = len(problem.visits) + np.cumsum(people.busy) - people.busy
    return people


def _fill_breaks(people: Records, problem: Problem, clock: TickClock) -> None:
    """Fill in the breaks. Someone whose break cannot fit in their shift is given no visits."""
    breaks = [person.rest for person in problem.caregivers]
    people.break_length = clock.up([own.duration_s if own else 0 for own in breaks])
    opens = clock.up([own.earliest_s if own else 0 for own in breaks])
    closes = clock.down([own.latest_s if own else np.inf for own in breaks])
    people.break_open = np.maximum(opens, people.start)
    people.break_close = np.minimum(closes, people.end - people.break_length)
    people.drained_from = np.where(people.break_length > 0, people.break_close, people.start)
    has_break = np.array([own is not None for own in breaks])
    people.max_visits[has_break & (people.break_open > people.break_close)] = 0


def _previous_alike(
    people: Records, busy: Sequence[Sequence[Step]], match: NDArray[np.uint8]
) -> list[int]:
    """For each caregiver, the last earlier one with whom they could trade routes, or NOBODY."""
    last_alike: dict[object, int] = {}
    previous = []
    for index, row in enumerate(people.tolist()):
        traits = (row, tuple(busy[index]), match[:, index].tobytes())
        previous.append(last_alike.get(traits, NOBODY))
        last_alike[traits] = index
    return previous
