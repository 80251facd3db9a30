"""Finding the cheapest place for a visit, in constant time for each position."""

from typing import NamedTuple

import numpy as np

from ..breaks import finish_after_insertion
from ..day import NEVER, NOBODY, QUALIFIED, Day
from ..jit import Ints, Records, Rng, inline, kernel, uniform
from ..plan import Plan, has_room, is_spare, last_leg, move_cost, put, refresh, stranger_cost
from ..waiting import is_tabu

# More than any cost, yet small enough to leave a cost's digits intact.
_FIRST_VISIT_BONUS = 1e12


class Prices(NamedTuple):
    """What guides one round of insertions."""

    travel: float  # the objective's own weight, and the fading one
    mean_work: float
    blink_rate: float  # how often a better position is overlooked
    tabu: Ints
    new_route_only: bool


@kernel
def insert(day: Day, plan: Plan, visit: int, prices: Prices, rng: Rng) -> bool:
    """Put a visit where it costs least. Returns whether it fits anywhere."""
    best_cost, best_route, best_after = np.inf, NOBODY, 0
    for route in range(len(plan.routes)):
        if not may_join(day, plan, route, visit, prices):
            continue
        base_cost = opening_cost(day, plan, route)
        if day.goal.by_caregiver:
            fit = day.fit[visit, route]
            if fit & QUALIFIED != QUALIFIED:
                continue
            base_cost += move_cost(day, fit) + stranger_cost(day, fit)
            if base_cost >= best_cost:
                continue
        cost, after = _best_position(day, plan, route, visit, best_cost - base_cost, prices, rng)
        if after != NOBODY:
            best_cost, best_route, best_after = base_cost + cost, route, after
    if best_route == NOBODY:
        return False
    put(day, plan, visit, best_route, best_after)
    refresh(day, plan, best_route)
    return True


@inline
def _best_position(
    day: Day, plan: Plan, route: int, visit: int, to_beat: float, prices: Prices, rng: Rng
) -> tuple[float, int]:
    given, stops, sums = day.visits[visit], plan.stops[route], plan.routes[route]
    opens, closes = np.int64(given.open), np.int64(given.close)
    legs_in, legs_out = day.leg_into[given.place], day.leg[given.place]
    best = NOBODY
    for after in range(first_position(stops, sums.size, opens + given.service), sums.size + 1):
        before, behind = stops[after], stops[after + 1]
        if before.ready > closes:
            break
        leg_in, leg_out = legs_in[before.place], legs_out[behind.place]
        start = max(before.ready + leg_in, opens)
        if start > min(closes, behind.latest - leg_out - given.service):
            continue
        detour = leg_in + leg_out - behind.leg
        finish = finish_from(day, behind, start + given.service, leg_out)
        cost = added_cost(day, sums, given, detour, finish, prices)
        if cost < to_beat and day.caregivers[route].rest:
            person = day.caregivers[route]
            finish = finish_after_insertion(day, person, stops, after, given, opens, closes)
            cost = added_cost(day, sums, given, detour, finish, prices)
        if (
            cost < to_beat
            and uniform(rng) >= prices.blink_rate
            and not is_tabu(prices.tabu, before.visit, visit)
        ):
            to_beat, best = cost, after
    return to_beat, best


@inline
def may_join(day: Day, plan: Plan, route: int, visit: int, prices: Prices) -> bool:
    if prices.new_route_only and plan.routes[route].size:
        return False
    return not is_spare(day, plan, route) and has_room(day, plan, route, visit)


@inline
def first_position(stops: Records, size: int, earliest_end: int) -> int:
    """The first position whose next stop can wait until `earliest_end`, by bisection."""
    low, count = 0, size + 1
    while count > 1:
        half = count >> 1
        low += half * (stops[low + half].latest < earliest_end)
        count -= half
    return low


@inline
def finish_from(day: Day, behind: Records, ready: int, leg: int) -> int:
    """When a route finishes if it sets off for the stop `behind` at `ready`, breaks aside."""
    if behind.visit == NOBODY:
        return ready + last_leg(day, leg)
    return int(max(ready + leg + behind.tail, behind.tail_end))


@inline
def added_cost(
    day: Day, sums: Records, given: Records, detour: int, finish: int, prices: Prices
) -> float:
    if finish >= NEVER:
        return np.inf
    cost: float = prices.travel * detour + day.goal.finish * (finish - sums.finish)
    if day.goal.balance:
        over = sums.work - prices.mean_work
        more = detour + given.service - day.goal.buffer
        cost += day.goal.balance * (max(over + more, 0.0) - max(over, 0.0))
    return cost


@inline
def opening_cost(day: Day, plan: Plan, route: int) -> float:
    return -_FIRST_VISIT_BONUS if day.goal.spread_work and plan.routes[route].size == 0 else 0.0
