"""Searching only the routes around a few visits, where a large day needs no more to place them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from .._constraints import restriction_of, ties_of
from .._problem import Problem, Solution
from .problems import with_its_own_places
from .repair import Search

_FEWEST_VISITS = 600  # a smaller day is searched whole as quickly
_NEAR_ROUTES, _IDLE_CAREGIVERS = 5, 3  # for each visit


def around(visit_ids: Collection[str], search: Search) -> Search:
    """Wrap a search so that it changes only the routes near these visits."""

    def searched(problem: Problem, start: Solution) -> Solution:
        own = [at for at, visit in enumerate(problem.visits) if visit.visit_id in visit_ids]
        if len(problem.visits) < _FEWEST_VISITS or not own:
            return search(problem, start)
        near = {route for visit in own for route in _routes_near(problem, start, visit)}
        routes, visits = _with_their_ties(problem, start, near, {*own, *start.unassigned})
        index = {visit: at for at, visit in enumerate(visits)}
        begun = Solution(
            routes=tuple(tuple(index[v] for v in start.routes[route]) for route in routes),
            unassigned=tuple(index[visit] for visit in start.unassigned),
            starts_s={index[v]: time_s for v, time_s in start.starts_s.items() if v in index},
        )
        found = search(_part_of(problem, routes, visits), begun)
        orders = list(start.routes)
        for route, order in zip(routes, found.routes, strict=True):
            orders[route] = tuple(visits[at] for at in order)
        starts_s = {v: time_s for v, time_s in start.starts_s.items() if v not in index}
        return replace(
            found,
            routes=tuple(orders),
            unassigned=tuple(visits[at] for at in found.unassigned),
            starts_s=starts_s | {visits[at]: time_s for at, time_s in found.starts_s.items()},
            break_starts_s={routes[at]: time_s for at, time_s in found.break_starts_s.items()},
            bound=None,
            proved_optimal=False,
        )

    return searched


def _part_of(problem: Problem, routes: Sequence[int], visits: Sequence[int]) -> Problem:
    """The problem of just these routes and visits, which are given by their indices."""
    part = replace(
        problem,
        visits=[problem.visits[visit] for visit in visits],
        visit_places=[problem.visit_places[visit] for visit in visits],
        caregivers=[problem.caregivers[route] for route in routes],
        bases=[problem.bases[route] for route in routes],
    )
    return with_its_own_places(part)


def _routes_near(problem: Problem, start: Solution, at: int) -> Iterator[int]:
    """The routes that have the visit or must take it, the nearest that may, and a few empty."""
    visit, restriction = problem.visits[at], restriction_of(problem, problem.visits[at])
    away_s = problem.travel_s[problem.visit_places[at], problem.visit_places].tolist()
    wanted = {visit.caregiver, *restriction.caregivers}
    refused = visit.excluded_caregivers | restriction.excluded_caregivers
    busy, idle = [], []
    for route, (person, order) in enumerate(zip(problem.caregivers, start.routes, strict=True)):
        if at in order or person.caregiver_id in wanted:
            yield route
        elif person.caregiver_id in refused or person.max_visits == 0:
            continue
        elif not order:
            # What the visit displaces may need other skills, or a longer shift.
            idle.append((not visit.skills <= person.skills, -len(person.skills), route))
        elif visit.skills <= person.skills:
            busy.append((min(away_s[other] for other in order), route))
    yield from (route for _, route in sorted(busy)[:_NEAR_ROUTES])
    yield from (route for *_, route in sorted(idle)[:_IDLE_CAREGIVERS])


def _with_their_ties(
    problem: Problem, start: Solution, routes: set[int], visits: set[int]
) -> tuple[list[int], list[int]]:
    """Add each route and visit that is tied to these by a partner, a link or a patient."""
    routes_of, groups = defaultdict(list), defaultdict(list)
    for route, order in enumerate(start.routes):
        for at in order:
            routes_of[at].append(route)
    for at, visit in enumerate(problem.visits):
        for tie in ties_of(visit):
            groups[tie].append(at)
    found, waiting = set[int](), [*visits, *(at for route in routes for at in start.routes[route])]
    while waiting:
        if (at := waiting.pop()) not in found:
            found.add(at)
            waiting += (other for tie in ties_of(problem.visits[at]) for other in groups[tie])
            for route in set(routes_of[at]) - routes:
                routes = routes | {route}
                waiting += start.routes[route]
    return sorted(routes), sorted(found)
