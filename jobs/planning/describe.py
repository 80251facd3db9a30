"""Timed routes as the records of plan.json."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from hhc_planner import Caregiver, Route, Step, Timetable
from hhc_planner._bookings import bookings_of, steps_by_caregiver
from hhc_planner._care import NO_DEADLINE_S
from hhc_planner._ledger import MADE
from hhc_planner._problem import travel_of
from hhc_planner._punctuality import simulate
from jobs.storage.clock import DayClock
from jobs.storage.plan_file import BreakRecord, RouteRecord, Site, StepRecord, StopRecord, total_km
from jobs.storage.visit_records import minutes, visit_fields
from jobs.travel import Leg

from .lines import Lines, km
from .preparing import PreparedDay

_PUNCTUALITY = {"on_time_chance", "expected_from", "expected_until"}


def person_fields(clock: DayClock, person: Caregiver) -> dict[str, Any]:
    return {
        "caregiver_id": person.caregiver_id,
        "name": person.name,
        "shift_start": clock.moment(person.shift_start_s),
        "shift_end": clock.moment(person.shift_end_s),
    }


class Describer:
    """Writes up the routes of one timetable, as they stand at the present."""

    def __init__(self, day: PreparedDay, timetable: Timetable, lines: Lines) -> None:
        self._clock, self._cut, self._log = day.sources.clock, day.cut, day.sources.today.log
        self._travel, self._usual_vehicle = day.travel, day.sources.config.roads.vehicle
        self._present_s = self._clock.present_s() // 60 * 60
        published, whole = day.sources.published, day.cut.whole
        stops, new_ids = published.stops() if published else {}, day.sources.ledger.new_ids
        self._published_stops = {new_ids.get(old, old): stop for old, stop in stops.items()}
        self._due_fields = day.due_fields
        self._roster = {person.caregiver_id: person for person in whole.caregivers}
        self._bookings = bookings_of(steps_by_caregiver(timetable.routes))
        self._chances = simulate(whole, timetable)
        self._lines, self._unreachable = lines, day.travel.unreachable

    def route(self, route: Route) -> RouteRecord:
        who, moment = route.caregiver.caregiver_id, self._clock.moment
        person, legs = self._roster[who], self._lines.legs(route)
        start_s = min(person.shift_start_s, route.steps[0].start_s)
        work = [step for step in route.steps if step.start_s < route.return_s or step.visit]
        spent_s = _seconds_by_kind(work, self._cut.whole.rules.buffer_s)
        completion_s = route.return_s - start_s - spent_s.pop("off_duty", 0)
        lat, lon = person.lat, person.lon
        return RouteRecord(
            **person_fields(self._clock, person) | {"shift_start": moment(start_s)},
            home=None if lat is None or lon is None else Site(lat=lat, lon=lon),
            vehicle=person.vehicle or self._usual_vehicle,
            depart=moment(route.depart_s),
            return_=moment(route.return_s),
            return_travel_min=minutes(route.return_travel_s),
            return_travel_km=km(legs[-1]),
            completion_min=minutes(completion_s),
            travel_min=minutes(spent_s["drive"]),
            travel_km=total_km(map(km, legs)),
            care_min=minutes(spent_s["visit"]),
            break_min=minutes(spent_s["break"]),
            buffer_min=minutes(spent_s["buffer"]),
            busy_min=minutes(spent_s["busy"]),
            waiting_min=minutes(max(completion_s - sum(spent_s.values()), 0)),
            overtime_min=minutes(max(route.return_s - person.shift_end_s, 0)),
            on_time_chance=_rounded(self._chances.routes.get(who)),
            stops=list(self._stops(route, legs)),
            breaks=[
                BreakRecord(start=moment(step.start_s), end=moment(step.end_s))
                for step in route.steps
                if step.kind == "break"
            ],
            steps=list(self._steps(route)),
        )

    def _stops(self, route: Route, legs: Sequence[Leg]) -> Iterator[StopRecord]:
        who, moment, whole = route.caregiver.caregiver_id, self._clock.moment, self._cut.whole
        positions = [position for position, step in enumerate(route.steps) if step.visit]
        first = next(at for at, step in enumerate(route.steps) if step.kind == "drive")
        for stop, leg, position in zip(route.stops, legs, positions, strict=False):
            visit, visit_id = stop.visit, stop.visit.visit_id
            team, known = set(self._bookings[visit_id].team), whole.familiar.get(visit_id)
            since = route.steps[min(first, position) : position + 1]
            occupied_s = sum(_seconds_by_kind(since, whole.rules.buffer_s).values())
            first, outcome = position, self._log.outcomes.get(visit_id)
            is_done = outcome is not None and outcome.result in MADE
            by, pin = outcome.caregiver_id if outcome else None, self._cut.pins.get(visit_id)
            is_pinned = pin is not None and not is_done
            yield StopRecord(
                **visit_fields(self._clock, visit),
                **self._due_fields(visit_id),
                arrival=moment(stop.arrival_s),
                start=moment(stop.start_s),
                end=moment(stop.end_s),
                travel_min=minutes(stop.travel_s),
                travel_km=km(leg),
                waiting_min=minutes(max(stop.end_s - since[0].start_s - occupied_s, 0)),
                slack_min=minutes(visit.latest_s - stop.start_s)
                if visit.latest_s < NO_DEADLINE_S
                else None,
                late_min=minutes(stop.late_s),
                **self._punctuality(visit_id, is_over=is_done or since[-1].begun),
                partner_id=min(team - {who}, default=None),
                familiar=None if known is None else not known.isdisjoint(team),
                outcome=outcome.result
                if outcome and is_done
                else "assumed"
                if since[-1].begun
                else "planned",
                made_by=by if is_done and by not in team else None,
                pinned_caregiver=bool(is_pinned and pin and who in pin.caregiver_ids),
                pinned_start=bool(is_pinned and pin and pin.start_s is not None),
            )

    def _punctuality(self, visit_id: str, is_over: bool) -> dict[str, Any]:
        """Of a visit that is over, what was last expected of it."""
        if is_over:
            told = self._published_stops.get(visit_id)
            return told.model_dump(include=_PUNCTUALITY) if told else {}
        chance = self._chances.stops[visit_id]
        return {
            "on_time_chance": _rounded(chance.on_time),
            "expected_from": self._clock.moment(chance.from_s),
            "expected_until": self._clock.moment(chance.until_s),
        }

    def _steps(self, route: Route) -> Iterator[StepRecord]:
        who = route.caregiver.caregiver_id
        old = self._cut.published.get(who)
        in_time = {_gist(step) for step in old.steps if step not in old.backdated} if old else set()
        for step, drive in zip(route.steps, self._lines.drives(route), strict=True):
            place = self._travel.places[step.place]
            is_new = not step.begun and _gist(step) not in in_time
            yield StepRecord(
                kind=step.kind,
                start=self._clock.moment(step.start_s),
                end=self._clock.moment(step.end_s),
                place=place.id,
                lat=place.lat,
                lon=place.lon,
                visit_id=step.visit.visit_id if step.visit else None,
                travel_km=km(self._lines.line(route, drive)) if drive else None,
                matrix_min=minutes(self._matrix_s(self._roster[who], drive)) if drive else None,
                off_duty=step.off_duty,
                backdated=is_new and step.start_s < self._present_s,
            )

    def _matrix_s(self, person: Caregiver, drive: tuple[int, int]) -> float:
        """Before anything was learnt, so that learning never feeds on itself."""
        travel = self._travel
        if any(place in self._unreachable for place in drive):  # its times are the published ones
            return float(travel_of(self._cut.whole, person)[drive])
        return float(travel.seconds_by_vehicle.get(person.vehicle or "", travel.seconds)[drive])


def _gist(step: Step) -> tuple[object, ...]:
    return step.kind, step.place, round(step.start_s), step.visit and step.visit.visit_id


def _rounded(chance: float | None) -> float | None:
    return None if chance is None else round(chance, 3)


def _seconds_by_kind(steps: Sequence[Step], buffer_s: float) -> dict[str, float]:
    """Of each kind of step, and of the buffers between them."""
    spent_s = defaultdict[str, float](float)
    for step in steps:
        spent_s["off_duty" if step.off_duty else step.kind] += step.end_s - step.start_s
    for step, following in pairwise(steps):
        spent_s["buffer"] += min(following.start_s - step.end_s, buffer_s) if step.visit else 0
    return spent_s
