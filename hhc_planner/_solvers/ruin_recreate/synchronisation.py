"""Keeping the routes in step with each other and with the patients, after a step has changed them.

Agreed starts move as early as everyone allows, and visits wait for their promised starts again.
With `on_time`, a synchronised visit also inherits the delays of its partner and related visits.

An agreed start is the one time fixed for a synchronised visit, whose start matters to other routes
too (see state.py). A promised start is the time that a published plan gave the patient. A team is
all who make a visit, and related visits are linked or are one patient's. A time's spread is how it
varies on the real day (see spread.py).
"""

import numpy as np

from ..data import NOBODY, ProblemData
from ..edits import agree_start
from ..jit import inline, kernel
from ..labels import arrival_after_break
from ..refresh import chosen_label, refresh, start_of
from ..score import route_cost
from ..spread import NormalTime, later, plus, quantile
from ..state import State, is_placed, list_changed, partner_route, position_of
from .start_ranges import first_allowed
from .workspace import Workspace

_MOST_PASSES = 8
_MOST_SPREAD_PASSES = 4
_NEGLIGIBLE_S = 15  # A quantile that changes by less is not passed on.


@inline
def synchronise(data: ProblemData, state: State, since_version: int, space: Workspace) -> None:
    """Bring agreed starts forward, keep promises and pass delays on, in the changed routes."""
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
    """Whether this caregiver's arrival and the window both come before the agreed start."""
    stop = state.stops[route, position]
    arrival = state.stops[route, position - 1].ready + stop.leg
    return bool(max(arrival, data.visits[stop.visit].open) < stop.open)


@inline
def bring_linked_forward(data: ProblemData, state: State, visit: int, space: Workspace) -> None:
    """Start a visit sooner together with those linked to it, as they hold each other back."""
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
    """Go round the linked visits, putting each off until it keeps its gaps to the others.

    Returns False if one would start later than it did before, which `space.keys` holds.
    """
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
    """When all who make the visit can be there. A break that fits before the agreed start stays."""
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


@kernel
def pass_on_spread(data: ProblemData, state: State, since_version: int) -> None:
    """Tell each synchronised stop how late others may make it, until little changes any more."""
    for _ in range(_MOST_SPREAD_PASSES):
        seen_version = state.counts.edits
        for route in range(len(state.routes)):
            changed = False
            for position in range(1, state.routes[route].length + 1):
                stop = state.stops[route, position]
                if stop.synchronised and _is_affected(data, state, stop.visit, since_version):
                    changed |= _update_spread(data, state, route, position)
            if changed:
                refresh(data, state, route)
        if state.counts.edits == seen_version:
            return
        since_version = seen_version


@inline
def _is_affected(data: ProblemData, state: State, visit: int, since_version: int) -> bool:
    """Whether a route of the visit, or of a related one, has changed since that version."""
    given = data.visits[visit]
    newest = state.routes[state.route_of[visit, 0]].version
    newest = max(newest, state.routes[state.route_of[visit, given.staff - 1]].version)
    for index in range(given.first_relation, given.first_relation + given.relations):
        other = data.relations[index].other
        for member in range(data.visits[other].staff if is_placed(state, other) else 0):
            newest = max(newest, state.routes[state.route_of[other, member]].version)
    return bool(newest > since_version)


@inline
def _update_spread(data: ProblemData, state: State, route: int, position: int) -> bool:
    """Work out when the partner and related visits let a stop start. Returns whether it moved."""
    rules, stop, others = data.rules, state.stops[route, position], NormalTime(0.0, 0.0)
    visit, given = stop.visit, data.visits[stop.visit]
    partner = partner_route(state, visit, route)
    if partner != NOBODY:
        others = _arrival_spread(data, state, partner, visit)
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        other, gap = relation.other, relation.most if relation.apart else relation.least
        if gap < 0 or not is_placed(state, other) or state.starts[other] + gap > stop.open:
            continue
        # Where one caregiver makes both, their own route has passed the delay on.
        for member in range(data.visits[other].staff):
            their_route = state.route_of[other, member]
            if their_route != route or not relation.apart:
                start = _arrival_spread(data, state, their_route, other)
                if gap:
                    start = later(rules, start, NormalTime(float(state.starts[other]), 0.0))
                waits_for_end = gap == data.visits[other].care
                others = later(rules, others, plus(start, gap, rules.care_variance * waits_for_end))
    was = NormalTime(np.float64(stop.others_mean), np.float64(stop.others_variance))
    if abs(quantile(rules, others) - quantile(rules, was)) <= _NEGLIGIBLE_S * rules.ticks_per_s:
        return False
    stop.others_mean, stop.others_variance = others
    return True


@inline
def _arrival_spread(data: ProblemData, state: State, route: int, visit: int) -> NormalTime:
    """When this caregiver reaches the visit on the real day."""
    position, person = position_of(state, route, visit), data.caregivers[route]
    label, leg = chosen_label(state, route, position - 1), state.stops[route, position].leg
    arrival = plus(NormalTime(label.mean_ready, label.variance), leg, data.rules.travel_variance)
    if position == state.routes[route].break_position:
        arrival = later(data.rules, arrival, NormalTime(float(person.break_open), 0.0))
        arrival = plus(arrival, person.break_length, 0.0)
    return arrival
