"""The 2-opt* move: two routes swap their tails, which no number of single insertions would find.

A cut is the position of the last stop that a route keeps, and its tail is the stops after that. The
donor is the route that gives a tail up. A busy time is a fixed part of a caregiver's day, such as a
meeting or the gap of a split shift. Risk is the cost of a stop whose chance of being on time is
below the rule `on_time`.
"""

import numpy as np

from ..data import NOBODY, QUALIFIED, ProblemData
from ..excess import excess_cost, overload_cost, overrun_cost
from ..jit import Records, Rng, below, inline, kernel, uniform
from ..labels import TAKEN
from ..refresh import refresh
from ..score import route_cost
from ..state import State, list_changed, partner_route, position_of
from ..ticks import NEVER
from ..timing import drive
from .insertion_cost import finish_from
from .workspace import Workspace


@kernel
def cross_changed_routes(
    data: ProblemData,
    state: State,
    since_version: int,
    travel_weight: float,
    forced: bool,
    space: Workspace,
) -> None:
    """Swap tails between two changed routes, at the best cut: if that gains, or if `forced`."""
    count = list_changed(state, since_version, space.order)
    if count < 2:
        return
    first = below(space.rng, count)
    one, other = space.order[first], space.order[(first + 1 + below(space.rng, count - 1)) % count]
    cut, other_cut = _best_cuts(data, state, one, other, travel_weight, np.inf if forced else 0.0)
    if cut != NOBODY:
        _try_swap(data, state, one, cut, other, other_cut, travel_weight, forced)


@kernel
def hand_over(data: ProblemData, state: State, route: int, rng: Rng) -> None:
    """Trade a whole route with anyone, or give its tail to someone who finishes before it."""
    other = below(rng, len(state.routes))
    cut, other_cut = 0, 0
    if uniform(rng) < 0.5:
        cut, other_cut = below(rng, state.routes[route].length), state.routes[other].length
    if other != route:
        _try_swap(data, state, route, cut, other, other_cut, 0.0, True)


@inline
def _best_cuts(
    data: ProblemData, state: State, one: int, other: int, travel_weight: float, to_beat: float
) -> tuple[int, int]:
    """The cuts of the cheapest swap under `to_beat`, by an estimate that is blind to skills."""
    a, b = state.stops[one], state.stops[other]
    a_length, b_length = state.routes[one].length, state.routes[other].length
    finishes = state.routes[one].finish + state.routes[other].finish
    to_beat += excess_cost(data, state, one) + excess_cost(data, state, other)
    best, first = (NOBODY, NOBODY), _last_busy(data, state, other)
    rested_from = _rested_from(data, state, one, other)
    a_legs, b_legs = (
        data.leg[data.caregivers[one].vehicle],
        data.leg_into[data.caregivers[other].vehicle],
    )
    for i in range(_last_busy(data, state, one), a_length + 1):
        a_last, a_next = a[np.uint64(i)], a[np.uint64(i + 1)]
        a_latest = _latest(data, a_next, rested_from)
        legs_out, legs_in = a_legs[a_last.place], b_legs[a_next.place]
        while (
            first < b_length and _latest(data, b[np.uint64(first + 1)], rested_from) < a_last.ready
        ):
            first += 1
        for j in range(first, b_length + 1):
            b_last, b_next = b[np.uint64(j)], b[np.uint64(j + 1)]
            if b_last.ready > a_latest:
                break
            a_to_b = drive(data, legs_out[b_next.place], a_last.ready)
            b_to_a = drive(data, legs_in[b_last.place], b_last.ready)
            b_latest = _latest(data, b_next, rested_from)
            if (a_last.ready + a_to_b > b_latest) | (b_last.ready + b_to_a > a_latest):
                continue
            a_finish = _finish_with_tail(data, state, one, i, other, j, a_to_b)
            b_finish = _finish_with_tail(data, state, other, j, one, i, b_to_a)
            if max(a_finish, b_finish) == NEVER:
                continue
            later = a_finish + b_finish - finishes
            detour = a_to_b + b_to_a - a_next.leg - b_next.leg
            cost = data.rules.finish * later + (data.rules.travel + travel_weight) * detour
            if cost < to_beat and 0 < i + j < a_length + b_length:
                cost += overrun_cost(data, one, a_finish) + overrun_cost(data, other, b_finish)
                cost += _load_cost(data, state, one, i, other, j) if cost < to_beat else 0.0
                if cost < to_beat:
                    to_beat, best = cost, (i, j)
    return best


@inline
def _finish_with_tail(
    data: ProblemData, state: State, route: int, cut: int, donor: int, donor_cut: int, leg: int
) -> int:
    """When `route` would finish with the donor's tail, or NEVER if its break would not fit.

    A route that is over before the break's last start is spared the break, which is often what a
    swap gains. The tail is judged by its room for the donor's break, as most breaks are alike.
    """
    person, ready = data.caregivers[route], state.stops[route, np.uint64(cut)].ready
    behind = state.stops[donor, np.uint64(donor_cut + 1)]
    finish = finish_from(data, behind, ready, leg)
    if cut >= state.routes[route].break_behind or finish <= person.break_close:
        return finish
    if state.routes[donor].break_behind:
        if_owed = behind.free_before_break if data.rules.on_time else behind.latest_before_break
        can_wait = donor_cut <= state.routes[donor].break_behind and ready + leg <= if_owed
        rested = max(ready + leg, person.break_open) + person.break_length
        rested = min(rested, state.labels[route, cut, TAKEN].ready + leg)
        if not can_wait and rested > _latest(data, behind, -1):
            return NEVER
    return finish_from(data, behind, ready + person.break_length, leg)


@inline
def _load_cost(
    data: ProblemData, state: State, one: int, cut: int, other: int, other_cut: int
) -> float:
    """What the two loads cost after the swap, which is infinite if one is over a hard capacity."""
    load, other_load = state.routes[one].load, state.routes[other].load
    capacity, other_capacity = data.caregivers[one].capacity, data.caregivers[other].capacity
    if load + other_load <= min(capacity, other_capacity):
        return 0.0
    gain = _tail_load(data, state, other, other_cut) - _tail_load(data, state, one, cut)
    if data.rules.overload:
        return overload_cost(data, one, load + gain) + overload_cost(data, other, other_load - gain)
    return 0.0 if load + gain <= capacity and other_load - gain <= other_capacity else np.inf


@inline
def _tail_load(data: ProblemData, state: State, route: int, cut: int) -> float:
    load = 0.0
    for position in range(cut + 1, state.routes[route].length + 1):
        load += data.visits[np.uint64(state.stops[route, np.uint64(position)].visit)].demand
    return load


@inline
def _rested_from(data: ProblemData, state: State, one: int, other: int) -> int:
    """The earliest end of either caregiver's break, or -1 unless both have one."""
    a, b = data.caregivers[one], data.caregivers[other]
    if not (state.routes[one].break_behind and state.routes[other].break_behind):
        return -1
    return int(min(a.break_open + a.break_length, b.break_open + b.break_length))


@inline
def _latest(data: ProblemData, stop: Records, rested_from: int) -> int:
    """The latest arrival at a stop that adds no lateness or risk.

    A stop that must be reached before `rested_from` must also leave room for the break behind it.
    """
    latest = stop.latest_before_break if stop.latest < rested_from else stop.latest
    if data.rules.can_be_late or data.rules.on_time:
        return int(min(latest, stop.latest_free))
    return int(latest)


@inline
def _last_busy(data: ProblemData, state: State, route: int) -> int:
    """The position of the route's last busy time, or 0 if it has none.

    Busy times stay with their caregiver, so no cut may come before it.
    """
    person = data.caregivers[route]
    return position_of(state, route, person.first_busy + person.busy - 1) if person.busy else 0


@kernel
def _try_swap(
    data: ProblemData,
    state: State,
    one: int,
    cut: int,
    other: int,
    other_cut: int,
    travel_weight: float,
    forced: bool,
) -> None:
    """Swap the tails. Swap them back if that breaks a rule or, unless `forced`, gains nothing."""
    if not _may_take(data, state, one, cut, other, other_cut):
        return
    if not _may_take(data, state, other, other_cut, one, cut):
        return
    before = route_cost(data, state, one, travel_weight) + route_cost(
        data, state, other, travel_weight
    )
    _swap(data, state, one, cut, other, other_cut)
    after = route_cost(data, state, one, travel_weight) + route_cost(
        data, state, other, travel_weight
    )
    idles = (
        data.rules.spread_work and min(state.routes[one].visits, state.routes[other].visits) == 0
    )
    if after == np.inf or (not forced and (after > before or idles)):
        _swap(data, state, one, cut, other, other_cut)


@kernel
def _may_take(
    data: ProblemData, state: State, route: int, cut: int, donor: int, donor_cut: int
) -> bool:
    """A quick test of whether `route` has the room and skills for the donor's tail.

    `refresh` has the last word on every rule.
    """
    length = state.routes[donor].length
    if cut + length - donor_cut + 3 > state.stops.shape[1]:
        return False
    for position in range(donor_cut + 1, length + 1):
        visit = state.stops[donor, position].visit
        partner = partner_route(state, visit, donor)
        team = data.match[visit, route] | (0 if partner == NOBODY else data.match[visit, partner])
        if data.visits[visit].busy or partner == route or team & QUALIFIED != QUALIFIED:
            return False
    return True


@kernel
def _swap(data: ProblemData, state: State, one: int, cut: int, other: int, other_cut: int) -> None:
    """Exchange the stops behind the two cuts, and refresh every route that this bears on."""
    a, b = state.stops[one], state.stops[other]
    tail, other_tail = state.routes[one].length - cut, state.routes[other].length - other_cut
    for step in range(1, max(tail, other_tail) + 1):
        if step <= tail:
            _reassign(state, a[cut + step].visit, one, other)
        if step <= other_tail:
            _reassign(state, b[other_cut + step].visit, other, one)
        a[-1] = a[cut + step]
        a[cut + step] = b[other_cut + step]
        b[other_cut + step] = a[-1]
    state.routes[one].length, state.routes[other].length = cut + other_tail, other_cut + tail
    for route, kept in ((one, cut), (other, other_cut)):
        refresh(data, state, route)
        if not data.rules.by_caregiver:
            continue
        for position in range(kept + 1, state.routes[route].length + 1):
            partner = partner_route(state, state.stops[route, position].visit, route)
            if partner != NOBODY:
                refresh(data, state, partner)


@inline
def _reassign(state: State, visit: int, old: int, new: int) -> None:
    """Note that the visit is now in the route `new` in place of `old`."""
    state.route_of[visit, 0 if state.route_of[visit, 0] == old else 1] = new
