"""The routes that a search works on.

Route k is caregiver k's. Its stop 0 is the start, stops 1 to `length` are visits and busy times,
and stop `length + 1` is the end. Each stop sums up the route before it (`ready`) and after it
(`latest`, `tail`, `tail_end`), so that a change between two stops is priced without walking the
route. The last slot of each route is scratch space.

A visit is synchronised if its start matters to another route: it takes two people, it is linked to
another visit, or it could overlap another visit to the same patient. Its start is then agreed when
it is placed, and its stop has a window of that one instant.

A busy time is a fixed part of a caregiver's day, such as a meeting or the gap of a split shift. A
promised start is the time that a published plan gave the patient. A route's sums are its row of
`State.routes`. Starts are priced on a day that allows lateness, has promised starts or sets
`on_time`. labels.py explains labels and risk.
"""

from dataclasses import dataclass

import numpy as np

from .data import NOBODY, ProblemData
from .jit import Ints, Records, fields, inline, kernel, record
from .structs import Struct

_REMEMBERED_EDITS = 64  # more than nearly any step makes


@dataclass(frozen=True)
class State(Struct):
    """One plan, as arrays that kernels change in place."""

    stops: Records  # [route, position]
    routes: Records
    labels: Records  # [route, position, whether the break is behind]; see labels.py
    route_of: Ints  # [visit]: its route and its partner's, or NOBODY
    starts: Ints  # [visit]: the agreed start of a synchronised visit
    unplaced: Ints  # the first `counts.unplaced` of these
    edited: Ints  # a ring buffer: the route that each of the latest versions was given to
    counts: Records  # one row


def needs_labels(data: ProblemData) -> bool:
    """Whether the day has a rule that a route's sums cannot tell, so that labels.py must."""
    people = data.caregivers
    return bool(data.rules.prices_starts or people.break_length.any() or people.busy.any())


def new_state(data: ProblemData) -> State:
    """Allocate a state. `edits.clear` then makes it the plan with no visits."""
    people, count = data.caregivers, len(data.visits)
    width = int((people.max_visits + people.busy).max()) + 3
    return State(
        np.zeros((len(people), width), _STOP).view(np.recarray),
        np.zeros(len(people), _ROUTE).view(np.recarray),
        np.zeros((len(people), width if needs_labels(data) else 1, 2), _LABEL).view(np.recarray),
        np.full((count, 2), NOBODY, np.int64),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
        np.zeros(_REMEMBERED_EDITS, np.int64),
        record(unplaced=0, edits=0),
    )


_STOP = fields(
    visit=np.int64,
    place=np.uint32,
    open=np.int32,  # the earliest start: the window's opening, or a promised or agreed start
    close=np.int32,  # the latest start, which is equal to `open` for a synchronised visit
    service=np.int32,  # the care and the buffer, which is the free time after it
    has_gaps=np.bool_,  # the visit has several windows
    synchronised=np.bool_,
    leg=np.int32,  # from the stop before
    ready=np.int32,  # the earliest time to leave, with no break taken for as long as it can wait
    latest=np.int32,  # the latest arrival that keeps every later stop's `close`
    latest_free=np.int32,  # the latest that also adds no lateness or risk
    latest_before_break=np.int32,  # the latest that leaves room for the break after this stop
    free_before_break=np.int32,  # the latest that does so and adds no risk, with `on_time`
    tail=np.int32,  # arriving at t, the route finishes at max(t + tail, tail_end)
    tail_end=np.int32,
    others_mean=np.float32,  # when the partner and the related visits let it start, with `on_time`
    others_variance=np.float32,
)
_ROUTE = fields(
    length=np.int64,
    visits=np.int64,  # `length` without the busy times
    version=np.int64,  # two states of one search hold the same route where this is the same
    finish=np.int64,  # the time up to which the objective counts
    travel=np.int64,
    unused_travel=np.int64,  # what a route with no visits would drive, but does not
    care=np.int64,
    work=np.int64,  # travel and care
    load=np.float64,
    late=np.float64,  # overtime included
    worst_late=np.int64,
    start_penalty=np.float64,  # for retimed visits and for risk
    attendance_penalty=np.float64,  # for unfamiliar caregivers, and for moved visits
    break_position=np.int64,  # the break is on the way to this stop
    break_start=np.int64,
    break_behind=np.int64,  # the first stop that cannot be left with the break still owed
    last_with_gaps=np.int64,  # the last stop that has several windows, or 0; only if `walked`
    drained_from=np.int64,  # draining surcharges the time after this
    walked=np.bool_,  # it has a break, a busy time or priced starts, and so needs labels
    feasible=np.bool_,
)
_LABEL = fields(
    ready=np.int32,
    finish=np.int32,
    worst_late=np.int64,
    late=np.float64,
    penalty=np.float64,
    mean_ready=np.float64,
    variance=np.float64,
)


@inline
def note_edit(state: State, route: int) -> None:
    """Give the route a new version, by which later passes tell that it has changed."""
    state.counts.edits += 1
    state.routes[route].version = state.counts.edits
    state.edited[np.uint64(state.counts.edits) % np.uint64(_REMEMBERED_EDITS)] = route


@inline
def list_changed(state: State, since_version: int, routes: Ints) -> int:
    """Write into `routes` those that have changed since that version, and return how many."""
    count = 0
    if state.counts.edits - since_version > _REMEMBERED_EDITS:
        for route in range(len(state.routes)):
            routes[count] = route
            count += state.routes[route].version > since_version
        return count
    for version in range(since_version + 1, state.counts.edits + 1):
        route = state.edited[np.uint64(version) % np.uint64(_REMEMBERED_EDITS)]
        routes[np.uint64(count)] = route
        count += state.routes[np.uint64(route)].version == version
    return count


@inline
def partner_route(state: State, visit: int, route: int) -> int:
    """The other route that a two-person visit is in, or NOBODY."""
    return int(state.route_of[visit, 1 if state.route_of[visit, 0] == route else 0])


@inline
def position_of(state: State, route: int, visit: int) -> int:
    stops, position = state.stops[route], 1
    while stops[np.uint64(position)].visit != visit:
        position += 1
    return position


@inline
def is_placed(state: State, visit: int) -> bool:
    return bool(state.route_of[visit, 0] != NOBODY)


@inline
def is_spare(data: ProblemData, state: State, route: int) -> bool:
    """Whether the route is empty and need not be tried, as an earlier one like it is empty."""
    alike = data.caregivers[route].previous_alike
    return bool(
        state.routes[route].visits == 0 and alike != NOBODY and state.routes[alike].visits == 0
    )


@inline
def has_room(data: ProblemData, state: State, route: int, visit: int) -> bool:
    """Whether the caregiver's capacity and limit on visits allow one more."""
    person, sums = data.caregivers[route], state.routes[route]
    can_carry = sums.load + data.visits[visit].demand <= person.capacity or data.rules.overload > 0
    return bool(sums.visits < person.max_visits and can_carry)


def overwrite(target: State, source: State) -> None:
    """Make `target` equal to `source`, which may come from another search."""
    width = source.routes.length.max() + 2
    target.stops[:, :width], target.labels[:, :width] = (
        source.stops[:, :width],
        source.labels[:, :width],
    )
    target.routes[:], target.route_of[:], target.starts[:] = (
        source.routes,
        source.route_of,
        source.starts,
    )
    target.unplaced[:], target.counts.unplaced = source.unplaced, source.counts.unplaced


@kernel
def copy_changes(source: State, target: State) -> None:
    """Make `target` equal to `source`, copying only the routes that differ."""
    for route in range(len(source.routes)):
        if source.routes[route].version != target.routes[route].version:
            for position in range(1, target.routes[route].length + 1):
                visit = np.uint64(target.stops[route, np.uint64(position)].visit)
                target.route_of[visit, 0] = source.route_of[visit, 0]
                target.route_of[visit, 1] = source.route_of[visit, 1]
            _copy_route(source, target, route)
    target.counts.unplaced = source.counts.unplaced
    for index in range(source.counts.unplaced):
        target.unplaced[index] = source.unplaced[index]


@inline
def _copy_route(source: State, target: State, route: int) -> None:
    sums = source.routes[route]
    target.routes[route] = sums
    for position in range(sums.length + 2):
        stop = source.stops[np.uint64(route), np.uint64(position)]
        target.stops[np.uint64(route), np.uint64(position)] = stop
        target.route_of[stop.visit, 0] = source.route_of[stop.visit, 0]
        target.route_of[stop.visit, 1] = source.route_of[stop.visit, 1]
        if stop.synchronised:
            target.starts[stop.visit] = stop.open
    if sums.walked:
        for position in range(sums.length + 2):
            target.labels[route, position, 0] = source.labels[route, position, 0]
            target.labels[route, position, 1] = source.labels[route, position, 1]
