"""The JSON instances of Mankowska and others, and of Ceschia and others, and their solutions."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from .._care import Caregiver, Link, Visit
from .._errors import InputError
from .._problem import Objective, Problem, Rules
from .._timetable import Timetable

OBJECTIVE: Objective = "travel-and-lateness"

_Time = Annotated[float, Field(ge=0, allow_inf_nan=False)]


class _StrictModel(BaseModel):
    # Any other field may state a rule, and a plan that ignored it would be wrong.
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)


class _ServiceKind(_StrictModel):
    id: str
    default_duration: _Time | None = None


class _Requirement(_StrictModel):
    service: str
    duration: _Time | None = None


class _Synchronization(_StrictModel):
    type: Literal["simultaneous", "sequential"]
    distance: tuple[_Time, _Time] | None = None


class _Patient(_StrictModel):
    id: str
    location: Any = None
    time_window: tuple[_Time, _Time]
    required_caregivers: list[_Requirement] = Field(min_length=1, max_length=2)
    synchronization: _Synchronization | None = None


class _Caregiver(_StrictModel):
    id: str
    abilities: frozenset[str]


class _Instance(BaseModel):
    patients: list[_Patient] = Field(min_length=1)
    services: list[_ServiceKind] = []
    caregivers: list[_Caregiver]
    central_offices: list[Any] = Field([], max_length=1)
    distances: list[list[_Time]]


def home_care_problem(text: str, patients: int | None, objective: Objective | None) -> Problem:
    """The day of a file's text, or of only its first `patients`."""
    if objective not in (None, OBJECTIVE):
        raise InputError("a home-care instance has its own objective. Leave the objective out.")
    instance = _parse(text)
    count = len(instance.patients)
    if patients is not None and not 0 < patients <= count:
        raise InputError(f"it has {count} patients. Ask for 1 to {count}, not {patients}.")
    if {len(instance.distances), *map(len, instance.distances)} != {count + 1}:
        raise InputError(f"distances must be {count + 1} × {count + 1}: the office, then patients.")
    usual_durations = {service.id: service.default_duration for service in instance.services}
    places, visits = zip(
        *(
            (place, visit)
            for place, patient in enumerate(instance.patients[:patients], start=1)
            for visit in _visits(patient, usual_durations)
        ),
        strict=True,
    )
    travel = np.array(instance.distances)[: places[-1] + 1, : places[-1] + 1]
    # Caregivers return when they like: their day is long enough for one of them to do it all.
    horizon = max(visit.latest_s for visit in visits) + travel.max() * (len(visits) + 1)
    horizon += sum(v.duration_s + ((v.link.gap_s or 0) if v.link else 0) for v in visits)
    hours = {"shift_start_s": 0, "shift_end_s": math.ceil(horizon)}
    return Problem(
        visits=visits,
        caregivers=[
            Caregiver(caregiver_id=person.id, skills=person.abilities, **hours)
            for person in instance.caregivers
        ],
        travel_s=travel,
        visit_places=places,
        objective=OBJECTIVE,
        rules=Rules(late_s=math.inf),
    )


def home_care_solution(problem: Problem, timetable: Timetable) -> dict[str, Any]:
    """The plan as the sets' own validator reads it, whose `arrival_time` is a service's start."""
    stops = {route.caregiver.caregiver_id: route.stops for route in timetable.routes}
    routes = [
        {
            "caregiver_id": person.caregiver_id,
            "locations": [
                {
                    "patient_id": stop.visit.patient_id,
                    "service_id": min(stop.visit.skills),
                    "arrival_time": stop.start_s,
                    "departure_time": stop.end_s,
                }
                for stop in stops.get(person.caregiver_id, ())
            ],
        }
        for person in problem.caregivers
    ]
    return {"routes": routes}


def _parse(text: str) -> _Instance:
    try:
        instance = _Instance.model_validate_json(text)
    except ValidationError as error:
        first = error.errors()[0]
        where = "".join(f"[{p}]" if isinstance(p, int) else f".{p}" for p in first["loc"])[1:]
        if first["type"] == "extra_forbidden":
            raise InputError(f"{where} is not modelled. Remove it to solve without it.") from None
        raise InputError(
            f"not a readable home-care instance ({where}{': ' if where else ''}{first['msg']}). "
            "Compare it with a published one."
        ) from None
    for patient_id, count in Counter(patient.id for patient in instance.patients).items():
        if count > 1:
            raise InputError(f"{count} patients have the id {patient_id}. Give each their own.")
    return instance


def _visits(patient: _Patient, usual_durations: Mapping[str, float | None]) -> Iterator[Visit]:
    """One visit for each service that the patient needs, with the second linked to the first."""
    opens, closes = patient.time_window
    if closes < opens:
        raise InputError(
            f"patient {patient.id}'s time_window closes before it opens. Swap the two."
        )
    first_id = None
    for required in patient.required_caregivers:
        service, duration = required.service, required.duration
        if duration is None and (duration := usual_durations.get(service)) is None:
            raise InputError(f"patient {patient.id}'s service {service} has no duration. Give one.")
        visit_id = f"{patient.id}:{service}"
        yield Visit(
            visit_id=f"{visit_id}:2" if visit_id == first_id else visit_id,
            patient_id=patient.id,
            duration_s=duration,
            earliest_s=opens,
            latest_s=closes,
            skills=frozenset({service}),
            link=_link(patient, first_id) if first_id else None,
        )
        first_id = visit_id


def _link(patient: _Patient, first_id: str) -> Link:
    match patient.synchronization:
        case _Synchronization(type="simultaneous"):
            least = most = 0.0
        case _Synchronization(distance=(least, most)) if least <= most:
            pass
        case _:
            raise InputError(
                f"patient {patient.id} has two services. Give a synchronization that is "
                "simultaneous, or sequential with a distance of [least, most]."
            )
    return Link(after=first_id, gap_s=least, gap_max_s=most, same_caregiver=False)
