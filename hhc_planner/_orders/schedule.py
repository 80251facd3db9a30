"""Choosing one pattern of days for each order of an outlook.

`search_days` chooses by planning the routes of all the days. `level_days` needs no roads, and only
evens out the load.
"""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from .._care import Visit
from .._problem import Problem, Solution
from .._solvers import Pattern, PeriodicOrder, Progress, solve_periodic
from .outlook import Outlook
from .roster import Roster, working_s

_ITERATIONS_PER_CHOICE = 900  # for each visit that could be today or later
_ITERATIONS_PER_VISIT = 30  # for each visit of any day, which is enough to see what fits
_LONGEST_S = 130
# Driving is what the choice of days can save, but by driving alone the search would foresee other
# routes than those that each day then gets.
_DRIVING_SHARE = 0.75


class VisitSchedule(NamedTuple):
    """The visits of each day of an outlook, once their days have been chosen."""

    visits: Mapping[dt.date, Sequence[Visit]]
    left_out: Mapping[dt.date, Sequence[Visit]]  # the visits that the search could not fit
    routes: Mapping[dt.date, Mapping[str, Sequence[str]]]  # visit ids, by caregiver id

    def as_solution(self, day: dt.date, problem: Problem) -> Solution | None:
        """The day's routes as a solution of `problem`, less the visits and caregivers it lacks."""
        if day not in self.routes:
            return None
        index = {visit.visit_id: number for number, visit in enumerate(problem.visits)}
        routes = tuple(
            tuple(index[v] for v in self.routes[day].get(person.caregiver_id, ()) if v in index)
            for person in problem.caregivers
        )
        return Solution(
            routes=routes, unassigned=tuple(sorted({*index.values()}.difference(*routes)))
        )


def level_days(
    outlook: Outlook, roster: Roster, rows_like: Mapping[str, int] | None = None
) -> VisitSchedule:
    """Give each order the days that are least full so far, beginning with the least flexible.

    Where the outlook holds samples, `rows_like` says for how many rows each id stands.
    """

    def care_of(visits: Sequence[Visit]) -> float:
        return sum(v.duration_s * v.staff * (rows_like or {}).get(v.visit_id, 1) for v in visits)

    visits = {day: list(fixed) for day, fixed in outlook.fixed.items()}
    care_s = {day: care_of(fixed) for day, fixed in visits.items()}
    roster_s = {day: max(sum(map(working_s, roster.on_duty(day))), 1) for day in visits}
    for choice in sorted(outlook.choices, key=lambda choice: len(choice.patterns)):
        days = min(choice.patterns, key=lambda days: sum(care_s[d] / roster_s[d] for d in days))
        for day in days:
            visits[day] += choice.visits
            care_s[day] += care_of(choice.visits)
    return VisitSchedule(visits, left_out={}, routes={})


def search_days(
    outlook: Outlook,
    problems: Mapping[dt.date, Problem],
    *,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = 1,
    progress: Callable[[Progress], object] | None = None,
) -> VisitSchedule:
    """Choose the days by searching the routes of all of them together.

    `problems` has each day's candidate visits, less those that no road reaches.
    """
    index = {day: number for number, day in enumerate(problems)}
    reached = {visit.visit_id for problem in problems.values() for visit in problem.visits}
    orders = [
        PeriodicOrder(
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
        workers=workers,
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
    return VisitSchedule(visits, left_out, routes)
