"""From problems and orders, through the search, to each day's solution.

An order is a set of visits that are made on each day of one pattern, and a pattern is one choice of
days for it. A visit is due on a day if it is fixed to that day, or its order's chosen pattern has
the day.
"""

from collections.abc import Sequence
from dataclasses import replace

from ..._problem import Problem, Solution
from ..budget import Budget
from ..solution import to_solution
from .encoding import Encoding
from .orders import Pattern, PeriodicOrder, PeriodicSolution
from .race import PeriodicRace
from .tuning import PERIODIC_TUNING


def search_days(
    problems: Sequence[Problem],
    orders: Sequence[PeriodicOrder],
    budget: Budget,
    seed: int,
    workers: int,
    driving_share: float,
) -> PeriodicSolution:
    """Run the race. Days that nobody works on, or that have no visits, get empty routes."""
    routes: dict[int, Solution] = {}
    chosen = [min(order.patterns, key=lambda pattern: pattern.cost_s) for order in orders]
    iterations = 0
    if any(problem.visits and problem.caregivers for problem in problems):
        encoding = Encoding(problems, orders, driving_share)
        race = PeriodicRace(encoding, budget, seed, workers, PERIODIC_TUNING)
        winner, iterations = race.run(), race.iterations
        chosen = encoding.patterns_of(winner.choices.best)[: len(orders)]
        for index, day in enumerate(encoding.searched):
            routes[day] = to_solution(winner.days[index].data, winner.days[index].best, iterations)
    days = [
        routes.get(day, Solution(routes=((),) * len(problem.caregivers)))
        for day, problem in enumerate(problems)
    ]
    return PeriodicSolution(
        patterns=tuple(chosen),
        days=tuple(
            _listing_left_out(problems[day], solution, _on_other_days(orders, chosen, day))
            for day, solution in enumerate(days)
        ),
        iterations=iterations,
    )


def _on_other_days(
    orders: Sequence[PeriodicOrder], chosen: Sequence[Pattern], day: int
) -> set[str]:
    """The visits that could have been made on `day`, but whose orders were given other days."""
    return {
        visit_id
        for order, pattern in zip(orders, chosen, strict=True)
        if day not in pattern.days and any(day in other.days for other in order.patterns)
        for visit_id in order.visit_ids
    }


def _listing_left_out(problem: Problem, solution: Solution, not_due: set[str]) -> Solution:
    """The day's solution, with only the visits that are due on it listed as unassigned."""
    served = {visit for route in solution.routes for visit in route}
    due = (index for index, visit in enumerate(problem.visits) if visit.visit_id not in not_due)
    return replace(solution, unassigned=tuple(index for index in due if index not in served))
