"""Ways to take part of a plan apart.

A string is a run of consecutive stops. A promised start is the time that a published plan gave the
patient. A visit waits for it, unless the promise is released.
"""

import numpy as np

from ..data import ALLOWED, ALSO_REQUIRED, NOBODY, QUALIFIED, REQUIRED, ProblemData
from ..edits import remove, remove_visit
from ..jit import Ints, Rng, below, inline, kernel, uniform
from ..refresh import refresh
from ..state import State, is_placed, position_of
from .insertion_cost import first_position
from .tuning import Tuning


@inline
def remove_strings(data: ProblemData, state: State, near: Ints, tuning: Tuning, rng: Rng) -> None:
    """Remove a run of consecutive visits from each of a few routes that pass close together.

    After Christiaens and Vanden Berghe's slack induction by string removals.
    """
    used, visits = 0, state.counts.unplaced
    for route in range(len(state.routes)):
        used += state.routes[route].visits > 0
        visits += state.routes[route].visits
    longest = min(tuning.longest_string, visits / max(used, 1))
    strings = int(1 + uniform(rng) * (4 * tuning.mean_removed / (1 + longest) - 1))
    untouched = state.counts.edits
    for visit in near:
        route = state.route_of[visit, 0]
        if route == NOBODY or state.routes[route].version > untouched:
            continue
        if visit != near[0] and uniform(rng) < tuning.skip_rate:
            continue
        count = int(1 + uniform(rng) * min(state.routes[route].length, longest))
        _remove_string(data, state, route, position_of(state, route, visit), count, tuning, rng)
        strings -= 1
        if strings <= 0:
            return


@inline
def _remove_string(
    data: ProblemData, state: State, route: int, through: int, count: int, tuning: Tuning, rng: Rng
) -> None:
    """Remove a string of `count` stops around position `through`, at times with a gap in it."""
    length, spared = state.routes[route].length, 0
    if 1 < count < length and uniform(rng) < tuning.split_rate:
        spared = 1 + below(rng, length - count)
    span = count + spared
    lowest, highest = max(1, through - span + 1), min(through, length - span + 1)
    first = lowest + below(rng, highest - lowest + 1)
    ahead = 1 + below(rng, count - 1) if spared else count
    if spared:
        remove(data, state, route, first + ahead + spared, count - ahead)
    remove(data, state, route, first, ahead)


@kernel
def empty_route(data: ProblemData, state: State, seed: int, rng: Rng) -> int:
    """Remove every visit of a route, more often a short one. Returns one of them, else `seed`."""
    chosen, lowest = NOBODY, np.inf
    for route in range(len(state.routes)):
        draw = state.routes[route].visits * uniform(rng)
        if state.routes[route].visits and draw < lowest:
            chosen, lowest = route, draw
    if chosen == NOBODY:
        return seed
    length = state.routes[chosen].length
    visit = state.stops[chosen, 1 + below(rng, length)].visit
    remove(data, state, chosen, 1, length)
    return int(visit)


@kernel
def make_room(data: ProblemData, state: State, visit: int, rng: Rng) -> None:
    """Free caregivers who could make the visit, at some time in its window, wherever they are."""
    given = data.visits[visit]
    start = given.open + below(rng, max(min(given.close, given.due) - given.open, 0) + 1)
    for member in range(given.staff):
        needs = QUALIFIED if given.staff == 1 else ALLOWED | (REQUIRED, ALSO_REQUIRED)[member]
        chosen, seen = NOBODY, 0
        for route in range(len(state.routes)):
            if data.match[visit, route] & needs == needs and state.routes[route].visits:
                seen += 1
                chosen = route if below(rng, seen) == 0 else chosen
        if chosen == NOBODY:
            return
        stops, length = state.stops[chosen], state.routes[chosen].length
        first = last = min(first_position(stops, length, start) + 1, length)
        while first > 1 and stops[first - 1].ready > start:
            first -= 1
        while last < length and stops[last].ready < start + given.service:
            last += 1
        remove(data, state, chosen, first, last + 1 - first)


@inline
def remove_linked(data: ProblemData, state: State, first_removed: int) -> None:
    """Remove the visits that links join to those just removed."""
    for index in range(first_removed, state.counts.unplaced):
        visit = state.unplaced[index]
        member = data.visits[visit].next_linked
        while member != visit:
            if is_placed(state, member):
                remove_visit(data, state, member)
            member = data.visits[member].next_linked


@inline
def release_promises(data: ProblemData, state: State, visit: int) -> None:
    """Let the visit and the later ones of its route start as early as they can."""
    route = state.route_of[visit, 0]
    if route == NOBODY:
        return
    for position in range(position_of(state, route, visit), state.routes[route].length + 1):
        stop = state.stops[route, position]
        if not stop.synchronised:
            stop.open = data.visits[stop.visit].open
    refresh(data, state, route)
