"""Choosing the days by the search, which plans the routes of them all."""

import datetime as dt
from collections.abc import Callable, Mapping

from .._problem import Problem
from .._solvers.budget import Progress
from .._solvers.periodic import Order, Pattern, solve_periodic
from .outlook import Outlook
from .schedule import Schedule

_ITERATIONS_PER_CHOICE = 900  # for each visit that could be today or later
_ITERATIONS_PER_VISIT = 30  # of all the days: enough to see what fits
_LONGEST_S = 130
# Driving is what the choice of days can save, but by driving alone the search would foresee other
# routes than those that each day then gets.
_DRIVING_SHARE = 0.75


def search_days(
    outlook: Outlook,
    problems: Mapping[dt.date, Problem],
    *,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Schedule:
    """`problems` has each day's candidates, less the visits that no road reaches."""
    index = {day: number for number, day in enumerate(problems)}
    reached = {visit.visit_id for problem in problems.values() for visit in problem.visits}
    orders = [
        Order(
            ids, tuple(Pattern(tuple(map(index.__getitem__, d)), s) for d, s in c.patterns.items())
        )
        for c in outlook.choices
        if (ids := tuple(visit.visit_id for visit in c.visits if visit.visit_id in reached))
    ]
    if time_limit_s is None and iterations is None:
        visits_due = sum(map(len, outlook.fixed.values()))
        visits_due += sum(len(c.visits) * len(c.cheapest) for c in outlook.choices)
        for_choices = _ITERATIONS_PER_CHOICE * len(outlook.undecided)
        time_limit_s, iterations = _LONGEST_S, max(for_choices, _ITERATIONS_PER_VISIT * visits_due)
    found = solve_periodic(
        list(problems.values()),
        orders,
        driving_share=_DRIVING_SHARE,
        time_limit_s=time_limit_s,
        iterations=iterations,
        seed=seed,
        progress=progress,
    )
    visits, left_out, routes = {}, {}, {}
    for (day, problem), solution in zip(problems.items(), found.days, strict=True):
        served = sorted({visit for route in solution.routes for visit in route})
        visits[day] = [problem.visits[visit] for visit in served]
        left_out[day] = [problem.visits[visit] for visit in solution.unassigned]
        routes[day] = {
            person.caregiver_id: [problem.visits[visit].visit_id for visit in route]
            for person, route in zip(problem.caregivers, solution.routes, strict=True)
        }
    return Schedule(visits, left_out, routes)
