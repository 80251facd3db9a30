"""The paper's improvement operators: the waiting-time tabu list, and the removal of tails.

A tabu list is an array [age, visit] of the visit that may not come just before it.

Each age holds the arcs, or legs from one visit to the next, that one iteration forbade, and the
tenure is the number of ages. A tail is a visit with all that follow it in its route.
"""

import numpy as np

from .data import NOBODY, ProblemData
from .edits import remove
from .jit import Ints, Records, Rng, inline, kernel, uniform
from .state import State

# The paper's probability options.
BY_WAITING, BY_TRAVEL, BY_EITHER = 1, 2, 3

FREE = -2  # not NOBODY, which as a predecessor is the start of a route


def new_tabu_list(data: ProblemData, tenure: int) -> Ints:
    return np.full((tenure, len(data.visits)), FREE, np.int64)


@inline
def is_tabu(tabu: Ints, before: int, visit: int) -> bool:
    """Whether `visit` may not directly follow the visit `before`."""
    found = False
    for age in range(len(tabu)):
        found |= tabu[age, visit] == before
    return found


@inline
def waiting(stops: Records, position: int) -> int:
    """The paper's W: how far the arrival is from the window's opening, early or late."""
    return int(abs(stops[position - 1].ready + stops[position].leg - stops[position].open))


@kernel
def longest_wait(state: State) -> int:
    longest = 0
    for route in range(len(state.routes)):
        for position in range(1, state.routes[route].length + 1):
            longest = max(longest, waiting(state.stops[route], position))
    return longest


@kernel
def forbid_long_waits(
    state: State, forbidden: Ints, first_longest: int, alpha: float, gamma: float
) -> None:
    """Overwrite one age of a tabu list with the arcs that lead to this plan's long waits.

    `alpha` and `gamma` are the paper's thresholds, and `first_longest` is the first plan's longest
    wait.
    """
    longest = longest_wait(state)
    for visit in range(len(forbidden)):
        forbidden[visit] = FREE
    for route in range(len(state.routes)):
        stops = state.stops[route]
        for position in range(2, state.routes[route].length + 1):
            wait = waiting(stops, position)
            stands_out = wait == longest and wait >= alpha * max(first_longest, longest)
            if wait > 0 and (stands_out or wait >= gamma * longest):
                forbidden[stops[position].visit] = stops[position - 1].visit


@kernel
def remove_tails(data: ProblemData, state: State, option: int, wanted: int, rng: Rng) -> None:
    """Remove drawn visits, each with its successors, until `wanted` more are unplaced."""
    target = state.counts.unplaced + wanted
    while state.counts.unplaced < target:
        route, position = draw_stop(state, option, rng)
        if route == NOBODY:
            return
        remove(data, state, route, position, state.routes[route].length + 1 - position)


@kernel
def draw_stop(state: State, option: int, rng: Rng) -> tuple[int, int]:
    """A route and position, drawn in proportion to the stop's wait or to the leg before it."""
    by_waiting = option == BY_WAITING or (option == BY_EITHER and uniform(rng) < 0.5)
    total = 0.0
    for route in range(len(state.routes)):
        for position in range(1, state.routes[route].length + 1):
            total += _weight(state.stops[route], position, by_waiting)
    mark = uniform(rng) * total
    for route in range(len(state.routes)):
        for position in range(1, state.routes[route].length + 1):
            mark -= _weight(state.stops[route], position, by_waiting)
            if mark <= 0:
                return route, position
    return NOBODY, NOBODY


@inline
def _weight(stops: Records, position: int, by_waiting: bool) -> float:
    # Never quite 0, so that a plan with no waiting at all can still be drawn from.
    return float(waiting(stops, position) if by_waiting else stops[position].leg) + 1e-3
