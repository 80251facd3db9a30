"""First serve as many visits as can be; then, serving that many, lower the objective.

The bound is a cost that no plan which serves as many visits can go below. crews.py says what a crew
is.
"""

import time
from collections.abc import Iterator

from .crews import Crew
from .incumbent import Incumbent, Routes, servable, served, total_cost
from .model import Model
from .program import ProgramResult, Terms
from .subtours import cut_subtours

# Shares of the time that is left.
_SERVING_SHARE = 0.7
_CUTTING_SHARE = 0.25
_BRANCHING_SHARE = 0.95  # HiGHS looks at its clock only now and then


def improve(crews: list[Crew], first: Incumbent, deadline: float) -> Iterator[Incumbent]:
    """Yield the plan whenever it or its bound gets better, until `deadline`, a `time.time()`."""
    best = first.routes
    if not servable(crews):
        yield Incumbent(best, total_cost(crews, best), proved_optimal=True)
        return
    model = Model(crews)
    serves_most = served(best) == len(model.arrivals)
    if not serves_most:
        unserved = [(column, -1.0) for terms in model.arrivals.values() for column, _ in terms]
        found, outcome = _branch(model, unserved, _part_way(deadline, _SERVING_SHARE))
        best = _better(crews, best, found)
        serves_most = served(best) + 0.9 > -outcome.bound
        yield Incumbent(best)
    model.serve_at_least(served(best))
    bound = 0.0
    for bound in _relaxed_bounds(model, deadline):
        yield Incumbent(best, min(bound * model.unit_s, total_cost(crews, best)))
    found, outcome = _branch(model, model.cost, _part_way(deadline, _BRANCHING_SHARE))
    best = _better(crews, best, found)
    cost = total_cost(crews, best)
    bound = cost if outcome.optimal else min(cost, max(bound, outcome.bound) * model.unit_s)
    yield Incumbent(best, bound, proved_optimal=serves_most and outcome.optimal)


def _part_way(deadline: float, share: float) -> float:
    """The moment at which `share` of the time that is left will have passed."""
    now = time.time()
    return now + share * (deadline - now)


def _better(crews: list[Crew], routes: Routes, found: Routes | None) -> Routes:
    """The plan that serves more visits or, if they serve as many, costs less."""
    if found is None:
        return routes
    return min(routes, found, key=lambda plan: (-served(plan), total_cost(crews, plan)))


def _relaxed_bounds(model: Model, deadline: float) -> Iterator[float]:
    """The bound of the linear relaxation, after each round of cuts."""
    last_round = _part_way(deadline, _CUTTING_SHARE)
    while True:
        outcome = model.program.minimise(model.cost, deadline - time.time(), relaxed=True)
        if outcome.values is None:
            return
        yield outcome.bound
        if time.time() > last_round or not cut_subtours(model, outcome.values):
            return


def _branch(model: Model, objective: Terms, deadline: float) -> tuple[Routes | None, ProgramResult]:
    """Solve in whole numbers, and again for as long as a route of the answer breaks a rule."""
    while True:
        outcome = model.program.minimise(objective, deadline - time.time())
        if outcome.values is None:
            return None, outcome
        routes = model.routes(outcome.values)
        if not model.forbid_broken(routes):
            return routes, outcome
