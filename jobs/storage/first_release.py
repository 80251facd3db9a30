"""Reading the plans of release 0.1.0, which have no steps, in today's form."""

import datetime as dt
import re
from collections.abc import Container, Iterable
from typing import TypeVar

from .plan_file import CaregiverRecord, PlanRecord, RouteRecord, Site, StepRecord, VisitRecord

Record = TypeVar("Record", bound=VisitRecord)

_NEW_SUMS = ("break_min", "buffer_min")


def is_from_first_release(plan: PlanRecord) -> bool:
    return "revision" not in plan.model_fields_set


def upgraded(plan: PlanRecord, earlier: Iterable[PlanRecord]) -> PlanRecord:
    """The plan with the steps, sums and roster that its release did not store.

    `earlier` are the day's other revisions, which tell whether a step was published in time.
    """
    routes = [_with_steps(route, plan.centre) for route in plan.routes]
    if any(_is_late(route.steps[0], plan) for route in routes):
        in_time = {
            (route.caregiver_id, step.kind, step.start)
            for other in (plan, *earlier)
            for route in other.routes
            for step in _with_steps(route, other.centre).steps
            if not _is_late(step, other)
        }
        routes = [_marked(route, in_time) for route in routes]
    sums = {name: round(sum(getattr(r, name) for r in routes), 2) for name in _NEW_SUMS}
    return plan.model_copy(
        update={
            "routes": routes,
            "unassigned": [_with_its_kind_of_id(visit) for visit in plan.unassigned],
            "totals": plan.totals.model_copy(update=sums),
            "roster": [CaregiverRecord(**vars(route)) for route in routes],
        }
    )


def _is_late(step: StepRecord, plan: PlanRecord) -> bool:
    """Whether the step was to start before its plan was made."""
    return step.start < plan.created.replace(second=0)


def _marked(route: RouteRecord, in_time: Container[object]) -> RouteRecord:
    """The route with each step marked as backdated that no revision published in time."""
    steps = [
        step.model_copy(
            update={"backdated": (route.caregiver_id, step.kind, step.start) not in in_time}
        )
        for step in route.steps
    ]
    return route.model_copy(update={"steps": steps})


def _with_its_kind_of_id(visit: Record) -> Record:
    """The visit with `id_is_generated` guessed from the form of its id."""
    is_generated = re.fullmatch(re.escape(visit.patient_id) + r"(-\d+)*|row-\d+", visit.visit_id)
    return visit.model_copy(update={"id_is_generated": bool(is_generated)})


def _with_steps(route: RouteRecord, centre: Site) -> RouteRecord:
    """The route with steps that are worked out from its stops and breaks."""
    home = route.home or centre
    base = {"place": f"caregiver:{route.caregiver_id}" if route.home else "centre"}
    base |= home.model_dump(include={"lat", "lon"})
    steps: list[StepRecord] = []

    def drive(arrival: dt.datetime, minutes: float, km: float | None, **to: object) -> None:
        start = min(max([arrival - _span(minutes), *(step.end for step in steps[-1:])]), arrival)
        fields = {"kind": "drive", "start": start, "end": arrival, "travel_km": km}
        steps.append(StepRecord.model_validate(fields | to))

    for stop in route.stops:
        door = {"place": stop.patient_id, "lat": stop.lat, "lon": stop.lon}
        drive(stop.arrival, stop.travel_min, stop.travel_km, **door)
        fields = {"kind": "visit", "start": stop.start, "end": stop.end, "visit_id": stop.visit_id}
        steps.append(StepRecord.model_validate(fields | door))
    drive(route.return_, route.return_travel_min, route.return_travel_km, **base)
    for pause in route.breaks:
        # Steps count by their ends, since a repair joined the drives on both sides of a break.
        position = sum(step.end <= pause.start + _span(0.02) for step in steps)
        here = steps[position - 1].model_dump(include={"place", "lat", "lon"}) if position else base
        steps.insert(position, StepRecord.model_validate({"kind": "break", **vars(pause), **here}))
        for step in steps[position + 1 : position + 2]:
            steps[position + 1] = step.model_copy(update={"start": max(step.start, pause.end)})
    pauses = [pause for pause in route.breaks if pause.start < route.return_]
    break_min = round(sum((pause.end - pause.start) / _span(1) for pause in pauses), 2)
    known_min = route.care_min + route.travel_min + route.waiting_min + break_min
    return route.model_copy(
        update={
            "steps": steps,
            "stops": [_with_its_kind_of_id(stop) for stop in route.stops],
            "break_min": break_min,
            "buffer_min": max(round(route.completion_min - known_min, 1), 0),
        }
    )


def _span(minutes: float) -> dt.timedelta:
    return dt.timedelta(seconds=round(minutes * 60))
