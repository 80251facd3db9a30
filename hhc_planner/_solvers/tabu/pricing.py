"""What a visit adds to a route at one position: estimated in constant time from its sums."""

from typing import NamedTuple

import numpy as np

from ..data import NOBODY, ProblemData
from ..jit import Records, inline
from ..refresh import last_leg
from ..state import State
from ..timing import drive
from .workspace import InsertionOptions


class Position(NamedTuple):
    """A visit between two stops, timed as if there were no break."""

    route: int
    after: int
    start: int
    leg_out: int
    detour: int


class Insertion(NamedTuple):
    cost: float  # infinite if the visit fits nowhere
    at: Position
    opens: int  # the range that it was found in
    closes: int
    partner: int  # the second route, or NOBODY
    partner_after: int
    pushes: bool  # it puts off the agreed starts of others


@inline
def no_insertion() -> Insertion:
    return Insertion(np.inf, Position(NOBODY, 0, 0, 0, 0), 0, 0, NOBODY, 0, False)


@inline
def position_at(
    data: ProblemData, state: State, given: Records, route: int, after: int, opens: int
) -> Position:
    before, behind = state.stops[route, np.uint64(after)], state.stops[route, np.uint64(after + 1)]
    vehicle = data.caregivers[route].vehicle
    leg_in = drive(data, data.leg_into[vehicle, given.place, before.place], before.ready)
    start = max(before.ready + leg_in, opens)
    leg_out = drive(data, data.leg[vehicle, given.place, behind.place], start + given.service)
    return Position(route, after, start, leg_out, leg_in + leg_out - behind.leg)


@inline
def estimate(
    data: ProblemData,
    state: State,
    given: Records,
    at: Position,
    options: InsertionOptions,
    surcharge: float,
) -> float:
    """The cost by the route's sums. It is exact where there are no labels, else a lower bound."""
    sums, behind = state.routes[at.route], state.stops[at.route, np.uint64(at.after + 1)]
    finish = finish_from(data, behind, at.start + given.service, at.leg_out)
    if sums.walked:
        finish = sums.finish if sums.visits < sums.length else max(finish, sums.finish)
    return added_cost(data, sums, given, at.detour, finish, options, surcharge)


@inline
def finish_from(data: ProblemData, behind: Records, ready: int, leg: int) -> int:
    """When a route finishes if it sets off for the stop `behind` at `ready`, breaks aside."""
    if behind.visit == NOBODY:
        return ready + last_leg(data, leg)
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
    rules, detour = data.rules, detour + sums.unused_travel
    cost = (rules.travel + options.travel_weight) * detour
    cost += (rules.finish + surcharge) * (finish - sums.finish)
    if rules.balance:
        over = sums.work - options.mean_work
        cost += rules.balance * (max(over + detour + given.care, 0.0) - max(over, 0.0))
    return float(cost)


@inline
def opening_cost(data: ProblemData, state: State, route: int) -> float:
    idle = data.rules.spread_work and state.routes[route].visits == 0
    return float(-data.rules.dear) if idle else 0.0


@inline
def first_position(stops: Records, length: int, earliest_end: int) -> int:
    """The first position whose next stop can wait until `earliest_end`, by bisection."""
    low, count = 0, length + 1
    while count > 1:
        half = count >> 1
        # A mask, since a branch here would be mispredicted half of the time.
        early = np.uint64(stops[np.uint64(low + half)].latest) - np.uint64(earliest_end)
        low += half & int(np.int64(early) >> 63)
        count -= half
    return low
