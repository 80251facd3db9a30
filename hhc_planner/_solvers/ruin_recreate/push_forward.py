"""What an insertion costs if it may put off agreed starts, whose delays spread to other routes.

A push is a stop with the later start that it needs. Each push is followed on to the next stop, to a
partner's route and to related visits, until waiting has absorbed it. Breaks and risk are not
foreseen here, and a step that this leads astray is undone like any other.

An agreed start is the one time fixed for a synchronised visit, whose start matters to other routes
too (see state.py). Visits are related if they are linked, or are one patient's and could overlap. A
start after `due` is late.
"""

import numpy as np

from ..data import NOBODY, ProblemData
from ..jit import inline, kernel
from ..refresh import refresh
from ..score import worst_lateness
from ..state import State, is_placed, partner_route, position_of
from ..ticks import NEVER
from .insertion_cost import Placement
from .workspace import Workspace


@kernel
def pushing_cost(
    data: ProblemData, state: State, visit: int, at: Placement, to_beat: float, space: Workspace
) -> float:
    """The cost of the lateness and of other routes' later finishes, or infinity from `to_beat` up.

    The new starts are left in `space.pushed`, for `apply_pushes`.
    """
    _forget(space)
    given, rules = data.visits[visit], data.rules
    worst_late = worst_lateness(state) if rules.lateness_is_cost else NEVER
    cost = rules.late * max(at.start - given.due, 0) + max(at.start - given.due - worst_late, 0)
    worst_late = max(worst_late, at.start - given.due)
    _queue(space, at.route, at.after + 1, at.start + given.service + at.leg_out)
    _queue_related(data, state, visit, at.start, visit, at.start, space)
    # Only visits that keep overtaking each other could need more, and that leads nowhere.
    for _ in range(len(space.pushes)):
        if space.counts.pending == 0:
            return float(cost)
        space.counts.pending -= 1
        push = space.pushes[space.counts.pending]
        route, position, time = push.route, push.position, push.time
        stop = state.stops[route, position]
        was = stop.open if stop.synchronised else stop.ready - stop.service
        was = max(was, space.pushed[route, position])
        if time <= was:
            continue
        given = data.visits[stop.visit]
        due = data.caregivers[route].end if stop.visit == NOBODY else given.due
        cost += rules.late * max(time - max(was, due), 0) / given.staff
        if time - due > worst_late:
            cost, worst_late = cost + time - due - worst_late, time - due
        if time > (given.close if stop.synchronised else stop.close) or cost >= to_beat:
            break
        _note(space, route, position, time)
        if stop.visit == NOBODY:
            cost += rules.finish * (time - was) * (route != at.route)
        elif not _pass_on(data, state, route, position, time, visit, at, space):
            break
    return np.inf


@inline
def _pass_on(
    data: ProblemData,
    state: State,
    route: int,
    position: int,
    time: int,
    inserted: int,
    at: Placement,
    space: Workspace,
) -> bool:
    """Queue all that a later start holds up. Returns False if that comes round to the new visit."""
    stop, behind = state.stops[route, position], state.stops[route, position + 1]
    if space.counts.pending + data.visits[stop.visit].relations + 2 > len(space.pushes) // 2:
        return False
    if stop.synchronised:
        partner = partner_route(state, stop.visit, route)
        if partner != NOBODY:
            _queue(space, partner, position_of(state, partner, stop.visit), time)
        if not _queue_related(data, state, stop.visit, time, inserted, at.start, space):
            return False
    if route == at.route and position == at.after:
        return bool(time + stop.service + at.detour + behind.leg - at.leg_out <= at.start)
    _queue(space, route, position + 1, time + stop.service + behind.leg)
    return True


@inline
def _queue_related(
    data: ProblemData,
    state: State,
    visit: int,
    time: int,
    inserted: int,
    inserted_start: int,
    space: Workspace,
) -> bool:
    """Queue the related visits that must move if `visit` starts at `time`.

    Returns False if the new visit, `inserted`, is one of them.
    """
    given = data.visits[visit]
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        other, route, position, start = relation.other, NOBODY, 0, inserted_start
        if other != inserted:
            if not is_placed(state, other):
                continue
            route = state.route_of[other, 0]
            position = position_of(state, route, other)
            start = max(state.starts[other], space.pushed[route, position])
        if relation.apart and not relation.least < time - start < relation.most:
            continue
        needed = time - (relation.least if relation.apart else relation.most)
        if needed > start:
            if other == inserted:
                return False
            _queue(space, route, position, needed)
    return True


@inline
def _queue(space: Workspace, route: int, position: int, time: int) -> None:
    """Add a push to those still to be followed: this stop cannot start before `time`."""
    push = space.pushes[space.counts.pending]
    push.route, push.position, push.time = route, position, time
    space.counts.pending += 1


@inline
def _note(space: Workspace, route: int, position: int, time: int) -> None:
    """Record a stop's new start, and list the stop so that it can be applied or forgotten."""
    if space.pushed[route, position] == 0:
        space.counts.made += 1
        push = space.pushes[-space.counts.made]
        push.route, push.position = route, position
    space.pushed[route, position] = time


@inline
def _forget(space: Workspace) -> None:
    """Clear the pushes of the last position that was priced."""
    for index in range(1, space.counts.made + 1):
        push = space.pushes[-index]
        space.pushed[push.route, push.position] = 0
    space.counts.made = space.counts.pending = 0


@inline
def apply_pushes(data: ProblemData, state: State, space: Workspace) -> None:
    """Agree on the starts that `pushing_cost` last found."""
    for index in range(1, space.counts.made + 1):
        push = space.pushes[-index]
        stop = state.stops[push.route, push.position]
        if stop.synchronised:
            state.starts[stop.visit] = space.pushed[push.route, push.position]
            stop.open = stop.close = state.starts[stop.visit]
    version = state.counts.edits
    for index in range(1, space.counts.made + 1):
        route = space.pushes[-index].route
        if state.routes[route].version <= version:
            refresh(data, state, route)
