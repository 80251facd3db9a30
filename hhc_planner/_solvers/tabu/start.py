"""The first plan: the paper's greedy one, or what still fits of a given one."""

import numpy as np

from ..._problem import Solution
from ..day import NOBODY, Day
from ..greedy import FIRST_VEHICLE, Offers, construct, new_offers
from ..jit import Ints, entry_point, kernel
from ..plan import Plan, clear, position_of, put, refresh, remove
from .chain import Chain
from .insertion import Round, Workspace
from .pinned import settle
from .recreate import recreate


def first_plan(day: Day, chain: Chain, start: Solution | None, greedy: bool) -> Plan:
    given = np.zeros((0, 3), np.int64) if start is None else _given_stops(day, start)
    this = Round(0, 0, travel=1.0, mean_work=0.0, blink_rate=0.0, shortlist=0, opens_route=False)
    _build(day, chain.trial, given, new_offers(day), greedy and start is None, this, chain.space)
    return chain.trial


def _given_stops(day: Day, start: Solution) -> Ints:
    """Rows of route, visit and fixed start, for the visits that the solution holds in full."""
    routes_of: dict[int, list[int]] = {}
    routes = start.routes[: len(day.caregivers)]
    for route, visits in enumerate(routes):
        for visit in visits:
            routes_of.setdefault(visit, []).append(route)
    fixed = {visit: round(time_s * day.ticks_per_s) for visit, time_s in start.starts_s.items()}

    def is_usable(visit: int) -> bool:
        given, seats = day.visits[visit], routes_of[visit]
        if not len(seats) == len(set(seats)) == given.staff:
            return False
        return not given.pinned or given.open <= fixed.get(visit, NOBODY) <= given.close

    usable = {visit for visit in routes_of if 0 <= visit < len(day.visits) and is_usable(visit)}
    for visit in sorted(usable):
        rivals = usable.intersection(day.rivals[visit].tolist())
        if any(_overlap(day, fixed, visit, rival) for rival in rivals):
            usable.remove(visit)
    rows = [
        (route, visit, fixed.get(visit, 0))
        for route, visits in enumerate(routes)
        for visit in visits
        if visit in usable
    ]
    return np.array(rows, np.int64).reshape(-1, 3)


def _overlap(day: Day, fixed: dict[int, int], one: int, other: int) -> bool:
    ends = [fixed[visit] + day.visits[visit].service - day.goal.buffer for visit in (one, other)]
    return bool(fixed[one] < ends[1] and fixed[other] < ends[0])


@entry_point
def _build(
    day: Day, plan: Plan, given: Ints, offers: Offers, greedy: bool, this: Round, space: Workspace
) -> None:
    clear(day, plan)
    _lay_out(day, plan, given)
    if greedy:
        construct(day, plan, offers, space.tabu, FIRST_VEHICLE, space.rng)
    recreate(day, plan, this, space)
    settle(day, plan, this.since_version)


@kernel
def _lay_out(day: Day, plan: Plan, given: Ints) -> None:
    for index in range(len(given)):
        route, visit, start = given[index, 0], given[index, 1], given[index, 2]
        if plan.routes[route].length + 2 < plan.stops.shape[1]:
            stop = put(day, plan, visit, route, plan.routes[route].length)
            if day.visits[visit].pinned:
                stop.open = stop.close = start
    plan.tally[0].unplaced = 0
    for visit in range(len(day.visits)):
        route = plan.seats[visit, 0]
        if route == NOBODY:
            plan.unplaced[plan.tally[0].unplaced] = visit
            plan.tally[0].unplaced += 1
        elif day.visits[visit].staff > 1 and plan.seats[visit, 1] == NOBODY:
            remove(day, plan, route, position_of(plan, route, visit), 1)
    for route in range(len(plan.routes)):
        refresh(day, plan, route)
    # Cutting one route short can take a partner from another, so go round until all hold.
    broken = True
    while broken:
        broken = False
        for route in range(len(plan.routes)):
            if not plan.routes[route].feasible:
                remove(day, plan, route, plan.routes[route].length, 1)
                broken = True
