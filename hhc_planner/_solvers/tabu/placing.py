"""Pricing and making the insertion of any visit.

A synchronised visit's start is fixed when it is placed, which makes it an ordinary stop with a
window of one instant, so that no other insertion need look beyond its own route.
"""

import numpy as np

from ..data import NOBODY, ProblemData
from ..edits import agree_start, put
from ..jit import Rng, below, inline, uniform
from ..refresh import refresh, refresh_stops, start_of
from ..state import State, is_placed
from .insertion import cheapest_position
from .pairs import cheapest_pair
from .pricing import Insertion, no_insertion
from .pushing import apply_pushes, pushing_cost
from .ranges import last_for_links, list_ranges
from .workspace import InsertionOptions, Workspace


@inline
def cheapest_insertion(
    data: ProblemData,
    state: State,
    visit: int,
    options: InsertionOptions,
    space: Workspace,
    idle_only: bool = False,
) -> Insertion:
    """Where the visit would cost least. The state stays as it is."""
    given = data.visits[visit]
    first, last = _preferred_starts(data, state, visit, options, space.rng)
    best = no_insertion()
    while True:
        limit = last
        if given.staff > 1 or not options.pushes:
            limit = min(last, last_for_links(data, state, visit))
        ranges, found = list_ranges(data, state, visit, first, limit, space.ranges), no_insertion()
        if ranges and given.staff > 1:
            found = cheapest_pair(data, state, visit, ranges, options, space)
        elif ranges:
            found = cheapest_position(data, state, visit, ranges, idle_only, options, space)
        best = found if found.cost < best.cost else best
        if best.cost < data.rules.dear or (first == given.open and last == given.close):
            return best
        first, last = given.open, given.close


@inline
def _preferred_starts(
    data: ProblemData, state: State, visit: int, options: InsertionOptions, rng: Rng
) -> tuple[int, int]:
    """The part of its window that is tried first."""
    given = data.visits[visit]
    first, last = given.open, given.close
    if first <= given.promise <= last and uniform(rng) < options.hold_rate:
        return given.promise, last
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        if not relation.apart and not is_placed(state, relation.other):
            other = data.visits[relation.other]
            first = max(first, other.open + relation.least)
            last = min(last, other.close + relation.most)
    if given.synchronised and uniform(rng) < options.delay_rate:
        first += below(rng, max(min(last, given.due) - first, 0) + 1)
    return first, last


@inline
def apply_insertion(
    data: ProblemData, state: State, visit: int, insertion: Insertion, space: Workspace
) -> None:
    given, route, after = data.visits[visit], insertion.at.route, insertion.at.after
    if insertion.pushes:
        pushing_cost(data, state, visit, insertion.at, np.inf, space)
        apply_pushes(data, state, space)
    stop = put(data, state, visit, route, after)
    if not given.synchronised:
        if insertion.opens == given.promise:
            stop.open = given.promise
        refresh_stops(data, state, route, after + 1, after + 1)
        return
    start = insertion.at.start
    if insertion.partner != NOBODY:
        put(data, state, visit, insertion.partner, insertion.partner_after)
    elif after < state.routes[route].break_behind and not insertion.pushes:
        # The break may have to go first.
        stop.open, stop.close = start, min(insertion.closes, last_for_links(data, state, visit))
        refresh(data, state, route)
        start = start_of(state, route, after + 1) if state.routes[route].feasible else start
    agree_start(data, state, visit, start)
