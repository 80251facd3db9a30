"""The chances of being on time, simulated again only for the routes that a change has touched.

A delay passes from one route to another only through a shared patient or a link. Routes that are
tied in that way form a group, whose chances depend on nothing outside it.
"""

from collections.abc import Hashable, Sequence

import numpy as np
from scipy.sparse.csgraph import connected_components

from hhc_planner import Problem, Route, Timetable
from hhc_planner._constraints import restriction_of, ties_of
from hhc_planner._punctuality import Chances, simulate

# By its caregivers' ids: what each group of the last timetable was simulated from, and the result.
_last_groups: dict[tuple[str, ...], tuple[object, Chances]] = {}


def chances_of(problem: Problem, timetable: Timetable) -> Chances:
    """Give what `simulate` would give for the whole timetable."""
    groups = {_ids(group): group for group in _tied_groups(timetable.routes)}
    inputs = {ids: _inputs(problem, group) for ids, group in groups.items()}
    known = {ids: last for ids, last in _last_groups.copy().items() if last[0] == inputs.get(ids)}
    to_play = {who for ids in groups.keys() - known.keys() for who in ids}
    routes = tuple(r for r in timetable.routes if r.caregiver.caregiver_id in to_play)
    played = simulate(problem, Timetable(routes=routes))
    for ids in groups.keys() - known.keys():
        known[ids] = inputs[ids], _part_of(played, groups[ids])
    _last_groups.clear()
    _last_groups.update(known)
    return Chances(
        {v: chance for _, part in known.values() for v, chance in part.stops.items()},
        {who: chance for _, part in known.values() for who, chance in part.routes.items()},
    )


def _tied_groups(routes: Sequence[Route]) -> list[list[Route]]:
    are_tied = np.eye(len(routes), dtype=bool)
    first_with: dict[Hashable, int] = {}
    for index, route in enumerate(routes):
        for stop in route.stops:
            for tie in ties_of(stop.visit):
                are_tied[index, first_with.setdefault(tie, index)] = True
    count, labels = connected_components(are_tied, directed=False)
    return [[routes[index] for index in np.flatnonzero(labels == n).tolist()] for n in range(count)]


def _ids(group: Sequence[Route]) -> tuple[str, ...]:
    return tuple(route.caregiver.caregiver_id for route in group)


def _inputs(problem: Problem, group: Sequence[Route]) -> object:
    """All that a group's chances depend on. While it is equal, so are they."""
    opens_s = [restriction_of(problem, stop.visit).earliest_s for r in group for stop in r.stops]
    return problem.rules, opens_s, [(route.caregiver, route.steps) for route in group]


def _part_of(chances: Chances, group: Sequence[Route]) -> Chances:
    visit_ids = (stop.visit.visit_id for route in group for stop in route.stops)
    return Chances(
        {visit_id: chances.stops[visit_id] for visit_id in visit_ids if visit_id in chances.stops},
        {who: chances.routes[who] for who in _ids(group) if who in chances.routes},
    )
