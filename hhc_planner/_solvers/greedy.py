"""The paper's construction: routes grow at their ends, by the visit that would finish first.

A route's offer is the unplaced visit that it could finish first as its next. The search option says
which route gets a visit: the best one, the first with an offer, those two in turn, or either at
random. `tabu` lists the forbidden legs (see paper_operators.py), and state.py says what
synchronised visits are.
"""

from dataclasses import dataclass

import numpy as np

from .data import NOBODY, QUALIFIED, ProblemData
from .edits import put, strike_from_unplaced
from .jit import Ints, Rng, inline, kernel, uniform
from .paper_operators import is_tabu
from .refresh import refresh
from .state import State, has_room, is_spare
from .structs import Struct
from .ticks import NEVER
from .timing import drive

# The paper's search options.
SEARCH_OPTIONS = BEST_VEHICLE, FIRST_VEHICLE, ALTERNATE, AT_RANDOM = 1, 2, 3, 4

_STALE = -2


@dataclass(frozen=True)
class Offers(Struct):
    """Each route's next visit, kept until that visit is taken or the route grows."""

    visit: Ints
    finish: Ints


def new_offers(data: ProblemData) -> Offers:
    return Offers(*np.zeros((2, len(data.caregivers)), np.int64))


@kernel
def construct(
    data: ProblemData, state: State, offers: Offers, tabu: Ints, option: int, rng: Rng
) -> None:
    """Append unplaced visits until none fits. Synchronised visits are left to the caller."""
    for route in range(len(state.routes)):
        offers.visit[route] = _STALE
    by_best = option != FIRST_VEHICLE
    while state.counts.unplaced:
        if option == AT_RANDOM:
            by_best = uniform(rng) < 0.5
        route = _offering_route(data, state, offers, tabu, by_best)
        if route == NOBODY:
            return
        visit = offers.visit[route]
        if by_best:
            route = _nearest_route(data, state, tabu, visit, route)
        _append(data, state, visit, route)
        for other in range(len(state.routes)):
            if other == route or offers.visit[other] == visit:
                offers.visit[other] = _STALE
        if option == ALTERNATE:
            by_best = not by_best


@kernel
def construct_by_due_date(data: ProblemData, state: State, tabu: Ints, by_due_date: Ints) -> None:
    """The fallback: take visits as their windows close, each by whoever finishes it first."""
    for visit in by_due_date:
        best_route, best_finish = NOBODY, NEVER
        for route in range(len(state.routes)):
            finish = _finish_at_end(data, state, tabu, visit, route)
            if finish < best_finish:
                best_route, best_finish = route, finish
        if best_route != NOBODY:
            _append(data, state, visit, best_route)


@kernel
def _offering_route(
    data: ProblemData, state: State, offers: Offers, tabu: Ints, by_best: bool
) -> int:
    """The route with the earliest offer, or the first with any. Routes in use go first."""
    for in_use in (True, False):
        best = NOBODY
        for route in range(len(state.routes)):
            if (state.routes[route].length > 0) != in_use or is_spare(data, state, route):
                continue
            if offers.visit[route] == _STALE:
                _make_offer(data, state, offers, tabu, route)
            if offers.visit[route] == NOBODY:
                continue
            if not by_best:
                return route
            if best == NOBODY or offers.finish[route] < offers.finish[best]:
                best = route
        if best != NOBODY:
            return best
    return NOBODY


@kernel
def _make_offer(data: ProblemData, state: State, offers: Offers, tabu: Ints, route: int) -> None:
    """Find the unplaced visit that would end first as this route's next."""
    offers.visit[route], offers.finish[route] = NOBODY, NEVER
    last = state.stops[route, state.routes[route].length]
    legs = data.leg[data.caregivers[route].vehicle, last.place]
    for index in range(state.counts.unplaced):
        visit = state.unplaced[index]
        given = data.visits[visit]
        start = max(last.ready + drive(data, legs[given.place], last.ready), given.open)
        if start <= given.close and start + given.service < offers.finish[route]:
            finish = _finish_at_end(data, state, tabu, visit, route)
            if finish < offers.finish[route]:
                offers.visit[route], offers.finish[route] = visit, finish


@kernel
def _nearest_route(data: ProblemData, state: State, tabu: Ints, visit: int, nearest: int) -> int:
    """The route in use that can take the visit next by the shortest leg, or else `nearest`."""
    legs = data.leg_into[0, data.visits[visit].place]
    shortest = legs[state.stops[nearest, state.routes[nearest].length].place]
    for route in range(len(state.routes)):
        length = state.routes[route].length
        leg = legs[state.stops[route, length].place]
        if length and leg < shortest and _finish_at_end(data, state, tabu, visit, route) < NEVER:
            nearest, shortest = route, leg
    return nearest


@inline
def _finish_at_end(data: ProblemData, state: State, tabu: Ints, visit: int, route: int) -> int:
    """When `visit` would end as the route's last, or NEVER if it may not be."""
    given, person, length = data.visits[visit], data.caregivers[route], state.routes[route].length
    last = state.stops[route, length]
    legs = data.leg[person.vehicle]
    start = max(last.ready + drive(data, legs[last.place, given.place], last.ready), given.open)
    finish = int(start + given.service)
    back = finish + drive(data, legs[given.place, person.end_place], finish)
    if start > given.close or back > person.end:
        return NEVER
    if given.synchronised or data.match[visit, route] & QUALIFIED != QUALIFIED:
        return NEVER
    if not has_room(data, state, route, visit) or is_tabu(tabu, last.visit, visit):
        return NEVER
    return finish


@kernel
def _append(data: ProblemData, state: State, visit: int, route: int) -> None:
    put(data, state, visit, route, state.routes[route].length)
    refresh(data, state, route)
    strike_from_unplaced(state, visit)
