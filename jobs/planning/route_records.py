"""Writing a day's timed routes up as the records of plan.json.

There are two steps. `route_records` gathers all that a route's record depends on into a
`_RouteFacts`, and `_route_record` makes the record from those facts and nothing else. A change at
the desk leaves most routes as they were, so a record is used again while its facts are equal.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from hhc_planner import Caregiver, Route, Step, Timetable, Visit
from hhc_planner._assignments import assignments_of, steps_by_caregiver
from hhc_planner._care import NO_DEADLINE_S
from hhc_planner._ledger import MADE
from hhc_planner._problem import travel_of
from jobs.storage.clock import DayClock
from jobs.storage.plan_file import BreakRecord, RouteRecord, Site, StepRecord, StopRecord, total_km
from jobs.storage.visit_records import minutes, visit_fields
from jobs.travel import Place

from .chances import chances_of
from .legs import RouteLegs, km
from .preparing import PreparedDay


class _StepFacts(NamedTuple):
    step: Step
    place: Place
    travel_km: float | None  # of a drive
    matrix_s: float | None  # of a drive
    is_backdated: bool


class _RouteFacts(NamedTuple):
    """All that one route's record depends on."""

    clock: DayClock
    route: Route
    person: Caregiver  # with their whole shift, also where a part of it is over
    vehicle: str
    buffer_s: float
    on_time_chance: float | None
    legs_km: Sequence[float | None]  # to each stop, and then back
    stops: Sequence[dict[str, Any]]  # the fields of each `StopRecord` that the route does not give
    steps: Sequence[_StepFacts]


_last_records: dict[str, tuple[_RouteFacts, RouteRecord]] = {}  # by caregiver id


def route_records(day: PreparedDay, timetable: Timetable, legs: RouteLegs) -> list[RouteRecord]:
    """Give each route's record, with its visits as they stand at the time of planning."""
    gatherer, records = _FactGatherer(day, timetable, legs), {}
    for route in timetable.routes:
        who, facts = route.caregiver.caregiver_id, gatherer.facts_of(route)
        last = _last_records.get(who)
        records[who] = last if last and last[0] == facts else (facts, _route_record(facts))
    _last_records.clear()
    _last_records.update(records)
    return [record for _, record in records.values()]


def caregiver_fields(clock: DayClock, person: Caregiver) -> dict[str, Any]:
    """Give the fields that a route's record shares with the roster's."""
    return {
        "caregiver_id": person.caregiver_id,
        "name": person.name,
        "shift_start": clock.moment(person.shift_start_s),
        "shift_end": clock.moment(person.shift_end_s),
    }


class _FactGatherer:
    """Looks a route up in the rest of its day: the log, the other routes, the map, the chances."""

    def __init__(self, day: PreparedDay, timetable: Timetable, legs: RouteLegs) -> None:
        self._day, self._legs, self._clock = day, legs, day.sources.clock
        self._log = day.sources.today.log
        self._present_s = self._clock.present_s() // 60 * 60
        published, new_ids = day.sources.published, day.sources.ledger.new_ids
        stops = published.stops() if published else {}
        self._published_stops = {new_ids.get(old, old): stop for old, stop in stops.items()}
        self._roster = {person.caregiver_id: person for person in day.cut.whole.caregivers}
        self._assignments = assignments_of(steps_by_caregiver(timetable.routes))
        self._chances = chances_of(day.cut.whole, timetable)

    def facts_of(self, route: Route) -> _RouteFacts:
        who = route.caregiver.caregiver_id
        person = self._roster[who]
        return _RouteFacts(
            clock=self._clock,
            route=route,
            person=person,
            vehicle=person.vehicle or self._day.sources.config.roads.vehicle,
            buffer_s=self._day.cut.whole.rules.buffer_s,
            on_time_chance=_rounded(self._chances.routes.get(who)),
            legs_km=list(map(km, self._legs.by_caregiver[who])),
            stops=[self._stop(who, step, step.visit) for step in route.steps if step.visit],
            steps=list(self._steps(route, person)),
        )

    def _stop(self, who: str, step: Step, visit: Visit) -> dict[str, Any]:
        """The fields of a visit's record that come from the log, the pins and the chances."""
        visit_id, cut = visit.visit_id, self._day.cut
        team, familiar = set(self._assignments[visit_id].team), cut.whole.familiar.get(visit_id)
        last = self._log.outcomes.get(visit_id)
        report = last if last and last.result in MADE else None
        pin = None if report else cut.pins.get(visit_id)
        return {
            **self._day.due_fields(visit_id),
            **self._punctuality(visit_id, is_over=bool(report) or step.begun),
            "partner_id": min(team - {who}, default=None),
            "familiar": None if familiar is None else not familiar.isdisjoint(team),
            "outcome": report.result if report else "assumed" if step.begun else "planned",
            "made_by": report.caregiver_id if report and report.caregiver_id not in team else None,
            "pinned_caregiver": bool(pin and who in pin.caregiver_ids),
            "pinned_start": bool(pin and pin.start_s is not None),
            "id_is_generated": visit._id_is_generated,  # Comparing two visits leaves this out.
        }

    def _punctuality(self, visit_id: str, is_over: bool) -> dict[str, float | dt.datetime | None]:
        """A visit's chance and range. One that is over keeps what was last expected of it."""
        if is_over:
            told = self._published_stops.get(visit_id)
            names = "on_time_chance", "expected_from", "expected_until"
            return {name: getattr(told, name) for name in names} if told else {}
        chance = self._chances.stops[visit_id]
        return {
            "on_time_chance": _rounded(chance.on_time),
            "expected_from": self._clock.moment(chance.from_s),
            "expected_until": self._clock.moment(chance.until_s),
        }

    def _steps(self, route: Route, person: Caregiver) -> Iterator[_StepFacts]:
        """Each step's facts. A new step whose time has passed is backdated: nobody followed it."""
        places, old = self._day.travel.places, self._day.cut.published.get(person.caregiver_id)
        passed = (step for step in old.steps if step.start_s < self._present_s + 1) if old else ()
        told_in_time = {_as_told(step) for step in passed if old and step not in old.backdated}
        for step, drive in zip(route.steps, self._legs.drives(route), strict=True):
            has_passed = not step.begun and step.start_s < self._present_s
            yield _StepFacts(
                step=step,
                place=places[step.place],
                travel_km=km(self._legs.line(route, drive)) if drive else None,
                matrix_s=self._matrix_s(person, drive) if drive else None,
                is_backdated=has_passed and _as_told(step) not in told_in_time,
            )

    def _matrix_s(self, person: Caregiver, drive: tuple[int, int]) -> float:
        """Give the drive's time before anything was learnt, so learning never feeds on itself."""
        travel = self._day.travel
        if not travel.unreachable.keys().isdisjoint(drive):  # It has only its published time.
            return float(travel_of(self._day.cut.whole, person)[drive])
        return float(travel.seconds_by_vehicle.get(person.vehicle or "", travel.seconds)[drive])


def _route_record(facts: _RouteFacts) -> RouteRecord:
    route, person, moment = facts.route, facts.person, facts.clock.moment
    start_s = min(person.shift_start_s, route.steps[0].start_s)
    work = [step for step in route.steps if step.start_s < route.return_s or step.visit]
    spent_s = _seconds_by_kind(work, facts.buffer_s)
    completion_s = route.return_s - start_s - spent_s.pop("off_duty", 0)
    lat, lon = person.lat, person.lon
    return RouteRecord(
        **caregiver_fields(facts.clock, person) | {"shift_start": moment(start_s)},
        home=None if lat is None or lon is None else Site(lat=lat, lon=lon),
        vehicle=facts.vehicle,
        depart=moment(route.depart_s),
        return_=moment(route.return_s),
        return_travel_min=minutes(route.return_travel_s),
        return_travel_km=facts.legs_km[-1],
        completion_min=minutes(completion_s),
        travel_min=minutes(spent_s["drive"]),
        travel_km=total_km(facts.legs_km),
        care_min=minutes(spent_s["visit"]),
        break_min=minutes(spent_s["break"]),
        buffer_min=minutes(spent_s["buffer"]),
        busy_min=minutes(spent_s["busy"]),
        waiting_min=minutes(max(completion_s - sum(spent_s.values()), 0)),
        overtime_min=minutes(max(route.return_s - person.shift_end_s, 0)),
        on_time_chance=facts.on_time_chance,
        stops=list(_stop_records(facts)),
        breaks=[
            BreakRecord(start=moment(step.start_s), end=moment(step.end_s))
            for step in route.steps
            if step.kind == "break"
        ],
        steps=list(_step_records(facts)),
    )


def _stop_records(facts: _RouteFacts) -> Iterator[StopRecord]:
    route, moment = facts.route, facts.clock.moment
    positions = [position for position, step in enumerate(route.steps) if step.visit]
    # A stop's waiting counts from the stop before it or, for the first, from setting out.
    first = next(position for position, step in enumerate(route.steps) if step.kind == "drive")
    stops = zip(route.stops, facts.stops, facts.legs_km, positions, strict=False)
    for stop, fields, leg_km, position in stops:
        since, first = route.steps[min(first, position) : position + 1], position
        occupied_s = sum(_seconds_by_kind(since, facts.buffer_s).values())
        latest_s = stop.visit.latest_s
        yield StopRecord(
            **visit_fields(facts.clock, stop.visit) | fields,
            arrival=moment(stop.arrival_s),
            start=moment(stop.start_s),
            end=moment(stop.end_s),
            travel_min=minutes(stop.travel_s),
            travel_km=leg_km,
            waiting_min=minutes(max(stop.end_s - since[0].start_s - occupied_s, 0)),
            slack_min=minutes(latest_s - stop.start_s) if latest_s < NO_DEADLINE_S else None,
            late_min=minutes(stop.late_s),
        )


def _step_records(facts: _RouteFacts) -> Iterator[StepRecord]:
    for step, place, travel_km, matrix_s, is_backdated in facts.steps:
        yield StepRecord(
            kind=step.kind,
            start=facts.clock.moment(step.start_s),
            end=facts.clock.moment(step.end_s),
            place=place.id,
            lat=place.lat,
            lon=place.lon,
            visit_id=step.visit.visit_id if step.visit else None,
            travel_km=travel_km,
            matrix_min=None if matrix_s is None else minutes(matrix_s),
            off_duty=step.off_duty,
            backdated=is_backdated,
        )


def _as_told(step: Step) -> tuple[object, ...]:
    return step.kind, step.place, round(step.start_s), step.visit and step.visit.visit_id


def _rounded(chance: float | None) -> float | None:
    return None if chance is None else round(chance, 3)


def _seconds_by_kind(steps: Sequence[Step], buffer_s: float) -> dict[str, float]:
    """Sum up the seconds of each kind of step, and of the buffers between the steps."""
    spent_s = defaultdict[str, float](float)
    for step in steps:
        spent_s["off_duty" if step.off_duty else step.kind] += step.end_s - step.start_s
    for step, following in pairwise(steps):
        spent_s["buffer"] += min(following.start_s - step.end_s, buffer_s) if step.visit else 0
    return spent_s
