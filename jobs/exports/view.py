"""A plan with what all its exports share: geometry, colours, file names and clock times."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

import numpy as np

from jobs.messages.catalogue import Message
from jobs.storage.plan_file import OverdueRecord, PlanRecord, RouteRecord, StopRecord, VisitRecord

from .colours import colour, colour_numbers
from .safe_names import safe_names

if TYPE_CHECKING:
    from jobs.travel import Leg, Street

CAREGIVERS_FOLDER = "caregivers"
CHANGES_SUFFIX = ".changes"
MAIN_ROADS = tuple(
    road + link for road in ("motorway", "trunk", "primary", "secondary") for link in ("", "_link")
)

_NOT_ON_A_ROAD = ("off_map", "closed_day", "bad_row")  # reasons that leave a position in doubt
_NEARBY_DEGREES = 0.3
_LEAST_MARGIN_DEGREES = 0.003


@dataclass(frozen=True)
class CaregiverView:
    caregiver_id: str
    name: str
    colour: str
    file_stem: str

    @property
    def label(self) -> str:
        return f"{self.caregiver_id} {self.name}".strip()


@dataclass(frozen=True)
class RouteView:
    record: RouteRecord
    caregiver: CaregiverView
    legs: Sequence[Leg]

    @property
    def work_min(self) -> float:
        return self.record.care_min + self.record.travel_min

    @property
    def repeat_visits(self) -> int:
        """The number of stops whose patient has a familiar caregiver."""
        return sum(stop.familiar is not None for stop in self.record.stops)

    @property
    def familiar_visits(self) -> int:
        """The number of stops that such a familiar caregiver attends."""
        return sum(bool(stop.familiar) for stop in self.record.stops)


@dataclass(frozen=True)
class StopView:
    record: StopRecord
    route: RouteView
    order: int
    key: str  # the `data-visit` of the elements that stand for it on a page


class PlanView:
    """A plan, ready to be shown. Only a map needs its `legs` and `streets`."""

    def __init__(
        self,
        plan: PlanRecord,
        legs: Mapping[str, Sequence[Leg]] | None = None,
        streets: Sequence[Street] = (),
    ) -> None:
        self.plan, self.streets = plan, streets
        self.caregivers = _caregivers(plan)
        self.routes = [
            RouteView(r, self.caregivers[r.caregiver_id], (legs or {}).get(r.caregiver_id, ()))
            for r in plan.routes
        ]

    def route_of(self, caregiver_id: str) -> RouteRecord | None:
        return next((r for r in self.plan.routes if r.caregiver_id == caregiver_id), None)

    def label(self, caregiver_id: str) -> str:
        """A caregiver's id, with their name if the day knows it."""
        caregiver = self.caregivers.get(caregiver_id)
        return caregiver.label if caregiver else caregiver_id

    def stops(self) -> Iterator[StopView]:
        for index, route in enumerate(self.routes):
            for order, stop in enumerate(route.record.stops, 1):
                yield StopView(stop, route, order, f"{index}.{order}")

    @cached_property
    def stop_by_visit(self) -> dict[str, StopView]:
        """Each visit's stop by its id. A two-person visit has one of its two stops here."""
        return {stop.record.visit_id: stop for stop in self.stops()}

    @cached_property
    def followers_by_visit(self) -> dict[str, list[StopView]]:
        """The stops that are linked to each visit, earliest first."""
        followers: dict[str, list[StopView]] = {}
        for stop in sorted(self.stop_by_visit.values(), key=lambda stop: stop.record.start):
            if stop.record.after:
                followers.setdefault(stop.record.after, []).append(stop)
        return followers

    @property
    def patient_names(self) -> dict[str, str]:
        """Each patient's name, under their own id and under the ids of their visits."""
        plan = self.plan
        visits: list[OverdueRecord | VisitRecord] = [*plan.overdue, *plan.off_route]
        visits += [*plan.unassigned, *plan.stops().values()]
        return {its_id: v.name for v in visits for its_id in (v.patient_id, v.visit_id) if v.name}

    @property
    def credit(self) -> str:
        """The line that credits the source of the roads."""
        return str(Message(f"visit.roads_{self.plan.roads}"))

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of what a map must show, with a margin."""
        centre = (self.plan.centre.lon, self.plan.centre.lat)
        doors = [(stop.lon, stop.lat) for route in self.plan.routes for stop in route.stops]
        doors += [(route.home.lon, route.home.lat) for route in self.plan.routes if route.home]
        lines = [leg.points for route in self.routes for leg in route.legs]
        # A mistyped position far away would shrink the whole day to a dot.
        reach = max((2 * math.dist(door, centre) for door in doors), default=_NEARBY_DEGREES)
        nearby = [
            (visit.lon, visit.lat)
            for visit in self.plan.unassigned
            if visit.lon is not None
            and visit.lat is not None
            and (
                visit.reason not in _NOT_ON_A_ROAD
                or math.dist((visit.lon, visit.lat), centre) <= reach
            )
        ]
        points = np.vstack([[centre, *doors, *nearby], *lines])
        low, high = points.min(axis=0), points.max(axis=0)
        margin = max(0.05 * (high - low).max(), _LEAST_MARGIN_DEGREES)
        west, south, east, north = map(float, (*(low - margin), *(high + margin)))
        return west, south, east, north

    @cached_property
    def midnight(self) -> dt.datetime:
        return dt.datetime.combine(self.plan.date, dt.time(), ZoneInfo(self.plan.timezone))

    def minutes(self, time: dt.datetime) -> float:
        """Minutes on the wall clock since the day began."""
        return (time.astimezone(self.midnight.tzinfo) - self.midnight).total_seconds() / 60

    def clock(self, time: dt.datetime) -> str:
        """Format a time as HH:MM, rounded down so that a start never seems to miss its window."""
        hours, minutes = divmod(int(self.minutes(time)), 60)
        return f"{hours:02}:{minutes:02}"


def _caregivers(plan: PlanRecord) -> dict[str, CaregiverView]:
    names = {person.caregiver_id: person.name for person in plan.roster}
    names |= {route.caregiver_id: route.name for route in plan.routes}
    stems = safe_names(names, taken=[id_ + CHANGES_SUFFIX for id_ in names])
    numbers = colour_numbers(plan)
    return {
        id_: CaregiverView(id_, name, colour(numbers[id_]), stems[id_])
        for id_, name in names.items()
    }
