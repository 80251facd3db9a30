"""Visits that routes must agree on: two-person visits, and one patient's several visits.

Such a visit's start is fixed when it is placed, which makes it an ordinary stop with a window
of one instant, so that no other insertion need look beyond its own route.
"""

import numpy as np

from ..breaks import arrival_rested, finish_after_insertion
from ..day import ALLOWED, NEVER, NOBODY, QUALIFIED, Day
from ..jit import Records, below, inline, kernel, uniform
from ..plan import Plan, has_room, is_spare, move_cost, position_of, put, refresh, stranger_cost
from .insertion import Round, Workspace, added_cost, finish_from, first_position, opening_cost

# How often a start is put off on purpose, to leave room for the visits still to be placed.
_DELAY_RATE = 0.3


@kernel
def insert_pinned(day: Day, plan: Plan, visit: int, this: Round, space: Workspace) -> bool:
    given, slots, rng = day.visits[visit], space.slots, space.rng
    opens = given.open
    delay = below(rng, given.close - opens + 1) if uniform(rng) < _DELAY_RATE else 0
    while True:
        count = _find_slots(day, plan, visit, opens + delay, this, space)
        one, other, start = _best_team(day, plan, visit, slots[:count], this)
        if one != NOBODY:
            break
        if delay == 0:
            return False
        delay = 0
    for index in (one, other):
        if index != NOBODY:
            stop = put(day, plan, visit, slots[index].route, slots[index].after)
            stop.open = stop.close = start
    _refresh_team(day, plan, visit)
    return True


@kernel
def _find_slots(day: Day, plan: Plan, visit: int, opens: int, this: Round, space: Workspace) -> int:
    given, count = day.visits[visit], 0
    needs = QUALIFIED if given.staff == 1 else ALLOWED
    for route in range(len(plan.routes)):
        person, stops, length = day.caregivers[route], plan.stops[route], plan.routes[route].length
        # Two idle caregivers of one kind may make a team, but a third adds nothing.
        if is_spare(day, plan, route) and is_spare(day, plan, person.twin):
            continue
        if day.fit[visit, route] & needs != needs or not has_room(day, plan, route, visit):
            continue
        for after in range(first_position(stops, length, opens + given.service), length + 1):
            before, behind = stops[after], stops[after + 1]
            leg = day.leg_into[given.place, before.place]
            last = behind.latest - day.leg[given.place, behind.place] - given.service
            first = max(before.ready + leg, opens)
            if first > min(last, given.close) or uniform(space.rng) < this.blink_rate:
                continue
            rested = arrival_rested(person, before.ready, before.rested, leg) if person.rest else 0
            # The break may go behind the visit or ahead of it, which gives two first starts.
            while first <= min(last, given.close):
                slot = space.slots[count]
                slot.route, slot.after, slot.surcharge = route, after, space.surcharge[route]
                slot.first, slot.last = first, min(last, given.close)
                slot.least_cost = _slot_cost(day, plan, visit, slot, first, this)
                count += slot.least_cost < np.inf
                first = rested if rested > first else NEVER
    return count


@kernel
def _best_team(
    day: Day, plan: Plan, visit: int, slots: Records, this: Round
) -> tuple[int, int, int]:
    """The cheapest slot or pair of slots, and the start that they share."""
    best_cost, best = np.inf, (NOBODY, NOBODY, 0)
    alone = day.visits[visit].staff == 1
    for one in range(len(slots)):
        for other in range(one if alone else one + 1, one + 1 if alone else len(slots)):
            a, b = slots[one], slots[other]
            if a.least_cost + (0.0 if alone else b.least_cost) >= best_cost:
                continue
            fit = day.fit[visit, a.route] | day.fit[visit, b.route]
            if fit & QUALIFIED != QUALIFIED or (a.route == b.route) != alone:
                continue
            start = _clear_of_rivals(day, plan, visit, max(a.first, b.first))
            if start > min(a.last, b.last):
                continue
            cost = _slot_cost(day, plan, visit, a, start, this) + stranger_cost(day, fit)
            if not alone:
                cost += _slot_cost(day, plan, visit, b, start, this)
            if cost < best_cost:
                best_cost, best = cost, (one, NOBODY if alone else other, start)
    return best


@kernel
def _slot_cost(day: Day, plan: Plan, visit: int, slot: Records, start: int, this: Round) -> float:
    given, person, stops = day.visits[visit], day.caregivers[slot.route], plan.stops[slot.route]
    before, behind = stops[slot.after], stops[slot.after + 1]
    leg_out = day.leg[given.place, behind.place]
    detour = day.leg_into[given.place, before.place] + leg_out - behind.leg
    if person.rest:
        finish = finish_after_insertion(day, person, stops, slot.after, given, start, start)
    else:
        finish = finish_from(day, behind, start + given.service, leg_out)
    cost = added_cost(day, plan.routes[slot.route], given, detour, finish, this, slot.surcharge)
    return cost + opening_cost(day, plan, slot.route) + move_cost(day, day.fit[visit, slot.route])


@kernel
def _clear_of_rivals(day: Day, plan: Plan, visit: int, start: int) -> int:
    """The first time from `start` at which the patient is free for the whole visit."""
    index = 0
    while index < day.rivals.shape[1] and day.rivals[visit, index] != NOBODY:
        rival = day.rivals[visit, index]
        index += 1
        route = plan.seats[rival, 0]
        if route == NOBODY:
            continue
        begins = plan.stops[route, position_of(plan, route, rival)].open
        ends = begins + _length(day, rival)
        if start < ends and begins < start + _length(day, visit):
            start, index = ends, 0
    return start


@inline
def _length(day: Day, visit: int) -> int:
    return int(day.visits[visit].service - day.goal.buffer)


@kernel
def settle(day: Day, plan: Plan, since_version: int) -> None:
    """Bring fixed starts forward in the routes that changed, as far as everyone can be there."""
    moved = True
    while moved:
        moved, seen_version = False, plan.tally[0].edits
        for route in range(len(plan.routes)):
            if plan.routes[route].version <= since_version:
                continue
            for position in range(1, plan.routes[route].length + 1):
                stop = plan.stops[route, position]
                if day.visits[stop.visit].pinned:
                    moved |= _bring_forward(day, plan, stop.visit, stop.open)
        since_version = seen_version


@kernel
def _bring_forward(day: Day, plan: Plan, visit: int, fixed: int) -> bool:
    start = day.visits[visit].open
    for seat in range(day.visits[visit].staff):
        route = plan.seats[visit, seat]
        position, person = position_of(plan, route, visit), day.caregivers[route]
        before, leg = plan.stops[route, position - 1], plan.stops[route, position].leg
        rested = arrival_rested(person, before.ready, before.rested, leg) if person.rest else NEVER
        start = max(start, rested if rested <= fixed else before.ready + leg)
    if start >= fixed:
        return False
    start = _clear_of_rivals(day, plan, visit, start)
    if start >= fixed:
        return False
    for seat in range(day.visits[visit].staff):
        route = plan.seats[visit, seat]
        stop = plan.stops[route, position_of(plan, route, visit)]
        stop.open = stop.close = start
    _refresh_team(day, plan, visit)
    return True


@kernel
def _refresh_team(day: Day, plan: Plan, visit: int) -> None:
    for seat in range(day.visits[visit].staff):
        refresh(day, plan, plan.seats[visit, seat])
