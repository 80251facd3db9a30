"""One travel time for each leg that holds whenever the leg can be driven."""

import numpy as np
from numpy.typing import NDArray

from ..._problem import Problem

Seconds = NDArray[np.float64]


def leg_times_s(problem: Problem) -> Seconds:
    """The matrix, with each leg at the worst traffic of the hours in which it can be driven.

    A route that is on time at these prices is on time in the real traffic, so a solver need
    not know the time of day.
    """
    traffic = problem.traffic
    if traffic is None:
        return problem.travel_s
    starts_s, factors = np.array(traffic.starts_s), np.array(traffic.factors)
    first_leave_s, last_leave_s, last_arrival_s = _hours_of_use(problem)
    priced_s = np.empty_like(problem.travel_s)
    for place, free_s in enumerate(problem.travel_s):
        driving_s = np.maximum(free_s - traffic.parking_s, 0)
        until_s = np.minimum(last_leave_s[place] + driving_s * factors.max(), last_arrival_s)
        first = max(int(np.searchsorted(starts_s, first_leave_s[place], side="right")) - 1, 0)
        last = np.maximum(np.searchsorted(starts_s, until_s) - 1, first)
        worst = np.maximum.accumulate(factors[first:])[last - first]
        priced_s[place] = np.ceil(free_s + driving_s * (worst - 1) - 1e-7)
    return priced_s


def _hours_of_use(problem: Problem) -> tuple[Seconds, Seconds, Seconds]:
    """For each place: the first and last time that it can be left, and the last arrival."""
    count = len(problem.travel_s)
    first_leave_s, last_leave_s = np.full(count, np.inf), np.zeros(count)
    last_arrival_s = np.zeros(count)

    def use(place: int, first_s: float, last_s: float, arrival_s: float) -> None:
        first_leave_s[place] = min(first_leave_s[place], first_s)
        last_leave_s[place] = max(last_leave_s[place], last_s)
        last_arrival_s[place] = max(last_arrival_s[place], arrival_s)

    people = problem.caregivers
    opening_s = min((person.shift_start_s for person in people), default=0)
    closing_s = max((person.shift_end_s for person in people), default=0)
    for person, base in zip(people, problem.bases, strict=True):
        use(base.start, person.shift_start_s, person.shift_start_s, 0)
        use(base.end, np.inf, 0, person.shift_end_s)
    for visit, place in zip(problem.visits, problem.visit_places, strict=True):
        latest_s = min(visit.latest_s, closing_s)
        done_s = latest_s + visit.duration_s + problem.rules.buffer_s
        first_s = max(visit.earliest_s, opening_s) + visit.duration_s
        use(place, first_s, done_s, latest_s)
    return first_leave_s, last_leave_s, last_arrival_s
