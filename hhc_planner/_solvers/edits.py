"""Putting visits into routes and taking them out, so that a state stays consistent.

A visit is unplaced while it is in no route. To refresh a route is to work out its times and totals
again, which are its sums. A busy time is a fixed part of a caregiver's day, such as a meeting or
the gap of a split shift. An agreed start is the one time fixed for a synchronised visit, whose
start matters to other routes too (see state.py).
"""

import numpy as np

from .data import NOBODY, ProblemData
from .jit import Records, inline, kernel
from .labels import OWED, TAKEN, StopLabel, store
from .refresh import refresh, refresh_stops
from .spread import NormalTime
from .state import State, partner_route, position_of
from .ticks import NEVER


@kernel
def clear(data: ProblemData, state: State) -> None:
    """Leave every visit unplaced, and each route with its busy times alone."""
    for visit in range(len(data.visits)):
        state.route_of[visit, 0] = state.route_of[visit, 1] = NOBODY
        state.unplaced[visit] = visit
    state.counts.unplaced = data.rules.visit_count
    for route in range(len(state.routes)):
        person, sums, start = data.caregivers[route], state.routes[route], state.stops[route, 0]
        start.visit, start.place, start.ready = NOBODY, person.start_place, person.start
        sums.length, sums.drained_from = 0, person.drained_from
        sums.walked = data.rules.prices_starts or person.break_length > 0 or person.busy > 0
        label = StopLabel(
            person.start, person.start, 0.0, 0, 0.0, NormalTime(float(person.start), 0.0)
        )
        store(state.labels[route, 0, OWED], label)
        store(state.labels[route, 0, TAKEN], label)
        state.labels[route, 0, TAKEN if person.break_length else OWED].ready = NEVER
        for index in range(person.busy):
            put(data, state, person.first_busy + index, route, index)
        refresh(data, state, route)


@inline
def fill(data: ProblemData, stop: Records, visit: int) -> None:
    """Copy a visit's place, window and length into a stop."""
    given = data.visits[visit]
    stop.visit, stop.place, stop.service = visit, given.place, given.service
    stop.open, stop.close = given.open, given.close
    stop.has_gaps, stop.synchronised = given.gaps > 0, given.synchronised
    stop.others_mean = stop.others_variance = 0


@inline
def put(data: ProblemData, state: State, visit: int, route: int, after: int) -> Records:
    """Add a stop behind position `after`, and return it. The caller must refresh the route."""
    stops, sums = state.stops[route], state.routes[route]
    for position in range(sums.length + 1, after, -1):
        stops[np.uint64(position + 1)] = stops[np.uint64(position)]
    stop = stops[after + 1]
    state.route_of[visit, 0 if state.route_of[visit, 0] == NOBODY else 1] = route
    fill(data, stop, visit)
    stop.leg = 0
    _count(data, sums, stop, 1)
    return stop


@inline
def _count(data: ProblemData, sums: Records, stop: Records, sign: int) -> None:
    """Add a stop to its route's sums, or take it off them."""
    sums.length += sign
    sums.travel += sign * stop.leg
    sums.care += sign * data.visits[stop.visit].care
    sums.load += sign * data.visits[stop.visit].demand


@kernel
def agree_start(data: ProblemData, state: State, visit: int, start: int) -> None:
    """Fix a synchronised visit's start in each route that it is in."""
    state.starts[visit] = start
    for member in range(data.visits[visit].staff):
        route = state.route_of[visit, member]
        position = position_of(state, route, visit)
        stop = state.stops[route, position]
        stop.open = stop.close = start
        refresh_stops(data, state, route, position, position)


@kernel
def remove(data: ProblemData, state: State, route: int, first: int, count: int) -> None:
    """Unplace the visits among `count` stops from position `first`, from partners' routes too."""
    stops, sums, kept = state.stops[route], state.routes[route], first
    for position in range(first, sums.length + 2):
        stop = stops[np.uint64(position)]
        if position >= first + count or data.visits[stop.visit].busy:
            stops[np.uint64(kept)] = stop
            kept += 1
            continue
        partner = partner_route(state, stop.visit, route)
        state.route_of[stop.visit, 0] = state.route_of[stop.visit, 1] = NOBODY
        leave_unplaced(state, stop.visit)
        _count(data, sums, stop, -1)
        if partner != NOBODY:
            _drop(data, state, partner, stop.visit)
    refresh_stops(data, state, route, first, first - 1)


@inline
def remove_visit(data: ProblemData, state: State, visit: int) -> None:
    route = state.route_of[visit, 0]
    remove(data, state, route, position_of(state, route, visit), 1)


@inline
def _drop(data: ProblemData, state: State, route: int, visit: int) -> None:
    """Take a two-person visit out of the partner's route."""
    stops, sums, first = state.stops[route], state.routes[route], position_of(state, route, visit)
    _count(data, sums, stops[first], -1)
    for position in range(first, sums.length + 2):
        stops[np.uint64(position)] = stops[np.uint64(position + 1)]
    refresh_stops(data, state, route, first, first - 1)


@inline
def leave_unplaced(state: State, visit: int) -> None:
    """Add a visit that is in no route to the list of the unplaced."""
    state.unplaced[state.counts.unplaced] = visit
    state.counts.unplaced += 1


@inline
def strike_from_unplaced(state: State, visit: int) -> None:
    """Take a visit off the list of the unplaced, whose last entry fills the hole."""
    index = 0
    while state.unplaced[index] != visit:
        index += 1
    state.counts.unplaced -= 1
    state.unplaced[index] = state.unplaced[state.counts.unplaced]
