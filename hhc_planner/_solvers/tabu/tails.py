"""Swapping the ends of two routes, which no number of single insertions would find."""

import numpy as np

from ..day import NOBODY, QUALIFIED, Day
from ..jit import Records, Rng, below, inline, kernel, uniform
from ..plan import Plan, partner_route, refresh
from ..score import route_cost
from .insertion import finish_from


@kernel
def cross_changed_routes(
    day: Day, plan: Plan, since_version: int, travel_weight: float, forced: bool, rng: Rng
) -> None:
    """Swap tails between two changed routes, at the best cut: if that gains, or if `forced`."""
    one, other = _draw_two_changed(plan, since_version, rng)
    if other == NOBODY:
        return
    cut, other_cut = _best_cuts(day, plan, one, other, travel_weight, np.inf if forced else 0.0)
    if cut != NOBODY:
        _try_swap(day, plan, one, cut, other, other_cut, travel_weight, forced)


@kernel
def hand_over(day: Day, plan: Plan, route: int, rng: Rng) -> None:
    """Trade a whole route with anyone, or give its tail to someone who finishes before it."""
    other = below(rng, len(plan.routes))
    cut, other_cut = 0, 0
    if uniform(rng) < 0.5:
        cut, other_cut = below(rng, plan.routes[route].length), plan.routes[other].length
    if other != route:
        _try_swap(day, plan, route, cut, other, other_cut, 0.0, True)


@inline
def _draw_two_changed(plan: Plan, since_version: int, rng: Rng) -> tuple[int, int]:
    one, other, seen = NOBODY, NOBODY, 0
    for route in range(len(plan.routes)):
        if plan.routes[route].version > since_version:
            seen += 1
            seat = seen - 1 if seen <= 2 else below(rng, seen)
            one, other = route if seat == 0 else one, route if seat == 1 else other
    return one, other


@inline
def _best_cuts(
    day: Day, plan: Plan, one: int, other: int, travel_weight: float, to_beat: float
) -> tuple[int, int]:
    """An estimate, blind to breaks and to who the caregivers are."""
    a, b = plan.stops[one], plan.stops[other]
    a_length, b_length = plan.routes[one].length, plan.routes[other].length
    finishes = plan.routes[one].finish + plan.routes[other].finish
    best, first = (NOBODY, NOBODY), 0
    for i in range(a_length + 1):
        while first < b_length and b[first + 1].latest < a[i].ready:
            first += 1
        for j in range(first, b_length + 1):
            if b[j].ready > a[i + 1].latest:
                break
            a_to_b, b_to_a = _leg(day, a[i], b[j + 1]), _leg(day, b[j], a[i + 1])
            if a[i].ready + a_to_b > b[j + 1].latest or b[j].ready + b_to_a > a[i + 1].latest:
                continue
            later = finish_from(day, b[j + 1], a[i].ready, a_to_b) - finishes
            later += finish_from(day, a[i + 1], b[j].ready, b_to_a)
            detour = a_to_b + b_to_a - a[i + 1].leg - b[j + 1].leg
            cost = day.goal.finish * later + (day.goal.travel + travel_weight) * detour
            if cost < to_beat and 0 < i + j < a_length + b_length:
                to_beat, best = cost, (i, j)
    return best


@inline
def _leg(day: Day, here: Records, there: Records) -> int:
    return int(day.leg[here.place, there.place])


@kernel
def _try_swap(
    day: Day,
    plan: Plan,
    one: int,
    cut: int,
    other: int,
    other_cut: int,
    travel_weight: float,
    forced: bool,
) -> None:
    if not _may_take(day, plan, one, cut, other, other_cut):
        return
    if not _may_take(day, plan, other, other_cut, one, cut):
        return
    before = route_cost(day, plan, one, travel_weight) + route_cost(day, plan, other, travel_weight)
    _swap(day, plan, one, cut, other, other_cut)
    after = route_cost(day, plan, one, travel_weight) + route_cost(day, plan, other, travel_weight)
    idles = day.goal.spread_work and min(plan.routes[one].length, plan.routes[other].length) == 0
    if after == np.inf or (not forced and (after > before or idles)):
        _swap(day, plan, one, cut, other, other_cut)


@kernel
def _may_take(day: Day, plan: Plan, route: int, cut: int, donor: int, donor_cut: int) -> bool:
    """A quick test of room and team. `refresh` has the last word on every rule."""
    length = plan.routes[donor].length
    if cut + length - donor_cut + 2 > plan.stops.shape[1]:
        return False
    for position in range(donor_cut + 1, length + 1):
        visit = plan.stops[donor, position].visit
        partner = partner_route(plan, visit, donor)
        team = day.fit[visit, route] | (0 if partner == NOBODY else day.fit[visit, partner])
        if partner == route or team & QUALIFIED != QUALIFIED:
            return False
    return True


@kernel
def _swap(day: Day, plan: Plan, one: int, cut: int, other: int, other_cut: int) -> None:
    a, b = plan.stops[one], plan.stops[other]
    tail, other_tail = plan.routes[one].length - cut, plan.routes[other].length - other_cut
    for step in range(1, max(tail, other_tail) + 1):
        if step <= tail:
            _reseat(plan, a[cut + step].visit, one, other)
        if step <= other_tail:
            _reseat(plan, b[other_cut + step].visit, other, one)
        # No visit ever stands in a route's last slot, so it can hold one for a moment.
        a[-1] = a[cut + step]
        a[cut + step] = b[other_cut + step]
        b[other_cut + step] = a[-1]
    plan.routes[one].length, plan.routes[other].length = cut + other_tail, other_cut + tail
    for route, kept in ((one, cut), (other, other_cut)):
        refresh(day, plan, route)
        for position in range(kept + 1, plan.routes[route].length + 1):
            partner = partner_route(plan, plan.stops[route, position].visit, route)
            if partner != NOBODY:
                refresh(day, plan, partner)


@inline
def _reseat(plan: Plan, visit: int, old: int, new: int) -> None:
    plan.seats[visit, 0 if plan.seats[visit, 0] == old else 1] = new
