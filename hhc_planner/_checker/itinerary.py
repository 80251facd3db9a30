"""A timetable's steps, by caregiver and by visit."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from .._care import Caregiver, Visit
from .._problem import Base, Problem
from .._timetable import Route, Step, Timetable
from .times import in_order


class Itinerary(NamedTuple):
    """One caregiver's steps, with what the checks need to know of their day."""

    person: Caregiver
    base: Base
    steps: Sequence[Step]
    depart_s: float
    free_from_s: float  # no step that has not begun may start sooner
    visit_places: Mapping[str, int]

    @property
    def has_visits_ahead(self) -> bool:
        return any(step.visit and not step.begun for step in self.steps)


class Attendance(NamedTuple):
    """One caregiver at one visit."""

    person: Caregiver
    step: Step


Teams = Mapping[Visit, Sequence[Attendance]]  # everyone who attends each visit that is served


def itineraries_of(
    problem: Problem, timetable: Timetable, free_from_s: Mapping[str, float]
) -> list[Itinerary]:
    """Prepare each route for checking.

    A caregiver is free from their `free_from_s`, which is now by default, or from the end of their
    last step that has begun, with a visit's buffer, whichever is later.
    """
    places = dict(zip((v.visit_id for v in problem.visits), problem.visit_places, strict=True))
    bases = dict(zip((p.caregiver_id for p in problem.caregivers), problem.bases, strict=True))
    itineraries = []
    for route in timetable.routes:
        person, base = route.caregiver, bases[route.caregiver.caregiver_id]
        steps = route.steps or _steps_from_stops(route, base, places)
        past_s = [s.end_s + (problem.rules.buffer_s if s.visit else 0) for s in steps if s.begun]
        free_s = max([free_from_s.get(person.caregiver_id, problem.now_s), *past_s[-1:]])
        itineraries.append(Itinerary(person, base, steps, route.depart_s, free_s, places))
    return itineraries


def teams_of(itineraries: Iterable[Itinerary]) -> Teams:
    teams = defaultdict(list)
    for itinerary in itineraries:
        for step in itinerary.steps:
            if step.visit:
                teams[step.visit].append(Attendance(itinerary.person, step))
    return dict(teams)


def _steps_from_stops(route: Route, base: Base, places: Mapping[str, int]) -> list[Step]:
    """Work out the steps of a route that has only stops, as one that is built by hand may."""

    def drive(travel_s: float, arrival_s: float, place: int) -> Step:
        return Step(kind="drive", start_s=arrival_s - travel_s, end_s=arrival_s, place=place)

    steps = []
    for stop in route.stops:
        place, start_s, end_s = places[stop.visit.visit_id], stop.start_s, stop.end_s
        steps.append(drive(stop.travel_s, stop.arrival_s, place))
        steps.append(
            Step(kind="visit", start_s=start_s, end_s=end_s, place=place, visit=stop.visit)
        )
    steps.append(drive(route.return_travel_s, route.return_s, base.end))
    if rest := route.rest:
        over = sum(in_order(step.end_s, rest.start_s) for step in steps)
        place = steps[over - 1].place if over else base.start
        steps.insert(over, Step(kind="break", start_s=rest.start_s, end_s=rest.end_s, place=place))
    return steps
