"""A problem with fewer visits, or fewer places."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from .._problem import Problem


def without(problem: Problem, visit_ids: Container[str]) -> Problem:
    kept = [index for index, visit in enumerate(problem.visits) if visit.visit_id not in visit_ids]
    if len(kept) == len(problem.visits):
        return problem
    return replace(
        problem,
        visits=[problem.visits[index] for index in kept],
        visit_places=[problem.visit_places[index] for index in kept],
    )


def with_its_own_places(problem: Problem) -> Problem:
    """Cut the matrix down to the problem's places, since a search copies all of it."""
    ends = (place for base in problem.bases for place in (base.start, base.end))
    places = sorted({0, *problem.visit_places, *ends})
    row, square = {place: at for at, place in enumerate(places)}, np.ix_(places, places)
    return replace(
        problem,
        visit_places=[row[home] for home in problem.visit_places],
        bases=[base._replace(start=row[base.start], end=row[base.end]) for base in problem.bases],
        travel_s=problem.travel_s[square],
        travel_by_vehicle={name: own[square] for name, own in problem.travel_by_vehicle.items()},
    )
