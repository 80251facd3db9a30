"""The MILP of Phonin et al., section 2, on HiGHS, which gives proofs and bounds for small days.

`solve_exact` takes a `Problem` and returns a `Solution` with a lower bound. Begin with `stages.py`
for the order of work, and `model.py` for the model.

A crew is a group of interchangeable caregivers.
"""

import time

from ..._problem import Problem, Solution
from ..budget import Budget
from .child import improve_in_child
from .crews import Crew, crews_of
from .incumbent import Incumbent, insert_greedily

_USUAL_LIMIT_S = 60
_ITERATIONS_IN_TRAFFIC = 2000


def solve_exact(problem: Problem, budget: Budget) -> Solution:
    """The best plan found in the time, with a lower bound and whether the two have met."""
    deadline = time.time() + (
        _USUAL_LIMIT_S if budget.time_limit_s is None else budget.time_limit_s
    )
    crews = crews_of(problem)
    plan = improve_in_child(crews, insert_greedily(crews), deadline)
    return _filled_by_the_true_clock(problem, as_solution(problem, crews, plan), budget)


def _filled_by_the_true_clock(problem: Problem, solution: Solution, budget: Budget) -> Solution:
    """Try to fit the visits that were left out only as each leg was priced at its worst."""
    if problem.traffic is None or not solution.unassigned:
        return solution
    from ..compiling import compiling_excused
    from ..ruin_recreate import solve_ruin_recreate

    few_steps = Budget(None, _ITERATIONS_IN_TRAFFIC, None)
    with compiling_excused(budget):
        fuller = solve_ruin_recreate(problem, few_steps, seed=0, workers=1, start=solution)
    return fuller if len(fuller.unassigned) < len(solution.unassigned) else solution


def as_solution(problem: Problem, crews: list[Crew], plan: Incumbent) -> Solution:
    """Hand the crews' routes to their members."""
    routes: list[tuple[int, ...]] = [()] * len(problem.caregivers)
    for crew, own in zip(crews, plan.routes, strict=True):
        for member, route in zip(crew.members, own, strict=True):
            routes[member] = tuple(crew.visits[node - 1] for node in route)
    served = {visit for route in routes for visit in route}
    # In traffic the model's legs are cautious, so the real day may beat its optimum.
    legs_are_real = problem.traffic is None
    return Solution(
        routes=tuple(routes),
        unassigned=tuple(visit for visit in range(len(problem.visits)) if visit not in served),
        bound=plan.bound if legs_are_real else None,
        proved_optimal=plan.proved_optimal and legs_are_real,
    )
