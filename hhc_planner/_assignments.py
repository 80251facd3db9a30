"""Looking up who makes each visit of a day's routes, and when."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from ._timetable import Route, Step


class Assignment(NamedTuple):
    """A visit's step in the first route that has it, and the ids of all who attend."""

    step: Step
    team: tuple[str, ...]


def assignments_of(routes: Mapping[str, Sequence[Step]]) -> dict[str, Assignment]:
    """Each visit's assignment by its id. `routes` has each caregiver's steps by their id."""
    assignments: dict[str, Assignment] = {}
    for who, steps in routes.items():
        for step in steps:
            if step.visit:
                first, team = assignments.get(step.visit.visit_id, (step, ()))
                assignments[step.visit.visit_id] = Assignment(first, (*team, who))
    return assignments


def steps_by_caregiver(routes: Iterable[Route]) -> dict[str, Sequence[Step]]:
    return {route.caregiver.caregiver_id: route.steps for route in routes}
