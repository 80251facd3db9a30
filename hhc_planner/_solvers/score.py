"""How good a state is: first whom it serves, then how late it runs, then what it costs.

A visit's rank says how soon it is served where not all fit, and rank 0 comes first. Lateness and
overtime are a last resort, which is compared before any cost, unless the objective itself prices
them. A route's work is its care and travel.
"""

from typing import NamedTuple

import numpy as np

from .data import ProblemData
from .excess import excess_cost
from .jit import Floats, entry_point, inline, kernel
from .state import State


class Costs(NamedTuple):
    """What plans are compared by, once they serve the same visits."""

    cost: float  # infinite if a rule breaks
    last_resort: float  # the lateness and overtime that `cost` leaves out
    idle: int  # caregivers, where work is to be spread


@inline
def totals(data: ProblemData, state: State, travel_weight: float) -> Costs:
    """The plan's objective with the soft rules. `travel_weight` is charged on top for driving."""
    rules, total, late, worst_late, idle = data.rules, 0.0, 0.0, 0, 0
    mean = mean_work(data, state) if rules.balance else np.inf
    for route in range(len(state.routes)):
        sums = state.routes[route]
        total += _punctual_cost(data, state, route, travel_weight)
        late, worst_late = late + sums.late, max(worst_late, sums.worst_late)
        idle += sums.visits == 0
        if sums.work > mean and sums.visits:
            total += rules.balance * (sums.work - mean)
    if rules.lateness_is_cost:
        total, late = total + late + worst_late, 0.0
    return Costs(total, late, idle * rules.spread_work)


@inline
def route_cost(data: ProblemData, state: State, route: int, travel_weight: float) -> float:
    """One route's cost, with lateness and excess priced in, or infinity if it breaks a rule."""
    beyond: float = data.rules.late * state.routes[route].late + excess_cost(data, state, route)
    return _punctual_cost(data, state, route, travel_weight) + beyond


@inline
def _punctual_cost(data: ProblemData, state: State, route: int, travel_weight: float) -> float:
    """One route's cost without its lateness."""
    sums = state.routes[route]
    time = data.rules.finish * (sums.finish - data.caregivers[route].start)
    travel = (data.rules.travel + travel_weight) * sums.travel
    penalty = sums.start_penalty + sums.attendance_penalty
    return float(time + travel + penalty) if sums.feasible else np.inf


@inline
def mean_work(data: ProblemData, state: State) -> float:
    """The mean of care and travel, over those who work or, with `spread_work`, over everyone."""
    work, people = 0.0, 0
    for route in range(len(state.routes)):
        if state.routes[route].visits or data.rules.spread_work:
            work += state.routes[route].work
            people += 1
    return work / max(people, 1)


@inline
def worst_lateness(state: State) -> int:
    worst = 0
    for route in range(len(state.routes)):
        worst = max(worst, state.routes[route].worst_late)
    return worst


@inline
def compare_service(data: ProblemData, one: State, other: State, surplus: Floats) -> float:
    """Below 0 if `one` leaves out fewer visits that matter, and above 0 if `other` does.

    `surplus` is scratch space from `new_surplus`. It has, for each rank, how many more visits `one`
    leaves out, and then for each rank how much more often those were left out before. Pass only its
    first half to ignore the latter.
    """
    if one.counts.unplaced == 0 and other.counts.unplaced == 0:
        return 0.0
    for index in range(len(surplus)):
        surplus[index] = 0
    _count_left_out(data, one, surplus, 1)
    _count_left_out(data, other, surplus, -1)
    for difference in surplus:
        if abs(difference) > 1e-9:
            return float(difference)
    return 0.0


@inline
def _count_left_out(data: ProblemData, state: State, surplus: Floats, sign: int) -> None:
    for index in range(state.counts.unplaced):
        given = data.visits[state.unplaced[index]]
        surplus[given.rank] += sign
        if len(surplus) > data.rules.ranks:
            surplus[data.rules.ranks + given.rank] += sign * given.times_left_out


def new_surplus(data: ProblemData) -> Floats:
    """Scratch space for `compare_service`."""
    return np.zeros(2 * data.rules.ranks)


@kernel
def is_better(data: ProblemData, one: State, other: State, surplus: Floats) -> bool:
    """Whether `one` keeps every rule and is the better plan, in the order of `Score`."""
    own, service = totals(data, one, 0.0), compare_service(data, one, other, surplus)
    if own.cost == np.inf or service != 0:
        return own.cost < np.inf and service < 0
    theirs = totals(data, other, 0.0)
    return (own.last_resort, own.idle, own.cost) < (theirs.last_resort, theirs.idle, theirs.cost)


class Score(NamedTuple):
    """A key that sorts plans from best to worst."""

    missed: list[int]  # visits, by rank
    times_left_out: list[float]  # of those
    last_resort: float
    idle: int
    cost_s: float


def score(data: ProblemData, state: State) -> Score:
    """Work out a plan's `Score`, by which Python compares and reports plans."""
    left_out, ranks = state.unplaced[: state.counts.unplaced], data.visits["rank"]
    missed = np.bincount(ranks[left_out], minlength=data.rules.ranks)
    times = np.bincount(ranks[left_out], data.visits["times_left_out"][left_out], len(missed))
    ticks, last_resort, idle = _true_totals(data, state)
    return Score(missed.tolist(), times.tolist(), last_resort, idle, ticks / data.rules.ticks_per_s)


@entry_point
def _true_totals(data: ProblemData, state: State) -> Costs:
    """`totals` for Python to call, with none of the search's extra weights."""
    return totals(data, state, 0.0)
