"""What the search over several days takes and returns."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..._errors import InputError
from ..._problem import Problem, Solution

MAX_DAYS = 63  # a pattern is the bits of one integer


class Pattern(NamedTuple):
    """Days on which an order may be served, and what that choice adds to the objective."""

    days: tuple[int, ...]  # indices of the problems; none if it is left until after them
    cost_s: float = 0


class PeriodicOrder(NamedTuple):
    """Visits that are made on each day of one of the patterns."""

    visit_ids: tuple[str, ...]
    patterns: tuple[Pattern, ...]

    @property
    def days(self) -> set[int]:
        """The days of all its patterns together."""
        return {day for pattern in self.patterns for day in pattern.days}


@dataclass(frozen=True, kw_only=True)
class PeriodicSolution:
    """Each order's pattern, and each day's routes.

    A day's `unassigned` are the visits that are due on it and do not fit. The visits of orders
    that were given other days are in neither its routes nor its `unassigned`.
    """

    patterns: tuple[Pattern, ...]
    days: tuple[Solution, ...]
    iterations: int = 0
    elapsed_s: float = field(default=0, compare=False)  # imports and compiling aside


def day_of(problem: Problem, solution: Solution) -> tuple[Problem, Solution]:
    """One day of a periodic solution, without the visits that were given other days."""
    due = sorted({*solution.unassigned, *(visit for route in solution.routes for visit in route)})
    index = {visit: number for number, visit in enumerate(due)}
    visits = [problem.visits[visit] for visit in due]
    places = [problem.visit_places[visit] for visit in due]
    return replace(problem, visits=visits, visit_places=places), replace(
        solution,
        routes=tuple(tuple(index[visit] for visit in route) for route in solution.routes),
        unassigned=tuple(index[visit] for visit in solution.unassigned),
        starts_s={index[visit]: start_s for visit, start_s in solution.starts_s.items()},
    )


def validate(problems: Sequence[Problem], orders: Sequence[PeriodicOrder]) -> None:
    """Raise InputError unless each order's visits are in the problems of all its days."""
    if len(problems) > MAX_DAYS:
        raise InputError(f"{len(problems)} days are too many. Give at most {MAX_DAYS}.")
    unclaimed = [{visit.visit_id for visit in problem.visits} for problem in problems]
    for number, order in enumerate(orders):
        if not order.visit_ids or not order.patterns:
            raise InputError(f"Order {number} needs at least one visit and one pattern.")
        for days, cost_s in order.patterns:
            if len(set(days)) < len(days) or not math.isfinite(cost_s):
                raise InputError(f"Give order {number}'s patterns distinct days and finite costs.")
        for day in order.days:
            for visit_id in order.visit_ids:
                if not 0 <= day < len(problems) or visit_id not in unclaimed[day]:
                    raise InputError(
                        f"Order {number} needs visit {visit_id} on day {day}. "
                        "Put it in that day's problem, and in no other order on that day."
                    )
                unclaimed[day].remove(visit_id)
