"""The paper's construction: routes grow at their ends, by the visit that would finish first."""

from typing import NamedTuple

import numpy as np

from .breaks import finish_after_insertion
from .day import NEVER, NOBODY, QUALIFIED, Day
from .jit import Ints, Rng, inline, kernel, uniform
from .plan import Plan, has_room, is_spare, put, refresh
from .waiting import is_tabu

# The paper's search options.
SEARCH_OPTIONS = BEST_VEHICLE, FIRST_VEHICLE, ALTERNATE, AT_RANDOM = 1, 2, 3, 4

_STALE = -2


class Offers(NamedTuple):
    """Each route's next visit, kept until that visit is taken or the route grows."""

    visit: Ints
    finish: Ints


def new_offers(day: Day) -> Offers:
    return Offers(*np.zeros((2, len(day.caregivers)), np.int64))


@kernel
def construct(day: Day, plan: Plan, offers: Offers, tabu: Ints, option: int, rng: Rng) -> None:
    """Append unplaced visits until none fits. Pinned visits are left to the caller."""
    for route in range(len(plan.routes)):
        offers.visit[route] = _STALE
    by_best = option != FIRST_VEHICLE
    while plan.tally[0].unplaced:
        if option == AT_RANDOM:
            by_best = uniform(rng) < 0.5
        route = _offering_route(day, plan, offers, tabu, by_best)
        if route == NOBODY:
            return
        visit = offers.visit[route]
        if by_best:
            route = _nearest_route(day, plan, tabu, visit, route)
        _append(day, plan, visit, route)
        for other in range(len(plan.routes)):
            if other == route or offers.visit[other] == visit:
                offers.visit[other] = _STALE
        if option == ALTERNATE:
            by_best = not by_best


@kernel
def construct_by_due_date(day: Day, plan: Plan, tabu: Ints, by_due_date: Ints) -> None:
    """The fallback: take visits as their windows close, each by whoever finishes it first."""
    for visit in by_due_date:
        best_route, best_finish = NOBODY, NEVER
        for route in range(len(plan.routes)):
            finish = _finish_at_end(day, plan, tabu, visit, route)
            if finish < best_finish:
                best_route, best_finish = route, finish
        if best_route != NOBODY:
            _append(day, plan, visit, best_route)


@kernel
def _offering_route(day: Day, plan: Plan, offers: Offers, tabu: Ints, by_best: bool) -> int:
    """The route with the earliest offer, or the first with any. Routes in use go first."""
    for in_use in (True, False):
        best = NOBODY
        for route in range(len(plan.routes)):
            if (plan.routes[route].length > 0) != in_use or is_spare(day, plan, route):
                continue
            if offers.visit[route] == _STALE:
                _make_offer(day, plan, offers, tabu, route)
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
def _make_offer(day: Day, plan: Plan, offers: Offers, tabu: Ints, route: int) -> None:
    offers.visit[route], offers.finish[route] = NOBODY, NEVER
    last = plan.stops[route, plan.routes[route].length]
    for index in range(plan.tally[0].unplaced):
        visit = plan.unplaced[index]
        given = day.visits[visit]
        start = max(last.ready + day.leg[last.place, given.place], given.open)
        if start <= given.close and start + given.service < offers.finish[route]:
            finish = _finish_at_end(day, plan, tabu, visit, route)
            if finish < offers.finish[route]:
                offers.visit[route], offers.finish[route] = visit, finish


@kernel
def _nearest_route(day: Day, plan: Plan, tabu: Ints, visit: int, nearest: int) -> int:
    legs = day.leg_into[day.visits[visit].place]
    shortest = legs[plan.stops[nearest, plan.routes[nearest].length].place]
    for route in range(len(plan.routes)):
        length = plan.routes[route].length
        leg = legs[plan.stops[route, length].place]
        if length and leg < shortest and _finish_at_end(day, plan, tabu, visit, route) < NEVER:
            nearest, shortest = route, leg
    return nearest


@inline
def _finish_at_end(day: Day, plan: Plan, tabu: Ints, visit: int, route: int) -> int:
    """When `visit` would end as the route's last, or NEVER if it may not be."""
    given, person, length = day.visits[visit], day.caregivers[route], plan.routes[route].length
    last = plan.stops[route, length]
    start = max(last.ready + day.leg[last.place, given.place], given.open)
    finish = int(start + given.service)
    if start > given.close or finish + day.leg[given.place, person.end_place] > person.end:
        return NEVER
    if given.pinned or day.fit[visit, route] & QUALIFIED != QUALIFIED:
        return NEVER
    if not has_room(day, plan, route, visit) or is_tabu(tabu, last.visit, visit):
        return NEVER
    if person.rest:
        stops, opens, closes = plan.stops[route], given.open, given.close
        if finish_after_insertion(day, person, stops, length, given, opens, closes) == NEVER:
            return NEVER
    return finish


@kernel
def _append(day: Day, plan: Plan, visit: int, route: int) -> None:
    put(day, plan, visit, route, plan.routes[route].length)
    refresh(day, plan, route)
    index = 0
    while plan.unplaced[index] != visit:
        index += 1
    plan.tally[0].unplaced -= 1
    plan.unplaced[index] = plan.unplaced[plan.tally[0].unplaced]
