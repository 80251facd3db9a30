"""The routes that a search works on, and the edits that keep them consistent.

Route k is caregiver k's. Its stop 0 is the start, stops 1 to `length` are visits, and stop
`length + 1` is the end. Each stop sums up the route before it (`ready`) and after it (`latest`,
`tail`, `tail_end`), so that a change between two stops is priced without walking the route.
"""

from typing import NamedTuple

import numpy as np

from .._problem import Solution
from .breaks import finish_with_rest
from .day import ALLOWED, FAMILIAR, NEVER, NOBODY, PROMISED, QUALIFIED, Day
from .jit import Ints, Records, inline, kernel, records


class Plan(NamedTuple):
    stops: Records  # [route, position]
    routes: Records
    seats: Ints  # [visit]: the route that it is in, and its partner's; NOBODY for none
    unplaced: Ints  # the first `tally[0].unplaced` of these
    tally: Records  # one row


def new_plan(day: Day) -> Plan:
    """Room for a plan. `clear` makes it the empty one."""
    whole = np.int32
    shift = (day.caregivers.end - day.caregivers.start).max()
    longest = np.searchsorted(np.cumsum(np.sort(day.visits.service), dtype=int), shift, "right")
    stops = records(
        (len(day.caregivers), int(longest) + 2),
        visit=np.int64,
        place=np.uint32,
        open=whole,  # `open` and `close` are equal for a pinned visit
        close=whole,
        service=whole,
        leg=whole,  # from the stop before
        ready=whole,  # the earliest time to leave, with no break taken
        rested=whole,  # the same with the break taken, or NEVER
        latest=whole,  # the latest arrival that keeps the rest of the route on time
        tail=whole,  # arriving at t, the route finishes at max(t + tail, tail_end)
        tail_end=whole,
    )
    routes = records(
        len(day.caregivers),
        length=np.int64,
        version=np.int64,  # two plans of one search hold the same route where this is the same
        finish=np.int64,
        travel=np.int64,
        work=np.int64,
        load=np.float64,
        penalty=np.float64,
        feasible=np.bool_,
    )
    count = len(day.visits)
    tally = records(1, unplaced=np.int64, edits=np.int64)
    return Plan(stops, routes, np.zeros((count, 2), np.int64), np.zeros(count, np.int64), tally)


def to_solution(day: Day, plan: Plan, iterations: int, workers: int = 1) -> Solution:
    routes = [
        stops[1 : length + 1] for stops, length in zip(plan.stops, plan.routes.length, strict=True)
    ]
    return Solution(
        routes=_in_roster_order(day, [tuple(route.visit.tolist()) for route in routes]),
        unassigned=tuple(np.flatnonzero(plan.seats[:, 0] == NOBODY).tolist()),
        starts_s={
            int(stop.visit): float(stop.open / day.ticks_per_s)
            for route in routes
            for stop in route[day.visits.pinned[route.visit]]
        },
        iterations=iterations,
        workers=workers,
    )


def _in_roster_order(day: Day, routes: list[tuple[int, ...]]) -> tuple[tuple[int, ...], ...]:
    """Of caregivers who are alike in everything, use those who come first in the table."""
    twins = day.caregivers.twin.tolist()
    for route in range(len(routes)):
        holder = route
        while (twin := twins[holder]) != NOBODY and not routes[twin]:
            routes[twin], routes[holder], holder = routes[holder], (), twin
    return tuple(routes)


@kernel
def clear(day: Day, plan: Plan) -> None:
    for visit in range(len(day.visits)):
        plan.seats[visit, 0] = plan.seats[visit, 1] = NOBODY
        plan.unplaced[visit] = visit
    plan.tally[0].unplaced = len(day.visits)
    for route in range(len(plan.routes)):
        plan.routes[route].length = 0
        start = plan.stops[route, 0]
        start.visit, start.place = NOBODY, day.caregivers[route].start_place
        start.ready, start.rested = day.caregivers[route].start, NEVER
        refresh(day, plan, route)


@kernel
def refresh(day: Day, plan: Plan, route: int) -> None:
    """Bring a route's sums up to date after its visits changed, and judge it by every rule."""
    person, sums, stops = day.caregivers[route], plan.routes[route], plan.stops[route]
    plan.tally[0].edits += 1
    sums.version = plan.tally[0].edits
    end = stops[sums.length + 1]
    end.visit, end.place, end.service = NOBODY, person.end_place, 0
    end.open, end.close = 0, person.end
    _sweep_forward(day, stops, sums)
    sums.feasible &= sums.load <= person.capacity and sums.length <= person.max_visits
    if day.goal.ends_at_last_visit:
        sums.finish = stops[sums.length].ready - day.goal.buffer if sums.length else person.start
    _sweep_backward(day, stops, sums.length)
    if person.rest and sums.feasible:
        finish = finish_with_rest(day, person, stops, sums.length)
        sums.finish, sums.feasible = finish, finish < NEVER
    if sums.length == 0:
        sums.feasible = True
        if not person.under_way:
            sums.finish, sums.travel, sums.work, end.leg = person.start, 0, 0, 0
        elif sums.finish == NEVER or day.goal.ends_at_last_visit:
            sums.finish = person.start + end.leg * (not day.goal.ends_at_last_visit)
    if day.goal.by_caregiver:
        _judge_attendance(day, plan, route)


@inline
def _sweep_forward(day: Day, stops: Records, sums: Records) -> None:
    time, travel, care, load, on_time = stops[0].ready, 0, 0, 0.0, True
    for position in range(1, sums.length + 2):
        stop = stops[position]
        stop.leg = day.leg[stops[position - 1].place, stop.place]
        time = max(time + stop.leg, stop.open)
        on_time &= time <= stop.close
        time += stop.service
        stop.ready = min(time, NEVER)
        travel += stop.leg
        if position <= sums.length:
            care += stop.service - day.goal.buffer
            load += day.visits[stop.visit].demand
    sums.finish, sums.travel, sums.work = time, travel, travel + care
    sums.load, sums.feasible = load, on_time


@inline
def _sweep_backward(day: Day, stops: Records, length: int) -> None:
    end = stops[length + 1]
    end.latest, end.tail, end.tail_end = end.close, 0, 0
    latest, tail, tail_end = end.close - end.leg, last_leg(day, end.leg), 0
    for position in range(length, 0, -1):
        stop = stops[position]
        latest = max(min(latest - stop.service, stop.close), -1)
        tail = min(tail + stop.service, NEVER)
        tail_end = max(tail_end, stop.open + tail)
        stop.latest, stop.tail, stop.tail_end = latest, tail, tail_end
        latest -= stop.leg
        tail += stop.leg


@inline
def last_leg(day: Day, leg: int) -> int:
    """What the objective counts from the moment when the last visit's buffer ends."""
    return -day.goal.buffer if day.goal.ends_at_last_visit else leg


@kernel
def _judge_attendance(day: Day, plan: Plan, route: int) -> None:
    sums = plan.routes[route]
    sums.penalty = 0.0
    for position in range(1, sums.length + 1):
        visit = plan.stops[route, position].visit
        own, partner = day.fit[visit, route], partner_route(plan, visit, route)
        team = own if partner == NOBODY else own | day.fit[visit, partner]
        sums.feasible &= own & ALLOWED != 0 and team & QUALIFIED == QUALIFIED
        sums.penalty += move_cost(day, own) + stranger_cost(day, team) / day.visits[visit].staff


@inline
def move_cost(day: Day, fit: int) -> float:
    return 0.0 if fit & PROMISED else day.goal.move


@inline
def stranger_cost(day: Day, team_fit: int) -> float:
    return 0.0 if team_fit & FAMILIAR else day.goal.continuity


@inline
def partner_route(plan: Plan, visit: int, route: int) -> int:
    return int(plan.seats[visit, 1 if plan.seats[visit, 0] == route else 0])


@inline
def position_of(plan: Plan, route: int, visit: int) -> int:
    position = 1
    while plan.stops[route, position].visit != visit:
        position += 1
    return position


@inline
def is_spare(day: Day, plan: Plan, route: int) -> bool:
    """An empty route need not be tried when the last caregiver of the same kind is idle too."""
    twin = day.caregivers[route].twin
    return bool(plan.routes[route].length == 0 and twin != NOBODY and plan.routes[twin].length == 0)


@inline
def has_room(day: Day, plan: Plan, route: int, visit: int) -> bool:
    person, sums = day.caregivers[route], plan.routes[route]
    return bool(
        sums.length < person.max_visits and sums.load + day.visits[visit].demand <= person.capacity
    )


@kernel
def put(day: Day, plan: Plan, visit: int, route: int, after: int) -> Records:
    """Add a stop behind position `after`. The route needs a `refresh`."""
    stops, given = plan.stops[route], day.visits[visit]
    for position in range(plan.routes[route].length, after, -1):
        stops[position + 1] = stops[position]
    plan.routes[route].length += 1
    plan.seats[visit, 0 if plan.seats[visit, 0] == NOBODY else 1] = route
    stop = stops[after + 1]
    stop.visit, stop.place, stop.service = visit, given.place, given.service
    stop.open, stop.close = given.open, given.close
    return stop


@kernel
def remove(day: Day, plan: Plan, route: int, first: int, count: int) -> None:
    """Unplace `count` visits from position `first` on, also from their partners' routes."""
    for position in range(first, first + count):
        visit = plan.stops[route, position].visit
        partner = partner_route(plan, visit, route)
        plan.seats[visit, 0] = plan.seats[visit, 1] = NOBODY
        plan.unplaced[plan.tally[0].unplaced] = visit
        plan.tally[0].unplaced += 1
        if partner != NOBODY:
            _close_gap(day, plan, partner, position_of(plan, partner, visit), 1)
    _close_gap(day, plan, route, first, count)


@kernel
def _close_gap(day: Day, plan: Plan, route: int, first: int, count: int) -> None:
    plan.routes[route].length -= count
    for position in range(first, plan.routes[route].length + 1):
        plan.stops[route, position] = plan.stops[route, position + count]
    refresh(day, plan, route)


@kernel
def copy_changes(source: Plan, target: Plan) -> None:
    """Make `target` equal to `source`, copying only the routes that differ."""
    for route in range(len(source.routes)):
        if source.routes[route].version == target.routes[route].version:
            continue
        target.routes[route] = source.routes[route]
        length = source.routes[route].length
        for position in range(length + 2):
            target.stops[route, position] = source.stops[route, position]
        for position in range(1, length + 1):
            visit = source.stops[route, position].visit
            target.seats[visit, 0] = source.seats[visit, 0]
            target.seats[visit, 1] = source.seats[visit, 1]
    target.tally[0].unplaced = source.tally[0].unplaced
    for index in range(source.tally[0].unplaced):
        visit = target.unplaced[index] = source.unplaced[index]
        target.seats[visit, 0] = target.seats[visit, 1] = NOBODY
