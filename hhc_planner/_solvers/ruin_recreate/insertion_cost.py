"""What a visit adds to a route's cost at one position.

`estimate` takes constant time, and is exact on a route with no labels. On the others it is a lower
bound, and `closer_cost` adds what the break, lateness and risk cost at a position that could win.

Labels time a route stop by stop, where it has a break, a busy time or priced starts (see
labels.py). Such a route is `walked`, and the others need only their sums, the totals of state.py.
Risk is the cost of a stop whose chance of being on time is below the rule `on_time`. The break is
owed until it is taken. A shortlist is the few routes that a step tries first.
"""

from typing import NamedTuple

import numpy as np

from ..data import NOBODY, ProblemData
from ..edits import fill
from ..excess import overload_cost, overrun_cost
from ..jit import Records, inline
from ..labels import OWED, TAKEN, has_only_a_break, load, sums_suffice, walk
from ..refresh import ticks_to_finish
from ..score import worst_lateness
from ..spread import NormalTime, plus, quantile, risk
from ..state import State
from ..ticks import NEVER
from ..timing import drive, window_at
from .workspace import InsertionOptions


class Placement(NamedTuple):
    """A visit between two stops, timed as if there were no break."""

    route: int
    after: int  # the position of the stop before it
    start: int
    leg_out: int  # the drive to the next stop
    detour: int  # how much more the route drives


class Insertion(NamedTuple):
    """The best way that was found to place a visit."""

    cost: float  # infinite if the visit fits nowhere
    at: Placement
    opens: int  # the range of starts that it was found in
    closes: int
    partner: int  # the second route, or NOBODY
    partner_after: int
    pushes: bool  # it puts off the agreed starts of others


@inline
def no_insertion() -> Insertion:
    return Insertion(np.inf, Placement(NOBODY, 0, 0, 0, 0), 0, 0, NOBODY, 0, False)


@inline
def position_at(
    data: ProblemData, state: State, given: Records, route: int, after: int, opens: int
) -> Placement:
    """Time the visit behind stop `after`, to start no earlier than `opens`."""
    before, behind = state.stops[route, np.uint64(after)], state.stops[route, np.uint64(after + 1)]
    vehicle = data.caregivers[route].vehicle
    leg_in = drive(data, data.leg_into[vehicle, given.place, before.place], before.ready)
    start = max(before.ready + leg_in, opens)
    leg_out = drive(data, data.leg[vehicle, given.place, behind.place], start + given.service)
    return Placement(route, after, start, leg_out, leg_in + leg_out - behind.leg)


@inline
def estimate(
    data: ProblemData,
    state: State,
    given: Records,
    at: Placement,
    options: InsertionOptions,
    surcharge: float,
) -> float:
    """The cost by the route's sums. It is exact where there are no labels, else a lower bound."""
    sums, behind = state.routes[at.route], state.stops[at.route, np.uint64(at.after + 1)]
    finish = finish_from(data, behind, at.start + given.service, at.leg_out)
    if sums.walked:
        is_told = data.caregivers[at.route].sums_tell_finish
        finish = max(finish, sums.finish) if is_told else sums.finish
    cost = added_cost(data, sums, given, at.detour, finish, options, surcharge)
    if data.rules.overrun:
        cost += overrun_cost(data, at.route, finish) - overrun_cost(data, at.route, sums.finish)
    return cost


@inline
def finish_from(data: ProblemData, behind: Records, ready: int, leg: int) -> int:
    """When a route finishes if it sets off for the stop `behind` at `ready`, breaks aside."""
    if behind.visit == NOBODY:
        return ready + ticks_to_finish(data, leg)
    return int(max(ready + leg + behind.tail, behind.tail_end))


@inline
def added_cost(
    data: ProblemData,
    sums: Records,
    given: Records,
    detour: int,
    finish: int,
    options: InsertionOptions,
    surcharge: float,
) -> float:
    """What it costs that a route drives `detour` more, and now finishes at `finish`."""
    rules, detour = data.rules, detour + sums.unused_travel
    cost = (rules.travel + options.travel_weight) * detour
    cost += rules.finish * (finish - sums.finish)
    if surcharge:
        cost += surcharge * (max(finish, sums.drained_from) - max(sums.finish, sums.drained_from))
    if rules.balance:
        over = sums.work - options.mean_work
        cost += rules.balance * (max(over + detour + given.care, 0.0) - max(over, 0.0))
    return float(cost)


@inline
def room_cost(data: ProblemData, state: State, route: int, visit: int) -> float:
    """The cost of any more overload, less `spread_work`'s reward for employing an idle person."""
    rules, sums = data.rules, state.routes[route]
    cost = float(-rules.dear) if rules.spread_work and sums.visits == 0 else 0.0
    if rules.overload:
        load = sums.load + data.visits[visit].demand
        cost += overload_cost(data, route, load) - overload_cost(data, route, sums.load)
    return cost


@inline
def first_position(stops: Records, length: int, earliest_end: int) -> int:
    """The first position whose next stop can wait until `earliest_end`, by bisection."""
    low, count = 0, 1 if stops[1].latest >= earliest_end else length + 1
    while count > 1:
        half = count >> 1
        # A mask, since a branch here would be mispredicted half of the time.
        early = np.uint64(stops[np.uint64(low + half)].latest) - np.uint64(earliest_end)
        low += half & int(np.int64(early) >> 63)
        count -= half
    return low


@inline
def least_penalty(data: ProblemData, state: State, given: Records, at: Placement) -> float:
    """A lower bound on the lateness and the risk that the position adds."""
    rules = data.rules
    if not (rules.can_be_late or rules.on_time):
        return 0.0
    overrun = max(-_free_slack(state, given, at), 0)
    late = max(at.start - given.due, 0) / given.staff
    return float(rules.late * late + (rules.shortfall if rules.on_time else rules.late) * overrun)


@inline
def closer_cost(
    data: ProblemData,
    state: State,
    visit: int,
    at: Placement,
    starts: tuple[int, int],
    cost: float,
    to_beat: float,
    options: InsertionOptions,
    surcharge: float,
) -> float:
    """The cost of a placement on a route with labels, or infinity if the visit does not fit there.

    - `starts` are the first and the last start that the visit is allowed.
    - `cost` is the placement's `estimate`, which leaves out the break, lateness and risk.
    - `to_beat` is the best cost so far. Any result from that up is only a lower bound.
    - `surcharge` is the extra weight on the route's time while it is being drained.

    Walking the rest of the route gives the exact answer, but is slow. So a step with a shortlist
    first tries tests that take constant time: whether the break still fits, and whether the later
    stops have the slack. It walks only where those leave the cost open, and is undone if they were
    wrong. A step with no shortlist trusts only a refusal by the clock alone, which is exact, so
    nothing that fits is missed for long.
    """
    rules, given, sums = data.rules, data.visits[visit], state.routes[at.route]
    penalty, break_is_ahead = least_penalty(data, state, given, at), at.after < sums.break_behind
    is_settled = sums_suffice(data, state, at.route, at.after) and not penalty
    finish = NEVER
    if break_is_ahead and (options.shortlist or has_only_a_break(data, at.route)):
        no_risk = rules.on_time and to_beat <= rules.risk and not sums.start_penalty
        finish = _finish_with_break(data, state, given, at, starts[1], no_risk, 0)
        if finish == NEVER:
            return np.inf
        if data.caregivers[at.route].sums_tell_finish:
            later = max(finish, sums.finish)
            cost = added_cost(data, sums, given, at.detour, later, options, surcharge)
    if options.shortlist:
        if penalty and not (rules.lateness_is_cost or sums.late or sums.start_penalty):
            return float(cost + penalty + rules.risk * rules.on_time)
        if cost + penalty >= to_beat:
            return cost + penalty
        if break_is_ahead:
            is_settled &= not rules.can_be_late
            if rules.on_time and is_settled:
                is_settled = _is_safe_before_break(data, state, given, at, starts[1], finish)
        elif rules.on_time and is_settled:
            own_risk, is_settled = _own_risk(data, state, given, at)
            penalty, is_settled = own_risk, is_settled or own_risk > 0
    else:
        is_settled &= not (break_is_ahead or rules.on_time)
    if is_settled or cost + penalty >= to_beat:
        return cost + penalty
    return _walked_cost(data, state, visit, at, starts, to_beat - cost, options, surcharge)


@inline
def _free_slack(state: State, given: Records, at: Placement) -> int:
    """How much later the next stop could be reached with no new lateness or risk."""
    arrival = at.start + given.service + at.leg_out
    return int(state.stops[at.route, at.after + 1].latest_free - arrival)


@inline
def _leg_in(state: State, at: Placement) -> int:
    """The drive to the visit from the stop before it."""
    return int(at.detour + state.stops[at.route, at.after + 1].leg - at.leg_out)


@inline
def _finish_with_break(
    data: ProblemData,
    state: State,
    given: Records,
    at: Placement,
    closes: int,
    no_risk: bool,
    margin: int,
) -> int:
    """The route's finish with the break behind the visit or ahead of it, or NEVER if neither fits.

    The two choices reach the next stop with the break owed and with it taken, and that stop has a
    latest arrival for each. With `no_risk`, those are the arrivals that also keep `on_time`. They
    must be kept with `margin` to spare.
    """
    person, leg_in = data.caregivers[at.route], _leg_in(state, at)
    before, behind = state.stops[at.route, at.after], state.stops[at.route, at.after + 1]
    if_owed = (behind.free_before_break if no_risk else behind.latest_before_break) - margin
    if_taken = (min(behind.latest_free, behind.latest) if no_risk else behind.latest) - margin
    finish, ready = NEVER, at.start + given.service
    after_break = max(ready + at.leg_out, person.break_open) + person.break_length
    if ready + at.leg_out <= if_owed or (ready <= person.break_close and after_break <= if_taken):
        finish = finish_from(data, behind, ready, at.leg_out)
        if finish > person.break_close:
            finish = finish_from(data, behind, ready + person.break_length, at.leg_out)
    start = max(before.ready + leg_in, person.break_open) + person.break_length
    start = max(min(start, state.labels[at.route, at.after, TAKEN].ready + leg_in), at.start)
    if start <= min(closes, if_taken - at.leg_out - given.service):
        finish = min(finish, finish_from(data, behind, start + given.service, at.leg_out))
    return finish


@inline
def _is_safe_before_break(
    data: ProblemData, state: State, given: Records, at: Placement, closes: int, finish: int
) -> bool:
    """Whether the route keeps `on_time` and this `finish` with a margin, the break still owed."""
    label, leg_in = load(state.labels[at.route, at.after, OWED]), _leg_in(state, at)
    arrival = plus(label.spread, leg_in, data.rules.travel_variance)
    delay = int(quantile(data.rules, arrival)) - label.ready - leg_in
    closes = min(closes, window_at(data, given, at.start)[1] - delay)
    margin = int(_margin(data, given, at, label.spread, arrival))
    return at.start <= closes and finish == _finish_with_break(
        data, state, given, at, closes, True, margin
    )


@inline
def _own_risk(data: ProblemData, state: State, given: Records, at: Placement) -> tuple[float, bool]:
    """What the visit's own risk costs, and whether the later stops have the margin for it."""
    rules, before = data.rules, load(state.labels[at.route, at.after, TAKEN]).spread
    arrival = plus(before, _leg_in(state, at), rules.travel_variance)
    cost = risk(rules, arrival, window_at(data, given, at.start)[1]) * given.risk_weight
    margin = _margin(data, given, at, before, arrival)
    return cost / given.staff, _free_slack(state, given, at) >= margin


@inline
def _margin(
    data: ProblemData, given: Records, at: Placement, before: NormalTime, arrival: NormalTime
) -> float:
    """The slack that later stops need for the spread that the visit and its legs add.

    It can be too little where the visit takes up waiting, which had narrowed the earlier spread.
    """
    rules = data.rules
    onward = plus(
        plus(arrival, given.service, rules.care_variance), at.leg_out, rules.travel_variance
    )
    return float(rules.deviations * (np.sqrt(onward.variance) - np.sqrt(before.variance)))


@inline
def _walked_cost(
    data: ProblemData,
    state: State,
    visit: int,
    at: Placement,
    starts: tuple[int, int],
    most_penalty: float,
    options: InsertionOptions,
    surcharge: float,
) -> float:
    """The exact cost, by a trial walk, or infinity once the penalty passes `most_penalty`."""
    given, sums, stops = data.visits[visit], state.routes[at.route], state.stops[at.route]
    stop, (opens, closes) = stops[-1], starts
    fill(data, stop, visit)
    stop.open, stop.close = at.start if given.synchronised else opens, closes
    stop.latest = max(min(closes, stops[at.after + 1].latest - given.service), at.start)
    last = walk(data, state, at.route, at.after, True, most_penalty)
    if last.ready == NEVER:
        return np.inf
    cost = added_cost(data, sums, given, at.detour, last.finish, options, surcharge)
    cost += data.rules.late * (last.late - sums.late) + last.penalty - sums.start_penalty
    if data.rules.lateness_is_cost and last.worst_late > sums.worst_late:
        cost += max(last.worst_late - worst_lateness(state), 0)
    return float(cost)
