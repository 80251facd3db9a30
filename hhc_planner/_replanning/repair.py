"""Solving the remainder with as little upheaval as serving every visit allows."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from .._checker import check_timetable
from .._constraints import claim_of
from .._errors import InvalidPlanError
from .._problem import Problem, Solution
from .._timetabling import make_timetable
from .problems import without
from .remainder import CutDay

Item = TypeVar("Item")
Search = Callable[[Problem, Solution], Solution]  # improves on the solution that it is given


def repair(day: CutDay, search: Search) -> Solution:
    """Caregivers and patients have been told the plan, so each change to it has a cost."""
    published = day.as_published()
    if not published.unassigned and _holds(day.remainder, published):
        return published
    booked = day.past.booked
    problem = replace(
        day.remainder,
        promised={visit_id: frozenset(team) for visit_id, (_, team) in booked.items()},
        promised_starts_s={visit_id: step.start_s for visit_id, (step, _) in booked.items()},
    )
    solution = search(problem, published)
    if _is_short_of_room(problem, solution):
        # Room may take several moves that gain nothing one by one, which dear moves rule out.
        fuller = search(day.remainder, solution)
        if _left_out(problem, fuller) < _left_out(problem, solution):
            solution = search(problem, fuller)
    return _with_published_times(day.remainder, solution, published)


def as_many_as_hold(items: Sequence[Item], hold: Callable[[Sequence[Item]], bool]) -> list[Item]:
    """Items that may hang on each other, so all are tried before each half."""
    kept: list[Item] = []
    groups = [items] if items else []
    while groups:
        group = groups.pop()
        if hold([*kept, *group]):
            kept += group
        elif len(group) > 1:
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return kept


def _is_short_of_room(problem: Problem, solution: Solution) -> bool:
    return bool(solution.unassigned) and any(
        visit.reason == "day_full" for visit in make_timetable(problem, solution).unassigned
    )


def _left_out(problem: Problem, solution: Solution) -> list[int]:
    claims = [claim_of(problem, visit) for visit in problem.visits]
    counts = Counter(claims[visit] for visit in solution.unassigned)
    return [counts[claim] for claim in sorted(set(claims))]


def _with_published_times(problem: Problem, solution: Solution, published: Solution) -> Solution:
    """Whoever gains no visit keeps their order and times, where those still hold."""

    def restored(routes: Sequence[int]) -> Solution:
        orders, starts_s = list(solution.routes), dict(solution.starts_s)
        for route in routes:
            orders[route] = tuple(v for v in published.routes[route] if v in orders[route])
            starts_s |= {visit: published.starts_s[visit] for visit in orders[route]}
        return replace(solution, routes=tuple(orders), starts_s=starts_s)

    no_gain = [
        route
        for route, (new, old) in enumerate(zip(solution.routes, published.routes, strict=True))
        if new and set(new) <= set(old)
    ]
    changed = [route for route in no_gain if restored([route]) != solution]
    return restored(as_many_as_hold(changed, lambda routes: _holds(problem, restored(routes))))


def _holds(problem: Problem, solution: Solution) -> bool:
    try:
        timetable = make_timetable(problem, replace(solution, unassigned=()))
    except InvalidPlanError:
        return False
    left_out = {problem.visits[visit].visit_id for visit in solution.unassigned}
    return not check_timetable(without(problem, left_out), timetable)
