"""From a search's state back to a `Solution`.

Synchronised visits, whose start matters to other routes, keep their starts. So do those with a
promise, the start that the patient was told, and those on a route with a busy time such as a
meeting.
"""

import numpy as np

from .._problem import Solution
from .data import NOBODY, ProblemData
from .jit import Ints
from .labels import OWED, TAKEN
from .state import State


def to_solution(data: ProblemData, state: State, iterations: int, workers: int = 1) -> Solution:
    """The routes of `state`, with the starts and breaks that the timetable must not move."""
    rules, is_visit = data.rules, ~data.visits.busy
    routes, starts_s = [], dict[int, float]()
    for route, length in enumerate(state.routes.length):
        stops = state.stops[route, 1 : length + 1]
        visits = stops.visit
        routes.append(tuple(visits[is_visit[visits]].tolist()))
        fixed = stops.synchronised | (data.visits.promise[visits] != NOBODY)
        # The starts also tell on which side of a busy time each visit lies.
        fixed |= not is_visit[visits].all()
        fixed &= is_visit[visits]
        if fixed.any():
            starts = _starts(state, route)[fixed] / rules.ticks_per_s
            starts_s.update(zip(visits[fixed].tolist(), starts.tolist(), strict=True))
    order = _roster_order(data, routes)
    # The timetable would put the break where it is best for the objective alone.
    takes_break = (data.caregivers.break_length > 0) & (rules.on_time or rules.has_promises)
    return Solution(
        routes=tuple(routes[source] for source in order),
        unassigned=tuple(np.flatnonzero(is_visit & (state.route_of[:, 0] == NOBODY)).tolist()),
        starts_s=starts_s,
        break_starts_s={
            route: float(state.routes.break_start[source] / rules.ticks_per_s)
            for route, source in enumerate(order)
            if takes_break[route] and routes[source]
        },
        iterations=iterations,
        workers=workers,
    )


def _starts(state: State, route: int) -> Ints:
    """The start of each of the route's stops, with the break where the route has it."""
    sums = state.routes[route]
    positions = np.arange(1, sums.length + 1)
    stops = timed = state.stops[route, positions]
    if sums.walked:
        timed = state.labels[
            route, positions, np.where(positions < sums.break_position, OWED, TAKEN)
        ]
    return np.asarray(timed.ready - stops.service, np.int64)


def _roster_order(data: ProblemData, routes: list[tuple[int, ...]]) -> list[int]:
    """For each caregiver, the route of the search that they are given.

    Caregivers who are alike in everything trade routes, so that the first in the table do the work.
    """
    previous_alike, order = data.caregivers.previous_alike.tolist(), list(range(len(routes)))
    for route in range(len(routes)):
        holder = route
        while (alike := previous_alike[holder]) != NOBODY and not routes[order[alike]]:
            order[alike], order[holder], holder = order[holder], order[alike], alike
    return order
