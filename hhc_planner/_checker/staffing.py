"""Checks that the right people attend each visit, and that nobody is over a limit of theirs."""

from collections.abc import Iterator

from .._problem import Problem, Restriction
from .itinerary import Itinerary, Teams

_LOAD_TOLERANCE = 1e-6
_UNRESTRICTED = Restriction()


def load_faults(itinerary: Itinerary) -> Iterator[str]:
    if not itinerary.has_visits_ahead:
        return
    person, visits = itinerary.person, [step.visit for step in itinerary.steps if step.visit]
    subject = f"Caregiver {person.caregiver_id}"
    load = sum(visit.demand for visit in visits)
    if not load <= person.capacity + _LOAD_TOLERANCE:
        yield f"{subject} carries {load:g}, over their capacity of {person.capacity:g}."
    if person.max_visits is not None and len(visits) > person.max_visits:
        yield f"{subject} makes {len(visits)} visits, over their limit of {person.max_visits}."


def team_faults(problem: Problem, teams: Teams) -> Iterator[str]:
    for visit, team in teams.items():
        subject = f"Visit {visit.visit_id}"
        attending = {member.person.caregiver_id for member in team}
        if len(attending) < len(team):
            yield f"{subject} needs different caregivers but stands twice in one route."
        if all(member.step.begun for member in team):
            continue
        if not any(visit.skills <= member.person.skills for member in team):
            yield f"{subject} has no caregiver with all its skills."
        limits = problem._restrictions.get(visit.visit_id, _UNRESTRICTED)
        required = limits.caregivers | ({visit.caregiver} if visit.caregiver is not None else set())
        for who in sorted(required - attending):
            yield f"{subject} lacks its required caregiver {who}."
        for who in sorted(attending & (visit.excluded_caregivers | limits.excluded_caregivers)):
            yield f"{subject} is made by the excluded caregiver {who}."
