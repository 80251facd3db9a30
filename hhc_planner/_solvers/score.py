"""How good a plan is: first whom it serves, then what it costs."""

from typing import NamedTuple

import numpy as np

from .day import Day
from .jit import Ints, entry_point, inline, kernel
from .plan import Plan


@kernel
def cost(day: Day, plan: Plan, travel_weight: float) -> float:
    """The objective with the soft rules and extra weight on travel; infinite if a rule breaks."""
    total = 0.0
    for route in range(len(plan.routes)):
        total += route_cost(day, plan, route, travel_weight)
    if day.goal.balance:
        mean = mean_work(day, plan)
        for route in range(len(plan.routes)):
            if plan.routes[route].length:
                total += day.goal.balance * max(plan.routes[route].work - mean, 0.0)
    return total


@inline
def route_cost(day: Day, plan: Plan, route: int, travel_weight: float) -> float:
    sums = plan.routes[route]
    time = day.goal.finish * (sums.finish - day.caregivers[route].start)
    travel = (day.goal.travel + travel_weight) * sums.travel
    return float(time + travel + sums.penalty) if sums.feasible else np.inf


@kernel
def mean_work(day: Day, plan: Plan) -> float:
    work, people = 0.0, 0
    for route in range(len(plan.routes)):
        if plan.routes[route].length or day.goal.spread_work:
            work += plan.routes[route].work
            people += 1
    return work / max(people, 1)


@kernel
def compare_service(day: Day, one: Plan, other: Plan, by_rank: Ints) -> int:
    """Below 0 if `one` serves better, above 0 if `other` does. `by_rank` is scratch space."""
    if one.tally[0].unplaced or other.tally[0].unplaced:
        for rank in range(len(by_rank)):
            by_rank[rank] = 0
        for index in range(one.tally[0].unplaced):
            by_rank[day.visits[one.unplaced[index]].rank] += 1
        for index in range(other.tally[0].unplaced):
            by_rank[day.visits[other.unplaced[index]].rank] -= 1
        for surplus in by_rank:
            if surplus:
                return int(surplus)
    return _idle(one) - _idle(other) if day.goal.spread_work else 0


@inline
def _idle(plan: Plan) -> int:
    count = 0
    for route in range(len(plan.routes)):
        count += plan.routes[route].length == 0
    return count


@kernel
def is_better(day: Day, one: Plan, other: Plan, by_rank: Ints) -> bool:
    own_cost, service = cost(day, one, 0.0), compare_service(day, one, other, by_rank)
    return own_cost < np.inf and (
        service < 0 or (service == 0 and own_cost < cost(day, other, 0.0))
    )


def new_rank_counts(day: Day) -> Ints:
    return np.zeros(day.visits.rank.max() + 1, np.int64)


class Standing(NamedTuple):
    """Sorts plans from best to worst."""

    missed: list[int]  # visits, by priority
    idle: int  # caregivers, where work is to be spread
    cost_s: float


def standing(day: Day, plan: Plan) -> Standing:
    ranks, unplaced = day.visits.rank, plan.unplaced[: plan.tally[0].unplaced]
    missed = np.bincount(ranks[unplaced], minlength=ranks.max() + 1)
    idle = int((plan.routes.length == 0).sum()) * day.goal.spread_work
    return Standing(missed.tolist(), idle, _true_cost(day, plan) / day.ticks_per_s)


@entry_point
def _true_cost(day: Day, plan: Plan) -> float:
    return cost(day, plan, 0.0)
