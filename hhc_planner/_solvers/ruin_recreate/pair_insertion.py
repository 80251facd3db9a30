"""Finding the cheapest two positions, in two routes, for a visit that takes two people.

A slot is a position in one route, with the range of starts that it allows. Two slots make a pair if
their ranges meet and their caregivers make a qualified team.

A team is qualified if, between them, the two have the skills and include whoever is required.
`space.ranges` holds the times at which the visit may start (see start_ranges.py).
"""

import numpy as np

from ..attendance import may_attend, move_cost, stranger_cost
from ..data import ALLOWED, ProblemData
from ..jit import Records, inline, kernel, uniform
from ..labels import arrival_after_break
from ..state import State, has_room, is_spare
from ..ticks import NEVER
from ..timing import drive, latest_departure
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
from .workspace import InsertionOptions, Workspace


@kernel
def cheapest_pair(
    data: ProblemData,
    state: State,
    visit: int,
    ranges: int,
    options: InsertionOptions,
    space: Workspace,
) -> Insertion:
    """The best pair of slots, with a start in one of the first `ranges` rows of `space.ranges`."""
    likely = list_likely(state, visit, options, space)
    opens, closes = space.ranges[0, 0], space.ranges[ranges - 1, 1]
    best, slots, cheapest = no_insertion(), 0, np.inf
    for index in range(len(state.routes)):
        if index == likely:
            if options.shortlist and _is_good_enough(data, visit, best):
                break
            list_the_others(state, space, likely)
        known, cheapest_known, route = slots, cheapest, space.order[index]
        if index >= likely and not slots and has_refused(state, route, visit, options, space):
            continue
        # Half of a pair seldom saves time, so quick steps drop a slot that is too dear alone.
        to_beat = best.cost if options.shortlist and not data.rules.spread_work else np.inf
        slots = _add_slots(data, state, visit, route, opens, closes, to_beat, slots, options, space)
        for one in range(known, slots):
            a = space.slots[np.uint64(one)]
            cheapest = min(cheapest, a.least_cost)
            for other in range(known if a.least_cost + cheapest_known < best.cost else 0):
                b = space.slots[np.uint64(other)]
                if (
                    (a.least_cost + b.least_cost < best.cost)
                    & (a.first <= b.last)
                    & (b.first <= a.last)
                ):
                    best = _try_pair(data, state, visit, a, b, best, options, space)
    return best


@inline
def _is_good_enough(data: ProblemData, visit: int, best: Insertion) -> bool:
    """Whether no more routes need be tried: the pair is on time, and its team costs nothing."""
    if best.cost >= data.rules.dear or data.rules.spread_work:
        return False
    one, other = data.match[visit, best.at.route], data.match[visit, best.partner]
    return move_cost(data, one & other) + stranger_cost(data, one | other) == 0


@inline
def _add_slots(
    data: ProblemData,
    state: State,
    visit: int,
    route: int,
    opens: int,
    closes: int,
    to_beat: float,
    count: int,
    options: InsertionOptions,
    space: Workspace,
) -> int:
    """Add the route's slots to the `count` in `space.slots`, and return the new count."""
    given, person = data.visits[visit], data.caregivers[route]
    # Two idle caregivers of one kind may make a team, but a third adds nothing.
    if is_spare(data, state, route) and is_spare(data, state, person.previous_alike):
        return count
    if not data.match[visit, route] & ALLOWED or not has_room(data, state, route, visit):
        return count
    stops, sums = state.stops[route], state.routes[route]
    legs_in, legs_out = (
        data.leg_into[person.vehicle, given.place],
        data.leg[person.vehicle, given.place],
    )
    joining, surcharge = _pair_joining_cost(data, state, visit, route), space.surcharge[route]
    for after in range(first_position(stops, sums.length, opens + given.service), sums.length + 1):
        before, behind = stops[np.uint64(after)], stops[np.uint64(after + 1)]
        if before.ready > closes:
            break
        leg_in, free_out = drive(data, legs_in[before.place], before.ready), legs_out[behind.place]
        first = max(before.ready + leg_in, opens)
        last = min(latest_departure(data, free_out, behind.latest) - given.service, closes)
        # The break may go behind the visit or ahead of it, which gives two first starts.
        while first <= last:
            leg_out = drive(data, free_out, first + given.service)
            at = Placement(route, after, first, leg_out, leg_in + leg_out - behind.leg)
            least = joining + estimate(data, state, given, at, options, surcharge)
            least += least_penalty(data, state, given, at)
            if least >= to_beat or uniform(space.rng) < options.blink_rate:
                break
            slot = space.slots[np.uint64(count)]
            slot.route, slot.after, slot.first, slot.last = route, after, first, last
            slot.least_cost, count = least, count + 1
            if after >= sums.break_behind:
                break
            after_break = arrival_after_break(data, state, route, after, given.place)
            first = after_break if after_break > first else NEVER
    return count


@inline
def _pair_joining_cost(data: ProblemData, state: State, visit: int, route: int) -> float:
    """What it costs that this caregiver is one of the two, wherever in their route."""
    return room_cost(data, state, route, visit) + move_cost(data, data.match[visit, route])


@inline
def _try_pair(
    data: ProblemData,
    state: State,
    visit: int,
    one: Records,
    other: Records,
    best: Insertion,
    options: InsertionOptions,
    space: Workspace,
) -> Insertion:
    """The better of `best` and these two slots, at the first start that both allow."""
    start, row = max(one.first, other.first), 0
    while space.ranges[row, 1] < start:
        row += 1
    start = max(start, space.ranges[row, 0])
    if start > min(one.last, other.last) or not may_attend(
        data, state, visit, one.route, other.route
    ):
        return best
    cost = stranger_cost(data, data.match[visit, one.route] | data.match[visit, other.route])
    still_to_add = other.least_cost
    for slot in (one, other):
        to_beat = best.cost - cost - still_to_add
        cost += _slot_cost(data, state, visit, slot, start, to_beat, options, space)
        if cost + still_to_add >= best.cost:
            return best
        still_to_add = 0.0
    at = position_at(data, state, data.visits[visit], one.route, one.after, start)
    return Insertion(cost, at, start, start, other.route, other.after, False)


@inline
def _slot_cost(
    data: ProblemData,
    state: State,
    visit: int,
    slot: Records,
    start: int,
    to_beat: float,
    options: InsertionOptions,
    space: Workspace,
) -> float:
    """One caregiver's part of the cost at this start. From `to_beat` up, it is a lower bound."""
    if start == slot.first and not state.routes[slot.route].walked:
        return float(slot.least_cost)
    route, given, surcharge = slot.route, data.visits[visit], space.surcharge[slot.route]
    at = position_at(data, state, given, route, slot.after, start)
    joining = _pair_joining_cost(data, state, visit, route)
    cost = estimate(data, state, given, at, options, surcharge)
    least = joining + cost + least_penalty(data, state, given, at)
    if least >= to_beat or not state.routes[route].walked:
        return least
    starts, to_beat = (start, start), to_beat - joining
    return joining + closer_cost(data, state, visit, at, starts, cost, to_beat, options, surcharge)
