"""The right people attend each visit, and nobody carries or visits more than they may."""

from collections import defaultdict
from collections.abc import Iterator

from .._care import Caregiver, Visit
from .._timetable import Route, Timetable

_LOAD_TOLERANCE = 1e-6


def staffing_faults(timetable: Timetable) -> Iterator[str]:
    teams: dict[Visit, list[Caregiver]] = defaultdict(list)
    for route in timetable.routes:
        yield from _load_faults(route)
        for stop in route.stops:
            teams[stop.visit].append(route.caregiver)
    for visit, team in teams.items():
        yield from _team_faults(visit, team)


def _load_faults(route: Route) -> Iterator[str]:
    person = route.caregiver
    subject = f"Caregiver {person.caregiver_id}"
    load = sum(stop.visit.demand for stop in route.stops)
    if not load <= person.capacity + _LOAD_TOLERANCE:
        yield f"{subject} carries {load:g}, over their capacity of {person.capacity:g}."
    if person.max_visits is not None and len(route.stops) > person.max_visits:
        yield f"{subject} makes {len(route.stops)} visits, over their limit of {person.max_visits}."


def _team_faults(visit: Visit, team: list[Caregiver]) -> Iterator[str]:
    subject = f"Visit {visit.visit_id}"
    attending = {person.caregiver_id for person in team}
    if len(attending) < len(team):
        yield f"{subject} needs different caregivers but stands twice in one route."
    if not any(visit.skills <= person.skills for person in team):
        yield f"{subject} has no caregiver with all its skills."
    if visit.caregiver is not None and visit.caregiver not in attending:
        yield f"{subject} lacks its required caregiver {visit.caregiver}."
    for who in sorted(attending & visit.excluded_caregivers):
        yield f"{subject} is made by the excluded caregiver {who}."
