"""With `on_time`: a synchronised visit inherits the delays of its partner and of related visits."""

import numpy as np

from ..data import NOBODY, ProblemData
from ..jit import inline, kernel
from ..refresh import chosen_label, refresh
from ..spread import Spread, later, plus, quantile
from ..state import State, is_placed, partner_route, position_of

_MOST_PASSES = 4
_NEGLIGIBLE_S = 15  # a change in a quantile


@kernel
def pass_on_spread(data: ProblemData, state: State, since_version: int) -> None:
    for _ in range(_MOST_PASSES):
        seen_version = state.counts.edits
        for route in range(len(state.routes)):
            changed = False
            for position in range(1, state.routes[route].length + 1):
                stop = state.stops[route, position]
                if stop.synchronised and _is_affected(data, state, stop.visit, since_version):
                    changed |= _update(data, state, route, position)
            if changed:
                refresh(data, state, route)
        if state.counts.edits == seen_version:
            return
        since_version = seen_version


@inline
def _is_affected(data: ProblemData, state: State, visit: int, since_version: int) -> bool:
    given = data.visits[visit]
    newest = state.routes[state.route_of[visit, 0]].version
    newest = max(newest, state.routes[state.route_of[visit, given.staff - 1]].version)
    for index in range(given.first_relation, given.first_relation + given.relations):
        other = data.relations[index].other
        for member in range(data.visits[other].staff if is_placed(state, other) else 0):
            newest = max(newest, state.routes[state.route_of[other, member]].version)
    return bool(newest > since_version)


@inline
def _update(data: ProblemData, state: State, route: int, position: int) -> bool:
    rules, stop, others = data.rules, state.stops[route, position], Spread(0.0, 0.0)
    visit, given = stop.visit, data.visits[stop.visit]
    partner = partner_route(state, visit, route)
    if partner != NOBODY:
        others = _arrival(data, state, partner, visit)
    for index in range(given.first_relation, given.first_relation + given.relations):
        relation = data.relations[index]
        other, gap = relation.other, relation.most if relation.apart else relation.least
        if gap < 0 or not is_placed(state, other) or state.starts[other] + gap > stop.open:
            continue
        # Where one caregiver makes both, their own route has passed the delay on.
        for member in range(data.visits[other].staff):
            their_route = state.route_of[other, member]
            if their_route != route or not relation.apart:
                start = _arrival(data, state, their_route, other)
                if gap:
                    start = later(rules, start, Spread(float(state.starts[other]), 0.0))
                waits_for_end = gap == data.visits[other].care
                others = later(rules, others, plus(start, gap, rules.care_variance * waits_for_end))
    was = Spread(np.float64(stop.others_mean), np.float64(stop.others_variance))
    if abs(quantile(rules, others) - quantile(rules, was)) <= _NEGLIGIBLE_S * rules.ticks_per_s:
        return False
    stop.others_mean, stop.others_variance = others
    return True


@inline
def _arrival(data: ProblemData, state: State, route: int, visit: int) -> Spread:
    position, person = position_of(state, route, visit), data.caregivers[route]
    label, leg = chosen_label(state, route, position - 1), state.stops[route, position].leg
    arrival = plus(Spread(label.mean_ready, label.variance), leg, data.rules.travel_variance)
    if position == state.routes[route].break_position:
        arrival = later(data.rules, arrival, Spread(float(person.break_open), 0.0))
        arrival = plus(arrival, person.break_length, 0.0)
    return arrival
