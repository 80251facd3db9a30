"""The paper's improvement operators: the waiting-time tabu list, and the removal of tails.

A tabu list is an array [age, visit] of the visit that may not come just before it.
"""

import numpy as np

from .day import NOBODY, Day
from .jit import Ints, Records, Rng, inline, kernel, uniform
from .plan import Plan, remove

# The paper's probability options.
BY_WAITING, BY_TRAVEL, BY_EITHER = 1, 2, 3

FREE = -2  # not NOBODY, which as a predecessor is the start of a route


def new_tabu_list(day: Day, tenure: int) -> Ints:
    return np.full((tenure, len(day.visits)), FREE, np.int64)


@inline
def is_tabu(tabu: Ints, before: int, visit: int) -> bool:
    found = False
    for age in range(len(tabu)):
        found |= tabu[age, visit] == before
    return found


@inline
def waiting(stops: Records, position: int) -> int:
    """The paper's W: how far the arrival is from the window's opening, early or late."""
    return int(abs(stops[position - 1].ready + stops[position].leg - stops[position].open))


@kernel
def longest_wait(plan: Plan) -> int:
    longest = 0
    for route in range(len(plan.routes)):
        for position in range(1, plan.routes[route].length + 1):
            longest = max(longest, waiting(plan.stops[route], position))
    return longest


@kernel
def forbid_long_waits(
    plan: Plan, forbidden: Ints, first_longest: int, alpha: float, gamma: float
) -> None:
    """Overwrite one age of a tabu list with the arcs that lead to this plan's long waits."""
    longest = longest_wait(plan)
    for visit in range(len(forbidden)):
        forbidden[visit] = FREE
    for route in range(len(plan.routes)):
        stops = plan.stops[route]
        for position in range(2, plan.routes[route].length + 1):
            wait = waiting(stops, position)
            stands_out = wait == longest and wait >= alpha * max(first_longest, longest)
            if wait > 0 and (stands_out or wait >= gamma * longest):
                forbidden[stops[position].visit] = stops[position - 1].visit


@kernel
def remove_tails(day: Day, plan: Plan, option: int, wanted: int, rng: Rng) -> None:
    """Remove drawn visits, each with its successors, until `wanted` more are unplaced."""
    goal = plan.tally[0].unplaced + wanted
    while plan.tally[0].unplaced < goal:
        route, position = draw_stop(plan, option, rng)
        if route == NOBODY:
            return
        remove(day, plan, route, position, plan.routes[route].length + 1 - position)


@kernel
def draw_stop(plan: Plan, option: int, rng: Rng) -> tuple[int, int]:
    """A route and position, drawn in proportion to the stop's wait or to the leg before it."""
    by_waiting = option == BY_WAITING or (option == BY_EITHER and uniform(rng) < 0.5)
    total = 0.0
    for route in range(len(plan.routes)):
        for position in range(1, plan.routes[route].length + 1):
            total += _weight(plan.stops[route], position, by_waiting)
    mark = uniform(rng) * total
    for route in range(len(plan.routes)):
        for position in range(1, plan.routes[route].length + 1):
            mark -= _weight(plan.stops[route], position, by_waiting)
            if mark <= 0:
                return route, position
    return NOBODY, NOBODY


@inline
def _weight(stops: Records, position: int, by_waiting: bool) -> float:
    # Never quite 0, so that a plan with no waiting at all can still be drawn from.
    return float(waiting(stops, position) if by_waiting else stops[position].leg) + 1e-3
