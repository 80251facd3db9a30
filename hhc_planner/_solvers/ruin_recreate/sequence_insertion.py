"""Placing visits that fit only one after the other.

Where a home has no direct way to or from the others, no single insertion can reach it.
"""

import numpy as np

from ..attendance import may_attend
from ..data import NOBODY, ProblemData
from ..edits import agree_start, put, remove, strike_from_unplaced
from ..jit import below, inline, kernel, uniform
from ..refresh import refresh
from ..state import State, has_room
from .insertion_cost import position_at
from .start_ranges import first_allowed, last_for_links
from .workspace import Workspace


@kernel
def insert_sequence(data: ProblemData, state: State, space: Workspace) -> None:
    """From a random stop, go on to unplaced visits until the route can be rejoined, or undo."""
    route = below(space.rng, len(state.routes))
    after, count = below(space.rng, state.routes[route].length + 1), 0
    while True:
        visit, start = _next_in_reach(data, state, route, after + count, space)
        if visit == NOBODY:
            break
        put(data, state, visit, route, after + count)
        strike_from_unplaced(state, visit)
        count += 1
        if data.visits[visit].synchronised:
            agree_start(data, state, visit, start)
        else:
            refresh(data, state, route)
        if state.routes[route].feasible:
            return
    if count:
        remove(data, state, route, after + 1, count)


@inline
def _next_in_reach(
    data: ProblemData, state: State, route: int, after: int, space: Workspace
) -> tuple[int, int]:
    """Draw an unplaced visit that can follow position `after`, more often one that starts soon.

    Returns it with its start, or NOBODY.
    """
    ready, latest = state.stops[route, after].ready, state.stops[route, after + 1].latest
    best, lowest = (NOBODY, 0), np.inf
    for index in range(state.counts.unplaced):
        visit = state.unplaced[index]
        given = data.visits[visit]
        start = position_at(data, state, given, route, after, given.open).start
        if given.staff > 1 or start > min(given.close, latest - given.service):
            continue
        if has_room(data, state, route, visit) and may_attend(data, state, visit, route, NOBODY):
            start = first_allowed(data, state, visit, start)
            draw = (1 + start - ready) * uniform(space.rng)
            if start <= min(given.close, last_for_links(data, state, visit)) and draw < lowest:
                best, lowest = (visit, start), draw
    return best
