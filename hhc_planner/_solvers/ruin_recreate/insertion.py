"""Finding where a visit costs least, and putting it there.

A synchronised visit's start is fixed when it is placed. That makes it an ordinary stop with a
window of one instant, so that no other insertion need look beyond its own route.

That start is called agreed, and state.py says which visits are synchronised. A promised start is
the time that a published plan gave the patient. To push is to put off other visits' agreed starts
to make room. The bank is the choice of leaving the visit out at a price (see request_bank.py).
Labels time a route stop by stop, where it has a break, a busy time or priced starts (see
labels.py).
"""

import numpy as np

from ..attendance import may_attend, move_cost, stranger_cost
from ..data import NOBODY, ProblemData
from ..edits import agree_start, put
from ..jit import Rng, below, inline, uniform
from ..paper_operators import is_tabu
from ..refresh import refresh, refresh_stops, start_of
from ..state import State, has_room, is_placed, is_spare
from ..ticks import NEVER
from ..timing import least_drive
from .insertion_cost import (
    Insertion,
    Placement,
    closer_cost,
    estimate,
    first_position,
    least_penalty,
    no_insertion,
    position_at,
    room_cost,
)
from .neighbours import has_refused, list_likely, list_the_others
from .pair_insertion import cheapest_pair
from .push_forward import apply_pushes, pushing_cost
from .start_ranges import last_for_links, list_ranges
from .workspace import InsertionOptions, Workspace


@inline
def cheapest_insertion(
    data: ProblemData, state: State, visit: int, options: InsertionOptions, space: Workspace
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
            found = cheapest_position(data, state, visit, ranges, options, space)
        best = found if found.cost < best.cost else best
        if best.cost < data.rules.dear or (first == given.open and last == given.close):
            return best
        first, last = given.open, given.close


@inline
def _preferred_starts(
    data: ProblemData, state: State, visit: int, options: InsertionOptions, rng: Rng
) -> tuple[int, int]:
    """The part of the visit's window that is tried first.

    It begins at a promised start, and leaves room for linked visits that are still to be placed.
    """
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
    """Put the visit where `cheapest_insertion` found room, and agree on its start if need be."""
    given, route, after = data.visits[visit], insertion.at.route, insertion.at.after
    if insertion.pushes:
        pushing_cost(data, state, visit, insertion.at, np.inf, space)
        apply_pushes(data, state, space)
    if not given.synchronised:
        insert_unsynchronised(data, state, visit, route, after, insertion.opens)
        return
    stop = put(data, state, visit, route, after)
    start = insertion.at.start
    if insertion.partner != NOBODY:
        put(data, state, visit, insertion.partner, insertion.partner_after)
    elif after < state.routes[route].break_behind and not insertion.pushes:
        # The break may have to go first.
        stop.open, stop.close = start, min(insertion.closes, last_for_links(data, state, visit))
        refresh(data, state, route)
        start = start_of(state, route, after + 1) if state.routes[route].feasible else start
    agree_start(data, state, visit, start)


@inline
def insert_unsynchronised(
    data: ProblemData, state: State, visit: int, route: int, after: int, opens: int
) -> None:
    """Put the visit behind stop `after`. It waits for its promised start if that is `opens`."""
    stop = put(data, state, visit, route, after)
    if opens == data.visits[visit].promise:
        stop.open = opens
    refresh_stops(data, state, route, after + 1, after + 1)


@inline
def cheapest_position(
    data: ProblemData,
    state: State,
    visit: int,
    ranges: int,
    options: InsertionOptions,
    space: Workspace,
) -> Insertion:
    """The best position for a visit that one caregiver makes, if any is cheaper than the bank.

    Its start must lie in one of the first `ranges` rows of `space.ranges`.
    """
    likely = list_likely(state, visit, options, space)
    best, least, good_enough = no_insertion(), space.bank_price[visit], False
    for index in range(len(state.routes)):
        if index == likely:
            if good_enough and options.shortlist:
                break
            list_the_others(state, space, likely)
        route = space.order[index]
        if index >= likely and has_refused(state, route, visit, options, space):
            continue
        joining = _joining_cost(data, state, route, visit)
        for row in range(ranges if joining < least else 0):
            opens, closes = space.ranges[row, 0], space.ranges[row, 1]
            to_beat = least - joining
            arguments = (data, state, route, visit, opens, closes, to_beat, options, space)
            # Each call is compiled for its own case, so plain days pay nothing for the others.
            if len(data.traffic) or options.pushes or state.routes[route].walked:
                cost, after, pushes = _best_in_route(*arguments, False)
            else:
                cost, after, pushes = _best_in_route(*arguments, True)
            if after != NOBODY:
                at = position_at(data, state, data.visits[visit], route, after, opens)
                least = joining + cost
                best = Insertion(least, at, opens, closes, NOBODY, 0, pushes)
                # Another route may be on time, or hold a familiar or an idle caregiver.
                good_enough = joining < 0 if data.rules.spread_work else joining == 0
                good_enough &= cost < data.rules.dear
    return best


@inline
def _joining_cost(data: ProblemData, state: State, route: int, visit: int) -> float:
    """What it costs that this caregiver attends, wherever in the route; infinite if they can't."""
    if is_spare(data, state, route) or not has_room(data, state, route, visit):
        return np.inf
    if not data.rules.by_caregiver:
        return room_cost(data, state, route, visit)
    if not may_attend(data, state, visit, route, NOBODY):
        return np.inf
    match, cost = data.match[visit, route], room_cost(data, state, route, visit)
    return cost + move_cost(data, match) + stranger_cost(data, match)


@inline
def _best_in_route(
    data: ProblemData,
    state: State,
    route: int,
    visit: int,
    opens: int,
    closes: int,
    to_beat: float,
    options: InsertionOptions,
    space: Workspace,
    is_plain: bool,
) -> tuple[float, int, bool]:
    """The route's best position for a start from `opens` to `closes`, if one costs under `to_beat`.

    Returns its cost, the stop that it follows or NOBODY, and whether it puts other visits off.
    `is_plain` says that there is no traffic, label or pushing to allow for.
    """
    given, stops, sums = data.visits[visit], state.stops[route], state.routes[route]
    person, service, surcharge = data.caregivers[route], given.service, space.surcharge[route]
    legs_in = data.leg_into[person.vehicle, given.place]
    legs_out = data.leg[person.vehicle, given.place]
    may_push, in_traffic = options.pushes and not is_plain, len(data.traffic) > 0 and not is_plain
    first = 0 if may_push else first_position(stops, sums.length, opens + service)
    best, per_tick = (to_beat, NOBODY, False), data.rules.travel + options.travel_weight
    # A stop that must be reached before the break can be over must leave room for it behind.
    has_break = sums.break_behind > 0 and not (is_plain or in_traffic)
    rested_from = person.break_open + person.break_length if has_break else -1
    for after in range(first, sums.length + 1):
        before, behind = stops[np.uint64(after)], stops[np.uint64(after + 1)]
        if before.ready > closes:
            break
        leg_in, leg_out = legs_in[before.place], legs_out[behind.place]
        if in_traffic:
            # Most positions lose even with the quickest drives, and need not be timed exactly.
            leg_in, leg_out = least_drive(data, leg_in), least_drive(data, leg_out)
        elif not may_push and per_tick * (leg_in + leg_out - behind.leg) >= max(best[0], 1):
            continue  # The detour alone is too dear.
        start, latest = max(before.ready + leg_in, opens), NEVER if may_push else behind.latest
        if not is_plain and latest < rested_from:
            latest = behind.latest_before_break
        if start > min(closes, latest - leg_out - service):
            continue
        at = Placement(route, after, start, leg_out, leg_in + leg_out - behind.leg)
        cost, pushes = estimate(data, state, given, at, options, surcharge), False
        if in_traffic and cost < best[0]:
            at = position_at(data, state, given, route, after, opens)
            if at.start > min(closes, latest - at.leg_out - service):
                continue
            cost = estimate(data, state, given, at, options, surcharge)
        if cost < best[0] and not is_plain:
            cost, pushes = _look_closer(
                data, state, visit, at, opens, closes, cost, best[0], options, space
            )
        if (
            cost < best[0]
            and uniform(space.rng) >= options.blink_rate
            and not is_tabu(space.tabu, before.visit, visit)
        ):
            best = (cost, after, pushes)
    return best


@inline
def _look_closer(
    data: ProblemData,
    state: State,
    visit: int,
    at: Placement,
    opens: int,
    closes: int,
    cost: float,
    to_beat: float,
    options: InsertionOptions,
    space: Workspace,
) -> tuple[float, bool]:
    """Correct the estimate `cost` of a position. Also returns whether it puts off agreed starts."""
    given = data.visits[visit]
    if cost + least_penalty(data, state, given, at) >= to_beat:
        return np.inf, False
    if options.pushes:
        closes = min(closes, last_for_links(data, state, visit))
        latest = state.stops[at.route, at.after + 1].latest - at.leg_out - given.service
        if at.start > min(closes, latest):
            return cost + pushing_cost(data, state, visit, at, to_beat - cost, space), True
    if state.routes[at.route].walked:
        surcharge = space.surcharge[at.route]
        cost = closer_cost(
            data, state, visit, at, (opens, closes), cost, to_beat, options, surcharge
        )
    return cost, False
