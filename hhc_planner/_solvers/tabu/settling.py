"""After a step: agreed starts move up as far as everyone allows, and promises are kept again."""

import numpy as np

from ..data import NOBODY, ProblemData
from ..edits import agree_start
from ..jit import inline, kernel
from ..refresh import refresh, start_of
from ..score import route_cost
from ..state import State, is_placed, list_changed, position_of
from ..walk import arrival_after_break
from .ranges import first_allowed
from .waiting_for_others import pass_on_spread
from .workspace import Workspace

_MOST_PASSES = 8


@inline
def settle(data: ProblemData, state: State, since_version: int, space: Workspace) -> None:
    if data.rules.synchronised:
        bring_forward(data, state, since_version, space)
    if data.rules.has_promises:
        for route in range(len(state.routes)):
            if state.routes[route].version > since_version:
                _keep_promises(data, state, route)
    if data.rules.synchronised and data.rules.on_time:
        pass_on_spread(data, state, since_version)


@kernel
def bring_forward(data: ProblemData, state: State, since_version: int, space: Workspace) -> None:
    """Start the changed routes' synchronised visits sooner, and then those that can follow."""
    for _ in range(_MOST_PASSES):
        seen_version = state.counts.edits
        for route in space.order[: list_changed(state, since_version, space.order)]:
            for position in range(1, state.routes[route].length + 1):
                stop = state.stops[np.uint64(route), np.uint64(position)]
                if stop.synchronised and (
                    data.visits[stop.visit].relations
                    or _starts_later_than_it_could(data, state, route, position)
                ):
                    bring_linked_forward(data, state, stop.visit, space)
        if state.counts.edits == seen_version:
            return
        since_version = seen_version


@inline
def _starts_later_than_it_could(data: ProblemData, state: State, route: int, position: int) -> bool:
    stop = state.stops[route, position]
    arrival = state.stops[route, position - 1].ready + stop.leg
    return bool(max(arrival, data.visits[stop.visit].open) < stop.open)


@inline
def bring_linked_forward(data: ProblemData, state: State, visit: int, space: Workspace) -> None:
    """Visits that links join hold each other back, so they move up together."""
    agreed, member, can_move = space.keys, visit, False
    while True:
        if is_placed(state, member):
            agreed[member] = state.starts[member]
            state.starts[member] = min(_soonest(data, state, member), state.starts[member])
            can_move |= state.starts[member] < agreed[member]
        member = data.visits[member].next_linked
        if member == visit:
            break
    if not can_move:
        return
    can_move = _put_off_until_allowed(data, state, visit, space)
    while True:
        if is_placed(state, member):
            if can_move and state.starts[member] < agreed[member]:
                agree_start(data, state, member, state.starts[member])
            else:
                state.starts[member] = int(agreed[member])
        member = data.visits[member].next_linked
        if member == visit:
            break


@inline
def _put_off_until_allowed(data: ProblemData, state: State, visit: int, space: Workspace) -> bool:
    """Go round the linked visits until none must wait. False if one would be later than it was."""
    member = last_moved = visit
    while True:
        if is_placed(state, member):
            start = first_allowed(data, state, member, state.starts[member])
            if start > space.keys[member]:
                return False
            if start > state.starts[member]:
                state.starts[member], last_moved = start, member
        member = data.visits[member].next_linked
        if member == last_moved:
            return True


@inline
def _soonest(data: ProblemData, state: State, visit: int) -> int:
    """The visit's soonest start by its own window, promise and team."""
    given, agreed = data.visits[visit], state.starts[visit]
    start: int = max(given.open, given.promise if given.promise <= agreed else NOBODY)
    return max(start, team_arrival(data, state, visit))


@inline
def team_arrival(data: ProblemData, state: State, visit: int) -> int:
    """When everyone can be there. A break that fits before the agreed start stays there."""
    given, arrival = data.visits[visit], 0
    for member in range(given.staff):
        route = state.route_of[visit, member]
        after = position_of(state, route, visit) - 1
        own = state.stops[route, after].ready + state.stops[route, after + 1].leg
        if data.caregivers[route].break_length:
            after_break = arrival_after_break(data, state, route, after, given.place)
            is_behind = after >= state.routes[route].break_behind
            own = after_break if is_behind or after_break <= state.starts[visit] else own
        arrival = max(arrival, own)
    return arrival


@kernel
def _keep_promises(data: ProblemData, state: State, route: int) -> None:
    """Let each early visit wait for its promised start, unless that costs more."""
    sums, rules = state.routes[route], data.rules
    for position in range(sums.length, 0, -1):
        stop = state.stops[route, position]
        promise, opens = data.visits[stop.visit].promise, stop.open
        if stop.synchronised or not start_of(state, route, position) < promise <= stop.latest:
            continue
        delay = promise + stop.tail - sums.finish
        if sums.visits == sums.length and rules.finish * delay > rules.retime * (
            sums.length + 1 - position
        ):
            continue
        before = route_cost(data, state, route, 0.0)
        stop.open = promise
        refresh(data, state, route)
        if route_cost(data, state, route, 0.0) > before:
            stop.open = opens
            refresh(data, state, route)
