"""Checks that no visit or caregiver is lost, doubled, invented or altered."""

from collections import Counter
from collections.abc import Iterator

from .._problem import Problem
from .._timetable import Timetable


def completeness_faults(problem: Problem, timetable: Timetable) -> Iterator[str]:
    yield from _roster_faults(problem, timetable)
    yield from _visit_faults(problem, timetable)


def _roster_faults(problem: Problem, timetable: Timetable) -> Iterator[str]:
    roster = {person.caregiver_id: person for person in problem.caregivers}
    under_way = {who for who, base in zip(roster, problem.bases, strict=True) if base.under_way}
    route_counts = Counter(route.caregiver.caregiver_id for route in timetable.routes)
    for route in timetable.routes:
        who = route.caregiver.caregiver_id
        if roster.get(who) != route.caregiver:
            yield f"Caregiver {who} is not on the roster, or differs from it."
        if not route.stops and who not in under_way and not any(s.begun for s in route.steps):
            yield f"Caregiver {who} has a route with no visits."
    for who in roster:
        if route_counts[who] > 1:
            yield f"Caregiver {who} has {route_counts[who]} routes."
        if who in under_way and not route_counts[who]:
            yield f"Caregiver {who} is under way but has no route back."


def _visit_faults(problem: Problem, timetable: Timetable) -> Iterator[str]:
    due = {visit.visit_id: visit for visit in problem.visits}
    served = [stop.visit for route in timetable.routes for stop in route.stops]
    left_out = [entry.visit for entry in timetable.unassigned]
    for visit in [*served, *left_out]:
        if due.get(visit.visit_id) != visit:
            yield f"Visit {visit.visit_id} is not due, or differs from the one that is."
    stop_counts = Counter(visit.visit_id for visit in served)
    listings = Counter(visit.visit_id for visit in left_out)
    steps = [step for route in timetable.routes for step in route.steps]
    begun_counts = Counter(step.visit.visit_id for step in steps if step.visit and step.begun)
    for visit_id, visit in due.items():
        stops, listed = stop_counts[visit_id], listings[visit_id]
        if not stops and not listed:
            yield f"Visit {visit_id} is missing: neither served nor listed as unassigned."
        elif stops and listed:
            yield f"Visit {visit_id} is both served and listed as unassigned."
        elif listed > 1:
            yield f"Visit {visit_id} is listed as unassigned {listed} times."
        elif stops not in (begun_counts[visit_id], visit.staff):
            yield f"Visit {visit_id} needs {visit.staff} caregiver(s) but has {stops} stop(s)."
