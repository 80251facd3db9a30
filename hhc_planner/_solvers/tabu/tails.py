"""Swapping the ends of two routes, which no number of single insertions would find."""

import numpy as np

from ..day import NOBODY, QUALIFIED, Day
from ..jit import Ints, Rng, below, inline, kernel, uniform
from ..plan import Plan, partner_route, position_of, refresh

_TRIED = 24


@kernel
def swap_tails_near(day: Day, plan: Plan, near: Ints, rng: Rng) -> bool:
    """Make one of a visit's neighbours its successor, by giving its route the other's tail."""
    visit = np.int64(near[0])
    route = np.int64(plan.seats[visit, 0])
    if route == NOBODY:
        return False
    cut = position_of(plan, route, visit)
    if uniform(rng) < 0.1:
        # Anyone will do, idle caregivers too: this splits, joins and hands over whole routes.
        other = below(rng, len(plan.routes))
        cut = 0 if uniform(rng) < 0.5 else cut
        other_cut = 0 if cut == 0 else plan.routes[other].size
        return _try_swap(day, plan, route, cut, other, other_cut)
    for index in near[1:_TRIED]:
        other = np.int64(plan.seats[index, 0])
        if other != NOBODY and other != route and uniform(rng) < 0.7:
            other_cut = position_of(plan, other, np.int64(index)) - 1
            if _try_swap(day, plan, route, cut, other, other_cut):
                return True
    return False


@kernel
def _try_swap(day: Day, plan: Plan, one: int, one_cut: int, other: int, other_cut: int) -> bool:
    if one == other:
        return False
    if not (
        _may_take(day, plan, one, one_cut, other, other_cut)
        and _may_take(day, plan, other, other_cut, one, one_cut)
    ):
        return False
    one_tail, other_tail = plan.routes[one].size - one_cut, plan.routes[other].size - other_cut
    spare = plan.stops[one, plan.stops.shape[1] - 1]
    for step in range(1, max(one_tail, other_tail) + 1):
        if step <= one_tail:
            _reseat(plan, plan.stops[one, one_cut + step].visit, one, other)
        if step <= other_tail:
            _reseat(plan, plan.stops[other, other_cut + step].visit, other, one)
        plan.stops[one, plan.stops.shape[1] - 1] = plan.stops[one, one_cut + step]
        plan.stops[one, one_cut + step] = plan.stops[other, other_cut + step]
        plan.stops[other, other_cut + step] = spare
    plan.routes[one].size, plan.routes[other].size = one_cut + other_tail, other_cut + one_tail
    _refresh_with_partners(day, plan, one, one_cut)
    _refresh_with_partners(day, plan, other, other_cut)
    return True


@inline
def _may_take(day: Day, plan: Plan, route: int, cut: int, donor: int, donor_cut: int) -> bool:
    """A quick test of time and team. `refresh` has the last word on every rule."""
    last, first = plan.stops[route, cut], plan.stops[donor, donor_cut + 1]
    size = plan.routes[donor].size
    if cut + size - donor_cut + 2 > plan.stops.shape[1]:
        return False
    if first.visit != NOBODY and last.ready + day.leg[last.place, first.place] > first.latest:
        return False
    load = 0.0
    for position in range(1, cut + 1):
        load += day.visits[plan.stops[route, position].visit].demand
    for position in range(donor_cut + 1, size + 1):
        visit = plan.stops[donor, position].visit
        load += day.visits[visit].demand
        partner = partner_route(plan, visit, donor)
        team = day.fit[visit, route] | (0 if partner == NOBODY else day.fit[visit, partner])
        if partner == route or team & QUALIFIED != QUALIFIED:
            return False
    return bool(load <= day.caregivers[route].capacity)


@inline
def _reseat(plan: Plan, visit: int, old: int, new: int) -> None:
    plan.seats[visit, 0 if plan.seats[visit, 0] == old else 1] = new


@kernel
def _refresh_with_partners(day: Day, plan: Plan, route: int, cut: int) -> None:
    refresh(day, plan, route)
    for position in range(cut + 1, plan.routes[route].size + 1):
        partner = partner_route(plan, plan.stops[route, position].visit, route)
        if partner != NOBODY:
            refresh(day, plan, partner)
