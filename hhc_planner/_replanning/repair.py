"""Solving the remainder with as little upheaval as serving every visit allows."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

from .._checker import check_timetable
from .._constraints import rank_of
from .._errors import InvalidPlanError
from .._problem import Problem, Solution
from .._timetable import Timetable
from .._timetabling import make_timetable, timed_routes
from .problems import without
from .remainder import CutDay

Item = TypeVar("Item")
Search = Callable[[Problem, Solution], Solution]  # improves on the solution that it is given

_TOLERANCE_S = 1  # a plan is stored in whole seconds


def repair(day: CutDay, search: Search) -> Solution:
    """Solve the remainder, with a cost on each change, since people have been told the plan.

    Lateness and overtime are dearer still, so a plan keeps only those that it still needs.
    """
    published = day.as_published()
    is_broken = published.unassigned or _breaks_a_pin(day)
    overrun_s = math.inf if is_broken else _overrun_s(day.remainder, published)
    if overrun_s < _TOLERANCE_S:
        return published
    booked = day.past.booked
    free_to_move = _with_booked_first(day.remainder, booked)
    problem = replace(
        free_to_move,
        promised={visit_id: frozenset(team) for visit_id, (_, team) in booked.items()},
        promised_starts_s={visit_id: step.start_s for visit_id, (step, _) in booked.items()},
    )
    solution = search(problem, published)
    if _is_short_of_room(problem, solution):
        # Room may take several moves that gain nothing one by one, which dear moves rule out.
        fuller = search(free_to_move, solution)
        if _left_out(problem, fuller) < _left_out(problem, solution):
            solution = search(problem, fuller)
    if overrun_s < math.inf and (
        solution.unassigned or overrun_s < _overrun_s(day.remainder, solution) + _TOLERANCE_S
    ):
        return published
    return _with_published_times(day.remainder, solution, published)


def as_many_as_hold(items: Sequence[Item], hold: Callable[[Sequence[Item]], bool]) -> list[Item]:
    """Keep as many items as `hold` accepts together, trying all and then each half.

    Items may depend on each other, so trying them one at a time could lose both.
    """
    kept: list[Item] = []
    groups = [items] if items else []
    while groups:
        group = groups.pop()
        if hold([*kept, *group]):
            kept += group
        elif len(group) > 1:
            groups += [group[: len(group) // 2], group[len(group) // 2 :]]
    return kept


def _breaks_a_pin(day: CutDay) -> bool:
    """Whether the published routes break a pin. This is quicker than asking the checker."""
    booked = day.past.booked
    pins = ((set(pin.caregiver_ids), booked[v].team) for v, pin in day.pins.items() if v in booked)
    return any(not wanted.issubset(team) for wanted, team in pins)


def _with_booked_first(problem: Problem, booked: Iterable[str]) -> Problem:
    """Rank booked visits first, so a patient who has been told does not lose to a new one."""
    most = sum(problem.times_left_out.values()) + 1
    ahead = {visit_id: most + problem.times_left_out.get(visit_id, 0) for visit_id in booked}
    return replace(problem, times_left_out={**problem.times_left_out, **ahead})


def _is_short_of_room(problem: Problem, solution: Solution) -> bool:
    return bool(solution.unassigned) and any(
        visit.reason == "day_full" for visit in make_timetable(problem, solution).unassigned
    )


def _left_out(problem: Problem, solution: Solution) -> list[int]:
    """Count the unassigned visits of each rank, so that two solutions can be compared."""
    ranks = [rank_of(problem, visit) for visit in problem.visits]
    counts = Counter(ranks[visit] for visit in solution.unassigned)
    return [counts[rank] for rank in sorted(set(ranks))]


def _with_published_times(problem: Problem, solution: Solution, published: Solution) -> Solution:
    """Give caregivers who gain no visit their old order and times, where those still hold."""

    def restored(routes: Sequence[int]) -> Solution:
        """The solution with these routes back in their published order and times."""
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
    most_s = _overrun_s(problem, solution) + _TOLERANCE_S if changed else 0
    kept = as_many_as_hold(changed, lambda routes: _overrun_s(problem, restored(routes)) < most_s)
    return restored(kept)


def _overrun_s(problem: Problem, solution: Solution) -> float:
    """The lateness and overtime of the routes that have visits. Infinite if a rule is broken."""
    try:
        routes = timed_routes(problem, solution)
    except InvalidPlanError:
        return math.inf
    left_out = {problem.visits[visit].visit_id for visit in solution.unassigned}
    if check_timetable(without(problem, left_out), Timetable(routes=routes)):
        return math.inf
    return sum(route.late_s + route.overtime_s for route in routes if route.stops)
